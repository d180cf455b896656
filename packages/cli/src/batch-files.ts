/** The files that `pylair lint` and `pylair format` work on, each with its project. */
import { statSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { findRoot, loadProject, type Project, pythonFiles } from "@pylair/project";
import { warn } from "./batch-output.ts";

export interface BatchFile {
  readonly project: Project;
  readonly path: string;
  /** The argument that led to it, as an absolute path. */
  readonly top: string;
  /** As the user would type it. */
  readonly shown: string;
}

export interface BatchFiles {
  readonly files: BatchFile[];
  /** Whether some argument was neither a file nor a folder. It has been reported. */
  readonly hasFailed: boolean;
}

const projects = new Map<string, Project>();

/** The project of the files in `folder`. Without a marker above them, all that is below `top` is one. */
export function projectOf(folder: string, top = folder): Project {
  // With no marker, a root is the folder that was asked about, so ask about one that does not exist.
  const probe = join(folder, "\u0001");
  const found = findRoot(join(probe, "_.py"));
  const root = found === probe ? top : found;
  let project = projects.get(root);
  if (project === undefined) {
    project = loadProject(root);
    projects.set(root, project);
    for (const { file, line, message } of project.problems) {
      warn([[file, line].filter(Boolean).join(":"), message].filter(Boolean).join(": "));
    }
    for (const { subject } of project.waiting())
      warn(`Running without ${subject}, which waits for \`pylair trust\`.`);
  }
  return project;
}

function filesIn(top: string, isWanted: RegExp): Omit<BatchFile, "shown">[] {
  const stats = statSync(top, { throwIfNoEntry: false });
  if (stats?.isFile()) return [{ project: projectOf(dirname(top)), path: top, top }];
  if (!stats?.isDirectory()) throw new Error(stats ? "not a file or a folder" : "no such file or folder");
  const { root, settings } = projectOf(top);
  const ignore = settings.workspace.exclude;
  // The setting's patterns start from the root, which may lie above the folder.
  const included = ignore.length > 0 ? new Set(pythonFiles(root, { ignore })) : undefined;
  return [...pythonFiles(top)]
    .filter((path) => isWanted.test(path) && (included?.has(path) ?? true))
    .map((path) => ({ project: projectOf(dirname(path), top), path, top }));
}

/** A file that is named is taken whatever it is called. In a folder, those that match `isWanted` are. */
export function batchFiles(args: readonly string[], isWanted: RegExp): BatchFiles {
  const files = new Map<string, BatchFile>();
  let hasFailed = false;
  for (const arg of args.length > 0 ? args : ["."]) {
    try {
      for (const file of filesIn(resolve(arg), isWanted)) {
        const shown = join(arg, relative(file.top, file.path));
        if (!files.has(file.path)) files.set(file.path, { ...file, shown });
      }
    } catch (error) {
      warn(`${arg}: ${(error as Error).message}`);
      hasFailed = true;
    }
  }
  return { files: [...files.values()], hasFailed };
}
