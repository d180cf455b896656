const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** For text and for attribute values in double quotes. */
export const escapeHtml = (text: string): string =>
  text.replace(/[&<>"]/g, (found) => ENTITIES[found] ?? found);

/** `html` as a link, if there is somewhere to go. */
export const linked = (html: string, address: string | undefined): string =>
  address ? `<a href="${escapeHtml(address)}">${html}</a>` : html;

/** A dotted name that may break after its dots and underscores. */
export const breakable = (name: string): string =>
  escapeHtml(name).replace(/(?<=[^\W_][._])(?=[^\W_])/g, "<wbr>");
