/** Text that reST shows as it is. As in Sphinx, a dot is escaped only at the start. */
export const escapeRst = (text: string): string => text.replace(/[!-\-/:-@[-`{-~]|^\./g, "\\$&");

export const indented = (text: string, columns: number): string =>
  columns === 0 ? text : text.replace(/^(?=.)/gm, " ".repeat(columns));
