/** Statements that fit on one logical line. */
import type { Alias, Expression, Identifier, Import, ImportFrom, Name, Statement } from "../ast.ts";
import { matchesAt } from "../lexer/characters.ts";
import { AUGMENTED } from "../lexer/tokens.ts";
import { attributeName, expression, expressionList, starredOrPlain, valueList } from "./expressions.ts";
import { typeParameters } from "./parameters.ts";
import { compact, NONE, type Parser } from "./parser.ts";
import { checkTarget, describe, isSingleTarget } from "./targets.ts";

/** Reads a line's statements and its newline. What follows a statement by mistake is read as one more. */
export function simpleStatements(p: Parser, into: Statement[]): void {
  while (p.token !== "newline") {
    const statement = simpleStatement(p);
    if (statement === undefined) {
      p.reportUnexpected();
      p.next();
      continue;
    }
    into.push(statement);
    if (!p.at("newline") && !p.eat(";")) reportLeftover(p, statement);
  }
  p.next();
}

function reportLeftover(p: Parser, statement: Statement): void {
  const word = statement.kind === "Expr" && statement.value.kind === "Name" ? statement.value.id : "";
  if ((word === "print" || word === "exec") && p.atExpression()) {
    p.reportAt(statement, `'${word}' is a function in Python 3 and needs parentheses: ${word}(…)`);
  } else if (p.token === ":=") {
    p.reportHere("':=' needs parentheses here. Did you mean '='?");
  } else {
    p.reportUnexpected();
  }
}

const NAME_AHEAD = /(?:[ \t\f]|\\\r?\n?)+[\w\x80-\uffff]/y;
const IMPORT_AHEAD = /(?:[ \t\f]|\\\r?\n?)+(?:import|from)(?![\w\x80-\uffff])/y;

function simpleStatement(p: Parser): Statement | undefined {
  const { start, end, token } = p;
  switch (token) {
    case "name":
      if (p.word === "lazy" && matchesAt(IMPORT_AHEAD, p.text, end)) return lazyImport(p);
      return p.word === "type" && atTypeAlias(p) ? typeAlias(p) : assignmentOrExpression(p);
    case "return": {
      p.next();
      const value = p.atExpression() ? expressionList(p) : undefined;
      return { kind: "Return", start, end: p.lastEnd, value };
    }
    case "pass":
    case "break":
    case "continue":
      p.next();
      return { kind: token === "pass" ? "Pass" : token === "break" ? "Break" : "Continue", start, end };
    case "raise": {
      p.next();
      const exc = p.atStatementEnd() ? undefined : expression(p);
      const cause = p.eat("from") ? expression(p) : undefined;
      return { kind: "Raise", start, end: p.lastEnd, exc, cause };
    }
    case "assert": {
      p.next();
      const test = expression(p);
      const msg = p.eat(",") ? expression(p) : undefined;
      return { kind: "Assert", start, end: p.lastEnd, test, msg };
    }
    case "import":
      return importStatement(p);
    case "from":
      return importFrom(p);
    case "del":
      return deleteStatement(p);
    case "global":
    case "nonlocal": {
      const names: Identifier[] = [];
      p.next();
      do names.push(p.identifier("a variable's name"));
      while (p.eat(","));
      return {
        kind: token === "global" ? "Global" : "Nonlocal",
        start,
        end: p.lastEnd,
        names: compact(names),
      };
    }
    default:
      return p.atExpression() ? assignmentOrExpression(p) : undefined;
  }
}

function assignmentOrExpression(p: Parser): Statement {
  const { start } = p;
  const first = valueList(p);
  if (p.token === "=") return assignment(p, start, first);
  if (p.eat(":")) {
    if (!isSingleTarget(first)) p.reportAt(first, `Cannot annotate ${describe(first)}`);
    const annotation = expression(p);
    const value = p.eat("=") ? valueList(p) : undefined;
    return { kind: "AnnAssign", start, end: p.lastEnd, target: first, annotation, value };
  }
  const op = p.token === "newline" ? undefined : AUGMENTED.get(p.token);
  if (op === undefined) return { kind: "Expr", start, end: p.lastEnd, value: first };
  if (!isSingleTarget(first)) p.reportAt(first, `Cannot use '${p.token}' on ${describe(first)}`);
  p.next();
  const value = valueList(p);
  return { kind: "AugAssign", start, end: p.lastEnd, target: first, op, value };
}

function assignment(p: Parser, start: number, first: Expression): Statement {
  const targets = [first];
  for (let target = first; ; targets.push(target)) {
    checkTarget(p, target, "assign to");
    p.next();
    const value = valueList(p);
    if (p.token !== "=")
      return { kind: "Assign", start, end: p.lastEnd, targets, value, typeComment: p.typeComment };
    target = value;
  }
}

function deleteStatement(p: Parser): Statement {
  const { start } = p;
  const targets: Expression[] = [];
  p.next();
  do {
    const target = starredOrPlain(p);
    checkTarget(p, target, "delete");
    targets.push(target);
  } while (p.eat(",") && p.atExpression());
  return { kind: "Delete", start, end: p.lastEnd, targets: compact(targets) };
}

function atTypeAlias(p: Parser): boolean {
  if (!matchesAt(NAME_AHEAD, p.text, p.end)) return false;
  const ahead = p.fork();
  ahead.next();
  return ahead.token === "name";
}

function typeAlias(p: Parser): Statement {
  const { start } = p;
  p.next();
  const name: Name = { kind: "Name", start: p.start, end: p.end, id: p.word };
  p.next();
  const typeParams = typeParameters(p);
  const value = p.eat("=") ? expression(p) : p.missingExpression("Expected '=' and a type");
  return { kind: "TypeAlias", start, end: p.lastEnd, name, typeParams, value };
}

function dottedName(p: Parser): readonly Identifier[] {
  const path = [p.identifier("a module's name", "import")];
  while (p.eat(".")) path.push(attributeName(p));
  return path;
}

function alias(p: Parser, start: number, path: readonly Identifier[]): Alias {
  const asname = p.eat("as") ? p.identifier("a name to import as") : undefined;
  return { kind: "Alias", start, end: p.lastEnd, path, asname };
}

function lazyImport(p: Parser): Statement {
  const { start } = p;
  p.next();
  return { ...(p.token === "import" ? importStatement(p) : importFrom(p)), start, isLazy: true };
}

function importStatement(p: Parser): Import {
  const { start } = p;
  const names: Alias[] = [];
  p.next();
  do names.push(alias(p, p.start, dottedName(p)));
  while (p.eat(","));
  if (p.token === "from") p.reportHere("Write 'from … import …', in that order");
  return { kind: "Import", start, end: p.lastEnd, names: compact(names) };
}

function importFrom(p: Parser): ImportFrom {
  const { start } = p;
  let level = 0;
  for (p.next(); p.token === "." || p.token === "..."; p.next()) level += p.token.length;
  const module = level > 0 && p.token === "import" ? NONE : dottedName(p);
  const names = p.expect("import") ? importedNames(p) : NONE;
  return { kind: "ImportFrom", start, end: p.lastEnd, level, module, names };
}

function importedNames(p: Parser): readonly Alias[] {
  const { start, end } = p;
  if (p.eat("*")) {
    return [
      { kind: "Alias", start, end, path: [{ kind: "Identifier", start, end, id: "*" }], asname: undefined },
    ];
  }
  const names: Alias[] = [];
  const isBracketed = p.eat("(");
  do names.push(alias(p, p.start, [p.identifier("a name to import")]));
  while (isBracketed ? p.nextItem(")") : p.eat(","));
  if (isBracketed) p.next();
  return compact(names);
}
