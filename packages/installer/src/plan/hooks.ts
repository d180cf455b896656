/** Plans the one marked line in each shell's start-up file. */
import { accessSync, constants } from "node:fs";
import { basename, isAbsolute, join } from "node:path";
import type { Variables } from "@pylair/project";
import { follow, isThere, look, missingParents, realPath } from "../disk.ts";
import { isBelow, type Places, shellQuote } from "../places.ts";
import { contentOf, withoutHook } from "../record/hook-line.ts";
import type { Hook } from "../record/record.ts";
import { obstacleAbove, type PlanPart, type Survey, show } from "./survey.ts";

const MARK = "# added by pylair";

export interface HooksPart extends PlanPart {
  readonly during: Hook[];
  readonly after: Hook[];
}

/** It starts from `$HOME` where it can, since start-up files are often shared between machines. */
function hookLine({ home, shellSnippet }: Places): string {
  const snippet = isBelow(shellSnippet, home)
    ? `"$HOME"${shellQuote(shellSnippet.slice(home.length))}`
    : shellQuote(shellSnippet);
  return `if [ -r ${snippet} ]; then . ${snippet}; fi  ${MARK}`;
}

/** The start-up files that exist, and that of the user's shell even if it does not. */
export function startupFiles(env: Variables, { home }: Places): string[] {
  // A terminal on macOS starts a login shell, which does not read .bashrc.
  const profile = join(home, ".bash_profile");
  const bash = process.platform === "darwin" && isThere(profile) ? profile : join(home, ".bashrc");
  const zsh = join(env.ZDOTDIR && isAbsolute(env.ZDOTDIR) ? env.ZDOTDIR : home, ".zshrc");
  const own = basename(env.SHELL ?? "") === "zsh" ? zsh : bash;
  return [bash, zsh].filter((file) => file === own || isThere(file));
}

function whyNotEditable(path: string, survey: Survey): string | undefined {
  const linksIntoSource = look(path)?.isSymbolicLink() && isBelow(realPath(path), survey.source);
  if (linksIntoSource || obstacleAbove(path, survey) !== undefined) return "it leads into pylair's own files";
  if (!isThere(path)) return missingParents(path).length > 0 ? "its folder does not exist" : undefined;
  if (!follow(path)?.isFile()) return "it is not a file";
  try {
    accessSync(path, constants.R_OK | constants.W_OK);
    return undefined;
  } catch {
    return "it is read-only";
  }
}

/** `taken` are paths that the manifest provides: those files are the checkout's, and are never edited. */
export function planHooks(files: readonly string[], taken: ReadonlySet<string>, survey: Survey): HooksPart {
  const recorded = survey.record?.hooks ?? [];
  const part: HooksPart = { steps: [], notes: [], during: [], after: [] };
  const line = hookLine(survey.places);
  // Two names for one file get one line.
  const wanted = files.filter(
    (file, index) =>
      !taken.has(file) && files.findIndex((other) => realPath(other) === realPath(file)) === index,
  );

  for (const path of new Set([...recorded.map((hook) => hook.path), ...wanted])) {
    const isWanted = wanted.includes(path);
    const olds = recorded.filter((hook) => hook.path === path);
    const current = olds.find((hook) => isWanted && hook.line === line);
    const reason = whyNotEditable(path, survey);
    let content = reason === undefined || follow(path)?.isFile() ? contentOf(path) : "";

    for (const hook of olds.filter((hook) => hook !== current)) {
      const rest = withoutHook(content, hook);
      const isOurEmptyFile = hook.createdFile && content === "" && look(path)?.isFile();
      if (rest === content && !isOurEmptyFile) continue;
      if (reason !== undefined) {
        part.notes.push(
          `Leaving ${show(path, survey)} alone: ${reason}. Remove its line that ends "${MARK}".`,
        );
        continue;
      }
      part.steps.push({ action: "unhook", hook });
      part.during.push(hook);
      content = rest;
    }
    if (!isWanted) continue;

    // A marked line that the user has changed or commented out is theirs now.
    const isHooked = content.includes(MARK);
    if (!isHooked && reason !== undefined) {
      part.notes.push(`Leaving ${show(path, survey)} alone: ${reason}. Add this line yourself:\n  ${line}`);
      continue;
    }
    const createdFile = !isThere(path) || olds.some((hook) => hook.createdFile);
    const addedBreak = isHooked ? (current?.addedBreak ?? false) : /[^\n]$/.test(content);
    const hook = { path, line, createdFile, addedBreak };
    if (!isHooked) part.steps.push({ action: "hook", hook });
    part.during.push(hook);
    part.after.push(hook);
  }
  return part;
}
