/** Gives whole numbers below a bound, the same ones for the same seed. */
export type Random = (bound: number) => number;

export function seeded(seed: number): Random {
  let state = Math.imul(seed, 0x9e3779b1) | 1;
  return (bound) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return Math.floor(((state >>> 0) / 2 ** 32) * bound);
  };
}

// biome-ignore format: a table
export const PYTHON_FRAGMENTS = [
  ..."()[]{}.,:;=*/@!#'\"\\\n\r\t\f _-~|<>$01éü😀", '"""', "'''", 'f"', "f'{", 'rb"', 't"', "{{", "}}", "**", ":=", "->", "...",
  "\n    ", "\n        ", "\r\n", "\\\n", ":\n", "\\N{", "\\x", "0x", "1e", "1j", "!r", "+=", "# type: int", "x", "a.b",
  ...`if elif else for in while with as try except finally def class async await lambda yield from import return
      not is and or del pass global raise assert match case type None`.split(/\s+/).map((word) => ` ${word} `),
];

/** One edit: a cut, a deletion, an insertion, a replacement or a copy. */
export function mutate(
  text: string,
  random: Random,
  fragments: readonly string[] = PYTHON_FRAGMENTS,
): string {
  const at = random(text.length + 1);
  const [before, after] = [text.slice(0, at), text.slice(at)];
  const fragment = fragments[random(fragments.length)] ?? "";
  const from = random(text.length + 1);
  switch (random(10)) {
    case 0:
      return before;
    case 1:
      return before + after.replace(/.*/, "");
    case 2:
    case 3:
      return before + after.slice(1 + random(4));
    case 4:
      return before + text.slice(from, from + random(40)) + after;
    case 5:
    case 6:
      return before + fragment + after.replace(/^(?:\w+|.)/, "");
    default:
      return before + fragment + after;
  }
}
