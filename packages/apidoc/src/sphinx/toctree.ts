import { posix } from "node:path";
import { fits } from "../member-options.ts";
import { type ContentsEntry, isOnWeb, type Page, type Part } from "../model.ts";
import { type Directive, entriesOf } from "./scan.ts";

/** The page that a name stands for: from the page that names it, or with a leading `/` from the top. */
export function pagePath(written: string, from: string, folder: string): string {
  const name = written.replace(/\.(?:rst|md)$/, "");
  return name.startsWith("/") ? folder + name.slice(1) : posix.join(posix.dirname(from), name);
}

export function readToctree(
  directive: Directive,
  page: Page,
  folder: string,
  allPaths: () => string[],
): Part {
  const { options, content, source } = directive;
  const patterns = options.has("glob")
    ? content.map((line) => line.trim()).filter((line) => /[*?]/.test(line))
    : [];
  const lines = new Set(entriesOf(directive).map(({ text }) => text));
  const seen = new Set([page.path]);
  const entries = content.flatMap((line): ContentsEntry[] => {
    const [, title, written = line.trim()] = /^(.*\S)\s*<([^<>]+)>$/.exec(line.trim()) ?? [];
    if (isOnWeb(written)) return [{ path: written, title }];
    const path = written === "self" ? page.path : pagePath(written, page.path, folder);
    if (!patterns.includes(written)) {
      seen.add(path);
      return title || lines.has(written) ? [{ path, title }] : [];
    }
    const depth = (name: string): number => (path.includes("**") ? 0 : name.split("/").length);
    const found = allPaths().filter(
      (other) => !seen.has(other) && depth(other) === depth(path) && fits(path, other),
    );
    for (const other of found) seen.add(other);
    return found.sort().map((other) => ({ path: other }));
  });
  if (options.has("reversed")) entries.reverse();
  return {
    kind: "contents",
    entries,
    caption: options.get("caption"),
    isHidden: options.has("hidden"),
    source,
  };
}
