import { expect, test } from "vitest";
import { engineProblems } from "../scripts/engine-rules.ts";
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

test.each([
  ["inference/src/calls/a.ts", 'import { a } from "../frameworks/dispatch.ts";', /^$/],
  ["inference/src/frameworks/registry.ts", 'import { django } from "./django/index.ts";', /^$/],
  ["inference/src/frameworks/django/a.ts", 'import { b } from "./b.ts";', /^$/],
  ["inference/src/types/a.ts", 'import type { Frame } from "../evaluation/context.ts";', /^$/],
  ["ide/src/a.ts", "// As Django does.\nconst a = 1;", /^$/],
  ["inference/src/calls/a.ts", 'import { a } from "../frameworks/flask.ts";', /through frameworks.dispatch/],
  [
    "inference/src/calls/a.ts",
    'import { a } from "../frameworks/registry.ts";',
    /through frameworks.dispatch/,
  ],
  ["inference/src/frameworks/a.ts", 'import { b } from "./b.ts";', /through frameworks.dispatch/],
  ["inference/src/types/a.ts", 'import { call } from "../calls/call.ts";', /higher layer/],
  ["inference/src/types/a.ts", 'import { Table } from "../evaluator.ts";', /types are data/],
  ["inference/src/modules/a.ts", 'import { a } from "../classes/members.ts";', /higher layer/],
  ["inference/src/classes/a.ts", 'const isModel = name === "django.db.Model";', /names django/],
  ["ide/src/a.ts", "const DJANGO_NAMES = [];", /names django/],
  ["ide/src/a.ts", "scope.bindings.symbols.get(name);", /bindings/],
  ["inference/src/calls/a.ts", "items.slice(0, limits.elements);", /Evaluator.cut/],
])("in the engine's design, %s with %s", (path, text, problem) => {
  expect(engineProblems({ path, text }, ["django"]).join()).toMatch(problem);
});
