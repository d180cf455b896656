import {
  allDeclarations,
  isNamed,
  lastName,
  lineEnd,
  ownMember,
  type SourceFile,
  scopeAt,
} from "@pylair/inference";
import { docstringOf, type FunctionDef, type Node } from "@pylair/parser";
import type { TextEdit } from "../data.ts";
import { isMangled } from "../references/entities.ts";
import { refuse } from "../refusal.ts";
import { startOf } from "../syntax/nodes.ts";
import { firstColumn, insertion, newlineOf } from "../syntax/text.ts";
import type { CodeAction, Request } from "./action.ts";
import { type Interface, interfaceOf, type Region } from "./function-interface.ts";
import {
  contains,
  freshName,
  indentationOf,
  indentUnit,
  needsBrackets,
  reindented,
  replacement,
} from "./layout.ts";
import {
  type SelectedExpression,
  selectedExpression,
  selectedStatements,
  sharesParentheses,
} from "./selection.ts";

/** Longer functions are not analysed, as editors ask each time the selection grows. */
const LONGEST_FUNCTION = 100_000;

export function extractFunction({ analysis, file, range, options }: Request): Omit<CodeAction, "kind">[] {
  const { text } = file;
  if (range.start === range.end) return [];
  const block = selectedStatements(file, range);
  const expression = block ? undefined : selectedExpression(file, range);
  const region = block
    ? blockRegion(file, block.statements, block.path, range.start)
    : expression && expressionRegion(file, expression);
  if (!region) refuse("Select an expression, or whole statements of one block.");
  if (!canHoldCall(region))
    refuse(
      "A call cannot take the place of a docstring, or of code in a class body or in so long a function.",
    );
  const found = interfaceOf(analysis, region);
  const needsClass =
    region.nodes.some((node) => contains(node, dependsOnClass)) && region.scope.enclosingClass !== undefined;
  const cls = region.scope.enclosingClass?.declaration;
  const owners = (member: string) =>
    (cls ? analysis.mro(cls) : []).filter((ancestor) => ownMember(ancestor, member));
  // A class that answers every attribute itself would not find the new method.
  const isIntercepted = owners("__getattribute__").some(({ scope }) => !scope.file.isLibrary);
  const method = isIntercepted ? undefined : methodAround(region, found, needsClass);
  if (needsClass && !method) refuse("It uses `super()` or a private name, and cannot become a method here.");

  const name = freshName(
    file,
    options.functionName,
    method ? "extracted_method" : "extracted_function",
    (candidate) => (method ? owners(candidate) : analysis.lookUp(candidate, region.scope)).length > 0,
  );
  const receiver = method?.parameters[0]?.name.id;
  const inputs = found.inputs.filter((input) => input !== receiver);
  const call = `${found.isAsync ? "await " : ""}${receiver ? `${receiver}.` : ""}${name}(${inputs.join(", ")})`;
  const header = `${found.isAsync ? "async " : ""}def ${name}(${[...(receiver ? [receiver] : []), ...inputs].join(", ")}):`;
  const indentation = (method && indentationOf(text, method)) ?? "";
  const definition = [indentation + header, ...bodyLines(region, found, indentation + indentUnit(text))].join(
    newlineOf(text),
  );
  const use = expression ? callInPlace(text, expression, call, found) : callStatement(region, found, call);
  const added = method ? afterMethod(text, method, use, definition) : beforeTopLevel(region, definition);
  if (!added) refuse("There is no line before this statement where the function could go.");
  return [{ title: `Extract ${method ? "method" : "function"} \`${name}\``, edits: joined(use, added) }];
}

function blockRegion(
  file: SourceFile,
  statements: Region["statements"],
  path: readonly Node[],
  from: number,
): Region {
  const { text } = file;
  const first = statements[0] ? startOf(text, statements[0]) : from;
  // Comments that are selected above the first statement go with it.
  const comment = text.slice(from, first).indexOf("#");
  const isOwnLine =
    comment >= 0 && text.slice(firstColumn(text, from + comment), from + comment).trim() === "";
  const start = firstColumn(text, isOwnLine ? from + comment : first);
  const end = lineEnd(text, statements.at(-1)?.end ?? from);
  return { nodes: statements, statements, path, scope: scopeOfStatement(file, path), start, end };
}

function expressionRegion(file: SourceFile, { node, path, statement }: SelectedExpression): Region {
  const scope = scopeOfStatement(file, path.slice(0, path.indexOf(statement) + 1));
  return { nodes: [node], statements: [], path, scope, start: node.start, end: node.end };
}

function scopeOfStatement(file: SourceFile, path: readonly Node[]): Region["scope"] {
  const holder = path
    .slice(0, -1)
    .findLast((node) => node.kind === "FunctionDef" || node.kind === "ClassDef");
  return holder ? scopeAt(file, holder.start).child(holder) : file.scope;
}

