/** The last defence of a user's text: whatever a formatter prints must be the same program. */
import { LineMap, type Node, type ParseResult, parse, tokenize, walk } from "@pylair/parser";

/** What a node says, apart from its children. Spelling that formatters may change is left out. */
function essenceOf(node: Node): string {
  switch (node.kind) {
    case "Name":
    case "Identifier":
      return node.id;
    case "Number":
      return `${node.type} ${Number(node.text.replace(/_|j$/gi, ""))}`;
    case "String":
      // The parser leaves named escapes as they are, and formatters put them in capitals.
      return node.value.replace(/\\N\{[^}]*\}/g, (named) => named.toUpperCase());
    case "Constant":
      return node.value;
    case "BinOp":
    case "BoolOp":
    case "UnaryOp":
    case "AugAssign":
      return node.op;
    case "Compare":
      return node.ops.join();
    case "Import":
      return String(node.isLazy);
    case "ImportFrom":
      return `${node.isLazy} ${node.level}`;
    case "If":
    case "For":
    case "While":
      return `${node.body.length} ${node.orelse.length}`;
    case "Try":
      return `${node.body.length} ${node.orelse.length} ${node.finalbody.length}`;
    default:
      return "body" in node && Array.isArray(node.body) && node.kind !== "Module"
        ? String(node.body.length)
        : "";
  }
}

function outlineOf({ module }: ParseResult): { essence: string; start: number }[] {
  const outline: { essence: string; start: number }[] = [];
  // Brackets around the targets of `del` or the items of `with` are optional, but parse as a tuple.
  const ungrouped = new Set<Node>();
  walk(module, (node) => {
    if (node.kind === "Delete") for (const target of node.targets) ungrouped.add(target);
    if (node.kind === "WithItem") ungrouped.add(node.context);
    if (node.kind === "Tuple" && ungrouped.has(node)) for (const item of node.elts) ungrouped.add(item);
    else if (node.kind !== "WithItem")
      outline.push({ essence: `${node.kind} ${essenceOf(node)}`, start: node.start });
    // Docstrings are indented anew, and the examples in them may be formatted.
    return !(node.kind === "Expr" && node.value.kind === "String");
  });
  return outline;
}

/** Formatters move, join and pad comments, but add and drop nothing. */
function commentSize(text: string): number {
  return tokenize(text)
    .filter(({ kind }) => kind === "comment")
    .reduce((size, { start, end }) => size + text.slice(start, end).replace(/[\s#]/g, "").length, 0);
}

/** How `after` differs from `before` in more than layout. Undefined if it does not. */
export function differenceInMeaning(before: string, parsed: ParseResult, after: string): string | undefined {
  const parsedAfter = parse(after);
  if (parsedAfter.errors.length > parsed.errors.length) return "it is not valid Python";
  const [old, fresh] = [outlineOf(parsed), outlineOf(parsedAfter)];
  const changed = old.find(({ essence }, index) => essence !== fresh[index]?.essence);
  if (changed) return `it changes the code on line ${new LineMap(before).positionAt(changed.start).line + 1}`;
  if (fresh.length > old.length) return "it adds code";
  return commentSize(before) === commentSize(after) ? undefined : "it changes a comment";
}
