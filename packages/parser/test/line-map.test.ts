import fc from "fast-check";
import { expect, test } from "vitest";
import { LineMap } from "../src/index.ts";

test("only LF, CRLF and CR end a line", () => {
  const text = "a\nb\r\nc\f\u2028\x85\rd\n";
  const map = new LineMap(text);
  const lines = Array.from({ length: map.lineCount }, (_, line) =>
    text.slice(map.lineStart(line), map.lineEnd(line)),
  );
  expect(lines).toEqual(["a", "b", "c\f\u2028\x85", "d", ""]);
});

test("what is out of range is clamped", () => {
  const map = new LineMap("a😀\r\nb");
  expect([-1, 4, 99].map((offset) => map.positionAt(offset))).toEqual([
    { line: 0, character: 0 },
    { line: 0, character: 3 },
    { line: 1, character: 1 },
  ]);
  const positions = [
    [-1, 2],
    [0, -1],
    [0, 3],
    [0, 99],
    [9, 0],
    [0, Number.NaN],
  ];
  expect(positions.map(([line, character]) => map.offsetAt({ line, character }, "utf-8"))).toEqual([
    0, 0, 1, 3, 6, 0,
  ]);
});

test("positions convert both ways in every unit", () => {
  const text = fc.string({ unit: fc.constantFrom("a", "é", "中", "😀", "\n", "\r\n", "\rb") });
  const property = fc.property(text, text, (before, after) => {
    const map = new LineMap(before + after);
    const lines = before.split(/\r\n?|\n/);
    const last = lines.at(-1);
    const widths = { "utf-8": Buffer.byteLength(last), "utf-16": last.length, "utf-32": [...last].length };
    for (const [unit, character] of Object.entries(widths)) {
      const position = { line: lines.length - 1, character };
      expect(map.positionAt(before.length, unit)).toEqual(position);
      expect(map.offsetAt(position, unit)).toBe(before.length);
    }
  });
  fc.assert(property, { seed: 1 });
});
