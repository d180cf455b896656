import { parseDocstring } from "@pylair/docstring";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { toGoogle, toMarkdown, toNumpy, toPlainText, toRst } from "../src/index.ts";
import { render } from "./page.ts";

const RUNS = {
  seed: Number(process.env.PROPERTY_SEED ?? 1),
  numRuns: Number(process.env.PROPERTY_RUNS ?? 100),
};

const words = fc.constantFrom(
  ..."the value of each row is kept when set".split(" "),
  "``a: b``",
  ":class:`~pkg.Thing`",
  "*new*",
  "https://example.org/a",
  "(see: below)",
  "x[1:2]",
  "größe",
  "ratio:",
);
const sentence = fc.array(words, { minLength: 1, maxLength: 6 }).map((each) => `Has ${each.join(" ")}.`);
const paragraph = fc.array(sentence, { minLength: 1, maxLength: 3 }).map((lines) => lines.join("\n"));
const block = fc.oneof(
  paragraph,
  fc.constantFrom(
    "- one\n- two\n  goes on",
    "For example::\n\n    if a:\n        :param b: c",
    ">>> f(1)\n{'a': 1}",
    ".. versionadded:: 2.0\n   Now faster.",
  ),
);
const prose = fc
  .tuple(paragraph, fc.array(block, { maxLength: 2 }))
  .map((blocks) => blocks.flat().join("\n\n"));
const description = fc.oneof(
  fc.constant(""),
  sentence,
  prose,
  fc.constant("- one\n- two"),
  fc.constant("Note: odd."),
);
const type = fc.constantFrom(
  "int",
  "dict[str, tuple[int, ...]]",
  "list of str or None",
  "Callable[[int], str] | None",
  ":class:`pkg.Thing`",
  "{'a: b', 'c'}",
  "array-like of shape (n, m)",
  "same type as the caller",
  "(N, 3) ndarray",
);
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined });
const name = fc.constantFrom(
  "x",
  "size",
  "from_",
  "*args",
  "**kwargs",
  "größe",
  "note",
  "returns",
  "_hidden",
);
const entry = (fields) => fc.record({ ...fields, description });
const list = (arbitrary) => fc.array(arbitrary, { maxLength: 3 });
const named = (names) =>
  fc.uniqueArray(
    entry({
      name: names,
      type: maybe(type),
      optional: maybe(fc.constant(true)),
      default: maybe(fc.constantFrom("3", "'a, b'", "None")),
    }),
    { maxLength: 3, selector: (each) => each.name },
  );
// reST writes several values as a bullet list, which needs a name or a type to differ from one value's list.
const results = list(
  fc.oneof(
    entry({ type }),
    entry({ name: fc.constantFrom("out", "mask"), type }),
    fc.record({ description: prose }),
  ),
).filter((each) => each.length < 2 || each.some((one) => one.type));
const exceptions = list(entry({ type: fc.constantFrom("ValueError", "pkg.errors.Timeout") }));
const section = fc.record({ text: prose });

const models = fc
  .record({
    summary: sentence,
    description: fc.oneof(fc.constant(""), prose),
    parameters: named(name),
    keywordParameters: named(fc.constantFrom("colour", "depth")),
    otherParameters: named(fc.constantFrom("rare", "rarer")),
    attributes: named(fc.constantFrom("size", "coef_")),
    receives: named(fc.constantFrom("sent")),
    methods: list(entry({ name: fc.constantFrom("run", "fit(X, y=None)") })),
    returns: results,
    yields: results,
    raises: exceptions,
    warns: exceptions,
    seeAlso: list(
      fc.record({
        name: fc.constantFrom("other", ":func:`a.b`"),
        description: fc.oneof(fc.constant(""), sentence),
      }),
    ),
    examples: fc.array(section, { maxLength: 1 }),
    notes: fc.array(section, { maxLength: 1 }),
    references: fc.array(section, { maxLength: 1 }),
    admonitions: list(fc.record({ kind: fc.constantFrom("note", "warning", "tip"), text: prose })),
    deprecation: maybe(fc.record({ version: fc.constant("1.2"), text: prose })),
    meta: list(fc.record({ name: fc.constantFrom("private", "since"), value: fc.constantFrom("", "3.1") })),
  })
  .map((fields) => ({ ...parseDocstring(""), ...fields }));

const FORM = new Set(["source", "style", "title", "typeSpec", "warnings"]);

/** What a model says, without where and in which style it was written. */
function contentOf(model) {
  const json = JSON.stringify(model, (key, value) =>
    FORM.has(key) || /[rR]anges?$/.test(key) ? undefined : value,
  );
  // reST gives a name in See Also the role that makes it a link.
  return JSON.parse(json.replace(/:py:obj:`(\w+)`/g, "$1"));
}

const WRITERS = {
  google: toGoogle,
  numpy: toNumpy,
  // Only the list form can tell other parameters and received values from parameters.
  rst: (model) =>
    toRst(model, { strict: false, useParam: model.otherParameters.length + model.receives.length === 0 }),
};

