import { fullStart, type Identifier, type Node, type Statement } from "@pylair/parser";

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

/** The `a.b` of `import a.b` or of `from a.b import c`. */
export const dottedPath = (parts: readonly Identifier[]): string => parts.map(({ id }) => id).join(".");

/** Where a statement begins, decorators included. */
export function startOf(text: string, node: Node): number {
  return node.kind === "FunctionDef" || node.kind === "ClassDef" ? fullStart(text, node) : node.start;
}

export function isElif(text: string, node: Node): boolean {
  return node.kind === "If" && text.startsWith("elif", node.start);
}
