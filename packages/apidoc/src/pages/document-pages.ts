/** The reference that reST documents describe. */
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { readConfigText } from "@pylair/project";
import { compareText, type Part } from "../model.ts";
import { MANIFEST } from "../output-folder.ts";
import type { Expander, Source } from "../sphinx/expander.ts";
import type { PageList } from "./page-list.ts";

export const isSphinxFolder = (path: string): boolean =>
  existsSync(join(path, "conf.py")) && !existsSync(join(path, "__init__.py"));

export const isDocument = (path: string): boolean => path.endsWith(".rst") || isSphinxFolder(path);

/** The `conf.py` that governs a document. */
export function confAbove(path: string, top: string): string | undefined {
  for (let folder = resolve(path); ; folder = dirname(folder)) {
    if (isSphinxFolder(folder)) return join(folder, "conf.py");
    if (folder === top || folder === dirname(folder)) return undefined;
  }
}

function* documentsIn(folder: string, skipped: readonly string[]): Generator<string> {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (entry.isFile() && entry.name.endsWith(".rst")) yield path;
    const isOwn = !/^[._](?!autosummary)/.test(entry.name) && !skipped.includes(path);
    const isOutput = existsSync(join(path, MANIFEST)) || existsSync(join(path, "pyvenv.cfg"));
    if (entry.isDirectory() && isOwn && !isOutput) yield* documentsIn(path, skipped);
  }
}

/** The documents at these paths, by the path of their page. Outer ones come first, as they name the rest. */
export function readDocuments(
  paths: readonly string[],
  templateFolders: readonly string[],
): Map<string, Source> {
  const folders = paths.map((path) => (path.endsWith(".rst") ? dirname(resolve(path)) : resolve(path)));
  let top = folders[0] ?? "";
  while (folders.some((folder) => relative(top, folder).split(sep)[0] === "..")) top = dirname(top);
  const files = paths.flatMap((path) => {
    if (!existsSync(path)) throw new Error(`${path}: no such file or folder`);
    return statSync(path).isDirectory() ? [...documentsIn(resolve(path), templateFolders)] : [resolve(path)];
  });
  const depth = (file: string): number => file.split(sep).length;
  return new Map(
    files
      .sort((a, b) => depth(a) - depth(b) || compareText(a, b))
      .map((file) => [
        relative(top, file).replaceAll(sep, "/").slice(0, -".rst".length),
        { file, text: textOf(file) },
      ]),
  );
}

const textOf = (file: string): string => readConfigText(file) ?? readFileSync(file, "utf8");

function* listedPages(parts: readonly Part[]): Generator<string> {
  for (const part of parts) {
    if (part.kind === "contents") yield* part.pages;
    if (part.kind === "object") yield* listedPages(part.content);
  }
}

export function addDocumentPages(
  documents: ReadonlyMap<string, Source>,
  expander: Expander,
  pages: PageList,
  title: string,
  onProgress: (done: number, total: number) => void,
): void {
  const front = pages.add(`${pages.folder}index`, title, undefined);
  for (const [path, source] of documents) expander.documents.set(pages.folder + path, source);
  // A document that turns out to be an old stub page is taken off this list meanwhile.
  for (const [path, source] of expander.documents) {
    onProgress(documents.size - expander.documents.size, documents.size);
    expander.documents.delete(path);
    expander.fill(pages.at(path) ?? pages.add(path, path.slice(pages.folder.length), undefined), source);
  }

  // Each page hangs below the first that lists it, and the rest below the front page.
  const placed = new Set([front]);
  for (const page of placed) {
    for (const listed of [...listedPages(page.parts)].flatMap((path) => pages.at(path) ?? [])) {
      if (!placed.has(listed)) listed.parent = page.path;
      placed.add(listed);
    }
  }
  const loose = pages.pages.filter((page) => page !== front && page.parent === undefined);
  for (const page of loose) page.parent = front.path;
  if (documents.has("index")) return;
  front.parts.push(
    { kind: "heading", level: 1, title },
    { kind: "contents", pages: loose.map(({ path }) => path), isHidden: false },
  );
}
