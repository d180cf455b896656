/** Each client gets what it announced, and what is known of its habits. */
import { createHash } from "node:crypto";
import { describe, expect, test } from "vitest";
import { applyEdits, uriOf } from "../../../test/support/lsp-client.ts";
import { scratchFolder } from "../../../test/support/scratch.ts";
import { ALE, able, BARE, FULL, NEOVIM_0_7, VIM_LSP } from "./clients.ts";
import { actionsIn, connect, editor, eventually } from "./support.ts";

const offering = (...positionEncodings) => ({ capabilities: { general: { positionEncodings } } });
const DOCUMENTED =
  'def mix(größe, tint=1):\n    """Stir ``well``.\n\n    :param tint: How *much*.\n    """\n';

describe.for([
  ["a client that says nothing", BARE, "utf-16", 12],
  ["Neovim 0.7", NEOVIM_0_7, "utf-16", 12],
  ["vim-lsp", VIM_LSP, "utf-32", 11],
  ["ALE", ALE, "utf-8", 17],
  ["a client that prefers bytes", offering("utf-8", "utf-16"), "utf-8", 17],
  ["a client that offers an unknown unit first", offering("utf-7", "utf-32"), "utf-32", 11],
  ["a vim-lsp that negotiates", { ...offering("utf-16"), clientInfo: VIM_LSP.clientInfo }, "utf-16", 12],
  ["an option", { ...offering("utf-16"), initializationOptions: { positionEncoding: "utf-8" } }, "utf-8", 17],
])("columns for %s", ([, params, encoding, column]) => {
  test("count the same way in both directions", async () => {
    const { client, ask, show, marks, edited, notices } = await editor(
      { "b.py": "'😀'; from main import foo\n" },
      params,
    );
    expect(client.encoding).toBe(encoding);
    show('s = "é中😀"; fo = 1\n');
    const text = 's = "é中😀"; f⎸oo = 1\n"😀"; import lost\n';
    const [{ range }] = await ask("documentHighlight", text);
    expect(range).toEqual({ start: { line: 0, character: column }, end: { line: 0, character: column + 3 } });
    expect(edited(await ask("rename", text, { newName: "bar" }))).toEqual({
      "main.py": 's = "é中😀"; bar = 1\n"😀"; import lost\n',
      "b.py": "'😀'; from main import bar\n",
    });
    await eventually(() => expect(marks()).toEqual(["unresolved-import lost"]));
    expect(notices()).toEqual([]);
  });
});

test("each feature uses the markup that the client lists for it, unless a setting says otherwise", async () => {
  const mixed = able({
    hover: { contentFormat: ["plaintext", "markdown"] },
    completion: { completionItem: { documentationFormat: ["markdown"] } },
  });
  const docsOf = async ({ client, ask }) => {
    const [item] = (await ask("completion", `${DOCUMENTED}mix⎸`)).items;
    return [
      (await ask("hover", `${DOCUMENTED}mi⎸x`)).contents,
      (await client.request("completionItem/resolve", item)).documentation,
      (await ask("signatureHelp", `${DOCUMENTED}mix(1, ⎸`)).signatures[0].parameters[1].documentation,
    ];
  };
  expect(await docsOf(await editor({}, mixed))).toEqual([
    { kind: "plaintext", value: expect.not.stringContaining("```") },
    { kind: "markdown", value: expect.stringContaining("Stir `well`.") },
    expect.stringMatching(/^How \*?much\*?\.$/),
  ]);
  const overridden = await docsOf(await editor({ ".pylair.toml": 'docs.markup = "markdown"' }, mixed));
  expect(overridden.map(({ kind }) => kind)).toEqual(["markdown", "markdown", "markdown"]);
});

test("vim-lsp, which misses reloads, is asked for whole texts", async () => {
  const syncOf = async (params) =>
    (await connect().client.request("initialize", params)).capabilities.textDocumentSync.change;
  expect([await syncOf(VIM_LSP), await syncOf(NEOVIM_0_7)]).toEqual([1, 2]);
});

test("an answer can come with a digest of each text that it edits, open or on disk", async () => {
  const onDisk = "from main import foo\n";
  const { client, root, show } = await editor({ "b.py": `\uFEFF${onDisk.replace("\n", "\r\n")}` });
  const [main, other] = [uriOf(`${root}/main.py`), uriOf(`${root}/b.py`)];
  const params = { textDocument: { uri: main }, position: show("f⎸oo = 1").start, newName: "bar" };
  const ask = (method) => client.request("pylair/withDigests", { method, params });
  const digest = (text) => createHash("sha256").update(text).digest("hex");
  expect(await ask("textDocument/rename")).toEqual({
    answer: await client.request("textDocument/rename", params),
    digests: { [main]: digest("foo = 1\n"), [other]: digest(onDisk) },
  });
  await expect(ask("toString")).rejects.toThrow("toString cannot be asked");
});

