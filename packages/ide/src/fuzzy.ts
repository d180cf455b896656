/** How well a name fits what was typed. Lower is better. */
export const Fit = { prefix: 0, prefixInOtherCase: 1, wordStarts: 2, substring: 3, scattered: 4 } as const;

function isWordStart(name: string, at: number): boolean {
  if (at === 0) return true;
  const [before, here] = [name.charAt(at - 1), name.charAt(at)];
  return before === "_" || here === "_" || (here !== here.toLowerCase() && before === before.toLowerCase());
}

/** Whether each character either follows the one before it or starts a word, as `gtp` and `getpa` do in `get_path`. */
function fitsWords(query: string, name: string, folded: string): boolean {
  // Every place at which the characters so far can end. Taking the first alone would miss `sb` in `set_sub_base`.
  let ends = [0];
  for (let index = 0; index < query.length && ends.length > 0; index++) {
    const next: number[] = [];
    for (let at = folded.indexOf(query.charAt(index), ends[0]); at >= 0; ) {
      if (ends.includes(at) || isWordStart(name, at)) next.push(at + 1);
      at = folded.indexOf(query.charAt(index), at + 1);
    }
    ends = next;
  }
  return ends.length > 0;
}

function isSubsequence(query: string, name: string): boolean {
  let at = 0;
  for (let index = 0; index < query.length; index++) {
    at = name.indexOf(query.charAt(index), at) + 1;
    if (at === 0) return false;
  }
  return true;
}

/** Gives a `Fit` for each name, or undefined for one that lacks the query's characters in order. */
export function matcher(query: string, isCaseSensitive = false): (name: string) => number | undefined {
  const wanted = isCaseSensitive ? query : query.toLowerCase();
  return (name) => {
    if (name.startsWith(query)) return Fit.prefix;
    const folded = isCaseSensitive ? name : name.toLowerCase();
    if (!isSubsequence(wanted, folded)) return undefined;
    if (folded.startsWith(wanted)) return Fit.prefixInOtherCase;
    if (fitsWords(wanted, name, folded)) return Fit.wordStarts;
    return folded.includes(wanted) ? Fit.substring : Fit.scattered;
  };
}
