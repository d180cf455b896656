import { parseDocstring } from "@pylair/docstring";
import type { Analysis, Definition, SourceFile, Type } from "@pylair/inference";
import { isIdentifier } from "@pylair/parser";
import { describeKeyword } from "../hover.ts";
import { type Description, describe, type Subject } from "./describe.ts";
import { paragraphs, renderCode, renderDocs } from "./render.ts";
import type { DocsOptions } from "./runtime-docs.ts";

export interface NamedDocsOptions extends DocsOptions {
  /** The column at which plain text wraps. */
  readonly width?: number;
  /** The name is looked up as this file's imports would be. */
  readonly importer?: SourceFile | undefined;
}

export interface NamedDocs {
  /** The signature, then the docs. */
  readonly contents: string;
  readonly fullName: string;
  /** As in `Hover`. */
  readonly runtimeName?: string | undefined;
}

/** What hover would show for a dotted name, such as `os.path.join`, `str.split` or `yield`. */
export function docsOfName(
  analysis: Analysis,
  dotted: string,
  options: NamedDocsOptions = {},
): NamedDocs | undefined {
  const parts = dotted.split(".");
  const subject = parts.every(isIdentifier) ? subjectOf(analysis, parts, options.importer) : undefined;
  const description = subject
    ? describe(analysis, subject, options)
    : (describeKeyword(dotted) ?? describeAtRuntime(dotted, options));
  if (!description) return undefined;
  const { code, docs, fullName, runtimeName } = description;
  const contents = paragraphs([renderCode(code, options), renderDocs(docs, options, parts.at(-1))]);
  return { contents, fullName, runtimeName };
}

/** For what static analysis cannot see at all, such as a function of a compiled module. */
function describeAtRuntime(fullName: string, options: DocsOptions): Description | undefined {
  const answer = options.runtimeDocs?.(fullName);
  if (!answer) return undefined;
  const docs = answer.doc === undefined ? [] : [{ docstring: parseDocstring(answer.doc) }];
  return { kind: "instance", fullName, code: fullName + (answer.signature ?? ""), docs };
}

function subjectOf(
  analysis: Analysis,
  parts: readonly string[],
  importer: SourceFile | undefined,
): Subject | undefined {
  const walk = (start: Definition | undefined, names: readonly string[]): Subject | undefined => {
    if (start?.kind !== "module") return undefined;
    let subject: Subject = { name: start.name, written: [start], type: start };
    for (const name of names) {
      const receiver: Type = analysis.force(subject.type ?? start);
      const written = analysis.attributeDefinitions(receiver, name);
      if (written.length === 0) return undefined;
      subject = { name, written, receiver, type: analysis.attributeType(receiver, name) };
    }
    return subject;
  };
  // Bare `type` or `open` means the builtin. A function may hide the submodule that it is named after.
  let found = walk(analysis.module("builtins"), parts);
  if (found?.written[0]?.kind === "import") found = undefined;
  for (let count = 1; !found && count <= parts.length; count++)
    found = walk(analysis.module(parts.slice(0, count).join("."), importer), parts.slice(count));
  return found;
}
