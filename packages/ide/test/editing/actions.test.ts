import { describe, expect, test } from "vitest";
import { type CodeActionOptions, codeActions, SymbolIndex } from "../../src/index.ts";
import { dedent, finish, type Sources, workspace } from "./workspace.ts";

/** The file after the action whose title starts so, or undefined if it is not offered. */
function act(title: string, sources: Sources, options: CodeActionOptions = {}, runs = true) {
  const project = workspace(sources);
  const [analysis, file] = project.open();
  const all = codeActions(analysis, file, project.at, { variableName: "v", functionName: "g", ...options });
  const action = all.find((each) => new RegExp(`^(${title})`).test(each.title));
  if (!action) return undefined;
  const before = runs && project.run();
  project.apply({ edits: new Map([[file.path, action.edits]]), moves: [] });
  expect(runs && project.run()).toBe(before);
  return project.read(file.path.slice(project.root.length));
}

function cases(title: string) {
  return {
    gives: (name: string, source: Sources, expected: string) =>
      test(name, () => expect(act(title, source)).toBe(dedent(expected))),
    keeps: (name: string, source: Sources) => test(name, () => expect(act(title, source)).toBeDefined()),
    declines: (name: string, source: Sources) =>
      test(`not ${name}`, () => expect(act(title, source)).toBeUndefined()),
  };
}

const noisy = "def say(x):\n    print(x)\n    return x\n";

describe("extract variable", () => {
  const { gives, keeps, declines } = cases("Extract variable");
  gives("an operand", "print(«(1 + 2)» * 3)  # note\n", "v = 1 + 2\nprint(v * 3)  # note\n");
  gives("at a bare cursor", "print(ab⎸s(-1))\n", "v = abs(-1)\nprint(v)\n");
  gives(
    "CRLF and tabs",
    "if 1:\r\n\tprint(«1 +\r\n\t\t2»)\r\n",
    "if 1:\r\n\tv = (1 +\r\n\t\t2)\r\n\tprint(v)\r\n",
  );
  gives("a lone generator", "print(sum«(x for x in [1])»)\n", "v = (x for x in [1])\nprint(sum(v))\n");
  gives("a name that is free", 'v = 1\nprint(v, «"a"»in"ab")\n', 'v = 1\nv_2 = "a"\nprint(v, v_2 in"ab")\n');
  keeps("an argument of a method", `${noisy}items = []\nitems.append(«say(1)»)\nprint(items)\n`);
  declines("after another call", `${noisy}print(say(1), «say(2)»)\n`);
  declines("a read after a call that may change it", "a = [1]\nprint(a.pop(), «a[:]»)\n");
  declines("a global that the call assigns", "a = 1\ndef f():\n    global a\n    a = 2\nprint(a, «f()»)\n");
  declines("behind a short cut", "a = None\nprint(a and «a.x»)\n");
  declines("a loop's condition", "a = [1]\nwhile «len(a)»: a.pop()\n");
  declines("in elif", "if 1: pass\nelif «1 / 0»: pass\n");
  declines("in a comprehension", "print([«x + 1» for x in [1]])\n");
  declines("in a lambda", "f = lambda x: «x + 1»\n");
  declines("in a class body", "class A:\n    x = «1 + 2» + 3\n");
  declines("a target", "a = [1]\n«a[0]» = 2\n");
  declines("half an expression", "print(1 * «2 + 3»)\n");
  declines("after a colon on the same line", "if 0: print(«1 / 0»)\n");
});

