/**
 * Where nobody has configured a linter, it reports real faults and leaves matters of taste alone. It also
 * never objects to what the formatter leaves, which the user could mend only by fighting the formatter.
 */
import { basename, dirname, relative, sep } from "node:path";
import { type Layout, layoutIn } from "@pylair/formatter";
import { findSourceRoot, type Project } from "@pylair/project";
import type { Finding } from "../finding.ts";
import { Source } from "../ranges/source.ts";
import type { Document } from "./job.ts";

/** Docstrings, naming, TODO comments, unused arguments, annotations, import order, quotes and commas. */
const TASTE = /^(D\d|DAR|N8|E74|T0|T10[0-3]|FIX|TD|U10|ANN|I\d|Q\d|C81|JS|W50[345])/;
/** Continuation lines, the spelling of comments, and a body of `...` on its header's line. */
const FORMATTERS_CHOICE = /^(E12\d|E13\d|E11[456]|E26[256]|E704)$/;
const LAYOUT = /^([EW][1-35]\d\d|E70[1-3]|C0301)$/;
/** A stub is packed closely, uses names above their definitions, and imports names to export them. */
const RIGHT_IN_STUBS = /^(E30\d|E70\d|F821|E060[12]|F401|W0611)$/;
const FORMATTER_OFF = /#\s*(?:fmt|yapf):\s*(off|on|disable|enable)\b/g;

/**
 * pylint's conventions and refactorings, less the line length, and its warnings about code that works.
 * black puts the parts of a string on one line, which pylint would take for a missing comma.
 */
export const PYLINT_TASTE = `C R fixme unused-argument redefined-outer-name redefined-builtin protected-access
  attribute-defined-outside-init global-statement W0703 W0719 raise-missing-from unspecified-encoding
  logging-not-lazy logging-format-interpolation logging-fstring-interpolation unnecessary-pass unnecessary-ellipsis
  unnecessary-lambda bad-indentation unused-wildcard-import subprocess-run-check abstract-method
  arguments-renamed pointless-string-statement implicit-str-concat`.split(/\s+/);

/** A formatter breaks a line at brackets that hold something. It never breaks a string or a comment. */
function canBeBroken(source: Source, line: number, { isLikeBlack }: Layout): boolean {
  const { start, end } = source.line(line);
  const tokens = source.tokens.slice(source.tokenIndex(start), source.tokenIndex(end));
  if (tokens.some((token) => token.kind === "comment" || token.start < start) || source.tokenAt(end))
    return false;
  const words = tokens.map((token) => (token.kind === "string" ? "string" : source.slice(token)));
  const hasAfter = (pattern: RegExp, first: number): boolean =>
    first >= 0 && words.slice(first, -1).some((word) => pattern.test(word));
  const hasBrackets = words.some(
    (word, index) => /^[({]$/.test(word) && /^[^)}]/.test(words[index + 1] ?? ""),
  );
  // yapf weighs a long line against other evils, and lets it stand unless there is a list to break.
  if (!isLikeBlack) return hasAfter(/^,$/, words.indexOf("("));
  // black adds the brackets that an import or a sum needs.
  const isImport = words[0] === "from" && hasAfter(/^,$/, 0);
  const isSum = /^(\w+ =|return) /.test(words.slice(0, 3).join(" ")) && hasAfter(/^([+*]|and|or)$/, 3);
  return hasBrackets || hasAfter(/^,$/, words.indexOf("[")) || isImport || isSum;
}

/** Whether the next token is the colon of a slice, around which black may put blanks. */
function isBeforeSliceColon(source: Source, offset: number): boolean {
  const next = source.tokenIndex(offset);
  const wordAt = (index: number): string => {
    const token = source.tokens[index];
    return token ? source.slice(token) : "";
  };
  if (wordAt(next) !== ":") return false;
  for (let index = next - 1, depth = 0; index >= 0; index--) {
    if (/^[)\]}]$/.test(wordAt(index))) depth++;
    else if (/^[([{]$/.test(wordAt(index)) && depth-- === 0) return wordAt(index) === "[";
  }
  return false;
}

function isLeftByFormatter(source: Source, { code, range, reportedLine }: Finding, layout: Layout): boolean {
  if (FORMATTERS_CHOICE.test(code)) return true;
  if (!LAYOUT.test(code) || /^E11[23]$/.test(code)) return false;
  const offset = source.lines.offsetAt(range.start);
  const text = source.slice(source.line(reportedLine));
  const lastSwitch = [...source.text.slice(0, offset).matchAll(FORMATTER_OFF)].at(-1)?.[1];
  if (lastSwitch === "off" || lastSwitch === "disable" || /#\s*fmt:\s*skip/.test(text)) return true;
  if (code === "E501" || code === "C0301") return !canBeBroken(source, reportedLine, layout);
  if (!layout.isLikeBlack) return true;
  // Stubs of functions may stand close together, and comments keep the blank lines that they have.
  const above = source.text.slice(Math.max(0, offset - 200), source.line(reportedLine).start).trimEnd();
  if (code.startsWith("E30"))
    return /(\.\.\.\s*(#.*)?|^\s*#.*)$/.test(above.slice(above.lastIndexOf("\n") + 1)) || /^\s*#/.test(text);
  if (code === "E203" && isBeforeSliceColon(source, offset)) return true;
  if (code === "E701") return /:\s*\.\.\.\s*(#.*)?$/.test(text);
  const token = source.tokenAt(offset);
  return token?.kind === "string" && token.start < offset;
}

/** Whether an unused import is a name that a package offers: one of its own, or one written `x as x`. */
function isReexport(source: Source, { code, range }: Finding, path: string): boolean {
  if (code !== "F401" || basename(path) !== "__init__.py") return false;
  const offset = source.lines.offsetAt(range.end);
  const statement = source.nodesAt(offset).find((node) => node.kind === "ImportFrom");
  if (!statement) return false;
  const alias = statement.names.findLast(({ start }) => start < offset);
  const isOwn =
    statement.level > 0 || relative(findSourceRoot(path), path).split(sep)[0] === statement.module[0]?.id;
  return isOwn || (alias?.asname !== undefined && alias.asname.id === alias.path[0]?.id);
}

/** Those of one file's findings that are worth showing with no config. */
export function realFaults(
  findings: readonly Finding[],
  project: Project,
  { path, text }: Document,
): Finding[] {
  if (findings.length === 0) return [];
  const layout = layoutIn(project, dirname(path));
  const source = new Source(text);
  const isRightInStub = ({ code }: Finding): boolean => path.endsWith(".pyi") && RIGHT_IN_STUBS.test(code);
  return findings.filter(
    (one) =>
      !TASTE.test(one.code) &&
      !isRightInStub(one) &&
      !isReexport(source, one, path) &&
      !isLeftByFormatter(source, one, layout),
  );
}
