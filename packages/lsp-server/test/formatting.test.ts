import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { applyEdits } from "../../../test/support/lsp-client.ts";
import { scriptsFolder, toolsFolder } from "../../../test/support/python-tools.ts";
import { scratchFolder } from "../../../test/support/scratch.ts";
import { ALE, FULL, NEOVIM_0_7, VIM_LSP } from "./clients.ts";
import { CURSOR, editor, eventually, quietEnv } from "./support.ts";

async function formatting(PATH, params = FULL, files = {}) {
  const actions = await editor(files, { ...params, env: { ...quietEnv(), PATH } });
  const after = async (method, marked, extra = {}) =>
    applyEdits(
      marked.replaceAll(CURSOR, ""),
      await actions.ask(method, marked, extra),
      actions.client.encoding,
    );
  return { ...actions, after };
}

const black = (context) => toolsFolder(context, "current", "black");

test.for([FULL, VIM_LSP, ALE])(
  "formats a whole file whose last line has wide characters and no break",
  async (params, context) => {
    const { after } = await formatting(black(context), params);
    expect(await after("formatting", "a = 1\r\nb='é😀'")).toBe('a = 1\r\nb = "é😀"\r\n');
  },
);

test.for([
  ["a range that ends before a line", FULL, "a = 1\nb=2\nc=3\n"],
  ["Neovim 0.7's, which ends at the start of its last line", NEOVIM_0_7, "a = 1\nb = 2\nc=3\n"],
  ["vim-lsp's, which ends on its last character", VIM_LSP, "a = 1\nb = 2\nc=3\n"],
])("formats %s", async ([, params, result], context) => {
  const { after } = await formatting(black(context), params);
  expect(await after("rangeFormatting", "⎸a=1\n⎸b=2\nc=3\n")).toBe(result);
  expect(await after("rangeFormatting", "a=1\nb⎸=⎸2\nc=3\n")).toBe("a=1\nb = 2\nc=3\n");
});

test("a failure is an error with its cause, which vim-lsp is also shown", async (context) => {
  for (const [params, shown] of [
    [FULL, 0],
    [VIM_LSP, 2],
  ]) {
    const { ask, notices } = await formatting(black(context), params);
    await expect(ask("formatting", "a = 1\nb = (")).rejects.toThrow("line 2");
    const nowhere = { line: -1, character: -1 };
    await expect(ask("rangeFormatting", "a=1", { range: { start: nowhere, end: nowhere } })).rejects.toThrow(
      "no lines",
    );
    expect(notices()).toHaveLength(shown);
  }
});

test("formats on a save by the user, where the setting is on", async (context) => {
  const { after, write } = await formatting(black(context));
  expect(await after("willSaveWaitUntil", "a=1\n", { reason: 1 })).toBe("a=1\n");
  write({ ".pylair.toml": "format.on-save = true" });
  expect(await after("willSaveWaitUntil", "a=1\n", { reason: 1 })).toBe("a = 1\n");
  expect(await after("willSaveWaitUntil", "a=1\n", { reason: 2 })).toBe("a=1\n");
});

test("gives no edits for a text that has changed meanwhile", async (context) => {
  const { ask, show } = await formatting(black(context));
  const request = ask("formatting", "a=1\n");
  show("b=2\na=1\n");
  await expect(request).rejects.toMatchObject({ code: -32801 });
});

test("a formatter that hangs holds up nothing, and can be cancelled", async () => {
  const begun = join(scratchFolder(), "begun");
  const { client, ask, labels } = await formatting(scriptsFolder({ black: `touch ${begun}; sleep 600` }));
  const request = ask("formatting", "a=1\n");
  const id = client.lastId;
  await eventually(() => expect(existsSync(begun)).toBe(true));
  expect(await labels("''.⎸", "other.py")).toContain("upper");
  client.notify("$/cancelRequest", { id });
  await expect(request).rejects.toMatchObject({ code: -32800 });
});

test("formats a notebook's cell without a closing break, and leaves one with magics alone", async (context) => {
  const { client } = await formatting(black(context));
  const cells = ["a=1", "%time b=2"].map((text, index) => ({
    uri: `cell:${index}`,
    languageId: "python",
    text,
  }));
  const notebookDocument = {
    uri: "untitled:nb",
    cells: cells.map(({ uri }) => ({ kind: 2, document: uri })),
  };
  client.notify("notebookDocument/didOpen", { notebookDocument, cellTextDocuments: cells });
  const format = async ({ uri, text }) =>
    applyEdits(text, await client.request("textDocument/formatting", { textDocument: { uri } }));
  expect(await Promise.all(cells.map(format))).toEqual(["a = 1", "%time b=2"]);
});
