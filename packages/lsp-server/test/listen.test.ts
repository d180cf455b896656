import { once } from "node:events";
import { connect } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { WebSocket } from "ws";
import { LspClient } from "../../../test/support/lsp-client.ts";
import { scratchFolder } from "../../../test/support/scratch.ts";
import { listen } from "../src/index.ts";
import { actionsIn, quietEnv } from "./support.ts";

async function listening(options) {
  const log = [];
  const server = await listen({ ...options, env: quietEnv(), log: (line) => log.push(line) });
  onTestFinished(() => server.stop());
  return { ...server, log };
}

async function tcpClient({ host, port }) {
  const socket = connect(port, host);
  const client = new LspClient(socket, socket);
  await client.initialize();
  return { socket, client, ...actionsIn(client, scratchFolder()) };
}

/** Resolves to the reply to `initialize`, or rejects with the refusal. */
async function overWebSocket({ host, port }, origin) {
  const socket = new WebSocket(`ws://${host}:${port}`, { origin });
  await once(socket, "open");
  socket.send(JSON.stringify({ jsonrpc: "2.0", id: 1, method: "initialize", params: {} }));
  const [reply] = await once(socket, "message");
  socket.close();
  return JSON.parse(reply).result.serverInfo.name;
}

test("each TCP client has its own session, and the last exit ends the listening", async () => {
  const server = await listening({ transport: "tcp" });
  expect(server.host).toBe("127.0.0.1");
  (await tcpClient(server)).socket.destroy();
  const [one, other] = [await tcpClient(server), await tcpClient(server)];
  one.show("first = 1", "untitled:1");
  expect(await other.client.request("workspace/symbol", { query: "first" })).toEqual([]);
  one.client.notify("exit");
  await once(one.socket, "close");
  expect(await other.labels("''.⎸")).toContain("upper");
  other.client.notify("exit");
  await server.ended;
});

test("the TCP port hangs up on HTTP, which any web page could send it", async () => {
  const { host, port } = await listening({ transport: "tcp" });
  const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method: "initialize", params: {} });
  await expect(fetch(`http://${host}:${port}/`, { method: "POST", body })).rejects.toMatchObject({
    cause: { code: expect.stringMatching(/UND_ERR_SOCKET|ECONNRESET/) },
  });
});

test("a WebSocket serves programs, local pages and allowed pages, and no others", async () => {
  const server = await listening({ transport: "ws", allowedOrigins: ["https://editor.example"] });
  for (const origin of [
    undefined,
    "http://localhost:3000",
    "http://127.0.0.1",
    "http://[::1]:80",
    "https://editor.example",
  ]) {
    expect(await overWebSocket(server, origin)).toBe("pylair");
  }
  for (const origin of [
    "https://other.example",
    "http://localhost.example",
    "http://editor.example",
    "null",
  ]) {
    await expect(overWebSocket(server, origin)).rejects.toThrow("403");
  }
  expect(server.log.join("")).toContain("https://other.example");
  expect((await fetch(`http://${server.host}:${server.port}/`)).status).toBe(426);
});

test("a port that is taken is an error", async () => {
  const { port } = await listening({ transport: "tcp" });
  await expect(listen({ transport: "ws", port })).rejects.toThrow("EADDRINUSE");
});
