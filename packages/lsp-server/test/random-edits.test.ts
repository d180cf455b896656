import fc from "fast-check";
import { expect, test } from "vitest";
import { positionAt } from "../../../test/support/lsp-client.ts";
import { ALE, FULL, VIM_LSP } from "./clients.ts";
import { editor } from "./support.ts";

const STEPS = Number(process.env.PYLAIR_RANDOM_STEPS ?? 1000);
const SEED = Number(process.env.PYLAIR_RANDOM_SEED ?? 1);

const FILES = {
  "shop/__init__.py": 'from .stock import Item, Shelf\n\n__all__ = ["Item", "Shelf"]\n',
  "shop/stock.py": `from dataclasses import dataclass, field


@dataclass
class Item:
    """Something for sale.

    Attributes:
        name: On the label. 😀
    """

    name: str
    tags: list[str] = field(default_factory=list)


class Shelf:
    def __init__(self, *items):
        self.items = {item.name: item for item in items}

    def take(self, name, count=1):
        """:type name: str"""
        return [self.items[name]] * count
`,
  "main.py": `import os.path\r
from shop import Item, Shelf\r
\r
class Fridge(Shelf):\r
    async def chill(self, größe: "Item"):\r
        for item in self.take("é中😀", count=2):\r
            print(f"{item.name!r:>{größe}}", os.path.sep)\r
\r
match Fridge(Item("egg")).take("egg"):\r
    case [Item(name=word)]:\r
        word.upper()\r
`,
};
const NAMES = Object.keys(FILES);
const PIECES = [
  ...`. . ( ) [ ] { } , : = " ' # @ * \\ _ é 😀 """ f"{ self item Item take name lambda`.split(" "),
  ...[
    "",
    "",
    "",
    " ",
    "\t",
    "\n",
    "\r\n",
    "\n    ",
    "import ",
    "from shop import *\n",
    "def f(a):\n    return a\n",
  ],
];
const AT_CURSOR =
  `completion hover signatureHelp definition declaration typeDefinition implementation references
  documentHighlight prepareRename rename prepareCallHierarchy prepareTypeHierarchy selectionRange codeAction`.split(
    /\s+/,
  );
const WHOLE_FILE = ["documentSymbol", "foldingRange", "inlayHint", "semanticTokens/range"];
const SETTINGS = { inlayHints: { enable: true }, diagnostics: { docstringParameters: true } };

const step = fc.record({
  name: fc.constantFrom(...NAMES),
  act: fc.constantFrom(...Array(16).fill("edit"), "undo", "undo", "save", "close"),
  at: fc.noBias(fc.nat(10_000)),
  length: fc.constantFrom(0, 0, 0, 1, 1, 4, 30),
  piece: fc.constantFrom(...PIECES),
  method: fc.constantFrom(...AT_CURSOR, ...WHOLE_FILE),
  waits: fc.boolean(),
});

/** The answer, or the reason for a refusal. Any other error fails the test. */
function answerOf({ client, at, document }, method, name, offset) {
  const text = client.textOf(at(name));
  const place = (where) => positionAt(text, where, client.encoding);
  const range = WHOLE_FILE.includes(method)
    ? { start: place(0), end: place(text.length) }
    : { start: place(offset), end: place(offset + 6) };
  const context = { includeDeclaration: true, diagnostics: [] };
  const params = {
    ...document(name),
    position: place(offset),
    positions: [place(offset)],
    range,
    context,
    newName: "other",
  };
  return client.request(`textDocument/${method}`, params).catch((error) => {
    if (error.code === -32803) return error.message;
    throw error;
  });
}

/** Versions and the numbers of lists tell how a server got here, and libraries are indexed when there is time. */
const comparable = (answer) =>
  JSON.stringify(answer, (key, value) =>
    ["version", "isIncomplete"].includes(key) || (key === "data" && !value?.length) ? undefined : value,
  );

test.for([
  ["utf-16", FULL],
  ["utf-32", VIM_LSP],
  ["utf-8", ALE],
])("after random edits and requests in %s, answers are those of a fresh server", async ([unit, client]) => {
  const params = { ...client, initializationOptions: { ...SETTINGS, completion: { autoImport: false } } };
  const used = await editor(FILES, params);
  const texts = { ...FILES };
  const underWay = [];
  for (const { name, act, at, length, piece, method, waits } of fc.sample(step, {
    seed: SEED + unit.length + Number(unit.slice(4)),
    numRuns: STEPS,
  })) {
    const points = [...texts[name]];
    const index = at % (points.length + 1);
    if (act === "edit") texts[name] = points.toSpliced(index, length, piece).join("");
    if (act === "undo") texts[name] = FILES[name];
    used.client.show(used.at(name), texts[name]);
    const request = answerOf(used, method, name, points.slice(0, index).join("").length + piece.length);
    // A search may be overtaken by the next edit, if the client does not wait for it.
    underWay.push(
      waits ? await request : request.catch((error) => expect(error.code, error.message).toBe(-32801)),
    );
    if (act === "save" || act === "close") used.save(name);
    if (act === "close") used.client.close(used.at(name));
  }
  await Promise.all(underWay);

  const fresh = await editor({}, { ...params, root: used.root });
  for (const { client, at } of [used, fresh]) for (const name of NAMES) client.show(at(name), texts[name]);
  for (const name of NAMES) {
    const offsets = fc.sample(fc.noBias(fc.nat(texts[name].length)), { seed: SEED, numRuns: 10 });
    const questions = [
      ...AT_CURSOR.flatMap((method) => offsets.map((offset) => [method, offset])),
      ...[...WHOLE_FILE, "diagnostic"].map((method) => [method, 0]),
    ];
    for (const [method, offset] of questions) {
      const answers = [used, fresh].map(async (server) =>
        comparable(await answerOf(server, method, name, offset)),
      );
      const [ours, theirs] = (await Promise.all(answers)).map((json) => json.replace(/"resultId":"\d+"/, ""));
      expect(ours, `${method} at ${offset} in ${name}:\n${texts[name]}`).toBe(theirs);
    }
  }
});
