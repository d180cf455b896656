import assert from "node:assert/strict";
import { toGoogle, toMarkdown, toNumpy, toPlainText, toRst } from "@pylair/converters";
import { parseDocstring } from "@pylair/docstring";
import type { Target } from "./loop.ts";

const seeds = [
  "Sum up.\n\nArgs:\n    a (int, optional): The *first*.\n        More.\n    *rest: Others.\n\nReturns:\n    int: A sum.\n\nRaises:\n    ValueError: Never.\n",
  "Sum up.\n\nParameters\n----------\na, b : {'x', 'y'}, default 'x'\n    See [1]_.\n\nSee Also\n--------\nf, g : Others.\n\nReferences\n----------\n.. [1] A book.\n",
  "Sum up.\n\n:param int a: See :class:`~b.C` and ``d``.\n:type a: list of int\n:raises E: If `so <http://example.org>`_.\n:rtype: int\n",
  "Sum up.\n\n@param a: B{bold} and L{link<c.d>}.\n@type a: C{int}\n@return: Nothing.\n",
  "Title\n=====\n\n* one\n\n  1. two\n\nterm\n    meaning::\n\n        code\n\n>>> f(1)\n2\n\n| a line\n",
  ".. note:: Mind |this|.\n\n.. |this| replace:: that\n.. _name: http://example.org\n.. code-block:: python\n   :linenos:\n\n   x\n\n.. math:: x^2\n.. deprecated:: 1.0\n   Gone.\n",
  "+---+---+\n| a | b |\n+===+===+\n| 1 | 2 |\n+---+---+\n\n=== ===\na   b\n=== ===\n1   2\n=== ===\n\n.. list-table::\n\n   * - a\n     - b\n",
  "# Title\n\n- [a](b) and **c** `d`\n\n```python\nx\n```\n\n| a | b |\n|---|---|\n",
];

// biome-ignore format: a table
const fragments = [
  ..."*`_|:\\<>[](){}#@-=+.,'\"&~$\n\r\t é😀", "**", "``", "::", "\n\n", "\n    ", "\n\n  ", ".. ", ">>> ", "```", "---\n",
  "\nArgs:\n    ", "\nYields\n------\n", "\nAttributes:\n  ", "\nExample:\n", ":param x:", ":ivar y:", ":ref:`", "C{", " : ", " or ",
];

function checkRanges(value: unknown, length: number): void {
  if (typeof value !== "object" || value === null) return;
  if (
    "start" in value &&
    "end" in value &&
    typeof value.start === "number" &&
    typeof value.end === "number"
  ) {
    assert(
      0 <= value.start && value.start <= value.end && value.end <= length,
      "A range is outside the text",
    );
  }
  for (const part of Object.values(value)) checkRanges(part, length);
}

function check(text: string): void {
  const model = parseDocstring(text);
  checkRanges(model, text.length);
  for (const convert of [toMarkdown, toPlainText, toRst, toGoogle, toNumpy]) convert(model);
}

export const target: Target = { seeds, fragments, check };
