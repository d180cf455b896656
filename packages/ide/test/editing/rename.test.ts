import { describe, expect, test } from "vitest";
import { prepareRename, rename } from "../../src/index.ts";
import { finish, type Sources, workspace } from "./workspace.ts";

/** A rename from any marked place changes all of them and nothing else, and the program prints what it did. */
function renames(title: string, sources: Sources, newName = "fresh") {
  test(title, () => {
    const project = workspace(sources);
    const before = project.run();
    const results = project.marks.map(({ path, start }) =>
      finish(rename(project.program, path, start, newName)),
    );
    const [first] = results;
    if (!first || "refused" in first) throw new Error(first?.refused);
    for (const result of results) {
      // An example or an attribute of an unknown value may be renamed without being a place to start from.
      if ("refused" in result && /no name here|is unknown\. Rename|No parameter/.test(result.refused))
        continue;
      if ("refused" in result) throw new Error(result.refused);
      const places = [...result.edits].flatMap(([path, edits]) => edits.map((edit) => ({ path, ...edit })));
      expect(project.show(places)).toEqual(project.show(project.marks));
    }
    project.apply(first);
    expect(project.run()).toBe(before);
  });
}

describe("variables", () => {
  renames(
    "nonlocal, but no shadows, comments or plain strings",
    `
    def counter(«total», /):
        def bump():
            nonlocal «total»
            «total» += 1
        def unrelated(total):
            return total
        bump()
        # total
        return [total * total for total in range(«total»)], dict(total="total")
    print(counter(2))
    `,
  );
  renames(
    "global",
    `
    def reset():
        global «count»
        «count» = 0
    def shadow():
        count = 5
        return count
    reset()
    print(«count», shadow(), globals()["«count»"])
    `,
  );
  renames(
    "f-strings and text after emoji",
    '«mood» = "fine"\nprint("🙂🙂", «mood», f"🌞 {«mood»!r:>8} mood {{mood}} {1:{len(«mood»)}}", «mood»)\n',
  );
  renames(
    "every way of binding",
    `
    def f(items):
        for «x» in items: pass
        with open(__file__) as «x»: pass
        try: pass
        except Exception as «x»: pass
        match items:
            case [«x», *_]: pass
        print([(«x» := each) for each in items], «x», lambda y=«x»: y)
        del «x»
    `,
  );
  renames(
    "a class body that reads the module's name before it binds its own",
    `
    «limit» = 3
    class Box:
        limit = «limit» + 1
        other = limit
        def get(self): return «limit»
    print(Box.limit, Box.other, Box().get())
    `,
  );
  renames(
    "a name that a type variable repeats",
    'from typing import TypeVar\n«T» = TypeVar("«T»")\ndef f(x: «T») -> "«T»": ...\n',
  );
  renames("CRLF and tabs", "def «go»():\r\n\treturn 1\r\nprint(«go»())\r\n");
  renames(
    "a variable that hides a builtin",
    'if __name__ == "__main__":\n    «input» = 1\n    print(«input»)\n',
  );
  renames("a soft keyword", "«match» = 1\nmatch «match»:\n    case 1: print(«match»)\n");
  renames("a one-letter name", 'def «f»(a): return a\nprint(«f»(1), f"{«f»(2)}",[«f»][0](3))\n');
});

