export { type EntryRow, type Section, TYPE_ROLE, toSections } from "./document.ts";
export { toGoogle } from "./google.ts";
export {
  type ConvertedSource,
  type ConvertOptions,
  convertSource,
  type LeftDocstring,
} from "./in-place/convert-source.ts";
export type { TargetStyle } from "./in-place/restyle.ts";
export { descriptionToMarkdown, inlineToMarkdown, type MarkdownOptions, toMarkdown } from "./markdown.ts";
export type { LinkResolver } from "./markdown-inline.ts";
export { toNumpy } from "./numpy.ts";
export { descriptionToPlainText, type PlainTextOptions, toPlainText } from "./plain-text.ts";
export { toRst } from "./rst.ts";
export type { RstOptions } from "./rst-options.ts";
