/** The `match` statement and its patterns. */
import type { Expression, Identifier, MatchCase, Pattern, Statement } from "../ast.ts";
import type { Closer, Token } from "../lexer/tokens.ts";
import { atom, number } from "./atoms.ts";
import { block, colon, enterBlock, headerHere, suite } from "./blocks.ts";
import { statement } from "./compound-statements.ts";
import { attributeName, namedExpression, restOfTuple, starredOrNamed } from "./expressions.ts";
import { compact, NONE, type Parser } from "./parser.ts";
import { beforeColon } from "./recovery.ts";

/** After these, `match` cannot be a variable. After the ambiguous ones it can be either. */
const CERTAIN = new Set<Token>([
  "name",
  "number",
  "string",
  "{",
  "~",
  "lambda",
  "await",
  "None",
  "True",
  "False",
  "...",
]);
const AMBIGUOUS = new Set<Token>(["(", "[", "-", "+", "*", "not"]);

export function atMatchStatement(p: Parser): boolean {
  const ahead = p.fork();
  ahead.next();
  if (!AMBIGUOUS.has(ahead.token)) return CERTAIN.has(ahead.token);
  let last = ahead.token;
  for (; ahead.token !== "newline"; ahead.next()) last = ahead.token;
  ahead.next();
  return last === ":" || (ahead.indent > p.indent && ahead.word === "case");
}

export function matchStatement(p: Parser): Statement {
  const header = headerHere(p);
  p.next();
  const subjectStart = p.start;
  const first = starredOrNamed(p);
  if (first.kind === "Starred" && p.token !== ",") p.reportAt(first, "Cannot unpack with '*' here");
  const subject = beforeColon(
    p,
    p.token === "," ? restOfTuple(p, subjectStart, first, starredOrNamed) : first,
  );
  colon(p);
  if (p.token !== "newline") p.reportHere("The cases of a 'match' start on a new line");
  while (p.token !== "newline") p.next();
  const cases = enterBlock(p, header) ? block(p, header.indent, matchCase) : NONE;
  return { kind: "Match", start: header.start, end: p.lastEnd, subject, cases };
}

function matchCase(p: Parser, into: MatchCase[]): void {
  const header = headerHere(p);
  const { start } = p;
  if (!p.atWord("case")) {
    // The statement stays in the tree, as the body of a case that matches anything.
    p.reportHere("Expected 'case'");
    const body: Statement[] = [];
    statement(p, body);
    const pattern: Pattern = { kind: "MatchAs", start, end: start, pattern: undefined, name: undefined };
    into.push({ kind: "MatchCase", start, end: p.lastEnd, pattern, guard: undefined, body });
    return;
  }
  p.next();
  const pattern = openPattern(p);
  const guard = p.eat("if") ? beforeColon(p, namedExpression(p)) : undefined;
  colon(p);
  const body = suite(p, header);
  into.push({ kind: "MatchCase", start, end: p.lastEnd, pattern, guard, body });
}

/** A pattern, or a sequence of them without brackets. */
function openPattern(p: Parser): Pattern {
  const { start } = p;
  const first = sequenceItem(p);
  if (p.token !== ",") return alone(p, first);
  const patterns = [first];
  while (p.eat(",") && p.atExpression()) patterns.push(sequenceItem(p));
  return { kind: "MatchSequence", start, end: p.lastEnd, patterns: compact(patterns) };
}

function alone(p: Parser, item: Pattern): Pattern {
  if (item.kind === "MatchStar") p.reportAt(item, "A '*' pattern can only be part of a sequence");
  return item;
}

function sequenceItem(p: Parser): Pattern {
  const { start } = p;
  if (!p.eat("*")) return pattern(p);
  const name = p.identifier("a name to capture");
  return { kind: "MatchStar", start, end: p.lastEnd, name: name.id === "_" ? undefined : name };
}

function captureName(p: Parser): Identifier {
  if (p.atWord("_")) p.reportHere("'_' cannot capture here");
  return p.identifier("a name to capture");
}

function pattern(p: Parser): Pattern {
  const { start } = p;
  p.deepest = p.descend();
  let result = closedPattern(p);
  if (p.token === "|") {
    const patterns = [result];
    while (p.eat("|")) patterns.push(closedPattern(p));
    result = { kind: "MatchOr", start, end: p.lastEnd, patterns: compact(patterns) };
  }
  p.depth--;
  if (!p.eat("as")) return result;
  const name = captureName(p);
  return { kind: "MatchAs", start, end: p.lastEnd, pattern: result, name };
}

