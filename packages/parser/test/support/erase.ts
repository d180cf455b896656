import { type Attribute, forEachChild, LineMap, type Node, parse, pathAt, walk } from "../../src/index.ts";

/** Each statement as its depth, kind and start, with `shift` taken off the starts from `from` on. */
function statements(module: Node, from: number, shift: number) {
  const found: { depth: number; node: Node; key: string }[] = [];
  const enter = (node: Node, depth: number) => {
    if (STATEMENT.test(node.kind)) {
      found.push({
        depth,
        node,
        key: `${depth} ${node.kind} ${node.start >= from ? node.start - shift : node.start}`,
      });
    }
    if (HAS_BLOCK.test(node.kind)) forEachChild(node, (child) => enter(child, depth + 1));
  };
  enter(module, 0);
  return found;
}

const HAS_BLOCK = /^(Module|FunctionDef|ClassDef|For|While|If|With|Match|MatchCase|Try|ExceptHandler)$/;
const STATEMENT = new RegExp(
  `${HAS_BLOCK.source}|^(Return|Delete|(Aug|Ann)?Assign|Raise|Assert|Import(From)?|Expr|Pass)$`,
);

export function attributesIn(module: Node) {
  const found: Attribute[] = [];
  walk(module, (node) => node.kind !== "Attribute" || found.push(node));
  return found;
}

/**
 * Erases an attribute's name, or all of its line from there on, as it was while being typed.
 * Says what the parser then loses, if anything.
 */
export function damageOfErasing(text: string, module: Node, site: Attribute, what: "name" | "line") {
  const cursor = site.attr.start;
  const lines = new LineMap(text);
  const rest = what === "name" ? site.end : lines.lineEnd(lines.positionAt(cursor).line);
  const edited = parse(text.slice(0, cursor) + text.slice(rest), { skipBodies: true }).module;
  const path = pathAt(edited, cursor);
  const attribute = path.at(-2);
  if (attribute?.kind !== "Attribute" || attribute.attr.id !== "") return "the empty attribute";
  if (attribute.start !== site.start || attribute.value.end !== site.value.end) return "the receiver";

  const calls = (nodes: Node[]) =>
    nodes.flatMap((node) => (node.kind === "Call" && node.open < cursor ? [node.open] : []));
  if (calls(path).join() !== calls(pathAt(module, cursor)).join()) return "a call";

  // An erased `=` rightly turns an assignment into an expression.
  const isCut = ({ node }) =>
    what === "line" && "value" in node && node.start < cursor && cursor <= node.value?.start;
  const before = statements(module, rest, rest - cursor)
    .filter(({ node }) => node.start < cursor || node.start >= rest)
    .map((entry) => (isCut(entry) ? entry.key.replace(/\w*Assign/, "") : entry.key));
  const after = statements(edited, 0, 0).map(({ key }) => key);
  const isSame = (key: string, index: number) =>
    key === after[index] || key === after[index]?.replace(/Expr|AnnAssign/, "");
  return before.length === after.length && before.every(isSame) ? undefined : "a statement";
}
