import { parse } from "@pylair/parser";
import fc from "fast-check";
import { expect, test } from "vitest";
import { applyEdits } from "../../../test/support/python-tools.ts";
import { editsBetween } from "../src/index.ts";
import { differenceInMeaning } from "../src/same-program.ts";

const range = (line: number, character: number, endLine: number, endCharacter: number) => ({
  start: { line, character },
  end: { line: endLine, character: endCharacter },
});

test("edits cover only the lines that change, and stay inside the text", () => {
  expect(editsBetween("a\r\nb=1\r\nc\nd=2", "a\nb = 1\nc\nd = 2\n")).toEqual({
    edits: [
      { range: range(1, 0, 2, 0), newText: "b = 1\r\n" },
      { range: range(3, 0, 3, 3), newText: "d = 2\r\n" },
    ],
    text: "a\r\nb = 1\r\nc\nd = 2\r\n",
  });
});

test("the edits give the text, whatever its line ends", () => {
  const lines = fc.string({ unit: fc.constantFrom("a", "😀", "\n"), maxLength: 12 });
  const property = fc.property(
    lines,
    lines,
    fc.constantFrom("\n", "\r\n", "\r"),
    fc.constantFrom("", "\uFEFF"),
    (before, after, end, bom) => {
      const original = bom + before.replaceAll("\n", end);
      const { edits, text } = editsBetween(original, after);
      expect(applyEdits(original, edits)).toBe(text);
      expect(text).toBe(bom + after.replaceAll("\n", before.includes("\n") ? end : "\n"));
    },
  );
  fc.assert(property, { seed: 6, numRuns: 1000 });
});

test("a long text with many changes still gets an edit for each", () => {
  const text = (sign: string) =>
    Array.from({ length: 5000 }, (_, line) => `# ${line}\nx${sign}${line}\n`).join("");
  const { edits, text: result } = editsBetween(text("="), text(" = "));
  expect([edits.length, result]).toEqual([5000, text(" = ")]);
});

test.for([
  ["x=u'a' 'b';y=0XFF+1.E+3+.5j", 'x = "ab"\ny = 0xFF + 1.0e3 + 0.5j\n', undefined],
  ["del (a, b)\nwith (a, b): pass", "del a, b\nwith a, b:\n    pass\n", undefined],
  ["class A():\n  '''  Doc.  '''  #c", 'class A:\n    """Doc."""  # c\n', undefined],
  ["'\\N{ox}\\xAB'.a", '"\\N{OX}\\xab".a\n', undefined],
  ["a = 1\nb = 2\n", "a = 1\n", "it changes the code on line 2"],
  ["a = 10\n", "a = 100\n", "it changes the code on line 1"],
  ["a = '''b \n'''\n", "a = '''b\n'''\n", "it changes the code on line 1"],
  ["if a:\n  b\nc\n", "if a:\n  b\n  c\n", "it changes the code on line 1"],
  ["a = (b + c) * d\n", "a = b + c * d\n", "it changes the code on line 1"],
  ["a\n", "warning\na\n", "it changes the code on line 1"],
  ["a\n", "a\ndone\n", "it adds code"],
  ["a  # keep\n", "a\n", "it changes a comment"],
  ["a\n", "a\nAll done!\n", "it is not valid Python"],
])("compares %j with %j", ([before, after, difference]) => {
  expect(differenceInMeaning(before, parse(before), after)).toBe(difference);
});
