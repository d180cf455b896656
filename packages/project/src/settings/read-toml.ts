/**
 * The TOML library gives no positions and stops at the first mistake. Handing it one statement at a time
 * gives each key its line, and lets a mistake cost only its own statement.
 */
import { parse, TomlError } from "smol-toml";
import {
  flatten,
  isTable,
  MAX_MISTAKES,
  type ParsedFile,
  type RawSetting,
  type SyntaxMistake,
} from "./raw-setting.ts";

const TOKEN = /"""|'''|"(?:[^"\\\n]|\\.){0,9999}"|'[^'\n]*'|#.*|[[\]{}\n]/g;
const STARTS_STATEMENT = /^[ \t]*(?:\[+[ \t]*[A-Za-z]|[\w.-]+[ \t]*=)/gm;

export function readToml(text: string): ParsedFile {
  const entries: RawSetting[][] = [];
  const mistakes: SyntaxMistake[] = [];
  // Undefined below a broken header: its keys must not land in the table before it.
  let table: readonly string[] | undefined = [];
  /** The tables of each `[[header]]`, and the one that is being filled. */
  const arrays = new Map<string, object[]>();
  let row: object | undefined;
  let line = 1;

  for (let start = 0; start < text.length && mistakes.length < MAX_MISTAKES; ) {
    let end = endOfStatement(text, start);
    const statement = text.slice(start, end).trimStart();
    const isHeader = statement.startsWith("[");
    try {
      const parsed = parse(statement);
      if (isHeader) {
        table = headerPath(parsed);
        row = statement.startsWith("[[") ? {} : undefined;
        const rows = arrays.get(table.join(".")) ?? [];
        if (row && rows.push(row) === 1) {
          arrays.set(table.join("."), rows);
          entries.push([{ path: table, value: rows, line }]);
        }
      } else if (table && row) Object.assign(row, parsed);
      else if (table) entries.push(flatten(parsed, table, line));
    } catch (error) {
      const written = /^[[ \t]*([\w.-]+)/.exec(statement)?.[1]?.split(".") ?? [];
      mistakes.push({
        path: [...(isHeader ? [] : (table ?? [])), ...written],
        line,
        reason: reasonOf(error),
      });
      if (isHeader) table = undefined;
      // An unclosed bracket or string has swallowed good statements, so go on from the next likely one.
      STARTS_STATEMENT.lastIndex = start + 1;
      end = Math.min(end, STARTS_STATEMENT.exec(text)?.index ?? end);
    }
    line += text.slice(start, end).split("\n").length - 1;
    start = end;
  }
  return { entries: entries.flat(), mistakes };
}

/** Just past the first line end that is outside all strings and brackets. */
function endOfStatement(text: string, start: number): number {
  let depth = 0;
  TOKEN.lastIndex = start;
  for (let match = TOKEN.exec(text); match; match = TOKEN.exec(text)) {
    const [token] = match;
    if (token === "[" || token === "{") depth++;
    else if (token === "]" || token === "}") depth--;
    else if (token === "\n" && depth <= 0) return TOKEN.lastIndex;
    else if (token === '"""' || token === "'''")
      TOKEN.lastIndex = endOfLongString(text, TOKEN.lastIndex, token);
  }
  return text.length;
}

function endOfLongString(text: string, start: number, quotes: string): number {
  const closer = quotes === '"""' ? /\\.|"{3,5}/gs : /'{3,5}/g;
  closer.lastIndex = start;
  for (let match = closer.exec(text); match; match = closer.exec(text)) {
    if (match[0].startsWith(quotes)) return closer.lastIndex;
  }
  return text.length;
}

function headerPath(parsed: unknown): string[] {
  const path: string[] = [];
  for (let table = parsed; isTable(table) && Object.keys(table).length > 0; table = Object.values(table)[0]) {
    path.push(...Object.keys(table));
  }
  return path;
}

function reasonOf(error: unknown): string {
  if (!(error instanceof TomlError)) return "it cannot be read";
  return error.message.replace(/^Invalid TOML document: |\n[\s\S]*/g, "");
}
