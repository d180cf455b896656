/** Finds what is written about a definition itself. Hover and the API reference both ask here, so they agree. */
import type { Expression } from "@pylair/parser";
import { assignedValue, type Declaration, ownerClass } from "../binding/declaration.ts";
import { bodyOf } from "../binding/scope.ts";
import { allDeclarations } from "../binding/symbols.ts";
import { isNamed, keywordValue, positionalArguments } from "../binding/syntax.ts";
import { type FoundDocs, writtenDocs } from "../binding/written-docs.ts";
import { isProperty } from "../calls/decorators.ts";
import { ownMember } from "../classes/members.ts";
import { sourceOf, stubOf } from "../classes/stub-source.ts";
import type { Evaluator } from "../evaluator.ts";
import type { SourceFile } from "../files/source-file.ts";
import type { Definition } from "../modules/imports.ts";
import { assignedDocs, assignedModuleDocs } from "./assigned-docs.ts";

/** Its docstring as the running program has it, or a variable's docs. The source comes before a stub. */
export function docsOf(ev: Evaluator, definition: Definition): FoundDocs | undefined {
  if (definition.kind === "module") {
    const paths = [definition.sourcePath, definition.path, definition.stubPath];
    return firstDocs(paths, (path) => {
      const file = path && ev.files.file(path);
      return file ? (written(file, file) ?? assignedModuleDocs(ev, file)) : undefined;
    });
  }
  return firstDocs(
    counterparts(ev, definition),
    (declaration) =>
      assignedDocs(ev, declaration) ??
      firstDocs(withSiblings(declaration), (sibling) => written(sibling, sibling.scope.file)) ??
      givenDocs(declaration),
  );
}

/** The places that declare the same thing: in the source first, then in a stub. */
export function counterparts(ev: Evaluator, declaration: Declaration): Declaration[] {
  const source = sourceOf(ev, declaration).filter((definition) => definition.kind !== "module");
  return [...source, declaration, ...stubOf(ev, declaration)];
}

function firstDocs<T>(
  candidates: readonly T[],
  find: (candidate: T) => FoundDocs | undefined,
): FoundDocs | undefined {
  for (const candidate of candidates) {
    const docs = find(candidate);
    if (docs?.text.trim()) return docs;
  }
  return undefined;
}

function written(subject: Declaration | SourceFile, file: SourceFile): FoundDocs | undefined {
  const docs = writtenDocs(subject);
  return docs && { ...docs, file };
}

/** Overloads, accessors and repeated assignments share whatever docs one of them has. */
function withSiblings(declaration: Declaration): Declaration[] {
  const { scope, name, kind } = declaration;
  if (kind === "class") return [declaration];
  const owner = ownerClass(declaration);
  const body = owner && bodyOf(owner);
  const related = [
    ...allDeclarations(body ?? scope, name),
    ...((owner && ownMember(owner, name)?.declarations) ?? []),
  ];
  const alike = [...new Set(related)].filter((sibling) => sibling.kind === kind && sibling.isLive);
  // A property's docs are its getter's, which comes first. Of a variable's, Sphinx takes the last.
  if (kind === "function") return isProperty(declaration) ? alike : [declaration, ...alike];
  return [declaration, ...alike.reverse()];
}

/** `property(…, doc="…")`, or the value in a dict of `__slots__`. */
function givenDocs(declaration: Declaration): FoundDocs | undefined {
  const owner = declaration.kind === "variable" ? ownerClass(declaration) : undefined;
  const body = owner && bodyOf(owner);
  if (!body) return undefined;
  const value = assignedValue(declaration);
  const slots = allDeclarations(body, "__slots__").map(assignedValue).at(-1);
  let text: Expression | undefined;
  if (
    value?.kind === "Call" &&
    isNamed(value.func.kind === "Subscript" ? value.func.value : value, /property$/i)
  )
    text = keywordValue(value.arguments, "doc") ?? positionalArguments(value)[3];
  else if (slots?.kind === "Dict")
    text = slots.items.find(({ key }) => key?.kind === "String" && key.value === declaration.name)?.value;
  return text?.kind === "String" ? { text: text.value, range: text, file: body.file } : undefined;
}
