import { dirname } from "node:path";
import { findRoot, loadProject, type Project, type Variables } from "@pylair/project";
import { type ToolStatus, variablesOutside } from "@pylair/runtime";
import { isThere } from "../disk.ts";
import { findProgram } from "../editors.ts";
import { placesOf, shorten } from "../places.ts";
import { describeStep } from "../plan/describe.ts";
import { installCommand } from "../plan/install-command.ts";
import { type PlanOptions, planReload } from "../plan/make-plan.ts";
import { mainOf } from "../product.ts";
import { type Choices, readRecord } from "../record/record.ts";
import { type Checkup, note, ok, problem, type Result } from "./checkup.ts";
import { checkEditors } from "./editors.ts";
import { checkServer } from "./server.ts";

export interface DoctorOptions extends PlanOptions {
  /** A folder of the project to look at. By default the working directory. */
  readonly folder?: string;
  /** Tells which linters and formatter a project gets. */
  readonly toolsOf?: (project: Project) => Promise<readonly ToolStatus[]>;
}

/** Each with the program that shows it to be there. */
const HANDY_TOOLS = {
  fzf: "fzf",
  ripgrep: "rg",
  tldr: "tldr",
  htop: "htop",
  nnn: "nnn",
  autojump: "autojump",
  rclone: "rclone",
};

function lastChoices(record: string): Choices | undefined {
  try {
    return readRecord(record)?.choices;
  } catch {
    // checkInstall reports it.
    return undefined;
  }
}

function checkInstall(options: PlanOptions, env: Variables): Result[] {
  const { home, record, launcher } = placesOf(env);
  if (!isThere(record))
    return [problem("pylair is not installed in this home folder", 'run "pylair install"')];
  const results: Result[] = [];
  try {
    const { steps } = planReload(options, [], []);
    for (const step of steps) {
      // The editors work without the shell's line.
      const report = "hook" in step ? note : problem;
      results.push(report(`still to do: ${describeStep(step, home)}`, 'run "pylair reload"'));
    }
    if (steps.length === 0) results.push(ok("the launcher and every link are in place"));
  } catch (error) {
    results.push(problem(error instanceof Error ? error.message : String(error), 'then run "pylair reload"'));
  }
  if (findProgram("pylair", env) === undefined) {
    results.push(note(`${shorten(dirname(launcher), home)} is not on PATH`, "open a new shell"));
  }
  return results;
}

function checkProject(project: Project, show: (path: string) => string): Result[] {
  const { executable, version, foundBy } = project.environment;
  const python = ["Python", version && `${version.major}.${version.minor}`].filter(Boolean).join(" ");
  return [
    ok(`root: ${show(project.root)}`),
    executable === undefined
      ? note(
          "no Python was found, so only the standard library is known",
          "install it, or set environment.python",
        )
      : ok(`environment: ${python} at ${show(executable)} (found by ${foundBy})`),
    ...project.problems.map(({ message }) => note(message, 'run "pylair settings edit"')),
    ...project.waiting().map(({ subject }) => note(`${subject} waits for your trust`, 'run "pylair trust"')),
  ];
}

function checkTool(
  { name, inUse, path, version, reason }: ToolStatus,
  choices: Choices | undefined,
  show: (path: string) => string,
): Result {
  const text = `${[name, version, path && `at ${show(path)}`].filter(Boolean).join(" ")}: ${reason}`;
  if (inUse) return ok(text);
  const isMissing = reason.startsWith("not in ");
  return note(
    text,
    isMissing
      ? `install it in the project, or run "${installCommand(choices, { extras: ["tools"] })}" for a private copy`
      : undefined,
  );
}

function checkHandyTools(env: Variables): Result[] {
  const names = (present: boolean): string[] =>
    Object.entries(HANDY_TOOLS)
      .filter(([, program]) => (findProgram(program, env) !== undefined) === present)
      .map(([name]) => name);
  const [present, absent] = [names(true), names(false)];
  const manager = process.platform === "darwin" ? "brew" : "apt";
  return [
    ...(present.length > 0 ? [ok(`present: ${present.join(", ")}`)] : []),
    ...(absent.length > 0
      ? [note(`absent: ${absent.join(", ")}`, `none is needed; try "${manager} install ${absent.join(" ")}"`)]
      : []),
  ];
}

export async function doctor(options: DoctorOptions): Promise<Checkup[]> {
  const { product, env = process.env, folder = process.cwd(), toolsOf } = options;
  const { home, launcher, record } = placesOf(env);
  const show = (path: string): string => shorten(path, home);
  const choices = lastChoices(record);
  const project = loadProject(findRoot(folder), { env });
  const command = isThere(launcher) ? [launcher] : [process.execPath, mainOf(product.folder)];
  // An editor's launcher or plugins may be Python, which must not import from a clone.
  const outside = variablesOutside(project);
  const [server, editors, tools = []] = await Promise.all([
    checkServer(command, outside),
    checkEditors(outside, choices),
    toolsOf?.(project),
  ]);
  const sections = {
    Install: checkInstall(options, env),
    Server: [server],
    Editors: editors,
    Project: checkProject(project, show),
    Tools: tools.map((tool) => checkTool(tool, choices, show)),
    "Handy tools": checkHandyTools(env),
  };
  return Object.entries(sections).flatMap(([section, results]) =>
    results.map((result) => ({ section, ...result })),
  );
}
