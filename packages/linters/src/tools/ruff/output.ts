import { cellsOf } from "@pylair/formatter";
import type { Finding, Fix, SourceText } from "../../finding.ts";
import { flake8Severity, tagsOf } from "../../output/rules.ts";
import { bareRange, fieldsOf, indexOf, textOf, trailingJson } from "../../output/saved-output.ts";
import { grow } from "../../ranges/shapes.ts";
import { Source, sourceReader } from "../../ranges/source.ts";

const SYNTAX_ERROR = "invalid-syntax";

function placeOf(location: unknown): { line: number; column: number } {
  const { row, column } = fieldsOf(location);
  return { line: indexOf(row, 1), column: indexOf(column, 1) };
}

/** The embedded ruff does not say which fixes are safe. These only sort imports, or take out what says nothing. */
const ALWAYS_SAFE = /^(I001|F541|W292|W605|E703|E71[34])$/;

function fixOf(value: unknown, code: string, source: Source | undefined): { fix?: Fix } {
  const { edits, message, applicability } = fieldsOf(value);
  if (!Array.isArray(edits) || source === undefined || /^display/i.test(String(applicability))) return {};
  const offsetOf = (location: unknown): number => {
    const { line, column } = placeOf(location);
    return line < source.lines.lineCount ? source.offsetAt(line, column, "utf-32") : source.text.length;
  };
  const own = edits.map(fieldsOf).map(({ content, location, end_location }) => ({
    range: source.textRange({ start: offsetOf(location), end: offsetOf(end_location) }),
    newText: textOf(content) ?? "",
  }));
  const isSafe = applicability === undefined ? ALWAYS_SAFE.test(code) || undefined : applicability === "safe";
  return { fix: { title: textOf(message) ?? `Fix ${code}`, edits: own, isSafe } };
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
    const cell = typeof fields.cell === "number" ? fields.cell - 1 : undefined;
    const file = sourceOf(path);
    const source = file && cell !== undefined ? new Source(cellsOf(file.text)[cell] ?? "") : file;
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
      ...fixOf(fields.fix, code, source),
      ...(cell !== undefined && { cell }),
    };
  });
}
