/**
 * Keeps a tool from importing a project that is not trusted, however the user starts or configures it.
 *
 * - A Python tool runs in our worker, whose loaders refuse the project's files (`assets/runtime/fence.py`).
 * - A native program imports nothing.
 * - Of any other launcher nothing is known: it may be `python -m`, or `uv run`, which builds the project
 *   that it finds. So it starts outside the project.
 *
 * In each case PYTHONPATH loses what leads into the project. One request lifts all this for one tool.
 */
import { delimiter } from "node:path";
import {
  findCloneTop,
  grantedTrust,
  homeFolder,
  isInside,
  type Project,
  realPath,
  type TrustRequest,
  trustRequest,
  type Variables,
} from "@pylair/project";
import { assetPath } from "./assets.ts";
import type { Tool } from "./find-tool.ts";
import { isNative, pythonLaunchOf } from "./launcher.ts";

export interface Fence {
  /** The Python file whose `close` takes this fence. */
  readonly script: string;
  /** Real paths. */
  readonly closed: readonly string[];
  readonly open: readonly string[];
}

const REFUSALS = /^pylair did not import .*\n/gm;

export const importsRequest = (tool: string): TrustRequest =>
  trustRequest(
    `${tool}'s imports from the project`,
    `Your own settings, or the way that you start ${tool}, may make it import any module of the project.`,
  );

/** Undefined once the user has let the tool import from the project, or has trusted the project's command. */
export function fenceFor(project: Project, tool: Tool): Fence | undefined {
  if (tool.isProjectsCommand) return undefined;
  const { root, env, environment } = project;
  const { fingerprint } = importsRequest(tool.name);
  if (grantedTrust(root, env).some((granted) => granted.fingerprint === fingerprint)) return undefined;
  const hasOwnEnvironment = environment.executable !== undefined && project.mayRun(environment.executable);
  return {
    script: assetPath("fence.py"),
    closed: closedFolders(project),
    open: hasOwnEnvironment ? environment.sitePackages : [],
  };
}

/** What lies in the home folder is the user's own. */
function closedFolders({ root, env }: Project): string[] {
  const top = realPath(findCloneTop(root, env));
  return isInside(realPath(homeFolder(env)), top) ? [] : [top];
}

/** The user's variables, for a program that has no business in the project and may be written in Python. */
export const variablesOutside = (project: Project): Variables =>
  fencedVariables(project.env, { closed: closedFolders(project) });

/** Whether nothing is known of how the tool starts, so that it may not start in the project. */
export const startsOutside = (project: Project, tool: Tool): boolean =>
  !pythonLaunchOf(tool) && !isNative(tool) && fenceFor(project, tool) !== undefined;

/** The user's variables, less the entries of PYTHONPATH that lead behind the fence. */
export function fencedVariables(env: Variables, fence: Pick<Fence, "closed"> | undefined): Variables {
  const isClosed = (entry: string): boolean =>
    fence?.closed.some((top) => isInside(realPath(entry), top)) ?? false;
  const entries = env.PYTHONPATH?.split(delimiter).filter((entry) => !isClosed(entry));
  return { ...env, PYTHONPATH: entries?.join(delimiter) };
}

/** A tool's error output without the lines that the fence wrote there. */
export const withoutRefusals = (stderr: string): string => stderr.replace(REFUSALS, "");
