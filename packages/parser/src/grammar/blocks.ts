/**
 * Indentation. A block holds every line that is indented more than its header, whether the lines agree or not.
 * So a badly indented line is one error, and moves no other statement.
 */
import type { Statement } from "../ast.ts";
import { LIMITS } from "../limits.ts";
import { statement } from "./compound-statements.ts";
import { compact, NONE, type Parser, TooDeep } from "./parser.ts";
import { simpleStatements } from "./simple-statements.ts";

/** The line that opens a block. */
export interface Header {
  readonly start: number;
  readonly keyword: string;
  readonly indent: number;
  readonly narrowIndent: number;
}

const MIXED_TABS = "The indentation mixes tabs and spaces in a way that depends on a tab's width";

export function headerHere(p: Parser): Header {
  return { start: p.start, keyword: p.word, indent: p.indent, narrowIndent: p.narrowIndent };
}

/** Whether the line starts with `keyword`, in line with an earlier clause's header. */
export function atClause(p: Parser, keyword: "elif" | "else" | "except" | "finally", first: Header): boolean {
  if (p.token !== keyword || p.indent !== first.indent) return false;
  if (p.narrowIndent !== first.narrowIndent) p.reportHere(MIXED_TABS);
  return true;
}

/** Passes a header's colon, and whatever is wrongly before it. */
export function colon(p: Parser): void {
  if (p.expect(":")) return;
  while (p.token !== ":" && p.token !== "newline") p.skipGroup();
  p.eat(":");
}

/** What follows a header's colon. */
export function suite(p: Parser, header: Header): readonly Statement[] {
  if (p.token !== "newline") return inlineSuite(p);
  return enterBlock(p, header) ? block(p, header.indent, statement) : NONE;
}

export function inlineSuite(p: Parser): readonly Statement[] {
  const body: Statement[] = [];
  simpleStatements(p, body);
  return compact(body);
}

/** Passes the newline after a header, and tells whether an indented block follows. */
export function enterBlock(p: Parser, header: Header): boolean {
  const { lastEnd } = p;
  p.next();
  if (p.indent <= header.indent) {
    p.report(lastEnd - 1, lastEnd, `Expected an indented block after '${header.keyword}'`);
    return false;
  }
  if (p.narrowIndent <= header.narrowIndent) p.reportHere(MIXED_TABS);
  return true;
}

/** Reads a block's items from its first token on. A module is a block whose header is indented by -1. */
export function block<T>(
  p: Parser,
  headerIndent: number,
  item: (p: Parser, into: T[]) => void,
): readonly T[] {
  const { depth, blocks, blockIndent: outerIndent } = p;
  if (blocks > LIMITS.blocks) throw new TooDeep("blocks", LIMITS.blocks);
  const indent = headerIndent < 0 ? 0 : p.indent;
  const narrowIndent = headerIndent < 0 ? 0 : p.narrowIndent;
  const items: T[] = [];
  let lastIndent = indent;
  while (p.indent > headerIndent) {
    if (p.indent === indent) {
      if (p.narrowIndent !== narrowIndent) p.reportHere(MIXED_TABS);
    } else if (p.indent < indent && p.indent === outerIndent) {
      // It was the header that was out of line.
      break;
    } else if (p.indent !== lastIndent && p.quietUntil < p.lastEnd) {
      const isDedent = p.indent < indent || p.indent < p.previousIndent;
      p.reportHere(isDedent ? "The indentation matches no outer block" : "Unexpected indent");
    }
    lastIndent = p.indent;
    p.depth = depth + 1;
    p.blocks = blocks + 1;
    p.blockIndent = indent;
    guarded(p, item, items);
  }
  p.depth = depth;
  p.blocks = blocks;
  p.blockIndent = outerIndent;
  return compact(items);
}

/** Leaves out an item that is nested too deeply, with its blocks and further clauses. */
function guarded<T>(p: Parser, item: (p: Parser, into: T[]) => void, into: T[]): void {
  const { start, end, indent } = p;
  try {
    item(p, into);
  } catch (thrown) {
    if (!(thrown instanceof TooDeep)) throw thrown;
    p.reportDepth(start, end, thrown);
    p.quietUntil = p.limit;
    do {
      while (p.token !== "newline" && p.token !== "eof") p.next();
      p.next();
    } while (p.indent > indent || (p.indent === indent && CLAUSES.has(p.token)));
    p.quietUntil = p.lastEnd;
  }
}

const CLAUSES: ReadonlySet<string> = new Set(["elif", "else", "except", "finally"]);
