/** Tells code from prose where the writer marked neither. */
import type { Line } from "../lines.ts";

/** Only the start of a line is looked at, which bounds the time of the patterns. */
const SAMPLE = 160;

const STATEMENT =
  /^(?:(?:async )?def \w+\(|class \w+[(:]|import [\w.]+(?:$|,| as )|from [\w.]+ import |@[\w.]+(?:\(|$)|(?:if|elif|for|while|with|except) .*[=(.[].*:$|for \w+(?:, \w+)* in \S+:$|(?:try|else|finally):$|[$%] \w)/;
const ASSIGNMENT = /^[\w.[\]"']+(?:, \w+)*(?:: [\w.[\], |]+)? [-+*/|]?= \S/;
const CALL =
  /^(?:await |return |raise |assert )?[\w.]+(?:\[.*\])?\((?:.*\)(?:\[.*\]|\.\w+|:|;| -+> .*)?|.*,|)$/;
const FRAGMENT = /^(?:#|[)\]}]|[[{("'<].*[,)\]}>[{(]$|<.*>:$|\.\.\.$|pass$|return\b.*[^.]$)|[[{(;]$|\w=\S+,$/;
const WORDS = /(?:^| )[A-Za-z][a-z']+,?(?: [a-z']+,?){3}(?:[ .:]|$)/;
const MARKUP = /`|\b[LC]\{/;
const COLUMNS = /[^\s.:!?] {2,}\S|\S {3,}\S/;

function withoutStringsAndComments(text: string): string {
  return text
    .slice(0, SAMPLE)
    .replace(/"[^"]*"|'[^']*'|(?:^| )#.*/g, (found) => (found.includes("#") ? "" : '""'));
}

export function isProse(text: string): boolean {
  const bare = withoutStringsAndComments(text);
  return (
    MARKUP.test(bare) || (WORDS.test(bare) && !STATEMENT.test(bare) && !/[=[(].* for \w+ in /.test(bare))
  );
}

/** A command line as a usage message gives it: `kiln fire [--hot] <pot>`. */
export function isSynopsis(text: string): boolean {
  const sample = text.slice(0, SAMPLE);
  return (
    /(?:^| )(?:[[(]?--?[a-zA-Z]|\[?<[\w-]+>|\[(?:options|[A-Z]+)\b)/.test(sample) &&
    !/`|[^.]\.$/.test(sample) &&
    !/ (?:the|an?|is|of) /.test(sample)
  );
}

function isStatement(text: string): boolean {
  if (!/[=(:$%@]|import /.test(text)) return false;
  const bare = withoutStringsAndComments(text).trimEnd();
  return (
    (STATEMENT.test(bare) || ASSIGNMENT.test(bare) || CALL.test(bare)) &&
    !/[^.]\.$/.test(bare) &&
    !isProse(text)
  );
}

/** Whether an indented block is code or a drawing, whose layout must be kept. */
export function looksLikeCode(lines: readonly Line[]): boolean {
  let lead = 0;
  for (const { text } of lines) {
    if (/^(?:>>>|\.\. |```|={3,} |\+[-=]{2})/.test(text)) return false;
    if (!text) continue;
    const sample = text.slice(0, SAMPLE);
    if (isStatement(text) || FRAGMENT.test(sample)) lead++;
    else if (isProse(text)) lead--;
    else if (COLUMNS.test(sample) || /[=|\\]|\w[([]/.test(sample)) lead++;
  }
  return lead > 0;
}

/** Whether lines at the margin are code. That takes more evidence than for an indented block. */
export function isClearlyCode(lines: readonly Line[]): boolean {
  const margin = lines[0]?.indent ?? 0;
  const allBelong = lines.every(
    ({ text, indent }) =>
      !text ||
      (indent > margin && !isProse(text)) ||
      isStatement(text) ||
      FRAGMENT.test(text.slice(0, SAMPLE)),
  );
  return allBelong && lines.some(({ text, indent }) => indent === margin && isStatement(text));
}

/** Whether every line is laid out in columns. */
export function isColumns(lines: readonly Line[]): boolean {
  return (
    lines.length > 1 && lines.every(({ text }) => COLUMNS.test(text.slice(0, SAMPLE)) && !MARKUP.test(text))
  );
}
