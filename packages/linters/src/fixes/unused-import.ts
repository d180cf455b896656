/** flake8 and pylint only report an unused import, and the embedded ruff does not say whether its fix is safe. */
import { basename } from "node:path";
import type { Alias, Import, ImportFrom, Node, Range } from "@pylair/parser";
import type { Finding, Fix } from "../finding.ts";
import type { Source } from "../ranges/source.ts";

export const isUnusedImport = ({ code }: Finding): boolean => code === "F401" || code === "W0611";

/** What to take out of a statement that goes on importing other names. */
function nameWithComma(source: Source, statement: Import | ImportFrom, alias: Alias): Range {
  const { names } = statement;
  const index = names.indexOf(alias);
  const line = source.line(source.lines.positionAt(alias.start).line);
  const rest = source.text.slice(line.start, alias.start) + source.text.slice(alias.end, line.end);
  const [isAlone, comma] = /^\s*(,?)\s*(?:#.*)?$/.exec(rest) ?? [];
  const isInBrackets = source.text.slice(statement.start, names[0]?.start).includes("(");
  if (isAlone !== undefined && isInBrackets && (comma || index === names.length - 1))
    return wholeLines(source, alias);
  const [before, after] = [names[index - 1], names[index + 1]];
  return after
    ? { start: alias.start, end: after.start }
    : { start: before?.end ?? alias.start, end: alias.end };
}

function wholeLines({ lines, text }: Source, { start, end }: Range): Range {
  const [first, last] = [lines.positionAt(start).line, lines.positionAt(end).line];
  const bom = first === 0 && text.startsWith("\uFEFF") ? 1 : 0;
  return {
    start: lines.lineStart(first) + bom,
    end: last + 1 < lines.lineCount ? lines.lineStart(last + 1) : text.length,
  };
}

function isOnlyStatement(parent: Node | undefined, statement: Node): boolean {
  const blocks = parent
    ? ["body", "orelse", "finalbody"].map((key) => Reflect.get(parent, key) as unknown)
    : [];
  return blocks.some((block) => Array.isArray(block) && block.length === 1 && block[0] === statement);
}

/** The range that goes, and what takes its place. */
function removal(
  source: Source,
  parent: Node | undefined,
  statement: Import | ImportFrom,
  alias: Alias,
): [Range, string] {
  if (statement.names.length > 1) return [nameWithComma(source, statement, alias), ""];
  if (isOnlyStatement(parent, statement)) return [statement, "pass"];
  const lines = wholeLines(source, statement);
  const [before, after] = [
    source.text.slice(lines.start, statement.start),
    source.text.slice(statement.end, lines.end),
  ];
  const next = /^\s*;[ \t]*(?=[^\s#])/.exec(after)?.[0];
  if (next) return [{ start: statement.start, end: statement.end + next.length }, ""];
  if (before.trim() === "") return [lines, ""];
  const previous = /\s*;\s*$/.exec(before)?.[0];
  return previous
    ? [{ start: statement.start - previous.length, end: statement.end }, ""]
    : [statement, "pass"];
}

/** Modules that are imported for what that does, such as connecting Django's signals. */
const HAS_EFFECT = /(?:^|\.)(?:readline|rlcompleter|signals|receivers)$/;

/** The uses that linters miss: pytest finds a fixture by a parameter's name, and checkers read type comments. */
function hasHiddenUse({ text }: Source, { asname, path }: Alias): boolean {
  const word = `\\b${(asname ?? path[0])?.id}\\b`;
  const fixture = `(?:\\bdef test\\w*|@.*\\bfixture\\b.*\\s+(?:async )?def \\w+|\\busefixtures)\\([^)]*`;
  return new RegExp(`(?:${fixture}|#\\s*type:.*)${word}`).test(text);
}

export function unusedImportFix(source: Source, finding: Finding): Fix | undefined {
  const offset = source.lines.offsetAt(finding.range.end);
  const path = source.nodesAt(offset);
  const statement = path.find((node) => node.kind === "Import" || node.kind === "ImportFrom");
  const marked = source.lines.offsetAt(finding.range.start);
  // A range that covers more than one name does not say which is meant.
  const [alias, ...others] =
    statement?.names.filter(({ start, end }) => start < offset && end > marked) ?? [];
  if (statement === undefined || alias === undefined || others.length > 0) return undefined;

  const [range, newText] = removal(source, path[path.indexOf(statement) - 1], statement, alias);
  const name = alias.path.map(({ id }) => id).join(".");
  const isExported =
    /^__init__\.|\.pyi$/.test(basename(finding.path)) ||
    basename(finding.path) === "conftest.py" ||
    alias.asname?.id === name;
  // In `try`, an import is a test of what is installed. A star may bring in any name.
  const isMeant =
    isExported ||
    name === "*" ||
    HAS_EFFECT.test(name) ||
    hasHiddenUse(source, alias) ||
    path.some(({ kind }) => kind === "Try" || kind === "ClassDef") ||
    source.slice(range).includes("#");
  return {
    title: `Remove unused import: \`${name}\``,
    edits: [{ range: source.textRange(range), newText }],
    isSafe: !isMeant,
  };
}
