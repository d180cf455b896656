import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { Program, type ProgramOptions } from "@pylair/inference";
import { LineMap } from "@pylair/parser";
import { scratchEnv, scratchFolder } from "../../../../test/support/scratch.ts";
import type { Location, TextEdit, Work, WorkspaceChange } from "../../src/index.ts";

export type Sources = string | Record<string, string>;

let interpreter: string | undefined;

/** The interpreter itself, since a version manager's shim takes longer to start than Python does. */
export function python() {
  interpreter ??= execFileSync("python3", ["-c", "import sys; print(sys.executable)"], {
    encoding: "utf8",
  }).trim();
  return interpreter;
}

export function finish<T>(work: Work<T>): T {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

export function applyEdits(text: string, edits: readonly TextEdit[]) {
  return edits.reduceRight(
    (rest, edit) => rest.slice(0, edit.start) + edit.text + rest.slice(edit.end),
    text,
  );
}

/** Drops the indentation that a template literal has in a test. */
export function dedent(text: string) {
  const indentation = /^\n( *)/.exec(text)?.[1];
  return indentation === undefined
    ? text
    : text.replaceAll(`\n${indentation}`, "\n").slice(1).replace(/ +$/, "");
}

/**
 * A project on disk. In its sources `⎸` is the cursor, and `«` and `»` enclose the places that a test is about.
 * The folder `site` holds installed packages. A lone string is `main.py`.
 */
export function workspace(sources: Sources) {
  const marked = Object.entries(typeof sources === "string" ? { "main.py": sources } : sources);
  const plain = (text: string) => text.replace(/[⎸«»]/g, "");
  const root = scratchFolder(Object.fromEntries(marked.map(([name, text]) => [name, plain(dedent(text))])));
  const marks: Location[] = [];
  let cursor: Location | undefined;
  for (const [name, source] of marked) {
    const [path, text] = [join(root, name), dedent(source)];
    const offset = (index: number) => plain(text.slice(0, index)).length;
    for (const { 0: mark, index } of text.matchAll(/«[^»]*»/g))
      marks.push({ path, start: offset(index), end: offset(index + mark.length) });
    if (text.includes("⎸"))
      cursor = { path, start: offset(text.indexOf("⎸")), end: offset(text.indexOf("⎸")) };
  }
  const names = () =>
    readdirSync(root, { recursive: true, encoding: "utf8" }).filter((name) => /\.pyi?$/.test(name));
  const options: ProgramOptions = {
    pythonMinor: 12,
    platform: "linux",
    searchPaths: [
      { path: root, kind: "project" },
      { path: join(root, "site"), kind: "library" },
    ],
    listProjectFiles: () => names().flatMap((name) => (name.startsWith("site") ? [] : join(root, name))),
  };
  const program = new Program(options);
  const at = cursor ?? marks[0] ?? { path: join(root, "main.py"), start: 0, end: 0 };
  const read = (name: string) => readFileSync(join(root, name), "utf8");
  return {
    root,
    options,
    program,
    marks,
    at,
    read,
    texts: () => Object.fromEntries(names().map((name) => [name, read(name)])),
    /** An analysis, and the file that holds the cursor. */
    open(path = at.path) {
      const analysis = program.analyze();
      const file = analysis.file(path);
      if (!file) throw new Error(`No file at ${path}`);
      return [analysis, file] as const;
    },
    /** Places as `main.py:3:5 name`, in order. */
    show(places: readonly Location[]) {
      const lines = places.map(({ path, start, end }) => {
        const text = readFileSync(path, "utf8");
        const { line, character } = new LineMap(text).positionAt(start);
        return `${relative(root, path)}:${line + 1}:${character + 1} ${text.slice(start, end)}`;
      });
      return lines.sort();
    },
    apply({ edits, moves }: WorkspaceChange) {
      for (const [path, list] of edits) writeFileSync(path, applyEdits(readFileSync(path, "utf8"), list));
      for (const { from, to } of moves) {
        mkdirSync(dirname(to), { recursive: true });
        renameSync(from, to);
      }
    },
    /** What `main.py` prints. It must not fail. */
    run() {
      if (!existsSync(join(root, "main.py"))) return "";
      const env = { ...scratchEnv(root), PYTHONPATH: join(root, "site") };
      const result = spawnSync(python(), ["-B", "-S", "main.py"], { cwd: root, env, encoding: "utf8" });
      if (result.status !== 0) throw new Error(`main.py failed:\n${result.stderr}\n${read("main.py")}`);
      return result.stdout;
    },
  };
}
