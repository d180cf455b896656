import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse, type Range, walk } from "@pylair/parser";
import { expect, test } from "vitest";
import { codeActions, findReferences, highlights, prepareRename, rename } from "../../src/index.ts";
import { applyEdits, finish, python, workspace } from "./workspace.ts";

const source = readFileSync(join(import.meta.dirname, "fixtures/ledger.py"), "utf8");

const RUN_ALL = `
import contextlib, io, json, sys
def output(text):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        try:
            exec(compile(text, "main.py", "exec"), {"__name__": "__main__"})
        except Exception as error:
            print("FAILED", repr(error))
    return printed.getvalue()
json.dump([output(text) for text in json.load(sys.stdin)], sys.stdout)
`;

/** The labels of the programs that do not print what the original does. */
function changedBehaviour(original: string, variants: Map<string, string>) {
  const input = JSON.stringify([original, ...variants.keys()]);
  const [expected, ...outputs]: string[] = JSON.parse(
    execFileSync(python(), ["-I", "-c", RUN_ALL], { input, encoding: "utf8", maxBuffer: 2 ** 28 }),
  );
  expect(expected).not.toContain("FAILED");
  return [...variants.values()].filter((_, index) => outputs[index] !== expected);
}

/** Every node, and every run of statements. */
function rangesIn(text: string) {
  const ranges: Range[] = [];
  walk(parse(text).module, (node) => {
    ranges.push(node);
    for (const block of Object.values({
      body: "body" in node && node.body,
      orelse: "orelse" in node && node.orelse,
    })) {
      const statements: Range[] = Array.isArray(block) ? block : [];
      for (const [index, { start }] of statements.entries())
        for (const { end } of statements.slice(index + 1)) ranges.push({ start, end });
    }
  });
  return ranges;
}

test.for([
  ["as it is", source],
  [
    "with CRLF and tabs",
    source.replace(/^(?: {4})+(?! )/gm, (spaces) => "\t".repeat(spaces.length / 4)).replaceAll("\n", "\r\n"),
  ],
] as const)("every action that is offered anywhere in a program keeps its behaviour, %s", ([, text]) => {
  const [analysis, file] = workspace(text).open();
  const variants = new Map<string, string>();
  for (const range of rangesIn(text)) {
    for (const { title, edits } of codeActions(analysis, file, range))
      variants.set(applyEdits(text, edits), `${title}: ${file.textOf(range).slice(0, 80)}`);
  }
  expect(variants.size).toBeGreaterThan(400);
  expect(changedBehaviour(text, variants)).toEqual([]);
  const strayBreak = text.includes("\r") ? /[^\r]\n/ : /\r/;
  expect([...variants].filter(([variant]) => strayBreak.test(variant))).toEqual([]);
});

test("renaming any name, to a free one or to one that is in use, keeps the behaviour or is refused", () => {
  const { program, at } = workspace(source);
  const variants = new Map<string, string>();
  const taken = ["calls", "len", "share", "each", "owner", "count", "note", "amount"];
  for (const [number, { 0: word, index }] of [
    ...source.matchAll(/\b[a-z_]\w*(?=[ ,:=)(]*(=|in |:$))/gim),
  ].entries()) {
    for (const name of ["fresh", taken[number % taken.length] ?? ""]) {
      const result = finish(rename(program, at.path, index, name));
      if ("edits" in result)
        variants.set(applyEdits(source, result.edits.get(at.path) ?? []), `${word} to ${name}`);
    }
  }
  expect(variants.size).toBeGreaterThan(80);
  expect(changedBehaviour(source, variants)).toEqual([]);
});

test("damaged text gives answers and no errors", () => {
  const { program, at, open } = workspace(source);
  let seed = 1;
  const below = (limit: number) => {
    seed = (seed * 48271) % 2147483647;
    return seed % limit;
  };
  for (let round = 0; round < 150; round++) {
    const cut = below(source.length);
    const text =
      source.slice(0, cut) +
      ['"', "(", "\n", ".", "def ", "\\", "", "🙂"][below(8)] +
      source.slice(cut + below(30));
    program.open(at.path, text);
    const [analysis, file] = open();
    const start = Math.max(0, cut - below(60));
    const edits = codeActions(analysis, file, { start, end: start + below(2) * below(90) }).map(
      (each) => each.edits,
    );
    const renamed = finish(rename(program, at.path, start, "fresh"));
    if ("edits" in renamed) edits.push(...renamed.edits.values());
    for (const list of edits)
      expect(
        list.every((edit, index) => (list[index - 1]?.end ?? 0) <= edit.start && edit.end <= text.length),
      ).toBe(true);
    const found = finish(findReferences(program, at.path, start)).filter(({ path }) => path === at.path);
    expect(found).toEqual(
      expect.arrayContaining(
        highlights(analysis, file, start).map(({ start, end }) => ({ path: at.path, start, end })),
      ),
    );
    if ("edits" in renamed) expect(prepareRename(analysis, file, start)).toHaveProperty("name");
  }
});
