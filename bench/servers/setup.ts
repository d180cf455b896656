import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { type Diagnostic, ProcessClient, uriOf } from "../../test/support/lsp-client.ts";

/** Scratch projects, and the servers that are measured in them. */

export const repository = resolve(import.meta.dirname, "../..");
/** The Python whose installed packages are the sample. */
export const python = process.env.BENCH_PYTHON ?? "/usr/bin/python3";

export interface Server {
  readonly name: string;
  readonly version: string;
  readonly command: readonly [string, ...string[]];
}

export interface Workspace {
  readonly root: string;
  readonly env: NodeJS.ProcessEnv;
}

export const run = (command: string, ...args: string[]): string =>
  execFileSync(command, args, { encoding: "utf8", maxBuffer: 1 << 28 }).trim();

const scratch = realpathSync(mkdtempSync(join(tmpdir(), "pylair-bench-")));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

/** A new project, whose environment sees the sample packages. Each `home` has caches of its own. */
export function newWorkspace(home: string, files: Readonly<Record<string, string>> = {}): Workspace {
  const venv = join(scratch, "venv");
  if (!existsSync(venv)) run(python, "-m", "venv", "--without-pip", "--system-site-packages", venv);
  const root = mkdtempSync(join(scratch, "project-"));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  }
  const HOME = join(scratch, "homes", home);
  mkdirSync(HOME, { recursive: true });
  return {
    root,
    env: { HOME, LANG: "C.UTF-8", VIRTUAL_ENV: venv, PATH: `${join(venv, "bin")}:${process.env.PATH}` },
  };
}

export function packageFolder(name: string): string {
  return run(
    python,
    "-c",
    "import importlib.util as u, sys; print(u.find_spec(sys.argv[1]).submodule_search_locations[0])",
    name,
  );
}

/** A project that holds a copy of an installed package's source. */
export function workspaceOfPackage(home: string, name: string): Workspace {
  const workspace = newWorkspace(home, { "pyproject.toml": "" });
  const filter = (path: string): boolean => !/__pycache__|\/(static|locale)$/.test(path);
  cpSync(packageFolder(name), join(workspace.root, name), { recursive: true, dereference: true, filter });
  return workspace;
}

const formats = ["markdown", "plaintext"];
const capabilities = {
  textDocument: {
    completion: {
      completionItem: {
        documentationFormat: formats,
        resolveSupport: { properties: ["documentation", "detail"] },
      },
    },
    hover: { contentFormat: formats },
    publishDiagnostics: {},
  },
};

export async function start(
  { command: [program, ...args] }: Server,
  { root, env }: Workspace,
): Promise<ProcessClient> {
  const client = new ProcessClient(program, args, { cwd: root, env });
  const workspaceFolders = [{ uri: uriOf(root), name: "bench" }];
  await client.initialize({ processId: process.pid, rootUri: uriOf(root), workspaceFolders, capabilities });
  client.notify("workspace/didChangeConfiguration", { settings: {} });
  return client;
}

export interface Item {
  readonly label: string;
  readonly sortText?: string;
  readonly detail?: string;
}

/** The items offered right after a dot, in the order in which an editor shows them. A server that fails offers none. */
export async function itemsAt(client: ProcessClient, path: string, offset: number): Promise<Item[]> {
  const context = { triggerKind: 2, triggerCharacter: "." };
  const result = await client
    .ask<{ items: Item[] } | Item[] | null>("completion", path, offset, { context })
    .catch(() => null);
  const key = ({ sortText, label }: Item): string => sortText ?? label;
  return (Array.isArray(result) ? result : (result?.items ?? []))
    .toSorted((a, b) => Number(key(a) > key(b)) - Number(key(a) < key(b)))
    .map((item) => ({ ...item, label: item.label.replace(/\(.*/s, "") }));
}

export async function complete(client: ProcessClient, path: string, offset: number): Promise<string[]> {
  return (await itemsAt(client, path, offset)).map(({ label }) => label);
}

const WARNING = 2;

/** Shows a text and asks for its errors and warnings. Undefined for a server that cannot be asked. */
export async function findingsOf(
  client: ProcessClient,
  path: string,
  text: string,
): Promise<Diagnostic[] | undefined> {
  client.show(path, text);
  const ask = (): Promise<{ items?: (Diagnostic & { severity?: number })[] } | null> =>
    client.request("textDocument/diagnostic", { textDocument: { uri: uriOf(path) } });
  // A server may refuse a request that an edit has overtaken.
  const report = await ask()
    .catch(ask)
    .catch(() => null);
  return report?.items?.filter(({ severity = 1 }) => severity <= WARNING);
}

/** Resident memory of the server and all its children. */
export const memoryOf = (client: ProcessClient): number =>
  client.processes().reduce((sum, { mib }) => sum + mib, 0);

export function quantile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))] ?? Number.NaN;
}

export async function timed<T>(action: () => Promise<T>): Promise<{ ms: number; value: T }> {
  const started = performance.now();
  const value = await action();
  return { ms: performance.now() - started, value };
}

/** Up to `count` of the items, the same ones for the same seed. */
export function sample<T>(items: readonly T[], count: number, seed: number): T[] {
  let state = seed;
  const next = (): number => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state;
  };
  const chosen = new Set(
    items
      .map((_, index) => ({ index, key: next() }))
      .sort((a, b) => a.key - b.key)
      .slice(0, count)
      .map(({ index }) => index),
  );
  return items.filter((_, index) => chosen.has(index));
}

export function pylair(): Server {
  const bin = process.env.PYLAIR_BIN ?? join(repository, "packages/cli/dist/pylair.cjs");
  if (!existsSync(bin)) throw new Error(`${bin} is missing: run npm test once`);
  return {
    name: "pylair",
    version: run(process.execPath, bin, "--version"),
    command: [bin, "lsp"],
  };
}
