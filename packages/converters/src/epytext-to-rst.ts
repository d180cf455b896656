const TAG = /(?<![\w\\])([BCILMUX])\{((?:[^{}]|\{[^{}]{0,200}\}){1,400})\}/g;

function inRst(tag: string, written: string): string {
  const content = written.replace(/\b[BCIL]\{([^{}]*)\}/g, "$1").trim();
  if (!content) return "";
  if (tag === "C") return `\`\`${content}\`\``;
  if (tag === "M") return `:math:\`${content}\``;
  if (tag === "B") return `**${content}**`;
  if (tag !== "L" && tag !== "U") return `*${content}*`;
  const titled = content.replace(/(?<=\S)</, " <");
  if (tag === "L") return `:py:obj:\`${titled}\``;
  return titled.endsWith(">") ? `\`${titled}\`__` : titled;
}

/** Rewrites `C{code}`, `L{name}` and their like, which Sphinx cannot read. */
export function epytextToRst(text: string): string {
  return text.replace(TAG, (whole: string, tag: string, content: string, at: number) => {
    // reST ends inline markup only before a space or punctuation.
    const isFollowed = /\w/.test(text.charAt(at + whole.length));
    return inRst(tag, content) + (isFollowed ? "\\ " : "");
  });
}
