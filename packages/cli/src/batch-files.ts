/** The files that `pylair check`, `pylair lint` and `pylair format` work on, each with its project. */
import { readFileSync, statSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { findRoot, loadProject, type Project, pythonFiles, scriptMetadata } from "@pylair/project";
import { findRuffConfig, type RuffConfig, ruffIncludes } from "@pylair/runtime";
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

/** What some tool may take for Python. Each then chooses among these as its own command would. */
export const PYTHON_OR_NOTEBOOK = /\.(pyi?|ipynb)$/;

/** A `# /// script` block stands at the top of a file, and a larger one is no script. */
const MAX_SCRIPT_BYTES = 2 ** 20;

const projects = new Map<string, Project>();
const warned = new Set<string>();

/** Subprojects and scripts share settings files, whose mistakes are said once. */
function warnOnce(message: string): void {
  if (!warned.has(message)) warn(message);
  warned.add(message);
}

function isScript(path: string): boolean {
  try {
    return statSync(path).size < MAX_SCRIPT_BYTES && scriptMetadata(readFileSync(path, "utf8")) !== undefined;
  } catch {
    return false;
  }
}

const projectOfFile = (path: string, top?: string): Project =>
  projectOf(dirname(path), top, isScript(path) ? path : undefined);

/** Tells whether a ruff config's `include` names a file, which may have any suffix or none. */
function includedByRuff(project: Project): (path: string) => boolean {
  const configs = new Map<string, RuffConfig | undefined>();
  return (path) => {
    const folder = dirname(path);
    try {
      if (!configs.has(folder)) configs.set(folder, undefined).set(folder, findRuffConfig(project, folder));
    } catch {
      // ruff's run reports what is wrong with its config.
    }
    const { include, "extend-include": more } = configs.get(folder)?.options ?? {};
    return (include ?? more) !== undefined && ruffIncludes(configs.get(folder), path);
  };
}

/** The project of the files in `folder`. Without a marker above them, all that is below `top` is one. */
export function projectOf(folder: string, top = folder, script?: string): Project {
  // With no marker, a root is the folder that was asked about, so ask about one that does not exist.
  const probe = join(folder, "\u0001");
  const found = findRoot(join(probe, "_.py"));
  const root = found === probe ? top : found;
  let project = projects.get(script ?? root);
  if (project === undefined) {
    project = loadProject(root, { script });
    projects.set(script ?? root, project);
    for (const { message } of project.problems) warnOnce(message);
    for (const { subject } of project.waiting())
      warnOnce(`Running without ${subject}, which waits for \`pylair trust\`.`);
  }
  return project;
}

function filesIn(top: string, isWanted: RegExp): Omit<BatchFile, "shown">[] {
  const stats = statSync(top, { throwIfNoEntry: false });
  if (stats?.isFile()) return [{ project: projectOfFile(top), path: top, top }];
  if (!stats?.isDirectory()) throw new Error(stats ? "not a file or a folder" : "no such file or folder");
  const project = projectOf(top);
  const ignore = project.settings.workspace.exclude;
  // The setting's patterns start from the root, which may lie above the folder.
  const included =
    ignore.length > 0 ? new Set(pythonFiles(project.root, { ignore, withOtherFiles: true })) : undefined;
  const isRuffs = includedByRuff(project);
  return [...pythonFiles(top, { withOtherFiles: true })]
    .filter(
      (path) =>
        (isWanted.test(path) || (isWanted === PYTHON_OR_NOTEBOOK && isRuffs(path))) &&
        (included?.has(path) ?? true),
    )
    .map((path) => ({ project: projectOfFile(path, top), path, top }));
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
