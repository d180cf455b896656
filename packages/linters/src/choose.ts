/** Which linters run in a folder, and why. */
import { dirname } from "node:path";
import { type Project, pythonFilesByFolder, type TrustRequest } from "@pylair/project";
import { findTool, statusInUse, type ToolSearch, type ToolStatus, toolTrustRequests } from "@pylair/runtime";
import type { LinterName } from "./finding.ts";
import { Setups } from "./setups.ts";
import type { Adapter, Setup } from "./tools/adapter.ts";
import { ADAPTERS } from "./tools/registry.ts";

/** One that is in use without a `tool` is embedded. */
export interface Choice extends ToolSearch {
  readonly name: LinterName;
  readonly adapter: Adapter;
  readonly setup: Setup;
  readonly inUse: boolean;
  /** Whether somebody asked for it, so that its absence is worth a word. */
  readonly isAskedFor: boolean;
}

/** `by name` is a caller that wants this very linter, whichever others the project has. */
export type Occasion = "editor" | "command" | "by name";

interface Verdict {
  readonly isWanted: boolean;
  readonly reason: string;
}

const wanted = (reason: string): Verdict => ({ isWanted: true, reason });
const unwanted = (reason: string): Verdict => ({ isWanted: false, reason });

const BY_DEFAULT = wanted("the project configures no linter");

/** By settings and configs alone. */
function verdictOn({ name, role }: Adapter, setups: Setups, folder: string, occasion: Occasion): Verdict {
  const { settings, origins } = setups.project;
  const { enable } = settings.lint[name];
  if (!settings.lint.enable || enable === false) return unwanted("turned off in the settings");
  if (enable === true && origins.has(`lint.${name}.enable`)) return wanted("turned on in the settings");
  if (role === "type-checker" && occasion === "command") return unwanted("not turned on in the settings");
  const { configuredBy } = setups.of(name, folder);
  if (configuredBy)
    return wanted(configuredBy === "user" ? "configured by you" : "configured by the project");
  if (role !== "default") return unwanted("not needed: the project does not configure it");
  const others = occasion === "by name" ? [] : setups.projectsLinters(folder);
  return others.length > 0
    ? unwanted(`not needed: the project configures ${others.join(" and ")}`)
    : BY_DEFAULT;
}

async function standingIn(
  { name }: Adapter,
  setups: Setups,
  folder: string,
  occasion: Occasion,
): Promise<Verdict | undefined> {
  const { project } = setups;
  for (const other of ADAPTERS) {
    if (other.standIn !== name || project.settings.lint[name].enable === false) continue;
    if (!verdictOn(other, setups, folder, occasion).isWanted) continue;
    const { tool } = await findTool(project, other.name, project.settings.lint[other.name].command);
    if (tool === undefined) return wanted(`standing in for ${other.name}`);
  }
  return undefined;
}

export async function chooseLinter(
  adapter: Adapter,
  setups: Setups,
  folder: string,
  occasion: Occasion,
): Promise<Choice> {
  const { name, isEmbedded = false } = adapter;
  const own = verdictOn(adapter, setups, folder, occasion);
  const verdict = own.isWanted ? own : ((await standingIn(adapter, setups, folder, occasion)) ?? own);
  const common = {
    name,
    adapter,
    setup: setups.of(name, folder),
    isAskedFor: own.isWanted && own !== BY_DEFAULT,
  };
  if (!verdict.isWanted)
    return { ...common, inUse: false, tool: undefined, withheld: [], reason: verdict.reason };

  const { project } = setups;
  const search = await findTool(project, name, project.settings.lint[name].command);
  const where = search.tool || !isEmbedded ? search.reason : `a ${name} program is ${search.reason}`;
  const reason =
    verdict === BY_DEFAULT || !(search.tool || isEmbedded) ? where : `${verdict.reason}; ${where}`;
  return { ...search, ...common, inUse: search.tool !== undefined || isEmbedded, reason };
}

export const chooseLinters = (setups: Setups, folder: string, occasion: Occasion): Promise<Choice[]> =>
  Promise.all(ADAPTERS.map((adapter) => chooseLinter(adapter, setups, folder, occasion)));

/**
 * Each linter, whether it is in use at the project's root, and why. It runs those in use for their version.
 * A type checker is listed only if it is asked for.
 */
export async function describeLinters(project: Project): Promise<ToolStatus[]> {
  const choices = await chooseLinters(new Setups(project), project.root, "editor");
  return Promise.all(
    choices
      .filter(({ adapter, isAskedFor }) => adapter.role !== "type-checker" || isAskedFor)
      .map(({ name, inUse, tool, reason }) =>
        inUse ? statusInUse(project, tool, reason) : { name, inUse, reason },
      ),
  );
}

/** All that the linters' configs would run anywhere in the project, and any linter that came with it. */
export function lintTrustRequests(project: Project): TrustRequest[] {
  const folders = new Set([project.root]);
  for (const [file] of pythonFilesByFolder(project.root)) if (file) folders.add(dirname(file));
  const setups = new Setups(project);
  const requests = ADAPTERS.flatMap(({ name }) => [
    ...[...folders].flatMap((folder) => setups.of(name, folder).trustRequests()),
    ...toolTrustRequests(project, name, project.settings.lint[name].command),
  ]);
  return [...new Map(requests.map((request) => [request.subject, request])).values()];
}
