/**
 * The parser's speed on a folder of Python, beside CPython's `ast.parse` in the same run.
 *
 *   parser.ts [--python PROGRAM] [FOLDER]      By default, the standard library of `python3`.
 */
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { decodeSource, type ParseOptions, parse } from "@pylair/parser";

const ROUNDS = 5;

const PEER = `
import ast, json, sys, time, warnings
warnings.simplefilter("ignore")
texts = json.load(sys.stdin)
def round():
    started = time.process_time()
    for text in texts:
        ast.parse(text)
    return time.process_time() - started
print(min(round() for _ in range(2)))
`;

const { values, positionals } = parseArgs({
  options: { python: { type: "string", default: "python3" } },
  allowPositionals: true,
});

function python(script: string, input = ""): string {
  return execFileSync(values.python, ["-I", "-c", script], { input, encoding: "utf8" }).trim();
}

/** CPU seconds, the collector's and the compiler's threads included. */
function cpuSeconds(work: () => void): number {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

const folder = positionals[0] ?? python("import os; print(os.path.dirname(os.__file__))");
const texts = readdirSync(folder, { recursive: true, encoding: "utf8" })
  .filter((path) => /\.pyi?$/.test(path) && !/(^|\/)(site-packages|tests?)\//.test(path))
  .map((path) => decodeSource(readFileSync(join(folder, path))).text)
  .filter((text) => parse(text).errors.length === 0);
const megabytes = texts.reduce((sum, text) => sum + Buffer.byteLength(text), 0) / 1e6;

function bestOf(options: ParseOptions): number {
  const round = (): void => {
    for (const text of texts) parse(text, options);
  };
  return Math.min(...Array.from({ length: ROUNDS }, () => cpuSeconds(round)));
}

const peer = Number(python(PEER, JSON.stringify(texts)));
const rows = {
  "ast.parse": peer,
  "pylair, in full": bestOf({}),
  "pylair, skipping bodies": bestOf({ skipBodies: true }),
  "pylair, and classes too": bestOf({ skipBodies: true, skipClassBodies: true }),
};
console.log(
  `${texts.length} files, ${megabytes.toFixed(1)} MB, Python ${python("import sys; print(sys.version.split()[0])")}`,
);
for (const [name, seconds] of Object.entries(rows)) {
  const speed = (megabytes / seconds).toFixed(1).padStart(6);
  console.log(`${name.padEnd(24)}${speed} MB per CPU second, ${(peer / seconds).toFixed(1)} times ast.parse`);
}
