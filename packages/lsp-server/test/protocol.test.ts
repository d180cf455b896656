import { expect, onTestFinished, test, vi } from "vitest";
import { uriOf } from "../../../test/support/lsp-client.ts";
import { REQUESTS } from "../src/requests.ts";
import { frame, MAX_MESSAGE_BYTES } from "../src/rpc/framing.ts";
import { connect, editor, eventually } from "./support.ts";

const codeOf = (request) =>
  request.then(
    () => "no error",
    ({ code }) => code,
  );
const errorCodes = (client) => client.received.flatMap(({ error }) => error?.code ?? []);
const ORIGIN = { line: 0, character: 0 };

/** An editor in which a search takes many slices on any machine, as the clock jumps whenever it is read. */
function slowEditor() {
  let now = performance.now();
  const clock = vi.spyOn(performance, "now").mockImplementation(() => {
    now += 5;
    return now;
  });
  onTestFinished(() => clock.mockRestore());
  const users = Array.from({ length: 100 }, (_, number) => [`m${number}.py`, "from shared import helper\n"]);
  return editor({ "shared.py": "def helper(): ...\n", ...Object.fromEntries(users) });
}
const REFERENCES = { context: { includeDeclaration: true } };

test("keeps to the order of initialize, shutdown and exit", async () => {
  const { client, server } = connect();
  client.notify("textDocument/didOpen", { textDocument: { uri: "untitled:1", text: "(" } });
  expect(await codeOf(client.request("workspace/symbol", { query: "" }))).toBe(-32002);
  const reply = await client.request("initialize", { processId: null, capabilities: {} });
  expect(reply.serverInfo).toEqual({ name: "pylair", version: expect.stringMatching(/^\d+\.\d+\.\d+/) });
  expect(await codeOf(client.request("initialize", {}))).toBe(-32600);
  for (const method of ["no/such", "$/nothing", "constructor"])
    expect(await codeOf(client.request(method))).toBe(-32601);
  expect(await client.request("shutdown")).toBeNull();
  expect(await codeOf(client.request("workspace/symbol", { query: "" }))).toBe(-32600);
  client.notify("exit");
  expect(await server.ended).toBe("exit");
});

test.for([
  undefined,
  null,
  [],
  { capabilities: null },
  { capabilities: [], workspaceFolders: {}, rootUri: "" },
])("starts on the parameters %j", async (params) => {
  const { client } = connect();
  expect(await client.request("initialize", params)).toHaveProperty("capabilities.hoverProvider", true);
});

test.for([
  ["text that is not JSON", frame("{nope"), -32700],
  ["bytes that are not UTF-8", Buffer.from("Content-Length: 2\r\n\r\n\xff\xfe", "latin1"), -32700],
  ["a header without a length", "Content-Type: text\r\n\r\n", -32700],
  ["a length that is no number", "Content-Length: many\r\n\r\n", -32700],
  ["a negative length", "Content-Length: -4\r\n\r\n", -32700],
  ["a length that is too short", 'Content-Length: 4\r\n\r\n{"id": 1}', -32700],
  ["a list", frame("[]"), -32600],
  ["null", frame("null"), -32600],
  ["a method that is a number", frame('{"id": "x", "method": 7}'), -32600],
])("answers %s with an error, and reads on", async ([, bytes, code]) => {
  const { client, labels } = await editor();
  client.write(bytes);
  expect(await labels("''.⎸")).toContain("upper");
  expect(errorCodes(client)).toEqual([code]);
});

test("takes messages cut anywhere, any case of header, stray bytes and ids that are strings", async () => {
  const { client } = await editor({ "é.py": "def größe(): ..." });
  const body = '{"id": "é", "method": "workspace/symbol", "params": {"query": "größe"}}';
  const bytes = Buffer.from(
    `junk\ncontent-length:${Buffer.byteLength(body)}\r\nContent-Type: a/b\r\n\r\n${body}`,
  );
  for (const byte of bytes) client.write(Uint8Array.of(byte));
  client.write(frame('{"id": 999, "result": "an answer to nothing"}'));
  await eventually(() => expect(client.received).toMatchObject([{ id: "é", result: [{ name: "größe" }] }]));
});

test("refuses a message past the limit at its header, and skips its body", async () => {
  const { client, labels } = await editor();
  client.write(`Content-Length: ${MAX_MESSAGE_BYTES + 1}\r\n\r\n`);
  await eventually(() => expect(client.received[0].error.message).toContain("64 MiB"));
  client.write(Buffer.alloc(MAX_MESSAGE_BYTES + 1));
  expect(await labels("''.⎸")).toContain("upper");
});

test("refuses a file past the limit, and takes it again once it is smaller", async () => {
  const { client, at, document, labels } = await editor();
  client.show(at("main.py"), "#".repeat(2 ** 24 + 1));
  await expect(client.request("textDocument/hover", { ...document(), position: ORIGIN })).rejects.toThrow(
    "16 MiB",
  );
  await eventually(() => expect(client.diagnosticsOf(at("main.py"))).toHaveLength(1));
  client.close(at("main.py"));
  expect(await labels("''.⎸")).toContain("upper");
});

