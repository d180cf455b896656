/** What the benchmarks of linting share: the tools to measure, and a folder and a home to do it in. */
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { parseArgs } from "node:util";

const { values, positionals } = parseArgs({
  options: { tools: { type: "string", default: join(import.meta.dirname, "../.tools/python/bin") } },
  allowPositionals: true,
});

export const args = positionals;
export const tools = resolve(values.tools);

const scratch = realpathSync(mkdtempSync(join(tmpdir(), "pylair-bench-")));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

export const env = { HOME: join(scratch, "home"), PATH: tools, LANG: "C.UTF-8" };

/** A project with empty configs. With none, pylair would leave out matters of taste that the tools report. */
export function newFolder(name: string): string {
  mkdirSync(join(scratch, name), { recursive: true });
  writeFileSync(join(scratch, name, ".flake8"), "[flake8]\n");
  writeFileSync(join(scratch, name, ".pylintrc"), "[MAIN]\n");
  return join(scratch, name);
}

/** The file of a module, or the folder of a package, that the tools' Python has. */
export function locate(module: string): string {
  const script = "import importlib.util, sys; print(importlib.util.find_spec(sys.argv[1]).origin)";
  const file = execFileSync(join(tools, "python3"), ["-I", "-c", script, module], {
    encoding: "utf8",
  }).trim();
  return file.endsWith("/__init__.py") ? dirname(file) : file;
}
