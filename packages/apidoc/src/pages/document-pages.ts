/** The reference that the pages of a Sphinx project describe. */
import type { Document } from "../documents/documents.ts";
import { compareText, contentsIn, type Page } from "../model.ts";
import type { Expander } from "../sphinx/expander.ts";
import { entriesOf } from "../sphinx/scan.ts";
import { pagePath } from "../sphinx/toctree.ts";
import type { PageList } from "./page-list.ts";

/**
 * Sphinx reads pages by name, and what autodoc finds can depend on what it has read. Those that no toctree lists
 * keep their place at the end, since they may be old stub pages, which the page that names them must reach first.
 */
function inReadingOrder(documents: ReadonlyMap<string, Document>): [string, Document][] {
  const listed = new Set(["index"]);
  for (const [path, { pieces }] of documents) {
    const entries = pieces.flatMap((piece) =>
      piece.kind === "directive" && piece.name === "toctree" ? entriesOf(piece) : [],
    );
    for (const { text } of entries) listed.add(pagePath(text.replace(/^.*<|>$/g, ""), path, ""));
  }
  const all = [...documents];
  const written = all.filter(([path]) => listed.has(path)).sort(([a], [b]) => compareText(a, b));
  return [...written, ...all.filter(([path]) => !listed.has(path))];
}

export function addDocumentPages(
  documents: ReadonlyMap<string, Document>,
  expander: Expander,
  pages: PageList,
  title: string,
  onProgress: (done: number, total: number) => void,
): void {
  const front = pages.add(`${pages.folder}index`, title, undefined);
  for (const [path, document] of inReadingOrder(documents))
    expander.documents.set(pages.folder + path, document);
  // A document that turns out to be an old stub page is taken off this list meanwhile.
  for (const [path, document] of expander.documents) {
    onProgress(documents.size - expander.documents.size, documents.size);
    expander.documents.delete(path);
    expander.fill(pages.at(path) ?? pages.add(path, path.slice(pages.folder.length), undefined), document);
  }

  // Each page hangs below the first that lists it, and the rest below the front page.
  const listedBy = ({ parts }: Page): Page[] =>
    [...contentsIn(parts)].flatMap(({ entries }) => entries.flatMap(({ path }) => pages.at(path) ?? []));
  const listed = new Set(pages.pages.flatMap((page) => listedBy(page).filter((other) => other !== page)));
  const placed = new Set([front, ...pages.pages.filter((page) => !listed.has(page))]);
  for (const page of placed) {
    for (const below of listedBy(page)) {
      if (!placed.has(below)) below.parent = page.path;
      placed.add(below);
    }
  }
  const loose = pages.pages.filter((page) => page !== front && page.parent === undefined);
  for (const page of loose) page.parent = front.path;
  if (documents.has("index")) return;
  front.parts.push(
    { kind: "heading", level: 1, title },
    { kind: "contents", entries: loose.map(({ path }) => ({ path })), isHidden: false },
  );
}
