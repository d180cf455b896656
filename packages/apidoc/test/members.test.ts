import { describe, expect, test } from "vitest";
import { build, project } from "./support.ts";

const SHAPES = `
  class Base:
      """A base."""
      def shared(self):
          """Shared."""
      def run(self):
          """Runs."""

  class Shape(Base):
      """A shape."""
      def zoom(self):
          """Zooms."""
      def __init__(self):
          """Starts."""
          self.plain = 1
          self.size = 2  #: The size.
      def __len__(self):
          """Counts."""
      def __repr__(self): ...
      def _helper(self):
          """Helps."""
      def _bare(self): ...
      def _open(self):
          """Open. 

          :meta public:
          """
      def hidden(self):
          """Hidden.

          :meta private:
          """
      def bare(self): ...
      def run(self): ...
`;

const membersOf = (reference, name) =>
  reference.objects[name].members.map((each) => each.slice(name.length + 1));

describe("member options", () => {
  const plain = { undocMembers: false, includeSpecialWithDoc: false };
  test.each([
    [{}, "_open run size zoom"],
    [{ undocMembers: true }, "_open bare run size zoom"],
    [{ inheritDocstrings: false }, "_open size zoom"],
    [{ privateMembers: true }, "_helper _open hidden run size zoom"],
    [{ privateMembers: ["_bare"], undocMembers: true }, "_bare _open bare run size zoom"],
    [{ specialMembers: ["__len__"] }, "__len__ _open run size zoom"],
    [{ inheritedMembers: true }, "_open run shared size zoom"],
    [{ inheritedMembers: ["Base"] }, "_open run size zoom"],
    [{ excludeMembers: ["zoom", "size"] }, "_open run"],
    [{ includeInitWithDoc: true }, "__init__ _open run size zoom"],
    [{ includePrivateWithDoc: true }, "_helper _open run size zoom"],
    [{ includeSpecialWithDoc: true }, "__len__ _open run size zoom"],
    [{ memberOrder: "bysource" }, "zoom size _open run"],
    [{ memberOrder: "groupwise" }, "_open run zoom size"],
    [{ classSignature: "separated" }, "__init__ _open run size zoom"],
    [
      { skip: ({ name, wouldSkip }) => (name === "bare" || name === "zoom" ? !wouldSkip : undefined) },
      "_open bare run size",
    ],
  ])("%j", async (options, expected) => {
    expect(membersOf(await build(SHAPES, { ...plain, ...options }), "m.Shape").join(" ")).toBe(expected);
  });

  test("a list of members picks those of the module, and warns of one that is missing", async () => {
    const { names, problems } = await build(SHAPES, { members: ["Base", "Gone"] });
    expect(names).toEqual(["m.Base", "m.Base.run", "m.Base.shared"]);
    expect(problems).toEqual(["m.py:1: m has no member Gone"]);
  });

  test("special members bring no noise, and reach the summary table", async () => {
    const source = `
      class A:
          __slots__ = ("__weakref__", "__dict__")
          def __call__(self):
              """Calls."""
    `;
    const { names } = await build(source, { specialMembers: true, inheritedMembers: true });
    expect(names).toEqual(["m.A", "m.A.__call__", "m.A.__slots__"]);
    const page = (await build(source, { format: "markdown" })).texts["m.md"];
    expect(page).toContain("| [`__call__()`](#m.A.__call__) | Calls. |");
  });
});

describe("options for one class", () => {
  const source = `
    from missing import Model
    class Mixin:
        def mixed(self): ...
    class Plain(Mixin): ...
    class Failure(Mixin, ValueError): ...
    class Row(Mixin, Model): ...
    class Own(Mixin):
        """Own.

        :meta no-inherited-members:
        :meta private-members: _shown
        """
        def _shown(self): ...
        def _not(self): ...
  `;
  const withMixed = async (rules) =>
    (await build(source, { inheritedMembers: true, rules })).names.filter((name) => /\.mixed$/.test(name));

  test("by base class, also one that is not installed", async () => {
    const rules = ["Exception", "missing.Model"].map((base) => ({ base, inheritedMembers: false }));
    expect(await withMixed(rules)).toEqual(["m.Mixin.mixed", "m.Plain.mixed"]);
  });

  test("by name pattern, and a later rule wins", async () => {
    const rules = [
      { match: "m.*", inheritedMembers: false },
      { match: "R?w", inheritedMembers: true },
    ];
    expect(await withMixed(rules)).toEqual(["m.Mixin.mixed", "m.Row.mixed"]);
  });

  test("by a meta field", async () => {
    expect(membersOf(await build(source, { inheritedMembers: true }), "m.Own")).toEqual(["_shown"]);
  });

  test("from the project's settings", async () => {
    const settings = `
      [apidoc]
      inherited-members = true
      rules = [
        { base = "Exception", inherited-members = false },
      ]
    `;
    const { names, notices } = await project({ "m.py": source, ".pylair.toml": settings }).build("m.py");
    expect(notices).toEqual([]);
    expect(names).toContain("m.Plain.mixed");
    expect(names).not.toContain("m.Failure.mixed");
  });
});

