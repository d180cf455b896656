import { expect, test } from "vitest";
import { onOneLine } from "../src/index.ts";

test.each([
  ["(\n    1,\n)", "(1,)"],
  ["(\n    f(1, 2),  # why\n)", "(f(1, 2),)"],
  ["(\n    1,\n    2,\n)", "(1, 2)"],
  ["f(\n    1,\n)", "f(1)"],
  ["x in (\n    1,\n)", "x in (1,)"],
  ["[\r\n    1,\r\n]", "[1]"],
  ["grid[\n    1,\n]", "grid[1,]"],
  ["int\n    | None", "int | None"],
  ["text\n    .strip()", "text.strip()"],
  ['"""a\nb"""', '"""a\\nb"""'],
])("on one line, %j is %j", (code, line) => {
  expect(onOneLine(code)).toBe(line);
});
