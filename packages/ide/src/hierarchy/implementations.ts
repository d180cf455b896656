import {
  type Analysis,
  type ClassDeclaration,
  type Declaration,
  ownMember,
  ownMemberNames,
  type Program,
  type SourceFile,
  scopeAt,
} from "@pylair/inference";
import type { Location } from "../data.ts";
import { inSource, ownerClass } from "../declarations.ts";
import { classKey } from "../references/entities.ts";
import { byPlace } from "../references/references.ts";
import { fitsProtocol, isProtocol } from "../references/search.ts";
import { Sweep, type Work } from "../references/sweep.ts";
import { offsetsOfWord } from "../references/syntax.ts";
import { directSubclasses } from "./types.ts";

const locationOf = ({ scope, node }: Declaration): Location => ({
  path: scope.file.path,
  start: node.start,
  end: node.end,
});

/**
 * For a class, all that derive from it or fit it as a protocol. For a member, its overrides in those.
 * What has none is its own implementation.
 */
export function* findImplementations(program: Program, path: string, offset: number): Work<Location[]> {
  const sweep = new Sweep(program);
  yield* sweep.index();
  const { analysis } = sweep;
  const file = analysis.file(path);
  const reference = file && analysis.referenceAt(file, offset);
  const declarations = analysis.follow(reference?.definitions ?? []).filter((each) => each.kind !== "module");
  const found = new Map<string, Location>();
  const add = (declaration: Declaration): void => {
    for (const each of inSource(analysis, declaration)) {
      const location = each.kind === "module" ? undefined : locationOf(each);
      if (location) found.set(`${location.path} ${location.start}`, location);
    }
  };
  for (const declaration of declarations) {
    const root = declaration.kind === "class" ? declaration : ownerClass(declaration);
    for (const cls of root ? yield* implementersOf(analysis, root) : []) {
      const own = declaration.kind === "class" ? cls : ownMember(cls, declaration.name)?.declarations[0];
      if (own) add(own);
    }
  }
  if (found.size === 0) declarations.forEach(add);
  return [...found.values()].sort(byPlace);
}

function* implementersOf(analysis: Analysis, root: ClassDeclaration): Work<ClassDeclaration[]> {
  const classes = new Map([[classKey(analysis, root), root]]);
  const [wanted] = isProtocol(root) ? ownMemberNames(root).filter((name) => name !== "__slots__") : [];
  const paths = wanted === undefined ? [] : analysis.pathsDefining(wanted);
  for (const [index, path] of paths.entries()) {
    const file = analysis.file(path);
    for (const cls of file && wanted ? classesSpelling(file, wanted) : [])
      if (!isProtocol(cls) && fitsProtocol(analysis, cls, root)) classes.set(classKey(analysis, cls), cls);
    yield { done: index + 1, total: paths.length };
  }
  let done = 0;
  for (const cls of classes.values()) {
    for (const subclass of directSubclasses(analysis, cls))
      classes.set(classKey(analysis, subclass), subclass);
    yield { done: ++done, total: classes.size };
  }
  return [...classes.values()].slice(1);
}

function classesSpelling(file: SourceFile, name: string): Set<ClassDeclaration> {
  return new Set(
    offsetsOfWord(file.text, name).flatMap((offset) => {
      const scope = scopeAt(file, offset);
      const cls = scope.kind === "class" ? scope.declaration : scope.enclosingClass?.declaration;
      return cls?.kind === "class" ? cls : [];
    }),
  );
}
