import { parse } from "@pylair/parser";
import fc from "fast-check";
import { expect, test } from "vitest";
import { applyEdits, positionAt, uriOf } from "../../../test/support/lsp-client.ts";
import { withoutMagics } from "../src/workspace/magics.ts";
import { CURSOR, editor, eventually } from "./support.ts";

const cell = (number) => `vscode-notebook-cell:/nb.ipynb#${number}`;
const item = (number, text, languageId = "python") => ({
  uri: cell(number),
  languageId,
  version: 1,
  text: text.replace(CURSOR, ""),
});

/** A notebook of these cells, of which one may hold the cursor. */
async function notebook(texts, files = {}) {
  const actions = await editor(files);
  const { client, at } = actions;
  const notebookDocument = { uri: uriOf(at("nb.ipynb")), notebookType: "jupyter-notebook", version: 1 };
  client.notify("notebookDocument/didOpen", {
    notebookDocument: {
      ...notebookDocument,
      cells: texts.map((_, number) => ({ kind: 2, document: cell(number) })),
    },
    cellTextDocuments: texts.map((text, number) => item(number, text)),
  });
  const ask = (method, extra = {}, number = texts.findIndex((text) => text.includes(CURSOR))) => {
    const position = positionAt(texts[number], texts[number].indexOf(CURSOR));
    return client.request(`textDocument/${method}`, {
      textDocument: { uri: cell(number) },
      position,
      ...extra,
    });
  };
  const labels = async () => (await ask("completion")).items.map(({ label }) => label);
  const change = (cells) =>
    client.notify("notebookDocument/didChange", { notebookDocument, change: { cells } });
  return { client, ask, labels, change, notebookDocument };
}

test("a cell sees earlier cells, and the modules beside the notebook", async () => {
  const texts = ["%pip install x\nimport near", "\nword = near.text", "%time wo⎸rd.upper()"];
  const { ask } = await notebook(texts, { "near.py": "text = ''" });
  expect((await ask("hover")).contents.value).toContain("word: str");
  expect(await ask("definition")).toMatchObject([
    { targetUri: cell(1), targetSelectionRange: { start: { line: 1, character: 0 } } },
  ]);
  const { documentChanges } = await ask("rename", { newName: "term" });
  expect(
    documentChanges.map(({ textDocument, edits }, index) => [
      textDocument.uri,
      applyEdits(texts[index + 1].replace(CURSOR, ""), edits),
    ]),
  ).toEqual([
    [cell(1), "\nterm = near.text"],
    [cell(2), "%time term.upper()"],
  ]);
  expect(await ask("documentSymbol", {}, 1)).toMatchObject([{ name: "word", range: { start: { line: 1 } } }]);
  expect(await ask("documentSymbol", {}, 2)).toEqual([]);
  expect((await ask("semanticTokens/full", {}, 2)).data.slice(0, 3)).toEqual([0, 6, 4]);
});

test("follows cells that are edited, added, turned into prose and removed", async () => {
  const { client, labels, change } = await notebook(["a = ''", "a.⎸"]);
  expect(await labels()).toContain("upper");
  const range = { start: { line: 0, character: 4 }, end: { line: 0, character: 6 } };
  change({ textContent: [{ document: { uri: cell(0), version: 2 }, changes: [{ range, text: "[]" }] }] });
  expect(await labels()).toContain("append");
  const cells = [
    { kind: 2, document: cell(7) },
    { kind: 2, document: cell(8) },
  ];
  change({
    structure: {
      array: { start: 1, deleteCount: 0, cells },
      didOpen: [item(7, "import lost\na = {}"), item(8, "a = 1", "sql")],
    },
  });
  expect(await labels()).toContain("setdefault");
  await eventually(() => expect(client.diagnosticsOf(cell(7))).toHaveLength(1));
  change({ data: [{ kind: 1, document: cell(7) }] });
  expect(await labels()).toContain("append");
  expect(client.diagnosticsOf(cell(7))).toEqual([]);
  change({
    structure: {
      array: { start: 0, deleteCount: 3 },
      didClose: [0, 7, 8].map((number) => ({ uri: cell(number) })),
    },
  });
  expect(await labels()).not.toContain("append");
});

test("findings stand in their own cell, and magics and a bare await are none", async () => {
  const texts = [
    "!ls\nawait f()",
    "x = 1\ndef f():",
    "from __future__ import annotations\nimport lost",
    "%%bash\nif [",
    "pip install lost",
    "  y = 1\n  z = y",
  ];
  const { client, notebookDocument } = await notebook(texts);
  const findings = () =>
    texts.map((_, number) =>
      client.diagnosticsOf(cell(number))?.map(({ code, range }) => `${code} ${range.start.line}`),
    );
  await eventually(() =>
    expect(findings()).toEqual([[], ["syntax-error 1"], ["unresolved-import 1"], [], [], []]),
  );
  client.notify("notebookDocument/didClose", { notebookDocument, cellTextDocuments: [] });
  await eventually(() => expect(findings()).toEqual(texts.map(() => [])));
});

test("an import from completion lands in the cell itself", async () => {
  const { ask } = await notebook(["from tools import spoon", "x = whis⎸"], {
    "tools.py": "spoon = 1\ndef whisk(): ...",
  });
  const { additionalTextEdits } = (await ask("completion")).items.find(({ label }) => label === "whisk");
  expect(applyEdits("x = whis", additionalTextEdits)).toBe("from tools import whisk\nx = whis");
});

test.for([
  "%matplotlib inline",
  "!pip install 'a[b]' \\\n  --quiet\nx = 1",
  "for name in names:\n    !echo {name} it's\nprint(1)",
  "files = !ls -l\na, b = %sx (",
  "len?\nos.path.join??\n?len\nnp.*load*?",
  "%%time\nx = 1",
  "pip install numpy==2.0 -q",
  "cd ..\nls -l",
  "\n    x = 1\n    if x:\n        !echo\n    y = 2",
  "%%sql\nSELECT 'a FROM b",
  "%time total = sum(x)\r\n%timeit -n 3 f()\r\n",
])("%j reads as Python", (text) => {
  expect(parse(withoutMagics(text)).errors).toEqual([]);
});

test.for([
  "x = (7\n     % 2\n     != 1)",
  "s = '''\n%d\n!\nwhat?\n'''",
  "x = 7 \\\n  % 2",
  "# why?\ny = a % b",
  "a != b",
  "pip = 1\ncd (2)\nls if a else b\ntime - 1",
])("%j is Python already", (text) => expect(withoutMagics(text)).toBe(text));

test("magics never change a cell's length", () => {
  const pieces = fc.constantFrom(..."%!?=()'\"\\#a. \n\r*".split(""), "%%", "%time ", "'''", "😀");
  const cells = fc.array(pieces, { maxLength: 12 }).map((parts) => parts.join(""));
  fc.assert(
    fc.property(cells, (text) => withoutMagics(text).length === text.length),
    { seed: 1, numRuns: 5000 },
  );
});
