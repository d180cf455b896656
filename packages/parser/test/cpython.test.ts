import { expect, test } from "vitest";
import { currentTool, need } from "../../../test/support/outside.ts";
import { checkModule, parse } from "../src/index.ts";
import { askPython, differences, libraryOf, sourcesIn } from "./support/cpython.ts";
import { checkedOutline } from "./support/invariants.ts";
import { mutate, seeded } from "./support/mutate.ts";
import { samples } from "./support/samples.ts";

const pythons = [
  { name: "the system's Python", path: "/usr/bin/python3", remedy: "install python3" },
  { name: "the tools' Python", path: currentTool("python"), remedy: "run `npm test`" },
];

const samplesFor = (minor: number) =>
  samples.filter((text) => Number(/^# 3\.(\d+)/.exec(text)?.[1] ?? 11) <= minor);

test("every statement and expression of the standard library has CPython's kind and range", {
  timeout: 600_000,
}, (context) => {
  const python = need(context, pythons[0].path, pythons[0].remedy);
  const { minor, folder } = libraryOf(python);
  const sources = sourcesIn(folder);
  expect(sources.length).toBeGreaterThan(400);
  while (sources.length > 0) {
    const part = sources.splice(0, 100);
    const answers = askPython(
      python,
      part.map(({ text }) => text),
    );
    for (const [index, { path, text }] of part.entries()) {
      const { module, errors } = parse(text);
      const { nodes } = answers[index];
      expect(errors.length > 0, path).toBe(nodes === undefined);
      if (nodes === undefined) continue;
      expect(differences(module, nodes, minor), path).toEqual([]);
      const skipped = parse(text, { skipBodies: true, skipClassBodies: true }).module;
      expect(checkedOutline(skipped, text) === checkedOutline(module, text), path).toBe(true);
    }
  }
});

test.for(pythons)("the samples agree with $name under every line ending", ({ path, remedy }, context) => {
  const python = need(context, path, remedy);
  const { minor } = libraryOf(python);
  const texts = samplesFor(minor).flatMap((text) =>
    ["\n", "\r\n", "\r"].map((end) => text.replaceAll("\n", end)),
  );
  for (const [index, { nodes, error }] of askPython(python, texts).entries()) {
    const { module, errors } = parse(texts[index]);
    expect([error, ...errors], texts[index]).toEqual([undefined]);
    expect(differences(module, nodes, minor), texts[index]).toEqual([]);
  }
});

test("mangled samples are rejected when CPython rejects them, and only then", (context) => {
  const python = need(context, pythons[0].path, pythons[0].remedy);
  const { minor } = libraryOf(python);
  const random = seeded(7);
  const pool = samplesFor(minor);
  const texts = Array.from({ length: 6000 }, () => mutate(pool[random(pool.length)], random)).filter((text) =>
    text.isWellFormed(),
  );
  // We read the newest Python, which accepts more in these places, and do not know the names of characters.
  const mayBeNewer = /f-string|multiple exception types|unknown Unicode character name/;
  const hasNewerSyntax = /\b[rR]?[ft][rR]?["']|\btype +\w|\b(?:def|class) +\w+ *\[/;
  const disagreements = askPython(python, texts, "--compile").flatMap(
    ({ error, compileError, nodes }, index) => {
      const text = texts[index];
      const { module, errors } = parse(text);
      if (error !== undefined) {
        return errors.length > 0 || mayBeNewer.test(error) || hasNewerSyntax.test(text)
          ? []
          : [{ text, error }];
      }
      const found = [
        ...errors,
        ...(compileError ? [] : checkModule(module)),
        ...differences(module, nodes, minor),
      ];
      return found.length === 0 ? [] : [{ text, found }];
    },
  );
  expect(disagreements).toEqual([]);
});
