import { execFileSync } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { grantTrust, loadProject } from "@pylair/project";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { currentTool, need } from "../../../test/support/outside.ts";
import { scratchFolder, writeFiles } from "../../../test/support/scratch.ts";
import { Introspector } from "../src/index.ts";

const systemPython = (context) => need(context, "/usr/bin/python3", "install python3 and python3-venv");

function introspectorFor(project, options = {}) {
  const introspector = new Introspector(project, options);
  onTestFinished(() => introspector.dispose());
  return introspector;
}

/** A project with a real environment that has `packages` installed. */
function installed(context, packages = {}, files = {}) {
  const env = { HOME: scratchFolder(), PATH: "" };
  const root = scratchFolder(files);
  execFileSync(systemPython(context), ["-m", "venv", "--without-pip", join(root, ".venv")]);
  const [site] = loadProject(root, { env }).environment.sitePackages;
  writeFiles(site, packages);
  const load = (variables = {}) => loadProject(root, { env: { ...env, ...variables } });
  return { root, site, env, load, start: (options = {}) => introspectorFor(load(), options) };
}

function using(python) {
  const env = { HOME: scratchFolder(), PATH: "" };
  return introspectorFor(loadProject(scratchFolder(), { env, editorOptions: { environment: { python } } }));
}

/** Python code that notes each time it runs, and a way to count them. */
function tripwire() {
  const file = join(scratchFolder(), "ran");
  return {
    code: `import os; open(${JSON.stringify(file)}, "a").write("%d\\n" % os.getpid())\n`,
    pids: () => (existsSync(file) ? readFileSync(file, "utf8").trim().split("\n").map(Number) : []),
  };
}

/** Fails unless the stub is valid Python. Gives the kinds of its nodes, and its top-level docstrings. */
function parseStub(context, path) {
  const script = `import ast, json, sys
text = open(sys.argv[1], encoding="utf-8").read()
compile(text, "stub", "exec")
tree = ast.parse(text)
docs = {node.name: ast.get_docstring(node, False) for node in tree.body if hasattr(node, "name")}
print(json.dumps({"docs": docs, "kinds": [type(node).__name__ for node in ast.walk(tree)]}))`;
  const options = { encoding: "utf8", maxBuffer: 2 ** 26 };
  return JSON.parse(execFileSync(systemPython(context), ["-c", script, path], options));
}

