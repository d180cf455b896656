import { readdirSync } from "node:fs";
import { grantTrust } from "@pylair/project";
import { expect, test } from "vitest";
import {
  applyEdits,
  scriptsFolder,
  textIn,
  toolsFolder,
  toolsWithNode,
  witness,
} from "../../../test/support/python-tools.ts";
import { lintFiles, lintTrustRequests, mergeFindings, silenceEdit } from "../src/index.ts";
import { codes, editor } from "./support.ts";

const TEXT = `from lib import twice
import lost
print("é😀", twice("two"), lost)
print("é😀", nope)
`;
const FILES = { "a.py": TEXT, "lib.py": "def twice(count: int) -> int:\n    return 2 * count\n" };
const marked = (findings) => findings.map((one) => textIn(TEXT, one));

test.for(["mypy", "pyright", "ty"])(
  "%s runs on save where it is configured, marks exactly, doubles nothing and can be silenced",
  async (name, context) => {
    const place = editor({ ...FILES, "pyproject.toml": `[tool.${name}]` }, toolsWithNode(context, name));
    const due = (trigger) => place.linters.toolsFor(place.load(), place.at("a.py"), trigger);
    expect([await due("change"), await due("save")]).toEqual([["flake8"], ["flake8", "pylint", name]]);

    const findings = await place.lint(name, "a.py", TEXT);
    expect(marked(findings)).toEqual(["lost", '"two"', "nope"]);
    const others = [
      ...(await place.lint("flake8", "a.py", TEXT)),
      ...(await place.lint("pylint", "a.py", TEXT)),
    ];
    expect(mergeFindings([...findings, ...others]).filter(({ code }) => code !== "E402")).toHaveLength(3);
    expect(readdirSync(place.root)).toEqual([".git", "a.py", "lib.py", "pyproject.toml"]);

    const silenced = applyEdits(
      TEXT,
      findings.flatMap((one) => silenceEdit(TEXT, one)),
    );
    place.write({ "a.py": silenced });
    expect(await place.lint(name, "a.py", silenced)).toEqual([]);
  },
);

test("findings on the saved file move to where their lines are in the buffer", async (context) => {
  const place = editor({ ...FILES, "ty.toml": "" }, toolsFolder(context, "current", "ty"));
  const buffer = `# new\n${TEXT}`;
  expect((await place.lint("ty", "a.py", buffer)).map((one) => textIn(buffer, one))).toEqual([
    "lost",
    '"two"',
    "nope",
  ]);
});

test("the command runs mypy only if the setting says so, with its overrides, stubs and namesakes", async (context) => {
  const wrong = "size: int = ''\n";
  const sources = {
    "one/conftest.py": `import lost, lib\n${wrong}`,
    "two/conftest.py": wrong,
    "lib.py": wrong,
    "lib.pyi": "size: int\n",
    "old/a.py": wrong,
  };
  const config = `[tool.mypy]\nexclude = "^old/"\npretty = true
[[tool.mypy.overrides]]\nmodule = ["lost"]\nignore_missing_imports = true`;
  const tools = toolsFolder(context, "current", "mypy");
  const place = editor({ ...sources, "pyproject.toml": config }, tools, {
    lint: { flake8: { enable: false }, pylint: { enable: false } },
  });
  const lint = async () => {
    const project = place.load();
    const { files, failures } = await lintFiles(
      Object.keys(sources).map((name) => ({ project, path: place.at(name), top: place.root })),
    );
    return [
      ...failures,
      ...files.flatMap(({ path, findings }) =>
        codes(findings).map((code) => `${path.slice(place.root.length)} ${code}`),
      ),
    ];
  };
  expect(await lint()).toEqual([]);
  place.write({ ".pylair.toml": "lint.mypy.enable = true" });
  const expected = ["/one/conftest.py assignment", "/two/conftest.py assignment"];
  expect(await lint()).toEqual(expected);
  // A wrapper starts outside the project, and must still find `lib`.
  place.env.PATH = `${scriptsFolder({ mypy: `exec ${tools}/mypy "$@"` })}:${tools}`;
  expect(await lint()).toEqual(expected);
});

test("mypy's plugins wait for trust", async (context) => {
  const { ran, mark } = witness();
  const plugin = `${mark("plugin")}\nfrom mypy.plugin import Plugin\ndef plugin(version): return Plugin\n`;
  const place = editor(
    { ...FILES, "mypy.ini": "[mypy]\nplugins = tools/mine.py", "tools/mine.py": plugin },
    toolsFolder(context, "current", "mypy"),
  );
  expect([await place.codesOf("mypy", "a.py", TEXT), ran()]).toEqual([
    expect.arrayContaining(["arg-type"]),
    [],
  ]);
  expect(place.notices).toEqual([expect.stringMatching(/mypy's plugins in mypy.ini.*`pylair trust`/)]);
  grantTrust(place.root, lintTrustRequests(place.load()), place.env);
  expect([await place.codesOf("mypy", "a.py", TEXT), ran()]).toEqual([
    expect.arrayContaining(["arg-type"]),
    ["plugin"],
  ]);
});

test("one that is configured but not installed is passed over in silence", async () => {
  const place = editor({ "pyproject.toml": "[tool.mypy]\n[tool.pyright]\n[tool.ty]" }, "");
  expect([await place.linters.toolsFor(place.load(), place.at("a.py"), "save"), place.notices]).toEqual([
    ["ruff"],
    [],
  ]);
});
