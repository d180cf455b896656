import { describe, expect, test } from "vitest";
import { rename } from "../../src/index.ts";
import { finish, type Sources, workspace } from "./workspace.ts";

function refuses(title: string, reason: RegExp, sources: Sources, newName = "fresh") {
  test(title, () => {
    const { program, at } = workspace(sources);
    expect(finish(rename(program, at.path, at.start, newName))).toEqual({
      refused: expect.stringMatching(reason),
    });
  });
}

describe("the new name", () => {
  for (const name of ["", "1st", "a b", "a.b", "x = 1\nimport os"])
    refuses(JSON.stringify(name), /not a valid/, "⎸a = 1\n", name);
  refuses("a keyword", /keyword/, "⎸a = 1\n", "None");
  refuses("a special name", /reserved/, "def ⎸a(): ...\n", "__getattr__");
  refuses("one that Python reads as another", /would read/, "⎸a = 1\n", "ﬁle");
  refuses("taken in the same scope", /already defined at main.py:2/, "⎸a = 1\nb = 2\n", "b");
  refuses("taken by another parameter", /already defined/, "def f(⎸a, b): ...\n", "b");
  refuses(
    "shadowed at a use",
    /already defined at main.py:3/,
    "⎸a = 1\ndef f():\n    b = 2\n    return a\n",
    "b",
  );
  refuses("shadowed in a comprehension", /already defined/, "def f(⎸a): return [a for b in ()]\n", "b");
  refuses("hiding a global", /hide the `b`/, "b = 1\ndef f(⎸a): return a + b\n", "b");
  refuses("hiding a builtin", /hide the `len`/, "⎸a = 1\ndef f(): return len('')\n", "len");
  refuses(
    "hiding a builtin in a star importer",
    /hide the `len`/,
    { "lib.py": "⎸a = 1\n", "main.py": "from lib import *\nlen('')\n" },
    "len",
  );
  refuses(
    "taken in an importer",
    /already defined at main.py/,
    { "lib.py": "⎸a = 1\n", "main.py": "from lib import a\nb = 2\n" },
    "b",
  );
  refuses(
    "taken in a package that gathers names by star imports",
    /pkg\.b|already has/,
    {
      "pkg/x.py": "⎸a = 1\n",
      "pkg/y.py": "b = 2\n",
      "pkg/__init__.py": "from .y import *\nfrom .x import *\n",
      "main.py": "import pkg\npkg.b\n",
    },
    "b",
  );
  refuses(
    "private, behind a star import",
    /star import/,
    { "lib.py": "⎸a = 1\n", "main.py": "from lib import *\nprint(a)\n" },
    "_a",
  );
  refuses(
    "taken in a subclass",
    /`B` already has/,
    "class A:\n    def ⎸a(self): ...\nclass B(A):\n    b = 1\n",
    "b",
  );
  refuses("taken in an installed base", /already has/, "class A(dict):\n    def ⎸a(self): ...\n", "get");
  refuses(
    "taken by another field of a named tuple",
    /already has/,
    'from collections import namedtuple\nP = namedtuple("P", "⎸x y")\n',
    "y",
  );
  refuses("mangled", /private name/, "class A:\n    def ⎸a(self): ...\nA().a()\n", "__a");
  refuses("already passed as a keyword", /already passes/, "def f(⎸a, **rest): ...\nf(a=1, b=2)\n", "b");
});

