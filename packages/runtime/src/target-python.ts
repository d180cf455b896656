import { dirname } from "node:path";
import type { Project } from "@pylair/project";
import { tableAt } from "./config/config-file.ts";
import { findRuffConfig, matchesRuffPattern } from "./config/ruff-config.ts";

/** A project that keeps a few files for newer releases, such as tests of `match`, tells ruff which. */
function targetOfFile(project: Project, path: string): number | undefined {
  try {
    const config = findRuffConfig(project, dirname(path));
    const [, version] =
      Object.entries(tableAt(config?.options, "per-file-target-version") ?? {}).find(
        ([pattern]) => config && matchesRuffPattern(config, pattern, path),
      ) ?? [];
    return Number(/^py3(\d+)$/.exec(String(version))?.[1]) || undefined;
  } catch {
    // ruff's run reports what is wrong with its config.
    return undefined;
  }
}

/** The 9 of Python 3.9, if that is the oldest that must be able to read the file. */
export function oldestPython(project: Project, path: string): number | undefined {
  const { settings, environment, requiresPython } = project;
  const declared = settings.environment.pythonVersion ? undefined : requiresPython;
  return targetOfFile(project, path) ?? (declared ?? environment.version)?.minor;
}

/** The newest Python whose syntax the file may rightly use. */
export function newestPython(project: Project, path: string): number {
  return Math.max(oldestPython(project, path) ?? Infinity, project.environment.version?.minor ?? 0);
}
