/** The comments with which code asks for quiet. Those meant for other tools count too, so that none has to be doubled. */
import { lineEnd, lineStart, type SourceFile } from "@pylair/inference";
import { type Node, pathAt, type Range, tokenize } from "@pylair/parser";

const DIRECTIVE = /#\s*(?:noqa|(?:type|pyright|ty|pylair|pylint|mypy|flake8|ruff):)/i;
const FOR_LINE = /#\s*(?:noqa\b(?!\s*:)|(?:type|pyright|ty):\s*ignore|pylair:\s*ignore(?!\[))/i;
const FOR_FILE = /^#\s*(?:(?:flake8|ruff):\s*noqa\s*$|mypy:\s*ignore-errors|pylint:\s*skip-file)/i;
const LISTS_FOR_LINE = /#\s*(?:noqa\s*:|pylair:\s*ignore\[)([\w\s,-]+)/gi;
const PYLINT = /\bpylint:\s*(disable-next|disable|enable)\s*=([\w\s,-]+)/g;

const directives = new WeakMap<SourceFile, readonly Range[]>();

function directivesIn(file: SourceFile): readonly Range[] {
  const found =
    directives.get(file) ??
    (DIRECTIVE.test(file.text) ? tokenize(file.text) : []).filter(
      (token) => token.kind === "comment" && DIRECTIVE.test(file.textOf(token)),
    );
  directives.set(file, found);
  return found;
}

const hasBlock = (node: Node): boolean => ("body" in node && Array.isArray(node.body)) || "cases" in node;

/** Whether a comment silences a finding about `node`. `names` are its code, and pylint's names and numbers for it. */
export function isSilenced(file: SourceFile, node: Range, names: readonly string[]): boolean {
  const { text, tree } = file;
  const comments = directivesIn(file);
  if (comments.length === 0) return false;
  const lists = (list = ""): boolean =>
    list
      .split(/[\s,]+/)
      .some((name) => name === "all" || name === "E" || names.includes(name.replace(/^PL/, "")));
  const path = pathAt(tree, node.start);
  const statement = path[path.findLastIndex(hasBlock) + 1] ?? node;
  const firstLines = [node, statement].map(({ start }) => lineStart(text, start));
  let isDisabled = false;
  for (const range of comments) {
    const comment = file.textOf(range);
    const line = lineStart(text, range.start);
    const standsAlone = text.slice(line, range.start).trim() === "";
    const isBeside = firstLines.includes(line) || (range.start > node.start && line <= node.end);
    const isAtTop = standsAlone && range.start < (tree.body[0]?.start ?? 0);
    if (
      standsAlone &&
      (FOR_FILE.test(comment) || (isAtTop && /^#\s*(type|pylair):\s*ignore\s*$/.test(comment)))
    )
      return true;
    if (
      isBeside &&
      (FOR_LINE.test(comment) || [...comment.matchAll(LISTS_FOR_LINE)].some(([, list]) => lists(list)))
    )
      return true;
    for (const [, action, list] of comment.matchAll(PYLINT)) {
      if (!lists(list)) continue;
      if (action === "disable-next") {
        if (firstLines.includes(lineEnd(text, range.end) + (text.startsWith("\r\n", range.end) ? 2 : 1)))
          return true;
      } else if (isBeside || (range.start < node.start && reaches(file, range, standsAlone, path))) {
        isDisabled = action === "disable";
      }
    }
  }
  return isDisabled;
}

/** pylint's comment holds for the rest of the block that it stands in, or for the block whose header it ends. */
function reaches(
  { text, tree }: SourceFile,
  comment: Range,
  standsAlone: boolean,
  path: readonly Node[],
): boolean {
  const line = lineStart(text, comment.start);
  const blocks = pathAt(tree, comment.start).filter(hasBlock);
  const block = blocks.at(-1) ?? tree;
  if (!path.includes(block)) return false;
  if (!standsAlone) {
    const headerEnd = "bodyStart" in block ? block.bodyStart : block.start;
    return block !== tree && line <= headerEnd;
  }
  // One that ends a body lies outside the body's range, and only its indentation tells.
  const indentation = comment.start - line;
  return block !== tree || indentation === 0;
}
