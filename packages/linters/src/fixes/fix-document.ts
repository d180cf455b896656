/**
 * A tool that can fix a file does so itself. For the others, fixes are applied in passes: lint, apply those
 * that do not touch one another, and lint again, since one fix moves or uncovers the next. Either way the
 * result must parse, or the text stays as it is. `silence.ts` writes the comments that turn a finding off.
 */
import { cellsOf, isNotebook } from "@pylair/formatter";
import { parse, type Range } from "@pylair/parser";
import type { Choice } from "../choose.ts";
import type { Finding, Fix } from "../finding.ts";
import { lintDocument } from "../lint-document.ts";
import { Source } from "../ranges/source.ts";
import type { Document, Job } from "../tools/job.ts";
import { adapterOf } from "../tools/registry.ts";
import { isUnusedImport, unusedImportFix } from "./unused-import.ts";

/** Fixes that undo one another must not go on for ever. A line of many unused names needs a pass for each. */
const MAX_PASSES = 100;

/** Each finding with the fix that it has in `text`: its tool's, or pylair's for an unused import. */
export function withFixes<T extends Finding>(findings: readonly T[], text: string): T[] {
  const source = new Source(text);
  return findings.map((finding) => {
    const { fix, cell } = finding;
    const isOpen = fix ? fix.isSafe === undefined : !adapterOf(finding.source).hasFixes;
    const needsOurs = isOpen && isUnusedImport(finding) && cell === undefined;
    return needsOurs ? { ...finding, fix: unusedImportFix(source, finding) } : finding;
  });
}

/** Applies those that do not touch an earlier one. The rest are found again in the next pass. */
function applied(text: string, fixes: readonly Fix[]): string {
  const { lines } = new Source(text);
  const taken: (Range & { readonly newText: string })[] = [];
  for (const { edits } of fixes) {
    const own = edits.map(({ range, newText }) => ({
      start: lines.offsetAt(range.start),
      end: lines.offsetAt(range.end),
      newText,
    }));
    if (own.every((one) => taken.every((other) => one.end < other.start || other.end < one.start)))
      taken.push(...own);
  }
  return taken
    .sort((a, b) => b.start - a.start)
    .reduce((result, { start, end, newText }) => result.slice(0, start) + newText + result.slice(end), text);
}

const isValid = (text: string): boolean => parse(text).errors.length === 0;

async function fixInPasses(job: Job, choice: Choice, document: Document): Promise<string> {
  let { text } = document;
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    const findings = withFixes(await lintDocument(job, choice, { ...document, text }), text);
    const fixes = findings.flatMap(({ fix }) => (fix?.isSafe ? fix : []));
    // Two fixes may be sound each, and together leave a block empty.
    const fixed = [fixes, fixes.slice(0, 1)].map((some) => applied(text, some)).find(isValid);
    if (fixed === undefined || fixed === text) break;
    text = fixed;
  }
  return text;
}

/** The text after one linter's safe fixes. A text with a syntax error stays as it is. */
export async function fixDocument(job: Job, choice: Choice, document: Document): Promise<string> {
  const { path, text } = document;
  if (!isNotebook(path) && !isValid(text)) return text;
  const fixed = await choice.setup.fix?.(job, choice.tool, document);
  if (fixed === undefined) return isNotebook(path) ? text : fixInPasses(job, choice, document);
  // Only a file of nothing but imports can rightly come back empty.
  const hasLostAll =
    fixed === "" &&
    (isNotebook(path) || parse(text).module.body.some(({ kind }) => !/^(Import|Pass)/.test(kind)));
  if (hasLostAll || !(isNotebook(path) ? cellsOf(fixed).length === cellsOf(text).length : isValid(fixed)))
    throw new Error(`${choice.name}'s fixes were not used, since what it printed is not the fixed file`);
  return fixed;
}
