import { toGoogle, toNumpy, toRst } from "@pylair/converters";
import type { Docstring } from "@pylair/docstring";
import type { Analysis, SourceFile } from "@pylair/inference";
import type { DocstringStyle, Request } from "./action.ts";

export const STYLE_NAMES: Readonly<Record<DocstringStyle, string>> = {
  google: "Google",
  numpy: "NumPy",
  sphinx: "Sphinx",
};

export const STYLES: readonly DocstringStyle[] = ["google", "numpy", "sphinx"];

const MARKS: Readonly<Record<DocstringStyle, RegExp>> = {
  google: /^[ \t]*(Args|Arguments|Returns|Raises|Yields|Attributes):[ \t]*$/gm,
  numpy: /^[ \t]*(Parameters|Returns|Raises|Yields|Attributes)[ \t]*[\r\n]+[ \t]*-{3}/gm,
  sphinx: /^[ \t]*:(param|returns?|raises|rtype)\b[^:\r\n]*:/gm,
};
/** Modules that are read for their style, nearest first. */
const MOST_NEIGHBOURS = 40;

export function writtenIn(style: DocstringStyle, docs: Docstring): string {
  if (style === "sphinx") return toRst(docs, { strict: false });
  return style === "google" ? toGoogle(docs) : toNumpy(docs);
}

function styleOf(text: string): DocstringStyle | undefined {
  const counts = STYLES.map((style) => text.match(MARKS[style])?.length ?? 0);
  return Math.max(...counts) > 0 ? STYLES[counts.indexOf(Math.max(...counts))] : undefined;
}

/** The style that the user set, or else that of this file or of the nearest module that has one. */
export function projectStyle({ analysis, file, options }: Request): DocstringStyle {
  return options.docstringStyle ?? styleOf(file.text) ?? styleOfNeighbours(analysis, file) ?? "google";
}

function styleOfNeighbours(analysis: Analysis, file: SourceFile): DocstringStyle | undefined {
  const levels = file.moduleName.split(".").map((_, index) => ".".repeat(index + 1));
  const queue = [...levels];
  for (const [index, name] of queue.entries()) {
    if (index >= MOST_NEIGHBOURS) break;
    const module = analysis.module(name, file);
    const path = module?.sourcePath ?? module?.path;
    const style = path === undefined ? undefined : styleOf(analysis.readText(path) ?? "");
    if (style) return style;
    const prefix = name.endsWith(".") ? name : `${name}.`;
    queue.push(...(module ? analysis.moduleNames(module) : []).map((child) => prefix + child));
  }
  return undefined;
}

/** A docstring's text between its quotes, for a body that is indented by `indentation`. */
export function laidOut(text: string, indentation: string, newline: string): string {
  const [first = "", ...rest] = text.split("\n").map((line) => line.trimEnd());
  if (rest.length === 0) return first;
  return [first, ...rest.map((line) => line && indentation + line), indentation].join(newline);
}
