import { readdirSync, readFileSync, readlinkSync } from "node:fs";
import { createTwoFilesPatch, FILE_HEADERS_ONLY } from "diff";
import { follow, look } from "./disk.ts";
import { EDITOR_NAMES, EDITORS, type Editor } from "./editors.ts";
import { shorten } from "./places.ts";
import { EXTRA_NAMES } from "./plan/describe.ts";
import type { Conflict, Extra, Item } from "./plan/plan.ts";

const LARGEST_DIFF_BYTES = 2 ** 18;

/** Loaded on demand: it is large, and most runs ask nothing. */
const inquirer = async () => (await import("inquirer")).default;

export async function askEditors(suggested: readonly Editor[]): Promise<Editor[]> {
  const choices = EDITORS.map((value) => ({
    value,
    name: EDITOR_NAMES[value],
    checked: suggested.includes(value),
  }));
  const question = { type: "checkbox", name: "editors", message: "Which editors?", choices } as const;
  return (await (await inquirer()).prompt<{ editors: Editor[] }>([question])).editors;
}

export async function confirm(message: string): Promise<boolean> {
  const question = { type: "confirm", name: "yes", message, default: true } as const;
  return (await (await inquirer()).prompt<{ yes: boolean }>([question])).yes;
}

export const askExtra = (extra: Extra): Promise<boolean> =>
  confirm(`Fetch ${EXTRA_NAMES[extra]}${extra === "tools" ? " into a private environment" : " for Vim"}?`);

/** What is at a path, as text that can be compared. */
function contentOf(path: string): string {
  const stats = follow(path);
  if (stats === undefined) return look(path) ? `(a dead link to ${readlinkSync(path)})\n` : "";
  if (stats.isDirectory()) return `(a folder of: ${readdirSync(path).join(", ") || "nothing"})\n`;
  if (!stats.isFile() || stats.size > LARGEST_DIFF_BYTES) return `(${stats.size} bytes)\n`;
  const bytes = readFileSync(path);
  // Escape sequences in the user's file must not act on the terminal.
  return bytes.includes(0) ? `(${stats.size} bytes)\n` : bytes.toString().replace(/(?![\n\t])\p{Cc}/gu, "");
}

function differenceOf(item: Item, name: string, sourceOf: (target: string) => string): string {
  let ours = "";
  if (item.kind === "link") ours = contentOf(sourceOf(item.target));
  else if (item.kind === "script") ours = item.text;
  else if (item.kind !== "nothing") ours = "(a folder)\n";
  const options = { headerOptions: FILE_HEADERS_ONLY };
  return createTwoFilesPatch(name, name, contentOf(item.path), ours, "yours", "pylair's", options);
}

interface ConflictContext {
  readonly home: string;
  /** Whether it is the user's vimrc or init file, which the plugin works under. */
  readonly isConfig: boolean;
  /** Gives the file that a link's target will be copied from. */
  readonly sourceOf: (target: string) => string;
  readonly say: (line: string) => void;
}

/** Whether to back up and replace. */
export async function askConflict(
  { item }: Conflict,
  { home, isConfig, sourceOf, say }: ConflictContext,
): Promise<boolean> {
  const name = shorten(item.path, home);
  const replace = { value: "replace", name: "Back up and replace" };
  const keep = { value: "keep", name: isConfig ? "Keep mine: pylair works under it" : "Keep mine" };
  const choices = [
    ...(isConfig ? [keep, replace] : [replace, keep]),
    { value: "diff", name: "Show the difference" },
  ];
  for (;;) {
    const question = { type: "select", name: "answer", message: `${name} is in the way.`, choices } as const;
    const { answer } = await (await inquirer()).prompt<{ answer: string }>([question]);
    if (answer !== "diff") return answer === "replace";
    say(differenceOf(item, name, sourceOf));
  }
}
