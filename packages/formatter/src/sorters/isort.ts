import { existsSync } from "node:fs";
import { dirname, extname } from "node:path";
import {
  type ConfigFile,
  type ConfigKind,
  findTool,
  listOf,
  type RuffConfig,
  type Table,
  tableAt,
} from "@pylair/runtime";
import { type Job, outputOf } from "../tools/style.ts";
import { sortEmbedded } from "./ruff.ts";

export const ISORT_CONFIGS: readonly ConfigKind[] = [
  { name: ".isort.cfg", format: "ini" },
  { name: "pyproject.toml", format: "toml", section: "tool.isort" },
  { name: "setup.cfg", format: "ini", section: "isort" },
  { name: "setup.cfg", format: "ini", section: "tool:isort" },
  { name: "tox.ini", format: "ini", section: "isort" },
  { name: "tox.ini", format: "ini", section: "tool:isort" },
];

/** The options of isort that ruff has under the same name, by the type of their value. */
const SHARED_FLAGS =
  `force-single-line force-sort-within-sections combine-as-imports order-by-type case-sensitive
  from-first length-sort no-sections`.split(/\s+/);
const SHARED_COUNTS = ["lines-after-imports", "lines-between-types"];
const SHARED_LISTS = ["known-first-party", "known-third-party", "known-local-folder", "force-to-top"];
const STANDARD_SECTIONS: Readonly<Record<string, string>> = {
  FUTURE: "future",
  STDLIB: "standard-library",
  THIRDPARTY: "third-party",
  FIRSTPARTY: "first-party",
  LOCALFOLDER: "local-folder",
};

const WRAPPED_IMPORT = /^[ \t]*from .* import (\([^)\n]*|.*\\)$/m;

function optionsIn({ data }: ConfigFile): Map<string, unknown> {
  const table =
    tableAt(data, "tool", "isort") ??
    tableAt(data, "isort") ??
    tableAt(data, "tool:isort") ??
    tableAt(data, "settings");
  return new Map(Object.entries(table ?? {}).map(([key, value]) => [key.replaceAll("_", "-"), value]));
}

/** A section such as `DJANGO` takes its modules from `known_django`. */
function sectionOptions(given: ReadonlyMap<string, unknown>): Table {
  const order = listOf(given.get("sections"));
  const own = order
    .filter((name) => !STANDARD_SECTIONS[name])
    .map((name) => [name, listOf(given.get(`known-${name.toLowerCase().replaceAll("_", "-")}`))]);
  return order.length === 0
    ? {}
    : {
        "section-order": order.map((name) => STANDARD_SECTIONS[name] ?? name),
        sections: Object.fromEntries(own),
      };
}

function asRuffConfig(file: ConfigFile): RuffConfig {
  const given = optionsIn(file);
  const shared = (keys: readonly string[], read: (value: unknown) => unknown): Table =>
    Object.fromEntries(keys.filter((key) => given.has(key)).map((key) => [key, read(given.get(key))]));
  const isort = {
    ...shared(SHARED_FLAGS, (value) => /^(true|1|yes|on)$/i.test(String(value))),
    ...shared(SHARED_COUNTS, Number),
    ...shared(SHARED_LISTS, listOf),
    ...sectionOptions(given),
  };
  const lineLength = Number(given.get("line-length") ?? (given.get("profile") === "black" ? 88 : 79));
  return {
    file,
    folder: dirname(file.path),
    isProjects: true,
    options: { "line-length": lineLength, lint: { isort } },
  };
}

/** isort has a dozen ways to wrap an import, and ruff has only that of isort's profile for black. */
async function sortInIsortsPlace(job: Job, file: ConfigFile, lack: string): Promise<string> {
  const sorted = await sortEmbedded(job, asRuffConfig(file));
  const given = optionsIn(file);
  const mode = given.get("multi-line-output") ?? (given.get("profile") === "black" ? 3 : 0);
  if (
    !/^(3|VERTICAL_HANGING_INDENT)$/.test(String(mode)) &&
    [job.text, sorted].some((text) => WRAPPED_IMPORT.test(text))
  )
    throw new Error(`${lack}, and nothing else wraps imports as its config asks`);
  job.runner.notice(`${lack}, so the ruff that comes with pylair sorts imports by its main options.`);
  return sorted;
}

export async function sortWithIsort(job: Job, file: ConfigFile): Promise<string> {
  const { runner, project, path, text, limits } = job;
  const search = await findTool(project, "isort");
  runner.noticeSearch(search);
  if (search.tool === undefined) return sortInIsortsPlace(job, file, `isort is ${search.reason}`);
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
