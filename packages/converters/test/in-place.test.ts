import { parseDocstring } from "@pylair/docstring";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { convertSource } from "../src/index.ts";

/** A function with this docstring, whose lines after the first get the margin. */
const def = (literal, margin = "    ") =>
  `def f(x):\n${margin}${literal.replace(/\n(?=.)/g, `\n${margin}`)}\n${margin}return "Args:"\n`;
const convert = (source, style, lineLength?) => convertSource(source, { style, lineLength });

const STYLES = {
  google: `"""Weigh it.

Args:
    x (int, optional): The box.
    *rest: More.

Returns:
    float: The weight.

Raises:
    ValueError: If it is empty.

Example:
    >>> f(1)
    2.0
"""`,
  numpy: `"""Weigh it.

Parameters
----------
x : int, optional
    The box.
*rest
    More.

Returns
-------
float
    The weight.

Raises
------
ValueError
    If it is empty.

Example
-------
>>> f(1)
2.0
"""`,
  rst: `"""Weigh it.

:param x: The box.
:type x: int, optional
:param \\\\*rest: More.

:returns: The weight.
:rtype: float

:raises ValueError: If it is empty.

.. rubric:: Example

>>> f(1)
2.0
"""`,
};

const pairs = Object.keys(STYLES).flatMap((from) => Object.keys(STYLES).map((to) => [from, to]));

test.each(pairs)("%s to %s", (from, to) => {
  expect(convert(def(STYLES[from]), to)).toEqual({
    text: def(STYLES[to]),
    converted: Number(from !== to),
    left: [],
  });
});

describe("only the style changes", () => {
  test.each([
    [
      "a prefix and single quotes",
      "r'''A \\d.\n\n:param x: A \\n.\n'''",
      "r'''A \\d.\n\nArgs:\n    x: A \\n.\n'''",
    ],
    [
      "escapes",
      '"""A.\n\n:param x: \\x41 \\N{BULLET} \\"\\"\\" \\\\d.\n"""',
      '"""A.\n\nArgs:\n    x: \\x41 \\N{BULLET} \\"\\"\\" \\\\d.\n"""',
    ],
    ["a bare backslash", '"""A \\d.\n\n:param \\*x: It.\n"""', '"""A \\d.\n\nArgs:\n    *x: It.\n"""'],
    [
      "quotes on lines of their own",
      '"""\nA.\n\n:param x: It.\n\n"""',
      '"""\nA.\n\nArgs:\n    x: It.\n\n"""',
    ],
    ["quotes after the last word", '"""A.\n\n:param x: It."""', '"""A.\n\nArgs:\n    x: It."""'],
    ["a line that goes on", '"""\\\nA.\n\n:param x: It.\n"""', '"""\\\nA.\n\nArgs:\n    x: It.\n"""'],
    ["a lone field", '""":param x: It."""', '"""\nArgs:\n    x: It.\n"""'],
    [
      "a doctest's trailing spaces",
      '"""A.\n\nExamples\n--------\n>>> f(1)\nk  \n1  \n"""',
      '"""A.\n\nExamples:\n    >>> f(1)\n    k  \n    1  \n"""',
    ],
  ])("%s", (_, before, after) => expect(convert(def(before), "google").text).toBe(def(after)));

  test("tabs and CRLF", () => {
    const file = (literal) => def(literal, "\t").replaceAll("\n", "\r\n");
    expect(convert(file('"""A.\n\n:param x: It\n\tis.\n"""'), "google").text).toBe(
      file('"""A.\n\nArgs:\n\tx: It\n\t\tis.\n"""'),
    );
  });

  test("modules, classes and inner functions have docstrings, and other strings are none", () => {
    const text = '"""A.\n\n:param x: It.\n"""';
    const source = `${text}\nTEXT = ${text}\nclass A:\n  ${text}\n  def f(self):\n    async def g():\n      ${text}\n`;
    expect(convert(source, "numpy").converted).toBe(3);
  });

  test("a docstring without sections is not touched", () => {
    const source = def('"""A.  \n\n.. note:: Mind it.\n\n:meta private:\n"""');
    expect(convert(source, "google")).toEqual({ text: source, converted: 0, left: [] });
  });
});

