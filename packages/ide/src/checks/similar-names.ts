import { distance } from "fastest-levenshtein";
import type { Mistake } from "./check.ts";

/** How two names differ, if one slip of the fingers makes one from the other. */
export type Slip = "swapped" | "doubled" | "added" | "dropped" | "replaced";

export function slipBetween(
  written: string,
  meant: string,
): { readonly slip: Slip; readonly at: number } | undefined {
  if (written === meant || Math.abs(written.length - meant.length) > 1) return undefined;
  let at = 0;
  while (written[at] === meant[at]) at++;
  const [rest, meantRest] = [written.slice(at), meant.slice(at)];
  if (rest.slice(1) === meantRest) return { slip: written[at] === written[at - 1] ? "doubled" : "added", at };
  if (rest === meantRest.slice(1)) return { slip: "dropped", at };
  if (rest.slice(1) === meantRest.slice(1)) return { slip: "replaced", at };
  return rest.charAt(1) + rest.charAt(0) + rest.slice(2) === meantRest ? { slip: "swapped", at } : undefined;
}

/**
 * Whether `written` is more likely a slip for `meant` than its sibling, as `items` is of `item`, `max_y` of `max_x`,
 * `set_size` of `get_size`, and `utf16` of `utf8`.
 */
export function isSlipFor(written: string, meant: string): boolean {
  const found = slipBetween(written, meant);
  if (!found) return false;
  const { slip, at } = found;
  if (slip === "swapped" || slip === "doubled")
    return /[a-z]/i.test(written.slice(0, at + 1)) && !/\d/.test(written.charAt(at));
  const longer = slip === "dropped" ? meant : written;
  const [before, letter, after] = [longer.charAt(at - 1), longer.charAt(at), longer.charAt(at + 1)];
  const startsWord = /^_?$/.test(before) || (/[a-z]/.test(before) && /[A-Z]/.test(letter));
  const isPlural = letter === "s" && !/[a-z]/.test(after);
  const isLetter = /[a-z]/i.test(letter) && (slip !== "replaced" || /[a-z]/i.test(meant.charAt(at)));
  return longer.length > 4 && isLetter && !startsWord && !isPlural;
}

/** The word of `written` that a slip has changed, in lower case. None for the slips that seldom make another word. */
export function changedWord(written: string, meant: string): string | undefined {
  const found = slipBetween(written, meant);
  if (!found || found.slip === "swapped" || found.slip === "doubled") return undefined;
  const words = [...written.matchAll(/[A-Z]+(?![a-z])|[A-Z]?[a-z]+/g)];
  return words.find(({ index, 0: word }) => found.at <= index + word.length)?.[0].toLowerCase();
}

const plain = (name: string): string => name.replaceAll("_", "").toLowerCase();

/** The candidate that was most likely meant, if any is near enough to offer. Of equals, the first. */
export function nearestName(written: string, candidates: Iterable<string>): string | undefined {
  let [best, least]: [string | undefined, number] = [undefined, Math.floor(written.length / 3) + 1];
  for (const name of candidates) {
    if (name === written || (name.startsWith("__") && !written.startsWith("__"))) continue;
    const isAlike = plain(name) === plain(written) || (written.length > 2 && slipBetween(written, name));
    const cost = isAlike ? 0.5 : distance(written, name);
    if (cost < least) [best, least] = [name, cost];
  }
  return best;
}

/** What to say about a name that is not among the candidates. */
export function advice(
  written: string,
  candidates: readonly string[],
): Pick<Mistake, "suggestion" | "mayBeUnfinished"> {
  const mayBeUnfinished = candidates.some((name) => name.startsWith(written));
  return { suggestion: nearestName(written, candidates), mayBeUnfinished };
}
