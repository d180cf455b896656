import assert from "node:assert/strict";
import { checkModule, forEachChild, type Node, parse, parseExpression, tokenize } from "../../src/index.ts";

/** Lists a tree's nodes, and throws unless each lies within its parent and after its siblings. */
export function checkedOutline(root: Node, text: string): string {
  let outline = "";
  const enter = (node: Node, from: number, to: number): void => {
    const decorators = "decorators" in node ? node.decorators : [];
    const start = decorators[0]?.start ?? node.start;
    if (!(from <= start && start <= node.start && node.start <= node.end && node.end <= to)) {
      assert.fail(`${node.kind} ${node.start}-${node.end} is not within ${from}-${to}`);
    }
    outline += `(${node.kind} ${node.start} ${node.end}`;
    if (node.kind === "String") outline += ` ${node.value.length}`;
    if ("typeComment" in node) outline += ` ${node.typeComment?.start}`;
    let next = start;
    forEachChild(node, (child) => {
      enter(child, next, node.end);
      next = child.end;
    });
    outline += ")";
  };
  enter(root, 0, text.length);
  return outline;
}

/** What must hold for any text at all. */
export function checkInvariants(text: string): void {
  const { module, errors } = parse(text);
  const outline = checkedOutline(module, text);
  for (const skipClassBodies of [false, true]) {
    const skipped = parse(text, { skipBodies: true, skipClassBodies }).module;
    assert(checkedOutline(skipped, text) === outline, "Skipping bodies changes the tree");
  }
  assert(errors.length > 0 || !outline.includes("(Error "), "An Error node has no diagnostic");
  const alone = parseExpression(text);
  checkedOutline(alone.expression, text);
  for (const { start, end, message } of [...errors, ...alone.errors, ...checkModule(module)]) {
    assert(0 <= start && start <= end && end <= text.length, `Out of range: ${message}`);
  }
  let last = 0;
  for (const { start, end } of tokenize(text)) {
    assert(last <= start && start < end && end <= text.length, "Tokens overlap");
    last = end;
  }
}
