import { onTestFinished } from "vitest";
import { textIn, toolProject } from "../../../test/support/python-tools.ts";
import type { Files } from "../../../test/support/scratch.ts";
import { type Finding, type LinterName, Linters } from "../src/index.ts";

export const codes = (findings: readonly Finding[]) => findings.map(({ code }) => code);

/** Each finding as its code and the text that it marks. */
export const marks = (text: string, findings: readonly Finding[]) =>
  findings.map((finding) => `${finding.code} ${textIn(text, finding)}`);

/** A project with an editor open on it. */
export function editor(files: Files, path: string, options?: unknown) {
  const place = toolProject(files, path, options);
  const notices: string[] = [];
  const linters = new Linters({ onNotice: (message) => notices.push(message) });
  onTestFinished(() => linters.dispose());
  const lint = (tool: LinterName, name: string, text: string) =>
    linters.lint(tool, { project: place.load(), path: place.at(name), text });
  const codesOf = async (tool: LinterName, name: string, text: string) => codes(await lint(tool, name, text));
  return { ...place, linters, notices, lint, codesOf };
}

/** Leaves pylint's errors and warnings. */
export const QUIET_PYLINT = { ".pylintrc": "[MAIN]\ndisable = C, R\n" };

/** Configs that say nothing, so that each tool has its own defaults. */
export const EVERY_RULE = { ".flake8": "[flake8]\n", ".pylintrc": "[MAIN]\n" };
