import { expect, test } from "vitest";
import { importProblems } from "../scripts/import-rules.ts";

const dependencies = ["@pylair/parser", "@pylair/ide", "@pylair/inference", "vscode-languageserver", "diff"];
const check = (path: string, text: string) =>
  importProblems({ path, text, dependencies, devDependencies: ["types"] }).join("\n");

test.each([
  ["ide/src/a.ts", 'import { a } from "@pylair/parser";'],
  ["ide/src/deep/a.ts", 'import { a } from "../b.ts";\nimport "node:fs";\nconst text = `import "x"`;'],
  ["ide/src/a.ts", 'import type { A } from "types";'],
  ["lsp-server/src/a.ts", 'import { a } from "vscode-languageserver/node";'],
])("%s may say %s", (path, text) => {
  expect(check(path, text)).toBe("");
});

test.each([
  ["parser/src/a.ts", 'import type { A } from "@pylair/ide";', /parser may not import/],
  ["parser/src/a.ts", 'export {\n  a,\n  b,\n} from "@pylair/ide";', /parser may not import/],
  ["parser/src/a.ts", 'const ide = await import("@pylair/ide");', /parser may not import/],
  ["ide/src/a.ts", 'import { a } from "@pylair/parser/src/b.ts";', /goes around/],
  ["ide/src/a.ts", 'import { a } from "../../parser/src/b.ts";', /reaches into another package/],
  ["ide/src/a.ts", 'import { a } from "vscode-languageserver";', /for lsp-server alone/],
  ["ide/src/a.ts", 'export * from "left-pad";', /does not list/],
  ["ide/src/a.ts", 'import { a } from "types";', /does not list/],
  ["new/src/a.ts", "", /has no line in/],
])("%s may not say %s", (path, text, problem) => {
  expect(check(path, text)).toMatch(problem);
});
