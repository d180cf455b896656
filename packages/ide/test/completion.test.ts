import { describe, expect, test } from "vitest";
import { complete, resolveCompletion } from "../src/index.ts";
import { fixture } from "./fixture.ts";

const list = (files, options = {}) => complete(...fixture(files).at, options);
const labels = (files, options = {}) => list(files, options).items.map(({ label }) => label);
const item = (files, label, options = {}) => list(files, options).items.find((each) => each.label === label);

const OVEN = `class Oven:
    door = "shut"
    def bake(self, dish, minutes=10, *, fan):
        """Cook with dry heat."""
    def _vent(self): ...
    @property
    def heat(self) -> int: ...
oven = Oven()
`;

const LAMP = `class Lamp:
    bulbs: list[str]
    maker: str
    wattage: float
    def is_lit(self) -> bool: ...
    def toggle(self) -> None: ...
def use(lamp: Lamp):
`;

describe("members", () => {
  test("public names come first, then private ones, then special ones", () => {
    const found = labels(`${OVEN}oven.⎸`);
    expect(found.slice(0, 3).sort()).toEqual(["bake", "door", "heat"]);
    expect(found[3]).toBe("_vent");
    expect(found[4]).toMatch(/^__/);
  });

  test("items are small, and have a kind", () => {
    expect(list(`${OVEN}oven.⎸`).items).toEqual(
      expect.arrayContaining([
        { label: "bake", kind: "method" },
        { label: "door", kind: "field" },
        { label: "heat", kind: "property" },
      ]),
    );
  });

  test.for([
    ["what is used on the receiver nearby", `${OVEN}oven.heat\noven.⎸`, "heat"],
    ["the name that is assigned to", `${OVEN}door = oven.⎸`, "door"],
    [
      "the overridden method after super()",
      `${OVEN}class Aga(Oven):\n    def _vent(self):\n        super().⎸`,
      "_vent",
    ],
    ["the commonest method of a standard type", "[1].⎸", "append"],
    ["the commonest name of a standard module", "import os\nx = os.⎸", "path"],
    ["a method where a call follows", `${OVEN}oven.⎸()`, "bake"],
    ["an action as a statement", `${LAMP}    lamp.⎸`, "toggle"],
    ["a flag in a condition", `${LAMP}    if lamp.⎸`, "is_lit"],
    ["a container in a loop", `${LAMP}    for x in lamp.⎸`, "bulbs"],
    ["what has the expected type", `${LAMP}    x: float = lamp.⎸`, "wattage"],
    ["what has the parameter's name", `${LAMP}    def bill(maker): ...\n    bill(lamp.⎸)`, "maker"],
    [
      "what a line like this one has in a neighbouring file",
      { "main.py": `${LAMP}    print("from", lamp.⎸`, "shop.py": 'lamp.wattage\nprint("from", lamp.maker)' },
      "maker",
    ],
    [
      "a helper, and not a test",
      "class T:\n    def zap(self): ...\n    def test_a(self):\n        self.⎸",
      "zap",
    ],
    ["an exception after raise", "import json\nraise json.⎸", "JSONDecodeError"],
    ["an enum's own members", "import enum\nclass Side(enum.Enum):\n    LEFT = 1\nSide.⎸", "LEFT"],
  ])("first comes %s", ([, source, first]) => {
    expect(labels(source)[0]).toBe(first);
  });

  test.for([
    "(oven.\n    ⎸)",
    "(oven\n    .⎸)",
    "oven. ⎸",
    "print(oven.⎸\n    x,\n)",
    'f"{oven.⎸}"',
    "'#', oven.⎸",
  ])("follow the dot in %j", (tail) => expect(labels(OVEN + tail)).toContain("bake"));

  test("a module's own imports come after what it offers", () => {
    const found = labels({
      "main.py": "import kit\nkit.⎸",
      "kit.py": "import abc\nfrom os import sep\nzinc = 1",
    });
    expect([found[0], found.slice(1, 3).sort()]).toEqual(["zinc", ["abc", "sep"]]);
  });

  test("guesses are marked, rank last and can be turned off", () => {
    const source = "def f(thing):\n    thing.wobble()\n    thing.⎸";
    expect(item(source, "wobble")).toMatchObject({ note: "guess" });
    expect(labels(source, { guesses: false })).toEqual([]);
    const mixed = list("def f(a, b):\n    x = a if b else 1\n    x.aaa\n    x.⎸").items;
    expect(mixed.findIndex(({ note }) => note)).toBe(mixed.findLastIndex(({ note }) => !note) + 1);
  });

  test("the list reads no module that a name is merely imported from", () => {
    const { at, disk } = fixture({
      "main.py": "import kit\nkit.⎸",
      "kit.py": "from far import Saw",
      "site/far.py": "",
    });
    const read = [];
    const get = disk.get.bind(disk);
    disk.get = (path) => read.push(path) && get(path);
    expect(complete(...at).items[0]).toEqual({ label: "Saw", kind: "class" });
    expect(read).toContain("/project/kit.py");
    expect(read).not.toContain("/site/far.py");
  });
});

