import type { Line } from "../lines.ts";

const OPENING = /^(`{3,}(?=[^`]*$)|~{3,}(?= ?[a-z]|$))/;

/**
 * The index after the Markdown code fence that opens at `at`, or undefined if none does.
 * A fence that is never closed runs to the end, as in CommonMark.
 */
export function endOfFence(lines: readonly Line[], at: number): number | undefined {
  const text = lines[at]?.text ?? "";
  const marker = text[0] === "`" || text[0] === "~" ? OPENING.exec(text)?.[1] : undefined;
  if (marker === undefined) return undefined;
  // Tildes alone may underline or overline a reST title.
  if (marker === text && text[0] === "~" && (lines[at - 1]?.text || text.length > 4)) return undefined;
  for (let end = at + 1, line = lines[end]; line; line = lines[++end]) {
    if (closesFence(line.text, marker)) return end + 1;
  }
  return lines.length;
}

export function closesFence(text: string, marker: string): boolean {
  return text.startsWith(marker) && /^(?:`+|~+)$/.test(text);
}
