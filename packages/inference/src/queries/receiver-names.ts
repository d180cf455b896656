/** What the text around a receiver says about it. All guesses rest on this, and it infers nothing. */

import { basename, dirname, sep } from "node:path";
import type { Expression, Range } from "@pylair/parser";
import { rootOf } from "../binding/reference-key.ts";
import type { Scope } from "../binding/scope.ts";
import { ownerOf } from "../binding/symbols.ts";
import { lastName } from "../binding/syntax.ts";
import { filesNear } from "../evaluation/evidence.ts";
import type { Evaluator } from "../evaluator.ts";
import type { SourceFile } from "../files/source-file.ts";
import { offsetsOfWord } from "../files/text-search.ts";
import { limits } from "../limits.ts";

const ATTRIBUTE = /\.([A-Za-z_]\w*)/y;

/** The attribute names that follow `receiver.` in a stretch of text, other than the one at the cursor. */
export function namesUsedOn(
  file: SourceFile,
  receiver: string,
  cursor: number | undefined,
  range?: Range,
): string[] {
  const names: string[] = [];
  for (const offset of offsetsOfWord(file.text, receiver, range, ATTRIBUTE)) {
    ATTRIBUTE.lastIndex = offset + receiver.length;
    const name = offset + receiver.length === cursor ? undefined : ATTRIBUTE.exec(file.text)?.[1];
    if (name && !name.startsWith("__")) names.push(name);
  }
  return names;
}

/** The stretch of code in which the same text means the same object. */
function regionOf(receiver: Expression, scope: Scope): Scope {
  const root = rootOf(receiver.kind === "Call" ? receiver.func : receiver);
  const owner = root.kind === "Name" ? ownerOf(scope, root.id) : scope;
  const isOfSelf =
    root.kind === "Name" && owner?.outer.kind === "class" && owner.parameters[0]?.name === root.id;
  return isOfSelf ? owner.outer : (owner ?? scope.file.scope);
}

/** The other names that its function, or for an attribute of `self` its class, uses on this very receiver. */
export function namesNearby(receiver: Expression, scope: Scope): string[] {
  const { file } = scope;
  return [...new Set(namesUsedOn(file, file.textOf(receiver), receiver.end, regionOf(receiver, scope).node))];
}

/** The name by which a receiver goes: `lexer` for `self.lexer`. */
export function wordOf(receiver: Expression): string | undefined {
  return receiver.kind === "Name" || receiver.kind === "Attribute" ? lastName(receiver) : undefined;
}

/** The nearest other files that may use a receiver of this name. */
export function filesUsing(ev: Evaluator, file: SourceFile, word: string): SourceFile[] {
  const found: SourceFile[] = [];
  for (const other of file.isLibrary ? [] : filesNear(ev, file, [word], "receiver")) {
    if (found.push(other) >= limits.guessFiles) break;
  }
  return found;
}

/** The texts that do so among the files beside this one, which takes no search of the project. Those of alike names are read. */
export function siblingsUsing(ev: Evaluator, file: SourceFile, word: string): string[] {
  const [folder, own] = [dirname(file.path), basename(file.path)];
  const names = [...((!file.isLibrary && ev.files.folder(folder)?.keys()) || [])]
    .filter((name) => name.endsWith(".py") && name !== own)
    .sort();
  const place = names.filter((name) => name < own).length;
  const start = Math.min(place - limits.siblingFiles / 2, names.length - limits.siblingFiles);
  return ev
    .cut(names.slice(Math.max(0, start)), limits.siblingFiles)
    .map((name) => ev.files.text(folder + sep + name) ?? "")
    .filter((text) => text.includes(`${word}.`));
}
