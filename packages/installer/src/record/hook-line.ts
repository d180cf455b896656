/** Finds our line in a shell's start-up file. The file is handled as bytes, whatever its encoding. */
import { readFileSync } from "node:fs";
import { follow } from "../disk.ts";
import type { Hook } from "./record.ts";

const bytesOf = (text: string): string => Buffer.from(text).toString("latin1");
export const contentOf = (path: string): string =>
  follow(path)?.isFile() ? readFileSync(path, "latin1") : "";

export function withoutHook(content: string, { line, addedBreak }: Hook): string {
  const lines = content.split(/(?<=\n)/);
  const isOurs = (text: string): boolean => text.replace(/\r?\n$/, "") === bytesOf(line);
  const rest = lines.filter((text) => !isOurs(text)).join("");
  return addedBreak && isOurs(lines.at(-1) ?? "") ? rest.replace(/\n$/, "") : rest;
}
