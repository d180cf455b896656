/** Bodies that are parsed only when they are read, and the nodes that hold them. */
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
import { skipBlock } from "../lexer/skip.ts";
import type { Source } from "../lexer/source.ts";
import { LIMITS } from "../limits.ts";
import { block } from "./blocks.ts";
import { statement } from "./compound-statements.ts";
import { NONE, type ParseOptions, Parser, unlessTooDeep } from "./parser.ts";
import { simpleStatements } from "./simple-statements.ts";

/** All that it takes to go on parsing at a block. */
interface SkippedBody {
  readonly source: Source;
  readonly options: ParseOptions;
  /** The start of the line below the header. */
  readonly offset: number;
  readonly headerIndent: number;
  readonly depth: number;
  readonly blocks: number;
}

type Body = readonly Statement[] | SkippedBody;

/** Passes the block at whose first token the parser is, unless it takes the parser to tell where that ends. */
export function skipBody(p: Parser, offset: number, headerIndent: number): SkippedBody | undefined {
  const { source, options, depth, blocks } = p;
  if (blocks > LIMITS.blocks) return undefined;
  // The scanner has already been through the docstring.
  const from = p.token === "string" && p.isClosed ? p.end : p.start;
  const end = skipBlock(source, from, headerIndent, p.indent);
  if (end < 0) return undefined;
  p.lastEnd = end;
  p.seek(end);
  return { source, options, offset, headerIndent, depth, blocks };
}

function resume({ source, options, offset, depth, blocks }: SkippedBody): Parser {
  const p = new Parser(source, source.text.length, false);
  p.options = options;
  p.depth = depth;
  p.blocks = blocks;
  p.seek(offset);
  return p;
}

/** Every definition is one of these, skipped or not, so that code which reads them meets one shape. */
abstract class DefinitionNode {
  start = 0;
  end = 0;
  decorators: readonly Expression[] = NONE;
  name: Identifier;
  typeParams: readonly TypeParam[] = NONE;
  bodyStart = 0;
  #body: Body = NONE;

  constructor(name: Identifier) {
    this.name = name;
  }

  get body(): readonly Statement[] {
    if ("source" in this.#body) this.#body = block(resume(this.#body), this.#body.headerIndent, statement);
    return this.#body;
  }

  setBody(body: Body): void {
    this.#body = body;
  }

  /** The body, or of a skipped one just the first line if that could be a docstring. */
  opening(): readonly Statement[] {
    if (!("source" in this.#body)) return this.#body;
    const p = resume(this.#body);
    const statements: Statement[] = [];
    if (p.token === "string" || p.token === "(") unlessTooDeep(p, () => simpleStatements(p, statements));
    return statements;
  }
}

export class FunctionNode extends DefinitionNode implements FunctionDef {
  readonly kind = "FunctionDef";
  isAsync = false;
  parameters: readonly Parameter[] = NONE;
  returns: Expression | undefined = undefined;
  typeComment: TypeComment | undefined = undefined;
}

export class ClassNode extends DefinitionNode implements ClassDef {
  readonly kind = "ClassDef";
  arguments: readonly Argument[] = NONE;
}

/** The docstring of a module, class or function. A skipped body stays skipped. */
export function docstringOf(owner: Module | ClassDef | FunctionDef): StringLiteral | undefined {
  const [first] = owner instanceof DefinitionNode ? owner.opening() : owner.body;
  const value = first?.kind === "Expr" ? first.value : undefined;
  return value?.kind === "String" && !value.isBytes ? value : undefined;
}
