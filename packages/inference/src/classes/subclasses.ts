import type { ClassDeclaration } from "../binding/declaration.ts";
import { scopeAt } from "../binding/scope-at.ts";
import { declarationsIn } from "../binding/symbols.ts";
import { keywordValue, lastName } from "../binding/syntax.ts";
import { searchedFiles } from "../evaluation/evidence.ts";
import { union } from "../evaluation/union.ts";
import { type Evaluator, Table } from "../evaluator.ts";
import type { SourceFile } from "../files/source-file.ts";
import { nodesAtName, offsetsOfWord } from "../files/text-search.ts";
import { limits } from "../limits.ts";
import { NEVER, type Type } from "../types/type.ts";
import { derivesFrom, hierarchyOf } from "./hierarchy.ts";

const IN_BASE_LIST = /\s*[,)[]/y;
const madeClasses = new Table<Type>(NEVER);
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

/** For one of the project's metaclasses, a few of the classes that are its instances. */
export function classesMadeBy(ev: Evaluator, metaclass: ClassDeclaration): Type {
  const { file } = metaclass.scope;
  if (file.isLibrary || !derivesFrom(ev, metaclass, "type")) return NEVER;
  return ev.infer(madeClasses, metaclass, undefined, false, () =>
    ev.search(NEVER, () => {
      for (const other of searchedFiles(
        ev,
        file,
        [metaclass.name, "metaclass"],
        "anywhere",
        limits.searchFiles,
      )) {
        const made = declarationsIn(other.scope)
          .filter((cls) => cls.kind === "class")
          .filter(
            (cls) => lastName(keywordValue(cls.definition?.arguments ?? [], "metaclass")) === metaclass.name,
          );
        if (made.length > 0)
          return union(ev.cut(made, limits.subclasses).map((cls) => ({ kind: "class", cls, args: [] })));
      }
      return NEVER;
    }),
  );
}