test("no request fails as a bug on missing parameters, unknown documents or far positions", async () => {
  const { client, show, document } = await editor();
  show("def f(a):\n    return f(a)\n");
  const uris = [
    "file:///no/such.py",
    "file:///%zz",
    "file:///a%00",
    "file://host/a.py",
    "file:///",
    "odd",
    "",
  ];
  const documents = [document().textDocument, null, 7, ...uris.map((uri) => ({ uri }))];
  const far = [
    [1e9, 1e9],
    [-1, -1],
    [0, 1e9],
    [0.5, 4.5],
    [1, -3],
  ].map(([line, character]) => ({ line, character }));
  for (const method of Object.keys(REQUESTS).filter((name) => !/formatting/i.test(name))) {
    expect([-32602, "no error"], method).toContain(await codeOf(client.request(method)));
    for (const textDocument of documents) {
      for (const position of [...far, null, { line: "1" }]) {
        const range = { start: position, end: ORIGIN };
        const item = { ...textDocument, selectionRange: range };
        const params = { textDocument, position, positions: [position], range, item, newName: "g" };
        const allowed = position === null || position.line === "1" || !textDocument?.uri ? [-32602] : [];
        const needsMore = /^(workspace|completionItem|pylair)\//.test(method) ? [-32602] : [];
        const code = await codeOf(client.request(method, params));
        expect(
          ["no error", -32803, ...allowed, ...needsMore],
          `${method} ${JSON.stringify(params)}`,
        ).toContain(code);
      }
    }
  }
});

test("a malformed notification changes nothing", async () => {
  const { client, show, document, labels, log } = await editor();
  show("word = ''\nword.");
  const textDocument = { ...document().textDocument, version: 2 };
  const good = { range: { start: ORIGIN, end: ORIGIN }, text: "#" };
  for (const contentChanges of [null, [good, {}], [good, null], [good, { range: {}, text: "" }]]) {
    client.notify("textDocument/didChange", { textDocument, contentChanges });
  }
  client.notify("textDocument/didChange", { ...document("other.py"), contentChanges: [good] });
  client.notify("textDocument/didOpen", document());
  client.notify("textDocument/didClose", document("other.py"));
  client.notify("$/cancelRequest", { id: {} });
  for (const kind of ["textDocument", "notebookDocument"]) {
    for (const event of ["didOpen", "didChange", "didSave", "didClose"]) client.notify(`${kind}/${event}`);
  }
  for (const event of ["Configuration", "WorkspaceFolders", "WatchedFiles"])
    client.notify(`workspace/didChange${event}`);
  expect(await labels("word = ''\nword.⎸")).toContain("upper");
  expect(log.join("")).toContain("other.py is not open");
});

test("applies changes in order, clamps their ranges, and takes a whole text among them", async () => {
  const { client, show, document } = await editor();
  show("");
  const change = (line, character, text) => ({
    range: { start: { line, character }, end: { line, character } },
    text,
  });
  const contentChanges = [{ text: "a = 1\r\nb = 2\r" }, change(0, 99, "; c = 3"), change(99, 0, "d = 4")];
  client.notify("textDocument/didChange", {
    textDocument: { ...document().textDocument, version: 2 },
    contentChanges,
  });
  const symbols = await client.request("textDocument/documentSymbol", document());
  expect(symbols.map(({ name, range }) => `${name}${range.start.line}`)).toEqual(["a0", "c0", "b1", "d2"]);
});

test("a request that is cancelled while it waits is never begun", async () => {
  const { client, ask, together } = await editor();
  const [first, second] = together(() => {
    const requests = [ask("hover", "le⎸n"), ask("definition", "le⎸n")];
    client.notify("$/cancelRequest", { id: client.lastId });
    return requests.map(codeOf);
  });
  expect([await first, await second]).toEqual(["no error", -32800]);
});

test("drops a request that an edit and the same request have overtaken", async () => {
  const { ask, together } = await editor();
  const answers = await Promise.all(
    together(() => [
      ask("completion", "''.⎸"),
      ask("hover", "le⎸n"),
      ask("completion", "[].⎸"),
      ask("completion", "[].⎸"),
    ]),
  );
  expect(answers.map((answer) => answer !== null)).toEqual([false, true, true, true]);
});

test("long work yields to keystrokes, reports progress, and can be cancelled", async () => {
  const { client, ask, labels, show } = await slowEditor();
  show("", "main.py");
  const search = (extra) =>
    ask("references", "def hel⎸per(): ...\n", { ...REFERENCES, ...extra }, "shared.py");

  const cancelled = codeOf(search({}));
  const id = client.lastId;
  await labels("''.⎸");
  client.notify("$/cancelRequest", { id });
  expect(await cancelled).toBe(-32800);

  const order = [];
  const whole = search({ workDoneToken: "mine" }).finally(() => order.push("search"));
  await labels("[].⎸").finally(() => order.push("keystroke"));
  expect(await whole).toHaveLength(101);
  expect(order).toEqual(["keystroke", "search"]);
  const kinds = client
    .paramsOf("$/progress")
    .flatMap(({ token, value }) => (token === "mine" ? value.kind : []));
  expect([kinds[0], kinds.at(-1)]).toEqual(["begin", "end"]);
});

test("gives no edits or places for a text that changed during the work", async () => {
  const { ask, show } = await slowEditor();
  const text = "def hel⎸per(): ...\n";
  show("", "main.py");
  const rename = codeOf(ask("rename", text, { newName: "aide" }, "shared.py"));
  show("from shared import helper\n", "main.py");
  expect(await rename).toBe(-32801);

  const references = codeOf(ask("references", text, REFERENCES, "shared.py"));
  show("\n\nfrom shared import helper\n", "main.py");
  expect(await references).toBe(-32801);

  const opening = codeOf(ask("rename", text, { newName: "aide" }, "shared.py"));
  show("from shared import helper as other\n", "m0.py");
  expect(await opening).toBe(-32801);
});

test("answers about a file that is on disk and not open", async () => {
  const { client, at } = await editor({ "closed.py": "class Gate: ...\n" });
  const textDocument = { uri: uriOf(at("closed.py")) };
  expect(await client.request("textDocument/documentSymbol", { textDocument })).toMatchObject([
    { name: "Gate" },
  ]);
});
