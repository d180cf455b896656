/** Install, reload and uninstall: make a plan, show it, ask about it, and apply it under the lock. */
import { dirname, join } from "node:path";
import { writeFileAtomic } from "@pylair/project";
import { applyPlan } from "./apply/apply.ts";
import { removeEmptyFolders } from "./apply/files.ts";
import { withLock } from "./apply/lock.ts";
import { isBelow, placesOf } from "./places.ts";
import { describePlan } from "./plan/describe.ts";
import {
  defaultEditors,
  type InstallPlanOptions,
  type PlanOptions,
  planInstall,
  planReload,
  planUninstall,
} from "./plan/make-plan.ts";
import { conflictsOf, type Extra, type Plan } from "./plan/plan.ts";
import { configPaths } from "./plan/wanted.ts";
import { askConflict, askEditors, askExtra, confirm } from "./prompts.ts";
import { type InstallRecord, isRecorded, readRecord } from "./record/record.ts";

export interface RunOptions extends PlanOptions {
  /** Shows the plan and changes nothing. */
  readonly dryRun?: boolean;
  /** Asks on the terminal. Otherwise the defaults are taken. */
  readonly interactive?: boolean;
  /** Gets each line meant for the user. */
  readonly say?: (line: string) => void;
}

export interface InstallOptions extends RunOptions, InstallPlanOptions {}

export interface ReloadOptions extends RunOptions {
  /** Backs up and replaces what has come to stand in the way. By default that is kept, or asked about. */
  readonly replace?: boolean;
}

export interface Outcome {
  readonly status: "applied" | "unchanged" | "dry-run" | "declined";
  readonly plan: Plan;
}

const silent = (): void => {};

const changesNothing = ({ steps, journal }: Plan): boolean =>
  steps.length === 0 && isRecorded(journal.file, journal.after);

function show(plan: Plan, say: (line: string) => void = silent): void {
  if (plan.steps.length > 0) say("Plan:");
  for (const line of describePlan(plan)) say(line);
}

/** The folders that were made for the lock are ours too, though the plan found them there. */
function owning(made: readonly string[], plan: Plan): Plan {
  const add = (record: InstallRecord | undefined): InstallRecord | undefined =>
    record && { ...record, folders: [...new Set([...record.folders, ...made])].sort() };
  const { file, during, after, prune } = plan.journal;
  return { ...plan, journal: { file, during: add(during), after: add(after), prune: [...prune, ...made] } };
}

async function carryOut(planner: () => Plan, options: RunOptions): Promise<Outcome> {
  const { env = process.env, say = silent } = options;
  const preview = planner();
  if (options.dryRun || changesNothing(preview)) {
    show(preview, say);
    return { status: options.dryRun ? "dry-run" : "unchanged", plan: preview };
  }
  if (options.interactive) {
    show(preview, say);
    if (!(await confirm("Go ahead?"))) return { status: "declined", plan: preview };
  }
  const plan = await withLock(dirname(preview.journal.file), say, async (madeFolders) => {
    // Another run may have changed things while we waited or asked.
    const plan = owning(madeFolders, planner());
    if (!options.interactive) show(plan, say);
    await applyPlan(plan, env, say);
    return plan;
  });
  // Some of these held the lock until now.
  removeEmptyFolders(plan.journal.prune);
  return { status: plan.steps.length > 0 ? "applied" : "unchanged", plan };
}

/**
 * Asks about each conflict, and returns the paths to keep. Keeping one may do away with others. What was kept
 * `earlier` stays kept if it does not come up, as when its editor is left out this time.
 */
async function askConflicts(
  planWith: (keep: string[]) => Plan,
  options: RunOptions,
  earlier: readonly string[] = [],
): Promise<string[]> {
  const { product, env = process.env, say = silent } = options;
  const { app, home } = placesOf(env);
  const sourceOf = (target: string): string =>
    isBelow(target, app) ? join(product.folder, target.slice(app.length)) : target;
  const keep: string[] = [];
  const asked = new Set<string>();
  for (;;) {
    const plan = planWith(keep);
    const conflict = conflictsOf(plan).find(({ item }) => !asked.has(item.path));
    if (conflict === undefined) return [...keep, ...earlier.filter((path) => !asked.has(path))];
    asked.add(conflict.item.path);
    const configs = configPaths(product, env, plan.journal.after?.choices.nvimNames ?? []);
    const isConfig = configs.includes(conflict.item.path);
    if (!(await askConflict(conflict, { home, isConfig, sourceOf, say }))) keep.push(conflict.item.path);
  }
}

async function askInstall(options: InstallOptions): Promise<InstallOptions> {
  const { env = process.env } = options;
  const before = readRecord(placesOf(env).record)?.choices;
  show(planInstall(options), options.say);
  const chosen = { ...options, editors: options.editors ?? (await askEditors(defaultEditors(env, before))) };
  const keep = await askConflicts((keep) => planInstall({ ...chosen, keep }), options, before?.keep);
  const extras: Extra[] = [];
  for (const step of planInstall({ ...chosen, keep }).steps) {
    if (step.action === "fetch" && (await askExtra(step.extra))) extras.push(step.extra);
  }
  return { ...chosen, keep, extras };
}

export async function install(options: InstallOptions): Promise<Outcome> {
  const chosen = options.interactive && !options.dryRun ? await askInstall(options) : options;
  return carryOut(() => planInstall(chosen), options);
}

export function uninstall(options: RunOptions): Promise<Outcome> {
  return carryOut(() => planUninstall(options), options);
}

/** Links again with the choices of the last install, and has running servers read their settings afresh. */
export async function reload(options: ReloadOptions): Promise<Outcome> {
  const { env = process.env, say = silent, dryRun, replace } = options;
  const asks = options.interactive && !dryRun && !replace;
  const keep = asks ? await askConflicts((keep) => planReload(options, keep, []), options) : [];
  const skip = asks || replace ? [] : conflictsOf(planReload(options, [], [])).map(({ item }) => item.path);
  const outcome = await carryOut(() => planReload(options, keep, skip), { ...options, interactive: false });
  if (skip.length > 0) say('To back up and replace what is in the way, run "pylair reload --yes".');
  // Servers watch this file.
  if (!dryRun) writeFileAtomic(join(placesOf(env).cache, "reload.stamp"), `${new Date().toISOString()}\n`);
  return outcome;
}
