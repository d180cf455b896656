/** Functions, classes and their decorators. */
import type { ClassDef, Expression, FunctionDef, Statement } from "../ast.ts";
import { lineStartFrom } from "../lexer/characters.ts";
import { argumentList } from "./arguments.ts";
import { block, colon, enterBlock, type Header, headerHere, inlineSuite } from "./blocks.ts";
import { asyncStatement, statement } from "./compound-statements.ts";
import { expression, namedExpression } from "./expressions.ts";
import { parameters, typeParameters } from "./parameters.ts";
import { compact, type Parser } from "./parser.ts";
import { beforeColon, beforeNewline } from "./recovery.ts";
import { simpleStatements } from "./simple-statements.ts";
import { ClassNode, FunctionNode, skipBody } from "./skipped-bodies.ts";

/** The parser is at `def`. The header starts earlier if there is an `async`. */
export function functionDef(p: Parser, header: Header, decorators: readonly Expression[]): FunctionDef {
  const isAsync = header.start < p.start;
  p.next();
  const node = new FunctionNode(p.identifier("a function's name"));
  node.isAsync = isAsync;
  node.decorators = decorators;
  node.typeParams = typeParameters(p);
  if (p.expect("(")) {
    node.parameters = parameters(p, ")");
    p.next();
  }
  if (p.eat("->")) node.returns = beforeColon(p, expression(p));
  finishDefinition(p, node, header, p.options.skipBodies === true);
  return node;
}

export function classDef(p: Parser, decorators: readonly Expression[]): ClassDef {
  const header = headerHere(p);
  p.next();
  const node = new ClassNode(p.identifier("a class's name"));
  node.decorators = decorators;
  node.typeParams = typeParameters(p);
  if (p.token === "(") {
    node.arguments = argumentList(p, false);
    p.next();
  }
  finishDefinition(p, node, header, p.options.skipClassBodies === true);
  return node;
}

/** Reads from the header's colon on. */
function finishDefinition(p: Parser, node: FunctionNode | ClassNode, header: Header, maySkip: boolean): void {
  colon(p);
  node.bodyStart = p.lastEnd;
  let { typeComment } = p;
  const nextLine = p.end;
  if (p.token !== "newline") {
    node.setBody(inlineSuite(p));
  } else if (enterBlock(p, header)) {
    typeComment ??= p.typeComment;
    const skipped = maySkip ? skipBody(p, nextLine, header.indent) : undefined;
    node.setBody(skipped ?? block(p, header.indent, statement));
  }
  if (node.kind === "FunctionDef") node.typeComment = typeComment;
  node.start = header.start;
  node.end = p.lastEnd;
}

/** Decorators that no definition follows stay in the tree as expression statements. */
export function decorated(p: Parser, into: Statement[]): void {
  const { indent, narrowIndent } = p;
  const list: Expression[] = [];
  let at = p.start;
  while (p.token === "@" && p.indent >= indent) {
    at = p.start;
    p.next();
    list.push(beforeNewline(p, namedExpression(p)));
    p.next();
    const isAligned = p.indent === indent && p.narrowIndent === narrowIndent;
    if (!isAligned && p.indent >= indent) p.reportHere("The indentation differs from the decorator's");
  }
  const definition = p.indent >= indent ? definitionHere(p, compact(list)) : undefined;
  if (definition !== undefined) {
    into.push(definition);
    return;
  }
  p.report(at, at + 1, "Expected a function or a class below the decorator");
  for (const value of list) into.push({ kind: "Expr", start: value.start, end: value.end, value });
  if (p.lineStart < p.start && p.token !== "eof") simpleStatements(p, into);
}

function definitionHere(p: Parser, decorators: readonly Expression[]): Statement | undefined {
  if (p.token === "def") return functionDef(p, headerHere(p), decorators);
  if (p.token === "class") return classDef(p, decorators);
  return p.token === "async" ? asyncStatement(p, decorators) : undefined;
}

/** Where a definition starts with its decorators: the offset of the first `@`. */
export function fullStart(text: string, definition: FunctionDef | ClassDef): number {
  const [first] = definition.decorators;
  if (first === undefined) return definition.start;
  // Only parentheses, comments and continuations can lie between the `@` and its expression.
  for (let end = first.start; end > 0; ) {
    const lineStart = lineStartFrom(text, end);
    const mark = /^[\s\ufeff]*@/.exec(text.slice(lineStart, end));
    if (mark !== null) return lineStart + mark[0].length - 1;
    end = lineStart - 1;
  }
  return first.start;
}
