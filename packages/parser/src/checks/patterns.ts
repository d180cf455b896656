import type { Identifier, MatchCase, Node, Pattern } from "../ast.ts";
import { forEachChild } from "../walk.ts";
import { checkUnique, type Report } from "./report.ts";

export function checkCases(cases: readonly MatchCase[], report: Report): void {
  for (const [index, { pattern, guard }] of cases.entries()) {
    if (guard === undefined && index < cases.length - 1) checkCanFail(pattern, "cases", report);
    const names: Identifier[] = [];
    collectCaptures(pattern, names, report);
    checkUnique(names, "captured name", report);
  }
}

function checkCanFail(pattern: Pattern, later: string, report: Report): void {
  if (pattern.kind === "MatchOr") {
    for (const last of pattern.patterns.slice(-1)) checkCanFail(last, later, report);
  } else if (pattern.kind === "MatchAs" && pattern.pattern !== undefined) {
    checkCanFail(pattern.pattern, later, report);
  } else if (pattern.kind === "MatchAs" && pattern.start < pattern.end) {
    report(
      pattern,
      `'${pattern.name?.id ?? "_"}' matches anything, so the ${later} after it cannot be reached`,
    );
  }
}

function collectCaptures(node: Node, names: Identifier[], report: Report): void {
  if (node.kind === "MatchOr") {
    collectAlternatives(node.patterns, names, report);
    return;
  }
  forEachChild(node, (child) => collectCaptures(child, names, report));
  if ((node.kind === "MatchAs" || node.kind === "MatchStar") && node.name) names.push(node.name);
  if (node.kind === "MatchMapping" && node.rest) names.push(node.rest);
  if (node.kind === "JoinedStr" || node.kind === "TemplateStr")
    report(node, "A pattern cannot have replacement fields");
  if (node.kind === "MatchClass") checkUnique(node.kwdAttrs, "attribute", report);
  if (node.kind === "MatchSequence") {
    const [, second] = node.patterns.filter((item) => item.kind === "MatchStar");
    if (second !== undefined) report(second, "A sequence pattern can have only one '*'");
  }
}

function collectAlternatives(alternatives: readonly Pattern[], names: Identifier[], report: Report): void {
  let expected: string | undefined;
  for (const [index, alternative] of alternatives.entries()) {
    if (index < alternatives.length - 1) checkCanFail(alternative, "alternatives", report);
    const own: Identifier[] = [];
    collectCaptures(alternative, own, report);
    const captured = own
      .map(({ id }) => id)
      .sort()
      .join();
    if (index === 0) for (const name of own) names.push(name);
    expected ??= captured;
    if (captured !== expected) report(alternative, "Every alternative must capture the same names");
  }
}
