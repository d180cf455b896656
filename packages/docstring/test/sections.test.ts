import { describe, expect, test } from "vitest";
import { firstSentence, parseDocstring, typeSpecOf } from "../src/index.ts";

const lines = (...each) => each.join("\n");

/** Entries without their ranges and their way of writing. */
function entries(list) {
  return list.map(({ range, nameRanges, typeRange, typeSpec, style, ...content }) => content);
}

describe("style", () => {
  test.each([
    ["google", "A.\n\nArgs:\n    x: b"],
    ["numpy", "A.\n\nParameters\n----------\nx : int"],
    ["sphinx", "A.\n\n:param x: b"],
    ["sphinx", "Like :func:`other`."],
    ["epytext", "A.\n\n@param x: b"],
    ["epytext", "Like L{other}."],
    ["markdown", "A.\n\n```python\nx\n```"],
    ["plain", "Just words."],
    ["plain", ""],
  ])("%s: %j", (style, text) => expect(parseDocstring(text).style).toBe(style));

  test("a mix is read whole", () => {
    const model = parseDocstring(
      lines("A.", "", "Args:", "    x: b", "", ":rtype: int", "", "Raises", "------", "KeyError"),
    );
    expect([model.parameters[0].name, model.returns[0].type, model.raises[0].type]).toEqual([
      "x",
      "int",
      "KeyError",
    ]);
  });
});

describe("every title that napoleon knows", () => {
  const titles = {
    parameters: ["Args", "Arguments", "Parameters"],
    keywordParameters: ["Keyword Args", "Keyword Arguments"],
    otherParameters: ["Other Parameters"],
    attributes: ["Attributes"],
    methods: ["Methods"],
    receives: ["Receive", "Receives"],
    returns: ["Return", "Returns"],
    yields: ["Yield", "Yields"],
    raises: ["Raise", "Raises"],
    warns: ["Warn", "Warns"],
    seeAlso: ["See Also"],
    examples: ["Example", "Examples"],
    notes: ["Notes"],
    references: ["References"],
    admonitions: "Attention Caution Danger Error Hint Important Note Tip Todo Warning Warnings".split(" "),
  };
  test.each(Object.entries(titles).flatMap(([list, each]) => each.map((title) => [title, list])))(
    "%s",
    (title, list) => {
      expect(parseDocstring(`A.\n\n${title}:\n    x: b`)[list]).toHaveLength(1);
      expect(parseDocstring(`A.\n\n${title.toUpperCase()}\n-----\nx\n    b`)[list]).toHaveLength(1);
    },
  );
});

describe("Google style", () => {
  test("parameters", () => {
    const text = lines(
      "Args:",
      "    call (Callable[",
      "        [int, str], None",
      "    ], optional): What to call.",
      "    size(:obj:`int`): How big. Defaults to 3.",
      "    *args: The rest.",
      "    \\*\\*kwargs (dict): More,",
      "        on two lines.",
      "    real -- As in PEP 257.",
    );
    expect(entries(parseDocstring(text).parameters)).toEqual([
      { name: "call", type: "Callable[[int, str], None]", optional: true, description: "What to call." },
      { name: "size", type: ":obj:`int`", default: "3", description: "How big. Defaults to 3." },
      { name: "*args", description: "The rest." },
      { name: "**kwargs", type: "dict", description: "More,\non two lines." },
      { name: "real", description: "As in PEP 257." },
    ]);
  });

  test.each([
    "A mapping ``{id: {role: value}}``",
    "``{id: role}`` for each user",
    ":class:`Thing` or nothing",
    "*Note: careful* here",
    "{id: role} for each user",
    "https://example.org/a:b",
    "True if it worked: else False",
  ])("no colon splits %s", (description) => {
    expect(entries(parseDocstring(`A.\n\nReturns:\n    ${description}`).returns)).toEqual([{ description }]);
  });

  test.each([
    ["list of str: Names,\n    sorted.", [{ type: "list of str", description: "Names,\nsorted." }]],
    ["(int, str): A pair.", [{ type: "(int, str)", description: "A pair." }]],
    [
      "low (int): Least.\n    high (int): Most.",
      [
        { name: "low", type: "int", description: "Least." },
        { name: "high", type: "int", description: "Most." },
      ],
    ],
  ])("returns %j", (body, wanted) => {
    expect(entries(parseDocstring(`A.\n\nReturns:\n    ${body}`).returns)).toEqual(wanted);
  });

  test.each([
    ["on the first line", "Args:\n        x: b\n    "],
    ["on the first line, with a sibling", "Args:\n        x: b\n\n    Returns:\n        c\n    "],
    ["with an unindented body", "A.\n\nArgs:\nx: b"],
    ["indented as a whole", "A.\nB.\n\n    Args:\n        x: b"],
  ])("a section %s", (_, text) => {
    expect(entries(parseDocstring(text).parameters)).toEqual([{ name: "x", description: "b" }]);
  });

  test.each([
    ["a literal block", "Write::\n\n    Args:\n        x: b\n\n    :param y: c\n\nDone."],
    ["a wrapped sentence", "Give it any number of\narguments:\n\n    x: b\n\nDone."],
  ])("%s opens no section", (_, text) => expect(parseDocstring(text).parameters).toEqual([]));
});

