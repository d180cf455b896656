/** Each feature through the protocol. What the features decide is tested in the ide package. */
import { expect, test, vi } from "vitest";
import { uriOf } from "../../../test/support/lsp-client.ts";
import { writeFiles } from "../../../test/support/scratch.ts";
import { editor, eventually, makeVenv } from "./support.ts";

const ZOO = {
  "zoo.py":
    "class Animal:\n    def call(self): ...\n\n\nclass Owl(Animal):\n    def call(self):\n        hoot()\n\n\ndef hoot(): ...\n",
};

test("completion comes in order, and converts docs only on resolve", async () => {
  const { client, ask, show } = await editor();
  const { items } = await ask("completion", "[].⎸");
  expect(items.toSorted((a, b) => (a.sortText < b.sortText ? -1 : 1))).toEqual(items);
  expect(items.filter((item) => item.documentation)).toEqual([]);
  show("[].app");
  const resolved = await client.request(
    "completionItem/resolve",
    items.find(({ label }) => label === "append"),
  );
  expect(resolved).toMatchObject({
    detail: expect.stringContaining("append("),
    documentation: { value: expect.stringContaining("Append object") },
  });
  expect(await client.request("completionItem/resolve", { label: "x", data: 999 })).toEqual({
    label: "x",
    data: 999,
  });
});

test("auto-import reaches installed packages, also one that is installed later", async (context) => {
  const { root, labels } = await editor();
  const site = makeVenv(context, root, { "kitchen.py": "def zester(): ..." });
  // Libraries are indexed only in a pause.
  const offers = (name) =>
    vi.waitFor(async () => expect(await labels("zes⎸")).toContain(name), {
      timeout: 100_000,
      interval: 1000,
    });
  await offers("zester");
  writeFiles(site, { "garden.py": "def zestful(): ..." });
  await offers("zestful");
});

test("the four kinds of going to", async () => {
  const { ask, places } = await editor(ZOO);
  const start = "from zoo import Animal, Owl\npet = Owl()\n";
  expect(places(await ask("definition", `${start}Ow⎸l`))).toEqual(["zoo.py:5 Owl"]);
  expect(places(await ask("declaration", `${start}Ow⎸l`))).toEqual(["main.py:1 Owl"]);
  expect(places(await ask("typeDefinition", `${start}pe⎸t`))).toEqual(["zoo.py:5 Owl"]);
  expect(places(await ask("implementation", `${start}Animal.ca⎸ll`))).toContain("zoo.py:6 call");
  expect(await ask("definition", `${start}  ⎸`)).toBeNull();
});

test("a guessed definition comes with a notice", async () => {
  const { ask, places, notices } = await editor(ZOO);
  expect(places(await ask("definition", "import zoo\ndef f(x):\n    x.ca⎸ll()"))).toEqual(["zoo.py:2 call"]);
  expect(notices().join()).toContain("A guess: the names used here fit Animal.");
});

test("references and highlights", async () => {
  const { ask, places } = await editor(ZOO);
  const find = async (includeDeclaration) =>
    places(await ask("references", "import zoo\nzoo.ho⎸ot()", { context: { includeDeclaration } })).sort();
  expect(await find(false)).toEqual(["main.py:2 hoot", "zoo.py:7 hoot"]);
  expect(await find(true)).toContain("zoo.py:10 hoot");
  expect((await ask("documentHighlight", "a = 1\nprint(⎸a)")).map(({ kind }) => kind)).toEqual([3, 2]);
});

test("call and type hierarchies", async () => {
  const { client, ask, textIn } = await editor(ZOO);
  const [hoot] = await ask("prepareCallHierarchy", "import zoo\nzoo.ho⎸ot");
  const [{ from, fromRanges }] = await client.request("callHierarchy/incomingCalls", { item: hoot });
  expect([from.name, textIn(fromRanges[0], "zoo.py")]).toEqual(["call", "hoot"]);
  expect(await client.request("callHierarchy/outgoingCalls", { item: from })).toMatchObject([
    { to: hoot, fromRanges },
  ]);

  const [owl] = await ask("prepareTypeHierarchy", "import zoo\nzoo.Ow⎸l");
  const [animal] = await client.request("typeHierarchy/supertypes", { item: owl });
  expect(animal.name).toBe("Animal");
  expect(await client.request("typeHierarchy/subtypes", { item: animal })).toEqual([owl]);
});