describe("extract function", () => {
  const { gives, keeps, declines } = cases("Extract (function|method)");
  gives(
    "statements, with inputs, outputs and comments",
    `
    def f(a, b):
        «# Add up.
        c = a + b  # first
        d = c * 2»
        return d + a
    print(f(1, 2))
    `,
    `
    def g(a, b):
        # Add up.
        c = a + b  # first
        d = c * 2
        return d


    def f(a, b):
        d = g(a, b)
        return d + a
    print(f(1, 2))
    `,
  );
  gives(
    "a method, with CRLF, tabs and a long string",
    'class A:\r\n\tdef f(self):\r\n\t\tif self:\r\n\t\t\t«self.__x = """a\r\n\t\t\tb"""»\r\n\t\treturn self.__x\r\nprint(A().f())\r\n',
    'class A:\r\n\tdef f(self):\r\n\t\tif self:\r\n\t\t\tself.g()\r\n\t\treturn self.__x\r\n\r\n\tdef g(self):\r\n\t\tself.__x = """a\r\n\t\t\tb"""\r\nprint(A().f())\r\n',
  );
  gives(
    "an expression in a comprehension",
    "print([«x + 1» for x in [1]])\n",
    "def g(x):\n    return x + 1\n\n\nprint([g(x) for x in [1]])\n",
  );
  gives(
    "the top level",
    "«a = 1\nb = a + 1»\nprint(b)\n",
    "def g():\n    a = 1\n    b = a + 1\n    return a, b\n\n\na, b = g()\nprint(b)\n",
  );
  keeps("a global that a function reads", "def f(): return a\n«a = 1\nprint(f())»\n");
  keeps(
    "a value assigned in one branch",
    "def f(a):\n    b = 0\n    «if a:\n        b = 1»\n    return b\nprint(f(0), f(1))\n",
  );
  keeps(
    "a value for the next turn of a loop",
    "def f():\n    a = 0\n    for i in range(3):\n        print(a)\n        «a = i + 5»\nf()\n",
  );
  keeps(
    "returns on all paths",
    "def f(a):\n    «if a:\n        return 1\n    return 2»\nprint(f(0), f(1))\n",
  );
  keeps(
    "a whole loop with its break",
    "def f():\n    «for i in range(3):\n        if i: break\n        print(i)»\nf()\n",
  );
  keeps(
    "in a class that answers every attribute",
    "class A:\n    def __getattribute__(self, name): return name\n    def __len__(self):\n        return «len(self.abc)»\nprint(len(A()))\n",
  );
  keeps(
    "await",
    "import asyncio\nasync def f():\n    «a = await asyncio.sleep(0, 1)»\n    print(a)\nasyncio.run(f())\n",
  );
  keeps("a global assignment", "def f():\n    global a\n    «a = 1»\nf()\nprint(a)\n");
  keeps(
    "an outer function's variable",
    "def f(a):\n    def h():\n        return «a + 1»\n    return h()\nprint(f(1))\n",
  );
  declines("an early return", "def f(a):\n    «if a:\n        return 1»\n    return 2\n");
  declines("a break of an outer loop", "def f():\n    while 1:\n        «print(1)\n        break»\n");
  declines("yield", "def f():\n    «x = yield 1»\n");
  declines(
    "a variable that may be unbound",
    "def f(a):\n    if a:\n        b = 1\n    «if a:\n        print(b)»\n",
  );
  declines(
    "a variable that a closure reads",
    "def f():\n    a = 1\n    h = lambda: a\n    «a = 2\n    print(h())»\n",
  );
  declines(
    "a closure over a variable that changes later",
    "def f():\n    a = 1\n    «h = lambda: a»\n    a = 2\n    return h()\n",
  );
  declines(
    "an assignment that a handler would miss",
    "def f():\n    a = 1\n    try:\n        «a = 2\n        1 / 0»\n    except Exception:\n        print(a)\n",
  );
  declines("locals()", "def f(a):\n    «print(locals())»\n");
  declines("half a statement", "def f(a):\n    «if a:»\n        pass\n");
});

describe("inline variable", () => {
  const { gives, keeps, declines } = cases("Inline variable");
  gives(
    "with the parentheses that it needs",
    "⎸a = 1 + 2\nprint(a * 3, a + 1, 1 - a, a)\n",
    "print((1 + 2) * 3, 1 + 2 + 1, 1 - (1 + 2), 1 + 2)\n",
  );
  gives(
    "a comment, CRLF and tabs",
    "def f(x):\r\n\ta = x()  # note\r\n\treturn ⎸a.real\r\n",
    "def f(x):\r\n\t# note\r\n\treturn x().real\r\n",
  );
  gives("a bare tuple", "⎸a = 1, 2\nprint(a)\n", "print((1, 2))\n");
  gives("a number before a dot", "⎸a = 1\nprint(a.real)\n", "print((1).real)\n");
  keeps("a call that is used once, right away", `${noisy}⎸a = say(1)\nprint(a, say(2))\n`);
  declines("a call that is used twice", `${noisy}⎸a = say(1)\nprint(a, a)\n`);
  declines("a list that is used twice", "⎸a = []\na.append(1)\nprint(a)\n");
  declines("past another call", `${noisy}⎸a = say(1)\nprint(say(2), a)\n`);
  declines("into a loop", `${noisy}⎸a = say(1)\nfor i in (1, 2):\n    print(a)\n`);
  declines("a variable that changes in between", "def f(b):\n    ⎸a = b\n    b = 2\n    return a\n");
  declines(
    "into a scope where its names mean something else",
    "def f(b):\n    ⎸a = b\n    return [a for b in (1,)]\n",
  );
  declines("one that is assigned twice", "def f():\n    ⎸a = 1\n    a += 1\n    return a\n");
  declines("one that another module imports", {
    "main.py": "⎸a = 1\nprint(a)\n",
    "other.py": "from main import a\n",
  });
  declines("into an f-string that prints its name", '⎸a = 1\nprint(f"{a=}")\n');
  declines("into an f-string with the same quotes", '⎸a = "x"\nprint(f"{a}")\n');
});

