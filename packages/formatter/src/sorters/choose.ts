/** Imports are sorted with the project's own ruff or isort, so that the result passes the project's own check. */
import { parse, walk } from "@pylair/parser";
import { homeFolder, type Project } from "@pylair/project";
import { findConfigFile, findRuffConfig, foldersUpward, isCheckoutTop, ruffLints } from "@pylair/runtime";
import type { Job } from "../tools/style.ts";
import { ISORT_CONFIGS, sortWithIsort } from "./isort.ts";
import { selectsSorting, sortWithRuff } from "./ruff.ts";

export type Sorter = (job: Job) => Promise<string>;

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