describe("lines fit", () => {
  test.each([
    [
      "prose is wrapped",
      "x : int\n    One two three four five six 7\n    eight.",
      "x (int): One two three four\n        five six 7 eight.",
    ],
    [
      "a description that fits below keeps its lines",
      "x : list of float\n    One two three four.",
      "x (list of float):\n        One two three four.",
    ],
  ])("%s", (_, before, after) => {
    const source = def(`"""A.\n\nParameters\n----------\n${before}\n"""`);
    expect(convert(source, "google", 37).text).toBe(def(`"""A.\n\nArgs:\n    ${after}\n"""`));
  });

  test("the names of See Also go on as many lines as their roles need", () => {
    const source = def('"""A.\n\nSee Also\n--------\none, two, three\n"""');
    expect(convert(source, "rst", 40).text).toContain(":py:obj:`two`,\n        :py:obj:`three`\n");
  });

  test("a doctest gets a narrower indentation", () => {
    const source = def('"""A.\n\nExamples\n--------\n>>> f(1, 2, 3, 4)\n"""');
    expect(convert(source, "google", 23).text).toContain("    Examples:\n      >>> f(1, 2, 3, 4)\n");
  });
});

test.each([
  [
    '"""A.\n\nExamples\n--------\n>>> f(1, 2, 3, 4, 5, 6, 7)\n"""',
    "a line that cannot be wrapped would be longer than 30",
  ],
  ['"""A.\n\nExamples\n--------\n>>> f(1)\n1\t2\n"""', "a tab in a doctest would change its width"],
  [
    '"""A.\n\nParameters\n----------\n%(shared)s\n"""',
    "%(shared)s may be filled in with text of the old style",
  ],
  ['"""A.\n\nReturns\n-------\nnew rows : list\n    All.\n"""', "Returns would read differently"],
  ['("A.\\n\\n"\n":param x: It.")', "it is made of several strings"],
  ['":param x: It."', "it has no triple quotes"],
])("%j is left, with its line and the reason", (literal, reason) => {
  const source = def(literal);
  expect(convert(source, "google", 30)).toEqual({ text: source, converted: 0, left: [{ line: 2, reason }] });
});

test("a docstring that docopt makes a command line of is left", () => {
  const source = '"""Usage: ship NAME\n\nArguments:\n    NAME: The ship.\n"""\nfrom docopt import docopt\n';
  expect(convert(source, "numpy").left).toEqual([{ line: 1, reason: "docopt may read it" }]);
});

test.each([
  ["google", ":param x:\n:return:", "Args:\n    x:"],
  ["numpy", ":param x:\n:return:", "Parameters\n----------\nx"],
  ["numpy", ":return: The weight.", "Returns\n-------\n:\n    The weight."],
])("in %s style, Sphinx finds no false return type in what %j becomes", (style, before, after) => {
  expect(convert(def(`"""A.\n\n${before}\n"""`), style).text).toBe(def(`"""A.\n\n${after}\n"""`));
});

test("broken code is refused", () => {
  expect(() => convert("x = 1\ndef f(:\n", "google")).toThrow(/syntax error on line 2/);
});

test("at any length, no word is lost, no line is too long, and a second run changes nothing", () => {
  const word = fc.constantFrom(
    ..."the value of each row - 1. is: kept *new* ``a`` größe :class:`A` Defaults to 3.".split(" "),
  );
  const words = fc
    .array(word, { minLength: 1, maxLength: 30, size: "max" })
    .map((list) => `Has ${list.join(" ")}`);
  const style = fc.constantFrom("numpy", "rst");
  const property = fc.property(
    words,
    words,
    style,
    fc.integer({ min: 40, max: 100 }),
    (first, second, to, width) => {
      const source = def(`"""A.\n\nArgs:\n    x (int): ${first}\n\nReturns:\n    int: ${second}\n"""`);
      const { text, left } = convert(source, to, width);
      expect(left).toEqual([]);
      expect(text.split("\n").filter((line) => line.length > width)).toEqual([]);
      expect(convert(text, to, width).converted).toBe(0);
      const { parameters, returns } = parseDocstring(text.split('"""')[1]);
      expect([...parameters, ...returns].map(({ description }) => description.replace(/\n */g, " "))).toEqual(
        [first, second],
      );
    },
  );
  fc.assert(property, { seed: 1, numRuns: 150 });
});
