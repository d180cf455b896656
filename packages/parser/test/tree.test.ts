import { expect, test } from "vitest";
import {
  docstringOf,
  fullStart,
  isIdentifier,
  parse,
  parseExpression,
  parseFunctionTypeComment,
  pathAt,
  tokenize,
  walk,
} from "../src/index.ts";
import { samples } from "./support/samples.ts";
import { show, treeOf } from "./support/show.ts";

const first = (text: string, options = {}) => parse(text, options).module.body[0];

test("the samples of every version parse", () => {
  expect(samples.flatMap((sample) => parse(sample).errors)).toEqual([]);
});

test.each([
  ["t'{a!r:{b}}' rt'\\{c}'", "TemplateStr(FormattedValue(a FormattedValue(b)) FormattedValue(c))"],
  ["try: a\nexcept B, C: d", "Try(a ExceptHandler(Tuple(B C) d))"],
  ["class C[T: int = str, *U]: a", "ClassDef(C TypeParam(T int str) TypeParam(U) a)"],
  ["with (a, lambda b, *c: d): e", "With(WithItem(a) WithItem(Lambda(Parameter(b) Parameter(c) d)) e)"],
  ["\ufeffif a:\n  \f b = 1\n", "If(a Assign(b 1))"],
])("%j is read", (text, tree) => {
  expect(parse(text).errors).toEqual([]);
  expect(treeOf(text)).toBe(tree);
});

test("parameters have their categories", () => {
  const { parameters } = first("def f(a, /, b, *c, d, **e): pass");
  expect(parameters.map(({ category }) => category).join()).toBe(
    "positional-only,ordinary,var-positional,keyword-only,var-keyword",
  );
});

test("fields have their flags", () => {
  expect(first("f'{a = !r}{b}'").value.fields).toMatchObject([
    { start: 2, end: 10, isDebug: true, conversion: "r" },
    { start: 10, end: 13, isDebug: false, conversion: undefined },
  ]);
});

test.each(["", "\n", "  # comment\n\n    # more\n\nx = 1\n", "   \n"])(
  "a definition ends at its last token, before %j",
  (after) => {
    const definition = "class A:\n    async def f():\n        return (1,\n  2)";
    for (const options of [{}, { skipBodies: true }, { skipClassBodies: true }]) {
      const node = first(definition + after, options);
      expect([node.end, node.body[0].start, node.body[0].end]).toEqual([
        definition.length,
        13,
        definition.length,
      ]);
    }
  },
);

test("a skipped body is not parsed, so its errors are not reported", () => {
  const text = "class A:\n  x = = 1\n  def f():\n    y = = 2\n";
  const options = [{}, { skipBodies: true }, { skipClassBodies: true }];
  expect(options.map((option) => parse(text, option).errors.length)).toEqual([2, 1, 0]);
  const node = first(text, { skipClassBodies: true });
  expect(node.body).toBe(node.body);
});

test("type comments are kept, and `type: ignore` is none", () => {
  const text = `def f(a,  # type: A
      b  # type: B
      ):
    # type: (...) -> C
    x = 1  # type: D
    y = 2  # type: ignore[misc]
    for z in x:  # type: E
        with z as w:  #type:F
            pass`;
  const found: string[] = [];
  walk(parse(text, { skipBodies: true }).module, ({ kind, typeComment }) => {
    if (typeComment)
      found.push(`${kind} ${typeComment.text}=${text.slice(typeComment.start, typeComment.end)}`);
  });
  expect(found).toEqual([
    "FunctionDef (...) -> C=(...) -> C",
    "Parameter A=A",
    "Parameter B=B",
    "Assign D=D",
    "For E=E",
    "With F=F",
  ]);
});

