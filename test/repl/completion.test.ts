/** What `complete_request` gives in a real kernel. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { CLASSES } from "./client.ts";
import { hasKernel, type Kernel, startKernel } from "./kernel.ts";

const SESSION = [
  "import collections, dataclasses, enum, functools, os, pathlib, types, typing\nimport numpy as np, pandas as pd",
  "from dataclasses import dataclass\nfrom typing import Generic, Optional, TypeVar\nT = TypeVar('T')",
  "import api\nfiled = api.Client()\nfiled.project = ''",
  CLASSES,
  "c = Client()\nc.project = ''\nunset = Client()",
  "@dataclass\nclass Row:\n    label: str\n    parent: 'Optional[Row]' = None",
  "class Table:\n    def __init__(self):\n        self.rows = [Row('a')]",
  "def load(path='x', *, strict=False):\n    return Table()",
  "@functools.lru_cache\ndef cached():\n    return Table()",
  "class Box(Generic[T]):\n    def __init__(self, item: T): self.item = item\n    def get(self) -> T: return self.item",
  "class Holder:\n    def __init__(self, held): self._held = held\n    @property\n    def held(self): return self._held",
  "holder, nested = Holder(pathlib.Path()), Holder(Holder([Row('a')]))",
  "class Slotted:\n    __slots__ = ('inner',)\n    def get(self): return self.inner\nslotted = Slotted(); slotted.inner = Row('a')",
  "class Color(enum.Enum):\n    RED = 1\n    def shade(self): return Row('a')",
  "Point = collections.namedtuple('Point', 'east north')\npoint = Point('a', 2)\ndef origin(): return Point(0, 0)",
  "def make():\n    class Local:\n        def row(self): return Row('a')\n    return Local()\nlocal = make()",
  "class Old:\n    def get(self): return Row('a')\nold = Old()",
  "class Old(Old):\n    def get(self): return Table()\n    def base(self): return super().get()\nnew = Old()",
  "class Bunch(dict):\n    __getattr__ = dict.__getitem__\nbunch = Bunch(inner=Row('a'))",
  "class Proxy:\n    def __init__(self, to): self._to = to\n    def __getattr__(self, name): return getattr(self._to, name)",
  "proxy = Proxy(Row('a'))\nruntime = types.SimpleNamespace()\nsetattr(runtime, 'made' + 'up', Row('a'))",
  "config = {'port': 1, 'path name': pathlib.Path(), \"it's\": 2, 'é😀': Row('a'), 3: {'deep': ''}}\nkey = 'é😀'",
  "df = pd.DataFrame({'a': [1], 'price': [2.5], 'unit cost': [3]})\narray = np.zeros((2, 2))",
  "rows = [Row('a')]\nadd = lambda left, right=1: 0\nbound = c._project.archive\nby_name = collections.defaultdict(list, a=rows)",
  "async def fetch(): return Table()\ntext = 'a b'",
  "make_row = lambda: Row('a')\nready = functools.partial(make_row)",
];

describe.runIf(hasKernel)("in a Jupyter kernel", () => {
  let kernel: Kernel;
  beforeAll(async () => {
    kernel = await startKernel({
      "api.py": CLASSES,
      "unloaded.py": "open('marker', 'w')\nanswer = 42",
      "data.csv": "",
    });
    await kernel.run(...SESSION);
  });
  afterAll(() => kernel.stop());

  const PROJECT = ["archive", "title"];
  const ROW = ["label", "parent"];

  test.each([
    ["c.project.", PROJECT],
    ["filed.project.", PROJECT],
    ["unset.project.", PROJECT],
    ["c.project = ''\nc.project.", PROJECT],
    ["c.project.archive('x')[0].", PROJECT],
    ["bound('x')[0].", PROJECT],
    ["c.", ["project"]],
    ["c._", ["_project"]],
    ["runtime.", ["madeup"]],
    ["runtime.madeup.", ROW],
    ["load().rows[0].", ROW],
    ["load().rows[0].parent.", ROW],
    ["cached().", ["rows"]],
    ["make_row().", ROW],
    ["Box(Row('a')).get().", ROW],
    ["nested.held.held[0].", ROW],
    ["slotted.get().", ROW],
    ["Color.RED.shade().", ROW],
    ["Color.R", ["RED"]],
    ["Color['R", ["RED'"]],
    ["ready().", ROW],
    ["origin().", ["count", "east", "index", "north"]],
    ["point.east.upp", ["upper"]],
    ["local.row().", ROW],
    ["old.get().", ROW],
    ["new.get().", ["rows"]],
    ["new.base().", ROW],
    ["bunch.inner.", ROW],
    ["proxy.", ROW],
    ["holder.held.parent.with_su", ["with_suffix"]],
    ["config['é😀'].", ROW],
    ["config[key].", ROW],
    ["config.get('é😀').", ROW],
    ["by_name['absent'][0].", ROW],
    ["(await fetch()).", ["rows"]],
    ["text.split()[0].upp", ["upper"]],
    ["'a'.upp", ["upper"]],
    ["print(c.project.‸, 1)", PROJECT],
    ["f'{c.project.", PROJECT],
    ["for row in rows:\n    row.", ROW],
    ["[row.‸ for row in rows]", ROW],
    ["c = Row('a')\nc.", ROW],
    ["c = c.", ["project"]],
    ["def f(c: Row):\n    c.", ROW],
    ["runtime.madeup = Table()\nruntime.madeup.", ["rows"]],
    ["class Fresh:\n    def one(self): return rows[0]\nFresh().one().", ROW],
    ["%timeit -n 3 c.project.", PROJECT],
    ["%%time\n!ls\nc.project.", PROJECT],
    ["df.groupby('a').ngro", ["ngroup", "ngroups"]],
    ["df.pri", ["price"]],
    ["df.price.is_mono", ["is_monotonic_decreasing", "is_monotonic_increasing"]],
    ["array.reshape(4).cums", ["cumsum"]],
    ["np.random.default_rng().integ", ["integers"]],
    ["nowhere.", []],
  ])("members: %j", async (code, expected) => {
    expect(await kernel.matches(code)).toEqual(expected);
  });

  test.each([
    ["config['p", ["path name'", "port'"]],
    ['config["p‸"]', ["path name", "port"]],
    ["config['it", ["it\\'s'"]],
    ["config['it\\'", ["it\\'s'"]],
    ["config[3]['", ["deep'"]],
    ["config[3][", ["'deep'"]],
    ["config.get('po", ["port'"]],
    ["os.environ['HOM", ["HOME'"]],
    ["df['", ["a'", "price'", "unit cost'"]],
    ["df[['a', 'unit ", ["unit cost'"]],
    ["df.loc[:, 'p", ["price'"]],
    ["df.groupby('p", ["price'"]],
    ["df.sort_values(by='p", ["price'"]],
    ["df.groupby('a')['p", ["price'"]],
    ["load(", ["path=", "strict="]],
    ["load('x', stri", ["strict="]],
    ["add(1, ", ["right="]],
    ["c.project.archive(", ["reason=", "force="]],
    ["df.groupby('a').sum(min_c", ["min_count="]],
    ["by_n", ["by_name"]],
    ["fresh_one = 1\nfresh_", ["fresh_one"]],
    ["whil", ["while"]],
    ["import unloa", ["unloaded"]],
    ["from unloaded import ", ["answer"]],
    ["from os.path import splite", ["splitext"]],
    ["import xml.etr", ["etree"]],
    ["%load_e", ["%load_ext"]],
    ["%run unloa", ["unloaded.py"]],
    ["open('data.c", ["data.csv"]],
    ["cat data.c", ["data.csv"]],
    ["\\alpha", ["α"]],
  ])("elsewhere: %j", async (code, expected) => {
    expect(await kernel.matches(code)).toEqual(expected);
  });

  test.each([
    ["c.project.arch", "function", "(reason, force=False)"],
    ["c.proj", "property", ""],
    ["text.coun", "function", expect.stringMatching(/^\(sub, start/)],
    ["Holde", "class", "(held)"],
    ["os.pat‸", "module", ""],
    ["df.pri", "column", ""],
  ])("kind and signature: %j", async (code, type, signature) => {
    const { metadata } = await kernel.reply(code);
    expect(metadata._jupyter_types_experimental[0]).toMatchObject({ type, signature });
  });

  test("the older interface answers too", async () => {
    expect(await kernel.run("print(get_ipython().complete('', 'c.project.a', 11))")).toBe(
      "('a', ['archive'])\n",
    );
  });

  test("none of this ran the getter, or imported a module", () => {
    expect(existsSync(join(kernel.cwd, "marker"))).toBe(false);
  });

  test("a huge object gives a list that is cut, and has no more in common than the whole", async () => {
    await kernel.run("huge = types.SimpleNamespace(**{f'a{n:06}': n for n in range(100_000)}, b=1)");
    const matches = await kernel.matches("huge.");
    expect(matches.length).toBeLessThan(1100);
    expect(matches).toContain("b");
    expect(await kernel.matches("huge.a09999")).toHaveLength(10);
  });

  test("an edited file and a new folder on the path are seen", async () => {
    await kernel.run(
      "import sys; os.mkdir('more'); sys.path.append('more')",
      "pathlib.Path('more/extra.py').write_text('def first(): return 1')",
    );
    expect(await kernel.matches("from extra import ")).toEqual(["first"]);
    await kernel.run("pathlib.Path('more/extra.py').write_text('def second(): return 1')");
    expect(await kernel.matches("from extra import ")).toEqual(["second"]);
  });
});
