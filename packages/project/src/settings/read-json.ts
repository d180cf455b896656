import { printParseErrorCode, visit } from "jsonc-parser";
import { MAX_MISTAKES, type ParsedFile, type RawSetting, type SyntaxMistake } from "./raw-setting.ts";

/** The values of a JSON file, each with its line. The parser goes on after a mistake. */
export function readJson(text: string): ParsedFile {
  const entries: RawSetting[] = [];
  const mistakes: SyntaxMistake[] = [];
  const keys = (path: readonly (string | number)[]): string[] => path.flatMap((key) => `${key}`.split("."));
  let list: unknown[] = [];
  visit(
    text,
    {
      onArrayBegin(_offset, _length, line, _column, path) {
        list = [];
        entries.push({ path: keys(path()), value: list, line: line + 1 });
      },
      onLiteralValue(value: unknown, _offset, _length, line, _column, path) {
        if (typeof path().at(-1) === "number") list.push(value);
        else entries.push({ path: keys(path()), value, line: line + 1 });
      },
      onError(code, _offset, _length, line) {
        if (mistakes.length === MAX_MISTAKES || mistakes.at(-1)?.line === line + 1) return;
        const reason = printParseErrorCode(code).replace(/\B[A-Z]/g, " $&");
        mistakes.push({ path: [], line: line + 1, reason: reason.toLowerCase() });
      },
    },
    { allowTrailingComma: true, allowEmptyContent: true },
  );
  return { entries, mistakes };
}
