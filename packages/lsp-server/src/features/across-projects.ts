/** A name that one project defines and another imports is searched for in both, each as it reads the code. */
import { definition, type Location, type Work } from "@pylair/ide";
import type { Program } from "@pylair/inference";
import type { OpenProject } from "../workspace/open-project.ts";
import { usersOf } from "../workspace/users.ts";
import type { Target } from "./target.ts";

export type Search<Result> = (
  program: Program,
  path: string,
  offset: number,
  project: OpenProject,
) => Work<Result>;

/** Where the name at the cursor is defined, unless that is under another name, as for an import's alias. */
function originOf({ analysis, file }: Target, offset: number): Location | undefined {
  const found = definition(analysis, file, offset);
  const origin = found?.targets[0];
  const defining = origin && analysis.file(origin.path);
  if (!found || !origin || !defining || defining.isLibrary) return undefined;
  return defining.textOf(origin) === file.textOf(found.origin) ? origin : undefined;
}

/** The results of the search in the target's own project, and then in each other that can see the name. */
export function* acrossProjects<Result>(
  target: Target,
  offset: number,
  search: Search<Result>,
): Work<Result[]> {
  const { session, project, source } = target;
  const origin = originOf(target, offset);
  const users = origin ? yield* usersOf(session.workspace, origin.path) : new Map<OpenProject, Program>();
  const results = [yield* search(users.get(project) ?? project.engine.program, source.path, offset, project)];
  for (const [other, program] of users) {
    if (origin && other !== project) results.push(yield* search(program, origin.path, origin.start, other));
  }
  return results;
}

export function uniqueLocations<T extends Location>(locations: readonly T[]): T[] {
  return [...new Map(locations.map((location) => [`${location.start} ${location.path}`, location])).values()];
}
