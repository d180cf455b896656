import { describe, expect, test } from "vitest";
import { need } from "../../../test/support/outside.ts";
import { parse, pathAt, tokenize, walk } from "../src/index.ts";
import { sourcesIn } from "./support/cpython.ts";
import { attributesIn, damageOfErasing } from "./support/erase.ts";
import { checkInvariants } from "./support/invariants.ts";
import { seeded } from "./support/mutate.ts";
import { inMethod } from "./support/samples.ts";
import { treeOf } from "./support/show.ts";

// `A?` is short for `Attribute(a ?)`.
describe.each([
  ["x = foo(1, [a.", "Assign(x Call(foo 1 List(A?)))"],
  ["self.x = {'k': a.", "Assign(Attribute(self x) Dict(DictItem('k' A?)))"],
  ["foo(a.  # comment", "Call(foo A?)"],
  ["foo(1,\n    a.", "Call(foo 1 A?)"],
  ["a. in b", "Compare(A? b)"],
  ["a. if c else d", "IfExp(A? c d)"],
  ["a.(1)", "Call(A? 1)"],
  ["a..c", "Attribute(A? c)"],
  ["a.in", "Attribute(a in)"],
  ["[\n    a.,\n    b,\n]", "List(A? b)"],
  ["f(\n    a.\n    k=1,\n)", "Call(f A? Keyword(k 1))"],
  ["f(\n    g(a.\n    b,\n)", "Call(f Call(g A?) b)"],
  ["[g(a.]", "List(Call(g A?))"],
  ["[x for x in a.", "ListComp(x Comprehension(x A?))"],
  ["lambda x: a.", "Lambda(Parameter(x) A?)"],
  ["f'{a.}'", "JoinedStr(FormattedValue(A?))"],
  ["print(f'{g(a.}')", "Call(print JoinedStr(FormattedValue(Call(g A?))))"],
  ["print(f'x {a.", "Call(print JoinedStr(FormattedValue(A?)))"],
  ["print(f'{a.')", "Call(print JoinedStr(FormattedValue(A?)))"],
  ['d["ke', 'Subscript(d "ke)'],
  ["x = ", "Assign(x ?)"],
  ["f(k=)", "Call(f Keyword(k ?))"],
  ["if a.:\n    b", "If(A? b)"],
  ["if a.\n    b\nelse:\n    c", "If(A? b c)"],
  ["if f(a.:\n    b", "If(Call(f A?) b)"],
  ["if f(a.\n    b()", "If(Call(f A?) Call(b))"],
  ["if (x and\n        a.\n    b()", "If(BoolOp(x A?) Call(b))"],
  ["while f(1,\n        a.\n    b()", "While(Call(f 1 A?) Call(b))"],
  ["with a. as f:\n    b", "With(WithItem(A? f) b)"],
  ["with open(a.\n    b = 1", "With(WithItem(Call(open A?)) Assign(b 1))"],
  ["for x in a.\n    b", "For(x A? b)"],
  ["def f(x=a.\n    b()", "FunctionDef(f Parameter(x A?) Call(b))"],
  ["def f(x,\n    b()", "FunctionDef(f Parameter(x) Call(b))"],
  [
    "def f(\n    x,\n    y=a.\n    z=1,\n):\n    b",
    "FunctionDef(f Parameter(x) Parameter(y A?) Parameter(z 1) b)",
  ],
  ["def f(x:\n    b()", "FunctionDef(f Parameter(x) Call(b))"],
  ["def \n    b", "FunctionDef(? b)"],
  ["class C(a.\n    b", "ClassDef(C A? b)"],
  ["@a.\ndef f(): b", "FunctionDef(A? f b)"],
  ["@d(a.\n@e\ndef f(): b", "FunctionDef(Call(d A?) e f b)"],
  ["@a.", "A?"],
  ["try: b\nexcept a.\n    c", "Try(b ExceptHandler(A? c))"],
  ["match a.\n    case 1: b", "Match(A? MatchCase(MatchValue(1) b))"],
  ["match x:\n    case a.\n        b", "Match(x MatchCase(MatchValue(A?) b))"],
  ["from a. import b", "ImportFrom(a ? Alias(b))"],
  ["from a import ", "ImportFrom(a Alias(?))"],
  ["from a import (b,\n    c", "ImportFrom(a Alias(b) Alias(c))"],
  ["from .", "ImportFrom(?)"],
  ["import a.", "Import(Alias(a ?))"],
])("%j", (broken, tree) => {
  const expected = tree.replaceAll("A?", "Attribute(a ?)");

  test("keeps its structure, and leaves the next statement alone", () => {
    expect(treeOf(broken)).toBe(expected);
    expect(treeOf(`${broken}\nbar = 3\n`)).toBe(`${expected}; Assign(bar 3)`);
    expect(treeOf(`${broken}\nbar.baz()\n`.replaceAll("\n", "\r\n"))).toBe(
      `${expected}; Call(Attribute(bar baz))`,
    );
  });

  test("reads the same in a method", () => {
    const text = inMethod(`${broken}\n`);
    expect(treeOf(text)).toBe(`ClassDef(A FunctionDef(f ${expected}) FunctionDef(g """Doc."""))`);
    expect(parse(text).errors.length).toBeGreaterThan(0);
    checkInvariants(text);
  });
});

