/**
 * Whether pylair gives what the command lines give on real packages: flake8's and pylint's findings,
 * and black's bytes. Exits with 1 on any difference.
 *
 *   lint-agreement.ts [--tools FOLDER] [PACKAGE…]      By default requests, flask and rich.
 */
import { spawnSync } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { Formatter, formatFile } from "@pylair/formatter";
import { type Finding, lintFiles, parseFlake8, parsePylint } from "@pylair/linters";
import { loadProject, pythonFiles } from "@pylair/project";
import { args, env, locate, newFolder, tools } from "./lint-setup.ts";

function run(tool: string, cwd: string, ...words: string[]): string {
  return spawnSync(join(tools, tool), words, { cwd, env, encoding: "utf8", maxBuffer: 2 ** 30 }).stdout;
}

/** pylint pins findings about several files on whichever it read last, and words them in hash order. */
function keyOf({ path, reportedLine, code, message }: Finding): string {
  return /^R0[48]01$/.test(code) ? code : `${path}:${reportedLine + 1}: ${code} ${message}`;
}

function differences(ours: readonly string[], theirs: readonly string[]): number {
  const [own, other] = [new Set(ours), new Set(theirs)];
  const lines = [
    ...[...own].filter((key) => !other.has(key)).map((key) => `only pylair: ${key}`),
    ...[...other].filter((key) => !own.has(key)).map((key) => `only the command line: ${key}`),
  ];
  for (const line of lines) console.error(line);
  if (lines.length > 0) process.exitCode = 1;
  return lines.length;
}

async function compareFindings(root: string, name: string, tool: "flake8" | "pylint"): Promise<string> {
  const only = {
    lint: { [tool === "flake8" ? "pylint" : "flake8"]: { enable: false }, ruff: { enable: false } },
  };
  const project = loadProject(root, { env, editorOptions: only });
  const paths = [...pythonFiles(root)].filter((path) => path.endsWith(".py"));
  const { files, failures } = await lintFiles(paths.map((path) => ({ project, path, top: root })));
  if (failures[0]) throw new Error(failures[0].message);
  const ours = files.flatMap(({ findings }) =>
    findings.map((one) => ({ ...one, path: relative(root, one.path) })),
  );
  const theirs =
    tool === "flake8"
      ? parseFlake8(run(tool, root, name))
      : parsePylint(run(tool, root, "--persistent=n", name));
  return `${differences(ours.map(keyOf), theirs.map(keyOf))} of ${theirs.length}`;
}

async function compareFormatting(root: string, name: string): Promise<string> {
  // Most packages are black's already. Another line length gives it work to do.
  writeFileSync(join(root, "pyproject.toml"), "[tool.black]\nline-length = 72\n");
  const project = loadProject(root, { env });
  const formatter = new Formatter();
  const ours = new Map<string, Uint8Array | string>();
  for (const path of pythonFiles(root)) {
    const result = await formatFile(formatter, { project, path, top: root }, { write: false });
    ours.set(path, result.ok ? result.bytes : result.message);
  }
  formatter.dispose();
  run("black", root, "--quiet", name);
  const wrong = [...ours].flatMap(([path, bytes]) => {
    if (typeof bytes === "string") return `${path}: ${bytes}`;
    return readFileSync(path).equals(bytes) ? [] : path;
  });
  return `${differences(wrong, [])} of ${ours.size}`;
}

const rows: object[] = [];
for (const name of args.length > 0 ? args : ["requests", "flask", "rich"]) {
  const root = newFolder(name);
  cpSync(locate(name), join(root, name), { recursive: true });
  rows.push({
    package: name,
    "flake8 findings that differ": await compareFindings(root, name, "flake8"),
    "pylint findings that differ": await compareFindings(root, name, "pylint"),
    "files that differ from black's": await compareFormatting(root, name),
  });
}
console.table(rows);
