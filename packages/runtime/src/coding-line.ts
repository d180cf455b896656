const CODING_LINE = /^((?:[ \t\f]*(?:#[^\r\n]*)?(?:\r\n?|\n))??[ \t\f]*#[^\r\n]*?coding[:=][ \t]*)([-\w.]+)/;

/**
 * Makes a text's coding line agree with the UTF-8 in which it is about to be sent. `restore` puts the
 * name back. The line keeps its length, as Python reads any name that starts with `utf-8-` as UTF-8.
 */
export function declareUtf8(text: string): { text: string; restore: (text: string) => string } {
  const name = CODING_LINE.exec(text)?.[2];
  if (name === undefined || /^utf-?8$/i.test(name)) return { text, restore: (same) => same };
  const rename = (source: string, to: string): string => source.replace(CODING_LINE, (_, lead) => lead + to);
  const utf8 = name.length > 4 ? "utf-8".padEnd(name.length, "-") : "utf8";
  return { text: rename(text, utf8), restore: (changed) => rename(changed, name) };
}
