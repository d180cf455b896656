import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { PassThrough } from "node:stream";
import { fileURLToPath } from "node:url";
import { loadProject } from "@pylair/project";
import { expect, onTestFinished, type TestContext, vi } from "vitest";
import { applyEdits, LspClient, offsetAt, positionAt, uriOf } from "../../../test/support/lsp-client.ts";
import { need } from "../../../test/support/outside.ts";
import { type Files, scratchFolder, writeFiles } from "../../../test/support/scratch.ts";
import { serve } from "../src/index.ts";
import { FULL } from "./clients.ts";

/** Marks the cursor in a text. Two of them mark a selection. */
export const CURSOR = "⎸";

/** Waits for something that the server does by itself. */
export const eventually = <T>(check: () => T | Promise<T>) =>
  vi.waitFor(check, { timeout: 60_000, interval: 20 });

/** A home whose settings switch the linters off, and no Python. */
export const quietEnv = () => ({
  HOME: scratchFolder({ ".config/pylair/config.toml": "lint.enable = false\n" }),
  PATH: "",
});

/** Makes a real virtual environment in `root`, and gives the folder of its packages. */
export function makeVenv(context: TestContext, root: string, packages: Files = {}, ...flags: string[]) {
  const python = need(context, "/usr/bin/python3", "install python3 and python3-venv");
  execFileSync(python, ["-m", "venv", "--without-pip", ...flags, join(root, ".venv")]);
  const [site] = loadProject(root, { env: quietEnv() }).environment.sitePackages;
  writeFiles(site, packages);
  return site;
}

/** A server in this process, not yet initialized. The test fails if it logs an error. */
export function connect(env = quietEnv()) {
  const [toServer, fromServer] = [new PassThrough(), new PassThrough()];
  const log: string[] = [];
  const server = serve(toServer, fromServer, { env, log: (line) => log.push(line) });
  onTestFinished(async () => {
    server.stop();
    await server.ended;
    expect(log.filter((line) => line.includes(" error: "))).toEqual([]);
  });
  /** What is sent meanwhile reaches the server in one piece, as when it has been busy. */
  const together = <T>(send: () => T): T => {
    const pieces: string[] = [];
    const write = vi.spyOn(toServer, "write").mockImplementation((piece) => pieces.push(piece) > 0);
    const result = send();
    write.mockRestore();
    toServer.write(pieces.join(""));
    return result;
  };
  return { client: new LspClient(fromServer, toServer), server, log, env, together };
}

/** What a user does in an editor that is open on `root`. Files go by their names below it. */
export function actionsIn(client: LspClient, root: string) {
  const at = (name: string) => (/^(\/|[\w-]+:)/.test(name) ? name : join(root, name));
  const nameOf = (uri: string) => (uri.startsWith("file:") ? relative(root, fileURLToPath(uri)) : uri);
  const textOf = (name: string) => client.textOf(at(name)) ?? readFileSync(at(name), "utf8");
  const document = (name = "main.py") => ({ textDocument: { uri: uriOf(at(name)) } });

  /** Shows the text without its marks, and gives the range between them. */
  const show = (marked: string, name = "main.py") => {
    const text = marked.replaceAll(CURSOR, "");
    const start = marked.indexOf(CURSOR);
    const end = Math.max(start, marked.lastIndexOf(CURSOR) - 1);
    if (client.textOf(at(name)) !== text) client.show(at(name), text);
    return { start: positionAt(text, start, client.encoding), end: positionAt(text, end, client.encoding) };
  };
  const ask = (method: string, marked: string, extra: object = {}, name = "main.py") => {
    const range = show(marked, name);
    return client.request(`textDocument/${method}`, {
      ...document(name),
      position: range.start,
      range,
      ...extra,
    });
  };
  const textIn = (range, name = "main.py") => {
    const text = textOf(name);
    return text.slice(
      offsetAt(text, range.start, client.encoding),
      offsetAt(text, range.end, client.encoding),
    );
  };
  return {
    root,
    at,
    nameOf,
    document,
    show,
    ask,
    textIn,
    write: (files: Files) => writeFiles(root, files),
    save(name = "main.py") {
      writeFiles(root, { [name]: textOf(name) });
      client.notify("textDocument/didSave", document(name));
    },
    labels: async (marked: string, name?: string) =>
      (await ask("completion", marked, {}, name)).items.map(({ label }) => label),
    /** Each location or link as `file:line text`. */
    places: (found) =>
      (found ?? []).map((one) => {
        const [name, range] = [nameOf(one.uri ?? one.targetUri), one.targetSelectionRange ?? one.range];
        return `${name}:${range.start.line + 1} ${textIn(range, name)}`;
      }),
    /** The texts after a workspace edit, by name. */
    edited: (edit) => {
      const listed = edit.documentChanges?.flatMap((one) =>
        one.edits ? [[one.textDocument.uri, one.edits]] : [],
      );
      const changes = (listed ?? Object.entries(edit.changes)).map(([uri, edits]) => [nameOf(uri), edits]);
      return Object.fromEntries(
        changes.map(([name, edits]) => [name, applyEdits(textOf(name), edits, client.encoding)]),
      );
    },
    /** The last pushed diagnostics, each as its code and the text that it marks. */
    marks: (name = "main.py") =>
      client.diagnosticsOf(at(name))?.map(({ code, range }) => `${code} ${textIn(range, name)}`),
    notices: () => client.paramsOf("window/showMessage").map(({ message }) => message),
  };
}

/** An editor that is open on a new folder of `files`, with a server in this process. */
export async function editor(
  files: Files = {},
  { root = scratchFolder(), env = quietEnv(), ...params } = {},
) {
  writeFiles(root, files);
  const connection = connect(env);
  await connection.client.initialize({ ...FULL, rootUri: uriOf(root), ...params });
  return { ...connection, ...actionsIn(connection.client, root) };
}
