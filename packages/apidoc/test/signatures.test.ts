import { describe, expect, test } from "vitest";
import { build, project } from "./support.ts";

const page = async (source, options = {}) =>
  (await build(source, { format: "markdown", ...options })).texts["m.md"];

/** The parameters and the result that an object's docs list, as `name: type`. */
const described = ({ docs }) =>
  docs.flatMap(({ parameters = [], returns = [] }) =>
    [...parameters, ...returns].map(({ name = "->", type }) => `${name}: ${type}`),
  );

test.each([
  ["def f(a, /, b=(1, 2), *, c='x, y', **d): ...", "def f(a, /, b=(1, 2), *, c='x, y', **d)"],
  ["LIMIT = 0x10\ndef f(a: 'int' = LIMIT, *b: str) -> None: ...", "def f(a: int = LIMIT, *b: str) -> None"],
  ["def f(a=[\n  1,  # one\n  2,\n], b=(\n 1,\n)): ...", "def f(a=[1, 2], b=(1,))"],
  ["from typing import Literal\ndef f(a: Literal['x']): ...", "def f(a: Literal['x'])"],
  ["from typing import Literal as L\ndef f(a: L['x']): ...", "def f(a: L['x'])"],
  ["def f[T: int](a: T) -> T: ...", "def f[T: int](a: T) -> T"],
  ["class A:\n  def f(self, a):\n    # type: (int) -> str\n    ...", "def f(a: int) -> str"],
  ["class A:\n  @staticmethod\n  def f(a): ...", "staticmethod def f(a)"],
  ["class A:\n  def __init__(self, a: int) -> None: ...\nclass B(A): ...", "class B(a: int)"],
  ['def f(*args):\n  """f(x[, y]) -> int\n\n  Text."""', "def f(x[, y]) -> int"],
  [
    "from typing import overload\n@overload\ndef f(a: int) -> int: ...\n@overload\ndef f(a: str) -> str: ...\ndef f(a): ...",
    "def f(a: int) -> int\ndef f(a: str) -> str",
  ],
])("%j is shown as written", async (source, expected) => {
  expect(await page(source)).toContain(`\`\`\`python\n${expected}\n\`\`\``);
});

describe("type hints", () => {
  const source = `
    def f(a: int, b: str, c: float) -> bool:
        """Does.

        :param a: One.
        :param text b: Two.
        """
  `;
  test.each([
    [{}, true, ["a: undefined", "b: text"]],
    [{ typehints: "none" }, false, ["a: undefined", "b: text"]],
    [{ typehints: "description" }, false, ["a: int", "b: text", "c: float", "->: bool"]],
    [{ typehints: "both", typehintsDescriptionTarget: "documented" }, true, ["a: int", "b: text"]],
    [
      { typehints: "description", typehintsDescriptionTarget: "documented_params" },
      false,
      ["a: int", "b: text", "->: bool"],
    ],
  ])("%j", async (options, isInSignature, expected) => {
    const f = (await build(source, options)).objects["m.f"];
    expect(f.signatures[0].returns !== undefined).toBe(isInSignature);
    expect(described(f)).toEqual(expected);
  });

  const cls = `
    class A:
        """The class."""
        def __init__(self, x: int) -> None:
            """The constructor.

            :param x: It.
            """
  `;
  test.each([
    [{ autoclassContent: "class" }, ["x: int"], undefined],
    [{ autoclassContent: "both" }, ["x: int"], undefined],
    [{ autoclassContent: "both", includeInitWithDoc: true }, ["x: int"], []],
    [{ includeInitWithDoc: true }, [], ["x: int"]],
    [{ classSignature: "separated" }, [], ["x: int"]],
  ])("a constructor's go to one place with %j", async (options, inClass, inInit) => {
    const { objects } = await build(cls, { typehints: "description", ...options });
    expect(described(objects["m.A"])).toEqual(inClass);
    expect(objects["m.A.__init__"] && described(objects["m.A.__init__"])).toEqual(inInit);
  });

  test.each([
    ["class", ["The class."]],
    ["init", ["The constructor."]],
    ["both", ["The class.", "The constructor."]],
  ])("autoclass-content %s", async (autoclassContent, expected) => {
    const { objects } = await build(cls, { autoclassContent });
    expect(objects["m.A"].docs.map(({ summary }) => summary)).toEqual(expected);
  });

  test("fully qualified", async () => {
    const text = await page("import typing as t\nclass A: ...\ndef f(a: t.List[A]): ...", {
      typehintsFormat: "fully-qualified",
    });
    expect(text).toContain("def f(a: typing.List[m.A])");
  });
});

test.each([
  ["long", "f(a[, b, **c])"],
  ["short", "f(…)"],
  ["none", "f"],
])("a summary with %s signatures keeps its whole first sentence", async (summarySignatures, shown) => {
  const text = await page('def f(a, b=1, **c):\n  """Takes a unit, e.g. m | s. More."""', {
    summarySignatures,
  });
  expect(text).toContain(`| [\`${shown}\`](#m.f) | Takes a unit, e.g. m \\| s. |`);
});