describe("what the project does not own", () => {
  const site = {
    "site/web/__init__.py": `
      class Field: ...
      class View:
          def get(self, request): return self.template_name
          def dispatch(self, verb): return getattr(self, "do_" + verb)()
      `,
  };
  refuses("a builtin", /installed `builtins`/, "⎸len('')\n");
  refuses("an imported name", /installed `json`/, "from json import dumps\n⎸dumps(1)\n");
  refuses("an installed file", /installed package/, { "site/lib.py": "⎸a = 1\n" });
  refuses("an override", /installed `View`/, {
    ...site,
    "main.py": "import web\nclass A(web.View):\n    def ⎸get(self, request): ...\n",
  });
  refuses("an override's parameter", /installed `View.get`/, {
    ...site,
    "main.py": "import web\nclass A(web.View):\n    def get(self, ⎸request): ...\n",
  });
  refuses(
    "an override by way of a mixin",
    /installed `dict`/,
    "class M:\n    def ⎸get(self, key): ...\nclass A(M, dict): ...\n",
  );
  refuses("a hook that a base reads", /uses `template_name`/, {
    ...site,
    "main.py": "import web\nclass A(web.View):\n    ⎸template_name = 1\n",
  });
  refuses("a hook that a base computes", /uses `do_put`/, {
    ...site,
    "main.py": "import web\nclass A(web.View):\n    def ⎸do_put(self): ...\n",
  });
  refuses("a framework's field", /field/, {
    ...site,
    "main.py": "import web\nclass A(web.View):\n    ⎸title = web.Field()\n",
  });
  refuses(
    "a member under an unknown base",
    /cannot be resolved/,
    "import gone\nclass A(gone.Base):\n    def ⎸run(self): ...\n",
  );
  refuses("an unresolved import", /cannot be resolved/, "from gone import a\n⎸a()\n");
  refuses("an undefined name", /not defined/, "⎸a()\n");
  refuses("a special method", /by that name/, "class A:\n    def ⎸__init__(self): ...\n");
  refuses("a setting", /reads the setting/, {
    "site/web.py": "def f(settings): return settings.DEBUG\n",
    "settings.py": "import web\n⎸DEBUG = True\n",
  });
  refuses("a hook of pytest", /pytest/, "class TestA:\n    def ⎸setup_method(self): ...\n");
  refuses("an installed fixture", /pytest fills/, { "test_a.py": "def test_a(⎸tmp_path): ...\n" });
  refuses(
    "a file-like object",
    /handed to installed code/,
    "class Out:\n    def ⎸write(self, text): ...\nprint(1, file=Out())\n",
  );
  refuses(
    "a fallback for a builtin",
    /may be the builtin/,
    "import sys\nif sys.argv:\n    ⎸input = print\ninput()\n",
  );
  refuses("a module, where files cannot move", /cannot be asked/, {
    "lib.py": "",
    "main.py": "import ⎸lib\n",
  });
});

