/**
 * Settings come in layers: the user's, the editor's, and the project's. Each source is flattened into keys
 * with values (`raw-setting.ts`), and each of those is checked alone (`validate.ts`), so one mistake costs one
 * key. `resolve.ts` then lets the last layer win, unless its value would run code that is not trusted.
 *
 * A setting is declared once, in its section's file (see `setting.ts`), and `schema.ts` lists the sections.
 */
import { join } from "node:path";
import { readConfig } from "../config-text.ts";
import type { Disk } from "../disk.ts";
import { upwardFrom } from "../paths.ts";
import { enclosingProjects, workspaceFolders } from "../roots.ts";
import { configFolder, type Variables } from "../xdg.ts";
import { inherited } from "./inherited.ts";
import { fromJediOptions } from "./jedi-options.ts";
import { below, flatten, isTable, MAX_MISTAKES, type ParsedFile, type RawSetting } from "./raw-setting.ts";
import { readJson } from "./read-json.ts";
import { readToml } from "./read-toml.ts";
import type { Setting } from "./setting.ts";
import { checkSetting } from "./validate.ts";

/** Where a value was set. The editor's options have no file. */
export interface SettingOrigin {
  readonly layer: "user" | "editor" | "project";
  readonly file?: string;
  /** From 1. */
  readonly line?: number;
}

export interface SettingProblem extends SettingOrigin {
  readonly key?: string;
  /** Complete as it stands: it names the file, the line and the key. */
  readonly message: string;
}

/** A valid value from one layer. */
export interface Assignment {
  readonly key: string;
  readonly setting: Setting;
  readonly value: unknown;
  readonly origin: SettingOrigin;
}

export interface Layers {
  /** Later ones win. */
  readonly assignments: readonly Assignment[];
  readonly problems: readonly SettingProblem[];
}

const VIM_LSP_FILE = ".vim-lsp-settings/settings.json";

export const userSettingsFile = (env?: Variables): string => join(configFolder(env), "config.toml");
export const projectSettingsFile = (root: string): string => join(root, ".pylair.toml");

export function describeOrigin({ file, line }: SettingOrigin): string {
  return file === undefined ? "the editor's options" : line === undefined ? file : `${file}:${line}`;
}

export function problemAt(origin: SettingOrigin, key: string | undefined, mistake: string): SettingProblem {
  return { ...origin, key, message: `${describeOrigin(origin)}: ${mistake}` };
}

export function readLayers(root: string, editorOptions: unknown, disk: Disk, env: Variables): Layers {
  const layers = [
    readFile("user", userSettingsFile(env), disk, readToml),
    ...editorLayers(root, editorOptions, disk),
    ...enclosingProjects(root, env).flatMap((folder) =>
      projectLayers(folder, disk).map(({ assignments, problems }) => ({
        assignments: assignments.flatMap((assignment) => inherited(assignment, folder, root, env)),
        problems,
      })),
    ),
    ...projectLayers(root, disk),
  ];
  return {
    assignments: layers.flatMap((layer) => layer.assignments),
    problems: layers.flatMap((layer) => layer.problems),
  };
}

const projectLayers = (folder: string, disk: Disk): Layers[] => [
  readFile("project", join(folder, "pyproject.toml"), disk, readPyproject),
  readFile("project", projectSettingsFile(folder), disk, readToml),
];

/**
 * The editor's options, then vim-lsp-settings' file. That file may have come with a clone, and Vim passes
 * its content on as if it were the user's own, so a command found in it is dropped from both.
 */
