/** Sorts imports with the project's own ruff or isort, so that the result passes the project's own check. */
import { existsSync } from "node:fs";
import { dirname, extname } from "node:path";
import { LineMap, parse, walk } from "@pylair/parser";
import { homeFolder, type Project } from "@pylair/project";
import {
  type ConfigFile,
  type ConfigKind,
  embeddedRuffOptions,
  findConfigFile,
  findRuffConfig,
  findTool,
  foldersUpward,
  isCheckoutTop,
  listOf,
  oldestPython,
  type RuffConfig,
  ruffConfigArgs,
  ruffLints,
  ruffTarget,
  type Table,
  tableAt,
} from "@pylair/runtime";
import { type Job, outputOf } from "./tools/style.ts";

const ISORT_CONFIGS: readonly ConfigKind[] = [
  { name: ".isort.cfg", format: "ini" },
  { name: "pyproject.toml", format: "toml", section: "tool.isort" },
  { name: "setup.cfg", format: "ini", section: "isort" },
  { name: "setup.cfg", format: "ini", section: "tool:isort" },
  { name: "tox.ini", format: "ini", section: "isort" },
];

/** The options of isort that ruff has under the same name, by the type of their value. */
const SHARED_FLAGS =
  `force-single-line force-sort-within-sections combine-as-imports order-by-type case-sensitive
  from-first length-sort no-sections`.split(/\s+/);
const SHARED_COUNTS = ["lines-after-imports", "lines-between-types"];
const SHARED_LISTS = ["known-first-party", "known-third-party", "known-local-folder", "force-to-top"];

export type Sorter = (job: Job) => Promise<string>;

function selectsSorting({ options }: RuffConfig): boolean {
  const tables = [options, tableAt(options, "lint")];
  const names = (key: string): boolean =>
    tables
      .flatMap((table) => [table?.[key], table?.[`extend-${key}`]].flatMap(listOf))
      .some((code) => /^(ALL|I|I0|I00|I001)$/.test(code));
  return names("select") && !names("ignore");
}

async function sortEmbedded(
  { runner, project, path, text, limits }: Job,
  config: RuffConfig,
): Promise<string> {
  const own = embeddedRuffOptions(config);
  const lint = { isort: tableAt(own, "lint", "isort"), select: ["I001"] };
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
  return (JSON.parse(output) as unknown[])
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
}

async function sortWithRuff(job: Job, config: RuffConfig): Promise<string> {
  const { runner, project, path, text, limits } = job;
  const search = await findTool(project, "ruff", project.settings.lint.ruff.command);
  runner.noticeSearch(search);
  if (search.tool === undefined) return sortEmbedded(job, config);
  const only = ["--select=I001", "--fixable=I001", "--fix-only", "--no-cache"];
  const args = ["check", ...only, ...ruffConfigArgs(project, config), `--stdin-filename=${path}`, "-"];
  return outputOf(
    "ruff",
    await runner.run(search.tool, {
      ...limits,
      project,
      cwd: config.folder,
      args,
      input: text,
      isExternal: true,
    }),
  );
}

function asRuffConfig(file: ConfigFile): RuffConfig {
  const { data } = file;
  const table =
    tableAt(data, "tool", "isort") ??
    tableAt(data, "isort") ??
    tableAt(data, "tool:isort") ??
    tableAt(data, "settings");
  const given = new Map(Object.entries(table ?? {}).map(([key, value]) => [key.replaceAll("_", "-"), value]));
  const shared = (keys: readonly string[], read: (value: unknown) => unknown): Table =>
    Object.fromEntries(keys.filter((key) => given.has(key)).map((key) => [key, read(given.get(key))]));
  const isort = {
    ...shared(SHARED_FLAGS, (value) => /^(true|1|yes|on)$/i.test(String(value))),
    ...shared(SHARED_COUNTS, Number),
    ...shared(SHARED_LISTS, listOf),
  };
  const lineLength = Number(given.get("line-length") ?? (given.get("profile") === "black" ? 88 : 79));
  return {
    file,
    folder: dirname(file.path),
    isProjects: true,
    options: { "line-length": lineLength, lint: { isort } },
  };
}

async function sortWithIsort(job: Job, file: ConfigFile): Promise<string> {
  const { runner, project, path, text, limits } = job;
  const search = await findTool(project, "isort");
  runner.noticeSearch(search);
  if (search.tool === undefined) {
    runner.notice(
      `isort is ${search.reason}, so the ruff that comes with pylair sorts imports by its main options.`,
    );
    return sortEmbedded(job, asRuffConfig(file));
  }
  const folder = dirname(file.path);
  // isort skips a file that it cannot find, as one that has not been saved yet.
  const name = existsSync(path) ? `--filename=${path}` : `--ext-format=${extname(path).slice(1) || "py"}`;
  const args = [`--settings-path=${folder}`, name, "-"];
  // isort remembers where it found each module, which a new file would make wrong.
  const result = await runner.run(search.tool, {
    ...limits,
    project,
    cwd: folder,
    args,
    input: text,
    isLast: true,
  });
  const isSkipped =
    /FileSkip|was skipped/.test(result.stderr) || (result.exitCode === 0 && result.stdout === "");
  return isSkipped ? text : outputOf("isort", result);
}

/** Undefined if the project configures neither. */
export function sorterFor(project: Project, folder: string): Sorter | undefined {
  const ruff = findRuffConfig(project, folder);
  const home = homeFolder(project.env);
  const folders = foldersUpward(folder, (above) => isCheckoutTop(above) || above === home);
  const isort = findConfigFile(folders, ISORT_CONFIGS);
  if (ruff && ruffLints(ruff) && (!isort || (ruff.isProjects && selectsSorting(ruff))))
    return (job) => sortWithRuff(job, ruff);
  return isort && ((job) => sortWithIsort(job, isort));
}

/** Whether all but the imports is still there, statement for statement. */
export function keepsOtherCode(before: string, after: string): boolean {
  const outlineOf = (text: string): string => {
    const { module, errors } = parse(text);
    const kinds: string[] = [];
    walk(module, ({ kind }) => !kind.startsWith("Import") && kinds.push(kind) > 0);
    return `${errors.length} ${kinds.join()}`;
  };
  return outlineOf(before) === outlineOf(after);
}
