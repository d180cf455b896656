import { docstringOf, type Node, pathAt, type Range, type Statement } from "@pylair/parser";
import type { SourceFile } from "../files/source-file.ts";
import { lineStart } from "../files/text.ts";
import type { Declaration, TypeAliasDeclaration, VariableDeclaration } from "./declaration.ts";

/** Documentation as it stands in the source, before any inheritance. */
export interface WrittenDocs {
  /** A docstring's value, or the text of comments without their `#:`. */
  readonly text: string;
  readonly range: Range;
}

/** Documentation, and the file that it was found in. */
export interface FoundDocs extends WrittenDocs {
  readonly file: SourceFile;
}

/** The docstring of a file, class or function. For a variable, the string after it or its `#:` comment. */
export function writtenDocs(subject: Declaration | SourceFile): WrittenDocs | undefined {
  if ("kind" in subject && (subject.kind === "variable" || subject.kind === "type-alias"))
    return variableDocs(subject);
  const node =
    "kind" in subject
      ? subject.kind === "function" || subject.kind === "class"
        ? subject.definition
        : undefined
      : subject.tree;
  const literal = node && docstringOf(node);
  return literal && { text: literal.value, range: literal };
}

function variableDocs(declaration: VariableDeclaration | TypeAliasDeclaration): WrittenDocs | undefined {
  const { file } = declaration.scope;
  const statement = declaration.kind === "variable" ? declaration.statement : declaration.definition;
  if (statement.kind !== "Assign" && statement.kind !== "AnnAssign" && statement.kind !== "TypeAlias")
    return undefined;
  const path = pathAt(file.tree, declaration.node.start);
  const next = statementAfter(path[path.indexOf(statement) - 1], statement);
  if (next?.kind === "Expr" && next.value.kind === "String")
    return { text: next.value.value, range: next.value };
  return commentAfter(file.text, statement.end) ?? commentsAbove(file.text, statement.start);
}

function statementAfter(parent: Node | undefined, statement: Statement): Statement | undefined {
  if (!parent || parent.kind === "Lambda" || parent.kind === "IfExp" || !("body" in parent)) return undefined;
  const blocks = [
    parent.body,
    "orelse" in parent ? parent.orelse : [],
    "finalbody" in parent ? parent.finalbody : [],
  ];
  const block = blocks.find((statements) => statements.includes(statement));
  return block?.[block.indexOf(statement) + 1];
}

function commentAfter(text: string, offset: number): WrittenDocs | undefined {
  const pattern = /[ \t]*#: ?([^\r\n]*)/y;
  pattern.lastIndex = offset;
  const comment = pattern.exec(text)?.[1];
  return comment
    ? { text: comment, range: { start: pattern.lastIndex - comment.length, end: pattern.lastIndex } }
    : undefined;
}

function commentsAbove(text: string, offset: number): WrittenDocs | undefined {
  const lines: string[] = [];
  const end = lineStart(text, offset);
  let start = end;
  while (start > 0) {
    const lastEnd = start - (text.startsWith("\r\n", start - 2) ? 2 : 1);
    const comment = /^\s*#: ?(.*)/.exec(text.slice(lineStart(text, lastEnd), lastEnd));
    if (!comment) break;
    lines.unshift(comment[1] ?? "");
    start = lineStart(text, lastEnd);
  }
  return lines.length > 0 ? { text: lines.join("\n"), range: { start, end } } : undefined;
}
