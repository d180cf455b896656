/** Code that expects a line to fail, or keeps it from running where it would. */
import { isNamed, lastName, offsetsOfWord, type SourceFile, scopeAt } from "@pylair/inference";
import type { ExceptHandler, Expression, Node, Statement, Try } from "@pylair/parser";
import { holdersOf, type Place } from "./check.ts";

export type Failure = "AttributeError" | "ImportError" | "TypeError" | "RuntimeWarning";

/** A test of the platform, of a version, or of a feature that comes with one. */
const ABOUT_ENVIRONMENT =
  /platform|version|hasattr|\bos\.name\b|TYPE_CHECKING|^(?:False|0)$|implementation|\b_?(?:is_?)?(?:py|python)_?\d|\b_?(?:is_?|on_)?(?:ms_?)?(?:win(?:dows|32)?|linux|mac(?:os)?|darwin|posix|pypy|jython|cpython)\b|\b_?(?:has|have)_|_(?:[gl][et]|under|above)_?\d/i;
/** A constant that is named for a release or a feature, as `NUMPY2` and `USE_SSL` are. */
const FEATURE_FLAG =
  /\b_?(?:[A-Z_]+\d[A-Z_\d]*|(?:IS|USE|WITH|SUPPORTS?)_[A-Z_]+|[A-Z_]+_(?:AVAILABLE|INSTALLED))\b/;
