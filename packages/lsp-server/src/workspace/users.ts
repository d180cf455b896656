/** Finds the projects whose code may use a file. Each must be searched as it reads its own imports. */

import { dirname } from "node:path";
import type { Work } from "@pylair/ide";
import { diskHost, type Host, Program, programOptionsOf } from "@pylair/inference";
import { isInside } from "@pylair/project";
import type { OpenProject } from "./open-project.ts";
import { filesOf, keyOf } from "./place.ts";
import type { Workspace } from "./workspace.ts";

/** Whether the files that one project lists include those of another. */
export const encloses = ({ place }: OpenProject, inner: OpenProject): boolean =>
  !place.isShared && place.top !== inner.place.top && isInside(inner.place.top, place.top);

/** A program for one search, which reads every file as the editor has it and searches only these. */
function programOver(workspace: Workspace, { project }: OpenProject, paths: readonly string[]): Program {
  const host: Host = {
    ...diskHost,
    readFile: (path) => workspace.documents.at(path)?.text ?? diskHost.readFile(path),
  };
  const program = new Program({ ...programOptionsOf(project), host, listProjectFiles: () => paths });
  for (const { path, text } of workspace.documents.all()) {
    if (workspace.projectOf(path).project === project) program.open(path, text);
  }
  return program;
}

/** Parts the files below a project into its own and the projects inside it. */
function* split(workspace: Workspace, outer: OpenProject): Work<{ own: string[]; inner: Set<OpenProject> }> {
  const own: string[] = [];
  const inner = new Set<OpenProject>();
  for (const paths of filesOf(outer.place, outer.settings.workspace.exclude)) {
    const [first] = paths;
    if (first !== undefined) {
      const isOwn = keyOf(workspace.placeOf(dirname(first))) === keyOf(outer.place);
      if (isOwn) for (const path of paths) own.push(path);
      else inner.add(workspace.projectOf(first));
    }
    yield { done: 0, total: 0 };
  }
  return { own, inner };
}

/**
 * The file's own project, and each that imports from it or holds it, with the program to search it by. A
 * monorepo's top would misread the imports of the projects inside it, so those stand for themselves.
 */
export function* usersOf(workspace: Workspace, path: string): Work<Map<OpenProject, Program>> {
  const owner = workspace.projectOf(path);
  const users = new Map<OpenProject, Program>();
  const candidates = new Set([owner, ...workspace.projectsInUse()]);
  for (const project of candidates) {
    if ((project !== owner && !project.reaches(path)) || project.isLibrary(path)) continue;
    if (encloses(project, owner)) {
      const { own, inner } = yield* split(workspace, project);
      for (const one of inner) candidates.add(one);
      users.set(project, programOver(workspace, project, own));
    } else {
      users.set(project, project.engine.program);
    }
  }
  return users;
}
