import { isAdornment } from "./markup/paragraphs.ts";
import type { Docstring } from "./model.ts";
import { findOutside } from "./scan.ts";

const ABBREVIATION =
  /(?:^|[\s(])(?:e\.g|i\.e|cf|vs|viz|et al|approx|resp|incl|w\.r\.t|a\.k\.a|Fig|Eq|Dr|Mrs?|St|[A-Z])$/;
/** Compiled functions begin with their signature. */
const SIGNATURE = /^[\w.]+\(.*\)(?: -+> .*)?$/;
const OPENS_BLOCK = /^(?:\.\. |>>>|```|:[\w ]+:(?!`))/;

function proseOf(paragraph: string): string {
  const lines = paragraph.split("\n").map((line) => line.trim());
  const underline = lines.findIndex((line, index) => index > 0 && isAdornment(line));
  if (underline > 0) return lines[underline - 1] ?? "";
  const end = lines.findIndex((line) => OPENS_BLOCK.test(line));
  const text = lines.slice(0, end < 0 ? undefined : end).join(" ");
  return text.length < 1000 && SIGNATURE.test(text) ? "" : text;
}

/** The first sentence on one line, with its inline markup, as a summary table shows it. */
export function firstSentence({ summary, description }: Docstring): string {
  const text =
    proseOf(summary.replace(/^[@\\](?:brief|short)\s+/, "")) ||
    proseOf(description.split("\n\n", 1)[0] ?? "");
  const end = findOutside(text, ".!?\u3002").find((at) => {
    if (text[at] === "\u3002") return true;
    const before = text.slice(Math.max(0, at - 8), at);
    const goesOn = before.endsWith(".") || (before.endsWith("etc") && /[a-z]/.test(text.charAt(at + 2)));
    return text[at + 1] === " " && !goesOn && !ABBREVIATION.test(before);
  });
  return end === undefined ? text.replace(/ ?::$/, ".") : text.slice(0, end + 1);
}
