/** Finds the punctuation that structures a field, and passes over the same inside markup and brackets. */

const ROLE = /:[A-Za-z][\w.+-]{0,40}(?::[\w.+-]{1,40}){0,3}:(?=`)/y;
const WORD_CHARACTER = /[\p{L}\p{N}_]/u;

export function isWordCharacter(character: string | undefined): boolean {
  return character !== undefined && WORD_CHARACTER.test(character);
}

/** The length of the `:role:` at `at` when a backtick follows it, or 0. */
export function roleLength(text: string, at: number): number {
  ROLE.lastIndex = at;
  return ROLE.test(text) ? ROLE.lastIndex - at : 0;
}

/** The delimiter that opens a literal, a quotation or emphasis at `at`, if any. */
function openerAt(text: string, at: number): string | undefined {
  const character = text[at];
  if (character === "`") return text[at + 1] === "`" ? "``" : "`";
  if (character !== '"' && character !== "'" && character !== "*") return undefined;
  if (isWordCharacter(text[at - 1]) || text[at - 1] === "\\") return undefined;
  return character === "*" && text[at + 1] === "*" ? "**" : character;
}

/** The offset after the delimiter that closes the one at `at`, or -1. */
function endOfSpan(text: string, at: number, opener: string): number {
  const close = text.indexOf(opener, at + opener.length);
  if (close < 0) return -1;
  const end = close + opener.length;
  if (opener[0] === "`") return end;
  // The star of `*args` and the quote of `'tis` open nothing.
  const closes = !isWordCharacter(text[end]) && (opener[0] !== "*" || !/[\s*\\]/.test(text[close - 1] ?? ""));
  return closes ? end : -1;
}

/**
 * Calls `visit` for each character outside literals, roles, quotations and emphasis, with the depth of the
 * brackets around it, until it returns true. Returns that offset, or -1.
 */
function walk(text: string, visit: (at: number, depth: number) => boolean): number {
  let depth = 0;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === ":") at += roleLength(text, at);
    const opener = openerAt(text, at);
    if (opener) {
      const end = endOfSpan(text, at, opener);
      at = (end < 0 ? at + opener.length : end) - 1;
      continue;
    }
    if ((character === ")" || character === "]" || character === "}") && depth > 0) depth--;
    if (visit(at, depth)) return at;
    if (character === "(" || character === "[" || character === "{") depth++;
  }
  return -1;
}

/** The first colon that can split a field: none in markup, brackets, a URL or `::`. -1 without one. */
export function findColon(text: string): number {
  if (!text.includes(":")) return -1;
  let inUrl = false;
  return walk(text, (at, depth) => {
    if (text[at] === " ") inUrl = false;
    if (text[at] !== ":" || depth > 0) return false;
    if (text.startsWith("//", at + 1)) inUrl = true;
    return !inUrl && text[at - 1] !== ":" && text[at + 1] !== ":";
  });
}

/** The offsets of the `characters` that stand outside markup and brackets. */
export function findOutside(text: string, characters: string): number[] {
  const found: number[] = [];
  walk(text, (at, depth) => {
    if (depth === 0 && characters.includes(text.charAt(at))) found.push(at);
    return false;
  });
  return found;
}

/** How many more brackets the text opens than it closes. */
export function openBrackets(text: string): number {
  let open = 0;
  if (!/[()[\]{}]/.test(text)) return open;
  walk(text, (at) => {
    if ("([{".includes(text.charAt(at))) open++;
    else if (")]}".includes(text.charAt(at))) open--;
    return false;
  });
  return open;
}

const CONNECTOR = /^(?:or|of|and|to|\||->|\/|optional)$/;

/** Whether the text reads as a type, such as `dict of str to int`, and not as the start of a sentence. */
export function looksLikeType(text: string): boolean {
  if (!text || /[^.]\.$/.test(text) || /^[-*+] /.test(text)) return false;
  let from = 0;
  let expectsName = true;
  for (const space of [...findOutside(text, " "), text.length]) {
    const word = text.slice(from, space);
    from = space + 1;
    if (!word || (word[0] === "(" && !expectsName)) continue;
    const connects: boolean = CONNECTOR.test(word);
    if (!connects && !expectsName) return false;
    expectsName = connects || word.endsWith(",") || word.endsWith("|");
  }
  return true;
}