describe("NumPy style", () => {
  test.each([
    ["{'a, b', 'c'}, default 'c'", { type: "{'a, b', 'c'}", default: "'c'" }],
    ["int, optional", { type: "int", optional: true }],
    ["int or None (default: 3)", { type: "int or None", default: "3" }],
    ["tuple, default=(1, 2)", { type: "tuple", default: "(1, 2)" }],
    ["ndarray, shape (n,), optional", { type: "ndarray, shape (n,)", optional: true }],
    ["Optional[defaultdict]", { type: "Optional[defaultdict]" }],
    ["array of shape (n,) or \\\n        (n, m)", { type: "array of shape (n,) or (n, m)" }],
    ["{'a',\n    'b'}", { type: "{'a', 'b'}" }],
  ])("the type %j", (type, wanted) => {
    expect(entries(parseDocstring(`Parameters\n---\nx : ${type}\n    B.\ny`).parameters)).toEqual([
      { name: "x", ...wanted, description: "B." },
      { name: "y", description: "" },
    ]);
  });

  test("See Also", () => {
    const text = lines(
      "See Also",
      "--------",
      "a, .b.c",
      ":func:`d` : Does",
      "    more.",
      "",
      "And the manual.",
    );
    expect(entries(parseDocstring(text).seeAlso)).toEqual([
      { name: "a", description: "" },
      { name: ".b.c", description: "" },
      { name: ":func:`d`", description: "Does\nmore." },
      { description: "And the manual." },
    ]);
  });

  test("prose under Returns is a description", () => {
    expect(entries(parseDocstring("Returns\n-------\nThe value that was set.").returns)).toEqual([
      { description: "The value that was set." },
    ]);
  });

  test("text among the entries is kept, with a warning", () => {
    const text = "Parameters\n----------\nx : int\nOther keywords are passed on.";
    const { parameters, otherSections, warnings } = parseDocstring(text);
    expect(parameters).toHaveLength(1);
    expect(otherSections).toMatchObject([{ within: "parameters", text: "Other keywords are passed on." }]);
    expect(warnings.map(({ range }) => text.slice(range.start, range.end))).toEqual([otherSections[0].text]);
  });
});

describe("fields and directives", () => {
  test("Sphinx fields", () => {
    const model = parseDocstring(
      lines(
        ":param dict(str, int) a: One.",
        ":type b: list of",
        "    str, optional",
        ":param b: Two",
        "and more.",
        ":param Dict[str,",
        "    int] c: Three.",
        ":param d without a colon",
        ":ivar e: Four.",
        ":vartype e: float",
        ":raises OSError: Five.",
        ":meta private:",
        ":Author: Nobody",
      ),
    );
    expect(entries(model.parameters)).toEqual([
      { name: "a", type: "dict(str, int)", description: "One." },
      { name: "b", type: "list of str", optional: true, description: "Two\nand more." },
      { name: "c", type: "Dict[str, int]", description: "Three." },
      { name: "d", description: "without a colon" },
    ]);
    expect(model).toMatchObject({
      attributes: [{ name: "e", type: "float" }],
      raises: [{ type: "OSError", description: "Five." }],
      meta: [{ name: "private", value: "" }],
      otherSections: [{ text: ":Author: Nobody" }],
      warnings: [{ message: 'The field "param" lacks a colon' }],
    });
  });

  test("no-break spaces in place of spaces", () => {
    expect(entries(parseDocstring(":param\u00a0int\u00a0x:\u00a0It.").parameters)).toEqual([
      { name: "x", type: "int", description: "It." },
    ]);
  });

  test("an Epytext type belongs to whatever has that name", () => {
    expect(parseDocstring("@ivar a: One.\n@type a: L{int}\n@keyword b: Two.\n@type b: C{str}")).toMatchObject(
      {
        parameters: [],
        attributes: [{ name: "a", type: "L{int}" }],
        keywordParameters: [{ name: "b", type: "C{str}" }],
      },
    );
  });

  test("directives at the margin", () => {
    expect(
      parseDocstring("A.\n\nB.\n\n.. deprecated:: 2.0 Use C.\n\n.. note:: Hot\n   stuff.\n\nD."),
    ).toMatchObject({
      summary: "A.",
      description: "B.",
      deprecation: { version: "2.0", text: "Use C." },
      admonitions: [{ kind: "note", text: "Hot\nstuff." }],
      otherSections: [{ text: "D." }],
    });
  });
});

