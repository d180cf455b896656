export type { TextEdit } from "@pylair/parser";
export { describeFormatter, formatTrustRequests } from "./choose.ts";
export { type BytesRequest, type FormattedBytes, formatBytes, formatFile } from "./format-file.ts";
export {
  type FormatRequest,
  type FormatResult,
  type Formatted,
  Formatter,
  type NotFormatted,
} from "./formatter.ts";
export { editsBetween, type LineRange } from "./lines.ts";
export type { FormatterName } from "./tools/style.ts";
