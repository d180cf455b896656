/** The code behind the reference, with an anchor on each line. */
import { readFileSync } from "node:fs";
import { decodeSource } from "@pylair/parser";
import { type ApiObject, objectsIn, type Page } from "../../model.ts";
import type { Addresses, Book } from "../book.ts";
import { sourceFileOf, sourceUrlOf } from "../source-links.ts";
import { breakable } from "./escape.ts";
import { highlightPython } from "./highlight.ts";

const hasSourcePages = ({ options }: Book): boolean => options.sourcePages && !options.sourceUrl;

const pathOf = (file: string, { edition }: Book): string => `${edition.folder}source/${file}`;

export function sourceAddress(object: ApiObject, book: Book, addresses: Addresses): string | undefined {
  if (!hasSourcePages(book)) return sourceUrlOf(object, book);
  const file = sourceFileOf(object, book);
  return file && addresses.ofPage(pathOf(file, book)) + (object.kind === "module" ? "" : `#L${object.line}`);
}

/** A page for each file that something links to, and its main column. */
export function* sourcePages(book: Book): Generator<[Page, string]> {
  if (!hasSourcePages(book)) return;
  const objects = [...objectsIn(book.edition.pages.flatMap(({ parts }) => parts))];
  const files = new Map(objects.map((object) => [sourceFileOf(object, book), object.file]));
  for (const [shown, file] of files) {
    if (shown === undefined || file === undefined) continue;
    const code = decodeSource(readFileSync(file)).text.replace(/\r\n?/g, "\n").replace(/\n$/, "");
    const lines = highlightPython(code)
      .split("\n")
      .map((line, index) => `<span id="L${index + 1}">${line}\n</span>`);
    const page = {
      path: pathOf(shown, book),
      title: shown,
      parts: [],
      parent: `${book.edition.folder}index`,
      isStub: false,
    };
    yield [
      page,
      `<h1>${breakable(shown)}</h1>\n<pre class="listing" tabindex="0"><code>${lines.join("")}</code></pre>\n`,
    ];
  }
}
