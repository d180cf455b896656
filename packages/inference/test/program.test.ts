import { mkdirSync, readdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { scratchFolder, writeFiles } from "../../../test/support/scratch.ts";
import { diskHost, Program } from "../src/index.ts";

function onDisk(files, options = {}) {
  const root = scratchFolder(files);
  const site = join(root, "site");
  mkdirSync(site, { recursive: true });
  const readFile = vi.fn(diskHost.readFile);
  const program = new Program({
    host: { ...diskHost, readFile },
    searchPaths: [
      { path: root, kind: "project" },
      { path: site, kind: "library" },
    ],
    listProjectFiles: () =>
      readdirSync(root)
        .filter((name) => name.endsWith(".py"))
        .map((name) => join(root, name)),
    ...options,
  });
  /** The type of the expression that ends `text`, which is opened as main.py. */
  const typeOf = (text: string) => {
    program.open(join(root, "main.py"), text);
    const analysis = program.analyze();
    const file = analysis.file(join(root, "main.py"));
    return analysis.display(analysis.typeOf(file, file.tree.body.at(-1).value));
  };
  return { root, program, typeOf, readFile };
}

describe("changes", () => {
  test("a file that is created, changed and deleted is seen at once", () => {
    const { root, typeOf } = onDisk({});
    const use = "from pkg.lib import value\nvalue";
    expect(typeOf(use)).toBe("Any");
    writeFiles(root, { "pkg/lib.py": "value = 111" });
    expect(typeOf(use)).toBe("int");
    writeFiles(root, { "pkg/lib.py": "value = 'a'" });
    expect(typeOf(use)).toBe("str");
    rmSync(join(root, "pkg/lib.py"));
    expect(typeOf(use)).toBe("Any");
  });

  test("open text hides the disk until it is closed, and needs no file", () => {
    const { root, program, typeOf } = onDisk({ "lib.py": "value = 1" });
    program.open(join(root, "lib.py"), "from unsaved import value");
    program.open(join(root, "unsaved.py"), "value = b''");
    expect(typeOf("import lib\nlib.value")).toBe("bytes");
    program.close(join(root, "lib.py"));
    expect(typeOf("import lib\nlib.value")).toBe("int");
  });

  test("edits keep what was learned about libraries, and installing a package does not", () => {
    const { root, typeOf, readFile } = onDisk({ "site/lib.py": "value = 1" });
    // A folder that has only just changed is read again each time.
    vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 60_000 });
    try {
      expect(typeOf("import lib\nlib.value")).toBe("int");
      readFile.mockClear();
      writeFiles(root, { "other.py": "" });
      expect(typeOf("import lib\n\nlib.value")).toBe("int");
      expect(readFile).not.toHaveBeenCalled();
    } finally {
      vi.useRealTimers();
    }
    writeFiles(root, { "site/fresh.py": "value = 1.5" });
    expect(typeOf("import fresh\nfresh.value")).toBe("float");
  });

  test("editing a library's file in the editor is seen by what imports it", () => {
    const { root, program, typeOf } = onDisk({
      "site/lib.py": "value = 1",
      "site/user.py": "from lib import value",
    });
    expect(typeOf("import user\nuser.value")).toBe("int");
    program.open(join(root, "site/lib.py"), "value = 'a'");
    expect(typeOf("import user\nuser.value")).toBe("str");
  });

  test("a project file does not hide a standard module from libraries or from the engine", () => {
    const { typeOf } = onDisk({
      "typing.py": "",
      "builtins.py": "",
      "json.py": "dumps = 1",
      "site/lib.py": "import json",
    });
    expect(typeOf("import json\njson.dumps")).toBe("int");
    expect(typeOf("import lib\n[c for c in lib.json.dumps(1)]")).toBe("list[str]");
  });

  test("a compiled module gets its names from a stub that arrives later", () => {
    const stubs = scratchFolder({ "any-name.pyi": "class Fast: ...\ndef run() -> Fast: ..." });
    let stub: string | undefined;
    const { program, typeOf } = onDisk(
      { "site/native.cpython-312-x86_64-linux-gnu.so": "" },
      { stubOfCompiledModule: () => stub },
    );
    expect(typeOf("import native\nnative")).toBe('Module("native")');
    stub = join(stubs, "any-name.pyi");
    program.forgetLibraries();
    expect(typeOf("import native\nnative.run()")).toBe("Fast");
  });

  test("an editable install's finder maps a package that is on no search path", () => {
    const elsewhere = scratchFolder({
      "lib/__init__.py": "from .core import value",
      "lib/core.py": "value = 1",
    });
    const { typeOf } = onDisk(
      {},
      {
        mappedPackages: new Map([
          ["tool", join(elsewhere, "lib")],
          ["space.tool", join(elsewhere, "lib")],
        ]),
      },
    );
    expect(typeOf("import tool\ntool.value")).toBe("int");
    expect(typeOf("import space.tool\nspace.tool.value")).toBe("int");
  });

  test("link loops, binary files and a deleted root do no harm", () => {
    const { root, typeOf } = onDisk({ "binary.py": new Uint8Array([0, 255, 254, 0, 40]) });
    symlinkSync("loop.py", join(root, "loop.py"));
    writeFileSync(join(root, "latin.py"), Buffer.from("# coding: latin-1\r\ncafé = 1\r\n", "latin1"));
    expect(typeOf("import loop, binary\n(loop.a, binary.a)")).toBe("tuple[Any, Any]");
    expect(typeOf("import latin\nlatin.café")).toBe("int");
    rmSync(root, { recursive: true });
    expect(typeOf("'a'.split()")).toBe("list[str]");
  });
});

