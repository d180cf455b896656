/**
 * A `src` layout under another name, as the build backend, pytest or a checker is told of it. The keys are
 * found by pattern: `setup.py` cannot be parsed as data, and a file that is being edited still gives them.
 */
import { dirname, join } from "node:path";
import type { Disk } from "./disk.ts";

/** A string or a list of them, after a key that names folders to import from. */
const FOLDERS =
  /(?:^[ \t]*(?:where|pythonpath|package-dir|module-root|python-source|source-roots|extraPaths)|(?<!["'])(?:""|'')|\bfrom|"extraPaths")[ \t]*[=:][ \t]*(\[[^\][]*\]|"[^"\n]*"|'[^'\n]*')/gm;
/** hatch names the packages themselves. */
const PACKAGES = /^[ \t]*packages[ \t]*=[ \t]*(\[[^\][{]*\])/gm;
const PACKAGE_DIR = /\bpackage_dir\W+?(?:""|'')\s*:\s*("[^"\n]*"|'[^'\n]*')/g;
/** A value goes on over indented lines. */
const INI_FOLDERS = /^(?:pythonpath[ \t]*=|package_dir[ \t]*=\s*=(?=[ \t]*\S+$))(.*(?:\n[ \t]+[^\s=]+$)*)/gm;

const stringsAfter = (key: RegExp, text: string): string[] =>
  [...text.matchAll(key)].flatMap(([, value = ""]) =>
    [...value.matchAll(/["']([^"'\n]+)["']/g)].flatMap(([, string]) => string ?? []),
  );

/** Relative to `root`. */
export function declaredSourceFolders(root: string, disk: Disk): string[] {
  const textOf = (...names: string[]): string => names.map((name) => disk.text(join(root, name))).join("\n");
  const ini = textOf("setup.cfg", "pytest.ini", "tox.ini");
  return [
    ...stringsAfter(FOLDERS, textOf("pyproject.toml", "pytest.toml", "pyrightconfig.json")),
    ...stringsAfter(PACKAGE_DIR, textOf("setup.py")),
    ...stringsAfter(PACKAGES, textOf("pyproject.toml"))
      .map((path) => dirname(path))
      .filter((folder) => !disk.isFile(join(root, folder, "__init__.py"))),
    ...[...ini.matchAll(INI_FOLDERS)].flatMap(([, value = ""]) => value.match(/\S+/g) ?? []),
  ];
}
