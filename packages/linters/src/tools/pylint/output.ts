import type { Finding, SourceText } from "../../finding.ts";
import { pylintSeverity, pylintUrl, tagsOf } from "../../output/rules.ts";
import {
  bareRange,
  cleanOutput,
  type Fields,
  fieldsOf,
  indexOf,
  textOf,
  trailingJson,
} from "../../output/saved-output.ts";
import { sourceReader } from "../../ranges/source.ts";
import { pylintRange } from "./range.ts";

const FIRST_LINE = /^(.+?):(\d+):(-?\d+): ([CRWEFI]\d{4}): (.*)/s;
const SYMBOL = / \(([a-z][a-z\d-]*)\)$/;

/** In the text format a message runs on until a line ends in its symbol. */
function messagesInText(output: string): Fields[] {
  const messages: { path?: string; line?: string; column?: string; messageId?: string; message: string }[] =
    [];
  for (const text of cleanOutput(output).split("\n")) {
    const [matched, path, line, column, messageId, message = ""] = FIRST_LINE.exec(text) ?? [];
    const open = messages.at(-1);
    if (matched) messages.push({ path, line, column, messageId, message });
    else if (open && !SYMBOL.test(open.message.slice(-100))) open.message += `\n${text}`;
  }
  return messages.map(({ message, ...rest }) => ({
    ...rest,
    message: message.replace(SYMBOL, "").trimEnd(),
    symbol: SYMBOL.exec(message)?.[1],
  }));
}

/** Undefined if the output is neither `json` nor `json2`. */
export function pylintJsonMessages(output: string): Fields[] | undefined {
  const json = trailingJson(output);
  const messages = Array.isArray(json) ? json : fieldsOf(json).messages;
  return Array.isArray(messages) ? messages.map(fieldsOf) : undefined;
}

export function pylintFindings(messages: readonly Fields[], text: SourceText | undefined): Finding[] {
  const sourceOf = sourceReader(text);
  return messages.map((fields) => {
    const path = textOf(fields.path) ?? "";
    const code = textOf(fields["message-id"] ?? fields.messageId) ?? "";
    const message = textOf(fields.message) ?? "";
    const symbol = textOf(fields.symbol);
    const [line, column] = [indexOf(fields.line, 1), indexOf(fields.column, 0)];
    const hasEnd = typeof fields.endLine === "number" && typeof fields.endColumn === "number";
    const end = hasEnd
      ? { line: indexOf(fields.endLine, 1), column: indexOf(fields.endColumn, 0) }
      : undefined;
    const source = sourceOf(path);
    return {
      path,
      source: "pylint",
      code,
      symbol,
      severity: pylintSeverity(code),
      message,
      range: source
        ? source.textRange(pylintRange(source, code, message, { line, column, end }))
        : bareRange(line, code === "E0001" && !end ? indexOf(column, 1) : column, end),
      reportedLine: line,
      url: pylintUrl(code, symbol),
      ...tagsOf(code),
    };
  });
}

/** Reads pylint's output in its `text`, `json` or `json2` format. */
export function parsePylint(output: string, text?: SourceText): Finding[] {
  return pylintFindings(pylintJsonMessages(output) ?? messagesInText(output), text);
}