function editorLayers(root: string, options: unknown, disk: Disk): Layers[] {
  const read = (folder: string): Layers =>
    readFile("editor", join(folder, VIM_LSP_FILE), disk, vimLspEntries);
  const ownFolder = workspaceFolders(root).find((folder) => disk.isFile(join(folder, VIM_LSP_FILE)));
  const own = read(ownFolder ?? root);

  const given = (Array.isArray(options) ? options : [options]).map((value: unknown) => {
    const entries = flatten(isTable(value) && "pylair" in value ? value.pylair : value);
    return check({ layer: "editor" }, fromJediOptions(entries));
  });
  const isPassedOn = ({ key, value, setting }: Assignment): boolean =>
    setting.runsCode === true &&
    [root, ...workingDirectory()]
      .flatMap((start) => [...upwardFrom(start)])
      .flatMap((folder) => read(folder).assignments)
      .some((other) => other.key === key && JSON.stringify(other.value) === JSON.stringify(value));

  const refusals = own.assignments
    .filter(({ setting }) => setting.runsCode)
    .map(({ origin, key }) => problemAt(origin, key, `${key} is never taken from here; use .pylair.toml`));
  return [
    ...given.map((layer) => ({ ...layer, assignments: layer.assignments.filter((one) => !isPassedOn(one)) })),
    {
      assignments: own.assignments.filter(({ setting }) => !setting.runsCode),
      problems: [...own.problems, ...refusals],
    },
  ];
}

/** Vim starts the server in its own working directory, whose file it applies to every project. */
function workingDirectory(): string[] {
  try {
    return [process.cwd()];
  } catch {
    return [];
  }
}

function vimLspEntries(text: string): ParsedFile {
  const { entries, mistakes } = readJson(text);
  const options = ["initialization_options", "workspace_config"]
    .flatMap((name) => below(["pylair", name], entries))
    .map((entry) => below(["pylair"], [entry])[0] ?? entry);
  return { entries: fromJediOptions(options), mistakes };
}

function readPyproject(text: string): ParsedFile {
  // Most have nothing for us, and mistakes in other tables are for other tools to report.
  const { entries, mistakes } = readToml(text.includes("pylair") ? text : "");
  return { entries: below(["tool", "pylair"], entries), mistakes: below(["tool", "pylair"], mistakes) };
}

function readFile(
  layer: SettingOrigin["layer"],
  file: string,
  disk: Disk,
  parse: (text: string) => ParsedFile,
): Layers {
  if (!disk.watch(file)) return { assignments: [], problems: [] };
  try {
    const { text, garbled } = readConfig(file);
    const { entries, mistakes: broken } = parse(text);
    const isGarbled = ({ value }: RawSetting): boolean =>
      [value].flat().some((one) => typeof one === "string" && garbled.some((piece) => one.includes(piece)));
    const reason = "the value is not valid in the file's encoding; save the file as UTF-8";
    const mistakes = [
      ...broken,
      ...entries.filter(isGarbled).map(({ path, line }) => ({ path, line, reason })),
    ];
    const { assignments, problems } = check(
      { layer, file },
      entries.filter((entry) => !isGarbled(entry)),
    );
    const unread = mistakes.map(({ path, line, reason }) => {
      const key = path.join(".") || undefined;
      return problemAt({ layer, file, line }, key, `cannot read ${key ?? "this line"}: ${reason}`);
    });
    return { assignments, problems: [...unread, ...problems].sort((a, b) => (a.line ?? 0) - (b.line ?? 0)) };
  } catch (error) {
    const reason = error instanceof Error ? error.message : String(error);
    return {
      assignments: [],
      problems: [problemAt({ layer, file }, undefined, `cannot be read: ${reason}`)],
    };
  }
}

function check(source: SettingOrigin, entries: readonly RawSetting[]): Layers {
  const assignments = new Map<string, Assignment>();
  const problems: SettingProblem[] = [];
  for (const entry of entries) {
    const origin = entry.line === undefined ? source : { ...source, line: entry.line };
    const checked = checkSetting(entry);
    if (checked === undefined) continue;
    if ("mistake" in checked) {
      problems.push(problemAt(origin, checked.key, checked.mistake));
    } else {
      const earlier = assignments.get(checked.key)?.origin.line;
      if (earlier !== undefined && source.layer !== "editor") {
        problems.push(problemAt(origin, checked.key, `${checked.key} is already set on line ${earlier}`));
      }
      assignments.set(checked.key, { ...checked, origin });
    }
    if (problems.length === MAX_MISTAKES) break;
  }
  return { assignments: [...assignments.values()], problems };
}
