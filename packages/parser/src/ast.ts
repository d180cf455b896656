/**
 * The syntax tree. Kinds, fields and ranges follow CPython's `ast`, so its documentation applies.
 * It differs where an editor needs more:
 *
 * - every name is a node with a range of its own;
 * - an `Error` expression stands wherever one is missing or unreadable;
 * - `async` is a flag, and `Constant` is split by the kind of literal.
 */

/** UTF-16 offsets into the text. `end` is exclusive. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

/** A name that is no expression. One that is still to be typed is empty, and sits where it belongs. */
export interface Identifier extends Range {
  readonly kind: "Identifier";
  /** NFKC-normalised, as Python compares names. */
  readonly id: string;
}

export interface Module extends Range {
  readonly kind: "Module";
  readonly body: readonly Statement[];
}

// Statements

/** The range starts at `def` or `async`, after the decorators, and ends at the last token of the body. */
export interface FunctionDef extends Range {
  readonly kind: "FunctionDef";
  readonly isAsync: boolean;
  readonly decorators: readonly Expression[];
  readonly name: Identifier;
  readonly typeParams: readonly TypeParam[];
  readonly parameters: readonly Parameter[];
  readonly returns: Expression | undefined;
  /** The text after `# type:`, on the header's line or on the line below. */
  readonly typeComment: TypeComment | undefined;
  /** Just after the header's colon. */
  readonly bodyStart: number;
  /** A skipped body is parsed when this is first read. */
  readonly body: readonly Statement[];
}

export interface Parameter extends Range {
  readonly kind: "Parameter";
  readonly category: "positional-only" | "ordinary" | "var-positional" | "keyword-only" | "var-keyword";
  readonly name: Identifier;
  readonly annotation: Expression | undefined;
  readonly default: Expression | undefined;
  readonly typeComment: TypeComment | undefined;
}

export interface TypeParam extends Range {
  readonly kind: "TypeParam";
  readonly category: "TypeVar" | "TypeVarTuple" | "ParamSpec";
  readonly name: Identifier;
  readonly bound: Expression | undefined;
  readonly default: Expression | undefined;
}

/** What follows `# type:`. `# type: ignore` is not one. */
export interface TypeComment extends Range {
  readonly text: string;
}

/** Ranged like a function. */
export interface ClassDef extends Range {
  readonly kind: "ClassDef";
  readonly decorators: readonly Expression[];
  readonly name: Identifier;
  readonly typeParams: readonly TypeParam[];
  /** Bases and keywords, in source order. */
  readonly arguments: readonly Argument[];
  /** Just after the header's colon. */
  readonly bodyStart: number;
  readonly body: readonly Statement[];
}

export interface Return extends Range {
  readonly kind: "Return";
  readonly value: Expression | undefined;
}

export interface Delete extends Range {
  readonly kind: "Delete";
  readonly targets: readonly Expression[];
}

export interface Assign extends Range {
  readonly kind: "Assign";
  readonly targets: readonly Expression[];
  readonly value: Expression;
  readonly typeComment: TypeComment | undefined;
}

export interface AugAssign extends Range {
  readonly kind: "AugAssign";
  readonly target: Expression;
  /** Without the `=`. */
  readonly op: BinaryOperator;
  readonly value: Expression;
}

export interface AnnAssign extends Range {
  readonly kind: "AnnAssign";
  readonly target: Expression;
  readonly annotation: Expression;
  readonly value: Expression | undefined;
}

export interface TypeAlias extends Range {
  readonly kind: "TypeAlias";
  readonly name: Name;
  readonly typeParams: readonly TypeParam[];
  readonly value: Expression;
}

export interface For extends Range {
  readonly kind: "For";
  readonly isAsync: boolean;
  readonly target: Expression;
  readonly iter: Expression;
  readonly typeComment: TypeComment | undefined;
  readonly body: readonly Statement[];
  readonly orelse: readonly Statement[];
}

export interface While extends Range {
  readonly kind: "While";
  readonly test: Expression;
  readonly body: readonly Statement[];
  readonly orelse: readonly Statement[];
}

/** An `elif` is an `If` that stands alone in `orelse`. */
export interface If extends Range {
  readonly kind: "If";
  readonly test: Expression;
  readonly body: readonly Statement[];
  readonly orelse: readonly Statement[];
}

export interface With extends Range {
  readonly kind: "With";
  readonly isAsync: boolean;
  readonly items: readonly WithItem[];
  readonly typeComment: TypeComment | undefined;
  readonly body: readonly Statement[];
}

export interface WithItem extends Range {
  readonly kind: "WithItem";
  readonly context: Expression;
  readonly target: Expression | undefined;
}

export interface Match extends Range {
  readonly kind: "Match";
  readonly subject: Expression;
  readonly cases: readonly MatchCase[];
}

export interface MatchCase extends Range {
  readonly kind: "MatchCase";
  readonly pattern: Pattern;
  readonly guard: Expression | undefined;
  readonly body: readonly Statement[];
}

