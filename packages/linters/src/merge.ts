import type { Position } from "@pylair/parser";
import { byPosition, type TextRange } from "./finding.ts";

/** What merging needs of a finding. pylair's own have the source `pylair`. */
export interface Mergeable {
  readonly source: string;
  readonly code: string;
  readonly message: string;
  readonly range: TextRange;
  readonly reportedLine?: number;
}

/** Of two sources that report the same thing, the earlier one here is shown. */
const RANKS = ["pylair", "flake8", "ruff", "mypy", "pyright", "ty", "pylint"];

/** They word the same mistake in too many ways for a table, so two that mark the same text count as one. */
const TYPE_CHECKERS = ["mypy", "pyright", "ty"];

/** Codes that mean the same. A line may hold several of these, so their ranges must also overlap. */
const SAME_NAME = [
  "F401 W0611 reportUnusedImport",
  "F811 W0404 E0102 no-redef reportRedeclaration",
  "F821 F405 E0602 name-defined reportUndefinedVariable unresolved-reference",
  "F821 F823 E0601 used-before-def reportUnboundVariable unresolved-reference",
  "E0606 possibly-undefined reportPossiblyUnboundVariable possibly-unresolved-reference",
  "F822 E0603 reportUnsupportedDunderAll",
  "F841 W0612 reportUnusedVariable",
  "U100 ARG001 ARG002 ARG003 ARG004 ARG005 W0613",
  "unresolved-import E0401 E0402 E0611 import import-not-found import-untyped reportMissingImports reportMissingModuleSource",
  "missing-name missing-member misspelled-name E1101 E0611 I1101 attr-defined unresolved-import reportAttributeAccessIssue",
  "missing-name missing-member misspelled-name union-attr reportOptionalMemberAccess unresolved-attribute missing-attribute",
  "E1101 E0611 attr-defined union-attr reportAttributeAccessIssue reportOptionalMemberAccess unresolved-attribute missing-attribute",
  "E1120 E1121 E1123 E1124 E1125 call-arg reportCallIssue missing-argument too-many-positional-arguments unknown-argument",
  "not-callable E1102 operator reportCallIssue call-non-callable",
  "deprecated W4902 W4904 W4905 reportDeprecated",
  "B018 W0104 reportUnusedExpression",
];

/** For these the tools point at different spots of the line. */
const SAME_LINE = `F403 W0401, F404 W0410, E401 C0410, E402 C0413, F831 E0108, F541 W1309, F507 F524 E1306,
  F507 F523 E1305, W605 W1401, F601 W0109, F631 W0199, F632 R0123, F901 E0711, E711 E712 C0121,
  E713 E714 C0113 C0117, E721 C0123, E722 W0702, E731 C3001, F701 F702 E0103, F704 E0105, F706 E0104,
  E501 C0301, W291 W293 C0303, W292 C0304, W391 C0305, E111 E117 W191 W0311, E701 E702 C0321, E703 W0301,
  F824 W0602, T000 FIX002 W0511, B006 W0102, B018 W0104, B904 W0707, D100 D104 C0114, D101 C0115,
  D102 D103 C0116, none-result E1111 E1128 func-returns-value,
  unawaited-coroutine unused-coroutine reportUnusedCoroutine unused-awaitable`;

/** What others say about a call that pylair refuses. They make several findings of one slip, at other spots of the call. */
const ABOUT_ARGUMENTS =
  /^(E112[01345]|call-arg|call-overload|reportCallIssue|missing-argument|too-many-positional-arguments|unknown-argument|parameter-already-assigned|positional-only-parameter-as-kwarg|no-matching-overload)$/;

/** What the linters report under codes of their own, and Python as a syntax error. */
const COMPILE_ERROR = /^(E11[23]|F(40[47]|622|70\d|831)|E01(0[3458]|1[257])|E1142)$/;

const groupsOf = (rows: readonly string[]): string[][] => rows.map((row) => row.trim().split(/\s+/));
const NAME_GROUPS = groupsOf(SAME_NAME);
const LINE_GROUPS = groupsOf(SAME_LINE.split(","));

/** ruff's ports of pylint's rules keep their numbers. */
const plainCode = ({ code }: Mergeable): string => code.replace(/^PL(?=[CERW]\d{4}$)/, "");

/** Whether a finding is about a name, so that an edit elsewhere that spells the name may well end it. */
export const isAboutName = (finding: Mergeable): boolean =>
  NAME_GROUPS.some((group) => group.includes(plainCode(finding)));

export const isSyntaxError = ({ code, message }: Mergeable): boolean =>
  /^(syntax-error|invalid-syntax|syntax|E999)$/.test(code) ||
  (code === "E0001" && !message.startsWith("Cannot import"));

const isBefore = (a: Position, b: Position): boolean => (a.line - b.line || a.character - b.character) < 0;
const overlap = (a: TextRange, b: TextRange): boolean => isBefore(a.start, b.end) && isBefore(b.start, a.end);
const linesOf = ({ range, reportedLine }: Mergeable): number[] => [
  range.start.line,
  reportedLine ?? range.start.line,
];

/** Whether `lesser`, from another source, says what `shown` does. */
export function isSameFinding(shown: Mergeable, lesser: Mergeable): boolean {
  if (shown.source === lesser.source || !linesOf(shown).some((line) => linesOf(lesser).includes(line)))
    return false;
  const [a, b] = [plainCode(shown), plainCode(lesser)];
  if (a === "wrong-arguments") return ABOUT_ARGUMENTS.test(b);
  const holdsBoth = (group: string[]): boolean => group.includes(a) && group.includes(b);
  const areCheckers = TYPE_CHECKERS.includes(shown.source) && TYPE_CHECKERS.includes(lesser.source);
  if (areCheckers || NAME_GROUPS.some(holdsBoth)) return overlap(shown.range, lesser.range);
  return a === b || LINE_GROUPS.some(holdsBoth) || (a === "syntax-error" && COMPILE_ERROR.test(b));
}

function rankOf({ source }: Mergeable): number {
  const rank = RANKS.indexOf(source);
  return rank < 0 ? RANKS.length : rank;
}

/** The findings of one file in the order of the text, with what several sources report kept once. */
export function mergeFindings<T extends Mergeable>(findings: readonly T[]): T[] {
  const kept: T[] = [];
  const keptByLine = new Map<number, T[]>();
  for (const source of new Set(findings.toSorted((a, b) => rankOf(a) - rankOf(b)).map((one) => one.source))) {
    // Parsers disagree on where a broken statement fails, so any syntax error stands for the others'.
    const hasSyntaxError = kept.some(isSyntaxError);
    const own = findings.filter((one) => one.source === source && !(hasSyntaxError && isSyntaxError(one)));
    // A finding hides at most one from each other source: its nearest, which is why overlaps go first.
    const used = new Set<T>();
    const hasTwin = (finding: T, mustOverlap: boolean): boolean => {
      const twin = linesOf(finding)
        .flatMap((line) => keptByLine.get(line) ?? [])
        .find(
          (one) =>
            !used.has(one) &&
            (!mustOverlap || overlap(one.range, finding.range)) &&
            isSameFinding(one, finding),
        );
      if (twin && twin.code !== "wrong-arguments") used.add(twin);
      return twin !== undefined;
    };
    for (const finding of own.filter((one) => !hasTwin(one, true)).filter((one) => !hasTwin(one, false))) {
      kept.push(finding);
      for (const line of new Set(linesOf(finding))) {
        if (!keptByLine.get(line)?.push(finding)) keptByLine.set(line, [finding]);
      }
    }
  }
  return kept.sort(byPosition);
}
