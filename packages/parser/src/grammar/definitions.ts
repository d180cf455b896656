/** Functions and classes, and the bodies that are parsed only when read. */
import type {
  Argument,
  ClassDef,
  Expression,
  FunctionDef,
  Identifier,
  Module,
  Parameter,
  Statement,
  StringLiteral,
  TypeComment,
  TypeParam,
} from "../ast.ts";
import { lineStartFrom } from "../lexer/characters.ts";
import { skipBlock } from "../lexer/skip.ts";
import type { Source } from "../lexer/source.ts";
import { LIMITS } from "../limits.ts";
import { argumentList } from "./arguments.ts";
import { block, colon, enterBlock, type Header, headerHere, inlineSuite, suite } from "./blocks.ts";
import { asyncStatement, statement } from "./compound-statements.ts";
import { expression, namedExpression } from "./expressions.ts";
import { parameters, typeParameters } from "./parameters.ts";
import { compact, NONE, Parser, TooDeep } from "./parser.ts";
import { beforeColon, withLeftovers } from "./recovery.ts";
import { simpleStatements } from "./simple-statements.ts";

/** All that it takes to go on parsing at a function's block. */
class SkippedBody {
  declare private readonly source: Source;
  declare private readonly offset: number;
  declare private readonly headerIndent: number;
  declare private readonly depth: number;
  declare private readonly blocks: number;

  /** `offset` is the start of the line below the header. */
  constructor(p: Parser, offset: number, headerIndent: number) {
    this.source = p.source;
    this.offset = offset;
    this.headerIndent = headerIndent;
    this.depth = p.depth;
    this.blocks = p.blocks;
  }

  private resume(): Parser {
    const p = new Parser(this.source, this.source.text.length, false);
    p.skipsBodies = true;
    p.depth = this.depth;
    p.blocks = this.blocks;
    p.seek(this.offset);
    return p;
  }

  parse(): readonly Statement[] {
    return block(this.resume(), this.headerIndent, statement);
  }

  /** The statements of the first line, if that could be a docstring. */
  parseOpening(): readonly Statement[] {
    const p = this.resume();
    const statements: Statement[] = [];
    try {
      if (p.token === "string" || p.token === "(") simpleStatements(p, statements);
    } catch (thrown) {
      if (!(thrown instanceof TooDeep)) throw thrown;
    }
    return statements;
  }
}

/** Every function is one of these, skipped or not, so that code which reads them meets one shape. */
class FunctionNode implements FunctionDef {
  readonly kind = "FunctionDef";
  start = 0;
  end = 0;
  isAsync = false;
  decorators: readonly Expression[] = NONE;
  name: Identifier;
  typeParams: readonly TypeParam[] = NONE;
  parameters: readonly Parameter[] = NONE;
  returns: Expression | undefined = undefined;
  typeComment: TypeComment | undefined = undefined;
  bodyStart = 0;
  #body: readonly Statement[] | SkippedBody = NONE;

  constructor(name: Identifier) {
    this.name = name;
  }

  get body(): readonly Statement[] {
    if (this.#body instanceof SkippedBody) this.#body = this.#body.parse();
    return this.#body;
  }

  setBody(body: readonly Statement[] | SkippedBody): void {
    this.#body = body;
  }

  opening(): readonly Statement[] {
    return this.#body instanceof SkippedBody ? this.#body.parseOpening() : this.#body;
  }
}

/** The docstring of a module, class or function. A skipped body stays skipped. */
export function docstringOf(owner: Module | ClassDef | FunctionDef): StringLiteral | undefined {
  const [first] = owner instanceof FunctionNode ? owner.opening() : owner.body;
  return first?.kind === "Expr" && first.value.kind === "String" && !first.value.isBytes
    ? first.value
    : undefined;
}

/** The parser is at `def`. The header starts earlier if there is an `async`. */
export function functionDef(p: Parser, header: Header, decorators: readonly Expression[]): FunctionDef {
  const isAsync = header.start < p.start;
  p.next();
  const node = new FunctionNode(p.identifier("a function's name"));
  node.start = header.start;
  node.isAsync = isAsync;
  node.decorators = decorators;
  node.typeParams = typeParameters(p);
  if (p.expect("(")) {
    node.parameters = parameters(p, ")");
    p.next();
  }
  if (p.eat("->")) node.returns = beforeColon(p, expression(p));
  colon(p);
  node.bodyStart = p.lastEnd;
  node.typeComment = p.typeComment;
  const nextLine = p.end;
  if (p.token !== "newline") {
    node.setBody(inlineSuite(p));
  } else if (enterBlock(p, header)) {
    node.typeComment ??= p.typeComment;
    node.setBody(skipBody(p, nextLine, header) ?? block(p, header.indent, statement));
  }
  node.end = p.lastEnd;
  return node;
}

function skipBody(p: Parser, nextLine: number, header: Header): SkippedBody | undefined {
  if (!p.skipsBodies || p.blocks > LIMITS.blocks) return undefined;
  // The scanner has already been through the docstring.
  const end = skipBlock(
    p.source,
    p.token === "string" && p.isClosed ? p.end : p.start,
    header.indent,
    p.indent,
  );
  if (end < 0) return undefined;
  p.lastEnd = end;
  p.seek(end);
  return new SkippedBody(p, nextLine, header.indent);
}

export function classDef(p: Parser, decorators: readonly Expression[]): ClassDef {
  const header = headerHere(p);
  const { start } = p;
  p.next();
  const name = p.identifier("a class's name");
  const typeParams = typeParameters(p);
  let list: readonly Argument[] = NONE;
  if (p.token === "(") {
    list = argumentList(p, false);
    p.next();
  }
  colon(p);
  const bodyStart = p.lastEnd;
  const body = suite(p, header);
  return {
    kind: "ClassDef",
    start,
    end: p.lastEnd,
    decorators,
    name,
    typeParams,
    arguments: list,
    bodyStart,
    body,
  };
}

const never = (): boolean => false;

/** Decorators that no definition follows stay in the tree as expression statements. */
export function decorated(p: Parser, into: Statement[]): void {
  const { indent, narrowIndent } = p;
  const list: Expression[] = [];
  let at = p.start;
  while (p.token === "@" && p.indent >= indent) {
    at = p.start;
    p.next();
    list.push(withLeftovers(p, namedExpression(p), never));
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