describe("organize imports", () => {
  const { gives, declines } = cases("Organize imports");
  gives(
    "on each side of comments that switch a tool, and not where formatting is off",
    "import sys\nimport re\n# fmt: off\nimport os,  abc\n# fmt: on\nimport time\n# pylint: disable=unused-import\nimport json\nimport ast\n# pylint: enable=unused-import\nimport io\n",
    "import re\nimport sys\n# fmt: off\nimport os,  abc\n# fmt: on\nimport time\n# pylint: disable=unused-import\nimport ast\nimport json\n# pylint: enable=unused-import\nimport io\n",
  );
  gives(
    "sections, order, merging and comments",
    {
      "site/vendor.py": "",
      "own.py": "A = b = 1\n",
      "main.py": `
        """Docs."""
        # About the file.
        from own import b
        import vendor
        import sys, json
        # About os.
        from os import sep, path  # note
        from own import A
        import json

        print(json.dumps(A + b))
        `,
    },
    `
    """Docs."""
    # About the file.
    import json
    import sys
    # About os.
    from os import path, sep  # note

    import vendor

    from own import A, b

    print(json.dumps(A + b))
    `,
  );
  gives("CRLF and no final line break", "import sys\r\nimport os", "import os\r\nimport sys");
  gives(
    "each side of a statement",
    "import sys\nimport os\nprint(1)\nimport re\nimport abc\n",
    "import os\nimport sys\nprint(1)\nimport abc\nimport re\n",
  );
  declines("what is in order", "import os\nimport sys\n");
  declines("two imports of one name", "from pickle import loads\nfrom json import loads\n");
  declines("across a star import", "from pickle import *\nfrom json import loads\n");
  declines("modules that act when imported", {
    "main.py": "import b\nimport a\n",
    "a.py": "print(1)\n",
    "b.py": "print(2)\n",
  });
});

describe("docstrings", () => {
  const bare =
    "def ⎸load_chart(path: str, *rest) -> int:\n    if rest:\n        raise KeyError(path)\n    return 1\n";
  const documented =
    'def f(a):\n    """Do ⎸it.\n\n    Args:\n        a (int): A\\tnumber.\n\n    Returns:\n        str: Text.\n    """\n';

  test("a skeleton", () => {
    expect(act("Add a Google docstring", bare)).toContain(
      '    """Load chart.\n\n    Args:\n        path: Description.\n        *rest: Description.\n\n    Returns:\n        Description.\n\n    Raises:\n        KeyError: Description.\n    """\n    if rest',
    );
  });

  test("a skeleton takes the style of the nearest module", () => {
    const other = 'def f(a):\n    """Do.\n\n    Parameters\n    ----------\n    a : int\n    """\n';
    expect(act("Add a NumPy docstring", { "main.py": bare, "other.py": other })).toContain(
      "    path : str\n        Description.\n",
    );
    expect(act("Add a Sphinx docstring", bare, { docstringStyle: "sphinx" })).toContain(
      ":param path: Description.",
    );
  });

  test("a skeleton keeps CRLF and tabs, and is not offered twice", () => {
    expect(act("Add a", "class A:\r\n\tdef ⎸go(self):\r\n\t\tpass\r\n")).toBe(
      'class A:\r\n\tdef go(self):\r\n\t\t"""Go."""\r\n\t\tpass\r\n',
    );
    expect(act("Add a", documented.replace("⎸", "").replace("def f", "def ⎸f"))).toBeUndefined();
  });

  test("converting there and back keeps every byte", () => {
    for (const style of ["NumPy", "Sphinx"]) {
      const converted = act(`Convert the docstring to ${style}`, documented) ?? "";
      expect(converted).toContain(
        style === "NumPy" ? "    a : int\n        A\\tnumber." : "    :type a: int",
      );
      expect(act("Convert the docstring to Google", converted.replace("it.", "⎸it."))).toBe(
        documented.replace("⎸", ""),
      );
    }
  });
});

test("a missing import is added", () => {
  const project = workspace({ "shapes.py": "class Circle: ...\n", "main.py": "print(Cir⎸cle, len)\n" });
  const imports = new SymbolIndex(project.options);
  finish(imports.update());
  const [action] = codeActions(...project.open(), project.at, { imports, only: ["quickfix"] });
  expect(action).toMatchObject({
    title: "Add `from shapes import Circle`",
    kind: "quickfix",
    isPreferred: true,
  });
  project.apply({ edits: new Map([[project.at.path, action?.edits ?? []]]), moves: [] });
  expect(project.run()).toContain("shapes.Circle");
});

test("`only` selects kinds by their beginnings", () => {
  const project = workspace("import sys\nimport os\nprint(«1 + 2»)\n");
  const kinds = (only: string[]) =>
    codeActions(...project.open(), project.at, { only }).map(({ kind }) => kind);
  expect(kinds(["refactor"])).toEqual(["refactor.extract", "refactor.extract"]);
  expect(kinds(["source"])).toEqual(["source.organizeImports"]);
});
