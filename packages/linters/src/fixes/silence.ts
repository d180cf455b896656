import type { Finding, TextEdit } from "../finding.ts";
import { isSameFinding, isSyntaxError } from "../merge.ts";
import { Source } from "../ranges/source.ts";
import { adapterOf } from "../tools/registry.ts";

const nameOf = ({ source, symbol, code }: Finding): string =>
  (adapterOf(source).directive.takesSymbol && symbol) || code;

/** Whether the line ends inside a string or with a backslash, where a comment would change the code. */
function runsOn(source: Source, line: number): boolean {
  if (line < 0 || line >= source.lines.lineCount - 1) return false;
  const { end } = source.line(line);
  if (source.tokenAt(end)?.kind === "string") return true;
  return source.text[end - 1] === "\\" && source.tokenAt(end - 1)?.kind !== "comment";
}

/** The line with `name` added to the directive that it has, or with a new one. */
function withDirective(text: string, commentStart: number, finding: Finding): string {
  const { existing, write, mustLead } = adapterOf(finding.source).directive;
  const name = nameOf(finding);
  const [code, comment] = [text.slice(0, commentStart), text.slice(commentStart)];
  const directive = existing.exec(comment)?.[0];
  if (directive === undefined && mustLead && comment.trim() !== "")
    return `${code}${write(name)}  ${comment}`;
  if (directive === undefined)
    return text.trim() === "" ? text + write(name) : `${text.trimEnd()}  ${write(name)}`;
  if (directive.split(/[\s,:=[]+/).includes(name)) return text;
  return code + comment.replace(existing, `$&, ${name}`);
}

/**
 * The edits that silence a finding on its line, in its tool's syntax. Given the file's findings before
 * merging, they also silence those that it hides. Empty if it cannot be silenced, as for a syntax error.
 */
export function silenceEdit(text: string, finding: Finding, all: readonly Finding[] = []): TextEdit[] {
  if (isSyntaxError(finding) || /^(E0001|F\d{4}|R0801|R0401|note|revealed-type)$/.test(finding.code))
    return [];
  const source = new Source(text);
  const lines = new Map<number, string>();
  const above = new Map<number, string>();
  for (const one of [finding, ...all.filter((other) => isSameFinding(finding, other))]) {
    let line = one.reportedLine;
    const { writeAbove } = adapterOf(one.source).directive;
    if (writeAbove && runsOn(source, line) && !runsOn(source, line - 1)) {
      const indent = /^\s*/.exec(source.slice(source.line(line)))?.[0] ?? "";
      const lineBreak = /\r\n?|\n/.exec(text)?.[0] ?? "\n";
      above.set(line, `${indent}${writeAbove(nameOf(one))}${lineBreak}`);
      continue;
    }
    // One comment after a long string covers its long lines, and nothing else in it.
    if (writeAbove && runsOn(source, line) && one.code !== "C0301") continue;
    while (runsOn(source, line)) line++;
    const whole = source.line(line);
    const last = source.tokenAt(whole.end - 1);
    const commentStart = (last?.kind === "comment" ? last.start : source.trim(whole).end) - whole.start;
    lines.set(line, withDirective(lines.get(line) ?? source.slice(whole), commentStart, one));
  }
  const insertions = [...above].map(([line, newText]) => {
    const { start } = source.line(line);
    return { range: source.textRange({ start, end: start }), newText };
  });
  return [...insertions, ...[...lines].map(([line, newText]) => tailEdit(source, line, newText))];
}

/** Replaces only the end of the line, so that the cursor and other marks on it stay. */
function tailEdit(source: Source, line: number, newText: string): TextEdit {
  const { start, end } = source.line(line);
  let same = 0;
  while (start + same < end && source.text[start + same] === newText[same]) same++;
  return { range: source.textRange({ start: start + same, end }), newText: newText.slice(same) };
}
