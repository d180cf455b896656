/** Statements that hold blocks, other than definitions and `match`. */
import type { ExceptHandler, Expression, If, Statement, WithItem } from "../ast.ts";
import { atClause, colon, type Header, headerHere, suite } from "./blocks.ts";
import { classDef, decorated, functionDef } from "./definitions.ts";
import { expression, expressionList, namedExpression, restOfTuple } from "./expressions.ts";
import { atMatchStatement, matchStatement } from "./match.ts";
import { compact, NONE, type Parser } from "./parser.ts";
import { beforeColon } from "./recovery.ts";
import { simpleStatements } from "./simple-statements.ts";
import { loopTarget, singleTarget } from "./targets.ts";

/** Reads from the start of a line to the start of the line after the statement. */
export function statement(p: Parser, into: Statement[]): void {
  if (p.token === "@") {
    decorated(p, into);
    return;
  }
  const compound = compoundStatement(p);
  if (compound === undefined) simpleStatements(p, into);
  else into.push(compound);
}

function compoundStatement(p: Parser): Statement | undefined {
  switch (p.token) {
    case "name":
      return p.word === "match" && atMatchStatement(p) ? matchStatement(p) : undefined;
    case "if":
      return ifStatement(p);
    case "def":
      return functionDef(p, headerHere(p), NONE);
    case "for":
      return forStatement(p, headerHere(p));
    case "try":
      return tryStatement(p);
    case "class":
      return classDef(p, NONE);
    case "with":
      return withStatement(p, headerHere(p));
    case "while":
      return whileStatement(p);
    case "async":
      return asyncStatement(p, NONE);
    // A clause without its statement is read as one, which keeps its block in the tree.
    case "elif":
    case "else":
      p.reportHere(`'${p.token}' has no 'if' at its indentation`);
      return ifStatement(p);
    case "except":
    case "finally":
      p.reportHere(`'${p.token}' has no 'try' at its indentation`);
      return tryStatement(p);
    default:
      return undefined;
  }
}

export function asyncStatement(p: Parser, decorators: readonly Expression[]): Statement | undefined {
  const { start, end, indent, narrowIndent } = p;
  p.next();
  const header = { start, keyword: p.word, indent, narrowIndent };
  if (p.token === "def") return functionDef(p, header, decorators);
  if (decorators.length === 0 && p.token === "for") return forStatement(p, header);
  if (decorators.length === 0 && p.token === "with") return withStatement(p, header);
  p.report(
    start,
    end,
    `Expected ${decorators.length > 0 ? "'def'" : "'def', 'for' or 'with'"} after 'async'`,
  );
  return undefined;
}

function condition(p: Parser): Expression {
  const test = beforeColon(p, namedExpression(p));
  colon(p);
  return test;
}

/** A clause that is only a keyword and a block. */
function plainClause(p: Parser): readonly Statement[] {
  const header = headerHere(p);
  p.next();
  if (header.keyword === "else" && p.token === "if") p.reportHere("'else if' is written 'elif'");
  colon(p);
  return suite(p, header);
}

function elseClause(p: Parser, first: Header): readonly Statement[] {
  return atClause(p, "else", first) ? plainClause(p) : NONE;
}

function ifStatement(p: Parser): If {
  const header = headerHere(p);
  p.next();
  const test = condition(p);
  const body = suite(p, header);
  p.descend();
  const orelse = atClause(p, "elif", header) ? [ifStatement(p)] : elseClause(p, header);
  p.depth--;
  return { kind: "If", start: header.start, end: p.lastEnd, test, body, orelse };
}

function whileStatement(p: Parser): Statement {
  const header = headerHere(p);
  p.next();
  const test = condition(p);
  const body = suite(p, header);
  const orelse = elseClause(p, header);
  return { kind: "While", start: header.start, end: p.lastEnd, test, body, orelse };
}

function forStatement(p: Parser, header: Header): Statement {
  const { start } = header;
  const isAsync = start < p.start;
  p.next();
  const target = loopTarget(p);
  const iter = beforeColon(p, p.eat("in") ? expressionList(p) : p.missingExpression("Expected 'in'"));
  colon(p);
  const { typeComment } = p;
  const body = suite(p, header);
  const orelse = elseClause(p, header);
  return { kind: "For", start, end: p.lastEnd, isAsync, target, iter, typeComment, body, orelse };
}

function withStatement(p: Parser, header: Header): Statement {
  const { start } = header;
  const isAsync = start < p.start;
  p.next();
  const isBracketed = p.token === "(" && bracketsHoldItems(p) && p.eat("(");
  const items: WithItem[] = [];
  do items.push(withItem(p));
  while (isBracketed ? p.nextExpression(")") : p.eat(","));
  if (isBracketed) p.next();
  colon(p);
  const { typeComment } = p;
  const body = suite(p, header);
  return { kind: "With", start, end: p.lastEnd, isAsync, items: compact(items), typeComment, body };
}

/** Whether the parenthesis after `with` groups its items, rather than starting an expression. */
function bracketsHoldItems(p: Parser): boolean {
  const ahead = p.fork();
  let previous = ahead.token;
  let openLambdas = 0;
  for (ahead.next(); ahead.brackets.length > 0; ahead.next()) {
    const { token } = ahead;
    if (ahead.brackets.length === 1) {
      if (token === "as") return true;
      if (token === "lambda") openLambdas++;
      if (token === ":") openLambdas--;
      const isStarred = token === "*" && openLambdas === 0 && (previous === "(" || previous === ",");
      if (token === "for" || token === ":=" || token === "yield" || isStarred) return false;
    }
    previous = token;
  }
  ahead.next();
  return previous !== "(" && (ahead.token === ":" || ahead.token === "newline");
}

function withItem(p: Parser): WithItem {
  const { start } = p;
  const context = expression(p);
  const target = p.eat("as") ? singleTarget(p) : undefined;
  return { kind: "WithItem", start, end: p.lastEnd, context, target };
}

function tryStatement(p: Parser): Statement {
  const header = headerHere(p);
  const { start, end } = p;
  const body = p.token === "try" ? plainClause(p) : NONE;
  const handlers: ExceptHandler[] = [];
  let isStar = false;
  while (atClause(p, "except", header)) {
    const clause = headerHere(p);
    p.next();
    const hasStar = p.eat("*");
    if (handlers.length === 0) isStar = hasStar;
    else if (hasStar !== isStar)
      p.report(clause.start, p.lastEnd, "One 'try' cannot have both 'except' and 'except*'");
    handlers.push(handler(p, clause, hasStar));
  }
  if (handlers.length === 0 && !atClause(p, "finally", header)) {
    // Pushed directly, since errors inside the block must not hide this one.
    p.errors.push({ start, end, message: "This 'try' needs an 'except' or a 'finally' block" });
  }
  const orelse = elseClause(p, header);
  const finalbody = atClause(p, "finally", header) ? plainClause(p) : NONE;
  return { kind: "Try", start, end: p.lastEnd, isStar, body, handlers: compact(handlers), orelse, finalbody };
}

function handler(p: Parser, header: Header, hasStar: boolean): ExceptHandler {
  const typeStart = p.start;
  let type = p.token === ":" && !hasStar ? undefined : expression(p);
  if (type !== undefined && p.token === ",") {
    type = restOfTuple(p, typeStart, type, expression);
    if (p.at("as")) p.reportAt(type, "Several exception types need parentheses before 'as'");
  }
  const name = p.eat("as") ? p.identifier("a name for the exception") : undefined;
  colon(p);
  const body = suite(p, header);
  return { kind: "ExceptHandler", start: header.start, end: p.lastEnd, type, name, body };
}