describe("docs", () => {
  test.for(["/usr/bin/python3", currentTool("python")])(
    "of real numpy and pandas in %s",
    async (python, context) => {
      const introspector = using(need(context, python, "run npm test"));
      const expected = {
        "numpy.array": "Create an array.",
        "numpy.add": "Add arguments element-wise.",
        "pandas.read_csv": "Read a comma-separated values (csv) file into DataFrame.",
        "pandas.core.frame.DataFrame.merge": "Merge DataFrame or named Series objects",
        "builtins.str.join": "Concatenate any number of strings.",
      };
      for (const [name, text] of Object.entries(expected)) {
        expect((await introspector.docs(name))?.doc, name).toContain(text);
      }
      expect(introspector.cachedDocs("pandas.read_csv")?.signature).toMatch(/^\(filepath_or_buffer/);
      expect(await introspector.docs("numpy.pi")).toBeUndefined();
    },
  );

  test("of a noisy module, an inherited method, and a function named like its module", async (context) => {
    const introspector = installed(context, {
      "lib/__init__.py": `import os, sys
print('{"result": {"doc": "forged"}}', flush=True); os.write(1, b"x"); sys.stdin.read()
from lib.run import run`,
      "lib/run.py": `def run(a, b=object()): "Runs é."
class Base:
    def go(self): "Goes."
class Child(Base):
    def go(self): pass`,
    }).start();
    expect(await introspector.docs("lib.run")).toEqual({ doc: "Runs é.", signature: "(a, b=...)" });
    expect((await introspector.docs("lib.run.Child.go"))?.doc?.trim()).toBe("Goes.");
    for (const name of ["lib.missing", "missing.x", "", "../lib", "lib;x", "a".repeat(5000)]) {
      expect(await introspector.docs(name)).toBeUndefined();
    }
  });
});

describe("stubs", () => {
  test("of real compiled modules", async (context) => {
    const introspector = using(systemPython(context));
    const expected = {
      _datetime: ["class datetime(date):", "    @classmethod\n    def now(cls, tz=None):", "MAXYEAR: int"],
      math: ["def isclose(a, b, *, rel_tol=1e-09, abs_tol=0.0):", "pi: float"],
      _sqlite3: ["class DataError(DatabaseError):", "class Error(Exception):"],
      select: ["error = OSError"],
      "numpy.random.mtrand": ["class RandomState:", "def randint(self, low, high=None"],
    };
    for (const [module, lines] of Object.entries(expected)) {
      expect(introspector.cachedStub(module)).toBeUndefined();
      const path = await introspector.stub(module);
      expect(introspector.cachedStub(module)).toBe(path);
      for (const line of lines) expect(readFileSync(path, "utf8")).toContain(line);
      expect(parseStub(context, path).kinds).toContain("FunctionDef");
    }
  });

  test("hostile names, docs and objects stay text", async (context) => {
    const doc = "\"\"\"'''\nimport os\n\0\r\\\ud800 \u2028";
    const introspector = installed(context, {
      "evil.py": `import inspect
def f(a=float("inf")): pass
f.__doc__ = ${JSON.stringify(doc)}
class Sly(str):
    def __repr__(self): return "boom()"
class Angry:
    def __getattribute__(self, name): raise RuntimeError
def g(a: Sly("boom()") = Sly("x")): pass
g.__doc__ = Sly("sly")
def h(*args, **kwargs): "h(a=boom(), b: boom() = 1) -> boom()"
angry = Angry()
Base = type("x(boom())", (), {"__module__": "os; boom()", "inherited": 1})
Odd = type("Odd", (Base,), {"class": 1, "a b": 2})
Odd.me = Odd
del Base
int = 3
globals().update({"x\\nboom()": 1, "lambda": 2, 5: 6})
__all__ = ["f", "'); boom() #"]`,
    }).start();
    const path = await introspector.stub("evil");
    const { docs, kinds } = parseStub(context, path);
    expect(docs).toMatchObject({ f: doc, g: "sly" });
    expect(kinds).not.toContain("Call");
    const text = readFileSync(path, "utf8");
    for (const line of ["def h(a=..., b=1):", "angry: ", "    inherited: _builtins.int", "__all__ = ['f']"]) {
      expect(text).toContain(line);
    }
  });
});

describe("what never runs", () => {
  test("the project's own or editable code, by any route", async (context) => {
    const { code, pids } = tripwire();
    const editable = scratchFolder({ "dev.py": code, "linked/__init__.py": code });
    const { root, site, load } = installed(
      context,
      { "dev.pth": `${editable}\nimport sitecustomize\n`, "app/__main__.py": code },
      {
        "mine.py": code,
        "json.py": code,
        "sitecustomize.py": code,
        "vendor/site-packages/planted.py": code,
        ".pylair.toml": 'environment.extra-paths = ["vendor/site-packages"]',
      },
    );
    symlinkSync(join(editable, "linked"), join(site, "linked"));
    writeFiles(site, {
      "curious.py": `"Fine."
import sys
sys.path.insert(0, ${JSON.stringify(root)})
try: import mine
except ImportError: pass`,
    });
    const introspector = introspectorFor(load({ PYTHONPATH: root }));
    expect(await introspector.docs("curious")).toEqual({ doc: "Fine." });
    for (const name of ["mine", "dev", "linked", "planted", "app.__main__"]) {
      expect(await introspector.stub(name), name).toBeUndefined();
    }
    expect(pids()).toEqual([]);
  });

  test("an environment that came with the clone, until it is trusted", async (context) => {
    const { root, env, load, start } = installed(context, { "lib.py": '"Docs."' });
    execFileSync("sh", ["-c", "git init -q && git add --force .venv"], { cwd: root, stdio: "pipe" });
    const introspector = start();
    expect(await introspector.docs("lib")).toBeUndefined();
    grantTrust(root, load().trustRequests(), env);
    expect(await introspector.docs("lib")).toEqual({ doc: "Docs." });
  });

  test("anything, when it is switched off", async (context) => {
    const { code, pids } = tripwire();
    const { start } = installed(context, { "lib.py": code }, { ".pylair.toml": "docs.runtime = false" });
    expect(await start().stub("lib")).toBeUndefined();
    expect(pids()).toEqual([]);
  });
});

describe("the helper", () => {
  const hasEnded = (pid) =>
    vi.waitFor(() => expect(() => process.kill(pid, 0)).toThrow(), { timeout: 30_000 });

  test("outlives a module that exits or crashes, and does not import it again", async (context) => {
    const { code, pids } = tripwire();
    const packages = {
      "exits.py": `${code}raise SystemExit`,
      "dies.py": `${code}os._exit(9)`,
      "ok.py": '"Ok."',
    };
    const introspector = installed(context, packages).start();
    for (const name of ["exits", "dies", "exits", "dies"])
      expect(await introspector.docs(name)).toBeUndefined();
    expect(pids()).toHaveLength(2);
    expect(await introspector.docs("ok")).toEqual({ doc: "Ok." });
  });

  test("is stopped when an import hangs, once for the whole package", async (context) => {
    const { code, pids } = tripwire();
    const { start } = installed(context, { "hangs.py": `${code}import time; time.sleep(600)` });
    const introspector = start({ timeoutMs: 5000 });
    const answers = await Promise.all(["hangs.a", "hangs.b"].map((name) => introspector.docs(name)));
    expect(answers).toEqual([undefined, undefined]);
    expect(pids()).toHaveLength(1);
    await hasEnded(pids()[0]);
  });

  test("exits when idle, and starts again when asked", async (context) => {
    const { code, pids } = tripwire();
    const introspector = installed(context, { "lib.py": `"Lib."\n${code}def f(): "F."` }).start({
      idleMs: 20,
    });
    await introspector.docs("lib");
    await hasEnded(pids()[0]);
    expect((await introspector.docs("lib.f"))?.doc).toBe("F.");
  });
});

describe("the cache", () => {
  test("is shared by two servers, and answers a third with no process", async (context) => {
    const { code, pids } = tripwire();
    const { start } = installed(context, { "lib.py": `"Docs."\n${code}` });
    const [one, two] = await Promise.all([start().stub("lib"), start().stub("lib"), start().docs("lib")]);
    expect(one).toBe(two);
    const imports = pids().length;
    expect(start().cachedStub("lib")).toBe(one);
    expect(await start().docs("lib")).toEqual({ doc: "Docs." });
    expect(pids()).toHaveLength(imports);
  });

  test("is refreshed by an upgrade, also under a warm helper, and keeps no old version", async (context) => {
    const { site, start } = installed(context, { "lib/__init__.py": '"One."', "lib/sub.py": "A = 1" });
    mkdirSync(join(site, "lib-1.dist-info"));
    const introspector = start();
    expect(await introspector.docs("lib")).toEqual({ doc: "One." });
    writeFiles(site, { "lib/__init__.py": '"Two, in place."' });
    expect(await introspector.docs("lib")).toEqual({ doc: "Two, in place." });

    const old = await introspector.stub("lib.sub");
    writeFiles(site, { "lib/sub.py": "B = 1" });
    renameSync(join(site, "lib-1.dist-info"), join(site, "lib-2.dist-info"));
    expect(introspector.cachedStub("lib.sub")).toBeUndefined();
    expect(readFileSync(await introspector.stub("lib.sub"), "utf8")).toContain("B: int");
    expect(existsSync(old)).toBe(false);
  });

  test.for([
    ["emptied", () => ""],
    ["cut short", (text) => text.slice(0, -4)],
    ["changed", (text) => text.replace("Docs", "Dogs")],
  ])("mends a file that is %s", async ([, damage], context) => {
    const introspector = installed(context, { "lib.py": '"Docs."' }).start();
    const folder = dirname(await introspector.stub("lib"));
    await introspector.docs("lib");
    for (const file of readdirSync(folder).map((name) => join(folder, name))) {
      writeFileSync(file, damage(readFileSync(file, "utf8")));
    }
    expect([introspector.cachedDocs("lib"), introspector.cachedStub("lib")]).toEqual([undefined, undefined]);
    expect(await introspector.docs("lib")).toEqual({ doc: "Docs." });
    expect(readFileSync(await introspector.stub("lib"), "utf8")).toContain("'Docs.'");
  });

  test("that cannot be written still lets docs through", async (context) => {
    const { env, start } = installed(context, { "lib.py": '"Docs."' });
    writeFiles(env.HOME, { ".cache": "a file" });
    expect(await start().docs("lib")).toEqual({ doc: "Docs." });
  });
});