describe("what cannot be followed", () => {
  const classes =
    "class Bird:\n    def ⎸call(self, loud=0): ...\nclass Phone:\n    def call(self, loud=0): ...\n";
  refuses(
    "an unknown value, and another class with the name",
    /main.py:5.*`Phone`/,
    `${classes}def f(x): x.call()\n`,
  );
  refuses(
    "a parameter that a late call fills with the other class",
    /`Phone`/,
    `${classes}def f(x): x.call()\n${"f(Bird())\n".repeat(20)}f(Phone())\n`,
  );
  refuses(
    "an unknown value, and a builtin with the name",
    /builtins/,
    "class A:\n    def ⎸append(self): ...\ndef f(x): x.append()\n",
  );
  refuses("an unknown value, and an installed class with the name", /lib.deep.Cache/, {
    "site/lib/__init__.py": "",
    "site/lib/deep.py": "class Cache:\n    def evict(self): ...\n",
    "other.py": "import lib\n",
    "main.py": "class A:\n    def ⎸evict(self): ...\ndef f(x): x.evict()\n",
  });
  refuses(
    "an unknown value in a file that imports what is missing",
    /not installed/,
    "import gone\nclass A:\n    def ⎸evict(self): ...\ngone.make().evict()\n",
  );
  refuses(
    "an option of the same name",
    /at run time/,
    'class A:\n    def __init__(self, args): self.⎸dry_go = args.dry_go\ndef cli(parser): parser.add_argument("--dry-go")\n',
  );
  refuses("a module that is passed around", /Cannot tell/, {
    "fast.py": "def ⎸run(): ...\n",
    "main.py":
      "import fast\nclass A:\n    def run(self): ...\ndef go(engine): engine.run()\nENGINES = [fast]\n",
  });
  refuses(
    "a keyword on an unknown value",
    /Phone.call/,
    `${classes.replace("⎸call(self, ", "call(self, ⎸")}def f(x): x.call(loud=1)\n`,
  );
  refuses(
    "a keyword to a callback",
    /passed on/,
    "def f(⎸a): ...\nHOOKS = {1: f}\ndef run(hook): hook(a=1)\n",
  );
  refuses("a key that is spread", /through `\*\*`/, 'def f(⎸a): ...\noptions = {"a": 1}\nf(**options)\n');
  refuses(
    "data that is spread",
    /keys are not known/,
    "import json\ndef f(⎸a): ...\nf(**json.loads(input()))\n",
  );
  refuses(
    "a key that a wrapper reads",
    /through `\*\*`/,
    'def f(⎸a=0): ...\ndef g(**rest):\n    rest.setdefault("a", 1)\n    f(**rest)\n',
  );
  refuses(
    "a parameter that a decorator names",
    /decorator/,
    'def route(path): return lambda f: f\n@route("/<user>")\ndef show(⎸user): ...\n',
  );
  refuses(
    "a name in a list that is looked up",
    /main.py:3/,
    'class A:\n    ⎸size = 1\nfor name in ["size"]: getattr(A, name)\n',
  );
  refuses(
    "a computed name",
    /builds names/,
    'class A:\n    def ⎸on_click(self): ...\n    def fire(self, e): getattr(self, f"on_{e}")()\n',
  );
  refuses("a field of a format string", /spells/, 'class A:\n    ⎸size = 1\nprint("{0.size}".format(A))\n');
  refuses(
    "code that the package writes and runs",
    /run with `exec`/,
    'class A:\n    def ⎸go_on(self): ...\ndef write(): return "a.go_on()"\ndef run(a):\n    exec(write())\n',
  );
  refuses("a list of names that another file looks up", /lib.py:2/, {
    "lib.py": 'class A:\n    FIELDS = ("size",)\n    ⎸size = 1\n',
    "main.py": "def dump(a): return [getattr(a, name) for name in a.FIELDS]\n",
  });
  refuses(
    "a class that a visitor finds its method by",
    /visit_Leaf/,
    'class ⎸Leaf: ...\nclass V:\n    def visit(self, n): getattr(self, f"visit_{type(n).__name__}")(n)\n    def visit_Leaf(self, n): ...\n',
  );
  refuses(
    "data that a class spreads into itself",
    /keys are not known/,
    "class A:\n    def __init__(self, ⎸a): ...\n    @classmethod\n    def load(cls, data): return cls(**data)\n",
  );
  refuses(
    "a keyword to a helper that a decorator adds",
    /passed on/,
    "import gone\n@gone.task\ndef f(⎸a): ...\nf.delay(a=1)\n",
  );
  refuses(
    "a key that an override reads",
    /through `\*\*`/,
    'class A:\n    def f(self, ⎸a): ...\nclass B(A):\n    def f(self, **rest): return rest["a"]\n',
  );
  refuses(
    "a key of asdict",
    /spells/,
    'from dataclasses import *\n@dataclass\nclass A:\n    ⎸size: int\ndef f(a):\n    data = asdict(a)\n    return data["size"]\n',
  );
  refuses("an import by way of sys.path", /may mean this/, {
    "tools/helpers.py": "def ⎸aid(): ...\n",
    "main.py": "from helpers import aid\n",
  });
  refuses("a module that is imported by way of sys.path", /may mean this/, {
    "tools/helpers.py": "def ⎸aid(): ...\n",
    "main.py": "import helpers\nhelpers.aid()\n",
  });
  refuses("a fixture that overrides what another asks for", /Several fixtures/, {
    "conftest.py": "@fixture\ndef db(): ...\n@fixture\ndef user(db): ...\n",
    "test_a.py": "@fixture\ndef ⎸db(): ...\n",
  });
  refuses(
    "a typed dict's key, on an unknown dict",
    /key "year"/,
    'from typing import TypedDict\nclass Film(TypedDict):\n    ⎸year: int\ndef f(x): return x["year"]\n',
  );
  refuses(
    "a keyword that becomes an attribute",
    /main.py:5/,
    "class A:\n    ⎸size = 1\ndef make(**given):\n    for key in given: setattr(A, key, 2)\nmake(size=2)\n",
  );
  refuses(
    "a private name that is computed",
    /builds names/,
    'def ⎸_old(): ...\ndef __getattr__(name): return globals()[f"_{name}"]\n',
  );
  refuses("locals()", /locals/, 'def f():\n    ⎸a = 1\n    return "%(a)s" % locals()\n');
  refuses("eval", /eval/, '⎸a = 1\neval("a + 1")\n');
  refuses("a mangled spelling", /mangles/, "class A:\n    ⎸__x = 1\nprint(A._A__x)\n", "__y");
  refuses("a use that a syntax error hides", /syntax error/, "⎸value = 1\ndef f(a value): ...\n");
  refuses("a comment", /no name here/, "a = 1  # ⎸a\n");
});
