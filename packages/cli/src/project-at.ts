import { existsSync } from "node:fs";
import { findRoot, loadProject, type Project } from "@pylair/project";

/** The project that holds a path from the command line. */
export function projectAt(path: string): Project {
  if (!existsSync(path)) throw new Error(`${path}: no such file or folder`);
  return loadProject(findRoot(path));
}
