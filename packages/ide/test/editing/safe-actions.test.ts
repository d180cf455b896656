import { describe, expect, test } from "vitest";
import { type CodeActionOptions, codeActions, SymbolIndex } from "../../src/index.ts";
import { type Sources, workspace } from "./workspace.ts";

function find(title: string, sources: Sources, options: CodeActionOptions = {}) {
  const project = workspace(sources);
  const [analysis, file] = project.open();
  const all = codeActions(analysis, file, project.at, {
    withDisabled: true,
    variableName: "v",
    functionName: "g",
    ...options,
  });
  const action = all.find((offered) => offered.title.startsWith(title));
  const apply = () => project.apply({ edits: new Map([[file.path, action?.edits ?? []]]), moves: [] });
  return { project, action, apply };
}

function cases(title: string) {
  return {
    /** It is offered, the program prints what it did, and every comment stays. */
    offers: (name: string, sources: Sources) =>
      test(name, () => {
        const { project, action, apply } = find(title, sources);
        expect(action?.disabled ?? action?.edits.length).toBeGreaterThan(0);
        const [output, comments] = [project.run(), project.read("main.py").match(/# .*/g)?.sort()];
        apply();
        expect([project.run(), project.read("main.py").match(/# .*/g)?.sort()]).toEqual([output, comments]);
      }),
    withholds: (name: string, reason: RegExp, sources: Sources) =>
      test(`not ${name}`, () =>
        expect(find(title, sources).action).toMatchObject({
          edits: [],
          disabled: expect.stringMatching(reason),
        })),
  };
}

const user = "class User:\n    def __init__(self): self.name = 'a'\n";

describe("inline", () => {
  const { offers, withholds } = cases("Inline");
  offers(
    "comments inside the brackets",
    "def f(a, b):\n    ⎸ok = (\n        # cheap\n        a > 0\n        and b > 0  # large\n    )  # both\n    return not ok\nprint(f(1, 2))\n",
  );
  offers(
    "an attribute that is used twice",
    `${user}def f(user):\n    ⎸name = user.name\n    print(name.upper())\n    return name + name\nprint(f(User()))\n`,
  );
  offers(
    "past a call, if nothing assigns the attribute",
    `${user}def log(): ...\ndef f(user: User):\n    ⎸name = user.name\n    log()\n    return name, name\nprint(f(User()))\n`,
  );
  withholds(
    "past an assignment to it",
    /once for each use/,
    "def f(user):\n    ⎸name = user.name\n    user.name = name + 'x'\n    return name\n",
  );
  withholds(
    "past a call that may assign it",
    /once for each use/,
    `${user}    def clear(self): self.name = ''\ndef f(user: User):\n    ⎸name = user.name\n    user.clear()\n    return name, name\n`,
  );
  withholds(
    "in a loop that changes it",
    /once for each use/,
    "def f(node):\n    ⎸top = node.up\n    for i in 1, 2:\n        print(top, top)\n        node.up = i\n",
  );
  withholds(
    "a property",
    /once for each use/,
    "class A:\n    @property\n    def rows(self): return []\ndef f(a: A):\n    ⎸rows = a.rows\n    return rows is rows\n",
  );
  withholds(
    "a temporary folder",
    /alive/,
    "import tempfile\ndef f():\n    ⎸tmp = tempfile.TemporaryDirectory()\n    path = tmp.name\n    return path\n",
  );
  withholds(
    "an open file",
    /alive/,
    "import os\ndef f():\n    ⎸file = open(__file__)\n    number = file.fileno()\n    return os.read(number, 1)\n",
  );
  withholds(
    "an object that holds one",
    /alive/,
    "import tempfile\nclass Place:\n    def __init__(self): self.tmp = tempfile.TemporaryDirectory()\ndef f():\n    ⎸place = Place()\n    return place.tmp.name\n",
  );
  withholds(
    "an object with a weak reference",
    /alive/,
    `from weakref import ref as weak\n${user}def f():\n    ⎸one = User()\n    ref = weak(one)\n    return ref()\n`,
  );
  offers(
    "an open file into `with`",
    "def f():\n    ⎸file = open(__file__)\n    with file as lines:\n        return lines.read(3)\nprint(f())\n",
  );
  offers(
    "an item that is used twice",
    'def f(row):\n    ⎸n = row["a"]\n    return n * n\nprint(f({"a": 2}))\n',
  );
  withholds(
    "an item, past a call",
    /once for each use/,
    'def f(row, same):\n    ⎸n = row["a"]\n    return n, same.clear(), n\n',
  );
  withholds(
    "a variable with two assignments",
    /more than once/,
    "def f():\n    ⎸a = 1\n    a = 2\n    return a\n",
  );
});

describe("extract variable", () => {
  const { offers, withholds } = cases("Extract variable");
  const bag =
    "class Bag:\n    def __init__(self): self.items = []\n    def reset(self):\n        self.items = []\n        return 1\n";
  offers(
    "an argument of a method of an attribute",
    `${bag}    def add(self, s):\n        self.items.append(«s.strip()»)\n        return self.items\nprint(Bag().add(" a "))\n`,
  );
  withholds(
    "a call that assigns that attribute",
    /before a call/,
    `${bag}    def add(self):\n        self.items.append(«self.reset()»)\n`,
  );
  offers("a literal after `and`", "def f(x):\n    return x > 0 and x < «60 * 60»\nprint(f(1))\n");
  offers(
    "a literal in `elif`, a loop's condition or a comprehension",
    "x = 1\nif x > 5: pass\nelif [y for y in [x] if y < «3»]: print(x)\n",
  );
  withholds("a call after `and`", /exactly once/, "def f(x):\n    return x and «x.pop()»\n");
  withholds("a file that is closed by being dropped", /keep it open/, "«open('a', 'w')».write('x')\n");
});

describe("extract function", () => {
  const { offers, withholds } = cases("Extract function");
  offers(
    "inside `with`",
    "import threading\ndef f(lock, xs):\n    with lock:\n        «a = len(xs)\n        b = a * 2»\n    return a, b\nprint(f(threading.Lock(), [1]))\n",
  );
  offers(
    "inside a `try` whose handler leaves",
    "def f(x):\n    try:\n        «a = int(x)\n        b = 1 / a»\n    except ZeroDivisionError:\n        return 0\n    return a, b\nprint(f(0), f(1))\n",
  );
  offers(
    "inside one whose handler assigns anew",
    "def f(x):\n    try:\n        «a = int(x)\n        b = 1 / a»\n    except ZeroDivisionError:\n        a = b = 9\n    return a, b\nprint(f(0), f(1))\n",
  );
  const half = (around: string) =>
    `def f():\n    a = 0\n    ${around}:\n        «a = 1\n        b = 1 / 0»\n`;
  withholds("where `finally` reads it", /exception/, `${half("try")}    finally:\n        print(a)\n`);
  withholds(
    "where the handler goes on",
    /exception/,
    `${half("try")}    except Exception:\n        pass\n    return a\n`,
  );
  withholds(
    "under `suppress`",
    /exception/,
    `from contextlib import suppress\n${half("with suppress(Exception)")}    return a\n`,
  );
  withholds(
    "under a manager that ends exceptions",
    /exception/,
    `class Calm:\n    def __enter__(self): ...\n    def __exit__(self, *error): return True\n${half("with Calm()")}    return a\n`,
  );
  offers(
    "an exhaustive `match`",
    'def f(p):\n    «match p:\n        case 1: r = "one"\n        case _: r = "many"»\n    return r\nprint(f(1), f(2))\n',
  );
  withholds(
    "one that is not",
    /unbound/,
    'def f(p):\n    «match p:\n        case 1: r = "one"»\n    return r\n',
  );
  offers(
    "an object that must stay alive",
    "import os\ndef f():\n    «file = open(__file__)\n    number = file.fileno()»\n    return os.read(number, 1)\nprint(f())\n",
  );
  withholds("half a statement", /whole statements/, "def f(a):\n    «if a:»\n        pass\n");
});

describe("organize imports", () => {
  const { offers, withholds } = cases("Organize");
  const main = { "main.py": "⎸import b\nimport a\nprint(a, b)\n", "a.py": "", "shared.py": "ALL = []\n" };
  const acting = (name: string, files: Record<string, string>) =>
    withholds(name, /order may matter/, { ...main, ...files });
  acting("through a call", {
    "b.py": 'import os\ndef load():\n    os.environ["X"] = "1"\n    return True\nLOADED = load()\n',
  });
  acting("through a decorator", {
    "shared.py": "ALL = []\ndef register(f): ALL.append(f)\n",
    "b.py": "from shared import register\n@register\ndef f(): ...\n",
  });
  acting("through one that takes arguments", {
    "shared.py": "ALL = {}\ndef route(path):\n    def add(f): ALL[path] = f\n    return add\n",
    "b.py": "from shared import route\n@route('/')\ndef f(): ...\n",
  });
  acting("through a method of a shared object", {
    "shared.py": "import gone\napp = gone.App()\n",
    "b.py": "from shared import app\n@app.get('/')\ndef f(): ...\n",
  });
  acting("through a base class", {
    "shared.py": "ALL = []\nclass Base:\n    def __init_subclass__(cls): ALL.append(cls)\n",
    "b.py": "from shared import Base\nclass B(Base): ...\n",
  });
  acting("through a list of a constructor's class", {
    "shared.py": "class Field:\n    made = []\n    def __init__(self): self.made.append(self)\n",
    "b.py": "from shared import Field\nNAME = Field()\n",
  });
  acting("through `+=`", { "b.py": "from shared import ALL\nALL += [1]\n" });
  acting("through a counter", {
    "shared.py": "import itertools\nIDS = itertools.count()\n",
    "b.py": "from shared import IDS\nID = next(IDS)\n",
  });
  acting("through a further import", { "b.py": "import c\n", "c.py": "import sys\nsys.flag = 1\n" });
  acting("through a package", {
    "main.py": "⎸from b.inner import X\nimport a\n",
    "b/__init__.py": "print(1)\n",
    "b/inner.py": "X = 1\n",
  });
  offers("modules that only define things", {
    ...main,
    "main.py": "⎸import b\nimport a\nprint(b.TABLE)\n",
    "b.py":
      "import functools, logging, re\nlog = logging.getLogger(__name__)\nWORD = re.compile('a')\nTABLE = {}\nTABLE['a'] = 1\nTABLE.update(b=2)\nclass Box:\n    def __init__(self):\n        self.items = []\n        self.items.append(1)\nBOX = Box()\n@functools.cache\ndef f(): print(1)\nif __name__ == '__main__': f()\n",
  });
});

test.for([
  ["print(⎸urllib.parse.quote('a b'))", "import urllib.parse"],
  ["print(⎸xml.etree.ElementTree.Element('a').tag)", "import xml.etree.ElementTree"],
  ["print(⎸os.path.sep)", "import os"],
  ["print(⎸datetime.now().year)", "from datetime import datetime"],
  ["print(⎸datetime.date.today().year)", "import datetime"],
  ["print(⎸fnmatch('a', '*'))", "from fnmatch import fnmatch"],
  ["⎸pprint(1)", "from pprint import pprint"],
  ["print(⎸time.time())", "import time"],
  ["print(⎸time() > 0)", "from time import time"],
  ["print(⎸time(12, 30).hour)", "from datetime import time"],
  ["print(⎸datetime.date, datetime.timedelta(1))", "import datetime"],
  ["print(⎸datetime.time, datetime.now().year)", "from datetime import datetime"],
  ["print(⎸urllib.parse.quote('a'), urllib.error.URLError)", "import urllib.error` and `import urllib.parse"],
])("the import that fits %s", ([source, statement]) => {
  const project = workspace(`${source}\n`);
  const imports = new SymbolIndex(project.options);
  const [action] = codeActions(...project.open(), project.at, { imports, only: ["quickfix"] });
  expect(action?.title).toBe(`Add \`${statement}\``);
  project.apply({ edits: new Map([[project.at.path, action?.edits ?? []]]), moves: [] });
  expect(project.run()).not.toBe("");
});
