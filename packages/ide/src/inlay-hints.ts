import {
  type Analysis,
  isNamed,
  lastName,
  type SourceFile,
  scopeAt,
  type Type,
  takesPosition,
  widen,
} from "@pylair/inference";
import { type Assign, type Call, type Expression, type FunctionDef, walk } from "@pylair/parser";
import type { Range } from "./data.ts";
import { isPositional } from "./syntax/call-site.ts";
import { shortened, skipSpaceBack } from "./syntax/text.ts";

export interface InlayHint {
  readonly offset: number;
  /** Such as `: int`, `-> int` or `name=`. */
  readonly label: string;
  readonly kind: "type" | "parameter";
}

/** All are on by default. */
export interface InlayHintOptions {
  readonly variableTypes?: boolean;
  readonly returnTypes?: boolean;
  readonly argumentNames?: boolean;
}

const MAX_TYPE_LENGTH = 50;
const DECLARES_TYPE = /^(TypeVar|TypeVarTuple|ParamSpec|NewType)$/;
const SHOWS_ITS_TYPE = new Set<Expression["kind"]>(["Number", "String", "JoinedStr", "Constant", "Lambda"]);

/** Hints for a range of the file, in order. What the code already makes plain gets none. */
export function inlayHints(
  analysis: Analysis,
  file: SourceFile,
  range: Range,
  options: InlayHintOptions = {},
): InlayHint[] {
  const hints: InlayHint[] = [];
  walk(file.tree, (node) => {
    const start = "decorators" in node ? (node.decorators[0] ?? node).start : node.start;
    if (node.end < range.start || start > range.end) return false;
    if (node.kind === "Assign" && options.variableTypes !== false)
      hints.push(...variableHints(analysis, file, node));
    if (node.kind === "FunctionDef" && options.returnTypes !== false)
      hints.push(...returnHints(analysis, file, node));
    if (node.kind === "Call" && options.argumentNames !== false)
      hints.push(...argumentHints(analysis, file, node));
    return true;
  });
  return hints
    .filter(({ offset }) => range.start <= offset && offset <= range.end)
    .sort((a, b) => a.offset - b.offset);
}

/** Undefined where the type is unknown, or is no type that one would write. */
function typeText(analysis: Analysis, type: Type): string | undefined {
  if (["module", "alias", "special-form", "class", "never"].includes(type.kind)) return undefined;
  const text = analysis.display(widen(type));
  return /^Any\b/.test(text) ? undefined : shortened(text, MAX_TYPE_LENGTH);
}

function variableHints(
  analysis: Analysis,
  file: SourceFile,
  { targets, value, typeComment }: Assign,
): InlayHint[] {
  if (typeComment || SHOWS_ITS_TYPE.has(value.kind) || isNamed(value, DECLARES_TYPE)) return [];
  return targets
    .flatMap((target) => ("elts" in target ? target.elts : [target]))
    .flatMap((target): InlayHint[] => {
      const hasName =
        (target.kind === "Name" || target.kind === "Attribute") && !isNamed(target, /^(_|__\w+__)$/);
      const reference = hasName ? analysis.referenceAt(file, target.end) : undefined;
      const text = reference && typeText(analysis, analysis.force(reference.type));
      const isPlain = text === lastName(value) || text === value.kind.toLowerCase();
      return text === undefined || isPlain ? [] : [{ offset: target.end, label: `: ${text}`, kind: "type" }];
    });
}

function returnHints(analysis: Analysis, file: SourceFile, node: FunctionDef): InlayHint[] {
  if (
    node.returns ||
    node.typeComment ||
    node.name.id === "__init__" ||
    file.text[node.bodyStart - 1] !== ":"
  )
    return [];
  const { declaration } = scopeAt(file, node.start).child(node);
  if (declaration?.kind !== "function") return [];
  const text = typeText(analysis, analysis.returnType(declaration));
  const offset = skipSpaceBack(file.text, node.bodyStart - 1);
  return text === undefined ? [] : [{ offset, label: `-> ${text}`, kind: "type" }];
}

function argumentHints(analysis: Analysis, file: SourceFile, call: Call): InlayHint[] {
  const stop = call.arguments.findIndex((argument) => !isPositional(argument));
  const positional = stop < 0 ? call.arguments : call.arguments.slice(0, stop);
  if (positional.length === 0 || isNamed(call, DECLARES_TYPE)) return [];
  const signatures = analysis.signatures(analysis.typeOf(file, call.func));
  const signature =
    signatures.length > 1
      ? signatures.find((overload) => analysis.accepts(overload, file, call))
      : signatures[0];
  const parameters = signature?.parameters.filter(takesPosition) ?? [];
  // A function's only parameter, and a name that callers cannot write, explain nothing.
  if (signature?.parameters.length === 1) return [];
  return positional.flatMap((argument, index): InlayHint[] => {
    const parameter = parameters[index];
    if (parameter?.category !== "ordinary" || argument.kind === "Keyword" || argument.start === call.open)
      return [];
    const { name } = parameter;
    const isPlain =
      name.length < 2 ||
      name.startsWith("_") ||
      lastName(argument)?.toLowerCase().endsWith(name.toLowerCase());
    return isPlain
      ? []
      : [{ offset: argumentStart(file.text, call, argument.start), label: `${name}=`, kind: "parameter" }];
  });
}

/** An argument's node leaves out the parentheses around it. */
function argumentStart(text: string, call: Call, start: number): number {
  const before = skipSpaceBack(text, start) - 1;
  return before > call.open && text[before] === "(" ? argumentStart(text, call, before) : start;
}
