export { descriptionToMarkdown, type MarkdownOptions, toMarkdown } from "./markdown.ts";
export type { LinkResolver } from "./markdown-inline.ts";
export { descriptionToPlainText, type PlainTextOptions, toPlainText } from "./plain-text.ts";
