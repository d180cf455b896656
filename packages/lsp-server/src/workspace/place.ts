/** Decides which project a file is in, and which files that project has. */
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { diskHost } from "@pylair/inference";
import {
  findRoot,
  findSourceRoot,
  homeFolder,
  isInside,
  pythonFilesByFolder,
  type Variables,
} from "@pylair/project";

export interface Place {
  /** Where settings, the environment and trust are looked for. */
  readonly root: string;
  /** Where the project's files are. It is most often the root. */
  readonly top: string;
  /** Whether `top` holds much besides, so that only what can be imported from it counts. */
  readonly isShared: boolean;
  /** A file that declares its own dependencies, and so has an environment and a project to itself. */
  readonly script?: string;
}

export const keyOf = ({ root, top, script = "" }: Place): string => `${root}\0${top}\0${script}`;

/** A script in the home folder does not make a project of everything that the user owns. */
const holdsEverything = (folder: string, env: Variables): boolean =>
  isInside(homeFolder(env), folder) || folder === tmpdir();

/** The root that a marker such as `pyproject.toml` gives to the files of `folder`. */
function markedRoot(folder: string): string | undefined {
  // Without a marker `findRoot` gives the file's own folder, so it is asked about one that is not there.
  const missing = join(folder, "<none>");
  const root = findRoot(join(missing, "file.py"));
  return root === missing ? undefined : root;
}

/** The place of the files in `folder`: a marked root, else the workspace folder, else the folder itself. */
export function placeOf(folder: string, workspaceFolders: readonly string[], env: Variables): Place {
  const marked = markedRoot(folder);
  if (marked !== undefined && !holdsEverything(marked, env)) {
    return { root: marked, top: marked, isShared: false };
  }
  const [innermost] = workspaceFolders
    .filter((one) => isInside(folder, one) && !holdsEverything(one, env))
    .sort((a, b) => b.length - a.length);
  const own = innermost ?? folder;
  // A folder inside a package is no whole project: the rest of the package imports it.
  const top = findSourceRoot(join(own, "file.py"));
  return { root: marked ?? own, top, isShared: top !== own || holdsEverything(top, env) };
}

/** The project's Python files, or all of its files, a folder at each step. */
export function* filesOf(
  { top, isShared }: Place,
  ignore: readonly string[],
  withOtherFiles = false,
): Generator<string[], void> {
  if (/^(site|dist)-packages$/.test(basename(top))) return;
  if (!isShared) return yield* pythonFilesByFolder(top, { ignore, withOtherFiles });
  const entries = [...(diskHost.readFolder(top) ?? [])].sort(([a], [b]) => (a < b ? -1 : 1));
  yield entries.flatMap(([name, kind]) => (kind === "file" && /\.pyi?$/.test(name) ? join(top, name) : []));
  for (const [name, kind] of entries) {
    const marker = join(top, name, "__init__.py");
    if (kind === "folder" && diskHost.stamp(marker) !== undefined) {
      yield* pythonFilesByFolder(dirname(marker), { ignore, withOtherFiles });
    }
  }
}
