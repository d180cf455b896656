export type * from "./ast.ts";
export { type CheckOptions, checkModule } from "./checks/check-module.ts";
export { type NewerSyntax, newerSyntax } from "./checks/newer-syntax.ts";
export { type DecodedSource, decodeSource, encodeSource, type SourceEncoding } from "./encoding.ts";
export { fullStart } from "./grammar/definitions.ts";
export type { ParseOptions } from "./grammar/parser.ts";
export { docstringOf } from "./grammar/skipped-bodies.ts";
export type { ParseError } from "./lexer/scanner.ts";
export { isIdentifier, KEYWORDS } from "./lexer/tokens.ts";
export { LIMITS } from "./limits.ts";
export { LineMap, type Position, type PositionUnit } from "./line-map.ts";
export {
  type FunctionTypeComment,
  type ParseResult,
  parse,
  parseExpression,
  parseFunctionTypeComment,
} from "./parse.ts";
export type { TextEdit, TextRange } from "./text-edit.ts";
export { type Token, type TokenKind, tokenize } from "./tokenize.ts";
export { forEachChild, pathAt, walk } from "./walk.ts";
