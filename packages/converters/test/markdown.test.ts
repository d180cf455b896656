import { parseDocstring } from "@pylair/docstring";
import { describe, expect, test } from "vitest";
import { descriptionToMarkdown, descriptionToPlainText, toMarkdown, toPlainText } from "../src/index.ts";
import { render } from "./page.ts";

const fence = (code) => `\`\`\`python\n${code}\n\`\`\``;
const converts = (text, markdown) => expect(toMarkdown(`\n${text}`)).toBe(markdown);

describe("inline markup", () => {
  test.each([
    ["*a* **b** ``c`` `d`", "*a* **b** `c` `d`"],
    [":py:class:`~a.B` :func:`!a.b` :meth:`go <a.b>` :ref:`the guide <label>`", "`B` `a.b` `go` the guide"],
    [":math:`a*b` `x`:code: H\\ :sub:`2`\\ O $x^2$ for $5 or $10", "`a*b` `x` H_2O `x^2` for $5 or $10"],
    [":pep:`8`", "[PEP 8](https://peps.python.org/pep-0008/)"],
    ["`Home <https://a.org>`_ and https://a.org/b_c.", "[Home](https://a.org) and <https://a.org/b_c>."],
    ["`Anon`__\n\n__ https://a.org", "[Anon](https://a.org)"],
    ["|x| and |y|\n\n.. |x| replace:: **big**", "**big** and |y|"],
    ["See [1]_.\n\n.. [1] A\n   book.", "See \\[1].\n\n\\[1] A book."],
    [
      "C{a} L{b.C} L{go<b.C>} I{d} B{C{e}} U{f<https://a.org>}",
      "`a` `b.C` `go` *d* **`e`** [f](https://a.org)",
    ],
    [
      "[a](https://a.org) ![b](https://a.org/b.png) [`C`][pkg.C]",
      "[a](https://a.org) [b](https://a.org/b.png) `pkg.C`",
    ],
    [
      "Call __init__ with *args or rows[0] of max_size",
      "Call `__init__` with `*args` or `rows[0]` of max_size",
    ],
    ["a * b, \\*c\\* and \\d+ < 3", "a * b, \\*c\\* and \\d+ < 3"],
    ["``half` closed, `old' quotes and ``TeX'' ones", '`half` closed, `old` quotes and "TeX" ones'],
    ["``a`b``", "``a`b``"],
  ])("%j", converts);

  test.each([
    "`a <javascript:alert(1)>`_",
    "[a](command:run)",
    "U{a<javascript:alert(1)>}",
    "a_\n\n.. _a: file:///etc/passwd",
    "<javascript:alert(1)>",
  ])("%j is no link", (text) => expect(render(toMarkdown(text)).links).toEqual([]));
});