describe("across files", () => {
  renames("__all__, re-exports and star imports", {
    "dairy/butter.py": "def «churn»():\n    return 1\n",
    "dairy/__init__.py": 'from .butter import «churn»\n\n__all__ = ["«churn»"]\n',
    "main.py":
      'import dairy.butter\nfrom dairy import *\nprint(«churn»(), dairy.«churn»(), dairy.butter.«churn»(), "churn")\n',
    "other.py": "def churn(): ...\nchurn()\n",
  });
  renames("the original of an alias", {
    "units.py": "def «to_metres»(feet): return feet * 0.3\n",
    "main.py": "from units import «to_metres» as conv\nprint(conv(3))\n",
  });
  renames("an alias alone", {
    "units.py": "def to_metres(feet): return feet * 0.3\n",
    "main.py": "from units import to_metres as «conv»\nimport json as j\nprint(«conv»(3))\n",
  });
  renames("an alias of an installed module", "import json as «j»\nprint(«j».dumps(1))\n");
  renames("an explicit re-export, and an import inside a function", {
    "a.py": "«VALUE» = 1\n",
    "b.py": "from a import «VALUE» as «VALUE»\n",
    "main.py": "def f():\n    from b import «VALUE»\n    return «VALUE»\nprint(f())\n",
  });
  renames("a function named like its module", {
    "mill/grind.py": "def «grind»(): return 1\n",
    "mill/__init__.py": "from .grind import «grind»\n",
    "main.py": "import mill\nfrom mill.grind import «grind»\nprint(mill.«grind»(), «grind»())\n",
  });
  renames("both sides of a platform check", {
    "posix_impl.py": "def «beep»(): return 1\n",
    "windows_impl.py": "def «beep»(): return 2\n",
    "main.py": `
      import sys
      if sys.platform == "win32":
          from windows_impl import *
      else:
          from posix_impl import *
      print(«beep»())
      `,
  });
  renames("a stub beside the source", {
    "tides.py": "class Port:\n    def «high»(self): return 1\n",
    "tides.pyi": "class Port:\n    def «high»(self) -> int: ...\n",
    "main.py": "from tides import Port\nprint(Port().«high»())\n",
  });
  renames("a parameter in a stub", {
    "tides.py": "def high(«port»): return «port»\n",
    "tides.pyi": "def high(«port»: str) -> str: ...\n",
    "main.py": "from tides import high\nprint(high(«port»='a'))\n",
  });
  renames("dotted paths in strings", {
    "shop/__init__.py": "",
    "shop/views.py": "def «index»(): return 1\n",
    "main.py": `
      from unittest import mock
      import shop.views
      ENTRY = "shop.views:«index»"
      with mock.patch("shop.views.«index»"), mock.patch.object(shop.views, "«index»", lambda: 2):
          print(shop.views.«index»(), "index.html")
      `,
  });
  renames(
    "string annotations and type comments",
    `
    from typing import Annotated, Literal, cast
    def first(path: Annotated["«Trail»", "Trail"], kind: Literal["Trail"]) -> "list[«Trail»]":
        found = [cast("«Trail»", path)]  # type: list[«Trail»]
        return found
    def second(path):
        # type: («Trail») -> «Trail»
        return path
    class «Trail»: pass
    print(len(first(«Trail»(), "Trail")))
    `,
  );
  renames("an example that takes its package's alias for granted, and no namesake", {
    "pkg/__init__.py": 'class «Graph»:\n    """\n    >>> pk.«Graph»()\n    """\n',
    "pkg/other.py": 'import pkg as pk\nclass Graph:\n    """\n    >>> unknown.Graph()\n    """\n',
  });
  renames("examples and cross-references in docstrings", {
    "lib.py": `
      def «double»(x):
          """Twice as much, or double.

          >>> «double»(2)
          4
          >>> import lib
          >>> lib.«double»(3)  # double
          6
          """
          return 2 * x
      def triple(x):
          """See :func:\`«double»\` and :func:\`~lib.«double»\`."""
      `,
    "main.py": "import doctest, lib\nprint(doctest.testmod(lib))\n",
  });
});

