/** Whether the members that are known of a class or a module are all that it has. */
import { stdlibStubs, thirdPartyStubs } from "@pylair/typeshed";
import { ClassAttributes } from "../binding/class-attributes.ts";
import type { ClassDeclaration } from "../binding/declaration.ts";
import { finalDeclarations, isForOtherPlatform } from "../binding/symbols.ts";
import { isNamed } from "../binding/syntax.ts";
import type { Evaluator } from "../evaluator.ts";
import type { SourceFile } from "../files/source-file.ts";
import { lineStart } from "../files/text.ts";
import { ENDS_ARGUMENT, offsetsOfWord } from "../files/text-search.ts";
import { exportList } from "../modules/exports.ts";
import { fileOf, moduleImportedFrom, sourceModule } from "../modules/imports.ts";
import type { Module } from "../modules/module.ts";
import { isSure } from "../types/certainty.ts";
import { canonicalName } from "../types/names.ts";
import { hierarchyOf } from "./hierarchy.ts";
import { declares, lookupOrder } from "./members.ts";
import { sourceOf } from "./stub-source.ts";
import { computesAttributes, computesGlobals } from "./writes.ts";

/** Class decorators that add nothing but special methods. */
const ADDS_NOTHING =
  /^(dataclass|define|frozen|mutable|final|total_ordering|runtime_checkable|unique|deprecated|implementer|skip(If|Unless|if)?)$/;
const HANDS_OVER = /^(?:\w+ = )?(?!print\b|is(?:instance|subclass)\b|[\w.]*assert)[\w.]+(?:\(.*\))?\($/;
const INTERCEPTS = ["__getattr__", "__getattribute__"];

/** The standard library's stubs are checked against Python itself. Any other may be out of date. */
export const isStandardStub = (file: SourceFile): boolean => file.path.startsWith(stdlibStubs);

export function hasOtherDecorator({ definition, scope }: ClassDeclaration): boolean {
  return !scope.file.isStub && (definition?.decorators ?? []).some((node) => !isNamed(node, ADDS_NOTHING));
}

/** The statements beside a class that hand it to a function, as a decorator would: `add_methods(Canvas)`. */
export function statementsGiven({ definition, name, scope: { file } }: ClassDeclaration): string[] {
  if (!definition || file.isStub) return [];
  const { text } = file;
  const indentation = text.slice(lineStart(text, definition.start), definition.start);
  const after = { start: definition.end, end: text.length };
  return offsetsOfWord(text, name, after, ENDS_ARGUMENT)
    .map((offset) => text.slice(lineStart(text, offset), offset))
    .filter((line) => line.startsWith(indentation) && HANDS_OVER.test(line.slice(indentation.length)));
}

/** Whether its `__new__` may make something other than an instance of itself. */
export function isFactory(cls: ClassDeclaration): boolean {
  const [method] = ClassAttributes.of(cls).onClass("__new__");
  const { file } = cls.scope;
  if (method?.kind !== "function" || file.isStub) return false;
  const own = method.definition.parameters[0]?.name.id;
  const made = [...file.textOf(method.definition).matchAll(/[).\w]\.__new__\(\s*(\w*)/g)];
  return made.length === 0 || made.some(([, given]) => given !== own && given !== cls.name);
}

/** A class made by a call whose fields are not all written out. */
export function hasUnknownFields({ synthetic, scope }: ClassDeclaration): boolean {
  const [first] = synthetic?.fields ?? [];
  if (!first) return synthetic !== undefined;
  const given = first.statement.kind === "Call" ? first.statement.arguments[1] : undefined;
  const fields =
    given?.kind === "Keyword" && /^(field_)?names$/.test(given.name?.id ?? "") ? given.value : given;
  const isLiteral = ({ kind }: { kind: string }): boolean => kind === "String" || kind === "Tuple";
  if (scope.file.isStub || !fields) return false;
  return "elts" in fields
    ? !fields.elts.every(isLiteral)
    : !["String", "Dict", "Keyword"].includes(fields.kind);
}

function mayAddMembers(ev: Evaluator, cls: ClassDeclaration): boolean {
  const { file } = cls.scope;
  if (canonicalName(cls) === "object") return false;
  // The stubs of builtins declare `__getattribute__` without meaning anything by it.
  const hooks = file.moduleName === "builtins" ? [] : INTERCEPTS;
  if (hooks.some((name) => declares(cls, name))) return true;
  if (isStandardStub(file)) return false;
  if (file.isStub) {
    const written = sourceOf(ev, cls).find((definition) => definition.kind === "class");
    const order = written && !hierarchyOf(ev, written).hasUnknownBase ? lookupOrder(ev, written) : undefined;
    return order?.some((ancestor) => !ancestor.scope.file.isStub && mayAddMembers(ev, ancestor)) ?? true;
  }
  return (
    computesAttributes(cls) ||
    declares(cls, "__init_subclass__") ||
    hasOtherDecorator(cls) ||
    isFactory(cls) ||
    statementsGiven(cls).length > 0 ||
    hasUnknownFields(cls)
  );
}

/** No unknown base, no `__getattr__`, and no metaclass, decorator or code of its own that may add to it. */
export function isClosedClass(ev: Evaluator, cls: ClassDeclaration): boolean {
  const { mro, metaclass, hasUnknownBase, certainty } = hierarchyOf(ev, cls);
  if (hasUnknownBase || !isSure(certainty) || (metaclass && !isStandardStub(metaclass.scope.file)))
    return false;
  return !mro.some((ancestor) => mayAddMembers(ev, ancestor.cls));
}

/** Whether a star import binds names that are not all known. */
export function hasUnknownStarImport(
  ev: Evaluator,
  file: SourceFile,
  visited = new Set<SourceFile>(),
): boolean {
  return file.scope.bindings.starImports.some((statement) => {
    const source = moduleImportedFrom(ev, file, statement);
    const sourceFile = source && fileOf(ev, source);
    return !sourceFile || exportList(ev, sourceFile)?.isOpen || !isClosedModule(ev, source, visited);
  });
}

/** No `__getattr__`, no computed globals, and no star import of names that are not all known. */
export function isClosedModule(ev: Evaluator, module: Module, visited = new Set<SourceFile>()): boolean {
  const file = fileOf(ev, module);
  // With no file it is a namespace package, or compiled. The bundled stubs have only some parts of a namespace.
  if (!file) return module.folders.some((folder) => !folder.startsWith(thirdPartyStubs));
  if (visited.has(file)) return true;
  visited.add(file);
  if (computesGlobals(file) || finalDeclarations(file.scope, "__getattr__").length > 0) return false;
  // The stubs of private modules give only what the public ones need.
  if (isStandardStub(file)) {
    const isEmptyHere = isForOtherPlatform(file.scope) && file.scope.bindings.starImports.length === 0;
    return !/^_(?!_future)/.test(module.name) && !isEmptyHere;
  }
  if (!file.isStub) return !hasUnknownStarImport(ev, file, visited);
  const source = sourceModule(module);
  return source !== undefined && isClosedModule(ev, source, visited);
}
