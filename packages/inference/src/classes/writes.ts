/**
 * The assignments that a type was not worked out from: `home.pet = Dog()` in another file, a subclass's, a
 * test's patch. Finding them takes a look at the whole project, so only a thorough request does, and any other
 * takes it that there are some. A module's functions and classes count as fixed.
 */

import type { Expression } from "@pylair/parser";
import type { ClassDeclaration, Declaration } from "../binding/declaration.ts";
import { scopeAt } from "../binding/scope-at.ts";
import { ownerOf } from "../binding/symbols.ts";
import { isNamed, isTarget } from "../binding/syntax.ts";
import { type Evaluator, Table } from "../evaluator.ts";
import type { SourceFile } from "../files/source-file.ts";
import { nodesAt, nodesAtName, offsetsOfWord } from "../files/text-search.ts";
import { limits } from "../limits.ts";
import type { Definition } from "../modules/imports.ts";
import type { Receiver, Type } from "../types/type.ts";
import { hierarchyOf, isSubclass } from "./hierarchy.ts";
import { isInstanceAssignment, ownMember } from "./members.ts";

/** After `.name`: it may be a target. Binding decides, but only a hit has its function parsed. */
const MAY_BE_STORED =
  /\s*(?:[-+*/%&|^@<>]{0,2}=(?!=)|:|in\b|,\s*[\r\n#]|[,)\]][^\r\n]*(?:=|\bin\b|:)|,[\w\s.,*()[\]]{0,400}=(?!=))|["']/y;
const SETS_BY_NAME = /setattr|^patch$|^object$/;
const COMPUTED_SETATTR = /setattr_*\(\s*(?!self\b)[\w.]+\s*,(?!\s*["']\w+["']\s*,)/;
const MAY_COMPUTE_WRITE = /\(|\.update\(|\[[^\]]*\]\s*=(?!=)|\s*=(?!=)/y;
const COMPUTES_OWN_ATTRIBUTES =
  /setattr_*\((?!\s*(?:\w+\s*,\s*)?["']\w+["']\s*,)|__dict__|\bvars\(|\blocals\(\)(?:\[|\.update)|\.__class__\s*=(?!=)|def __(?:setattr|getattribute)__/;
const COMPUTES_GLOBALS =
  /\bglobals\(\)|\bsys\.modules\[|^\S.*\b(?:locals|vars)\(\)|^\s*(?:locals|vars)\(\)|\bexec\(|\bglobal_enum\b|\._convert_?\(|\((?: *#.*)?\s+__name__,\s|\(.*\b__name__\b.*(?:\b__(?:file|path|spec)__|__dict__)/m;

interface Write {
  readonly file: SourceFile;
  readonly offset: number;
  /** For a write to `self.name` or `cls.name`, the class of the method. */
  readonly cls: ClassDeclaration | undefined;
  /** Whether it is a test's patch, which is undone afterwards. */
  readonly isPatch?: boolean;
}

const writesByName = new Table<readonly Write[] | undefined>(undefined);
const computedWrites = new Table<boolean>(true);
const dynamicClasses = new WeakMap<ClassDeclaration, boolean>();

function writeAt(file: SourceFile, offset: number): Write | undefined {
  const nodes = nodesAt(file, offset);
  const [leaf, parent] = nodes;
  if (leaf?.kind === "String") {
    const isSet =
      parent?.kind === "Call"
        ? isNamed(parent, SETS_BY_NAME)
        : parent?.kind === "Subscript" && /__dict__$|^vars\(/.test(file.textOf(parent.value));
    const isPatch = parent?.kind === "Call" && /patch/.test(file.textOf(parent.func));
    return isSet ? { file, offset, cls: undefined, isPatch } : undefined;
  }
  if (parent?.kind !== "Attribute" || parent.attr !== leaf || !isTarget(nodes)) return undefined;
  const receiver = parent.value.kind === "Name" ? parent.value.id : undefined;
  const method =
    receiver === "self" || receiver === "cls" ? ownerOf(scopeAt(file, offset), receiver) : undefined;
  const cls = method?.parameters[0]?.name === receiver ? method?.outer.declaration : undefined;
  return { file, offset, cls: cls?.kind === "class" ? cls : undefined };
}

/** Every write to an attribute of this name in the project. Undefined if they are not all known. */
function writesTo(ev: Evaluator, name: string): readonly Write[] | undefined {
  if (!ev.isThorough) return undefined;
  return ev.lookUp(writesByName, name, false, () => {
    const writes: Write[] = [];
    for (const path of ev.words.every(name, "stored")) {
      const file = ev.files.file(path);
      for (const offset of file && !file.isStub
        ? offsetsOfWord(file.text, name, undefined, MAY_BE_STORED)
        : []) {
        const write = file && /[."']/.test(file.text.charAt(offset - 1)) ? writeAt(file, offset) : undefined;
        if (write && writes.push(write) > limits.attributeWrites) return undefined;
      }
    }
    return writes;
  });
}

/** Whether the project sets attributes, on objects other than `self`, by names that it computes. */
function hasComputedWrites(ev: Evaluator): boolean {
  return ev.lookUp(computedWrites, "", false, () =>
    ev.words
      .every("setattr", "anywhere")
      .some((path) => COMPUTED_SETATTR.test(ev.files.file(path)?.text ?? "")),
  );
}

/** Whether the class's own code sets attributes by names that it computes, or gives an object another class. */
export function computesAttributes(cls: ClassDeclaration): boolean {
  const { definition, scope } = cls;
  if (!definition || scope.file.isStub) return false;
  const isDynamic = dynamicClasses.get(cls) ?? COMPUTES_OWN_ATTRIBUTES.test(scope.file.textOf(definition));
  dynamicClasses.set(cls, isDynamic);
  return isDynamic;
}

export const computesGlobals = (file: SourceFile): boolean =>
  !file.isStub && COMPUTES_GLOBALS.test(file.text);

/** The values other than `self` whose attributes a file sets by names that it computes. */
export function computedWriteTargets(file: SourceFile): Expression[] {
  const targets = ["setattr", "__dict__"].flatMap((word) =>
    offsetsOfWord(file.text, word, undefined, MAY_COMPUTE_WRITE).flatMap((offset) => {
      const [, parent] = nodesAtName(file, offset);
      if (parent?.kind === "Attribute" && word === "__dict__") return parent.value;
      const [target, name] = parent?.kind === "Call" ? parent.arguments : [];
      return target && target.kind !== "Keyword" && name?.kind !== "String" ? target : [];
    }),
  );
  return targets.filter((target) => target.kind !== "Name" || target.id !== "self");
}

function reaches(ev: Evaluator, { cls }: Write, receiver: Receiver | undefined): boolean {
  if (!cls || !receiver) return !cls;
  return isSubclass(ev, receiver.cls, cls) || (receiver.isSelf === true && isSubclass(ev, cls, receiver.cls));
}

/** Whether code may set `name` on this value, or with none on a module or function, other than at the places in `seen`. */
export function mayBeWritten(
  ev: Evaluator,
  receiver: Receiver | undefined,
  name: string,
  seen: readonly Declaration[] = [],
): boolean {
  const isSeen = ({ file, offset }: Write): boolean =>
    seen.some(({ scope, node }) => scope.file === file && node.start === offset);
  return writesTo(ev, name)?.some((write) => !isSeen(write) && reaches(ev, write, receiver)) ?? true;
}

/** Whether code in `file` may find something else in a function's place. Another file's patch is over by then. */
export function mayBeReplaced(
  ev: Evaluator,
  file: SourceFile,
  receiver: Receiver | undefined,
  name: string,
): boolean {
  const lasts = (write: Write): boolean => !write.isPatch || write.file === file;
  return writesTo(ev, name)?.some((write) => lasts(write) && reaches(ev, write, receiver)) ?? true;
}

/** Lowers the type of a member that was worked out from the declarations in `seen`, unless they are all there is. */
export function allowForWritesToClass(ev: Evaluator, receiver: Receiver, seen: readonly Declaration[]): void {
  const [first] = seen;
  if (!first) return;
  const { mro, metaclass, hasUnknownBase } = hierarchyOf(ev, receiver.cls);
  const isOpen =
    first.scope.file.isLibrary ||
    mayBeWritten(ev, receiver, first.name, seen) ||
    hasUnknownBase ||
    metaclass?.scope.file.isStub === false ||
    mro.some(
      ({ cls }) =>
        computesAttributes(cls) ||
        (cls.scope.file.isLibrary && ownMember(cls, first.name)?.declarations.some(isInstanceAssignment)),
    );
  // What replaces a method is a stand-in for it. A variable can be given anything.
  if (isOpen)
    ev.lower(
      seen.some(({ kind, scope }) => kind === "variable" && !scope.file.isStub) ? "likely" : "declared",
    );
  else if (hasComputedWrites(ev)) ev.lower("declared");
}

/** The same for the variables of a module, whose type is `type`. */
export function allowForWritesToModule(ev: Evaluator, definitions: readonly Definition[], type: Type): void {
  for (const definition of definitions) {
    if (definition.kind !== "variable" || definition.scope.kind !== "module") continue;
    const {
      name,
      annotation,
      scope: { file },
    } = definition;
    const isFixed =
      annotation !== undefined || file.isLibrary || type.kind === "alias" || type.kind === "class";
    if (isFixed) ev.lower("declared");
    else if (mayBeWritten(ev, undefined, name) || computesGlobals(file)) ev.lower("likely");
    else if (hasComputedWrites(ev)) ev.lower("declared");
  }
}