test.each(["f(a, |\nb = 1", "f(a,   |", "def g():\n    f(\n        |\n    b = 1"])(
  "the open call in %j reaches the cursor",
  (marked) => {
    const path = pathAt(parse(marked.replace("|", ""), { skipBodies: true }).module, marked.indexOf("|"));
    expect(path.at(-1)).toMatchObject({ kind: "Call", isClosed: false, end: marked.indexOf("|") });
  },
);

test.each(["from a import |", "import |", "from a import b, |"])(
  "the missing name in %j is at the cursor",
  (marked) => {
    const cursor = marked.indexOf("|");
    const path = pathAt(parse(marked.replace("|", "\nx")).module, cursor);
    expect(path.at(-1)).toEqual({ kind: "Identifier", id: "", start: cursor, end: cursor });
  },
);

test.each([
  "x = [\n1,\na.\nb]",
  "f(a.\n  b)",
  "x = (\nyield\n)",
  'x = """\ndef f():\n    """\ny = """Doc."""',
])("valid %j is left as it is", (text) => {
  expect(parse(text).errors).toEqual([]);
});

const definitionsIn = (text: string) => {
  const found: string[] = [];
  walk(parse(text, { skipBodies: true }).module, (node) => {
    if (node.kind === "ClassDef") found.push(...node.body.flatMap((item) => item.name?.id ?? []));
  });
  return found.join();
};

test.each([
  '        """Half a docstring',
  '        x = """',
  "        x = '''",
  "        x = f'{a",
  "        x = {1: [(",
  "        x = 1)]",
  "      x = 1",
  "   x = 1",
  "              x = 1",
  "        else:",
  "        class",
  "        x = \\",
])("no method is lost after %j", (line) => {
  for (const docstring of ['"""Do it."""', '"""\n        Do it.\n        """', '"""Don\'t."""']) {
    const method = (name: string) => `\n    def ${name}(self):\n        ${docstring}\n        return 1\n`;
    const text = `class A:${method("a")}${line}\n${method("b")}${method("c")}`;
    expect(definitionsIn(text)).toBe("a,b,c");
    expect(parse(text).errors.length).toBeLessThanOrEqual(2);
    checkInvariants(text);
  }
});

test("an unclosed triple quote stops at a definition in a deeper block", () => {
  expect(definitionsIn("'''\nif a:\n  class A:\n    def b(s): pass")).toBe("b");
});

test("a stray closer does not pair with an unclosed bracket in another function", () => {
  expect(definitionsIn("class A:\n  def a(s):\n    f(\n  def b(s):\n    g)\n  def c(s): pass")).toBe("a,b,c");
});

test.for(["requests", "flask", "rich", "networkx"])(
  "half-typed attributes in %s damage nothing else",
  (name, context) => {
    const folder = need(context, `/usr/lib/python3/dist-packages/${name}`, `install python3-${name}`);
    const random = seeded(3);
    const sources = sourcesIn(folder).filter(({ text }) => text.length < 30_000 && text.includes("self."));
    const damage: string[] = [];
    for (let round = 0; round < 25; round++) {
      const { path, text } = sources[random(sources.length)];
      const { module } = parse(text);
      const sites = attributesIn(module);
      const lastLines = new Set(
        tokenize(text).flatMap(({ kind, start }) => (kind === "newline" ? [start] : [])),
      );
      for (let count = 0; count < 10; count++) {
        const site = sites[random(sites.length)];
        const isOnLastLine = lastLines.has(text.indexOf("\n", site.end));
        for (const what of isOnLastLine ? (["name", "line"] as const) : (["name"] as const)) {
          const lost = damageOfErasing(text, module, site, what);
          if (lost !== undefined)
            damage.push(`Erasing the ${what} at ${site.attr.start} in ${path} loses ${lost}`);
        }
      }
    }
    expect(damage).toEqual([]);
  },
);