describe("ranges", () => {
  const slices = (text, ranges) => ranges.map(({ start, end }) => text.slice(start, end));

  test("cover every mention of a name, in the text as it was given", () => {
    const text = "😀 A.\r\n\r\n\t:param int \\*args: B.\r\n\t:type args: int\r\n\t";
    const { parameters, summaryRange } = parseDocstring(text);
    const [{ nameRanges, range, typeRange }] = parameters;
    expect(nameRanges.map(({ start }) => start)).toEqual([text.indexOf("args"), text.lastIndexOf("args")]);
    expect(slices(text, [...nameRanges, summaryRange, range, typeRange])).toEqual([
      "args",
      "args",
      "😀 A.",
      ":param int \\*args: B.",
      "int",
    ]);
  });

  test("follow a type over several lines", () => {
    const text = "A.\n\n    :param Dict[str,\n        int] rows: B.\n";
    expect(slices(text, parseDocstring(text).parameters[0].nameRanges)).toEqual(["rows"]);
  });
});

describe("options", () => {
  test("a style can be switched off", () => {
    expect(parseDocstring("A.\n\nArgs:\n    x: b", { google: false }).description).toBe("Args:\n    x: b");
    expect(parseDocstring("A.\n\nNotes\n-----\nb", { numpy: false }).description).toBe("Notes\n-----\nb");
  });

  test("custom sections", () => {
    const customSections = ["Usage", ["Inputs", "Args"], ["Flags", "params_style"]];
    const model = parseDocstring("A.\n\nUsage:\n    b\nInputs:\n    x: c\nFlags:\n    y (int): d", {
      customSections,
    });
    expect(model).toMatchObject({
      parameters: [{ name: "x" }],
      otherSections: [
        { title: "Usage", text: "b" },
        { title: "Flags", entries: [{ name: "y", type: "int" }] },
      ],
    });
  });

  test("an attribute's docstring may begin with its type", () => {
    expect(parseDocstring("list of str: The names.", { attribute: true })).toMatchObject({
      type: "list of str",
      summary: "The names.",
    });
    expect(parseDocstring("The rule is: none.", { attribute: true }).type).toBeUndefined();
  });
});

test("typeSpecOf keeps the wording until the entry changes", () => {
  const [entry] = parseDocstring("Parameters\n---\nx : int (default=3)").parameters;
  expect(typeSpecOf(entry)).toBe("int (default=3)");
  expect(typeSpecOf({ ...entry, type: "float" })).toBe("float, default 3");
});

test.each([
  ["Use one, e.g. this. Not that.", "Use one, e.g. this."],
  ["Split ``a. b``\nin 1.5 parts! Then go.", "Split ``a. b`` in 1.5 parts!"],
  ["len(x) -> int\n\nCount the items. Fast.", "Count the items."],
  ["=====\nTitle\n=====\n\nText.", "Title"],
  ["Args:\n    x: Only this.", ""],
])("the first sentence of %j", (text, sentence) =>
  expect(firstSentence(parseDocstring(text))).toBe(sentence),
);

test("the model survives JSON", () => {
  const model = parseDocstring("A.\n\nArgs:\n    x (int): b\n\n.. deprecated:: 1\n\n:meta private:");
  expect(JSON.parse(JSON.stringify(model))).toStrictEqual(model);
});