describe("filtering", () => {
  const names = "get_path = GetPath = widget = gap_tap = 1\n";
  test("prefixes come before word starts, and those before substrings", () => {
    expect(labels(`${names}get⎸`).filter((each) => names.includes(each))).toEqual([
      "get_path",
      "GetPath",
      "widget",
    ]);
    expect(labels(`${names}gpa⎸`).slice(0, 2).sort()).toEqual(["GetPath", "get_path"]);
  });

  test("case and ignore patterns are honoured", () => {
    expect(labels(`${names}Get⎸`, { caseSensitive: true })).not.toContain("get_path");
    expect(labels(`${names}get⎸`, { ignore: [/^get_/g] })).not.toContain("get_path");
  });

  test("the range is the word up to the cursor", () => {
    expect(list("größe = 1\nprint(grö⎸ße)")).toMatchObject({ start: 16, end: 19 });
  });
});

test.for([
  "x = 1  # os.⎸",
  "# pr⎸",
  "x = 'pr⎸'",
  "x = 'a.⎸",
  'def f():\n    """Call os.⎸\n    """',
  "x = 'a'⎸",
  "f'pr⎸ {1}'",
  "f'{1:⎸}'",
  "f'{1}⎸'",
  "1.⎸",
  "0x⎸",
  "...⎸",
  "class ⎸",
  "def ⎸",
  "def f(a, ⎸",
  "def f(a, b⎸): ...",
  "lambda a⎸",
  "for ⎸",
  "with a as ⎸",
  "import os as ⎸",
  "import nowhere.⎸",
])("nothing pops up in %j", (source) => expect(labels(source)).toEqual([]));

describe("names and keywords", () => {
  test.for([
    ["zebra = 1\ndef f(zinc):\n    return z⎸", "zinc"],
    ["pr⎸", "print"],
    ["def f():\n    ret⎸", "return"],
    ["raise ⎸", "ValueError"],
    ["for x ⎸", "in"],
    ["with open('f') ⎸", "as"],
    ["async ⎸", "def"],
    ["class A(meta⎸", "metaclass="],
    ["class P:\n    xy: int\nmatch p:\n    case P(⎸): ...", "xy="],
    ["ﬁx = 1\nﬁ⎸", "fix"],
    ["import o⎸", "os"],
    ["class A(dict):\n    def⎸", "def"],
    ["class⎸", "class"],
    ["import⎸", "import"],
    ["def f(size): ...\nsize = sight = 1\nf(s⎸)", "size"],
    ["class A:\n    def f(⎸", "self"],
    ["class A:\n    @classmethod\n    def f(⎸): ...", "cls"],
    ["class A:\n    ordering = ()\nclass B(A):\n    ord⎸", "ord"],
    ["class A:\n    ordering = ()\nclass B(A):\n    orde⎸", "ordering"],
  ])("%j starts with %s", ([source, first]) => expect(labels(source)[0]).toBe(first));

  test("statements are offered only where one can start", () => {
    expect(labels("whi⎸")).toContain("while");
    expect(labels("x = whi⎸")).not.toContain("while");
    expect(labels("print(\n    whi⎸\n)")).not.toContain("while");
    expect(labels("x = 1.\nwhi⎸")).toContain("while");
  });
});

