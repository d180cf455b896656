import { endOfIndented, type Line, skipBlank } from "../lines.ts";
import { afterMarker, type BlockReader } from "./context.ts";
import type { Block, Definition } from "./nodes.ts";
import { text } from "./roles.ts";

const BULLET = /^[-*+\u2022\u2023\u2043](?: +|$)/;
const ENUMERATOR =
  /^(?:\((\d{1,3}|#|[a-zA-Z]|[ivx]{2,5}|[IVX]{2,5})\)|(\d{1,3}|#|[a-zA-Z]|[ivx]{2,5}|[IVX]{2,5})[.)]) +/;
const OPTION = /^(--?[a-zA-Z][\w-]*(?:[ =][\w<>-]+)?(?:, --?[\w-]+(?:[ =][\w<>-]+)?){0,4})(?: {2,}|$)/;
const FIELD = /^(?::([^\s:`][^:`]{0,80}):|@(\w+(?: [\w.*]+)?):)(?: +|$)/;

interface Marker {
  length: number;
  form: "bullet" | "number" | "letter";
  label: string;
}

function markerOf(line: string): Marker | undefined {
  const bullet = BULLET.exec(line);
  if (bullet) return { length: bullet[0].length, form: "bullet", label: "" };
  const match = ENUMERATOR.exec(line);
  const label = match?.[1] ?? match?.[2];
  if (!match || label === undefined) return undefined;
  return { length: match[0].length, form: /[\d#]/.test(label) ? "number" : "letter", label };
}

/** "A. Einstein" begins no list: a letter needs a bracket or lower case. */
export function startsList(line: string): boolean {
  return line.length > 1 && markerOf(line) !== undefined && !/^[A-Z]\. /.test(line);
}

export function startsFieldList(line: string): boolean {
  return FIELD.test(line);
}

/** An item runs over its indented lines, and over unindented ones that go on with its sentence. */
function itemAt(
  lines: readonly Line[],
  at: number,
  head: Line,
  marker: Marker,
): { content: Line[]; end: number } {
  let end = at + 1;
  const flush: Line[] = [];
  for (let line = lines[end]; line?.text && line.indent === head.indent; line = lines[++end]) {
    if (markerOf(line.text) || !/^[a-z(`]/.test(line.text) || line.text.startsWith("```")) break;
    flush.push({ ...line, indent: head.indent + marker.length });
  }
  const last = endOfIndented(lines, end, head.indent);
  const body = flush.concat(lines.slice(end, last));
  // Markdown needs no blank line before a nested list.
  const nested = body.findIndex((line) => startsList(line.text));
  const spaced = nested < 0 ? body : body.toSpliced(nested, 0, { ...head, text: "" });
  return { content: afterMarker(head, marker.length, spaced), end: last };
}

function withLabel(label: string, blocks: Block[]): Block[] {
  const [first, ...rest] = blocks;
  if (first?.kind !== "paragraph") return [{ kind: "paragraph", content: [text(label)] }, ...blocks];
  return [{ kind: "paragraph", content: [text(`${label} `), ...first.content] }, ...rest];
}

export const readList: BlockReader = (head, lines, at, context) => {
  const form = markerOf(head.text)?.form;
  if (!form) return undefined;
  const items: { marker: Marker; written: string; content: Line[] }[] = [];
  let end = at;
  for (let next = at, line = lines[next]; line?.indent === head.indent; line = lines[next]) {
    const marker = markerOf(line.text);
    if (marker?.form !== form) break;
    const item = itemAt(lines, next, line, marker);
    items.push({ marker, written: line.text.slice(0, marker.length).trim(), content: item.content });
    end = item.end;
    next = skipBlank(lines, end);
  }
  if (items.length === 1 && !startsList(head.text) && head.text.length + end - at > 2) return undefined;
  if (items.length === 1 && items[0]?.content.length === 0) return undefined;
  const labels = items.map(({ marker }) => marker.label);
  const start = labels[0] === "#" ? 1 : Number(labels[0]);
  const counts = labels.every(
    (label, index) => label === "#" || label === "1" || Number(label) === start + index,
  );
  if (form === "bullet" || (form === "number" && counts)) {
    const list = {
      items: items.map(({ content }) => context.blocks(content)),
      ...(form === "number" && { start }),
    };
    return { blocks: [{ kind: "list", ...list }], end };
  }
  // Letters, and numbers that do not count up, would be lost in a numbered list.
  const labelled = items.map(({ written, content }) => withLabel(written, context.blocks(content)));
  return { blocks: [{ kind: "list", items: labelled }], end };
};

export const readOption: BlockReader = (head, lines, at, context) => {
  const match = head.text[0] === "-" ? OPTION.exec(head.text) : null;
  if (!match) return undefined;
  const end = endOfIndented(lines, at + 1, head.indent);
  const body = context.blocks(afterMarker(head, match[0].length, lines.slice(at + 1, end)));
  const item: Definition = { term: [{ kind: "code", text: match[1] ?? "" }], body };
  return { blocks: [{ kind: "definitions", items: [item] }], end };
};

/** A field that the model has no place for, such as `:Author:` or `@since:`. */
export const readField: BlockReader = (head, lines, at, context) => {
  const match = FIELD.exec(head.text);
  if (!match) return undefined;
  const end = endOfIndented(lines, at + 1, head.indent);
  const name = match[1] ?? match[2] ?? "";
  const body = context.blocks(afterMarker(head, match[0].length, lines.slice(at + 1, end)));
  return { blocks: [{ kind: "labelled", label: name.charAt(0).toUpperCase() + name.slice(1), body }], end };
};