describe("converting between styles and parsing again keeps the model", () => {
  const pairs = Object.keys(WRITERS).flatMap((from) => Object.keys(WRITERS).map((to) => [from, to]));
  test.each(pairs)("%s to %s", (from, to) => {
    const property = fc.property(models, (model) => {
      const first = parseDocstring(WRITERS[from](model));
      expect(contentOf(first)).toEqual(contentOf(model));
      expect(contentOf(parseDocstring(WRITERS[to](first)))).toEqual(contentOf(model));
    });
    fc.assert(property, RUNS);
  });

  test("whatever the margin and the line ends", () => {
    const styles = fc.constantFrom(...Object.values(WRITERS));
    const property = fc.property(models, styles, fc.constantFrom("    ", "\t"), (model, write, margin) => {
      const raw = `${write(model)}\n`.replaceAll("\n", `\r\n${margin}`);
      const parsed = parseDocstring(raw);
      expect(contentOf(parsed)).toEqual(contentOf(model));
      for (const { name, nameRanges } of [...parsed.parameters, ...parsed.attributes]) {
        for (const { start, end } of nameRanges) expect(raw.slice(start, end)).toBe(name.replaceAll("*", ""));
      }
    });
    fc.assert(property, RUNS);
  });
});

const MARKUP = [
  ..."*|**|`|``|```|_|__|\\|[|]|(|)|{|}|<|>|!|&|#|~|$|:|::|,|'|\"| |  |\t|\r\n|\n|\n\n|\n    |\n  ".split(
    "|",
  ),
  ...[
    "|",
    "| ",
    "- ",
    "1. ",
    ">>> ",
    ".. ",
    "> ",
    "\n---\n",
    "\n=== ===\n",
    "\n+--+--+\n",
    "\n|-|-|\n",
    "C{",
    "L{",
    "U{",
    "B{",
  ],
  ...[
    "\nArgs:\n    ",
    "\nReturns:\n    ",
    "\nRaises:\n    ",
    "\nSee Also\n---\n",
    "\nParameters\n---\n",
    "\nReturns\n---\n",
  ],
  ...[
    "\n:param ",
    "\n:type ",
    "\n:rtype: ",
    "\n:returns: ",
    "\n@param ",
    "\n.. note:: ",
    "\n.. code::\n\n  ",
    "\n.. _",
    ":class:",
  ],
  ...[
    "<script>",
    "<img src=x>",
    "<!--",
    "&lt;",
    "](javascript:x)",
    "<command:x>",
    " <javascript:x>`_",
    "https://a.b/c",
    "![",
    "\u001b",
  ],
];
/** Markup in any order, with numbered words in between that can be looked for in the output. */
const soup = fc
  .array(fc.oneof({ arbitrary: fc.constantFrom(...MARKUP), weight: 2 }, fc.constant(undefined)), {
    maxLength: 40,
    size: "max",
  })
  .map((pieces) => pieces.map((piece, index) => piece ?? `w${index}q`).join(""));
const wordsIn = (text) => text.match(/w\d+q/g) ?? [];
const SOUP_RUNS = { ...RUNS, numRuns: RUNS.numRuns * 20 };

describe("any text", () => {
  test("loses no word in the model or in another style", () => {
    const property = fc.property(soup, (text) => {
      const model = parseDocstring(text);
      const outputs = [
        JSON.stringify({ ...model, source: "", warnings: [] }),
        toGoogle(model),
        toNumpy(model),
        toRst(model),
        toRst(model, { strict: false }),
      ];
      for (const output of outputs) expect(wordsIn(output)).toEqual(expect.arrayContaining(wordsIn(text)));
    });
    fc.assert(property, SOUP_RUNS);
  });

  test("loses no word on screen, unless it is a target, a label or a language", () => {
    const property = fc.property(soup, (text) => {
      fc.pre(!/<.*>[`}\s]|\.\. +_|~|```\S* *w/s.test(text));
      for (const shown of [render(toMarkdown(text)).html, toPlainText(text)]) {
        expect(wordsIn(shown.toLowerCase())).toEqual(expect.arrayContaining(wordsIn(text)));
      }
    });
    fc.assert(property, SOUP_RUNS);
  });

  test("never becomes HTML, an image, a link that runs something, or a terminal escape", () => {
    const allowed = /^(?:p|br|em|strong|code|pre|a|ul|ol|li|blockquote|table|thead|tbody|tr|th|td|h2)$/;
    const property = fc.property(soup, fc.constantFrom({}, { headingLevel: 2 }), (text, options) => {
      const page = render(toMarkdown(text, options));
      expect(page.tags.filter((tag) => !allowed.test(tag))).toEqual([]);
      expect(page.html).not.toContain("<!--");
      expect(page.links.filter((link) => !/^(?:https?|mailto):/.test(link))).toEqual([]);
      expect(toPlainText(text)).not.toContain("\u001b");
    });
    fc.assert(property, SOUP_RUNS);
  });
});
