export { complete } from "./completion/complete.ts";
export type { CompletionItem, CompletionKind, CompletionList, CompletionOptions } from "./completion/item.ts";
export { type CompletionDetails, resolveCompletion } from "./completion/resolve.ts";
export type { Location, Markup, Progress, Range, SymbolKind, TextEdit } from "./data.ts";
export {
  type DiagnosticOptions,
  diagnose,
  diagnoseInSteps,
  type StepOptions,
} from "./diagnostics/diagnose.ts";
export type { Diagnostic } from "./diagnostics/diagnostic.ts";
export type { SubjectKind } from "./docs/describe.ts";
export { docsOfName, type NamedDocs, type NamedDocsOptions } from "./docs/named-docs.ts";
export type { DocsOptions, RuntimeAnswer } from "./docs/runtime-docs.ts";
export { type DocumentSymbol, documentSymbols } from "./document-symbols.ts";
export * from "./editing.ts";
export { type FoldingRange, foldingRanges } from "./folding-ranges.ts";
export type { GuessOptions } from "./guesses.ts";
export { type Hover, type HoverOptions, hover } from "./hover.ts";
export type { ImportCandidate } from "./imports/candidates.ts";
export { type InlayHint, type InlayHintOptions, inlayHints } from "./inlay-hints.ts";
export {
  declaration,
  definition,
  type Navigation,
  type NavigationTarget,
  typeDefinition,
} from "./navigation.ts";
export { selectionRanges } from "./selection-ranges.ts";
export {
  SEMANTIC_TOKEN_MODIFIERS,
  SEMANTIC_TOKEN_TYPES,
  type SemanticToken,
  semanticTokens,
} from "./semantic-tokens.ts";
export {
  type OverloadHelp,
  type ParameterHelp,
  type SignatureHelp,
  signatureHelp,
} from "./signature-help.ts";
export type { IndexStore } from "./symbols/library-names.ts";
export type { WorkspaceSymbol } from "./symbols/search.ts";
export { type SearchOptions, SymbolIndex } from "./symbols/symbol-index.ts";
