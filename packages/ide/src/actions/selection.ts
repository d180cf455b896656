import { isTarget, type SourceFile } from "@pylair/inference";
import { type Expression, type Node, pathAt, type Range, type Statement } from "@pylair/parser";
import { isElif, startOf } from "../syntax/nodes.ts";
import { blockHolding, contains, endsItsLine, indentationOf } from "./layout.ts";

/** A selected expression that has a value of its own. */
export interface SelectedExpression {
  readonly node: Expression;
  /** From the module down to the node. */
  readonly path: readonly Node[];
  /** The statement that evaluates it. */
  readonly statement: Statement;
  /** What to replace: the node, with the parentheses that only group it. */
  readonly range: Range;
}

export interface SelectedStatements {
  readonly statements: readonly Statement[];
  /** From the module down to the first of them. */
  readonly path: readonly Node[];
}

const VALUES =
  /^(Attribute|Subscript|Call|BoolOp|BinOp|UnaryOp|Compare|Lambda|IfExp|Tuple|List|Set|Dict|ListComp|SetComp|GeneratorExp|DictComp|Await|Constant|Number|String|JoinedStr|TemplateStr)$/;

const isValue = (node: Node): node is Expression => VALUES.test(node.kind);

function trimmed(text: string, { start, end }: Range): Range {
  const selected = text.slice(start, end);
  const first = start + selected.length - selected.trimStart().length;
  return { start: first, end: first + selected.trim().length };
}

/** The expression that the selection covers exactly. At a bare cursor, the smallest that is more than a name. */
export function selectedExpression(file: SourceFile, selection: Range): SelectedExpression | undefined {
  const { text } = file;
  const { start, end } = trimmed(text, selection);
  const inner = start + (/^[(\s]*/.exec(text.slice(start, end))?.[0].length ?? 0);
  const whole = pathAt(file.tree, Math.min(inner, end));
  const fits = (node: Node, index: number): boolean => {
    const parent = whole[index - 1];
    if (start === end) return !(parent?.kind === "Call" && parent.func === node);
    const [before, after] = [text.slice(start, node.start), text.slice(node.end, end)].map((part) =>
      part.replace(/\s/g, ""),
    );
    return (
      start <= node.start &&
      node.end <= end &&
      /^\(*$/.test(before ?? "") &&
      after === ")".repeat(before?.length ?? 0)
    );
  };
  const index = whole.findLastIndex((node, at) => isValue(node) && fits(node, at));
  const path = whole.slice(0, index + 1);
  const node = path.at(-1);
  const statement = statementOf(path);
  if (!node || !isValue(node) || !statement || !standsForValue(path, statement)) return undefined;
  return { node, path, statement, range: withGrouping(text, node, path.at(-2)) };
}

/** The innermost statement on a path. */
export function statementOf(path: readonly Node[]): Statement | undefined {
  for (let index = path.length - 1; index > 0; index--) {
    const node = path[index];
    const found = node && blockHolding(path[index - 1], node)?.find((statement) => statement === node);
    if (found) return found;
  }
  return undefined;
}

/** Not a target, a pattern, an annotation, a part of a header, or text that an f-string prints. */
function standsForValue(path: readonly Node[], statement: Statement): boolean {
  const below = path.slice(path.indexOf(statement) + 1);
  const [top] = below;
  const node = below.at(-1);
  if (!node || /^(FunctionDef|ClassDef|TypeAlias)$/.test(statement.kind)) return false;
  if (statement.kind === "AnnAssign" && top === statement.annotation) return false;
  if (statement.kind === "Expr" && statement.value.kind === "String") return false;
  if (node.kind === "Tuple" && node.elts.some(({ kind }) => kind === "Slice")) return false;
  const isSpecial = (part: Node): boolean =>
    (part.kind.startsWith("Match") && part.kind !== "MatchCase") ||
    (part.kind === "FormattedValue" && part.isDebug);
  return (
    !below.some(isSpecial) &&
    !isTarget(path.toReversed()) &&
    !contains(statement.kind === "Expr" ? statement : (top ?? node), isBroken)
  );
}

export const isBroken = (node: Node): boolean =>
  node.kind === "Error" ||
  (node.kind === "Call" && !node.isClosed) ||
  (node.kind === "Identifier" && node.id === "");

function withGrouping(text: string, node: Node, parent: Node | undefined): Range {
  const isGrouped = text[node.start - 1] === "(" && text[node.end] === ")";
  const isOfCall = parent?.kind === "Call" && parent.open === node.start - 1;
  const isOfTuple = parent?.kind === "GeneratorExp" && parent.start === node.start - 1;
  return isGrouped && !isOfCall && !isOfTuple ? { start: node.start - 1, end: node.end + 1 } : node;
}

/** A generator that is the only argument of a call shares the call's parentheses. */
export function sharesParentheses({ node, path }: SelectedExpression): boolean {
  const parent = path.at(-2);
  return parent?.kind === "Call" && parent.open === node.start;
}

/** The whole statements of one block that the selection covers, if they have their lines to themselves. */
export function selectedStatements(file: SourceFile, selection: Range): SelectedStatements | undefined {
  const { text } = file;
  const { start, end } = trimmed(text, selection);
  const code = start + (/^(?:#.*\s*)*@?/.exec(text.slice(start, end))?.[0].length ?? 0);
  if (code >= end) return undefined;
  const whole = pathAt(file.tree, code);
  const index = whole.findIndex(
    (node, at) => startOf(text, node) >= start && blockHolding(whole[at - 1], node),
  );
  const first = whole[index];
  const block = first && blockHolding(whole[index - 1], first);
  const statements = block?.filter((statement) => statement.start >= start && statement.start < end) ?? [];
  const last = statements.at(-1);
  if (!first || !last || last.end > end || !/^(\s|#.*)*$/.test(text.slice(last.end, end))) return undefined;
  if (isElif(text, first) || indentationOf(text, first) === undefined || !endsItsLine(text, last))
    return undefined;
  return statements.some((statement) => contains(statement, isBroken))
    ? undefined
    : { statements, path: whole.slice(0, index + 1) };
}
