import { describe, expect, test } from "vitest";
import { docsOfName, hover } from "../src/index.ts";
import { fixture } from "./fixture.ts";

const hoverOf = (files, options = {}) => hover(...fixture(files).at, options);
const shown = (files) => hoverOf(files, { markup: "plaintext" })?.contents;
const code = (files) => shown(files).split("\n\n")[0];
const docs = (files) => shown(files).split("\n\n").slice(1).join("\n\n");

test("shows the signature, then the docs, in either markup", () => {
  const source = 'def knock(door: "str", times=2):\n    """Tap on ``door``."""\n    return 1\nkno⎸ck';
  expect(hoverOf(source)).toMatchObject({
    contents: "```python\ndef knock(door: str, times=2) -> int\n```\n\nTap on `door`.",
    kind: "function",
    name: "knock",
    fullName: "main.knock",
    start: source.lastIndexOf("kno"),
    end: source.length - 1,
  });
  expect(shown(source)).toMatch(/^def knock\(.*\n\nTap on `?door`?\.$/);
});

test.for([
  ['def f(): "Old."\nf.__doc__ = "New."\nf⎸', "New."],
  ['def g(): "Shared."\ndef f(): ...\nf.__doc__ = g.__doc__\nf⎸()', "Shared."],
  ['def f(): "One."\nf.__doc__ += " Two."\nf⎸', "One. Two."],
  ['def f(): "One."\nf.__doc__ = f.__doc__ + " Two."\nf⎸', "One. Two."],
  ['TEXT = "Kept."\nclass A:\n    __doc__ = TEXT\nA⎸', "Kept."],
  ['class A:\n    size = property(len, doc="How many.")\nA().size⎸', "How many."],
  ['class A:\n    __slots__ = {"size": "How many."}\n    def f(self): self.size = 1\nA().size⎸', "How many."],
])("the docs are those that the running program has: %j", ([source, text]) =>
  expect(docs(source)).toBe(text),
);

test("a partial shows the parameters that are left, and the function's docs", () => {
  const source = 'import functools\ndef f(a, b) -> int:\n    "Add."\ng = functools.partial(f, 1)\ng⎸';
  expect(shown(source)).toBe("def g(b) -> int\n\nAdd.");
});

test("a signature is inline code on request, unless inline code cannot hold it", () => {
  const inline = (source) => hoverOf(source, { signature: "inline" }).contents;
  expect(inline("def f⎸(a) -> int: ...")).toBe("`def f(a) -> int`");
  expect(inline("def f⎸(a='`'): ...")).toMatch(/^```python\n/);
});

test("a default value cannot close the fence", () => {
  expect(hoverOf("def f⎸(a='```'): ...").contents).toMatch(/^````python\n.*\n````$/);
});

test.for([
  ["def f⎸(a, /, b, *, c: int = 1, **d) -> None: ...", "def f(a, /, b, *, c: int = 1, **d) -> None"],
  ["async def f⎸():\n    return 'a'", "async def f() -> str"],
  ["def f⎸(a=[\n    1,  # one\n    2,\n]) -> None: ...", "def f(a=[1, 2]) -> None"],
  ["[1].app⎸end", "def append(object: int, /) -> None"],
  ["class A:\n    def __init__(self, size: int): ...\nA⎸", "class A(size: int)"],
  [
    "class A:\n    @property\n    def b(self): return 1\n    @b.setter\n    def b(self, v): ...\nA().b⎸",
    "(property) b: int",
  ],
  ["def f(a: int | None):\n    if a:\n        a⎸", "(parameter) a: int"],
  ["def f(*a⎸: int): ...", "(parameter) *a: int"],
  ["import collections\nP = collections.namedtuple('P', 'x y')\nP⎸", "class P(x, y)"],
  ["LIMIT = 3\nLIMIT⎸", "(variable) LIMIT: int = 3"],
  ["type Pair = tuple[int, int]\nPair⎸", "type Pair = tuple[int, int]"],
  ["Maybe = int | None\nMaybe⎸", "Maybe = int | None"],
  ["import os\nos.pa⎸th", "(module) os.path"],
  ["def deco(f): return unknown(f)\n@deco\ndef g(x: int) -> str: ...\ng⎸", "def g(x: int) -> str"],
  ["whi⎸le x: pass", "while"],
])("%j reads %s", ([source, expected]) => expect(code(source)).toBe(expected));

test("a long signature has a line for each parameter", () => {
  const [a, b] = ["a".repeat(40), "b".repeat(40)];
  expect(code(`def f⎸(${a}, ${b}) -> None: ...`)).toBe(`def f(\n    ${a},\n    ${b},\n) -> None`);
});

test.for(["# whi⎸le", "'whi⎸le'", "x = 1⎸2", "unkno⎸wn", "x = ⎸ 1"])("there is none in %j", (source) => {
  expect(hoverOf(source)).toBeUndefined();
});

describe("overloads", () => {
  const OVERLOADS = `from typing import overload
@overload
def pick(x: int, n: int = ...) -> int: ...
@overload
def pick(x: str) -> str: ...
def pick(x, n=7):
    "Choose one."
`;
  test("all show, with the implementation's docs and defaults", () => {
    expect(shown(`${OVERLOADS}pick⎸`)).toBe(
      "def pick(x: int, n: int = 7) -> int\ndef pick(x: str) -> str\n\nChoose one.",
    );
  });
  test("a call shows its own", () => {
    expect(code(`${OVERLOADS}pick⎸("a")`)).toBe("def pick(x: str) -> str\n# and 1 more overload");
  });
});

describe("docs", () => {
  const POT = `class Pot:
    """Holds soup.

    Attributes:
        lid: Keeps heat in.

    Args:
        litres: How much fits.
    """

    #: Where it hangs.
    hook = 1
    spout = 2
    """For pouring."""
    rim = 3  #: The edge.

    def __init__(self, litres, **extra):
        """Forge one.

        Keyword Args:
            metal (str): What it is made of.
        """
        self.lid = None
        self.litres = litres

    def stir(self, speed):
        """Mix it.

        :param speed: Turns a minute,
            at most ten.
        """

class Wok(Pot):
    "Fries."
    hook = 2
    def stir(self, speed): ...
    def __repr__(self): ...
`;
  test.for([
    ["Pot(1).hook⎸", "Where it hangs."],
    ["Pot(1).spout⎸", "For pouring."],
    ["Pot(1).rim⎸", "The edge."],
    ["Pot(1).lid⎸", "Keeps heat in."],
    ["Pot(1).litres⎸", "How much fits."],
    ["Wok(1).hook⎸", "Where it hangs."],
    ["Pot(litres⎸=1)", "How much fits."],
    ["Pot(1, metal⎸='tin')", "What it is made of."],
    ["Wok(1).stir(speed⎸=1)", "Turns a minute, at most ten."],
    ["Wok⎸", "Fries."],
    ["Wok(1).__repr__⎸", ""],
  ])("%s shows %j", ([tail, expected]) => expect(docs(POT + tail)).toBe(expected));

  test("a class shows its own and those of its __init__, and a method inherits", () => {
    expect(docs(`${POT}Pot⎸`)).toMatch(/^Holds soup\..*Forge one\./s);
    expect(docs(`${POT}Wok(1).stir⎸`)).toMatch(/^Mix it\./);
  });

  test("a parameter shows its own description inside its function", () => {
    expect(docs('def f(a, b):\n    """\n    :param a: First.\n    :param b: Second.\n    """\n    b⎸')).toBe(
      "Second.",
    );
  });

  test("the stub gives the type and the source the docs", () => {
    const files = {
      "tide.pyi": "def high(port: str = ...) -> float: ...",
      "tide.py": '"Seas."\ndef high(port="x"):\n    "When."',
    };
    expect(shown({ ...files, "main.py": "import tide\ntide.high⎸" })).toBe(
      'def high(port: str = "x") -> float\n\nWhen.',
    );
    expect(shown({ ...files, "main.py": "import tide⎸" })).toBe("(module) tide\n\nSeas.");
  });

  test("a line on how to call a compiled function is code", () => {
    expect(hoverOf("dict⎸").contents).toContain("```python\ndict() -> new empty dictionary");
  });
});

test.for([
  ["class A⎸: ...", "class"],
  ["import os⎸", "module"],
  ["def f(a⎸): ...", "param"],
  ["a⎸ = 1", "statement"],
  ["pass⎸", "keyword"],
  ["class A:\n    @property\n    def b⎸(self): ...", "property"],
])("%j is of the kind %s", ([source, kind]) => expect(hoverOf(source).kind).toBe(kind));

describe("run-time docs", () => {
  const LIBRARY = {
    "site/lib/__init__.py":
      "from lib._fast import Grid, add, size, zeros\nfrom lib.io import load, plain, save",
    "site/lib/_fast.pyi": `class _Base:
    def sum(self) -> int: ...
class Grid(_Base): ...
class _Op:
    def __call__(self, a, b): ...
add: _Op
size: int
def zeros(n: int) -> Grid: ...`,
    "site/lib/io.py": `@Appender(TEXT)
def load(sep): ...
def save():
    """Write.

    %(shared)s
    """
def plain():
    "As written."`,
  };
  const at = (source, options = {}) => hoverOf({ ...LIBRARY, "main.py": `import lib\n${source}` }, options);

  test.for([
    ["lib.zeros⎸", "lib.zeros"],
    ["from lib import zeros as z\nz⎸", "lib.zeros"],
    ["lib.add⎸", "lib.add"],
    ["lib.zeros(1).sum⎸", "lib._fast.Grid.sum"],
    ["lib.load⎸", "lib.load"],
    ["lib.load(sep⎸=1)", "lib.load"],
    ["lib.save⎸", "lib.save"],
    ["lib.plain⎸", undefined],
    ["lib.size⎸", undefined],
    ["len⎸", undefined],
    ["@Appender(TEXT)\ndef mine⎸(): ...", undefined],
  ])("%j asks for %s", ([source, name]) => expect(at(source).runtimeName).toBe(name));

  test("the answer takes the place of what is written", () => {
    const runtimeDocs = () => ({ doc: "Read.\n\n:param sep: Between fields." });
    expect(at("lib.save⎸", { runtimeDocs })).toMatchObject({
      contents: expect.not.stringContaining("shared"),
      runtimeName: undefined,
    });
    expect(at("lib.load(sep⎸=1)", { runtimeDocs }).contents).toMatch(/\n\nBetween fields\.$/);
  });
});

describe("docs of a dotted name", () => {
  const { analysis } = fixture({
    "mill/__init__.py": "from .grind import grind",
    "mill/grind.py": "def grind(): ...\nFINE = 1",
  });
  test.for([
    ["len", "builtins.len"],
    ["str.split", "builtins.str.split"],
    ["xml.dom.minidom.parse", "xml.dom.minidom.parse"],
    ["sys", "sys"],
    ["yield", "yield"],
    ["mill.grind", "mill.grind.grind"],
    ["mill.grind.FINE", "mill.grind.FINE"],
    ["os.nothing", undefined],
    ["os..path", undefined],
    ["", undefined],
  ])("%j is %s", ([name, fullName]) => expect(docsOfName(analysis, name)?.fullName).toBe(fullName));
});
