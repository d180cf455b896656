import { dirname } from "node:path";
import { LineMap } from "@pylair/parser";
import { findCloneTop, isInside, type Project } from "@pylair/project";
import {
  embeddedRuffOptions,
  findRuffConfig,
  findTool,
  listOf,
  oldestPython,
  type RuffConfig,
  ruffConfigArgs,
  ruffIgnoresIn,
  ruffTarget,
  type Table,
  tableAt,
} from "@pylair/runtime";
import { withoutAddedBlankLines } from "../lines.ts";
import { type Job, outputOf } from "../tools/style.ts";

const UNSORTED = "import sys\nimport os\n";

function selects({ options }: RuffConfig, rule: string): boolean {
  const tables = [options, tableAt(options, "lint")];
  const names = (key: string): boolean =>
    tables
      .flatMap((table) => [table?.[key], table?.[`extend-${key}`]].flatMap(listOf))
      .some((code) => code === "ALL" || rule.startsWith(code));
  return names("select") && !names("ignore");
}

export const selectsSorting = (config: RuffConfig): boolean => selects(config, "I001");

/** I002 adds the config's `required-imports`, which must come before the sorting. */
const rulesOf = (config: RuffConfig): string[] =>
  selects(config, "I002") && isortTableOf(config)?.["required-imports"] ? ["I002", "I001"] : ["I001"];

const isortTableOf = ({ options }: RuffConfig): Table | undefined =>
  tableAt(options, "lint", "isort") ?? tableAt(options, "isort");

/**
 * A subproject that says nothing about imports, such as an example, is written in the style of the checkout
 * around it. This is its config with that style. Undefined if there is none to take.
 */
function withOuterStyle(project: Project, config: RuffConfig): RuffConfig | undefined {
  const top = findCloneTop(project.root, project.env);
  let outer: RuffConfig | undefined = config;
  while (outer && !selectsSorting(outer) && !isortTableOf(outer)) {
    const isBelowTop: boolean = outer.isProjects && outer.folder !== top && isInside(outer.folder, top);
    outer = isBelowTop ? findRuffConfig(project, dirname(outer.folder)) : undefined;
  }
  if (!outer?.isProjects || outer === config) return undefined;
  const lint = { ...tableAt(config.options, "lint"), isort: isortTableOf(outer) ?? {} };
  const options = { ...config.options, src: [".", ...listOf(config.options.src ?? "src")], lint };
  return { ...config, file: { ...config.file, isPlain: false }, options };
}

export async function sortEmbedded(job: Job, config: RuffConfig): Promise<string> {
  let { text } = job;
  for (const rule of rulesOf(config)) text = await fixEmbedded({ ...job, text }, config, rule);
  return text;
}

async function fixEmbedded(
  { runner, project, path, text, limits }: Job,
  config: RuffConfig,
  rule: string,
): Promise<string> {
  if (ruffIgnoresIn(config, path)(rule)) return text;
  const own = embeddedRuffOptions(config, path);
  const lint = { isort: tableAt(own, "lint", "isort"), select: [rule] };
  const layout = Object.entries(own).filter(([key]) =>
    /^(line-length|indent-width|target-version)$/.test(key),
  );
  const options = { ...ruffTarget(oldestPython(project, path)), ...Object.fromEntries(layout), lint };
  const output = outputOf(
    "ruff",
    await runner.runEmbeddedRuff({ ...limits, action: "check", text, options }),
  );
  const lines = new LineMap(text);
  const offsetOf = (place: unknown): number => {
    const [line, character] = [Number(tableAt(place)?.row) - 1, Number(tableAt(place)?.column) - 1];
    return line < lines.lineCount ? lines.offsetAt({ line, character }, "utf-32") : text.length;
  };
  // Each block of imports has one edit.
  const sorted = (JSON.parse(output) as unknown[])
    .flatMap((found) => tableAt(found, "fix")?.edits ?? [])
    .map((edit) => tableAt(edit) ?? {})
    .map(({ location, end_location, content }) => ({
      start: offsetOf(location),
      end: offsetOf(end_location),
      content,
    }))
    .sort((a, b) => b.start - a.start)
    .reduce(
      (result, { start, end, content }) => result.slice(0, start) + (content ?? "") + result.slice(end),
      text,
    );
  return path.endsWith(".pyi") ? withoutAddedBlankLines(text, sorted) : sorted;
}

export async function sortWithRuff(job: Job, config: RuffConfig): Promise<string> {
  const { runner, project, path, text, limits } = job;
  const search = await findTool(project, "ruff", project.settings.lint.ruff.command);
  runner.noticeSearch(search);
  const { tool } = search;
  const borrowed = withOuterStyle(project, config);
  if (tool === undefined) return sortEmbedded(job, borrowed ?? config);
  const rules = rulesOf(config).join();
  const fix = async (input: string, by: RuffConfig, ...flags: string[]): Promise<string> => {
    const only = [...flags, `--fixable=${rules}`, "--fix-only", "--no-cache"];
    const args = ["check", ...only, ...ruffConfigArgs(project, by), `--stdin-filename=${path}`, "-"];
    const run = { ...limits, project, cwd: by.folder, args, input, isExternal: true };
    return outputOf("ruff", await runner.run(tool, run));
  };
  // Newer releases check the order by default, and then the subproject's own check must pass.
  const borrows = borrowed !== undefined && (await fix(UNSORTED, config)) === UNSORTED;
  return fix(text, borrows ? borrowed : config, `--select=${rules}`);
}