test("every kind of object", async () => {
  const { objects, problems } = await build(`
    import enum, functools, typing as t
    from collections import namedtuple
    LIMIT = 3
    """The limit."""
    UNSAID = 4
    #: A pair.
    Pair = tuple[int, int]
    Old: t.TypeAlias = "list[Pair]"
    type New[T] = list[T]
    Point = namedtuple("Point", "x y")
    class Oops(KeyError): ...
    class Colour(enum.Enum):
        RED = 1
        def mix(self): ...
    class Box:
        count: int = 0
        @property
        def size(self) -> int:
            """The size."""
        @size.setter
        def size(self, value): ...
        @functools.cached_property
        def area(self): ...
        def get(self): ...
        fetch = get
        made = typed_property[int](get, doc="Made.")
        class Inner: ...
    async def go(): ...
    go = functools.cache(go)
    if __name__ == "__main__":
        def demo(): ...
  `);
  expect(Object.values(objects).map(({ name, kind }) => `${name.slice(2)} ${kind}`)).toEqual([
    " module",
    ...["Box class", "Box.Inner class", "Box.area property", "Box.count attribute", "Box.fetch method"],
    ...["Box.get method", "Box.made property", "Box.size property", "Colour class", "Colour.RED enum-member"],
    ...[
      "Colour.mix method",
      "LIMIT data",
      "New type",
      "Old type",
      "Oops exception",
      "Pair type",
      "Point class",
    ],
    ...["Point.x attribute", "Point.y attribute", "go function"],
  ]);
  expect(objects["m.Box.size"]).toMatchObject({ type: "int", summary: "The size." });
  expect(objects["m.Box.made"].summary).toBe("Made.");
  expect(objects["m.Old"]).toMatchObject({ value: "list[Pair]", links: { Pair: "m.Pair" } });
  expect(objects["m.go"].modifiers).toEqual(["async"]);
  expect(problems).toEqual([]);
});

describe("attributes", () => {
  const source = `
    from dataclasses import dataclass, field
    @dataclass
    class Job:
        """A job.

        Attributes:
            name: What it is called.
            late (bool): Set later.
            tags: Labels.
        """
        name: str
        extra: int = field(repr=False)
        tags: list[str] = field(default_factory=list)
        """More on labels."""
        key: str = "secret"
        """:meta hide-value:"""
  `;

  test("one that is in the section and in the body appears once", async () => {
    const page = (await build(source, { format: "markdown" })).texts["m.md"];
    for (const text of ["What it is called.", "Set later.", "Labels.", "More on labels."])
      expect(page.split(text)).toHaveLength(2);
    expect((await build(source)).objects["m.Job.late"]).toMatchObject({ kind: "attribute", type: "bool" });
  });

  test("a type that the docs state is kept, and a remark is not taken for one", async () => {
    const variables = "a: object = 1  #: int: A count.\nb: int = 2  #: Beware: slow.\n";
    const { objects } = await build(variables);
    expect(objects["m.a"]).toMatchObject({ type: "int", summary: "A count." });
    expect(objects["m.b"]).toMatchObject({ type: "int", summary: "Beware: slow." });
    const bare = (await build(variables, { typehints: "none" })).objects;
    expect([bare["m.a"].type, bare["m.b"].type]).toEqual(["int", undefined]);
  });

  test("the generated constructor can be asked for", async () => {
    const { objects } = await build(source, { specialMembers: ["__init__"], undocMembers: false });
    expect(objects["m.Job.__init__"].signatures).toEqual(objects["m.Job"].signatures);
  });

  test("a field shows its default, or none", async () => {
    const { objects } = await build(source);
    const values = ["name", "extra", "tags", "key"].map((name) => objects[`m.Job.${name}`].value);
    expect(values).toEqual([undefined, undefined, "list()", undefined]);
    expect(objects["m.Job"].signatures[0].parameters.map(({ name }) => name)).toEqual([
      "name",
      "extra",
      "tags",
      "key",
    ]);
  });
});

test.each([
  [true, ["m.A.early", "m.A.shared", "m.B.late"]],
  [false, ["m.A.shared", "m.B.late"]],
])("annotated instance attributes with undoc-data %s", async (undocData, expected) => {
  const source = `
    class A:
        shared = 1
        def __init__(self): self.early: int = 1
    class B:
        def __init__(self): self.late: int = 1; self.plain = 2
  `;
  expect((await build(source, { undocData })).names.filter((name) => name.length > 3)).toEqual(expected);
});

