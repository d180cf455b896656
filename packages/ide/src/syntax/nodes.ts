import type { Expression, Node, Statement } from "@pylair/parser";

/** The `c` of `c`, `a.b.c` and `a.b.c(…)`. */
export function lastName(node: Node | undefined): string {
  if (node?.kind === "Call") return lastName(node.func);
  return node?.kind === "Attribute" ? node.attr.id : node?.kind === "Name" ? node.id : "";
}

export function hasDecorator(node: { readonly decorators: readonly Expression[] }, name: string): boolean {
  return node.decorators.some((each) => lastName(each) === name);
}

/** The blocks of a compound statement that run in the scope of the statement itself. */
export function blocksOf(statement: Statement): readonly (readonly Statement[])[] {
  switch (statement.kind) {
    case "If":
    case "While":
    case "For":
      return [statement.body, statement.orelse];
    case "With":
      return [statement.body];
    case "Try":
      return [
        statement.body,
        ...statement.handlers.map(({ body }) => body),
        statement.orelse,
        statement.finalbody,
      ];
    case "Match":
      return statement.cases.map(({ body }) => body);
    default:
      return [];
  }
}

/** Visits the statements of one scope, those inside `if`, `try` and the like included. */
export function forEachStatement(body: readonly Statement[], visit: (statement: Statement) => void): void {
  for (const statement of body) {
    visit(statement);
    for (const block of blocksOf(statement)) forEachStatement(block, visit);
  }
}