test("rename says what it would rename, or why it will not", async () => {
  const { ask } = await editor();
  expect(await ask("prepareRename", "wid⎸th = 1")).toMatchObject({ placeholder: "width" });
  const refusal = { code: -32803, message: expect.stringContaining("len") };
  await expect(ask("prepareRename", "le⎸n")).rejects.toMatchObject(refusal);
  await expect(ask("rename", "le⎸n", { newName: "size" })).rejects.toMatchObject(refusal);
});

test("moving a file or a folder updates the imports", async () => {
  const files = {
    "pkg/__init__.py": "",
    "pkg/old.py": "x = 1\n",
    "main.py": "from pkg.old import x\n",
    "notes.txt": "",
  };
  const { client, at, edited } = await editor(files);
  const move = (from, to) =>
    client.request("workspace/willRenameFiles", {
      files: [{ oldUri: uriOf(at(from)), newUri: uriOf(at(to)) }],
    });
  expect(edited(await move("pkg/old.py", "pkg/new.py"))).toEqual({ "main.py": "from pkg.new import x\n" });
  expect(edited(await move("pkg", "lib"))).toEqual({ "main.py": "from lib.old import x\n" });
  expect(await move("notes.txt", "more.txt")).toBeNull();
});

test("code actions carry their edits, and keep to the kinds asked for", async () => {
  const { ask, edited } = await editor({ ".pylair.toml": 'code-action.name-extract-variable = "part"' });
  const text = "import sys\nimport os\nprint(⎸os.sep + sys.prefix⎸)\n";
  const actions = (only) => ask("codeAction", text, { context: { diagnostics: [], only } });
  const extractions = await actions(["refactor.extract"]);
  expect(extractions.every(({ kind }) => kind.startsWith("refactor.extract"))).toBe(true);
  expect(extractions.map(({ edit }) => edited(edit)["main.py"]).join()).toContain(
    "part = os.sep + sys.prefix\nprint(part)",
  );
  const [organize] = await actions(["source.organizeImports"]);
  expect(edited(organize.edit)["main.py"]).toMatch(/^import os\nimport sys\n/);
  expect(await actions([""])).toEqual(await actions(undefined));
});

test("a difference in semantic tokens gives what a whole answer would", async () => {
  const { ask } = await editor();
  const before = await ask("semanticTokens/full", "def f(a):\n    return a\n");
  const text = "def f(a, b):\n    c = b\n    return a\n";
  const delta = (previousResultId) => ask("semanticTokens/full/delta", text, { previousResultId });
  const { edits, resultId } = await delta(before.resultId);
  expect((await delta(resultId)).edits).toEqual([]);
  const { data } = await delta("forgotten");
  expect(before.data.toSpliced(edits[0].start, edits[0].deleteCount, ...edits[0].data)).toEqual(data);
  const inRange = await ask("semanticTokens/range", "def f(a, b):\n    c = b\n⎸    return a\n⎸");
  expect(inRange.data.slice(0, 3)).toEqual([2, 11, 1]);
});

test("folding and selection ranges", async () => {
  const { ask, show, textIn } = await editor();
  const text = "import os\nimport sys\n\ndef f():\n    return [o⎸s.sep]\n";
  expect(await ask("foldingRange", text)).toEqual([
    { startLine: 0, endLine: 1, kind: "imports" },
    { startLine: 3, endLine: 4 },
  ]);
  const [{ range, parent }] = await ask("selectionRange", text, { positions: [show(text).start] });
  expect([textIn(range), textIn(parent.range)]).toEqual(["os", "os.sep"]);
});

test("the index builds by itself with progress, and a search needs no index", async () => {
  const { client, places } = await editor({
    ...ZOO,
    ".gitignore": "build\n",
    "build/copy.py": "def hoot(): ...",
  });
  const search = async () =>
    places((await client.request("workspace/symbol", { query: "hoot" })).map(({ location }) => location));
  expect(await search()).toEqual(["zoo.py:10 hoot"]);
  await eventually(() => expect(client.paramsOf("$/progress").at(-1)?.value.kind).toBe("end"));
  const [{ token }] = client.paramsOf("window/workDoneProgress/create");
  expect(client.paramsOf("$/progress")[0]).toMatchObject({
    token,
    value: { kind: "begin", title: "Indexing" },
  });
  expect(await search()).toEqual(["zoo.py:10 hoot"]);
});
