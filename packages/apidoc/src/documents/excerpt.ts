/** The part of a file that the options of `include` or `literalinclude` choose. */
import { parse, type Statement } from "@pylair/parser";

export interface Excerpt {
  readonly text: string;
  /** Where it begins, from 1. */
  readonly line: number;
}

type Bounds = [start: number, end: number];

const lineStart = (text: string, at: number): number => (at === 0 ? 0 : text.lastIndexOf("\n", at - 1) + 1);

const nextLine = (text: string, at: number): number => text.indexOf("\n", at) + 1 || text.length;

function boundsOfObject(text: string, name: string): Bounds {
  let found: Statement | undefined;
  let body: readonly Statement[] = parse(text).module.body;
  for (const part of name.split(".")) {
    found = body.find(
      (node) => (node.kind === "ClassDef" || node.kind === "FunctionDef") && node.name.id === part,
    );
    if (found?.kind !== "ClassDef" && found?.kind !== "FunctionDef") throw new Error(`it defines no ${name}`);
    body = found.body;
  }
  const first = found && "decorators" in found ? (found.decorators[0] ?? found) : found;
  return [lineStart(text, first?.start ?? 0), found?.end ?? 0];
}

/** `1,3,5-10,20-` */
function chosenLines(text: string, list: string): string {
  const lines = text.split("\n");
  const ranges = list.split(",").map((range) => range.trim().split("-"));
  return ranges
    .flatMap(([first, last = first]) => lines.slice(Number(first || 1) - 1, last ? Number(last) : undefined))
    .join("\n");
}

/** `include` cuts at a marker itself, and `literalinclude` takes whole lines. Throws if a marker is missing. */
export function excerptOf(text: string, options: ReadonlyMap<string, string>, takesLines: boolean): Excerpt {
  const object = options.get("pyobject");
  let [start, end] = object ? boundsOfObject(text, object) : [0, text.length];
  if (options.has("start-line") || options.has("end-line")) {
    const starts = [0, ...[...text.matchAll(/\n(?=[\s\S])/g)].map(({ index }) => index + 1)];
    start = starts.at(Number(options.get("start-line") ?? 0)) ?? end;
    end = starts.at(Number(options.get("end-line") ?? starts.length)) ?? end;
  }
  for (const option of ["start-after", "start-at", "end-before", "end-at"]) {
    const marker = options.get(option);
    if (!marker) continue;
    const found = text.indexOf(marker, start);
    if (found < 0 || found >= end) throw new Error(`it does not hold "${marker}"`);
    const before = takesLines ? lineStart(text, found) : found;
    const after = takesLines ? nextLine(text, found) : found + marker.length;
    if (option.startsWith("start")) start = option === "start-at" ? before : after;
    else end = option === "end-at" ? after : before;
  }
  const list = options.get("lines");
  const part = text.slice(start, end);
  return { text: list ? chosenLines(part, list) : part, line: text.slice(0, start).split("\n").length };
}
