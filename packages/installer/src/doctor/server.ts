/** Starts the server as an editor would, and asks it for one completion. */
import { spawn } from "node:child_process";
import { FrameReader, frame } from "@pylair/lsp-server";
import type { Variables } from "@pylair/project";
import { causeOf } from "@pylair/runtime";
import { ok, problem, type Result } from "./checkup.ts";

const PATIENCE_MS = 30_000;

interface Reply {
  readonly id?: number;
  readonly method?: string;
  readonly error?: { readonly message: string };
  readonly result?: unknown;
}

async function* messagesOf(stream: AsyncIterable<Buffer>): AsyncGenerator<Reply> {
  const read: string[] = [];
  const reader = new FrameReader({
    message: (json) => read.push(json),
    fault() {
      throw new Error("it printed something that is not the protocol");
    },
  });
  for await (const chunk of stream) {
    reader.push(chunk);
    for (const json of read.splice(0)) yield JSON.parse(json);
  }
}

async function converse(send: (message: object) => void, messages: AsyncGenerator<Reply>): Promise<void> {
  let id = 0;
  const ask = async (method: string, params?: object): Promise<unknown> => {
    send({ id: ++id, method, params });
    for (;;) {
      const { done, value } = await messages.next();
      if (done) throw new Error(`it gave no answer to ${method}`);
      if (value.id !== id || value.method !== undefined) continue;
      if (value.error) throw new Error(`${method} failed: ${value.error.message}`);
      return value.result;
    }
  };
  await ask("initialize", { processId: process.pid, rootUri: null, capabilities: {} });
  send({ method: "initialized", params: {} });
  const textDocument = {
    uri: "untitled:doctor",
    languageId: "python",
    version: 1,
    text: "import os\nos.getc",
  };
  send({ method: "textDocument/didOpen", params: { textDocument } });
  const position = { line: 1, character: 7 };
  const completions = await ask("textDocument/completion", { textDocument, position });
  if (!JSON.stringify(completions).includes("getcwd"))
    throw new Error("it does not know the standard library");
  await ask("shutdown");
  send({ method: "exit" });
}

export async function checkServer(
  [command = "", ...args]: readonly string[],
  env: Variables,
): Promise<Result> {
  const server = spawn(command, [...args, "lsp"], { env, timeout: PATIENCE_MS, killSignal: "SIGKILL" });
  let said = "";
  server.stderr.on("data", (chunk) => {
    said += chunk;
  });
  server.on("error", (error) => {
    said += error.message;
  });
  // If it has gone, the missing answer tells.
  server.stdin.on("error", () => {});
  const closed = new Promise((resolve) => server.on("close", resolve));
  try {
    const send = (message: object): void =>
      void server.stdin.write(frame(JSON.stringify({ jsonrpc: "2.0", ...message })));
    await converse(send, messagesOf(server.stdout));
    return ok("starts, and completes from the standard library");
  } catch (error) {
    server.kill();
    await closed;
    const cause = causeOf(said) || (error instanceof Error ? error.message : String(error));
    return problem(
      `does not work: ${cause}`,
      'run "npx install" in the checkout, or install the package again',
    );
  } finally {
    server.kill();
  }
}
