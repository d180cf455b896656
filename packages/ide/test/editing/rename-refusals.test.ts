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
      class View:
          def get(self, request): return self.template_name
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
  refuses("an unresolved import", /cannot be resolved/, "from gone import a\n⎸a()\n");
  refuses("an undefined name", /not defined/, "⎸a()\n");
  refuses("a special method", /by that name/, "class A:\n    def ⎸__init__(self): ...\n");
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

refuses("a comment", /no name here/, "a = 1  # ⎸a\n");

refuses(
  "a field that a class takes from a variable",
  /from a variable/,
  'from enum import Enum\nCODES = {"NORTH": 1}\nWind = Enum("Wind", CODES)\nWind.⎸NORTH\n',
);