describe("limits", () => {
  const lines = (count: number, line: (n: number) => string) =>
    Array.from({ length: count }, (_, n) => line(n)).join("\n");

  test.each([
    ["a chain of assignments", `v0 = 1\n${lines(5000, (n) => `v${n + 1} = v${n}`)}\nv5000`],
    [
      "a chain of calls",
      `def f0(x): return x\n${lines(2000, (n) => `def f${n + 1}(x): return f${n}(x)`)}\nf2000(1)`,
    ],
    [
      "calls that double",
      `def f0(x): return x\n${lines(60, (n) => `def f${n + 1}(x): return f${n}(f${n}(x)) or f${n}(x)`)}\nf60(missing)`,
    ],
    [
      "a chain of classes",
      `class C0: a = 1\n${lines(2000, (n) => `class C${n + 1}(C${n}): pass`)}\nC2000().a`,
    ],
    ["a chain of attributes", `missing${".a".repeat(900)}`],
    ["a cycle of aliases", "A = B\nB = A\ndef f() -> A: ...\nf()"],
  ])("%s gives unknown, and no overflow or hang", (_, text) => {
    expect(onDisk({}).typeOf(text)).toBe("Any");
  });

  test.each([
    ["many branches", `v = 1\n${lines(5000, (n) => `if a${n}:\n    b${n} = 1`)}\nv = v\nv`, "int"],
    ["many reassignments", `v = 1\n${lines(5000, (n) => `if a${n}:\n    v = 1`)}\nv`, "int"],
    [
      "unions that share their parts",
      `v = [1]\n${lines(40, (n) => `if a${n}:\n    v = v + v`)}\nv`,
      "list[int]",
    ],
    ["a list that holds itself", "v = []\nv.append(v)\nv", "list[list[list[list[list[...]]]]]"],
  ])("%s still gives an answer", (_, text, expected) => {
    expect(onDisk({}).typeOf(text)).toBe(expected);
  });
});

test("an answer does not depend on what was asked before", () => {
  // Functions and attributes that lean on each other in cycles, in a library, whose results are kept.
  const library = `
class Node:
    def __init__(self):
        self.a = self.b or 1
        self.b = self.c or "b"
        self.c = self.a or b""
def even(n): return odd(n) or 1.5
def odd(n): return even(n) or [third(n)]
def third(n): return odd(n) or Node().b
Tree = list["Forest"] | int
Forest = dict[str, Tree]
def tree() -> Tree: ...
def forest() -> Forest: ...
deep0 = 1
${Array.from({ length: 200 }, (_, n) => `deep${n + 1} = deep${n}`).join("\n")}
`;
  const questions =
    "Node().a Node().b Node().c even(1) odd(1) third(1) tree() forest() deep50 deep100 deep140 deep200".split(
      " ",
    );
  const ask = (typeOf, question: string) => typeOf(`from lib import *\n${question}`);
  const { program, typeOf } = onDisk({ "site/lib.py": library });
  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 60_000 });
  try {
    const fresh = new Map();
    for (const question of questions) {
      program.forgetLibraries();
      fresh.set(question, ask(typeOf, question));
    }
    expect([fresh.get("deep50"), fresh.get("deep200")]).toEqual(["int", "Any"]);
    const inAnyOrder = fc.property(
      fc.shuffledSubarray(questions, { minLength: questions.length }),
      (order) => {
        program.forgetLibraries();
        for (const question of order) expect(ask(typeOf, question), question).toBe(fresh.get(question));
      },
    );
    fc.assert(inAnyOrder, { seed: 1, numRuns: 15 });
  } finally {
    vi.useRealTimers();
  }
});
