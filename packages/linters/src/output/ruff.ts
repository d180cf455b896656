import type { Finding, SourceText } from "../finding.ts";
import { grow } from "../ranges/shapes.ts";
import { sourceReader } from "../ranges/source.ts";
import { flake8Severity, tagsOf } from "./rules.ts";
import { bareRange, fieldsOf, indexOf, textOf, trailingJson } from "./saved-output.ts";

const SYNTAX_ERROR = "invalid-syntax";

function placeOf(location: unknown): { line: number; column: number } {
  const { row, column } = fieldsOf(location);
  return { line: indexOf(row, 1), column: indexOf(column, 1) };
}

/** Reads the output of `ruff check --output-format json`, or the diagnostics of its WebAssembly build. */
export function parseRuff(output: string, text?: SourceText): Finding[] {
  const json = output.trim() === "" ? [] : trailingJson(output);
  if (!Array.isArray(json)) throw new Error("This is not the output of `ruff check --output-format json`.");
  const sourceOf = sourceReader(text);
  return json.map(fieldsOf).map((fields) => {
    const path = textOf(fields.filename) ?? "";
    // Older releases give a syntax error no code.
    const code = textOf(fields.code) ?? SYNTAX_ERROR;
    const message = textOf(fields.message) ?? "";
    const [from, to] = [placeOf(fields.location ?? fields.start_location), placeOf(fields.end_location)];
    const source = sourceOf(path);
    let range = bareRange(from.line, from.column, to);
    if (source) {
      const start = source.offsetAt(from.line, from.column, "utf-32");
      const end = source.offsetAt(to.line, to.column, "utf-32");
      const point = { source, line: from.line, offset: start, message };
      range = source.textRange(end > start ? { start, end } : grow(point, undefined));
    }
    const page = code === SYNTAX_ERROR ? undefined : `https://docs.astral.sh/ruff/rules/${code}`;
    return {
      path,
      source: "ruff",
      code,
      symbol: textOf(fields.name),
      severity: flake8Severity(code),
      message,
      range,
      reportedLine: fields.noqa_row ? indexOf(fields.noqa_row, 1) : from.line,
      url: textOf(fields.url) ?? page,
      ...tagsOf(code),
    };
  });
}
