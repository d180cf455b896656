import { describe, expect, test } from "vitest";
import { uriOf } from "../../../test/support/lsp-client.ts";
import { scratchFolder } from "../../../test/support/scratch.ts";
import { able, VIM_LSP } from "./clients.ts";
import { actionsIn, connect, editor, eventually } from "./support.ts";

const FILES = { "tools/kit.py": "def whisk(): ...\ndef whistle(): ...\n" };
const TYPED = "def f(size, step=1):\n    return size + 1.5\ndef g():\n    return 'a'\nword = g()\nf(2)\n";

const completes =
  (marked) =>
  async ({ ask }) =>
    (await ask("completion", marked)).items;
const hovers =
  (marked) =>
  ({ ask }) =>
    ask("hover", marked);
const hints = ({ ask }) => ask("inlayHint", `⎸${TYPED}⎸`);
const checks =
  (text) =>
  async ({ ask }) =>
    (await ask("diagnostic", text)).items;
const searches = ({ client }) => client.request("workspace/symbol", { query: "whis" });
const actions =
  (marked) =>
  ({ ask }) =>
    ask("codeAction", marked, { context: {} });
const HINTS = "inlay-hints.enable = true\n";

/** A setting, a question, and something that the answer has only without the setting. A `!` turns that around. */
test.for([
  ["completion.guesses = false", completes("def f(a):\n    a.lift()\n    a.⎸"), "lift"],
  ["completion.snippets = false", completes("def f(a): ...\nf⎸"), "insertTextFormat"],
  ["completion.auto-import = false", completes("whis⎸"), "whisk"],
  ["completion.case-insensitive = false", completes("''.UP⎸"), "upper"],
  ["completion.resolve-eagerly = true", completes("[].app⎸"), "!Append object"],
  ['completion.ignore-patterns = ["per|up"]', completes("''.up⎸"), '"upper'],
  ["hover.enable = false", hovers("le⎸n"), "len"],
  ["hover.disable.function.all = true", hovers("le⎸n"), "len"],
  ['hover.disable.class.names = ["int"]', hovers("in⎸t"), "int"],
  ['hover.disable.function.full-names = ["builtins.len"]', hovers("le⎸n"), "len"],
  ["hover.disable.keyword.all = true", hovers("pa⎸ss"), "pass"],
  ["hover.disable.module.all = true", hovers("import o⎸s"), "os"],
  ["hover.disable.param.all = true", hovers("def f(si⎸ze): ..."), "size"],
  ["hover.disable.property.all = true", hovers("(1).re⎸al"), "real"],
  ["hover.disable.statement.all = true", hovers("si⎸ze = 1"), "size"],
  ["diagnostics.enable = false", checks("("), "syntax-error"],
  ["diagnostics.syntax = false", checks("("), "syntax-error"],
  ["diagnostics.unresolved-imports = false", checks("import lost"), "unresolved-import"],
  [
    "diagnostics.docstring-parameters = true",
    checks('def f(a):\n    """:param b: No."""'),
    "!docstring-parameter",
  ],
  ['environment.extra-paths = ["tools"]', checks("import kit"), "unresolved-import"],
  ['environment.python-version = "3.10"', checks("import tomllib"), "!unresolved-import"],
  ["semantic-tokens.enable = false", ({ ask }) => ask("semanticTokens/full", "len"), "[0,0,3"],
  [HINTS, hints, "!size="],
  ['workspace.exclude = ["tools"]', searches, "whisk"],
  ['workspace.symbols.ignore-folders = ["tools"]', searches, "whisk"],
  ["workspace.symbols.max-symbols = 1", searches, "whistle"],
  ['code-action.name-extract-function = "part"', actions("def f(a):\n    ⎸print(a)⎸\n"), "!def part("],
  ['docs.style = "numpy"', actions("def ⎸f(a):\n    pass\n"), "!------"],
])("%s takes effect when it is saved", async ([setting, question, sign]) => {
  const open = await editor(FILES);
  const hasSign = async () => JSON.stringify(await question(open)).includes(sign.replace("!", ""));
  expect(await hasSign()).toBe(!sign.startsWith("!"));
  open.write({ ".pylair.toml": setting });
  expect(await hasSign()).toBe(sign.startsWith("!"));
  expect(open.notices()).toEqual([]);
});

test.for([
  ["variable-types", ": str"],
  ["return-types", "-> str"],
  ["parameter-names", "size="],
])("inlay hints for %s have their own switch", async ([key, label]) => {
  const open = await editor({ ".pylair.toml": HINTS });
  expect(await hints(open)).toContainEqual(expect.objectContaining({ label }));
  open.write({ ".pylair.toml": `${HINTS}inlay-hints.${key} = false` });
  expect(await hints(open)).not.toContainEqual(expect.objectContaining({ label }));
  expect(await hints(open)).not.toEqual([]);
});

