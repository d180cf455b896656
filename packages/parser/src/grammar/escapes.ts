/** Backslash escapes in string literals. */

const SIMPLE: Readonly<Record<string, string>> = {
  "\n": "",
  "\\": "\\",
  "'": "'",
  '"': '"',
  a: "\x07",
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
};

const ESCAPE = /\\(?:[0-7]{1,3}|x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|N\{[\w -]+\}|.)/gs;

/** Spares tables of `\xNN` escapes, which can be huge, from being taken apart. */
const SUSPECT = /\\(?:x(?![\da-fA-F]{2})|u(?![\da-fA-F]{4})|U(?!000[\da-fA-F]{5})|N)/;

const FAULTS: Readonly<Record<string, string>> = {
  "\\x": "'\\x' must be followed by 2 hexadecimal digits",
  "\\u": "'\\u' must be followed by 4 hexadecimal digits",
  "\\U": "'\\U' must be followed by 8 hexadecimal digits",
  "\\N": "'\\N' must be followed by a character's name in braces",
};

export interface EscapeFault {
  readonly index: number;
  readonly length: number;
  readonly message: string;
}

const isBeyondUnicode = (sequence: string): boolean =>
  sequence[1] === "U" && Number.parseInt(sequence.slice(2), 16) > 0x10ffff;

/** The first escape that Python rejects. An unknown one such as `\d` only earns a warning there. */
export function findEscapeFault(content: string, isBytes: boolean): EscapeFault | undefined {
  if (!SUSPECT.test(content)) return undefined;
  for (const { 0: sequence, index } of content.matchAll(ESCAPE)) {
    if (isBytes && sequence !== "\\x") continue;
    const message = isBeyondUnicode(sequence) ? "Unicode has no character of this number" : FAULTS[sequence];
    if (message !== undefined) return { index, length: sequence.length, message };
  }
  return undefined;
}

/** `\N{NAME}` stays as written, since resolving it would take Unicode's whole table of names. */
export function resolveEscapes(content: string, isBytes: boolean): string {
  return content.replace(ESCAPE, (sequence) => {
    const letter = sequence.charAt(1);
    if (letter >= "0" && letter <= "7") {
      return String.fromCharCode(Number.parseInt(sequence.slice(1), 8) & (isBytes ? 0xff : 0xffff));
    }
    if (sequence.length === 2) return SIMPLE[letter] ?? sequence;
    if (letter === "N" || (isBytes && letter !== "x") || isBeyondUnicode(sequence)) return sequence;
    return String.fromCodePoint(Number.parseInt(sequence.slice(2), 16));
  });
}
