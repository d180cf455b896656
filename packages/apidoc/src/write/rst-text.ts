const WIDE =
  /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Hangul}\p{Emoji_Presentation}\u3000-\u303f\uff01-\uff60]/gu;

/** Text that reST shows as it is. As in Sphinx, a dot is escaped only at the start. */
export const escapeRst = (text: string): string => text.replace(/[!-\-/:-@[-`{-~]|^\./g, "\\$&");

/** In columns, which is how long a title's underline must be. */
export const displayWidth = (text: string): number => [...text].length + (text.match(WIDE)?.length ?? 0);

export const indented = (text: string, columns: number): string =>
  columns === 0 ? text : text.replace(/^(?=.)/gm, " ".repeat(columns));
