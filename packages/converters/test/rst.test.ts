import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { parseDocstring } from "@pylair/docstring";
import { describe, expect, test } from "vitest";
import { currentTool, need } from "../../../test/support/outside.ts";
import { scratchEnv } from "../../../test/support/scratch.ts";
import { toRst } from "../src/index.ts";
import { napoleonNames, OPTION_SETS } from "./napoleon-options.ts";

/** Text without the white space at the ends of its lines and the blank lines around it. */
const trimmed = (text) => text.replace(/ +$/gm, "").replace(/^\n+|\n+$/g, "");

/** Each docstring of the packages, or of `texts`, with what the real napoleon writes under each option set. */
function runNapoleon(context, packages, texts = []) {
  const python = need(context, currentTool("python"), "run npm test, which installs Sphinx");
  const input = JSON.stringify({ options: Object.values(OPTION_SETS).map(napoleonNames), packages, texts });
  const options = { input, env: scratchEnv(), encoding: "utf8", maxBuffer: 2 ** 29 };
  return JSON.parse(execFileSync(python, ["-I", join(import.meta.dirname, "napoleon.py")], options));
}

describe("beside the real napoleon", () => {
  test("agrees on 99% of numpy, pandas and rich under each set of options", {
    timeout: 600_000,
  }, (context) => {
    const rows = runNapoleon(context, ["numpy", "pandas", "rich"]);
    expect(rows.length).toBeGreaterThan(3000);
    Object.entries(OPTION_SETS).forEach(([name, options], index) => {
      const differing = rows.filter(({ text, expected }) => {
        return expected[index] === null || trimmed(toRst(text, options)) !== trimmed(expected[index]);
      });
      const share = 1 - differing.length / rows.length;
      expect(share, `With ${name}: ${differing.map(({ at }) => at).join(" ")}`).toBeGreaterThanOrEqual(0.99);
    });
  });

  test("agrees on every kind of section in both styles", (context) => {
    const named = ["Args", "Keyword Args", "Other Parameters", "Attributes", "Receives", "Warns"];
    const other = [
      "Returns",
      "Yields",
      "Raises",
      "Methods",
      "See Also",
      "Example",
      "Notes",
      "References",
      "Tip",
      "Usage",
    ];
    const texts = [
      ...named.map(
        (title) =>
          `A.\n\n${title}:\n    a (int or None, optional): One\n        two.\n    *b:\n        - c\n\nD.`,
      ),
      ...other.map((title) => `A.\n\n${title}:\n    Series: One\n    two.\n\nD.`),
      ...named.map(
        (title) =>
          `A.\n\n${title}\n---\na, b : {1, 2}, default 1\n    One::\n\n        two\n*c\n\nNotes\n---\nD.`,
      ),
      ...other.map((title) => `A.\n\n${title}\n---\nSeries\n    One\n    two.\nndarray\n\n\nD.`),
      "A.\n\n:param int x: Left\n   alone.\n\n.. note:: So is this.",
    ];
    for (const { text, expected } of runNapoleon(context, [], texts)) {
      Object.entries(OPTION_SETS).forEach(([name, options], index) => {
        if (expected[index] !== null)
          expect.soft(trimmed(toRst(text, options)), name).toBe(trimmed(expected[index]));
      });
    }
  });
});

describe("where it differs from napoleon", () => {
  test.each([
    ["See Also\n---\n`a.b`", ".. seealso:: :py:obj:`a.b`"],
    ["See Also\n---\nexample.org/guide", ".. seealso:: example.org/guide"],
    ["A.\n\nArgs:\n    x (int). It.", "A.\n\n:param x: It.\n:type x: int"],
    ["A.\nArgs:\n    x: It.", "A.\n\n:param x: It."],
    ["A.\n\nReturns:\n    A dict {a: b}.", "A.\n\n:returns: A dict {a: b}."],
    [
      "Use L{a}.\n\n@param x: C{None}s.\n@type x: L{int}",
      "Use :py:obj:`a`.\n\n:param x: ``None``\\ s.\n:type x: :py:obj:`int`",
    ],
  ])("%j", (text, rst) => expect(toRst(text)).toBe(rst));
});

test("attributes take their types from annotations", () => {
  const text = "A.\n\nAttributes:\n    size: It.\n    constructor: No type.";
  const options = { useIvar: true, annotations: { size: "int" } };
  expect(toRst(text, options)).toBe("A.\n\n:ivar size: It.\n:vartype size: int\n:ivar constructor: No type.");
  expect(toRst(text, { ...options, attrAnnotations: false })).not.toContain("vartype");
});

test("an attribute's own docstring gets a type field", () => {
  expect(toRst("int: The size.", { attribute: true })).toBe("The size.\n\n:type: int");
});

test("a model is written as its text is, until it is changed", () => {
  const text = "A.\n\nReturns\n-------\nThe value that was set.";
  const model = parseDocstring(text);
  expect(toRst(model)).toBe("A.\n\n:rtype: The value that was set.");
  expect(toRst(model, { numpy: false })).toBe(text);
  expect(toRst(model, { strict: false })).toBe("A.\n\n:returns: The value that was set.");
  model.returns[0].type = "int";
  expect(toRst(model)).toBe("A.\n\n:returns: The value that was set.\n:rtype: int");
});
