/** Where an object is written. */
import { basename, isAbsolute, relative, sep } from "node:path";
import type { ApiObject } from "../model.ts";
import type { Book } from "./book.ts";

/** From the project's folder, or for code elsewhere from the folder above its package. It names no machine. */
export function shownFile({ file, definition }: ApiObject, root: string): string | undefined {
  if (file === undefined) return undefined;
  const inProject = relative(root, file);
  if (!inProject.startsWith("..") && !isAbsolute(inProject) && !/(?:site|dist)-packages/.test(inProject))
    return inProject.replaceAll(sep, "/");
  const parts = file.split(sep);
  const top = parts.slice(0, -1).lastIndexOf(definition.name.split(".")[0] ?? "");
  return top < 0 ? basename(file) : parts.slice(top).join("/");
}

/** Nothing for what a page describes by hand, or what is inherited from another package. */
export function sourceFileOf(object: ApiObject, { root, owns }: Book): string | undefined {
  return /\.pyi?$/.test(object.file ?? "") && owns(object.definition.name)
    ? shownFile(object, root)
    : undefined;
}

/** The address that `source-url` gives. */
export function sourceUrlOf(object: ApiObject, book: Book): string | undefined {
  const { sourceUrl, projectVersion } = book.options;
  const file = sourceUrl && sourceFileOf(object, book);
  if (!file) return undefined;
  const values = new Map([
    ["path", file],
    ["line", String(object.line ?? 1)],
    ["version", projectVersion],
  ]);
  return sourceUrl.replace(/\{(path|line|version)\}/g, (_, name: string) =>
    (values.get(name) ?? "").split("/").map(encodeURIComponent).join("/"),
  );
}