test.each([
  ['def f():\n    r"""a\\n"""\n    return 1', "a\\n"],
  ["def f():\r\n    # comment\r\n    ('''a\r\nb''' 'c')", "a\nbc"],
  ["class A: 'a'; x = 1", "a"],
  ["def f():\n    'a'.strip()", undefined],
  ["def f():\n    b'a'", undefined],
  ["def f():\n    f'a'", undefined],
])("the docstring of %j is %j", (text, docstring) => {
  for (const skip of [false, true])
    expect(docstringOf(first(text, { skipBodies: skip }))?.value).toBe(docstring);
});

test("a definition's full start is its first `@`", () => {
  const text = "x = 1\n@ (  # mail@example\n  a)\n@b\ndef f(): pass\nclass A: pass";
  const [, decorated, plain] = parse(text).module.body;
  expect([fullStart(text, decorated), fullStart(text, plain)]).toEqual([6, text.indexOf("class")]);
});

test.each([
  ["a|.b", "Expr Attribute Name"],
  ["a.|b", "Expr Attribute Identifier"],
  ["f|(x for x in y)", "Expr Call Name"],
  ["f(a, |)", "Expr Call"],
  ["class A:\n  @d|ec\n  def f(): pass", "ClassDef FunctionDef Name"],
  ["def f():\n  def g():\n    return x|", "FunctionDef FunctionDef Return Name"],
  ["a\n|\nb", ""],
])("the path at %j is %j", (marked, kinds) => {
  const { module } = parse(marked.replace("|", ""), { skipBodies: true });
  expect(
    pathAt(module, marked.indexOf("|"))
      .map(({ kind }) => kind)
      .join(" "),
  ).toBe(`Module ${kinds}`.trim());
});

test("the path to a header reads no body", () => {
  const { module } = parse("def f(a):\n  b\ndef g():\n  c", { skipBodies: true });
  for (const node of module.body) Object.defineProperty(node, "body", { get: () => expect.unreachable() });
  expect(pathAt(module, 6).at(-1)).toMatchObject({ id: "a" });
});

test("a walk skips the children of a node that is refused", () => {
  const names: string[] = [];
  walk(parse("a(b, lambda: c, d)").module, (node) => {
    if (node.kind === "Name") names.push(node.id);
    return node.kind !== "Lambda";
  });
  expect(names).toEqual(["a", "b", "d"]);
});

test("an expression is read from inside a string, across lines", () => {
  const text = 'x: """list[a] |\n  b"""';
  const { expression, errors } = parseExpression(text, 6, text.length - 3);
  expect([show(expression, text), expression.start, errors]).toEqual(["BinOp(Subscript(list a) b)", 6, []]);
  expect(parseExpression("list of int").errors).toHaveLength(1);
});

test("a function's type comment is read", () => {
  const text = "# type: (int, *a.B, **str) -> None  # why";
  const { parameters, returns } = parseFunctionTypeComment(text, 8, text.length);
  expect([...parameters, returns].map((node) => show(node, text))).toEqual([
    "int",
    "Attribute(a B)",
    "str",
    "None",
  ]);
  for (const bad of ["int", "(int)", "(int) ->", "(int -> a", "() -> a b"]) {
    expect(parseFunctionTypeComment(bad, 0, bad.length)).toBeUndefined();
  }
});

test("tokens cover comments and broken text", () => {
  const text = "# a\nif match >= 1.5:  # b\r\n  f(f'{x}', $\n'c";
  expect(
    tokenize(text)
      .map(({ kind, start, end }) => `${kind} ${text.slice(start, end)}`)
      .join("|"),
  ).toBe(
    "comment # a|keyword if|name match|operator >=|number 1.5|operator :|comment # b|newline \r\n|" +
      "name f|operator (|string f'{x}'|operator ,|error $|newline \n|string 'c",
  );
});

test("identifiers are names in any script, but no keywords", () => {
  expect(["a1", "_", "match", "größe", "变量"].filter((name) => !isIdentifier(name))).toEqual([]);
  expect(["", "1a", "a b", "a.b", "class", "😀", "a\n"].filter(isIdentifier)).toEqual([]);
});