describe("members", () => {
  renames(
    "overrides up, down and across, but not a stranger's",
    `
    class Bird:
        def «call»(self): return "tweet"
        def greet(self): return self.«call»()
    class Owl(Bird):
        def «call»(self): return super().«call»() + " hoot"
    class Crow(Bird):
        def «call»(self): return "caw"
        caw = «call»
    class Phone:
        def call(self): return "ring"
    print(Owl().greet(), Crow().«call»(), Phone().call())
    `,
  );
  renames("mixins that meet in a file that never spells the name", {
    "parts.py":
      "class Uses:\n    def run(self): return self.«step»()\nclass Gives:\n    def «step»(self): return 1\n",
    "other.py": "class Stranger:\n    def step(self): ...\n",
    "main.py": "from parts import *\nclass Both(Uses, Gives): pass\nprint(Both().run())\n",
  });
  renames(
    "a property and its setter",
    `
    class Heater:
        @property
        def «level»(self): return self._level
        @«level».setter
        def «level»(self, level): self._level = level
    heater = Heater()
    heater.«level» = 3
    print(heater.«level»)
    `,
  );
  renames(
    "overloads",
    `
    from typing import overload
    @overload
    def «pick»(x: int) -> int: ...
    @overload
    def «pick»(x: str) -> str: ...
    def «pick»(x): return x
    print(«pick»(1))
    `,
  );
  renames(
    "__slots__, __match_args__, patterns, literal look-ups and the docstring",
    `
    class Point:
        """A place.

        Attributes:
            «across»: From the left.
        """
        __slots__ = ("«across»", "down")
        __match_args__ = ("«across»", "down")
        def __init__(self, across):
            self.«across» = across
    point = Point(across=1)
    setattr(point, "«across»", getattr(point, "«across»") + hasattr(point, "«across»"))
    match point:
        case Point(«across»=found): print(found, "across")
    `,
  );
  renames(
    "a dataclass's field",
    `
    from dataclasses import dataclass, replace
    @dataclass
    class Item:
        «sku»: str
    @dataclass
    class Shoe(Item):
        size: int = 40
    shoe = replace(Shoe(«sku»="a"), «sku»="b")
    print(shoe.«sku», Item(**{"«sku»": "c"}).«sku», dict(sku=1))
    `,
  );
  renames(
    "a named tuple's field",
    `
    from collections import namedtuple
    Stop = namedtuple("Stop", "«town» minute")
    print(Stop(«town»="a", minute=1)._replace(«town»="b").«town»)
    `,
  );
  renames(
    "a typed dict's key",
    `
    from typing import TypedDict
    class Film(TypedDict):
        «year»: int
    one: Film = {"«year»": 1}
    print(one["«year»"], Film(«year»=2).get("«year»"))
    `,
  );
  renames(
    "an enum's member",
    'from enum import Enum\nclass Colour(Enum):\n    «RED» = 1\nprint(Colour.«RED».value, Colour["«RED»"].value)\n',
  );
  renames(
    "a protocol and the classes that fit it",
    `
    from typing import Protocol
    class Speaker(Protocol):
        def «speak»(self) -> str: ...
    class Dog:
        def «speak»(self): return "woof"
    def hear(one: Speaker): return one.«speak»()
    print(hear(Dog()))
    `,
  );
  renames(
    "unrelated classes that one use may mean",
    `
    class Cat:
        def «feed»(self): return 1
    class Dog:
        def «feed»(self): return 2
    print([pet.«feed»() for pet in (Cat(), Dog())])
    `,
  );
  renames(
    "a private name, which a subclass does not share",
    `
    class A:
        def __init__(self): self.«__mine» = 1
        def a(self): return self.«__mine»
    class B(A):
        __mine = 2
        def b(self): return self.__mine
    print(B().a(), B().b())
    `,
    "__own",
  );
});

describe("values of unknown type", () => {
  renames(
    "a name that nothing else has is renamed everywhere",
    `
    import pickle
    from operator import methodcaller
    class Pump:
        def «prime_it»(self): return 1
    pump = pickle.loads(pickle.dumps(Pump()))
    print(pump.«prime_it»(), methodcaller("«prime_it»")(pump))
    `,
  );
  renames(
    "a parameter that every call fills with the class",
    `
    class Bird:
        def «call»(self): return 1
    class Phone:
        def call(self): return 2
    def listen(bird): return bird.«call»()
    def dial(phone): return phone.call()
    print(listen(Bird()), listen(bird=Bird()), dial(Phone()))
    `,
  );
  renames("a function is no attribute of an unknown value while its module is never a value", {
    "tools.py": "def «degree»(graph): return graph.degree()\n",
    "main.py": `
      import pickle, tools
      class Graph:
          def degree(self): return 1
      print(tools.«degree»(pickle.loads(pickle.dumps(Graph()))))
      `,
  });
  renames("an attribute of a test class, whose instances no other code has", {
    "test_it.py":
      "class TestIt:\n    def setup_method(self): self.«graph» = 1\n    def test_it(self): assert self.«graph»\n",
    "lib.py": "class View:\n    graph = 1\ndef f(view): return view.graph\n",
  });
  renames("a module that is loaded by name", {
    "plugin.py": "def «activate_it»(): return 1\n",
    "main.py":
      'import importlib\nloaded = importlib.import_module("plug" + "in")\nprint(loaded.«activate_it»())\n',
  });
  renames(
    "a keyword of a method that nothing else has",
    `
    import pickle
    class Pump:
        def prime_it(self, «strokes»): return «strokes»
    print(pickle.loads(pickle.dumps(Pump())).prime_it(«strokes»=2))
    `,
  );
});