export interface Raise extends Range {
  readonly kind: "Raise";
  readonly exc: Expression | undefined;
  readonly cause: Expression | undefined;
}

export interface Try extends Range {
  readonly kind: "Try";
  /** Whether the handlers are `except*`. */
  readonly isStar: boolean;
  readonly body: readonly Statement[];
  readonly handlers: readonly ExceptHandler[];
  readonly orelse: readonly Statement[];
  readonly finalbody: readonly Statement[];
}

export interface ExceptHandler extends Range {
  readonly kind: "ExceptHandler";
  readonly type: Expression | undefined;
  readonly name: Identifier | undefined;
  readonly body: readonly Statement[];
}

export interface Assert extends Range {
  readonly kind: "Assert";
  readonly test: Expression;
  readonly msg: Expression | undefined;
}

export interface Import extends Range {
  readonly kind: "Import";
  /** Present for `lazy import`. The range then starts at `lazy`. */
  readonly isLazy?: true;
  readonly names: readonly Alias[];
}

export interface ImportFrom extends Range {
  readonly kind: "ImportFrom";
  /** Present for `lazy from`. The range then starts at `lazy`. */
  readonly isLazy?: true;
  /** The number of leading dots. */
  readonly level: number;
  readonly module: readonly Identifier[];
  /** Empty while the `import` keyword is missing. */
  readonly names: readonly Alias[];
}

export interface Alias extends Range {
  readonly kind: "Alias";
  /** The parts of a dotted name. In `from … import` there is one, which may be `*`. */
  readonly path: readonly Identifier[];
  readonly asname: Identifier | undefined;
}

export interface Global extends Range {
  readonly kind: "Global" | "Nonlocal";
  readonly names: readonly Identifier[];
}

export interface Expr extends Range {
  readonly kind: "Expr";
  readonly value: Expression;
}

export interface KeywordStatement extends Range {
  readonly kind: "Pass" | "Break" | "Continue";
}

export type Statement =
  | FunctionDef
  | ClassDef
  | Return
  | Delete
  | Assign
  | AugAssign
  | AnnAssign
  | TypeAlias
  | For
  | While
  | If
  | With
  | Match
  | Raise
  | Try
  | Assert
  | Import
  | ImportFrom
  | Global
  | Expr
  | KeywordStatement;

// Expressions

export type BinaryOperator = "+" | "-" | "*" | "@" | "/" | "//" | "%" | "**" | "<<" | ">>" | "|" | "^" | "&";
export type CompareOperator = "==" | "!=" | "<" | "<=" | ">" | ">=" | "is" | "is not" | "in" | "not in";

export interface Name extends Range {
  readonly kind: "Name";
  /** NFKC-normalised, as Python compares names. */
  readonly id: string;
}

export interface Attribute extends Range {
  readonly kind: "Attribute";
  readonly value: Expression;
  /** Empty, and right after the dot, while the name is still to be typed. */
  readonly attr: Identifier;
}

export interface Subscript extends Range {
  readonly kind: "Subscript";
  readonly value: Expression;
  readonly slice: Expression;
}

export interface Slice extends Range {
  readonly kind: "Slice";
  readonly lower: Expression | undefined;
  readonly upper: Expression | undefined;
  readonly step: Expression | undefined;
}

export interface Call extends Range {
  readonly kind: "Call";
  readonly func: Expression;
  /** Positional and keyword arguments, in source order. */
  readonly arguments: readonly Argument[];
  /** The offset of the opening parenthesis. */
  readonly open: number;
  /** False while the closing parenthesis is missing. */
  readonly isClosed: boolean;
}

/** `name=value`, or `**value` when it has no name. */
export interface Keyword extends Range {
  readonly kind: "Keyword";
  readonly name: Identifier | undefined;
  readonly value: Expression;
}

export type Argument = Expression | Keyword;

export interface Starred extends Range {
  readonly kind: "Starred";
  readonly value: Expression;
}

export interface BoolOp extends Range {
  readonly kind: "BoolOp";
  readonly op: "and" | "or";
  readonly values: readonly Expression[];
}

export interface BinOp extends Range {
  readonly kind: "BinOp";
  readonly left: Expression;
  readonly op: BinaryOperator;
  readonly right: Expression;
}

export interface UnaryOp extends Range {
  readonly kind: "UnaryOp";
  readonly op: "not" | "+" | "-" | "~";
  readonly operand: Expression;
}

export interface Compare extends Range {
  readonly kind: "Compare";
  readonly left: Expression;
  readonly ops: readonly CompareOperator[];
  readonly comparators: readonly Expression[];
}

export interface NamedExpr extends Range {
  readonly kind: "NamedExpr";
  readonly target: Name;
  readonly value: Expression;
}

export interface Lambda extends Range {
  readonly kind: "Lambda";
  readonly parameters: readonly Parameter[];
  readonly body: Expression;
}

export interface IfExp extends Range {
  readonly kind: "IfExp";
  readonly body: Expression;
  readonly test: Expression;
  readonly orelse: Expression;
}

export interface Collection extends Range {
  readonly kind: "Tuple" | "List" | "Set";
  readonly elts: readonly Expression[];
}

