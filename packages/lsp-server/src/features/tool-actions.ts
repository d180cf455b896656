/** The code actions that come from findings and from the project's own tools: fixes, silencing a finding, and sorting imports. */
import type { Range } from "@pylair/ide";
import type { Finding, LintRequest, TextEdit } from "@pylair/linters";
import type * as lsp from "vscode-languageserver";
import { type Item, isOfLinter, toDiagnostic } from "../diagnostics/findings.ts";
import type { Sheet } from "../diagnostics/sheet.ts";
import { messageOf } from "../rpc/errors.ts";
import { within } from "../scheduler.ts";
import { withoutMagics } from "../workspace/magics.ts";
import { workspaceEdit } from "./edits.ts";
import type { Target } from "./target.ts";

export const FIX_ALL = "source.fixAll";
export const ORGANIZE_IMPORTS = "source.organizeImports";

/** A selection of a whole file would otherwise bury the other actions. */
const MAX_ACTIONS_OF_A_KIND = 10;
/** The other actions do not wait for a check that has the libraries to read. */
const OWN_FIXES_WAIT_MS = 2000;

const sheetOf = ({ session, source, document }: Target): Sheet | undefined =>
  session.diagnostics.checksOf(source)?.sheetOf(document);

function onLinesOf({ document }: Target, range: Range): (item: Item) => boolean {
  const { start, end } = document.rangeOf(range);
  return (item) => item.range.start.line <= end.line && item.range.end.line >= start.line;
}

function action(
  target: Target,
  title: string,
  kind: string,
  edits: readonly TextEdit[],
  finding?: Item,
): lsp.CodeAction {
  const { session, document } = target;
  const converted = edits.map(({ range, newText }) => ({ range: document.fromUtf16(range), newText }));
  return {
    title,
    kind,
    diagnostics: finding && [toDiagnostic(finding, document, session.client)],
    edit: workspaceEdit(session.client, [[document, converted]]),
  };
}

/** What the tools are asked about `text`, which is the document's or one that a step before has made of it. */
export const toolRequest = ({ project, source, cancellation }: Target, text: string): LintRequest => ({
  project: project.project,
  path: source.toolPath,
  text,
  signal: cancellation.signal,
});

/** A tool's failure costs its own action and no other. */
export async function unlessFailed<T>(
  { session, cancellation }: Target,
  work: () => Promise<T>,
): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    cancellation.signal.throwIfAborted();
    session.notices.sayOnce(messageOf(error));
    return undefined;
  }
}

export function silenceActions(target: Target, range: Range): lsp.CodeAction[] {
  const { text } = target.document;
  const sheet = sheetOf(target);
  const shown = sheet?.merged(text).filter(isOfLinter).filter(onLinesOf(target, range)) ?? [];
  const distinct = new Map(shown.map((one) => [`${one.code} ${one.reportedLine}`, one]));
  return [...distinct.values()].slice(0, MAX_ACTIONS_OF_A_KIND).flatMap((finding) => {
    const edits = sheet?.silence(text, finding) ?? [];
    const title = `Silence ${finding.source} ${finding.symbol ?? finding.code} on line ${finding.reportedLine + 1}`;
    return edits.length > 0 ? action(target, title, "quickfix", edits, finding) : [];
  });
}

/** What pylair's own findings on the selected lines suggest. */
export async function ownFixes(target: Target, range: Range): Promise<lsp.CodeAction[]> {
  const { session, source, document, cancellation } = target;
  // The wait ends in a rejection if the document is closed meanwhile.
  const checked = session.diagnostics
    .checksOf(source)
    ?.own.now()
    .catch(() => {});
  if (checked) await within(OWN_FIXES_WAIT_MS, checked, cancellation.signal);
  const findings = sheetOf(target)?.all(document.text).filter(onLinesOf(target, range)) ?? [];
  return findings
    .flatMap((one) =>
      !isOfLinter(one) && one.fix ? action(target, one.fix.title, "quickfix", one.fix.edits, one) : [],
    )
    .slice(0, MAX_ACTIONS_OF_A_KIND);
}

