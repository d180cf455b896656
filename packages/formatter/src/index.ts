export type { TextEdit } from "@pylair/parser";
export { describeFormatter, formatTrustRequests, layoutIn } from "./choose.ts";
export {
  type BytesRequest,
  type FormattedBytes,
  formatBytes,
  formatFile,
  replaceSource,
} from "./format-file.ts";
export {
  type FormatRequest,
  type FormatResult,
  type Formatted,
  Formatter,
  type NotFormatted,
  type Sorted,
  type SortRequest,
} from "./formatter.ts";
export { editsBetween, type LineRange } from "./lines.ts";
export { cellsOf, isNotebook } from "./notebook.ts";
export type { FormatterName, Layout } from "./tools/style.ts";