test("a warning names pylair only where the client does not", async () => {
  const noticesOf = async (params) => {
    const { show, notices } = await editor({ ".pylair.toml": "nonsense = 1" }, params);
    show("");
    await eventually(() => expect(notices()).toHaveLength(1));
    return notices()[0];
  };
  expect(await noticesOf(BARE)).toMatch(/^pylair: /);
  expect(await noticesOf(VIM_LSP)).not.toMatch(/^pylair: /);
});

describe("completion", () => {
  const itemOf = async (params, marked, label) => {
    const list = await (await editor({ "tools.py": "def whisk(): ..." }, params)).ask("completion", marked);
    return { ...list.items.find((item) => item.label === label), defaults: list.itemDefaults };
  };

  test("has snippets, newer kinds and label details only where they are known", async () => {
    expect(await itemOf(FULL, `${DOCUMENTED}mi⎸`, "mix")).toMatchObject({
      insertText: expect.stringMatching(/^mix\(.*\$/),
      insertTextFormat: 2,
    });
    expect(await itemOf(BARE, `${DOCUMENTED}mi⎸`, "mix")).toEqual({
      label: "mix",
      kind: 3,
      sortText: expect.any(String),
      data: 1,
    });
    expect((await itemOf(FULL, "TOP = 1\nTO⎸", "TOP")).kind).toBe(21);
    expect((await itemOf(BARE, "TOP = 1\nTO⎸", "TOP")).kind).toBe(6);
    expect((await itemOf(FULL, "whis⎸", "whisk")).labelDetails).toEqual({ description: "from tools" });
    expect(await itemOf(BARE, "whis⎸", "whisk")).toMatchObject({
      detail: "from tools",
      additionalTextEdits: [{ newText: expect.stringContaining("from tools import whisk") }],
    });
  });

  test("asks for an override's body to be indented, where the client can be asked", async () => {
    const params = able({
      completion: { completionItem: { snippetSupport: true, insertTextModeSupport: { valueSet: [1, 2] } } },
    });
    const marked = "class A:\n    def run(self): ...\nclass B(A):\n    def ru⎸";
    expect(await itemOf(params, marked, "run")).toMatchObject({
      insertText: expect.stringContaining("\n\t"),
      insertTextMode: 2,
    });
    expect(await itemOf(FULL, marked, "run")).not.toHaveProperty("insertTextMode");
  });

  test("names the range where editors would disagree on the word", async () => {
    for (const [marked, label, result] of [
      ["größe = 1\ngrö⎸", "größe", "größe = 1\ngröße"],
      ["d = {'a b': 1}\nd['a ⎸']", "a b", "d = {'a b': 1}\nd['a b']"],
    ]) {
      const { textEdit } = await itemOf(BARE, marked, label);
      expect(applyEdits(marked.replace("⎸", ""), [textEdit])).toBe(result);
    }
  });

  test("puts what all items share in the list's defaults", async () => {
    const params = able({ completion: { completionList: { itemDefaults: ["editRange", "data"] } } });
    const { defaults, ...item } = await itemOf(params, "''.up⎸", "upper");
    expect(defaults).toEqual({
      data: 1,
      editRange: { start: { line: 0, character: 3 }, end: { line: 0, character: 5 } },
    });
    expect(Object.keys(item)).toEqual(["label", "kind", "sortText"]);
  });
});

test("a parameter is named by offsets in the client's unit, or by its text", async () => {
  const helpOf = async (params) => (await editor({}, params)).ask("signatureHelp", `${DOCUMENTED}mix(1, ⎸`);
  const bare = await helpOf(BARE);
  expect(bare.activeParameter).toBe(1);
  expect(bare.signatures[0].parameters[0]).toEqual({ label: "größe" });
  expect(bare.signatures[0]).not.toHaveProperty("activeParameter");
  const [{ label, parameters }] = (
    await helpOf({ ...FULL, initializationOptions: { positionEncoding: "utf-8" } })
  ).signatures;
  expect(
    Buffer.from(label)
      .subarray(...parameters[0].label)
      .toString(),
  ).toBe("größe");
});

test("links, nested symbols and versioned edits go only to clients that take them", async () => {
  const text = "class Pot:\n    def boil(self): ...\nPo⎸t\n";
  const full = await editor({}, FULL);
  expect((await full.ask("definition", text))[0]).toHaveProperty("targetSelectionRange");
  expect(await full.ask("documentSymbol", text)).toMatchObject([
    { name: "Pot", children: [{ name: "boil" }] },
  ]);
  expect((await full.ask("rename", text, { newName: "Pan" })).documentChanges).toMatchObject([
    { textDocument: { version: 1 } },
  ]);
  expect(full.client.capabilities.renameProvider).toMatchObject({ prepareProvider: true });

  const bare = await editor({}, BARE);
  expect(Object.keys((await bare.ask("definition", text))[0])).toEqual(["uri", "range"]);
  expect(await bare.ask("documentSymbol", text)).toMatchObject([
    { name: "Pot" },
    { name: "boil", containerName: "Pot" },
  ]);
  expect(Object.keys(await bare.ask("rename", text, { newName: "Pan" }))).toEqual(["changes"]);
  expect(bare.client.capabilities.renameProvider).toBe(true);
});

test("a module is renamed only by a client that can move files", async () => {
  const rename = async (params) =>
    (await editor({ "old.py": "" }, params)).ask("rename", "import o⎸ld\n", { newName: "new" });
  expect((await rename(FULL)).documentChanges.at(-1)).toMatchObject({
    kind: "rename",
    newUri: expect.stringMatching(/new\.py$/),
  });
  await expect(rename(VIM_LSP)).rejects.toMatchObject({ code: -32803 });
});

test("a client without action literals gets commands, whose edit is then sent to it", async () => {
  const { client, ask, edited } = await editor({}, able({}, { applyEdit: true }));
  const [action] = await ask("codeAction", "Pa⎸th\n", { context: { diagnostics: [] } });
  expect(client.capabilities.executeCommandProvider.commands).toEqual([action.command]);
  await client.request("workspace/executeCommand", action);
  expect(edited(client.paramsOf("workspace/applyEdit")[0].edit)["main.py"]).toContain(
    "from pathlib import Path",
  );
});

test("semantic tokens keep to the client's types, and folds to its limit", async () => {
  const text = "import os\nclass A:\n    def b(self):\n        pass\n    def c(self):\n        pass\n";
  const { client, ask } = await editor({}, VIM_LSP);
  const { tokenTypes, tokenModifiers } = client.capabilities.semanticTokensProvider.legend;
  const { data } = await ask("semanticTokens/full", text);
  const column = (at) => data.filter((_, index) => index % 5 === at);
  expect(column(3).map((type) => tokenTypes[type])).toEqual([
    "class",
    "function",
    "parameter",
    "function",
    "parameter",
  ]);
  expect([tokenModifiers, Math.max(...column(4))]).toEqual([[], 0]);

  const limited = await editor({}, able({ foldingRange: { rangeLimit: 1 } }));
  expect(await limited.ask("foldingRange", text)).toEqual([{ startLine: 1, endLine: 5 }]);
});

test("a client that answers no request is still served, and is never asked to register anything", async () => {
  const root = scratchFolder({ "a.py": "def found(): ..." });
  const { client } = connect();
  client.answer = () => undefined;
  const window = { workDoneProgress: true };
  await client.initialize({
    ...VIM_LSP,
    capabilities: { ...VIM_LSP.capabilities, window },
    rootUri: uriOf(root),
  });
  const { labels, marks } = actionsIn(client, root);
  expect(await labels("import a, lost\na.⎸")).toContain("found");
  await eventually(() => expect(client.paramsOf("window/workDoneProgress/create")).not.toEqual([]));
  expect(marks()).toContain("unresolved-import lost");
  expect(await client.request("workspace/symbol", { query: "found" })).toHaveLength(1);
  expect([...client.paramsOf("$/progress"), ...client.paramsOf("client/registerCapability")]).toEqual([]);
});

test.for(["b%20%C3%A9%2B%281%29.py", "b%20%c3%a9+(1).py"])(
  "an open file keeps the spelling %s",
  async (name) => {
    const { client, root, ask } = await editor({ "b é+(1).py": "stale = 1\n" }, BARE);
    const uri = `${uriOf(root)}/${name}`;
    expect(await ask("definition", "fresh = 1\nfre⎸sh\n(", {}, uri)).toMatchObject([{ uri }]);
    expect(await client.request("workspace/symbol", { query: "fresh" })).toMatchObject([
      { location: { uri } },
    ]);
    await eventually(() => expect(client.diagnosticsOf(uri)).toHaveLength(1));
  },
);

test("rename keeps the line breaks and the BOM of files as people save them", async () => {
  const { ask, at, edited } = await editor({ "bom.py": "\ufefffrom main import pot\r\npot\r\n" });
  const edit = await ask("rename", "\r\npo⎸t = 1\r\npot\r\n", { newName: "pan" });
  expect(edited(edit)["main.py"]).toBe("\r\npan = 1\r\npan\r\n");
  // Editors take the BOM off as they load a file, so it is no column.
  const { edits } = edit.documentChanges.find(({ textDocument }) => textDocument.uri === uriOf(at("bom.py")));
  expect(applyEdits("from main import pot\r\npot\r\n", edits)).toBe("from main import pan\r\npan\r\n");
});
