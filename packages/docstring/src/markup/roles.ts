import type { Inline } from "./nodes.ts";

const CODE_ROLES = /^(?:code|literal|samp|file|kbd|command|program|regexp|mimetype|python)$/;
const TEXT_ROLES = /^(?:abbr|guilabel|menuselection|title(?:-reference)?|t)$/;
/** Roles whose target is a page or a term, and so shows as words. */
const PROSE_ROLES = /^(?:ref|doc|term|numref|download|cite(?::\w+)?|footcite)$/;

const NUMBERED_DOCUMENTS: ReadonlyMap<string, [label: string, base: string]> = new Map([
  ["pep", ["PEP ", "https://peps.python.org/pep-"]],
  ["rfc", ["RFC ", "https://datatracker.ietf.org/doc/html/rfc"]],
  ["doi", ["DOI:", "https://doi.org/"]],
  ["arxiv", ["arXiv:", "https://arxiv.org/abs/"]],
]);

export function text(content: string): Inline {
  return { kind: "text", text: content };
}

/** Splits `title <target>`. */
export function splitTitle(content: string): { title?: string; target: string } {
  const open = content.endsWith(">") ? content.lastIndexOf("<") : -1;
  if (open < 0) return { target: content };
  return { title: content.slice(0, open).trim() || undefined, target: content.slice(open + 1, -1) };
}

export function crossReference(role: string, content: string, isProse = false): Inline {
  const { title, target: written } = splitTitle(content);
  if (written[0] === "!" && written.length > 1) {
    return { kind: isProse ? "text" : "code", text: title ?? written.slice(1) };
  }
  const target = written.replace(/^~(?=.)/, "");
  const short =
    target === written ? target.replace(/^\.(?=\w)/, "") : target.slice(target.lastIndexOf(".") + 1);
  const isCode = !isProse && !title?.includes(" ");
  return {
    kind: "reference",
    role,
    target: target.replace(/\(\)$/, ""),
    text: title ?? (short || target),
    isCode,
  };
}

/** The meaning of ``:role:`content` ``. An unknown role is taken for a cross-reference. */
export function readRole(role: string, content: string): Inline {
  const name = role.toLowerCase().replace(/^(?:external[^:]*:)?(?:std:)?/, "");
  if (name === "math") return { kind: "math", text: content };
  if (name === "emphasis" || name === "dfn") return { kind: "emphasis", children: [text(content)] };
  if (name === "strong") return { kind: "strong", children: [text(content)] };
  if (name === "sup" || name === "superscript") return text(`^${content}`);
  if (name === "sub" || name === "subscript") return text(`_${content}`);
  if (CODE_ROLES.test(name)) return { kind: "code", text: content };
  if (TEXT_ROLES.test(name)) return text(content);
  const [label, base] = NUMBERED_DOCUMENTS.get(name) ?? [];
  if (label === undefined) return crossReference(role, content, PROSE_ROLES.test(name));
  const { title, target } = splitTitle(content);
  const page = name === "pep" ? target.replace(/^\d+/, (number) => `${number.padStart(4, "0")}/`) : target;
  return { kind: "link", url: base + page, children: [text(title ?? label + target)] };
}
