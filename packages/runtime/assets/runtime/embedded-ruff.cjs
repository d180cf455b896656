// A worker (see src/worker.ts) around ruff's WebAssembly build. It answers as the command would.
const { existsSync } = require("node:fs");
const { join } = require("node:path");
const { createInterface } = require("node:readline");
const { setFlagsFromString } = require("node:v8");

// The optimising compiler would spend seconds, and double the memory, on code that runs for milliseconds.
setFlagsFromString("--no-wasm-dynamic-tiering");
setFlagsFromString("--no-wasm-tier-up");

// The bundled command has no node_modules, so its build copies the package next to this folder.
const copy = join(__dirname, "../ruff");
/** @type {typeof import("@astral-sh/ruff-wasm-nodejs")} */
const ruff = require(existsSync(copy) ? copy : "@astral-sh/ruff-wasm-nodejs");

/** @param {object} message */
const send = (message) => process.stdout.write(`${JSON.stringify(message)}\n`);

/** @param {{ action: "check" | "format", text: string, options: object }} request */
function answer({ action, text, options }) {
  let workspace;
  try {
    workspace = new ruff.Workspace(options, ruff.PositionEncoding.Utf32);
    const stdout = action === "format" ? workspace.format(text) : JSON.stringify(workspace.check(text));
    workspace.free();
    return { exitCode: 0, stdout, stderr: "" };
  } catch (error) {
    // After a panic or a stack overflow the instance is unsound, so the worker ends.
    if (error instanceof WebAssembly.RuntimeError || error instanceof RangeError) throw error;
    workspace?.free();
    return { exitCode: 2, stdout: "", stderr: error instanceof Error ? error.message : String(error) };
  }
}

process.on("uncaughtException", (error) => {
  console.error(error.message);
  process.exit(1);
});
send({ ready: true });
createInterface({ input: process.stdin }).on("line", (line) => {
  send({ result: answer(JSON.parse(line)), memory: process.memoryUsage.rss() });
});