function canHoldCall({ scope, statements: [first] }: Region): boolean {
  const { node } = scope;
  if (node.kind !== "FunctionDef" && node.kind !== "Module") return false;
  const isDocstring = first?.kind === "Expr" && first.value === docstringOf(node);
  return !isDocstring && (node.kind === "Module" || node.end - node.start <= LONGEST_FUNCTION);
}

function dependsOnClass(node: Node): boolean {
  if (node.kind === "Call") return lastName(node) === "super" && node.arguments.length === 0;
  return (node.kind === "Name" && node.id === "__class__") || ("id" in node && isMangled(node.id));
}

/** The method beside which the new one goes, if the region uses its `self`. */
function methodAround(
  { scope }: Region,
  { inputs }: Interface,
  needsClass: boolean,
): FunctionDef | undefined {
  const { node, outer, parameters } = scope;
  if (node.kind !== "FunctionDef" || outer.node.kind !== "ClassDef" || !outer.node.body.includes(node))
    return undefined;
  const isBound = !node.decorators.some((decorator) => isNamed(decorator, /^(static|class)method$/));
  const isOrdinary = isBound && !/^__(new|init_subclass|class_getitem)__$/.test(node.name.id);
  const isFixed = parameters[0]?.name === "self" && allDeclarations(scope, "self").length === 1;
  return isOrdinary && isFixed && (needsClass || inputs.includes("self")) ? node : undefined;
}

function bodyLines(
  { scope, statements: [first], start, end }: Region,
  found: Interface,
  indentation: string,
): string[] {
  const { text } = scope.file;
  const code = text.slice(start, end);
  if (!first) {
    const old = /^[ \t]*/.exec(text.slice(firstColumn(text, start), start))?.[0] ?? "";
    return [reindented(`${old}return ${needsBrackets(code) ? `(${code})` : code}`, old, indentation)];
  }
  return [
    ...(found.globals.length > 0 ? [`${indentation}global ${found.globals.join(", ")}`] : []),
    reindented(code, indentationOf(text, first) ?? "", indentation),
    ...(found.outputs.length > 0 ? [`${indentation}return ${found.outputs.join(", ")}`] : []),
  ];
}

function callInPlace(
  text: string,
  expression: SelectedExpression,
  call: string,
  { isAsync }: Interface,
): TextEdit {
  const isOperand = /^(Attribute|Subscript|Call|Await)$/.test(expression.path.at(-2)?.kind ?? "");
  return replacement(
    text,
    expression.range,
    sharesParentheses(expression) || (isAsync && isOperand) ? `(${call})` : call,
  );
}

function callStatement(
  { scope, statements: [first], start, end }: Region,
  found: Interface,
  call: string,
): TextEdit {
  const lead = found.returns ? "return " : found.outputs.length > 0 ? `${found.outputs.join(", ")} = ` : "";
  return { start, end, text: ((first && indentationOf(scope.file.text, first)) ?? "") + lead + call };
}

function afterMethod(text: string, method: FunctionDef, use: TextEdit, definition: string): TextEdit {
  return insertion(Math.max(use.end, lineEnd(text, method.end)), newlineOf(text).repeat(2) + definition);
}

function beforeTopLevel(
  { scope, path: [, outermost], start }: Region,
  definition: string,
): TextEdit | undefined {
  const { text, tree } = scope.file;
  if (!outermost || indentationOf(text, outermost) !== "") return undefined;
  const line = firstColumn(text, startOf(text, outermost));
  const previous = tree.body.findLast(({ end }) => end < line);
  // Comments that touch the statement belong to it. Those that open the file may be a shebang or a licence.
  const gap = previous ? text.slice(lineEnd(text, previous.end), line) : "";
  const at = Math.min(start, line - (/(?<=[\r\n])(?:#.*(?:\r\n?|\n))*$/.exec(gap)?.[0].length ?? 0));
  const blanks = previous ? (/(?:\r\n?|\n)*$/.exec(text.slice(previous.end, at))?.[0] ?? "") : undefined;
  const missing = blanks === undefined ? 0 : Math.max(0, 3 - blanks.length / newlineOf(text).length);
  return insertion(at, newlineOf(text).repeat(missing) + definition + newlineOf(text).repeat(3));
}

/** Edits that touch become one, since editors disagree on their order. */
function joined(use: TextEdit, added: TextEdit): TextEdit[] {
  const [first, second] = added.start <= use.start ? [added, use] : [use, added];
  return first.end === second.start
    ? [{ start: first.start, end: second.end, text: first.text + second.text }]
    : [first, second];
}
