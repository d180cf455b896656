/**
 * Runs the files in `fixtures/`, which are the engine's specification. A comment beside an expression
 * states what is known about it:
 *
 *   value  # is: list[int]       its type
 *   value  # has: a b            names offered after its dot, guesses aside
 *   value  # lacks: c            names not offered, even as guesses
 *   value  # guesses: d          names offered as guesses
 *   value  # takes: a b=         the parameters of its signature; `=` marks a keyword passed on
 *   value  # from: lib.py:3      where its last name is defined
 *   value  # sure: likely        how sure its type is, in a thorough request
 *   value  # quick: likely       the same in any other request
 *   value  # found: a            what a lookup of these members gives; also `absent` and `unknown`
 *
 * Checks are joined by `;`. A line `# file: path` starts another file of the same project, and the
 * folder `site` stands for installed packages. Lines count from the start of each such file.
 */
import { readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { type Expression, LineMap, walk } from "@pylair/parser";
import { describe, expect, test } from "vitest";
import { projectOf } from "./project.ts";

const fixtures = join(import.meta.dirname, "fixtures");
const CHECK = / {2}# ((?:is|has|lacks|guesses|takes|from|sure|quick|found|absent|unknown): .*)$/;

function splitFiles(text: string) {
  const [first, ...rest] = text.split(/^# file: (.*)\n/m);
  const files = { "main.py": first };
  for (let i = 0; i < rest.length; i += 2) files[rest[i]] = rest[i + 1];
  return files;
}

function expressionOnLine(file, line: number) {
  const lines = new LineMap(file.text);
  let found: Expression | undefined;
  walk(file.tree, (node) => {
    if (node.kind === "Expr" && lines.positionAt(node.end).line === line) found = node.value;
    return true;
  });
  expect(found, "an expression statement on the line").toBeDefined();
  return found;
}

function check({ analysis, file, node, root }, kind: string, wanted: string) {
  const names = wanted.split(" ");
  const offered = (keep) =>
    analysis
      .membersAfter(file, node, { guesses: true })
      .filter(keep)
      .map(({ name }) => name);
  if (kind === "is") expect(analysis.display(analysis.typeOf(file, node))).toBe(wanted);
  if (kind === "sure" || kind === "quick") expect(analysis.typeOf(file, node).certainty).toBe(wanted);
  for (const name of ["found", "absent", "unknown"].includes(kind) ? names : [])
    expect(analysis.lookUpMember(analysis.typeOf(file, node), name).kind, name).toBe(kind);
  if (kind === "has") expect(offered((member) => !member.isGuess)).toEqual(expect.arrayContaining(names));
  if (kind === "guesses") expect(offered((member) => member.isGuess)).toEqual(expect.arrayContaining(names));
  if (kind === "lacks") expect(offered(({ name }) => names.includes(name))).toEqual([]);
  if (kind === "takes") {
    const [signature] = analysis.signatures(analysis.typeOf(file, node));
    const forwarded = analysis.forwardedKeywords(signature).map(({ name }) => `${name}=`);
    expect([...signature.parameters.map(({ name }) => name), ...forwarded].join(" ") || "nothing").toBe(
      wanted,
    );
  }
  if (kind === "from") {
    const [target] = analysis.follow(analysis.referenceAt(file, node.end).definitions);
    const [source = target] = analysis.sourceOf(target);
    const line =
      source.kind === "module"
        ? ""
        : `:${new LineMap(source.scope.file.text).positionAt(source.node.start).line + 1}`;
    expect(relative(root, source.path ?? source.scope.file.path) + line).toBe(wanted);
  }
}

describe.each(readdirSync(fixtures))("%s", (topic) => {
  const files = splitFiles(readFileSync(join(fixtures, topic), "utf8"));
  const { program, root } = projectOf(files);
  for (const [name, text] of Object.entries(files)) {
    for (const [line, code] of text.split("\n").entries()) {
      const checks = CHECK.exec(code)?.[1];
      if (!checks) continue;
      test(`${name}:${line + 1} ${code.trim()}`, () => {
        for (const written of checks.split("; ")) {
          const [, kind, wanted] = /^(\w+): (.*)$/.exec(written);
          const analysis = program.analyze({ isThorough: /^(sure|found|absent|unknown)$/.test(kind) });
          const file = analysis.file(join(root, name));
          check({ analysis, file, node: expressionOnLine(file, line), root }, kind, wanted);
        }
      });
    }
  }
});