describe("parameters", () => {
  renames("keywords in other files", {
    "stove.py": "def simmer(«minutes»):\n    return «minutes» * 60\n",
    "main.py": "from stove import simmer as s\nminutes = 5\nprint(s(«minutes»=minutes), dict(minutes=1))\n",
  });
  renames(
    "overrides, and not the same name in another method",
    `
    class Bird:
        def fly(self, «height»): return «height»
        def land(self, height): return height
    class Owl(Bird):
        def fly(self, «height»): return super().fly(«height»=«height»)
    print(Owl().fly(«height»=1), Owl().land(height=2))
    `,
  );
  renames(
    "keywords that are passed on",
    `
    from functools import partial
    class Base:
        def __init__(self, «colour»=None): self.colour = «colour»
    class Child(Base):
        def __init__(self, **rest): super().__init__(**rest)
    print(Child(«colour»=1).colour, partial(Base, «colour»=2)().colour)
    `,
  );
  renames(
    "a decorator that hides the signature",
    `
    class Logged:
        def __init__(self, function): self.function = function
        def __call__(self, *args, **kwargs): return self.function(*args, **kwargs)
    @Logged
    def area(«side»): return «side» ** 2
    print(area(«side»=2))
    `,
  );
  renames(
    "a keyword among the bases",
    "class Base:\n    def __init_subclass__(cls, «tag»): print(«tag»)\nclass Child(Base, «tag»=1): pass\n",
  );
  for (const [style, entry] of Object.entries({
    Sphinx: ":param «speed»: The speed.\n    :type «speed»: int",
    Google: "Args:\n        «speed» (int): The speed.",
    NumPy: "Parameters\n    ----------\n    «speed» : int\n        The speed.",
    Epytext: "@param «speed»: The speed.",
  }))
    renames(
      `the entry in a ${style} docstring`,
      `def go(«speed»):\n    """Go at \`«speed»\`.\n\n    ${entry}\n    """\n`,
    );
  renames(
    "a constructor's entry in its class's docstring",
    'class Car:\n    """A car.\n\n    Args:\n        «speed»: Top.\n    """\n    def __init__(self, «speed»): self.speed = «speed»\n',
  );
});

describe("pytest", () => {
  const site = { "site/pytest.py": "def fixture(function): return function\n" };
  renames("a fixture and the parameters that ask for it", {
    ...site,
    "conftest.py":
      "import pytest\n@pytest.fixture\ndef «db»(): return 1\n@pytest.fixture\ndef user(«db»): return «db»\n",
    "test_it.py": `
      import pytest
      def test_one(«db»): assert «db»
      @pytest.mark.usefixtures("«db»")
      def test_two(): pass
      def helper(db): return db
      `,
  });
  renames("a method on what a fixture gives, where another class has the name too", {
    ...site,
    "test_it.py": `
      import pytest
      class Bird:
          def «call»(self): ...
      class Phone:
          def call(self): ...
      @pytest.fixture
      def bird(): return Bird()
      def test_one(bird): bird.«call»()
      `,
  });
  renames("a parametrized argument", {
    ...site,
    "test_it.py":
      'import pytest\n@pytest.mark.parametrize("«given», wanted", [(1, 1)])\ndef test_one(«given», wanted): assert «given»\n',
  });
});

test("unsaved text is what gets renamed", () => {
  const { program, at } = workspace({ "main.py": "«old» = 1\n" });
  program.open(at.path, "old = 1\nprint(old)\n");
  const result = finish(rename(program, at.path, 0, "new"));
  expect("edits" in result && result.edits.get(at.path)?.map(({ start }) => start)).toEqual([0, 14]);
});

test("other requests in its pauses, which drop parsed files, do not change a rename", () => {
  const uses = Array.from({ length: 900 }, (_, index) => [
    `use${index}.py`,
    "from parts import Uses\nUses().step()\n",
  ]);
  const { program, at, marks } = workspace({
    ...Object.fromEntries(uses),
    "parts.py": "class Gives:\n    def «step»(self): ...\nclass Uses:\n    def «step»(self): ...\n",
    "both.py": "from parts import *\nclass Middle(Gives): ...\nclass Both(Uses, Middle): ...\n",
  });
  const work = rename(program, at.path, at.start, "fresh");
  let step = work.next();
  for (; !step.done; step = work.next()) program.analyze();
  expect("edits" in step.value && [...step.value.edits.values()].flat().length).toBe(
    uses.length + marks.length,
  );
});

test("the same name changes nothing", () => {
  const { program, at } = workspace("«old» = 1\n");
  expect(finish(rename(program, at.path, 0, "old"))).toEqual({ edits: new Map(), moves: [] });
});

test("prepare gives the name's range, or the reason against", () => {
  const [analysis, file] = workspace("import json\nvalue = json.dumps(1)  # value\n").open();
  expect(prepareRename(analysis, file, 17)).toEqual({ start: 12, end: 17, name: "value" });
  expect(prepareRename(analysis, file, 27)).toEqual({
    refused: "`dumps` is defined in the installed `json`.",
  });
  expect(prepareRename(analysis, file, 39)).toEqual({ refused: "There is no name here to rename." });
});
