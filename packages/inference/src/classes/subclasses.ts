import type { ClassDeclaration } from "../binding/declaration.ts";
import { scopeAt } from "../binding/scope-at.ts";
import { searchedFiles } from "../evaluation/evidence.ts";
import { type Evaluator, Table } from "../evaluator.ts";
import type { SourceFile } from "../files/source-file.ts";
import { nodesAtName, offsetsOfWord } from "../files/text-search.ts";
import { limits } from "../limits.ts";
import { hierarchyOf } from "./hierarchy.ts";

const IN_BASE_LIST = /\s*[,)[]/y;
const nearSubclasses = new Table<readonly ClassDeclaration[]>([]);

/** Spares parsing the function bodies that merely use a name. */
function followsClassKeyword(text: string, offset: number): boolean {
  const start = text.lastIndexOf("class ", offset);
  return (
    start >= 0 &&
    !/:\s*(#.*)?[\r\n]/.test(text.slice(start, Math.min(offset, start + limits.classHeaderLength)))
  );
}

/** The classes in `file` that list `cls` as a base, under its own name or one that an import gives it. */
export function subclassesIn(ev: Evaluator, file: SourceFile, cls: ClassDeclaration): ClassDeclaration[] {
  const aliases = offsetsOfWord(file.text, cls.name, undefined, / +as +/y).map(
    (at) => /\w+/.exec(file.text.slice(at + cls.name.length, at + 200).replace("as", ""))?.[0] ?? "",
  );
  const found = new Set<ClassDeclaration>();
  for (const name of new Set([cls.name, ...aliases])) {
    for (const offset of offsetsOfWord(file.text, name, undefined, IN_BASE_LIST)) {
      if (!followsClassKeyword(file.text, offset)) continue;
      const header = nodesAtName(file, offset).find((node) => node.kind === "ClassDef");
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
      for (const other of searchedFiles(ev, file, [cls.name], "base", limits.searchFiles)) {
        if (found.push(...subclassesIn(ev, other, cls)) >= limits.subclasses) break;
      }
      return ev.cut(found, limits.subclasses);
    }),
  );
}