function closedPattern(p: Parser): Pattern {
  const { start, token } = p;
  if (token === "(" || token === "[") return sequencePattern(p, token === "(" ? ")" : "]");
  if (token === "{") return mappingPattern(p);
  const isWildcard = p.atWord("_");
  const value = isWildcard ? atom(p) : patternValue(p);
  const end = p.lastEnd;
  if (token === "name" && !isWildcard && p.at("(")) return classPattern(p, value);
  if (value.kind !== "Name") return { kind: "MatchValue", start, end, value };
  const name: Identifier | undefined = isWildcard
    ? undefined
    : { kind: "Identifier", start, end, id: value.id };
  return { kind: "MatchAs", start, end, pattern: undefined, name };
}

/** A literal, or a name with any number of dots. */
function patternValue(p: Parser): Expression {
  const { start, token } = p;
  if (token === "number" || token === "-" || token === "+") return numberPattern(p);
  if (token === "string" || token === "None" || token === "True" || token === "False") return atom(p);
  if (token !== "name") return p.missingExpression("Expected a pattern");
  let value = atom(p);
  for (p.deepest = p.depth; p.eat("."); p.lengthenChain()) {
    const attr = attributeName(p);
    value = { kind: "Attribute", start, end: p.lastEnd, value, attr };
  }
  return value;
}

function numberPattern(p: Parser): Expression {
  const { start } = p;
  const literal = (): Expression =>
    p.token === "number" ? number(p) : p.missingExpression("Expected a number");
  const isImaginary = (node: Expression): boolean => node.kind === "Number" && node.type === "complex";
  const sign = p.eat("-") ? "-" : p.eat("+") ? "+" : undefined;
  const real = literal();
  const left: Expression = sign ? { kind: "UnaryOp", start, end: p.lastEnd, op: sign, operand: real } : real;
  const op = p.token;
  if (op !== "+" && op !== "-") return left;
  p.next();
  const right = literal();
  if (isImaginary(real) || !isImaginary(right)) {
    p.report(start, p.lastEnd, "A sum in a pattern must be a real and an imaginary number, as in 1 + 2j");
  }
  return { kind: "BinOp", start, end: p.lastEnd, left, op, right };
}

function sequencePattern(p: Parser, closer: Closer): Pattern {
  const { start } = p;
  const patterns: Pattern[] = [];
  p.next();
  for (let hasMore = p.token !== closer; hasMore; hasMore = p.nextItem(closer)) {
    const item = sequenceItem(p);
    if (patterns.length === 0 && closer === ")" && p.eat(")")) return alone(p, item);
    patterns.push(item);
  }
  p.next();
  return { kind: "MatchSequence", start, end: p.lastEnd, patterns: compact(patterns) };
}

function mappingPattern(p: Parser): Pattern {
  const { start } = p;
  const keys: Expression[] = [];
  const patterns: Pattern[] = [];
  let rest: Identifier | undefined;
  p.next();
  for (let hasMore = p.token !== "}"; hasMore; hasMore = p.nextItem("}")) {
    if (rest !== undefined) p.reportHere("Nothing can follow '**' in a mapping pattern");
    if (p.eat("**")) {
      rest = captureName(p);
      continue;
    }
    const key = patternValue(p);
    if (key.kind === "Name") p.reportAt(key, "A key in a pattern must be a literal or a dotted name");
    keys.push(key);
    p.expect(":");
    patterns.push(pattern(p));
  }
  p.next();
  return {
    kind: "MatchMapping",
    start,
    end: p.lastEnd,
    keys: compact(keys),
    patterns: compact(patterns),
    rest,
  };
}

function classPattern(p: Parser, cls: Expression): Pattern {
  const patterns: Pattern[] = [];
  const names: Identifier[] = [];
  const kwdPatterns: Pattern[] = [];
  p.next();
  for (let hasMore = p.token !== ")"; hasMore; hasMore = p.nextItem(")")) {
    const { start, end, word, token } = p;
    const item = pattern(p);
    if (token === "name" && item.end === end && p.eat("=")) {
      names.push({ kind: "Identifier", start, end, id: word });
      kwdPatterns.push(pattern(p));
    } else {
      if (names.length > 0) p.reportAt(item, "A positional pattern cannot follow a keyword pattern");
      patterns.push(item);
    }
  }
  p.next();
  return {
    kind: "MatchClass",
    start: cls.start,
    end: p.lastEnd,
    cls,
    patterns: compact(patterns),
    kwdAttrs: compact(names),
    kwdPatterns: compact(kwdPatterns),
  };
}
