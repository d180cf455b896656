import { execFileSync, spawn, spawnSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { LspClient, ProcessClient, uriOf } from "../../../test/support/lsp-client.ts";
import { pylair } from "../../../test/support/outside.ts";
import { scriptsFolder, toolsFolder } from "../../../test/support/python-tools.ts";
import { scratchEnv, scratchFolder } from "../../../test/support/scratch.ts";

const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 50 });
const run = (...args) =>
  spawnSync(process.execPath, [pylair, "lsp", ...args], { env: scratchEnv(), encoding: "utf8", input: "" });

function start(args = [], { PATH = "", cwd = scratchFolder() } = {}) {
  const client = new ProcessClient(process.execPath, [pylair, "lsp", ...args], {
    cwd,
    env: { ...scratchEnv(), PATH },
  });
  onTestFinished(() => client.kill());
  return client;
}

async function completes(client, path = "untitled:1") {
  client.show(path, "''.");
  expect((await client.ask("completion", path, 3)).items).toContainEqual(
    expect.objectContaining({ label: "upper" }),
  );
}

/** Of these processes, those that still run. */
function running(processes) {
  const rows = execFileSync("ps", ["-eo", "pid=,stat="], { encoding: "utf8" }).trim().split("\n");
  const alive = rows.flatMap((row) => (row.includes("Z") ? [] : Number.parseInt(row, 10)));
  return processes.filter(({ pid }) => alive.includes(pid));
}

test("only the protocol reaches standard output, however much is logged", async () => {
  const client = start(["--stdio", "-vv", "--clientProcessId=1"]);
  await client.initialize({ initializationOptions: { hovr: true } });
  client.write("Content-Length: 1\r\n\r\n{");
  await completes(client);
  await client.request("shutdown");
  client.notify("exit");
  expect(await client.exited).toBe(0);
  expect(client.strayBytes).toBe(0);
  expect(client.stderr).toMatch(/not JSON[\s\S]*hovr[\s\S]*textDocument\/completion took/);
});

test("exits with 1 if exit comes without shutdown", async () => {
  const client = start();
  await client.initialize();
  client.notify("exit");
  expect(await client.exited).toBe(1);
});

test("answers all that was sent before its input closed, however long the answer", async () => {
  const client = start();
  await client.initialize();
  client.show("untitled:1", Array.from({ length: 20_000 }, (_, number) => `name${number} = 1\n`).join(""));
  const replies = [client.ask("documentSymbol", "untitled:1", 0), client.request("shutdown")];
  client.child.stdin.end();
  expect((await Promise.all(replies))[0]).toHaveLength(20_000);
  expect(await client.exited).toBe(0);
});

test("starts no other process before a linter is due, and works without its working directory", async () => {
  const cwd = scratchFolder();
  const client = start([], { cwd, PATH: "/usr/bin" });
  await client.initialize({ initializationOptions: { lint: { enable: false } } });
  rmSync(cwd, { recursive: true });
  await completes(client);
  await eventually(() => expect(client.diagnosticsOf("untitled:1")).toBeDefined());
  expect(client.processes()).toHaveLength(1);
  expect(client.stderr).toBe("");
});

describe("the server and its children end", () => {
  /** A server with a warm flake8, and a pylint that hangs. */
  async function busy(context, params = {}) {
    const PATH = `${scriptsFolder({ pylint: "sleep 600" })}:${toolsFolder(context, "current", "flake8")}`;
    const client = start([], { PATH });
    const root = scratchFolder();
    await client.initialize({ rootUri: uriOf(root), ...params });
    const path = join(root, "a.py");
    const lints = async (name) => {
      client.show(path, `import ${name}\n`);
      await eventually(() => expect(client.diagnosticsOf(path)?.[0]?.message).toContain(`'${name}'`));
    };
    await lints("os");
    await eventually(() => expect(client.processes().map(({ command }) => command)).toContain("sleep 600"));
    return { client, lints };
  }

  test.for([
    ["on exit", (client) => client.notify("exit")],
    ["on SIGTERM", (client) => client.child.kill("SIGTERM")],
    ["on SIGKILL", (client) => client.child.kill("SIGKILL")],
    ["when the input closes", (client) => client.child.stdin.end()],
    ["when the output closes", (client) => client.child.stdout.destroy() && client.show("untitled:1", "")],
  ])("%s", async ([, end], context) => {
    const { client } = await busy(context);
    const processes = client.processes();
    end(client);
    await eventually(() => expect(running(processes)).toEqual([]));
  });

  test("when the editor dies while another process holds the pipe open", async (context) => {
    const editor = spawn("sleep", ["600"]);
    onTestFinished(() => editor.kill());
    const { client } = await busy(context, { processId: editor.pid });
    const processes = client.processes();
    editor.kill("SIGKILL");
    await eventually(() => expect(running(processes)).toEqual([]));
  });

  test("but not when a worker is killed", async (context) => {
    const { client, lints } = await busy(context);
    const worker = client.processes().find(({ command }) => command.includes("flake8"));
    process.kill(worker.pid, "SIGKILL");
    await lints("sys");
    await completes(client);
  });
});

describe("jedi-language-server's flags", () => {
  test("--version, --help, and two transports at once", () => {
    expect(run("--version")).toMatchObject({ status: 0, stdout: expect.stringMatching(/^\d+\.\d+\.\d+\n$/) });
    expect(run("-h")).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/--host[\s\S]*127\.0\.0\.1[\s\S]*2087/),
    });
    expect(run("--tcp", "--ws")).toMatchObject({ status: 1, stderr: expect.stringContaining("exclude") });
  });

  test.for([
    [["--port", "70000"], "0 to 65535"],
    [["--allow-origin", "editor"], "such as"],
    [["--log-file", "/no/such/folder/log"], "/no/such/folder/log"],
  ])("%j is refused with the cause", ([args, cause]) => {
    expect(run(...args)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(cause) });
  });

  test("--log-file is written over, and takes the place of standard error", async () => {
    const cwd = scratchFolder({ log: "old" });
    const client = start(["--log-file", "log", "--verbose"], { cwd });
    await client.initialize({ clientInfo: { name: "ed" } });
    expect(readFileSync(join(cwd, "log"), "utf8")).toMatch(/^\S+ info: serving ed/);
    expect(client.stderr).toBe("");
  });

  test("--tcp listens on loopback, and ends with its client", async () => {
    const server = start(["--tcp", "--port", "0"]);
    await eventually(() => expect(server.stderr).toMatch(/tcp:\/\/127\.0\.0\.1:\d+\n/));
    const socket = connect(Number(/:(\d+)\n/.exec(server.stderr)[1]), "127.0.0.1");
    const client = new LspClient(socket, socket);
    await client.initialize();
    await completes(client);
    client.notify("exit");
    expect(await server.exited).toBe(0);
  });

  test("--ws listens on loopback, and ends on SIGTERM", async () => {
    const server = start(["--ws", "--port", "0"]);
    await eventually(() => expect(server.stderr).toMatch(/ws:\/\/127\.0\.0\.1:\d+\n/));
    server.child.kill("SIGTERM");
    expect(await server.exited).toBe(0);
  });
});