describe("public names", () => {
  const files = {
    "p/__init__.py":
      "from ._impl import Engine\nfrom .run import run\nfrom .loop_a import *\nfrom os import getcwd\n",
    "p/_impl.py": "class Engine:\n    def start(self): ...\n",
    "p/run.py": "from ._impl import Engine\ndef run(engine: Engine): ...\n",
    "p/loop_a.py": "from .loop_b import *\ndef a(): ...\n",
    "p/loop_b.py": "from .loop_a import *\ndef b(): ...\n",
    "p/listed.py":
      "from ._impl import Engine\n__all__ = ['kept', '_asked']\ndef kept(): ...\ndef lost(): ...\ndef _asked(): ...\n",
    "p/empty.py": "__all__ = []\ndef nothing(): ...\n",
    "p/tests/test_it.py": "def test_it(): ...\n",
  };

  test("re-exports and __all__ decide them", async () => {
    const { names, texts } = await project(files).build("p");
    expect(names).toEqual(["p.Engine", "p.Engine.start", "p.a", "p.b", "p.run", "p.listed.kept"]);
    const run = JSON.parse(texts["api.json"]).objects.find(
      ({ kind, name }) => kind === "function" && name === "p.run",
    );
    expect(run).toMatchObject({
      definedAs: "p.run.run",
      aliases: ["p.run.run"],
      links: { Engine: "p.Engine" },
    });
  });

  test("or each module shows what it defines, as in autodoc", async () => {
    const { names } = await project(files).build("p", { publicNames: false, exclude: ["p.loop_*"] });
    expect(names).toEqual(["p.listed.kept", "p.run.run", "p.tests.test_it.test_it"]);
  });

  test("imported members and ignore-module-all", async () => {
    const options = { publicNames: false, importedMembers: true, ignoreModuleAll: true };
    const { names } = await project(files).build("p/listed.py", options);
    expect(names).toEqual(["p.listed.Engine", "p.listed.Engine.start", "p.listed.kept", "p.listed.lost"]);
  });
});

describe("sources", () => {
  test("a package in site-packages is read from its source and not from the bundled stubs", async () => {
    const site = ".venv/lib/python3.12/site-packages";
    const { build } = project({
      ".venv/pyvenv.cfg": "version = 3.12.0\n",
      [`${site}/yaml/__init__.py`]: "from yaml.own import only_here as only_here\n",
      [`${site}/yaml/own.py`]: 'def only_here():\n    """Mine."""\n',
    });
    const { names, objects } = await build(`${site}/yaml`);
    expect(names).toEqual(["yaml.only_here"]);
    expect(objects["yaml.only_here"]).toMatchObject({ summary: "Mine.", file: "yaml/own.py" });
  });

  test("a stub beside the source gives the types, and a lone stub everything", async () => {
    const { objects } = await project({
      "p/__init__.py": 'from ._c import Made\n__all__ = ["f", "Made"]\ndef f(x=3):\n    """Source."""\n',
      "p/__init__.pyi": "def f(x: int = ...) -> str: ...\nclass Made: ...\n",
      "p/fast.pyi": "def g() -> int: ...\n",
    }).build("p");
    const signatures = [{ parameters: [{ name: "x", type: "int", default: "3" }], returns: "str" }];
    expect(objects["p.f"]).toMatchObject({ summary: "Source.", signatures });
    expect(objects["p.Made"].kind).toBe("class");
    expect(objects["p.fast.g"].signatures[0].returns).toBe("int");
  });

  test("a syntax error gives a warning, and the rest is built", async () => {
    const { names, problems } = await project({
      "p/__init__.py": "",
      "p/bad.py": "def before():\n    x = = 1\ndef after(): ...\n",
      "p/good.py": "def fine(): ...\n",
    }).build("p");
    expect(names).toEqual(["p.bad.after", "p.bad.before", "p.good.fine"]);
    expect(problems).toEqual([expect.stringMatching(/^p\/bad.py:2: syntax error/)]);
  });

  test("a file reads the same however it was saved", async () => {
    const text = 'def café(a,\n\tb=1):\n\t"""Thé.\n\n\tArgs:\n\t\ta: One.\n\t"""\nX = 1  #: Said.\n';
    const page = async (bytes) => (await build(bytes, { format: "markdown" })).texts["m.md"];
    const clean = await page(text);
    expect(clean).toContain("def café(a, b=1)");
    expect(await page(`\ufeff${text.replaceAll("\n", "\r\n")}`)).toBe(clean);
    expect(await page(Buffer.from(`# coding: latin-1\n${text}`, "latin1"))).toBe(clean);
  });

  test("a project's folder stands for the packages in it", async () => {
    const { build } = project({ "src/space/one/__init__.py": "def f(): ...\n", "tests/test_one.py": "" });
    expect((await build(".")).names).toEqual(["space.one.f"]);
    expect((await build("src/space/one")).names).toEqual(["space.one.f"]);
  });

  test("classes that hold or inherit themselves end", async () => {
    const source = "class A:\n    class B(A): ...\nclass C(C): ...\nx = y\ny = x\n";
    expect((await build(source, { inheritedMembers: true })).names).toContain("m.A.B");
  });
});

