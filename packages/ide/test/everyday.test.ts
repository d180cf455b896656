/**
 * Runs the files in `fixtures/`: what an editor shows in code as people write it, one topic to a file.
 * A comment states what is expected at the `⎸` of its line, or without one of the expression on that line:
 *
 *   offers: a b=     completions, guesses aside. Without `⎸`, those after a dot
 *   omits: c         what is not among them
 *   kind: class      the kind of the first completion
 *   is: list[int]    the expression's type
 *   sure: likely     how sure that is, in a thorough request
 *   goes: def load   the start of the line that go to definition reaches, or `nowhere`
 *   shows: text      a part of the hover
 *   signature: f(a)  signature help, with the active parameter in «»
 *   uses: a, +       the text of each reference, in order
 *   contract: text   a part of why the declaration's name must stay, or `none`
 *
 * Checks are joined by `; `, and `# file: path` starts another file of the project. A file that begins with
 * `# releases: debian current` runs against the real libraries of each, and `plugins` is the current ones with the
 * add-ons of `test/plugins.txt`. In the others, `site/` is installed.
 */
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { lineEnd, lineStart, Program } from "@pylair/inference";
import { pathAt } from "@pylair/parser";
import { afterAll, describe, expect, test } from "vitest";
import { currentTool, need, repository } from "../../../test/support/outside.ts";
import { writeFiles } from "../../../test/support/scratch.ts";
import { complete, definition, hover, SymbolIndex, signatureHelp } from "../src/index.ts";
import { findReferences } from "../src/references/references.ts";
import { finish } from "./fixture.ts";

const topics = join(import.meta.dirname, "fixtures");
const scratch = realpathSync(mkdtempSync(join(tmpdir(), "pylair-test-")));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

const PYTHONS = {
  debian: "/usr/bin/python3",
  current: currentTool("python"),
  plugins: currentTool("python"),
};
const PLUGINS = join(repository, ".tools/plugins");
const CHECKS = / {2}# ((?:offers|omits|kind|is|sure|goes|shows|signature|uses|contract): .*)$/;
const DESCRIBE_PYTHON =
  "import json, site, sys; print(json.dumps([sys.version_info[1], site.getsitepackages()]))";

/** A line with a check is often unfinished, so only the one under test keeps its cursor, and the others are finished. */
const plain = (line: string) => line.replace(CHECKS, "").replace(".⎸", "._").replace("⎸", "");

function projectOf(files: Record<string, string[]>, python: string | undefined, addOns: string[]) {
  const texts = Object.entries(files).map(([name, lines]) => [name, lines.map(plain).join("\n")]);
  const root = mkdtempSync(join(scratch, "project-"));
  writeFiles(root, Object.fromEntries(texts));
  const [pythonMinor, libraries] = python
    ? JSON.parse(execFileSync(python, ["-c", DESCRIBE_PYTHON], { encoding: "utf8" }))
    : [12, [join(root, "site")]];
  const options = {
    pythonMinor,
    platform: "linux",
    searchPaths: [
      { path: root, kind: "project" },
      ...[...addOns, ...libraries].map((path) => ({ path, kind: "library" })),
    ],
    listProjectFiles: () =>
      Object.keys(files).flatMap((name) => (/^(?!site\/).*\.pyi?$/.test(name) ? join(root, name) : [])),
  };
  return { root, program: new Program(options), index: new SymbolIndex(options) };
}

function check({ program, index }, path: string, offset: number, kind: string, wanted: string) {
  const analysis = program.analyze({ isThorough: kind === "sure" });
  const file = analysis.file(path);
  const at = [analysis, file, offset] as const;
  const lineAt = ({ path, start }) => {
    const { text } = analysis.file(path);
    return text.slice(lineStart(text, start), lineEnd(text, start)).trim();
  };
  const type = () =>
    analysis.typeOf(file, pathAt(file.tree, offset).findLast(({ kind }) => kind === "Expr").value);
  const labels = () => complete(...at, { guesses: false }).items.map(({ label }) => label);
  const names = wanted.split(" ");
  if (kind === "offers") expect(labels()).toEqual(expect.arrayContaining(names));
  if (kind === "omits") expect(labels().filter((label) => names.includes(label))).toEqual([]);
  if (kind === "kind") expect(complete(...at, { imports: index }).items[0]?.kind).toBe(wanted);
  if (kind === "is") expect(analysis.display(type())).toBe(wanted);
  if (kind === "sure") expect(type().certainty).toBe(wanted);
  if (kind === "goes")
    expect((definition(...at)?.targets.map(lineAt)[0] ?? "nowhere").slice(0, wanted.length)).toBe(wanted);
  if (kind === "shows") expect(hover(...at, { markup: "plaintext" })?.contents).toContain(wanted);
  if (kind === "contract")
    expect(analysis.contractOf(analysis.referenceAt(file, offset).definitions[0]) ?? "none").toContain(
      wanted,
    );
  if (kind === "uses") {
    const found = finish(findReferences(program, path, offset));
    expect(found.map((place) => analysis.file(place.path).textOf(place)).join(", ")).toBe(wanted);
  }
  if (kind === "signature") {
    const help = signatureHelp(...at);
    const { label = "", parameters = [], activeParameter } = help?.signatures[help.activeSignature] ?? {};
    const { start, end } = parameters[activeParameter] ?? {};
    const marked = end ? `${label.slice(0, start)}«${label.slice(start, end)}»${label.slice(end)}` : label;
    expect(marked).toContain(wanted);
  }
}

for (const topic of readdirSync(topics)) {
  const [main, ...rest] = readFileSync(join(topics, topic), "utf8").split(/^# file: (.*)\n/m);
  const files = { "main.py": main.split("\n") };
  for (let i = 0; i < rest.length; i += 2) files[rest[i]] = rest[i + 1].split("\n");
  const releases = /^# releases: (.*)/.exec(main)?.[1].split(" ") ?? ["alone"];

  describe.each(releases)(`${topic}, %s`, (release) => {
    let project: ReturnType<typeof projectOf> | undefined;
    for (const [name, lines] of Object.entries(files)) {
      for (const [row, line] of lines.entries()) {
        const checks = CHECKS.exec(line)?.[1];
        if (!checks) continue;
        test(`${name}:${row + 1} ${line.trim()}`, (context) => {
          const present = (path) => need(context, path, "run `.ci/run`");
          project ??= projectOf(
            files,
            PYTHONS[release] && present(PYTHONS[release]),
            release === "plugins" ? [present(PLUGINS)] : [],
          );
          const path = join(project.root, name);
          for (const written of checks.split("; ")) {
            const [, kind, wanted] = /^(\w+): (.*)$/.exec(written);
            const code = line.replace(CHECKS, "");
            const marked = code.includes("⎸") ? code : `${code}${/^(offers|omits)$/.test(kind) ? "." : ""}⎸`;
            const text = lines.map(plain).with(row, marked).join("\n");
            project.program.open(path, text.replace("⎸", ""));
            try {
              check(project, path, text.indexOf("⎸"), kind, wanted);
            } finally {
              project.program.close(path);
            }
          }
        });
      }
    }
  });
}