describe("keyword arguments", () => {
  const named = (source) => labels(source).filter((each) => each.endsWith("="));
  const MIX = "def mix(base, /, tint, *more, ratio=1, **extra): ...\n";

  test.for([
    ["mix(⎸", ["tint=", "ratio="]],
    ["mix(1, 2, ⎸)", ["ratio="]],
    ["mix(1, ⎸, ratio=2)", ["tint="]],
    ["mix(1,\n    ⎸", ["tint=", "ratio="]],
    ["mix(tint=⎸)", []],
    ["mix([⎸])", []],
    ["mix(1 + ⎸)", []],
  ])("%j offers %j", ([call, expected]) => expect(named(MIX + call)).toEqual(expected));

  test("those that **kwargs passes on are offered", () => {
    expect(named(`${MIX}def red(**options):\n    return mix(0, "red", **options)\nred(⎸)`)).toEqual([
      "ratio=",
    ]);
  });

  test("an equals sign is not doubled", () => {
    expect(item(`${MIX}mix(rat⎸=2)`, "ratio=")).toMatchObject({ insertText: "ratio" });
  });
});

describe("import statements", () => {
  const files = { "kit/__init__.py": "glue = 1", "kit/saw.py": "teeth = 1\nblade = 2", "kit/awl.py": "" };
  test.for([
    ["import kit⎸", ["kit"]],
    ["import os, kit.⎸", ["awl", "saw"]],
    ["from kit.s⎸ import x", ["saw"]],
    ["from kit ⎸", ["import"]],
    ["from kit import ⎸", ["awl", "glue", "saw"]],
    ["from kit.saw import (blade,  # why\n    ⎸\n)", ["teeth"]],
    ["from kit.saw import blade ⎸", ["as"]],
    ["from .⎸", ["awl", "saw"]],
    ["from .saw import te⎸", ["teeth"]],
  ])("%j", ([source, expected]) => {
    expect(labels({ ...files, "kit/me.py": source }).filter((each) => !/^__|^me$/.test(each))).toEqual(
      expected,
    );
  });
});

describe("keys and values", () => {
  const TYPES = `import enum
from typing import Literal, TypedDict
class Side(enum.Enum):
    LEFT = 1
    RIGHT = 2
class Address(TypedDict):
    town: str
class Guest(TypedDict):
    name: str
    home: Address
    diet: Literal["any", "vegan"]
def seat(diet: Literal["any", "vegan"], side: Side, *, late: bool): ...
guest: Guest
`;
  test.for([
    ['guest["⎸"]', ["name", "home", "diet"]],
    ['guest["home"]["⎸"]', ["town"]],
    ['guest.get("h⎸")', ["home"]],
    ['guest = {"⎸"}', ["name", "home", "diet"]],
    ['guest = {"name": "Al", "⎸"}', ["home", "diet"]],
    ['guest = {"home": {"⎸": 1}}', ["town"]],
    ['guest = {"diet": "⎸"}', ["any", "vegan"]],
    ['guest["diet"] == "⎸"', ["any", "vegan"]],
    ['seat("v⎸', ["vegan"]],
    ['ages = {"al": 1}\nages["bo"] = 2\nages["⎸"]', ["al", "bo"]],
    ['print("⎸")', []],
  ])("%j", ([source, expected]) => expect(labels(TYPES + source)).toEqual(expected));

  test.for([
    ["guest[⎸]", ['"name"', '"home"']],
    ["seat(⎸", ['"any"', '"vegan"']],
    ['seat("any", ⎸)', ["Side.LEFT", "Side.RIGHT"]],
    ["seat(late=⎸)", ["True", "False"]],
    ["print('x', f\"{guest[⎸]}\")", ["'name'", "'home'"]],
  ])("%j starts with %j", ([source, expected]) =>
    expect(labels(TYPES + source).slice(0, 2)).toEqual(expected),
  );

  test("a key is escaped, and closes an open string", () => {
    expect(list("d = {'it\\'s so': 1}\nd['it⎸")).toMatchObject({
      start: 23,
      items: [{ insertText: "it\\'s so'" }],
    });
  });
});

describe("names in quotes", () => {
  test.for([
    ['class Trail: ...\ndef f(a: "list[Tra⎸]"): ...', ["Trail"]],
    ['import decimal\na: "decimal.DecimalTu⎸"', ["DecimalTuple"]],
    ['class Trail: ...\na: Literal["Tra⎸"]', []],
    ['import os\ndef one(): ...\ndef two(): ...\n__all__ = ["one", "⎸"]', ["two", "os"]],
  ])("%j", ([source, expected]) => expect(labels(source).slice(0, expected.length || 1)).toEqual(expected));
});

