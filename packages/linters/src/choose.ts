/** Which linters run in a project, and why. */

import { dirname } from "node:path";
import { type Project, pythonFilesByFolder, type TrustRequest } from "@pylair/project";
import {
  findRuffConfig,
  findTool,
  statusInUse,
  type ToolSearch,
  type ToolStatus,
  tableAt,
  toolTrustRequests,
} from "@pylair/runtime";
import type { LinterName } from "./finding.ts";
import { findFlake8Config, localPluginsRequest } from "./run/flake8-config.ts";
import { findPylintConfig, pylintCodeRequest } from "./run/pylint-config.ts";

export const LINTERS: readonly LinterName[] = ["flake8", "pylint", "ruff"];

/** A ruff that is in use without a `tool` is the embedded one. */
export interface Choice extends ToolSearch {
  readonly name: LinterName;
  readonly inUse: boolean;
}

const off = (name: LinterName, reason: string): Choice => ({
  name,
  inUse: false,
  tool: undefined,
  withheld: [],
  reason,
});

function configuresRuff(project: Project, folder: string): boolean {
  try {
    const config = findRuffConfig(project, folder);
    const keys = Object.keys(config?.isProjects ? config.options : {});
    // A config that only formats says nothing about linting.
    return keys.length > 0 && (tableAt(config?.options, "lint") !== undefined || !keys.includes("format"));
  } catch {
    // The run will report what is wrong with it.
    return true;
  }
}

/** Why ruff should run for files in `folder`, if it should. */
async function needForRuff(project: Project, folder: string): Promise<string | undefined> {
  const { flake8, ruff } = project.settings.lint;
  if (ruff.enable === true) return "turned on in the settings";
  if (configuresRuff(project, folder)) return "configured by the project";
  const lacksFlake8 = flake8.enable && !(await findTool(project, "flake8", flake8.command)).tool;
  return lacksFlake8 ? "standing in for flake8" : undefined;
}

export async function chooseLinter(project: Project, name: LinterName, folder: string): Promise<Choice> {
  const { enable, command } = project.settings.lint[name];
  if (!project.settings.lint.enable || enable === false) return off(name, "turned off in the settings");
  const need = name === "ruff" ? await needForRuff(project, folder) : "";
  if (need === undefined) return off(name, "not needed: the project does not configure it");
  const search = await findTool(project, name, command);
  if (name !== "ruff") return { ...search, name, inUse: search.tool !== undefined };
  const reason = `${need}; ${search.tool ? search.reason : `a ruff program is ${search.reason}`}`;
  return { ...search, name, inUse: true, reason };
}

/** Each linter, whether it is in use at the project's root, and why. It runs those in use for their version. */
export function describeLinters(project: Project): Promise<ToolStatus[]> {
  return Promise.all(
    LINTERS.map(async (name) => {
      const { inUse, tool, reason } = await chooseLinter(project, name, project.root);
      return inUse ? statusInUse(project, tool, reason) : { name, inUse, reason };
    }),
  );
}

/** All that the linters' configs would run anywhere in the project, and any linter that came with it. */
export function lintTrustRequests(project: Project): TrustRequest[] {
  const folders = new Set([project.root]);
  for (const [file] of pythonFilesByFolder(project.root)) if (file) folders.add(dirname(file));
  const readers = [
    (folder: string) => localPluginsRequest(project, findFlake8Config(project, folder)),
    (folder: string) => pylintCodeRequest(project, findPylintConfig(project, folder)),
  ];
  const requests = [...folders].flatMap((folder) =>
    readers.flatMap((read) => {
      try {
        return read(folder) ?? [];
      } catch {
        // A config that cannot be read runs nothing.
        return [];
      }
    }),
  );
  const programs = LINTERS.flatMap((name) =>
    toolTrustRequests(project, name, project.settings.lint[name].command),
  );
  return [...new Map([...requests, ...programs].map((request) => [request.subject, request])).values()];
}