export interface Dict extends Range {
  readonly kind: "Dict";
  readonly items: readonly DictItem[];
}

/** `key: value`, or `**value` when it has no key. */
export interface DictItem extends Range {
  readonly kind: "DictItem";
  readonly key: Expression | undefined;
  readonly value: Expression;
}

export interface Comp extends Range {
  readonly kind: "ListComp" | "SetComp" | "GeneratorExp";
  readonly elt: Expression;
  readonly generators: readonly Comprehension[];
}

export interface DictComp extends Range {
  readonly kind: "DictComp";
  /** Present for `{**value for …}`. `key` is then an empty `Error`, which is not among the node's children. */
  readonly isUnpacking?: true;
  readonly key: Expression;
  readonly value: Expression;
  readonly generators: readonly Comprehension[];
}

/** One `for` clause with its conditions. */
export interface Comprehension extends Range {
  readonly kind: "Comprehension";
  readonly isAsync: boolean;
  readonly target: Expression;
  readonly iter: Expression;
  readonly ifs: readonly Expression[];
}

export interface Await extends Range {
  readonly kind: "Await";
  readonly value: Expression;
}

export interface Yield extends Range {
  readonly kind: "Yield";
  readonly value: Expression | undefined;
}

export interface YieldFrom extends Range {
  readonly kind: "YieldFrom";
  readonly value: Expression;
}

export interface Constant extends Range {
  readonly kind: "Constant";
  readonly value: "None" | "True" | "False" | "...";
}

export interface NumberLiteral extends Range {
  readonly kind: "Number";
  readonly type: "int" | "float" | "complex";
  /** As written. */
  readonly text: string;
}

/** One or more adjacent string or bytes literals, none of them an f-string or a t-string. */
export interface StringLiteral extends Range {
  readonly kind: "String";
  readonly isBytes: boolean;
  /** The joined text with escapes resolved and line ends as `\n`. Worked out when first read. */
  readonly value: string;
}

/** Adjacent literals of which at least one is an f-string (`JoinedStr`) or a t-string (`TemplateStr`). */
export interface InterpolatedString extends Range {
  readonly kind: "JoinedStr" | "TemplateStr";
  /** The replacement fields. The text between them has no nodes. */
  readonly fields: readonly FormattedValue[];
}

/** A replacement field, braces included. */
export interface FormattedValue extends Range {
  readonly kind: "FormattedValue";
  readonly value: Expression;
  /** Whether it is written `{value=}`. */
  readonly isDebug: boolean;
  readonly conversion: string | undefined;
  /** The fields nested in the format specification. */
  readonly specFields: readonly FormattedValue[];
}

/** A missing or unreadable expression. It keeps the parts that could be read. */
export interface ErrorExpression extends Range {
  readonly kind: "Error";
  readonly parts: readonly Expression[];
}

export type Expression =
  | Name
  | Attribute
  | Subscript
  | Slice
  | Call
  | Starred
  | BoolOp
  | BinOp
  | UnaryOp
  | Compare
  | NamedExpr
  | Lambda
  | IfExp
  | Collection
  | Dict
  | Comp
  | DictComp
  | Await
  | Yield
  | YieldFrom
  | Constant
  | NumberLiteral
  | StringLiteral
  | InterpolatedString
  | ErrorExpression;

// Patterns

/** A literal or a dotted name. `None`, `True` and `False` are included. */
export interface MatchValue extends Range {
  readonly kind: "MatchValue";
  readonly value: Expression;
}

export interface MatchSequence extends Range {
  readonly kind: "MatchSequence";
  readonly patterns: readonly Pattern[];
}

export interface MatchMapping extends Range {
  readonly kind: "MatchMapping";
  readonly keys: readonly Expression[];
  readonly patterns: readonly Pattern[];
  readonly rest: Identifier | undefined;
}

export interface MatchClass extends Range {
  readonly kind: "MatchClass";
  readonly cls: Expression;
  readonly patterns: readonly Pattern[];
  readonly kwdAttrs: readonly Identifier[];
  readonly kwdPatterns: readonly Pattern[];
}

export interface MatchStar extends Range {
  readonly kind: "MatchStar";
  /** Absent for `*_`. */
  readonly name: Identifier | undefined;
}

/** `pattern as name`, a bare capture, or `_` when it has neither. */
export interface MatchAs extends Range {
  readonly kind: "MatchAs";
  readonly pattern: Pattern | undefined;
  readonly name: Identifier | undefined;
}

export interface MatchOr extends Range {
  readonly kind: "MatchOr";
  readonly patterns: readonly Pattern[];
}

export type Pattern = MatchValue | MatchSequence | MatchMapping | MatchClass | MatchStar | MatchAs | MatchOr;

export type Node =
  | Module
  | Statement
  | Expression
  | Pattern
  | Identifier
  | Parameter
  | TypeParam
  | WithItem
  | MatchCase
  | ExceptHandler
  | Alias
  | Keyword
  | DictItem
  | Comprehension
  | FormattedValue;
