/** Mistakes that are planted at calls which a project's tests really make, and findings in the code as released. */
import { readFileSync } from "node:fs";
import { applyEdits, type Diagnostic, type TextEdit } from "../../test/support/lsp-client.ts";
import type { Figures } from "./report.ts";
import { findingsOf, type Server, sample } from "./setup.ts";
import { startIn, type TracedCall, tracedProject, type Word } from "./traced-projects.ts";

export interface MistakeOptions {
  /** As `name==version`. */
  readonly projects: readonly string[];
  /** Of each kind, in each project. */
  readonly count: number;
  readonly seed: number;
}

interface Planted {
  readonly path: string;
  readonly edit: TextEdit;
}

/** An optional package that is not installed is no false alarm, and the linters' findings are not the server's. */
const UNRESOLVED =
  /(resolve|find|found|no module).*(module|import)|import.*resolved|no module named|not installed/i;
const isOwn = ({ source = "" }: Diagnostic): boolean =>
  !/flake8|pylint|ruff|pycodestyle|pyflakes/i.test(source);

function replacing(path: string, line: number, start: number, end: number, newText: string): Planted {
  const range = { start: { line: line - 1, character: start }, end: { line: line - 1, character: end } };
  return { path, edit: { range, newText } };
}

/** Swaps two letters in the middle on even lines, and doubles one on odd lines. */
function misspelling(path: string, line: number, [column, name]: Word): Planted {
  const at = Math.max(0, (name.length >> 1) - 1);
  const [first = "", second = ""] = name.slice(at);
  const swaps = name.length > 4 && line % 2 === 0 && first !== second;
  return replacing(path, line, column + at, column + at + 2, swaps ? second + first : first + first + second);
}

function mistakesByKind(root: string, traced: readonly TracedCall[]): Planted[][] {
  const linesOf = (path: string): string[] => readFileSync(path, "utf8").split("\n");
  const paths = [...new Set(traced.map(({ path }) => path))];
  const plain = new Set(paths.filter((path) => /^[\n -~]*$/.test(readFileSync(path, "utf8"))));
  const calls = traced.filter(({ path }) => plain.has(path));
  const imports = [...plain].flatMap((path) => {
    const [top] = path
      .slice(root.length + 1)
      .replace(/^src\//, "")
      .split("/");
    const own = new RegExp(String.raw`^(from (?:\.|${top}\b)[\w.]* import )(\w+)`);
    return linesOf(path).flatMap((text, index) => {
      const [, head = "", name] = own.exec(text) ?? [];
      return name ? misspelling(path, index + 1, [head.length, name]) : [];
    });
  });
  const methods = (isOnSelf: boolean): Planted[] =>
    calls.flatMap((call) =>
      call.isOnSelf === isOnSelf ? misspelling(call.path, call.line, call.method) : [],
    );
  return [
    methods(true),
    methods(false),
    calls.flatMap(({ path, line, keyword }) => (keyword ? misspelling(path, line, keyword) : [])),
    calls.flatMap(({ path, line, needed }) => (needed ? replacing(path, line, ...needed, "") : [])),
    imports,
  ];
}

export async function measureMistakes(
  server: Server,
  { projects, count, seed }: MistakeOptions,
): Promise<Figures> {
  let [planted, caught, lines, alarms] = [0, 0, 0, 0];
  for (const project of projects.map(tracedProject)) {
    const { root, calls } = project;
    const client = await startIn(server, project);
    const mistakes = mistakesByKind(root, calls).flatMap((kind) => sample(kind, count, seed));
    for (const path of new Set(mistakes.map((mistake) => mistake.path))) {
      const text = readFileSync(path, "utf8");
      const before = (await findingsOf(client, path, text))?.filter(isOwn);
      if (!before) alarms = Number.NaN;
      lines += text.split("\n").length;
      alarms += before?.filter(({ message }) => !UNRESOLVED.test(message)).length ?? 0;
      for (const { edit } of before ? mistakes.filter((mistake) => mistake.path === path) : []) {
        const onLine = (all: readonly Diagnostic[] = []): string[] =>
          all.flatMap((one) =>
            isOwn(one) && one.range.start.line === edit.range.start.line ? one.message : [],
          );
        const after = onLine(await findingsOf(client, path, applyEdits(text, [edit])));
        planted++;
        if (after.some((message) => !onLine(before).includes(message))) caught++;
      }
      client.close(path);
    }
    await client.kill();
  }
  return {
    "Planted mistakes caught (%)": (100 * caught) / planted,
    "Findings in 10,000 lines of released code": (10_000 * alarms) / lines,
  };
}
