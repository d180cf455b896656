import { mkdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { uriOf } from "../../../test/support/lsp-client.ts";
import { scratchFolder } from "../../../test/support/scratch.ts";
import { editor, eventually, makeVenv, quietEnv } from "./support.ts";

const folder = (path) => ({ uri: uriOf(path), name: "folder" });
const symbols = async (client, query) =>
  (await client.request("workspace/symbol", { query })).map(({ name }) => name).sort();

test("each file has the project, environment and settings of its own root", async (context) => {
  const { at, labels, ask, edited } = await editor({
    "a/pyproject.toml": "",
    "b/pyproject.toml": '[tool.pylair]\ncompletion.ignore-patterns = ["hidden"]',
    ...Object.fromEntries(
      ["a", "b"].flatMap((name) => [
        [`${name}/src/app.py`, "size = 1\n"],
        [`${name}/tests/t.py`, "from app import size\n"],
      ]),
    ),
  });
  makeVenv(context, at("a"), { "lib.py": "in_a = hidden = 1" });
  makeVenv(context, at("b"), { "lib.py": "in_b = hidden = 1" });
  const publicNames = async (name) =>
    (await labels("import lib\nlib.⎸", name)).filter((label) => label[0] !== "_").sort();
  expect(await publicNames("a/main.py")).toEqual(["hidden", "in_a"]);
  expect(await publicNames("b/main.py")).toEqual(["in_b"]);
  const edit = await ask("rename", "si⎸ze = 1\n", { newName: "width" }, "a/src/app.py");
  expect(Object.keys(edited(edit)).sort()).toEqual(["a/src/app.py", "a/tests/t.py"]);
});

test("a rename reaches both a library and the project that has it installed as editable", async (context) => {
  const root = scratchFolder({
    "lib/pyproject.toml": "",
    "lib/src/gears.py": "def turn(): ...\n",
    "lib/tests/t.py": "from gears import turn\n",
    "app/pyproject.toml": "",
    "app/main.py": "import gears\ngears.turn()\n",
  });
  makeVenv(context, join(root, "app"), { "gears.pth": join(root, "lib/src") });
  const workspaceFolders = ["app", "lib"].map((name) => folder(join(root, name)));
  const { ask, edited, labels, show } = await editor({}, { root, workspaceFolders });
  const wanted = {
    "lib/src/gears.py": "def spin(): ...\n",
    "lib/tests/t.py": "from gears import spin\n",
    "app/main.py": "import gears\ngears.spin()\n",
  };
  expect(edited(await ask("rename", "def tu⎸rn(): ...\n", { newName: "spin" }, "lib/src/gears.py"))).toEqual(
    wanted,
  );
  expect(
    edited(await ask("rename", "import gears\ngears.tu⎸rn()\n", { newName: "spin" }, "app/main.py")),
  ).toEqual(wanted);
  show("def unsaved(): ...\n", "lib/src/gears.py");
  expect(await labels("import gears\ngears.⎸", "app/main.py")).toContain("unsaved");
});

test("in a monorepo, a rename reaches the top's scripts and the projects that are not open", async () => {
  const { ask, edited, show, client, at } = await editor({
    ".git/HEAD": "",
    "script.py": "from lib.src.gears import turn\n",
    "lib/setup.cfg": "",
    "lib/src/gears.py": "def turn(): ...\n",
    "lib/tests/t.py": "from gears import turn\n",
    "app/.pylair.toml": 'environment.extra-paths = ["../lib/src"]',
    "app/main.py": "from gears import turn\n",
    "twin/setup.cfg": "",
    "twin/src/gears.py": "def turn(): ...\n",
    "twin/tests/t.py": "from gears import turn\n",
  });
  const unsaved = "\n\ndef tu⎸rn(): ...\n";
  show(unsaved, "lib/src/gears.py");
  const users = { "lib/tests/t.py": "from gears import spin\n", "app/main.py": "from gears import spin\n" };
  const wanted = {
    ...users,
    "script.py": "from lib.src.gears import spin\n",
    "lib/src/gears.py": "\n\ndef spin(): ...\n",
  };
  for (const [marked, name] of [
    [unsaved, "lib/src/gears.py"],
    ["from lib.src.gears import tu⎸rn\n", "script.py"],
  ]) {
    expect(edited(await ask("rename", marked, { newName: "spin" }, name))).toEqual(wanted);
  }
  const files = [{ oldUri: uriOf(at("lib/src/gears.py")), newUri: uriOf(at("lib/src/cogs.py")) }];
  const moved = edited(await client.request("workspace/willRenameFiles", { files }));
  expect(Object.keys(moved).sort()).toEqual(["app/main.py", "lib/tests/t.py", "script.py"]);
});

test("folders come and go", async () => {
  const other = scratchFolder({ "b.py": "def kettle_b(): ..." });
  const { client, root } = await editor({ "deep/a.py": "def kettle_a(): ..." });
  const change = (added, removed) =>
    client.notify("workspace/didChangeWorkspaceFolders", { event: { added, removed } });
  change([folder(other)], []);
  expect(await symbols(client, "kettle")).toEqual(["kettle_a", "kettle_b"]);
  change([], [folder(root)]);
  expect(await symbols(client, "kettle")).toEqual(["kettle_b"]);
});

test("a library's file belongs to the project that led there, and gets no findings", async (context) => {
  const library = "import helper, lost\ndef run():\n    hel⎸per\n";
  const settings = 'environment.extra-paths = ["../site-packages"]';
  const { client, at, ask, show, marks } = await editor({
    "site-packages/lib.py": library.replace("⎸", ""),
    "a/.pylair.toml": settings,
    "b/.pylair.toml": settings,
  });
  for (const name of ["a", "b"]) makeVenv(context, at(name), { "helper.py": "" });

  for (const name of ["a", "b", "a"]) {
    await ask("definition", "import lib\nlib.r⎸un", {}, `${name}/main.py`);
    const [{ targetUri }] = await ask("definition", library, {}, "site-packages/lib.py");
    expect(targetUri).toContain(`/${name}/.venv/`);
    client.close(at("site-packages/lib.py"));
  }
  show(`${library}(`, "site-packages/lib.py");
  await eventually(() => expect(marks("site-packages/lib.py")).toEqual([]));
});

test("one can go on from a bundled stub", async () => {
  const { client, ask, show, marks } = await editor();
  const [{ targetUri, targetSelectionRange }] = await ask("definition", "le⎸n");
  const path = fileURLToPath(targetUri);
  show(readFileSync(path, "utf8"), path);
  const position = {
    line: targetSelectionRange.start.line,
    character: targetSelectionRange.end.character + 7,
  };
  const [next] = await client.request("textDocument/definition", {
    textDocument: { uri: targetUri },
    position,
  });
  expect(next.targetUri).toMatch(/typing\.pyi$/);
  await eventually(() => expect(marks(path)).toEqual([]));
  expect(await symbols(client, "Sized")).toEqual([]);
});

test("a lone file sees its package, with no folder open", async () => {
  const files = {
    "pkg/__init__.py": "",
    "pkg/inner/__init__.py": "",
    "pkg/user.py": "from pkg.inner.a import x\n",
  };
  const { ask, edited } = await editor({ ...files, "pkg/inner/a.py": "x = 1\n" }, { rootUri: null });
  const edit = await ask("rename", "⎸x = 1\n", { newName: "y" }, "pkg/inner/a.py");
  expect(edited(edit)).toEqual({ "pkg/inner/a.py": "y = 1\n", "pkg/user.py": "from pkg.inner.a import y\n" });
});

test("a script in the home folder does not make a project of all that is below it", async () => {
  const env = quietEnv();
  const files = {
    ".git/HEAD": "",
    "beside.py": "kettle_a = 1",
    "pkg/__init__.py": "kettle_b = 1",
    "work/far.py": "kettle_c = 1",
  };
  const { client, show } = await editor(files, { root: env.HOME, env });
  show("", "script.py");
  expect(await symbols(client, "kettle")).toEqual(["kettle_a", "kettle_b"]);
});

test.for(["untitled:Untitled-1", "file://", "fugitive:///a/.git//0/b.py", "bin/tool"])(
  "%s is served like any file",
  async (name) => {
    const { labels, ask, at, client } = await editor({ "near.py": "found = 1" });
    expect(await labels("import near\nnear.⎸", name)).toContain("found");
    const { documentChanges } = await ask("rename", "import lost\n⎸a = 1\na\n", { newName: "b" }, name);
    expect(documentChanges).toMatchObject([{ textDocument: { uri: uriOf(at(name)) }, edits: [{}, {}] }]);
    await eventually(() =>
      expect(client.diagnosticsOf(at(name))).toMatchObject([{ code: "unresolved-import" }]),
    );
  },
);

test("requests see the disk as it is, and an open text over it", async () => {
  const { client, at, labels, write, show } = await editor({ "data.py": "first = 1" });
  const names = () => labels("import data\ndata.⎸");
  expect(await names()).toContain("first");
  write({ "data.py": "second = 1" });
  expect(await names()).toContain("second");
  show("third = 1", "data.py");
  expect(await names()).toContain("third");
  client.close(at("data.py"));
  expect(await names()).toContain("second");
  rmSync(at("data.py"));
  expect(await names()).not.toContain("second");
});

test("a new root, a new environment and a new package are noticed with no help", async (context) => {
  const { at, show, marks, write } = await editor({ "sub/src/own.py": "" });
  const shows = (...names) =>
    eventually(() => expect(marks("sub/t.py")).toEqual(names.map((name) => `unresolved-import ${name}`)));
  show("import own, first, second\n", "sub/t.py");
  await shows("own", "first", "second");
  write({ "sub/pyproject.toml": "" });
  await shows("first", "second");
  const site = makeVenv(context, at("sub"), { "first.py": "" });
  await shows("second");
  mkdirSync(join(site, "second"));
  await shows();
});
