import { parseDocstring } from "@pylair/docstring";
import { type Analysis, type Reference, type Signature, type SourceFile, wordAt } from "@pylair/inference";
import { type Call, pathAt } from "@pylair/parser";
import type { Range } from "./data.ts";
import { type Description, describe, type SubjectKind } from "./docs/describe.ts";
import { parameterEntry } from "./docs/find-docs.ts";
import { KEYWORD_DOCS } from "./docs/keywords.ts";
import { paragraphs, renderCode, renderDocs } from "./docs/render.ts";
import type { DocsOptions } from "./docs/runtime-docs.ts";
import { type GuessOptions, guessFor, guessNote } from "./guesses.ts";
import { doctestAt, inDocstring } from "./syntax/doctests.ts";
import { isInComment } from "./syntax/text.ts";

/** The range is that of the word under the cursor. */
export interface Hover extends Range {
  /** The signature, then the docs. */
  readonly contents: string;
  readonly kind: SubjectKind;
  readonly name: string;
  readonly fullName: string;
  /** A dotted name whose docs are better at run time. Ask again with its answer in `runtimeDocs`. */
  readonly runtimeName?: string | undefined;
}

export interface HoverOptions extends DocsOptions, GuessOptions {
  /** How a signature of one line is set in Markdown. A block by default. */
  readonly signature?: "inline" | "block";
}

export function hover(
  analysis: Analysis,
  file: SourceFile,
  offset: number,
  options: HoverOptions = {},
): Hover | undefined {
  const doctest = doctestAt(file, offset);
  if (doctest) {
    const found = hover(analysis, doctest.file, offset + doctest.shift, options);
    return found && { ...found, ...inDocstring(found, doctest) };
  }
  const word = isCode(file, offset) ? file.textOf(wordAt(file.text, offset)) : "";
  // `in` and `not` are explained as keywords.
  const written =
    analysis.referenceAt(file, offset) ??
    (KEYWORD_DOCS.has(word) ? undefined : analysis.impliedReferenceAt(file, offset));
  const known = written ? describeReference(analysis, file, written, options) : describeKeyword(word);
  const guess = known ? undefined : guessFor(analysis, file, written, options);
  const reference = guess ?? written;
  const { start, end } = reference?.node ?? wordAt(file.text, offset);
  const name = reference?.node.id ?? file.text.slice(start, end);
  const description = guess ? describeReference(analysis, file, guess, options) : known;
  if (!description) return undefined;
  const { code, docs, kind, fullName, runtimeName } = description;
  // Popups drop a backslash from inline code.
  const isInline =
    options.signature === "inline" && options.markup !== "plaintext" && /^[^\n`\\]+$/.test(code);
  const contents = paragraphs([
    isInline ? `\`${code}\`` : renderCode(code, options),
    guess ? guessNote(analysis, guess, options.markup) : "",
    renderDocs(docs, options, name),
  ]);
  return { start, end, contents, kind, name, fullName, runtimeName };
}

function isCode(file: SourceFile, offset: number): boolean {
  const leaf = pathAt(file.tree, offset).at(-1)?.kind;
  return leaf !== "String" && leaf !== "JoinedStr" && leaf !== "TemplateStr" && !isInComment(file, offset);
}

export function describeKeyword(word: string): Description | undefined {
  const text = KEYWORD_DOCS.get(word);
  if (text === undefined) return undefined;
  return { kind: "keyword", fullName: word, code: word, docs: [{ docstring: parseDocstring(text) }] };
}

function describeReference(
  analysis: Analysis,
  file: SourceFile,
  reference: Reference,
  options: DocsOptions,
): Description | undefined {
  const { node, definitions, role, receiver, type } = reference;
  const call = pathAt(file.tree, node.end).findLast((part) => part.kind === "Call");
  if (role === "keyword") {
    const own = describe(analysis, { name: node.id, written: definitions }, options);
    return describeArgument(node.id, own, call && describeCallee(analysis, file, call, options));
  }
  const isCalled =
    call?.func.end === node.end
      ? (signature: Signature) => analysis.accepts(signature, file, call)
      : undefined;
  return describe(analysis, { name: node.id, written: definitions, receiver, type, isCalled }, options);
}

export function describeCallee(
  analysis: Analysis,
  file: SourceFile,
  { func }: Call,
  options: DocsOptions,
): Description | undefined {
  const reference =
    func.kind === "Name" || func.kind === "Attribute" ? analysis.referenceAt(file, func.end) : undefined;
  return reference && describeReference(analysis, file, reference, options);
}

/**
 * A keyword argument, given the descriptions of its parameter and of what is called. The latter also lists
 * keywords that `**kwargs` takes, and may have been completed at run time.
 */
export function describeArgument(
  name: string,
  parameter: Description | undefined,
  callee: Description | undefined,
): Description | undefined {
  const listed = parameterEntry(callee?.docs ?? [], name);
  const [first] = listed;
  const runtimeName = callee?.runtimeName;
  if (parameter) {
    const code = parameter.code.replace(/^\(attribute\)/, "(parameter)");
    return { ...parameter, kind: "param", code, docs: first ? listed : parameter.docs, runtimeName };
  }
  if (!first) return undefined;
  const code = `(parameter) ${name}${first.entry?.type ? `: ${first.entry.type}` : ""}`;
  return { kind: "param", fullName: `${callee?.fullName}.${name}`, code, docs: listed, runtimeName };
}
