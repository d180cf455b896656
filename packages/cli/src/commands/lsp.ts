import { openSync, writeSync } from "node:fs";
import { diskHost, parseCommonStubs } from "@pylair/inference";
import { listen, type ServerOptions, serve } from "@pylair/lsp-server";
import { InvalidArgumentError, Option } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { newCommand } from "../new-command.ts";
import { makeSnapshot, restoreEnvironment } from "../start/snapshot.ts";
import { tuneForServing } from "../start/v8-tuning.ts";
import { warmUp } from "../start/warm-up.ts";

interface Options {
  readonly stdio?: boolean;
  readonly tcp?: boolean;
  readonly ws?: boolean;
  readonly host: string;
  readonly port: number;
  readonly allowOrigin?: string[];
  readonly logFile?: string;
  readonly verbose: number;
}

/** How long the last answers may take to leave, for a client that has stopped reading. */
const FLUSH_MS = 2000;

/** A session this long is a real one, and past its start. */
const SNAPSHOT_DELAY_MS = 30_000;

function parsePort(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) < 2 ** 16) return Number(text);
  throw new InvalidArgumentError("It must be a number from 0 to 65535.");
}

function parseOrigin(text: string, earlier: string[] = []): string[] {
  const origin = URL.canParse(text) ? new URL(text).origin : "null";
  if (origin === "null")
    throw new InvalidArgumentError("It must be an address such as https://editor.example.");
  return [...earlier, origin];
}

/** A log that cannot be written, to a full disk or a closed pipe, is no reason to stop serving. */
function logTo(path: string | undefined): (line: string) => void {
  const descriptor = path === undefined ? 2 : openSync(path, "w");
  return (line) => {
    try {
      writeSync(descriptor, line);
    } catch {}
  };
}

/** Vim quits with SIGTERM and no `exit`. */
function stopOnSignals(stop: () => void): void {
  for (const signal of ["SIGTERM", "SIGINT", "SIGHUP"]) process.once(signal, stop);
}

async function serveStdio(options: ServerOptions): Promise<number> {
  // Nothing but the protocol may reach standard output, whatever a library prints.
  for (const name of ["log", "info", "debug"] as const) console[name] = console.error;
  const server = serve(process.stdin, process.stdout, options);
  stopOnSignals(server.stop);
  const ending = await server.ended;
  await new Promise((resolve) => {
    process.stdout.write("", resolve);
    setTimeout(resolve, FLUSH_MS);
  });
  return ending === "exit-without-shutdown" ? 1 : 0;
}

async function servePort({ ws, host, port, allowOrigin }: Options, options: ServerOptions): Promise<number> {
  const transport = ws ? "ws" : "tcp";
  const server = await listen({ ...options, transport, host, port, allowedOrigins: allowOrigin });
  stopOnSignals(server.stop);
  const address = server.host.includes(":") ? `[${server.host}]` : server.host;
  process.stderr.write(`pylair: listening on ${transport}://${address}:${server.port}\n`);
  await server.ended;
  return 0;
}

async function run(options: Options): Promise<void> {
  const { stdio, tcp, ws, logFile, verbose } = options;
  if ([stdio, tcp, ws].filter(Boolean).length > 1) {
    process.stderr.write("pylair: --stdio, --tcp and --ws exclude one another\n");
    // As jedi-language-server does.
    process.exit(1);
  }
  const log = logTo(logFile);
  // A bug in work that no request waits for must not cost the user their session.
  process.on("uncaughtException", (error) => log(`${new Date().toISOString()} error: ${error.stack}\n`));
  tuneForServing();
  if (restoreEnvironment(process.env))
    setTimeout(makeSnapshot, SNAPSHOT_DELAY_MS, import.meta.dirname).unref();
  const serverOptions = { log, verbosity: verbose };
  process.exit(await (tcp || ws ? servePort(options, serverOptions) : serveStdio(serverOptions)));
}

/** For the build: leaves the process as one that is about to serve would like to find it. */
export async function prepare(): Promise<void> {
  await warmUp();
  parseCommonStubs(diskHost);
}

export const command = newCommand("lsp")
  .description("Run the language server, on standard input and output unless --tcp or --ws is given.")
  .version(manifest.version, "--version", "print the version")
  .option("--stdio", "serve on standard input and output")
  .option("--tcp", "serve on a TCP port")
  .option("--ws", "serve on a WebSocket")
  .option("--host <HOST>", "the address to listen on", "127.0.0.1")
  .option("--port <PORT>", "the port to listen on; 0 takes a free one", parsePort, 2087)
  .option("--allow-origin <URL>", "let web pages from here use --ws; may be repeated", parseOrigin)
  .option("--log-file <PATH>", "write the log here, in place of standard error")
  .option("-v, --verbose", "log more; twice logs every message", (_, level: number) => level + 1, 0)
  // VS Code's client library adds this flag. The same id comes with `initialize`.
  .addOption(new Option("--clientProcessId <PID>").hideHelp())
  .action(run);
