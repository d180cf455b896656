export type { Location, Markup, Progress, Range, SymbolKind, TextEdit } from "./data.ts";
export * from "./editing.ts";
