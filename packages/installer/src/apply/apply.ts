/**
 * Applying decides nothing: it carries out a plan's steps in order, under the lock (`lock.ts`).
 *
 * The hard case is a kill or a full disk at any moment. So the record is written first, each new thing is made
 * under another name and renamed into place, and what was there is moved, never deleted (`files.ts`). Downloads
 * come last and may fail by themselves (`extras.ts`). `test/faults.test.ts` stops a run at every change that it
 * makes. Start at `applyPlan`.
 */
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Variables } from "@pylair/project";
import { describeStep, EXTRA_NAMES } from "../plan/describe.ts";
import { installCommand } from "../plan/install-command.ts";
import type { Item, Plan, Step } from "../plan/plan.ts";
import { PRODUCT_PARTS } from "../product.ts";
import { treeFingerprint } from "../record/fingerprints.ts";
import { type InstallRecord, isRecorded, serialize } from "../record/record.ts";
import { fetchExtra } from "./extras.ts";
import {
  discard,
  moveToBackup,
  remove,
  removeEmptyFolders,
  removeEmptyTree,
  replaceFile,
  stage,
  stageRestore,
  swapIn,
} from "./files.ts";
import { addHook, removeHook } from "./hooks.ts";
import { shell } from "./shelljs.ts";

type Fetch = Extract<Step, { action: "fetch" }>;

const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

function copyProduct(from: string, to: string): void {
  const parts = PRODUCT_PARTS.map((part) => join(from, part));
  const bin = join(to, "assets/dotfiles/bin");
  shell((sh) => {
    sh.mkdir(to);
    sh.cp("-R", parts, to);
    // Packing a tarball may drop the modes of files.
    if (sh.test("-d", bin)) sh.chmod("-R", "755", bin);
  });
}

function make(item: Exclude<Item, { kind: "nothing" }>, staging: string): void {
  if (item.kind === "link") symlinkSync(item.target, staging);
  else if (item.kind === "script") writeFileSync(staging, item.text, { mode: 0o755, flush: true });
  else if (item.kind === "copy") copyProduct(item.from, staging);
  else mkdirSync(staging);
}

/** The new thing is made first, so that a full disk stops us while the old one is still in its place. */
function put(item: Item, backup: string | undefined): void {
  const staging = item.kind === "nothing" ? undefined : stage(item.path, (staging) => make(item, staging));
  try {
    if (backup !== undefined) moveToBackup(item.path, backup);
    if (staging === undefined) remove(item.path);
    else swapIn(staging, item.path);
  } finally {
    if (staging !== undefined) discard(staging);
  }
}

function restore({ path, backup, overFolder }: Extract<Step, { action: "restore" }>): void {
  const staging = stageRestore(backup, path);
  if (overFolder) removeEmptyTree(path);
  swapIn(staging, path);
}

function applyStep(step: Exclude<Step, Fetch>): void {
  if (step.action === "put") put(step.item, step.backup);
  else if (step.action === "restore") restore(step);
  else if (step.action === "remove") remove(step.path);
  else if (step.action === "discard") discard(step.path);
  else if (step.action === "hook") addHook(step.hook);
  else removeHook(step.hook);
}

function writeRecord(file: string, data: InstallRecord | undefined): void {
  if (isRecorded(file, data)) return;
  const text = serialize(data);
  if (text === undefined) remove(file);
  else replaceFile(file, text);
}

function attempt(what: string, work: () => void): void {
  try {
    work();
  } catch (error) {
    throw new Error(
      `could not ${what}: ${messageOf(error)}\n` +
        "No file was lost. Once that is put right, an install finishes the work and an uninstall undoes it.",
      { cause: error },
    );
  }
}

/** The caller holds the lock, and has made the plan while holding it. */
export async function applyPlan(plan: Plan, env: Variables, say: (line: string) => void): Promise<void> {
  const { file, during, prune } = plan.journal;
  let { after } = plan.journal;
  const save = (record: typeof after): void => attempt(`write ${file}`, () => writeRecord(file, record));

  save(during);
  for (const step of plan.steps) {
    if (step.action !== "fetch") attempt(describeStep(step, plan.home), () => applyStep(step));
  }
  removeEmptyFolders(prune);
  save(after);

  const fetches = plan.steps.filter((step) => step.action === "fetch");
  for (const { extra, path } of fetches) {
    say(`Fetching ${EXTRA_NAMES[extra]}…`);
    try {
      await fetchExtra(extra, path, env, (made) => {
        const others = after?.entries.filter((entry) => entry.path !== path) ?? [];
        after &&= { ...after, entries: [...others, { path, made: [treeFingerprint(made)] }] };
        writeRecord(file, after);
      });
    } catch (error) {
      const command = installCommand(after?.choices, { extras: fetches.map((step) => step.extra) });
      say(`Skipped ${EXTRA_NAMES[extra]} (${messageOf(error)}). To finish later, run "${command}" again.`);
    }
  }
}