describe("links", () => {
  const files = {
    "p/__init__.py": "from .a import Thing\n",
    "p/a.py": `
      class Thing:
          """See :meth:\`use\` and :attr:\`size\`.

          Attributes:
              size: How big.
          """
          def use(self): ...
    `,
    "p/b.py": `
      from typing import TYPE_CHECKING
      import absent.things
      if TYPE_CHECKING:
          from .a import Thing
      def f(a: "Thing", b: absent.things.Other,
            c: Undefined):
          """Like :meth:\`.Thing.use\`, :class:\`pathlib.Path\`, :func:\`absent.go\`, :mod:\`p.a\` and \`a\`.

          Unlike :func:\`nowhere\`, but::

              :func:\`only_an_example\`

          Returns:
              list of Thing: Them.

          Raises:
              NoSuchError: Never.
          """
    `,
  };

  test("lead to public names, and those that lead nowhere give file and line", async () => {
    const { objects, problems } = await project(files).build("p");
    expect(objects["p.Thing"].links).toEqual({ use: "p.Thing.use", size: "p.Thing.size" });
    expect(objects["p.b.f"].links).toMatchObject({
      Thing: "p.Thing",
      ".Thing.use": "p.Thing.use",
      "p.a": "p.a",
    });
    expect(problems).toEqual([
      "p/b.py:6: cannot resolve the type Undefined",
      "p/b.py:9: cannot resolve :func:`nowhere`",
      "p/b.py:17: cannot resolve the type NoSuchError",
    ]);
  });

  test("are addresses in Markdown", async () => {
    const text = (await project(files).build("p", { format: "markdown" })).texts["p.b.md"];
    expect(text).toContain("Types: [`Thing`](p.md#p.Thing)");
    expect(text).toContain("[`Thing.use`](p.md#p.Thing.use)");
    expect(text).toContain("(https://docs.python.org/3/library/pathlib.html#pathlib.Path)");
  });
});

describe("partial", () => {
  const source = "from functools import partial, partialmethod\ndef f(a, b, c=3, *rest, d=4): ...\n";
  test.each([
    ["g = partial(f, 1)", "def g(b, c=3, *rest, d=4)"],
    ["g = partial(f, b=2)", "def g(a, *, b=2, c=3, d=4)"],
    ["g = partial(f, 1, 2, 3, 4, d=[])", "def g(*rest, d=[])"],
    ["h = partial(f, 1)\ng = partial(partial(h, 2), d=0)", "def g(c=3, *rest, d=0)"],
    ["class A:\n  def __init__(self, x, y): ...\ng = partial(A, 1)", "def g(y)"],
    ["class A:\n  def set(self, on, why): ...\n  start = partialmethod(set, True)", "def start(why)"],
    ["class A:\n  g = staticmethod(partial(f, 1))", "staticmethod def g(b, c=3, *rest, d=4)"],
  ])("%j", async (more, expected) => {
    expect(await page(source + more)).toContain(`\n${expected}\n`);
  });
});

test.each([
  [
    "def f(path, mode='r'): ...",
    "def f(name: str, mode: str = ...) -> int: ...",
    "f(path: str, mode: str = 'r') -> int",
  ],
  [
    "def f(a, *more, b=1): ...",
    "def f(__a: int, *args: str) -> None: ...",
    "f(a: int, *more: str, b=1) -> None",
  ],
  ["def f(*args, **kwargs): ...", "def f(a: int) -> None: ...", "f(a: int) -> None"],
  [
    "def f(key): ...",
    "@overload\ndef f(k: int): ...\n@overload\ndef f(k: str): ...",
    "f(key: int)\ndef f(key: str)",
  ],
])("a stub gives %j its types, and no names", async (source, stub, expected) => {
  const { build } = project({ "m.py": source, "m.pyi": `from typing import overload\n${stub}` });
  expect((await build("m.py", { format: "markdown" })).texts["m.md"]).toContain(`def ${expected}\n`);
});

test.each([
  ["_N = Union[int, None]", "list[_N]", "list[Union[int, None]]"],
  ["_A = int | str\n_B: TypeAlias = 'list[_A]'", "_B", "list[int | str]"],
  [
    "T = TypeVar('T')\nK = TypeVar('K')\n_P = dict[K, tuple[T, T]]",
    "_P[str, int]",
    "dict[str, tuple[int, int]]",
  ],
  ["type _P[A, B] = dict[B, A]", "_P[str, int]", "dict[int, str]"],
  ["_Map = dict", "_Map[str, int]", "dict[str, int]"],
  ["_Tree = list['_Tree']", "_Tree", "list[_Tree]"],
  ["from decimal import Decimal as _Decimal", "_Decimal", "Decimal"],
  ["_T = TypeVar('_T')", "_T", "_T"],
  ["Public = int | str", "Public", "Public"],
])("after %j, the hint %s reads %s", async (aliases, hint, expected) => {
  const source = `from typing import TypeAlias, TypeVar, Union\n${aliases}\ndef f(a: ${hint}): ...`;
  expect(await page(source)).toContain(`def f(a: ${expected})`);
});
