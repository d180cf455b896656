/** The classes whose instances may arrive where one class is declared. */
import type { ClassDeclaration } from "../../binding/declaration.ts";
import { hierarchyOf } from "../../classes/hierarchy.ts";
import { findMember } from "../../classes/members.ts";
import { sourceOf, stubOf } from "../../classes/stub-source.ts";
import { subclassesIn } from "../../classes/subclasses.ts";
import { standardClass } from "../../evaluation/standard-types.ts";
import type { Evaluator } from "../../evaluator.ts";
import type { NameIndex } from "../../files/name-index.ts";
import { limits } from "../../limits.ts";
import { canonicalName } from "../../types/names.ts";
import type { Sources, Steps } from "./sources.ts";

/** Who declares one of these means it, and not some library's subclass. */
const PLAIN_VALUES = /^(str|bytes|bytearray|int|float|complex|bool|list|tuple|dict|set|frozenset|range)$/;
const NUMBERS = /^(int|float|complex|bool)$/;
const OF_INTERFACES = /^(typing|_typeshed|_collections_abc|numbers)\b/;
const BASE_NAME = /Mix[iI]n|Base|Abstract|ABC/;
const LEAVES_TO_SUBCLASSES = /NotImplemented|abstract|[sS]ub-?class|[mM]ix-?in|[dD]erived class/;

export const isPlainValue = (cls: ClassDeclaration): boolean => PLAIN_VALUES.test(canonicalName(cls));

const KIN = new Map([
  ["dict", ["collections.OrderedDict", "collections.defaultdict", "collections.Counter"]],
  ["bytes", ["bytearray", "memoryview"]],
]);

/** The standard classes that are commonly passed where a plain value is declared. */
export const standardKin = (ev: Evaluator, cls: ClassDeclaration): ClassDeclaration[] =>
  (KIN.get(canonicalName(cls)) ?? []).flatMap((name) => standardClass(ev, name) ?? []);

/** Whether a string, a list or a dict has this member, or it is the one that makes a value callable. */
export function isOfContainers(ev: Evaluator, name: string): boolean {
  const classes = ["str", "list", "dict"].flatMap((builtin) => standardClass(ev, builtin) ?? []);
  return name === "__call__" || classes.some((cls) => findMember(ev, cls, name));
}

/** Whether a value can be one without deriving from it. */
export function isInterface(ev: Evaluator, cls: ClassDeclaration): boolean {
  const { isProtocol, mro } = hierarchyOf(ev, cls);
  return (
    isProtocol ||
    OF_INTERFACES.test(canonicalName(cls)) ||
    mro.some((ancestor) => ancestor.cls.name === "Interface")
  );
}

/** Whether it is written to be derived from, perhaps only by code outside the project. */
export function isMeantAsBase(ev: Evaluator, cls: ClassDeclaration): boolean {
  const { definition, name, scope } = cls;
  return (
    BASE_NAME.test(name) ||
    hierarchyOf(ev, cls).bases.some((base) => base.cls.name === "ABC") ||
    (definition !== undefined && LEAVES_TO_SUBCLASSES.test(scope.file.textOf(definition)))
  );
}

/** All that derive from `cls` in the files of `index`. Undefined if there are too many. */
function* descendantsIn(
  { ev, descendants }: Sources,
  index: NameIndex,
  cls: ClassDeclaration,
): Steps<readonly ClassDeclaration[] | undefined> {
  const known =
    descendants.get(index) ?? new Map<ClassDeclaration, readonly ClassDeclaration[] | undefined>();
  descendants.set(index, known);
  if (known.has(cls)) return known.get(cls);
  known.set(cls, undefined);
  const roots = [cls, ...stubOf(ev, cls), ...sourceOf(ev, cls)].filter((root) => root.kind === "class");
  const family = new Set(roots);
  const opened = new Set<string>();
  for (const ancestor of family) {
    const paths = index.pathsWith(ancestor.name, "base");
    for (const path of paths) if (opened.add(path).size > limits.descendantFiles) return undefined;
    for (const path of paths) {
      const file = ev.files.file(path);
      for (const subclass of file ? subclassesIn(ev, file, ancestor) : []) family.add(subclass);
      yield;
    }
  }
  known.set(cls, [...family].slice(new Set(roots).size));
  return known.get(cls);
}

/**
 * The subclasses of `cls` that may have a member of this name which it does not have itself. Undefined if they
 * cannot be listed.
 */
export function* standIns(
  sources: Sources,
  cls: ClassDeclaration,
  name: string,
): Steps<readonly ClassDeclaration[] | undefined> {
  const { ev, project } = sources;
  const inProject = yield* descendantsIn(sources, project, cls);
  // The scalars of numerical libraries pass for numbers, but not with the methods of a string or a list.
  const isStructural =
    isInterface(ev, cls) || (NUMBERS.test(canonicalName(cls)) && !isOfContainers(ev, name));
  if (!inProject || (isPlainValue(cls) && !isStructural)) return inProject;
  if (!isStructural && !cls.scope.file.isLibrary) return inProject;
  const libraries = yield* sources.libraries();
  if (!libraries) return undefined;
  const isInLibraries = libraries.has(name, "defined", "assigned");
  const isInProject = project.has(name, "defined", "assigned");
  if (isStructural) return isInLibraries || isInProject ? undefined : inProject;
  if (!isInLibraries && !isInProject) return inProject;
  const inLibraries = yield* descendantsIn(sources, libraries, cls);
  if (!inLibraries) return undefined;
  const all = [...inProject, ...inLibraries];
  for (const subclass of inLibraries) {
    const further = yield* descendantsIn(sources, project, subclass);
    if (!further) return undefined;
    all.push(...further);
  }
  return all;
}
