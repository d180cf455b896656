import {
  type Analysis,
  type ClassDeclaration,
  type Declaration,
  offsetsOfWord,
  ownerClass,
  ownMember,
  ownMemberNames,
  type Program,
  type SourceFile,
  scopeAt,
} from "@pylair/inference";
import type { Location } from "../data.ts";
import { inSource } from "../declarations.ts";
import { classKey, type Place, placeOfName } from "../references/entities.ts";
import { byPlace } from "../references/references.ts";
import { fitsProtocol } from "../references/search.ts";
import { walkSubclasses } from "../references/subclasses.ts";
import { Sweep, type Work } from "../references/sweep.ts";

/**
 * For a class, all that derive from it or fit it as a protocol. For a member, its overrides in those.
 * What has none is its own implementation.
 */
export function* findImplementations(program: Program, path: string, offset: number): Work<Location[]> {
  const sweep = new Sweep(program);
  yield* sweep.index();
  const file = sweep.analysis.file(path);
  const reference = file && sweep.analysis.referenceAt(file, offset);
  const declarations = sweep.analysis
    .follow(reference?.definitions ?? [])
    .filter((definition) => definition.kind !== "module");
  const own = declarations.flatMap((declaration) => locationsOf(sweep.analysis, declaration));
  const found: Location[] = [];
  for (const declaration of declarations) {
    const root = declaration.kind === "class" ? declaration : ownerClass(declaration);
    if (!root) continue;
    const rootKey = classKey(sweep.analysis, root);
    const roots = [placeOfName(root), ...(yield* classesThatFit(sweep, root))];
    yield* walkSubclasses(sweep, roots, (cls) => {
      const implementation =
        declaration.kind === "class" ? cls : ownMember(cls, declaration.name)?.declarations[0];
      if (implementation && classKey(sweep.analysis, cls) !== rootKey)
        found.push(...locationsOf(sweep.analysis, implementation));
    });
  }
  const byKey = new Map(
    (found.length > 0 ? found : own).map((location) => [`${location.path} ${location.start}`, location]),
  );
  return [...byKey.values()].sort(byPlace);
}

function locationsOf(analysis: Analysis, declaration: Declaration): Location[] {
  return inSource(analysis, declaration).flatMap((definition) =>
    definition.kind === "module"
      ? []
      : { path: definition.scope.file.path, start: definition.node.start, end: definition.node.end },
  );
}

function* classesThatFit(sweep: Sweep, protocol: ClassDeclaration): Work<Place[]> {
  const [wanted] = sweep.analysis.isProtocol(protocol)
    ? ownMemberNames(protocol).filter((name) => name !== "__slots__")
    : [];
  if (wanted === undefined) return [];
  const found: Place[] = [];
  yield* sweep.files(sweep.analysis.pathsDefining(wanted), (file) => {
    for (const cls of classesSpelling(file, wanted))
      if (!sweep.analysis.isProtocol(cls) && fitsProtocol(sweep.analysis, cls, protocol))
        found.push(placeOfName(cls));
  });
  return found;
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