describe("overrides", () => {
  const BASE = `import abc
from decimal import Decimal
class Till(abc.ABC):
    def open(self, float_: Decimal = Decimal(0), *, key: str = "$") -> bool: ...
    @abc.abstractmethod
    async def count(self, *coins): ...
    def shut(self): ...
`;
  const files = (tail) => ({
    "till.py": BASE,
    "main.py": `from till import Till\nclass Mine(Till):\n${tail}`,
  });

  test("abstract methods come first, and what is defined is left out", () => {
    const found = labels(files("    def shut(self): ...\n    def ⎸"));
    expect(found.slice(0, 3)).toEqual(["count", "open", "__init__"]);
    expect(found).not.toContain("shut");
  });

  test("the header has only names that mean something in this file", () => {
    expect(item(files("    def op⎸"), "open", { snippets: true })).toMatchObject({
      insertText: 'open(self, float_=..., *, key: str = "$") -> bool:',
      snippet: expect.stringMatching(
        /"\\\$"\) -> bool:\n\t\$\{0:return super\(\)\.open\(float_, key=key\)\}$/,
      ),
    });
  });

  test("async and the decorator come along", () => {
    expect(item(files("    def cou⎸"), "count").edits).toMatchObject([{ start: 44, text: "async " }]);
    const source = "class A:\n\t@classmethod\n\tdef make(cls): ...\nclass B(A):\n\tdef ma⎸";
    expect(item(source, "make").edits).toMatchObject([{ text: "@classmethod\n\t" }]);
  });

  test("a header that is there is kept", () => {
    expect(item(files("    def op⎸(self): ..."), "open")).toEqual({ label: "open", kind: "method" });
  });
});

describe("call snippets", () => {
  const snippet = (tail, label) => item(OVEN + tail, label, { snippets: true }).snippet?.replaceAll("$", "§");
  test.for([
    ["oven.⎸", "bake", "bake(§{1:dish}, fan=§{2:fan})§0"],
    ["Oven.⎸", "bake", "bake(§{1:self}, §{2:dish}, fan=§{3:fan})§0"],
    ["oven.⎸", "_vent", "_vent()§0"],
    ["pri⎸", "print", "print(§0)"],
    ["from textwrap import dedent\ndede⎸", "dedent", "dedent(§{1:text})§0"],
    ["oven.⎸", "heat", undefined],
    ["oven.ba⎸()", "bake", undefined],
    ["from textwrap import dede⎸", "dedent", undefined],
    ["def deco(f): ...\n@dec⎸", "deco", undefined],
  ])("%j gives %s", ([tail, label, expected]) => expect(snippet(tail, label)).toBe(expected));

  test("are off unless asked for", () => expect(item(`${OVEN}oven.⎸`, "bake").snippet).toBeUndefined());
});

describe("resolve", () => {
  const resolve = (source, label, options = {}) => {
    const { at, analysis, file } = fixture(source);
    return resolveCompletion(analysis, file, complete(...at).start, { label }, options);
  };

  test("gives the signature and the docs, also after more is typed", () => {
    expect(resolve(`${OVEN}oven.ba⎸`, "bake")).toMatchObject({
      detail: "def bake(dish, minutes=10, *, fan) -> None",
      documentation: "Cook with dry heat.",
    });
  });

  test("gives an argument its own description, in the markup that is asked for", () => {
    const source = 'def f(size):\n    """Do.\n\n    Args:\n        size: In ``mm``.\n    """\nf(⎸';
    expect(resolve(source, "size=").documentation).toBe("In `mm`.");
    expect(resolve(source, "size=", { markup: "plaintext" }).documentation).not.toContain("``");
  });

  test("knows keywords and modules, and no item that is not there", () => {
    expect(resolve("whi⎸", "while").documentation).toContain("Repeats");
    expect(resolve({ "main.py": "import ki⎸", "kit.py": '"Tools."' }, "kit").documentation).toBe("Tools.");
    expect(resolve("pri⎸", "nothing")).toBeUndefined();
  });
});
