/**
 * The checks report what will fail when a line runs. A false alarm costs more than a miss, so each works in the
 * same three stages:
 *
 * 1. A quick look, without any search, clears nearly every line. That is what keeps a pass cheap.
 * 2. What is left needs proof from the engine's `Survey`, which allows for subclasses, outside assignments and
 *    decorators. An error rests on a type that is certain or declared. A warning has some other proof, such as that
 *    nothing anywhere has the name.
 * 3. Code that expects the failure (`guards.ts`) or asks for quiet (`silenced.ts`) is left alone.
 *
 * To add a check, write one file here that exports a `Check`, list it below, and name it in `check.ts` and in the
 * settings. `missing-member.ts` is the model.
 */

import { type Analysis, lineEnd, lineStart, type SourceFile, type Steps } from "@pylair/inference";
import { forEachChild, type Node } from "@pylair/parser";
import type { Range } from "../data.ts";
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { isSilenced } from "../diagnostics/silenced.ts";
import {
  type Check,
  type CheckCode,
  type CheckOptions,
  holdersOf,
  type Mistake,
  type Place,
} from "./check.ts";
import { deprecated } from "./deprecated.ts";
import { Inspection } from "./inspection.ts";
import { missingMember } from "./missing-member.ts";
import { missingName } from "./missing-name.ts";
import { misspelledName } from "./misspelled-name.ts";
import { noneResult } from "./none-result.ts";
import { notCallable } from "./not-callable.ts";
import { unawaitedCoroutine } from "./unawaited-coroutine.ts";
import { wrongArguments } from "./wrong-arguments.ts";

/** The first that finds something at a node is the only one to speak of it. */
const CHECKS: readonly Check[] = [
  missingName,
  missingMember,
  misspelledName,
  wrongArguments,
  notCallable,
  noneResult,
  unawaitedCoroutine,
  deprecated,
];

/** `broken` holds the file's syntax errors. With `only`, the rest of the file is not looked at. */
export function* findMistakes(
  analysis: Analysis,
  file: SourceFile,
  options: CheckOptions,
  broken: readonly Range[],
  only?: readonly Range[],
): Steps<Diagnostic[]> {
  const checks = CHECKS.filter(({ option }) => options[option]);
  // A stub never runs.
  if (checks.length === 0 || file.isStub) return [];
  const kinds = new Set(checks.flatMap((check) => check.kinds));
  const inspection = new Inspection(analysis, file, only !== undefined);
  const found: Diagnostic[] = [];
  for (const place of placesIn(file.tree, kinds, only)) {
    const { kind } = place.node;
    if (broken.length > 0 && isHalfWritten(file, place, broken)) continue;
    for (const check of checks) {
      const mistakes = check.kinds.includes(kind) ? yield* check.find(place, inspection) : [];
      if (mistakes.length === 0) continue;
      if (!isSilenced(file, place.node, [check.code, ...check.pylint]))
        found.push(...mistakes.map((mistake) => toDiagnostic(check.code, mistake)));
      break;
    }
    if (kind !== "Name") yield;
  }
  return found;
}

/** The nodes of these kinds, parents first. */
function* placesIn(
  root: Node,
  kinds: ReadonlySet<string>,
  only: readonly Range[] | undefined,
): Generator<Place> {
  const isWanted = (node: Node): boolean => {
    const { start } = ("decorators" in node && node.decorators[0]) || node;
    return only?.some((range) => range.start < node.end && start < range.end) ?? true;
  };
  const pending: Place[] = [{ node: root, parent: undefined }];
  for (let parent = pending.pop(); parent; parent = pending.pop()) {
    if (kinds.has(parent.node.kind)) yield parent;
    const holdsUnits = parent.node.kind === "Module" || parent.node.kind === "ClassDef";
    const children: Place[] = [];
    forEachChild(parent.node, (node) => {
      if (!holdsUnits || isWanted(node)) children.push({ node, parent });
    });
    for (const child of children.reverse()) pending.push(child);
  }
}

/** Whether there is a syntax error on the lines of the statement, or of the header, that a node is part of. */
function isHalfWritten({ text }: SourceFile, place: Place, broken: readonly Range[]): boolean {
  const isBlock = (node: Node): boolean => ("body" in node && Array.isArray(node.body)) || "cases" in node;
  const [, whole = place.node] = [...holdersOf(place)].find(([holder]) => isBlock(holder)) ?? [];
  const [start, end] = [lineStart(text, whole.start), lineEnd(text, whole.end)];
  return broken.some((error) => error.start <= end && start <= error.end);
}

function toDiagnostic(code: CheckCode, { suggestion, ...mistake }: Mistake): Diagnostic {
  if (suggestion === undefined) return { ...mistake, code };
  const { start, end, message } = mistake;
  const fix = { title: `Change to \`${suggestion}\``, edit: { start, end, text: suggestion } };
  return { ...mistake, code, message: `${message}. Did you mean "${suggestion}"?`, fix };
}