describe("blocks", () => {
  test.each([
    ["Title\n=====\nText\non two lines.", "**Title**\n\nText on two lines."],
    ["## Title\n* a\n  * b", "**Title**\n\n- a\n  - b"],
    ["#. a\n#. b", "1. a\n2. b"],
    ["(a) one\n(b) two", "- (a) one\n- (b) two"],
    ["A. Einstein wrote it.", "A. Einstein wrote it."],
    ["term\n    Meaning.\n\n-a, --all  Everything.", "- term  \n  Meaning.\n- `-a, --all`  \n  Everything."],
    ["| one\n| two", "one  \ntwo"],
    ["low -- the least\nhigh -- the most", "low -- the least  \nhigh -- the most"],
    ["red\ngreen\nblue", "red  \ngreen  \nblue"],
    [
      "This line is as wide as the writer wraps,\nand ends.\nA new thought.",
      "This line is as wide as the writer wraps, and ends.  \nA new thought.",
    ],
    ["Valid colours:\n    red or else green", "**Valid colours:** red or else green"],
    [":Author: Nobody", "**Author:** Nobody"],
    ["Say::\n\n  *x*\n\nDone.", `Say:\n\n${fence("*x*")}\n\nDone.`],
    ["Try\n>>> a\n1\n\n>>> b", `Try\n\n${fence(">>> a\n1\n\n>>> b")}`],
    ["He said\n\n    that it was all just words.", "He said\n\n> that it was all just words."],
    ["Use it so:\n\n    x = f(*a)", `Use it so:\n\n${fence("x = f(*a)")}`],
    ["Say::\n\n  ```", "Say:\n\n````python\n```\n````"],
    [".. code-block:: sql\n\n   select 1", `*sql:*\n\n${fence("select 1")}`],
    [".. versionchanged:: 2.0 Now\n   faster.", "**Changed in version 2.0:** Now faster."],
    [".. odd:: Its\n   :mode: loud\n\n   *content*", "**Odd:** Its\n\n*content*\n\n(mode: loud)"],
    ['!!! tip "Quick"\n    Do it.', "**Tip (Quick):** Do it."],
    ["> [!NOTE]\n> Mind it.", "**Note:** Mind it."],
  ])("%j", converts);

  test.each([
    ["simple", "=== ===\nA   B\n=== ===\none two\n=== ==="],
    ["grid", "+-----+-----+\n| A   | B   |\n+=====+=====+\n| one | two |\n+-----+-----+"],
    ["list", ".. list-table::\n   :header-rows: 1\n\n   * - A\n     - B\n   * - one\n     - two"],
    ["CSV", '.. csv-table::\n   :header: "A", "B"\n\n   one, "two"'],
    ["pipe", "A|B\n-|-\none|two"],
  ])("a %s table", (_, text) => converts(text, "| A   | B   |\n| --- | --- |\n| one | two |"));

  test("a broken table keeps its layout", () => {
    const table = "+---+\n| too wide |\n+---+";
    converts(table, fence(table));
  });

  test("deep nesting keeps its text", () => {
    const text = Array.from({ length: 3000 }, (_, depth) => `${" ".repeat(depth)}- item${depth}`).join("\n");
    expect(toMarkdown(text)).toContain("item2999");
  });
});

describe("for a page", () => {
  const text =
    "See :func:`go` and :func:`gone`.\n\n```sql\nselect 1\n```\n\nArgs:\n    x (list[Row]): It.\n\n:meta public:";

  test("has headings, languages and links", () => {
    const addresses = { "func go": "#go", "type Row": "rows.md#Row" };
    const resolveLink = ({ role, target }) => addresses[`${role} ${target}`];
    expect(toMarkdown(text, { headingLevel: 3, resolveLink })).toBe(
      "See [`go`](#go) and `gone`.\n\n```sql\nselect 1\n```\n\n### Parameters\n\n- `x` (`list[`[`Row`](rows.md#Row)`]`): It.",
    );
  });

  test("shows a changed model, with new parts in their usual place", () => {
    const model = parseDocstring(
      "A.\n\nAttributes:\n    a: Gone.\n\nArgs:\n    x: It.\n\nExample:\n    Run it.",
    );
    model.attributes = [];
    model.parameters[0].type = "int";
    model.parameters.push({ name: "y", description: "" });
    model.returns.push({ type: "str", description: "" });
    expect(toMarkdown(model)).toBe(
      "A.\n\n**Parameters**\n\n- `x` (`int`): It.\n- `y`\n\n**Returns**\n\n- `str`\n\n**Example**\n\nRun it.",
    );
  });
});

test("one description uses the links of its docstring", () => {
  const model = parseDocstring(":param x: See *the* guide_.\n\n.. _guide: https://a.org");
  const { description } = model.parameters[0];
  expect(descriptionToMarkdown(description, model)).toBe("See *the* [guide](https://a.org).");
  expect(descriptionToPlainText(description, model)).toBe("See the guide (https://a.org).");
});

test("plain text wraps prose and leaves code alone", () => {
  const text =
    "A.\n\nArgs:\n    x (int): One two three four five six.\n\nExample:\n    >>> one(two, three, four, five, six)";
  expect(toPlainText(text, { width: 30 })).toBe(
    "A.\n\nParameters:\n- x (int): One two three four\n  five six.\n\nExample:\n    >>> one(two, three, four, five, six)",
  );
});
