/** Adds and removes the one marked line in a shell's start-up file. */
import { appendFileSync, rmSync, truncateSync } from "node:fs";
import { follow, look, realPath } from "../disk.ts";
import { contentOf, withoutHook } from "../record/hook-line.ts";
import type { Hook } from "../record/record.ts";
import { replaceFile } from "./files.ts";

/** Appending and truncating keep the file itself, with its owner and its other names. */
export function addHook({ path, line, addedBreak }: Hook): void {
  const size = follow(path)?.size ?? 0;
  try {
    appendFileSync(path, `${addedBreak ? "\n" : ""}${line}\n`);
  } catch (error) {
    // A full disk may have taken half of the line, which would be a syntax error in every new shell.
    if ((follow(path)?.size ?? 0) > size) truncateSync(path, size);
    throw error;
  }
}

export function removeHook(hook: Hook): void {
  const content = contentOf(hook.path);
  const rest = withoutHook(content, hook);
  if (rest === "" && hook.createdFile && look(hook.path)?.isFile()) rmSync(hook.path);
  else if (content.startsWith(rest)) truncateSync(hook.path, rest.length);
  else replaceFile(realPath(hook.path), Buffer.from(rest, "latin1"));
}
