import { accessSync, constants, statSync } from "node:fs";
import { basename, delimiter, dirname, isAbsolute, join, resolve } from "node:path";
import { dataFolder, homeFolder, type Project, type TrustRequest } from "@pylair/project";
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
  if (program.includes("/")) {
    const path = resolve(project.root, program.replace(/^~(?=\/)/, homeFolder(env)));
    return isExecutable(path) ? [{ name, path, args, origin: "setting" }] : [];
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
      .map((path) => ({ name, path, args, origin: command.length > 0 ? "setting" : place })),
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

/** What must be trusted before `findTool` may pick any of the programs that it would look at. */
export function toolTrustRequests(
  project: Project,
  name: string,
  command: readonly string[] = [],
): TrustRequest[] {
  const refused = toolCandidates(project, name, command).filter(({ path }) => !project.mayRun(path));
  return refused.length > 0 ? project.waiting() : [];
}