test.each([
  "Crate = tag(tag(Crate))",
  "Crate = tag(strict=True)(Crate)",
  "Crate = tag(cls=tag(Crate, 1))",
  "Crate = tag(Crate)\nCrate = tag(tag(Crate))",
])("a class that is rebound by %j is still the class", async (rebinding) => {
  const { objects } = await build(`class Crate:\n  """A box."""\n  def open(self): ...\n${rebinding}`);
  expect(objects["m.Crate"]).toMatchObject({ kind: "class", summary: "A box.", members: ["m.Crate.open"] });
});

test.each([
  ["f.__doc__ = g.__doc__", "m.f", "From g."],
  ["f.__doc__ = 'Set ' + 'later.'", "m.f", "Set later."],
  ["TEXT = 'Shared.'\nf.__doc__ = TEXT", "m.f", "Shared."],
  ["g.__doc__ = 'Old: ' + (g.__doc__ or '')", "m.g", "Old: From g."],
  ["f.__doc__ = 'One'\nf.__doc__ += ' more.'", "m.f", "One more."],
  ["f.__doc__ = g.__doc__\ng.__doc__ = f.__doc__", "m.g", "From g."],
  ["g.__doc__ = unknown()", "m.g", "From g."],
  ["class A:\n  def f(self): ...\n  f.__doc__ = g.__doc__", "m.A.f", "From g."],
  ["class A:\n  def g(self): ...\nA.g.__doc__ = 'Of A.'", "m.g", "From g."],
  ["class A:\n  def g(self): ...\nA.g.__doc__ = 'Of A.'", "m.A.g", "Of A."],
  ["class A:\n  __doc__ = g.__doc__", "m.A", "From g."],
  ["from collections import namedtuple\nP = namedtuple('P', 'x')\nP.__doc__ = 'A point.'", "m.P", "A point."],
  ["import textwrap\nf.__doc__ = textwrap.dedent.__doc__", "m.f", expect.stringContaining("whitespace")],
])("after %j, %s has its docstring", async (code, name, summary) => {
  const { objects } = await build(`def f(): ...\ndef g():\n  """From g."""\n${code}`);
  expect(objects[name].summary).toEqual(summary);
});

test.each(["class", "init", "both"])(
  "an undocumented class says nothing, with the docs of %s",
  async (content) => {
    const source = `
    import collections, typing
    class Point(typing.NamedTuple):
        x: int
    Pair = collections.namedtuple("Pair", "a b")
    class Queue(collections.deque):
        def __init__(self): ...
  `;
    const options = { format: "markdown", autoclassContent: content, specialMembers: true };
    expect((await build(source, options)).texts["m.md"]).not.toMatch(/Initialize self|Create and return/);
  },
);

test("a None before an import that may fail is the fallback", async () => {
  const { build } = project({
    "p/__init__.py":
      "__all__ = ['Fast']\nFast = None\ntry:\n  from ._fast import Fast\nexcept ImportError:\n  pass",
    "p/_fast.py": "class Fast: ...",
  });
  expect((await build("p")).objects["p.Fast"].kind).toBe("class");
});

test("a typed dict has the keys of its bases, and no method of a mapping", async () => {
  const source =
    "import typing as t\nclass A(t.TypedDict):\n    a: int\nclass B(A, total=False):\n    b: str\n";
  expect(membersOf(await build(source), "m.B").sort()).toEqual(["a", "b"]);
});

test("a function is what a wrapping decorator makes, and not what stands in for a failed import", async () => {
  const { objects } = await build(`
    import functools
    def old(f):
        @functools.wraps(f)
        def call(*args): return f(*args)
        return call
    def size(f): return 1
    def new(a): "New."
    renamed = old(new)
    cached = functools.lru_cache(8)(new)
    count = size(new)
    try:
        import json
    except ImportError:
        def load(): "Fails."
    else:
        def load(): "Loads."
  `);
  for (const name of ["m.renamed", "m.cached"])
    expect(objects[name]).toMatchObject({ kind: "function", summary: "New." });
  expect(objects["m.count"]).toBeUndefined();
  expect(objects["m.load"].summary).toBe("Loads.");
});
