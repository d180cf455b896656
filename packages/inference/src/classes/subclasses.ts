import type { ClassDeclaration } from "../binding/declaration.ts";
import { scopeAt } from "../binding/scope-at.ts";
import { type Evaluator, Table } from "../evaluation/evaluator.ts";
import { searchedFiles } from "../evaluation/evidence.ts";
import type { SourceFile } from "../files/source-file.ts";
import { findWord, nodesAtWord } from "../files/text-search.ts";
import { limits } from "../limits.ts";
import { hierarchyOf } from "./hierarchy.ts";

const IN_BASE_LIST = /\s*[,)[]/y;
const nearSubclasses = new Table<readonly ClassDeclaration[]>([]);

/** Spares parsing the function bodies that merely use a name. */
function followsClassKeyword(text: string, offset: number): boolean {
  const start = text.lastIndexOf("class ", offset);
  return start >= 0 && !/:\s*(#.*)?[\r\n]/.test(text.slice(start, Math.min(offset, start + 2000)));
}

/** The classes in `file` that list `cls` as a base, under its own name or one that an import gives it. */
export function subclassesIn(ev: Evaluator, file: SourceFile, cls: ClassDeclaration): ClassDeclaration[] {
  const aliases = [...findWord(file, cls.name, / +as +/y)].map(
    (at) => /\w+/.exec(file.text.slice(at + cls.name.length, at + 200).replace("as", ""))?.[0] ?? "",
  );
  const found = new Set<ClassDeclaration>();
  for (const name of new Set([cls.name, ...aliases])) {
    for (const offset of findWord(file, name, IN_BASE_LIST)) {
      if (!followsClassKeyword(file.text, offset)) continue;
      const header = nodesAtWord(file, offset + name.length).find((node) => node.kind === "ClassDef");
      const candidate =
        header && offset < header.bodyStart
          ? scopeAt(file, header.start).child(header).declaration
          : undefined;
      if (candidate?.kind === "class" && hierarchyOf(ev, candidate).bases.some((base) => base.cls === cls))
        found.add(candidate);
    }
  }
  return [...found];
}

/** A few of the project's classes that derive directly from `cls`, nearest first. */
export function subclassesNear(ev: Evaluator, cls: ClassDeclaration): readonly ClassDeclaration[] {
  const { file } = cls.scope;
  if (file.isLibrary) return [];
  return ev.infer(nearSubclasses, cls, undefined, false, () =>
    ev.search([], () => {
      const found: ClassDeclaration[] = [];
      for (const each of searchedFiles(ev, file, [cls.name], "base", limits.searchFiles)) {
        if (found.push(...subclassesIn(ev, each, cls)) >= limits.subclasses) break;
      }
      return found.slice(0, limits.subclasses);
    }),
  );
}
