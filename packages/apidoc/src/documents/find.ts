/** Which files are the pages of a Sphinx project. */
import { existsSync, readdirSync, statSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { fits } from "../member-options.ts";
import { compareText } from "../model.ts";
import { MANIFEST } from "../output-folder.ts";
import type { Conf } from "../sphinx/conf.ts";

const SUFFIX = /\.(?:rst|md)$/;

const isSphinxFolder = (path: string): boolean =>
  existsSync(join(path, "conf.py")) && !existsSync(join(path, "__init__.py"));

export const isDocument = (path: string): boolean => SUFFIX.test(path) || isSphinxFolder(path);

/** The `conf.py` that governs a document. */
export function confAbove(path: string, top: string): string | undefined {
  for (let folder = resolve(path); ; folder = dirname(folder)) {
    if (isSphinxFolder(folder)) return join(folder, "conf.py");
    if (folder === top || folder === dirname(folder)) return undefined;
  }
}

function isExcluded(path: string, { pages, templateFolders }: Conf): boolean {
  const name = relative(dirname(pages.file), path).replaceAll(sep, "/");
  // In Sphinx's patterns only `**` crosses a slash.
  const matches = (pattern: string): boolean =>
    (pattern.includes("**") || pattern.split("/").length === name.split("/").length) && fits(pattern, name);
  // Beside reST, a lone README.md is about the folder.
  const isReadme = !pages.readsMarkdown && /(?:^|\/)readme\.md$/i.test(name);
  return isReadme || templateFolders.includes(path) || pages.excluded.some(matches);
}

function* documentsIn(folder: string, conf: Conf): Generator<string> {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (isExcluded(path, conf)) continue;
    if (entry.isFile() && SUFFIX.test(entry.name)) yield path;
    if (!entry.isDirectory() || /^[._](?!autosummary)|^node_modules$/.test(entry.name)) continue;
    if (!existsSync(join(path, MANIFEST)) && !existsSync(join(path, "pyvenv.cfg")))
      yield* documentsIn(path, conf);
  }
}

export interface FoundDocuments {
  /** The folder that holds them all. */
  readonly top: string;
  /** By the path of their page. Outer ones come first, as they name the rest. */
  readonly files: ReadonlyMap<string, string>;
}

export function findDocuments(paths: readonly string[], conf: Conf): FoundDocuments {
  const folders = paths.map((path) => (SUFFIX.test(path) ? dirname(resolve(path)) : resolve(path)));
  let top = folders[0] ?? "";
  while (folders.some((folder) => relative(top, folder).split(sep)[0] === "..")) top = dirname(top);
  const files = paths.flatMap((path) => {
    if (!existsSync(path)) throw new Error(`${path}: no such file or folder`);
    return statSync(path).isDirectory() ? [...documentsIn(resolve(path), conf)] : [resolve(path)];
  });
  const depth = (file: string): number => file.split(sep).length;
  files.sort((a, b) => depth(a) - depth(b) || compareText(a, b));
  const pageOf = (file: string): string => relative(top, file).replaceAll(sep, "/").replace(SUFFIX, "");
  return { top, files: new Map(files.map((file) => [pageOf(file), file])) };
}