/** For the findings on the selected lines, shown or hidden behind a twin. */
export async function quickFixes(target: Target, range: Range): Promise<lsp.CodeAction[]> {
  const { session, document } = target;
  const sheet = sheetOf(target);
  const isSelected = onLinesOf(target, range);
  let findings = sheet?.all(document.text).filter(isOfLinter).filter(isSelected) ?? [];
  if (findings.length === 0) return [];
  if (sheet?.isCarried("ruff")) {
    const linters = await session.tools.linters();
    const fresh = await unlessFailed(target, () => linters.lint("ruff", toolRequest(target, document.text)));
    findings = [...findings.filter(({ source }) => source !== "ruff"), ...(fresh ?? []).filter(isSelected)];
  }
  const { isSameFinding, withFixes } = await import("@pylair/linters");
  // Of two for the same finding, a tool's own fix comes before ours.
  const fixable = withFixes(
    findings.toSorted((a, b) => Number(!a.fix) - Number(!b.fix)),
    document.text,
  )
    .filter(({ fix }) => fix)
    .slice(0, 3 * MAX_ACTIONS_OF_A_KIND);
  const editsOf = ({ fix }: Finding): string => JSON.stringify(fix?.edits);
  const canPrefer = session.client.text.codeAction?.isPreferredSupport;
  return fixable
    .filter(
      (one, index) =>
        !fixable
          .slice(0, index)
          .some((other) => isSameFinding(other, one) || editsOf(other) === editsOf(one)),
    )
    .slice(0, MAX_ACTIONS_OF_A_KIND)
    .flatMap((finding) => {
      const { title, edits, isSafe } = finding.fix ?? { title: "", edits: [] };
      const made = action(
        target,
        `${title} (${finding.source} ${finding.code}${isSafe ? "" : ", may be unsafe"})`,
        "quickfix",
        edits,
        finding,
      );
      return { ...made, isPreferred: (canPrefer && isSafe) || undefined };
    });
}

/** Unless it is asked for by its kind, it is worked out only if some finding is known to have a safe fix. */
export async function fixAll(target: Target, isAskedFor: boolean): Promise<lsp.CodeAction[]> {
  const { session, source, document } = target;
  if (source.kind === "notebook") return [];
  const { text } = document;
  const known = sheetOf(target)?.all(text).filter(isOfLinter) ?? [];
  if (!isAskedFor && known.length === 0) return [];
  const [{ withFixes }, { editsBetween }] = await Promise.all([
    import("@pylair/linters"),
    import("@pylair/formatter"),
  ]);
  if (!isAskedFor && !withFixes(known, text).some(({ fix }) => fix?.isSafe)) return [];
  const linters = await session.tools.linters();
  const fixed = (await unlessFailed(target, () => linters.fix(toolRequest(target, text)))) ?? text;
  return fixed === text
    ? []
    : [action(target, "Apply all safe fixes", FIX_ALL, editsBetween(text, fixed).edits)];
}

/** Undefined if the project has no tool for it, and pylair's own sorter should. */
export async function sortWithTool(
  target: Target,
  isAskedFor: boolean,
): Promise<lsp.CodeAction[] | undefined> {
  const { session, source, document, project } = target;
  const { text } = document;
  if (!text.includes("import") || project.isLibrary(source.path)) return [];
  if (source.kind === "notebook" && withoutMagics(text) !== text) return undefined;
  const formatter = await session.tools.formatter();
  const result = await formatter.sortImports(toolRequest(target, text));
  if (result === undefined) return undefined;
  if (!result.ok && isAskedFor) session.notices.say(`Imports were not sorted: ${result.message}`);
  // A cell does not end in a line break.
  const isSame = !result.ok || result.text.trimEnd() === text.trimEnd();
  return isSame ? [] : [action(target, "Organize imports", ORGANIZE_IMPORTS, result.edits)];
}
