import type { ClassDeclaration } from "../binding/declaration.ts";
import { bodyOf } from "../binding/scope.ts";
import { hasDecorator } from "../binding/syntax.ts";
import { attributeOf } from "../classes/attributes.ts";
import { isClosedClass, isClosedModule, isStandardStub, statementsGiven } from "../classes/closed.ts";
import { findMember, lookupOrder } from "../classes/members.ts";
import { sourceOf } from "../classes/stub-source.ts";
import { mayBeWritten } from "../classes/writes.ts";
import { isNamespace } from "../evaluation/collections.ts";
import { orUnknown } from "../evaluation/union.ts";
import type { Evaluator } from "../evaluator.ts";
import { exportList } from "../modules/exports.ts";
import { type Definition, fileOf, moduleDefinitions, sourceModule } from "../modules/imports.ts";
import type { Module } from "../modules/module.ts";
import { hasForSomePlatform, isForSomePlatform } from "../modules/platforms.ts";
import { type Certainty, weakest } from "../types/certainty.ts";
import { canonicalName } from "../types/names.ts";
import { type Answer, membersOf, type Receiver, type Type, UNKNOWN } from "../types/type.ts";
import { answerOf } from "./answer.ts";
import { addMembers, MemberList } from "./members.ts";
import { attributeDefinitions } from "./reference-at.ts";

/** What is known about `value.name`. */
export type MemberLookup =
  /** Some value of the type has it. Imports are not followed, and what exists only at run time has no definitions. */
  | { readonly kind: "found"; readonly type: Answer; readonly definitions: readonly Definition[] }
  /** No value of the type has it. Below `certain`, a value of another class may be here, and may have it. */
  | { readonly kind: "absent"; readonly certainty: Certainty }
  /** It is not declared, but a value may have it all the same. */
  | { readonly kind: "unknown" };

export function lookUpMember(ev: Evaluator, receiver: Type, name: string): MemberLookup {
  const definitions = ev.weigh(() => attributeDefinitions(ev, receiver, name)).value;
  if (receiver.kind === "module" && isOnlyForStub(ev, receiver, name, definitions))
    return { kind: "absent", certainty: ev.isThorough ? "declared" : "likely" };
  const list = new MemberList();
  if (definitions.length === 0) ev.weigh(() => addMembers(ev, receiver, list));
  if (definitions.length > 0 || list.byName.has(name)) {
    const type = answerOf(ev, () => orUnknown(attributeOf(ev, receiver, name) ?? UNKNOWN));
    return { kind: "found", type, definitions };
  }
  const values = membersOf(receiver);
  if (values.length === 0 || !values.every((value) => cannotHave(ev, value, name)))
    return { kind: "unknown" };
  // Without a search, code elsewhere may set it.
  return {
    kind: "absent",
    certainty: weakest(receiver.certainty ?? "certain", ev.isThorough ? undefined : "likely"),
  };
}

/** Whether a standard module's stub imports a name for its own annotations, as that of `collections` does `Mapping`. */
function isOnlyForStub(
  ev: Evaluator,
  module: Module,
  name: string,
  definitions: readonly Definition[],
): boolean {
  const [only] = definitions;
  if (only?.kind !== "import" || only.alias.asname || !isStandardStub(only.scope.file)) return false;
  const source = sourceModule(module);
  return (
    source !== undefined &&
    !exportList(ev, only.scope.file)?.names.includes(name) &&
    moduleDefinitions(ev, { ...source, stubPath: undefined }, name).length === 0 &&
    cannotHave(ev, source, name)
  );
}

function cannotHave(ev: Evaluator, value: Type, name: string): boolean {
  const isNeverSet = (receiver?: Receiver): boolean => !ev.isThorough || !mayBeWritten(ev, receiver, name);
  // Python itself makes special names, and mangles private ones.
  if (/^__|^_[A-Z]\w*__[^_]/.test(name)) return false;
  switch (value.kind) {
    case "none":
      return true;
    case "module":
      return isClosedModule(ev, value) && !mayBeHiddenIn(ev, value, name) && isNeverSet();
    case "instance":
    case "class": {
      const order = lookupOrder(ev, value.cls);
      // A value that is only known to be an `object` or a `type` can be anything, and stubs leave out what is private.
      const isHidden =
        canonicalName(value.cls) === "object" ||
        isOnlyInStub(value.cls) ||
        order.some((cls) => ANY_MEMBERS.test(canonicalName(cls))) ||
        (value.kind === "instance" && isNamespace(ev, value)) ||
        order.some((cls) => cls.scope.file.isStub && isLeftOut(ev, cls, name));
      return !isHidden && isClosedClass(ev, value.cls) && isNeverSet(value);
    }
    default:
      return false;
  }
}

/** The instances of these are classes, modules, functions and log records, which have members of their own. */
const ANY_MEMBERS =
  /^(type|function|property|types\.(Module|Function|Method|BuiltinFunction)Type|_ctypes\..*|logging\.LogRecord)$/;
/** They have no private names, though only a stub is there to say so. */
const NOTHING_PRIVATE = /^(object|abc\.ABC|typing\.(?!NamedTuple).*)$/;

/** Such a class stands for several real ones, and has only what they share. */
const isOnlyInStub = ({ definition }: ClassDeclaration): boolean =>
  definition !== undefined && hasDecorator(definition, "type_check_only");

/** Whether a class may have a member that its stub does not give it here. */
function isLeftOut(ev: Evaluator, cls: ClassDeclaration, name: string): boolean {
  const written = sourceOf(ev, cls).filter((definition) => definition.kind === "class");
  // To be registered with an abstract class, as `Path` is with `PathLike`, adds nothing.
  const isExtended = (source: ClassDeclaration): boolean =>
    statementsGiven(source).some((code) => !code.endsWith(".register("));
  if (written.some((source) => findMember(ev, source, name) || isExtended(source))) return true;
  const body = bodyOf(cls);
  if (body && isForSomePlatform(body, name)) return true;
  return name.startsWith("_") && !NOTHING_PRIVATE.test(canonicalName(cls));
}

function mayBeHiddenIn(ev: Evaluator, module: Module, name: string): boolean {
  const file = fileOf(ev, module);
  // A submodule may be still to be compiled or generated.
  const isToBeBuilt = module.folders.some((folder) =>
    [...(ev.files.folder(folder)?.keys() ?? [])].some((entry) => entry.startsWith(`${name}.`)),
  );
  if (isToBeBuilt || ["builtins", "__main__"].includes(module.name)) return true;
  return file !== undefined && ((file.isStub && name.startsWith("_")) || hasForSomePlatform(ev, file, name));
}