test.for([
  ["on-open", [0, 1, 2]],
  ["on-change", [1, 1, 2]],
  ["on-save", [1, 2, 2]],
])("with diagnostics.%s off, that event checks nothing", async ([key, counts]) => {
  const { client, show, save, document } = await editor({ ".pylair.toml": `diagnostics.${key} = false` });
  const count = async () => (await client.request("textDocument/diagnostic", document())).items.length;
  const found = [];
  show("import a\n");
  found.push(await count());
  show(key === "on-open" ? "\nimport a\n" : "import a\nimport b\n");
  found.push(await count());
  if (key === "on-open") show("import a\nimport b\n");
  save();
  found.push(await count());
  expect(found).toEqual(counts);
});

test("a mistake is shown with its place, once each time that it is made, and the rest holds", async () => {
  const mistaken = "[hover]\nenable = false\nenabel = true\n";
  const { ask, write, notices, at } = await editor({ ".pylair.toml": mistaken });
  for (const text of [`${mistaken}# more`, "hover.enable = false", mistaken]) {
    expect(await ask("hover", "le⎸n")).toBeNull();
    write({ ".pylair.toml": text });
  }
  await ask("hover", "le⎸n");
  expect(notices()).toEqual(Array(2).fill(expect.stringContaining(`${at(".pylair.toml")}:3`)));
});

describe("the editor's options", () => {
  const OFF = { hover: { enable: false } };

  test("are replaced by each push, under our name or without it, and others' are left alone", async () => {
    const { client, ask, notices } = await editor();
    for (const [settings, isOn] of [
      [{ pylair: OFF, python: { a: 1 } }, false],
      [[], true],
      [{ ...OFF, pylsp: { a: 1 } }, false],
      [null, true],
      [{ pylair: OFF }, false],
      [{ pylair: [] }, true],
    ]) {
      client.notify("workspace/didChangeConfiguration", { settings });
      expect((await ask("hover", "le⎸n")) !== null, JSON.stringify(settings)).toBe(isOn);
    }
    expect(notices()).toEqual([]);
  });

  test("are asked for at the start, and after an empty push", async () => {
    const { client } = connect();
    let section = OFF;
    client.answer = ({ params }) => params.items.map((item) => (item.section === "pylair" ? section : null));
    const root = scratchFolder();
    await client.initialize({ ...VIM_LSP, rootUri: uriOf(root) });
    const { ask } = actionsIn(client, root);
    await eventually(async () => expect(await ask("hover", "le⎸n")).toBeNull());
    section = null;
    client.notify("workspace/didChangeConfiguration", { settings: {} });
    await eventually(async () => expect(await ask("hover", "le⎸n")).not.toBeNull());
  });

  test("make the client ask again for what it has drawn", async () => {
    const refresh = { refreshSupport: true };
    const { client, ask } = await editor({}, able({}, { inlayHint: refresh, semanticTokens: refresh }));
    await ask("hover", "le⎸n");
    client.notify("workspace/didChangeConfiguration", { settings: { pylair: OFF } });
    await ask("hover", "le⎸n");
    const asked = client.received.flatMap(({ id, method }) => (id === undefined ? [] : method));
    expect(asked).toEqual(["workspace/semanticTokens/refresh", "workspace/inlayHint/refresh"]);
  });
});

test("jedi-language-server's options are all accepted, and do what they did there", async () => {
  const hiding = { all: false, names: [], fullNames: [] };
  const kinds = "class function instance keyword module param path property statement".split(" ");
  const initializationOptions = {
    codeAction: { nameExtractVariable: "jls_extract_var", nameExtractFunction: "jls_extract_def" },
    completion: { disableSnippets: true, resolveEagerly: true, ignorePatterns: ["^whist"] },
    diagnostics: { enable: true, didOpen: true, didChange: true, didSave: true },
    hover: { enable: false, disable: Object.fromEntries(kinds.map((kind) => [kind, hiding])) },
    jediSettings: { autoImportModules: ["numpy"], caseInsensitiveCompletion: true, debug: false },
    markupKindPreferred: "plaintext",
    workspace: { extraPaths: ["tools"], symbols: { ignoreFolders: [".nox"], maxSymbols: -1 } },
    semanticTokens: { enable: false },
  };
  const open = await editor(
    { "tools/kit.py": 'def whisk():\n    "Beat."\ndef whistle(): ...' },
    { initializationOptions },
  );
  expect(open.client.capabilities.hoverProvider).toBe(false);
  expect(open.client.capabilities.semanticTokensProvider).toBeUndefined();
  const items = await completes("import kit\nkit.WH⎸")(open);
  expect(items).toMatchObject([{ label: "whisk", documentation: { kind: "plaintext", value: "Beat." } }]);
  expect(items[0].insertTextFormat).toBeUndefined();
  expect(await searches(open)).toHaveLength(2);
  expect(open.notices()).toEqual([]);
});