/** A `try` that catches one of these tells releases apart, so only some of its branches are meant for this one. */
const TELLS_RELEASES = /^(Import|ModuleNotFound|Name|Attribute)Error$/;
const SKIPS_OR_FAILS = /skip|xfail|expectedFailure|^requires?_|_only$/i;
const EXPECTS_FAILURE = /raises|suppress|warns/i;
/** A `try` with no more statements than this is trying something out, whatever it catches. */
const PROBE_LENGTH = 2;
const POSTPONES_ANNOTATIONS = /^from __future__ import [^#\n]*\bannotations\b/m;
const LAZY_ANNOTATIONS_MINOR = 14;

const caughtBy = ({ type }: ExceptHandler): (string | undefined)[] =>
  type ? (type.kind === "Tuple" ? type.elts : [type]).map(lastName) : ["BaseException"];

function catchesAnything({ body, handlers }: Try): boolean {
  return handlers.some((handler) => {
    const last = handler.body.at(-1);
    const isBroad = caughtBy(handler).some(
      (name) => !name || !/^[A-Z]/.test(name) || /^(Base)?Exception$/.test(name),
    );
    const isImporting = body.some(({ kind }) => kind === "Import" || kind === "ImportFrom");
    return isBroad && (body.length <= PROBE_LENGTH || isImporting) && !(last?.kind === "Raise" && !last.exc);
  });
}

/** Whether `branch` is the fallback for another release or type, or follows something that fails in this one. */
function triesAlternatives({ body, handlers }: Try, branch: Node, failure: Failure): boolean {
  const isAlternative = (handler: ExceptHandler): boolean =>
    caughtBy(handler).some(
      (name = "") => TELLS_RELEASES.test(name) || name === failure || name === "TypeError",
    );
  if (branch.kind === "ExceptHandler") return isAlternative(branch);
  return (
    branch !== body[0] &&
    handlers.some((handler) => caughtBy(handler).some((name = "") => /^(Import|Name)Error$/.test(name)))
  );
}

/** An annotation that Python never works out. */
function isUnevaluated(file: SourceFile, holder: Node, child: Node): boolean {
  const isAnnotation =
    "annotation" in holder ? holder.annotation === child : "returns" in holder && holder.returns === child;
  if (holder.kind === "TypeAlias") return true;
  if (!isAnnotation) return false;
  const isLocal = holder.kind === "AnnAssign" && scopeAt(file, holder.start).kind === "function";
  return isLocal || file.target.minor >= LAZY_ANNOTATIONS_MINOR || POSTPONES_ANNOTATIONS.test(file.text);
}

/** Whether the code around names the very failure, in a handler or in a test's assertion. */
export function isExpected(file: SourceFile, place: Place, failure: Failure): boolean {
  const names = (node: Node): boolean => offsetsOfWord(file.text, failure, node).length > 0;
  let isInFunction = false;
  for (const [holder, child] of holdersOf(place)) {
    if (holder.kind === "Try" && holder.body.some((statement) => statement === child)) {
      if (holder.handlers.some((handler) => caughtBy(handler).includes(failure))) return true;
    } else if (holder.kind === "With" && child.kind !== "WithItem") {
      if (holder.items.some(({ context }) => names(context) || isNamed(context, EXPECTS_FAILURE)))
        return true;
    } else if (holder.kind === "Call" && child.kind === "Lambda") {
      if (isNamed(holder, EXPECTS_FAILURE)) return true;
    } else if (holder.kind === "FunctionDef") {
      // A test may define a function, only to see it fail.
      if ((isInFunction && names(holder)) || holder.decorators.some(names)) return true;
    }
    isInFunction ||= holder.kind === "FunctionDef" || holder.kind === "Lambda";
  }
  return false;
}

/** The same, or whether the line is a trial, or runs only on some platforms or with some versions. */
export function isGuarded(file: SourceFile, place: Place, failure: Failure): boolean {
  const isAboutEnvironment = (test: Expression): boolean =>
    [ABOUT_ENVIRONMENT, FEATURE_FLAG].some((pattern) => pattern.test(file.textOf(test)));
  const leaves = (statement: Statement): boolean =>
    (statement.kind === "If" || statement.kind === "Assert") &&
    (isAboutEnvironment(statement.test) || file.textOf(statement.test) === "True") &&
    (statement.kind === "Assert" || /\b(return|raise|continue|exit|skip\w*)\b/.test(file.textOf(statement)));
  let isInFunction = false;
  for (const [holder, child] of holdersOf(place)) {
    const holds = (block: readonly Node[]): boolean => block.includes(child);
    if (holder.kind === "Try" && holds(holder.body) && catchesAnything(holder)) return true;
    if (holder.kind === "Try" && !holds(holder.finalbody) && triesAlternatives(holder, child, failure))
      return true;
    if (isUnevaluated(file, holder, child)) return true;
    if ("test" in holder && holder.test !== child && isAboutEnvironment(holder.test)) return true;
    if (
      holder.kind === "BoolOp" &&
      holder.values.some((value) => value.end <= child.start && isAboutEnvironment(value))
    )
      return true;
    if ("decorators" in holder && holder.decorators.some((decorator) => isNamed(decorator, SKIPS_OR_FAILS)))
      return true;
    const block: readonly Statement[] =
      !isInFunction && "body" in holder && Array.isArray(holder.body) ? holder.body : [];
    if (block.some((statement) => statement.end <= child.start && leaves(statement))) return true;
    isInFunction ||= holder.kind === "FunctionDef";
  }
  return isExpected(file, place, failure);
}

/** Whether the file asks if something has this name, or the function what else `receiver` has. */
export function isAskedAbout(file: SourceFile, place: Place, receiver: Expression, name: string): boolean {
  const { text } = file;
  const isQuoted = (offset: number): boolean => /["']/.test(text.charAt(offset - 1));
  const isAsked = (offset: number): boolean =>
    /(?:has|get)attr\([^\n]*$/.test(text.slice(Math.max(0, offset - 200), offset)) ||
    /^["']\s+(?:not )?in\b/.test(text.slice(offset + name.length, offset + name.length + 20));
  if (offsetsOfWord(text, name, undefined, /["']/y).filter(isQuoted).some(isAsked)) return true;
  const [around = file.tree] =
    [...holdersOf(place)].findLast(([holder]) => holder.kind === "FunctionDef") ?? [];
  const before = text.slice(around.start, place.node.start);
  return ["hasattr", "getattr"].some((ask) => before.includes(`${ask}(${file.textOf(receiver)},`));
}
