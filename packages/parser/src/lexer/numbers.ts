import { codeAt, DOT, isDigit, isWordCode, matchesAt, UNDERSCORE } from "./characters.ts";

const BASES: Readonly<Record<string, { name: string; digits: RegExp }>> = {
  x: { name: "hexadecimal", digits: /[\da-fA-F_]*/y },
  o: { name: "octal", digits: /[0-7_]*/y },
  b: { name: "binary", digits: /[01_]*/y },
};

/** Python still reads `1if x else 2`. */
const ATTACHED_KEYWORD = /(?:and|else|for|if|in|is|not|or)(?!\w)/y;

function baseAt(text: string, start: number): (typeof BASES)[string] | undefined {
  return text[start] === "0" ? BASES[text.charAt(start + 1).toLowerCase()] : undefined;
}

function digitsEnd(text: string, start: number, limit: number): number {
  let at = start;
  while (at < limit && (isDigit(text.charCodeAt(at)) || text.charCodeAt(at) === UNDERSCORE)) at++;
  return at;
}

/** The end of the number at `start`, with any letters that wrongly cling to it. */
export function numberEnd(text: string, start: number, limit: number): number {
  let at = digitsEnd(text, start, limit);
  const after = codeAt(text, at, limit);
  if (after !== DOT && !isWordCode(after)) return at;
  const base = baseAt(text, start);
  if (base !== undefined && matchesAt(base.digits, text, start + 2)) {
    at = Math.min(base.digits.lastIndex, limit);
  } else {
    if (after === DOT) at = digitsEnd(text, at + 1, limit);
    if (matchesAt(EXPONENT, text, at) && EXPONENT.lastIndex <= limit)
      at = digitsEnd(text, EXPONENT.lastIndex, limit);
    if (at < limit && (text[at] === "j" || text[at] === "J")) at++;
  }
  if (matchesAt(ATTACHED_KEYWORD, text, at)) return at;
  while (isWordCode(codeAt(text, at, limit))) at++;
  return at;
}

const EXPONENT = /[eE][-+]?\d/y;
const DECIMAL = /^(?:\d[\d_]*(?:\.(?:\d[\d_]*)?)?|\.\d[\d_]*)(?:[eE][-+]?\d[\d_]*)?[jJ]?$/;

/** What is wrong with a number as written, if anything. */
export function numberFault(number: string): string | undefined {
  const base = baseAt(number, 0);
  if (base !== undefined) {
    matchesAt(base.digits, number, 2);
    const stray = number.charAt(base.digits.lastIndex);
    if (/\d/.test(stray)) return `The digit '${stray}' is not ${base.name}`;
    return stray !== "" || /^..$|__|_$/.test(number) ? `Invalid ${base.name} number` : undefined;
  }
  if (!DECIMAL.test(number) || /_(?!\d)/.test(number)) return "Invalid decimal number";
  if (/^0[\d_]*$/.test(number) && /[1-9]/.test(number)) {
    return "An integer cannot start with 0; an octal one starts with 0o";
  }
  return undefined;
}

export function numberType(number: string): "int" | "float" | "complex" {
  if (/[jJ]$/.test(number)) return "complex";
  return /^[\d_]*[.eE]/.test(number) ? "float" : "int";
}
