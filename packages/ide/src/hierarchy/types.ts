import { type Analysis, type ClassDeclaration, membersOf, type SourceFile } from "@pylair/inference";
import { inSource } from "../declarations.ts";
import { directSubclasses } from "../references/subclasses.ts";
import { callablesAt, type HierarchyItem, itemOf } from "./items.ts";

/** The classes that the name at `offset` stands for, or else those of its value. */
function classesAt(analysis: Analysis, file: SourceFile, offset: number): ClassDeclaration[] {
  const named = callablesAt(analysis, file, offset);
  if (named.length > 0) return named.filter((callable) => callable.kind === "class");
  const type = analysis.referenceAt(file, offset)?.type;
  const types = type ? membersOf(analysis.force(type)) : [];
  return types.flatMap((member) => (member.kind === "class" || member.kind === "instance" ? member.cls : []));
}

function itemsOf(analysis: Analysis, classes: readonly ClassDeclaration[]): HierarchyItem[] {
  const sources = classes.map(
    (cls) => inSource(analysis, cls).find((definition) => definition.kind === "class") ?? cls,
  );
  return [...new Set(sources)].map(itemOf);
}

export function typeHierarchyItems(analysis: Analysis, file: SourceFile, offset: number): HierarchyItem[] {
  return itemsOf(analysis, classesAt(analysis, file, offset));
}

export function supertypes(analysis: Analysis, file: SourceFile, offset: number): HierarchyItem[] {
  return itemsOf(
    analysis,
    classesAt(analysis, file, offset).flatMap((cls) => analysis.bases(cls)),
  );
}

/** The project's classes that derive directly from the class at `offset`. */
export function subtypes(analysis: Analysis, file: SourceFile, offset: number): HierarchyItem[] {
  return itemsOf(
    analysis,
    classesAt(analysis, file, offset).flatMap((cls) => directSubclasses(analysis, cls)),
  );
}
