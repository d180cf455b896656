import { accessSync, constants, statSync } from "node:fs";
import { basename, delimiter, dirname, isAbsolute, join, resolve } from "node:path";
import { dataFolder, homeFolder, type Project, type TrustRequest } from "@pylair/project";
import { importsRequest, startsOutside } from "./fence.ts";
import { managerOfShim } from "./launcher.ts";
import { runProcess } from "./run-process.ts";

export type ToolOrigin = "setting" | "environment" | "PATH" | "pylair";

export interface Tool {
  /** Also the name of its Python package. */
  readonly name: string;
  readonly path: string;
  /** Given before any others. */
  readonly args: readonly string[];
  readonly origin: ToolOrigin;
  /** Whether the project's own settings name it, which they do only once they are trusted. */
  readonly isProjectsCommand?: boolean;
}

export interface ToolSearch {
  readonly name: string;
  readonly tool: Tool | undefined;
  /** Why it is this one, or why there is none. Follows the tool's name and "is". */
  readonly reason: string;
  /** Those that would have come first, but came with the project and are not trusted. */
  readonly withheld: readonly string[];
  /** Whether a setting names a program that is not there. */
  readonly isMisnamed?: boolean;
}

const REASONS: Record<ToolOrigin, string> = {
  setting: "named in the settings",
  environment: "installed in the project's environment",
  PATH: "on PATH, and the project's environment has none",
  pylair: "pylair's own, as neither the project's environment nor PATH has one",
};

/** Debian's names. */
const OTHER_NAMES: Readonly<Record<string, string>> = { yapf: "yapf3", pylint: "pylint3" };
const SHIM_TIMEOUT_MS = 10_000;

/** A project is loaded anew when its environment changes, which drops these answers with it. */
const shimTargets = new WeakMap<Project, Map<string, Promise<string | undefined>>>();

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Every program that could stand for `name`, best first. Nothing is run, and trust is not asked. */
function toolCandidates(project: Project, name: string, command: readonly string[] = []): Tool[] {
  const [program = name, ...args] = command;
  const { environment, env } = project;
  const key = command === project.settings.format.command ? "format.command" : `lint.${name}.command`;
  const trusted = command.length > 0 &&
    project.origins.get(key)?.layer === "project" && { isProjectsCommand: true };
  if (program.includes("/")) {
    const path = resolve(project.root, program.replace(/^~(?=\/)/, homeFolder(env)));
    return isExecutable(path) ? [{ name, path, args, origin: "setting", ...trusted }] : [];
  }
  // An interpreter that was merely found on PATH gives its neighbours no rank above the rest of PATH.
  const own = environment.foundBy !== "PATH" && environment.executable;
  const places: [ToolOrigin, string[]][] = [
    ["environment", own ? [dirname(own)] : []],
    ["PATH", (env.PATH ?? "").split(delimiter).filter(isAbsolute)],
    ["pylair", [join(dataFolder(env), "tools/bin")]],
  ];
  const names = [program, OTHER_NAMES[program] ?? []].flat();
  return places.flatMap(([place, folders]) =>
    folders
      .flatMap((folder) => names.map((file) => join(folder, file)))
      .filter(isExecutable)
      .map((path) => ({ name, path, args, origin: command.length > 0 ? "setting" : place, ...trusted })),
  );
}

/** A shim exists if any Python version has the tool, so only its manager knows whether this one does. */
function behindShim(project: Project, shim: string, manager: string): Promise<string | undefined> {
  const targets = shimTargets.get(project) ?? new Map<string, Promise<string | undefined>>();
  const request = { command: manager, args: ["which", basename(shim)] };
  const target =
    targets.get(shim) ??
    runProcess({ ...request, cwd: project.root, env: project.env, timeoutMs: SHIM_TIMEOUT_MS }).then(
      ({ exitCode, stdout }) => (exitCode === 0 ? stdout.trim() : undefined),
      () => shim,
    );
  shimTargets.set(project, targets.set(shim, target));
  return target;
}

/** Every program that stands for `name` and may run, best first. `withheld` gets those that may not. */
export async function* findTools(
  project: Project,
  name: string,
  command: readonly string[] = [],
  withheld = new Set<string>(),
): AsyncGenerator<Tool> {
  const mayRun = (path: string): boolean => project.mayRun(path) || !withheld.add(path);
  const seen = new Set<string>();
  for (const candidate of toolCandidates(project, name, command)) {
    if (!mayRun(candidate.path)) continue;
    const manager = managerOfShim(candidate.path);
    const path = manager ? await behindShim(project, candidate.path, manager) : candidate.path;
    if (path === undefined || seen.has(path) || (manager && !mayRun(path))) continue;
    seen.add(path);
    yield { ...candidate, path };
  }
}

/** Finds a tool: that of `command` if a setting gives one, else the environment's, PATH's or pylair's own. */
export async function findTool(
  project: Project,
  name: string,
  command: readonly string[] = [],
): Promise<ToolSearch> {
  const withheld = new Set<string>();
  for await (const tool of findTools(project, name, command, withheld)) {
    const [first] = withheld;
    const reason = first ? `the next best, as ${first} waits for \`pylair trust\`` : REASONS[tool.origin];
    return { name, tool, reason, withheld: [...withheld] };
  }
  const [first] = withheld;
  const missing =
    command.length > 0
      ? `not at "${command[0]}", which the settings name`
      : "not in the project's environment, on PATH or among pylair's own tools";
  const reason = first ? `not run, as ${first} waits for \`pylair trust\`` : missing;
  return { name, tool: undefined, reason, withheld: [...withheld], isMisnamed: command.length > 0 && !first };
}

/**
 * What must be trusted before `findTool` may pick any of the programs that it would look at, and before a
 * wrapper script may start in the project.
 */
export function toolTrustRequests(
  project: Project,
  name: string,
  command: readonly string[] = [],
): TrustRequest[] {
  const candidates = toolCandidates(project, name, command);
  const allowed = candidates.filter(({ path }) => project.mayRun(path));
  const [first] = allowed;
  const isWrapper = first !== undefined && !managerOfShim(first.path) && startsOutside(project, first);
  return [
    ...(allowed.length < candidates.length ? project.waiting() : []),
    ...(isWrapper ? [importsRequest(name)] : []),
  ];
}
