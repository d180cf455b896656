import { describe, expect, test } from "vitest";
import {
  callHierarchyItems,
  findImplementations,
  findReferences,
  highlights,
  incomingCalls,
  outgoingCalls,
  subtypes,
  supertypes,
  typeHierarchyItems,
} from "../../src/index.ts";
import { finish, type Sources, workspace } from "./workspace.ts";

function finds(title: string, sources: Sources, search = findReferences) {
  test(title, () => {
    const { program, at, show, marks, root } = workspace(sources);
    const found = finish(search(program, at.path, at.start)).filter(({ path }) => path.startsWith(root));
    expect(show(found)).toEqual(show(marks));
  });
}

describe("references", () => {
  finds(
    "nonlocal, but no shadows",
    `
    def counter(«total»):
        """:param total: Not code."""
        def bump():
            nonlocal «total»
            «total» += 1
        def unrelated(total):
            return total
        squares = [total * total for total in range(«total»)]
        return bump, squares, dict(total="total")
    `,
  );
  finds(
    "unreachable code",
    'import sys\ndef «beep»(): pass\ndef alarm():\n    if sys.platform == "win32":\n        «beep»()\n    return None\n    «beep»()\n',
  );
  finds(
    "a local of a method, also in a decorator's lambda",
    "class A:\n    @d(lambda «x»: «x»)\n    def f(self, x): return x\n",
  );
  finds("imports, exports and strings that name it", {
    "lib.py": '__all__ = ["«Box»"]\nclass «Box»: ...\n',
    "main.py": 'import lib\nfrom lib import «Box» as B\ndef f(x: "lib.«Box»"): return "Box"\n',
  });
  finds("an installed name", {
    "a.py": "from json import «dumps»\n«dumps»(1)\n",
    "b.py": "import json\njson.«dumps»(2)\ndumps = 1\n",
  });
  finds(
    "an override, and not all else that overrides the same installed method",
    "class A(dict):\n    def «get»(self): ...\nclass B(dict):\n    def get(self): ...\nA().«get»()\nB().get()\n{}.get(1)\n",
  );
  finds(
    "an unknown value, where nothing else has the name",
    "class A:\n    def «prime_it»(self): ...\ndef f(x): x.«prime_it»()\n",
  );
  finds("from an unknown value", "class A:\n    def «prime_it»(self): ...\ndef f(x): x.«⎸prime_it»()\n");
  finds(
    "no unknown value, where something else has the name",
    "class A:\n    def «append»(self): ...\ndef f(x): x.append()\n",
  );
  finds("a module", {
    "pkg/__init__.py": "",
    "pkg/sub.py": "",
    "main.py": "import pkg.«sub»\nfrom pkg import «sub»\n«sub», pkg.«sub»\n",
  });

  test("without the declaration", () => {
    const { program, at, show } = workspace("⎸a = 1\na = 2\nprint(a)\n");
    const found = finish(findReferences(program, at.path, at.start, { includeDeclaration: false }));
    expect(show(found)).toEqual(["main.py:2:1 a", "main.py:3:7 a"]);
  });

  test("nothing at a keyword, in a missing file or past the end", () => {
    const { program, at } = workspace("pass\n");
    for (const [path, offset] of [
      [at.path, 1],
      [at.path, 99],
      [`${at.path}x`, 0],
    ] as const)
      expect(finish(findReferences(program, path, offset))).toEqual([]);
  });
});

describe("highlights", () => {
  const accesses = (source: string) => {
    const project = workspace(source);
    return highlights(...project.open(), project.at.start).map(({ access }) => access);
  };

  test("tell reads from writes", () => {
    expect(accesses("def f(⎸a):\n    a += a\n    for a in a: del a\n").join(" ")).toBe(
      "write write read write read write",
    );
    expect(
      accesses("class A:\n    def f(self):\n        self.⎸x, y = self.x\n        self.x[0] = 1\n").join(" "),
    ).toBe("write read read");
  });

  test("on an unknown value go by its spelling", () => {
    expect(accesses("def f(a, b):\n    a.⎸x = b.x + a.x\n")).toEqual(["write", "read"]);
  });
});

describe("implementations", () => {
  const base = "class Shape:\n    def area(self): ...\n";
  const shapes =
    "from base import Shape as S\nclass Round(S): ...\nclass Disc(Round):\n    def area(self): ...\n";
  finds(
    "of a method",
    { "base.py": base.replace("area", "⎸area"), "shapes.py": shapes.replace("area", "«area»") },
    findImplementations,
  );
  finds(
    "of a class",
    { "base.py": base.replace("Shape", "⎸Shape"), "shapes.py": shapes.replace(/(?<=class )\w+/g, "«$&»") },
    findImplementations,
  );
  finds(
    "of a protocol's method",
    "from typing import Protocol\nclass P(Protocol):\n    def ⎸go(self): ...\n    def stop(self): ...\nclass A:\n    def «go»(self): ...\n    def stop(self): ...\nclass B:\n    def go(self): ...\n",
    findImplementations,
  );
  finds("of a plain function", "def «f»(): ...\n⎸f()\n", findImplementations);
});

describe("hierarchies", () => {
  const sources = {
    "lib.py": `
      class Base:
          def __init__(self): helper()
          @property
          def size(self): return 1
      class Child(Base): ...
      def helper(): return len("")
      `,
    "main.py": `
      from lib import Child, helper as aid
      def run():
          def inner(): aid()
          print(Child().size, aid(), aid(), aid)
      run()
      `,
  };
  const at = (name: keyof typeof sources, word: string) => {
    const project = workspace(sources);
    const path = `${project.root}/${name}`;
    const offset = project.read(name).indexOf(word) + word.lastIndexOf(" ") + 1;
    return { inFile: [...project.open(path), offset], inProject: [project.program, path, offset] } as const;
  };
  const counted = (calls: ReturnType<typeof outgoingCalls>) =>
    calls.map(({ item, ranges }) => `${item.name} ${ranges.length}`);

  test("an item spans its definition", () => {
    expect(callHierarchyItems(...at("main.py", "Child().size, aid").inFile)).toMatchObject([
      {
        name: "helper",
        kind: "function",
        detail: "lib",
        start: 111,
        end: 139,
        nameRange: { start: 115, end: 121 },
      },
    ]);
  });

  test("incoming calls follow aliases, constructors and properties", () => {
    const callers = (name: keyof typeof sources, word: string) =>
      counted(finish(incomingCalls(...at(name, word).inProject)));
    expect(callers("lib.py", "def helper")).toEqual(["__init__ 1", "inner 1", "run 2"]);
    expect(callers("lib.py", "def __init__")).toEqual(["run 1"]);
    expect(callers("lib.py", "def size")).toEqual(["run 1"]);
    expect(callers("main.py", "def run")).toEqual(["main.py 1"]);
  });

  test("outgoing calls leave out those of nested functions", () => {
    expect(counted(outgoingCalls(...at("main.py", "def run").inFile))).toEqual([
      "print 1",
      "size 1",
      "Child 1",
      "helper 2",
    ]);
    expect(counted(outgoingCalls(...at("main.py", "from").inFile))).toEqual(["run 1"]);
  });

  test("types", () => {
    expect(typeHierarchyItems(...at("main.py", "Child").inFile)).toMatchObject([
      { name: "Child", kind: "class" },
    ]);
    expect(supertypes(...at("lib.py", "class Child").inFile)).toMatchObject([{ name: "Base" }]);
    expect(subtypes(...at("lib.py", "class Base").inFile)).toMatchObject([{ name: "Child" }]);
  });
});
