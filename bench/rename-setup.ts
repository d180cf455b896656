/** What the checks of refactorings share: a scratch copy of a real package, seeded choices, and its own tests. */
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, relative, resolve } from "node:path";
import { parseArgs } from "node:util";
import type { TextEdit, Work } from "@pylair/ide";
import { Program, programOptionsOf } from "@pylair/inference";
import { loadProject, pythonFiles } from "@pylair/project";

const { values, positionals } = parseArgs({
  options: {
    python: { type: "string", default: join(import.meta.dirname, "../.tools/python/bin/python3") },
    count: { type: "string", default: "200" },
    seed: { type: "string", default: "1" },
    "no-tests": { type: "boolean", default: false },
    keep: { type: "boolean", default: false },
    verbose: { type: "boolean", default: false },
  },
  allowPositionals: true,
});
const [folder = "/usr/lib/python3/dist-packages/networkx", ...pytestArguments] = positionals;
if (!existsSync(folder)) throw new Error(`${folder} does not exist. Name a package or an unpacked sdist.`);

export const count = Number(values.count);
export const isVerbose = values.verbose;

const scratch = realpathSync(mkdtempSync(join(tmpdir(), "pylair-bench-")));
if (values.keep) console.log(`Working in ${scratch}`);
else process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

function copyTo(name: string): string {
  const target = join(scratch, name, existsSync(join(folder, "__init__.py")) ? basename(folder) : "");
  cpSync(folder, target, { recursive: true, filter: (path) => basename(path) !== "__pycache__" });
  return join(scratch, name);
}

export const root = copyTo("changed");
export const paths = [...pythonFiles(root)].filter((path) => path.endsWith(".py")).sort();
const env = { HOME: join(scratch, "home"), LANG: "C.UTF-8", PYTHONPATH: "src" };
const project = loadProject(root, {
  env: {},
  editorOptions: { environment: { python: resolve(values.python) } },
});
export const program = new Program({ ...programOptionsOf(project), listProjectFiles: () => paths });

let state = Number(values.seed);

/** One of `items`, by a seeded linear congruential generator. */
export function pick<T>(items: readonly T[]): T | undefined {
  state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
  return items[Math.floor((state / 2 ** 32) * items.length)];
}

/** Each file once for every 2,000 characters, so that a pick from it is even over the code. */
export function bySize(files: readonly string[]): string[] {
  return files.flatMap((path) =>
    Array.from({ length: Math.ceil(readFileSync(path).length / 2000) }, () => path),
  );
}

export function finish<T>(work: Work<T>): T {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

export function applyEdits(text: string, edits: readonly TextEdit[]): string {
  return edits.reduceRight(
    (rest, edit) => rest.slice(0, edit.start) + edit.text + rest.slice(edit.end),
    text,
  );
}

/** Writes a file, and tells the engine directly, as two writes may fall within one tick of the file's clock. */
export function save(path: string, text: string): void {
  writeFileSync(path, text);
  program.open(path, text);
}

const COMPILE = `
import json, sys, warnings
warnings.simplefilter("ignore")
for label, text in json.load(sys.stdin):
    try:
        compile(text.lstrip("\\ufeff"), label, "exec", dont_inherit=True)
    except SyntaxError as error:
        print(label, error)
`;

/** What Python says against any of these labelled texts. */
export function compileErrors(texts: readonly (readonly [label: string, text: string])[]): string[] {
  const result = spawnSync(values.python, ["-I", "-c", COMPILE], {
    input: JSON.stringify(texts),
    encoding: "utf8",
  });
  if (result.status !== 0) throw new Error(`Python failed: ${result.stderr ?? result.error}`);
  return result.stdout.split("\n").filter(Boolean);
}

function runPytest(cwd: string, words: readonly string[]): { failed: string[]; summary: string } {
  const options = ["-q", "-rfE", "--tb=no", "-p", "no:cacheprovider", "--continue-on-collection-errors"];
  const { stdout, stderr } = spawnSync(values.python, ["-B", "-m", "pytest", ...options, ...words], {
    cwd,
    env: { ...env, COLUMNS: "300" },
    encoding: "utf8",
    maxBuffer: 2 ** 30,
  });
  const lines = stdout.trim().split("\n");
  const summary = lines.at(-1) ?? "";
  if (!/\d+ (passed|failed|error)/.test(summary))
    throw new Error(`pytest ran nothing:\n${stdout}\n${stderr}`);
  return { failed: lines.filter((line) => /^(FAILED|ERROR) /.test(line)), summary };
}

/** The package's tests that fail now and pass in an untouched copy. `original` gives a test's name in that copy. */
export function newTestFailures(original: (name: string) => string = (name) => name): string[] {
  if (values["no-tests"]) return [];
  const { failed, summary } = runPytest(root, pytestArguments);
  console.log(`Its tests, with all of the changes in place: ${summary}`);
  const idOf = (line: string): string => original(line).replace(/^\w+ | - .*/g, "");
  const files = [...new Set(failed.map((line) => idOf(line).split("::")[0] ?? ""))];
  const flags = pytestArguments.filter((word) => word.startsWith("--"));
  const before = new Set(
    files.length > 0 ? runPytest(copyTo("untouched"), [...flags, ...files]).failed.map(idOf) : [],
  );
  return failed.filter((line) => !before.has(idOf(line)));
}

export const shortPath = (path: string): string => relative(root, path);

export function report(failures: readonly string[]): void {
  for (const line of failures) console.error(line);
  console.log(`Failures: ${failures.length}`);
  if (failures.length > 0) process.exitCode = 1;
}
