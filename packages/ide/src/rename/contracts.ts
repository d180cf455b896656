/** Names that code outside the project relies on. Frameworks say so themselves, and these rules serve for the rest. */
import {
  type Analysis,
  assignedValue,
  type ClassDeclaration,
  type Declaration,
  hasDecorator,
  membersOf,
  ownerClass,
  ownMember,
  packageOf,
  type SourceFile,
} from "@pylair/inference";
import type { Expression } from "@pylair/parser";
import { isConstantName } from "../declarations.ts";
import { classKey, isMangled } from "../references/entities.ts";
import type { Occurrence } from "../references/occurrence.ts";
import { filterSites } from "../references/sites.ts";
import type { Work } from "../references/sweep.ts";
import { templatesOf } from "./computed.ts";
import { findInstalledText } from "./libraries.ts";
import type { Inquiry } from "./verdicts.ts";

/** Hooks of Python's own modules, and of tools that a file need not import. */
const TOOL_HOOKS = /^((setUp|tearDown)Module|load_tests|_repr_\w+_|_(missing|generate_next_value|fields)_)$/;
/** They give the names of what derives from them, or what they decorate, no meaning. */
const INDIFFERENT_MODULES =
  /^(builtins|typing|typing_extensions|abc|enum|functools|contextlib|dataclasses|_?collections(_abc|\.abc)?)$/;

const TEST_CODE =
  /(^|[\\/])(tests?|testing|conftest|test_[^\\/]*|[^\\/]*_tests?|fakes?|mocks?|stubs?)([\\/]|\.py$)/;

export const isTestCode = ({ path, sourceRoot }: SourceFile): boolean =>
  TEST_CODE.test(path.slice(sourceRoot.length)) || /[\\/]tests?$/.test(sourceRoot);

export const isOpinionated = (file: SourceFile): boolean =>
  file.isLibrary && !INDIFFERENT_MODULES.test(file.moduleName);

export function installedBases(analysis: Analysis, cls: ClassDeclaration): ClassDeclaration[] {
  return analysis.mro(cls).filter(({ scope }) => isOpinionated(scope.file));
}

export function* declarationsOf({
  sweep: { analysis },
  search,
}: Inquiry): Generator<[Occurrence, Declaration]> {
  for (const place of search.matches.filter(({ isDefinition }) => isDefinition)) {
    const file = analysis.file(place.path);
    const found = (file && analysis.referenceAt(file, place.start)?.definitions) ?? [];
    for (const declaration of found)
      if (declaration.kind !== "module" && declaration.node.start === place.start) yield [place, declaration];
  }
}

export function* judgeContracts(inquiry: Inquiry): Work<void> {
  const { sweep, search, verdicts, classes } = inquiry;
  const { name, family, occurrences } = search;
  const isSetting =
    isConstantName(name) && family.all("global").some(({ holder }) => /\b(settings|config)\b/.test(holder));
  const reader = isSetting
    ? yield* findInstalledText(sweep, new RegExp(`\\bsettings(?:\\.|, ["'])${name}\\b`))
    : undefined;
  // A stub may stand for a class of another module.
  const hasSource = family
    .all("member")
    .some(
      ({ path, holder }, _, members) =>
        !path.endsWith(".pyi") && members.every((other) => other.holder === holder),
    );
  for (const [place, declaration] of declarationsOf(inquiry)) {
    const reason =
      sweep.analysis.contractOf(declaration) ??
      (!hasSource && isOfCompiledCode(sweep.analysis, declaration)
        ? "This stub stands for compiled code, which keeps the old name."
        : undefined) ??
      (reader && `The installed \`${reader}\` reads this setting by its name.`) ??
      (declaration.scope.kind !== "function" && TOOL_HOOKS.test(name)
        ? "Python or a tool looks for this name."
        : undefined) ??
      (endsAsTest(inquiry, declaration)
        ? "A test runner finds this by its prefix, and would skip it."
        : undefined) ??
      reasonOfBases(inquiry, declaration);
    if (reason) verdicts.warn(place, reason);
  }
  // A base may take what is left of the keywords for attributes.
  const keywords = occurrences.filter(
    (place) => place.form === "keyword" && place.isOpen && !verdicts.isEdited(place),
  );
  const constructing = yield* filterSites(
    sweep,
    family.all("member").length > 0 ? keywords : [],
    ({ analysis, file, nodes: [, , call] }) =>
      call?.kind === "Call" &&
      membersOf(analysis.typeOf(file, call.func)).some(
        (type) =>
          type.kind === "class" &&
          classes.has(classKey(analysis, type.cls)) &&
          installedBases(analysis, type.cls).length > 0,
      ),
  );
  for (const place of constructing)
    verdicts.doubt(place, "The class may turn this keyword into the attribute.");
}

function endsAsTest({ sweep: { analysis }, newName }: Inquiry, declaration: Declaration): boolean {
  const { kind, name, scope } = declaration;
  const prefix = kind === "class" ? "Test" : "test";
  if (scope.kind === "function" || !name.startsWith(prefix) || newName.startsWith(prefix)) return false;
  if (kind === "function" ? hasDecorator(declaration.definition, "fixture") : kind !== "class") return false;
  const cls = kind === "class" ? declaration : ownerClass(declaration);
  // Those that derive from `TestCase` are found under any name, but their methods are not.
  const isCase = cls !== undefined && analysis.mro(cls).some((base) => base.name === "TestCase");
  return isCase ? kind === "function" : isTestCode(scope.file);
}

function isOfCompiledCode(analysis: Analysis, { scope: { file } }: Declaration): boolean {
  return (
    file.isStub &&
    !/-stubs[\\/]/.test(file.path) &&
    analysis.module(file.moduleName, file)?.sourcePath === undefined
  );
}

/** Classes and functions know their own names. */
export function kindWithOwnName(inquiry: Inquiry): "class" | "function" | undefined {
  return [...declarationsOf(inquiry)]
    .map(([, { kind }]) => kind)
    .find((kind) => kind === "class" || kind === "function");
}

/** Whether its value is one of the project's descriptors, which is told the name. */
export function isToldItsName(inquiry: Inquiry): boolean {
  const { analysis } = inquiry.sweep;
  return [...declarationsOf(inquiry)].some(([, declaration]) => {
    const value = declaration.scope.kind === "class" ? assignedValue(declaration) : undefined;
    return (value ? membersOf(analysis.typeOf(declaration.scope.file, value)) : []).some(
      (type) =>
        type.kind === "instance" &&
        analysis.mro(type.cls).some((cls) => !cls.scope.file.isLibrary && ownMember(cls, "__set_name__")),
    );
  });
}

/** Whether it is a class that some of the project's code sees being made. */
export function mayRegisterItself(inquiry: Inquiry): boolean {
  const { analysis } = inquiry.sweep;
  return [...declarationsOf(inquiry)].some(
    ([, cls]) =>
      cls.kind === "class" &&
      (analysis.metaclassOf(cls)?.scope.file.isLibrary === false ||
        analysis
          .mro(cls)
          .some((base) => !base.scope.file.isLibrary && ownMember(base, "__init_subclass__")) ||
        cls.definition?.decorators.some((decorator) =>
          homesOfCallee(analysis, cls.scope.file, decorator).some((home) => !home.isLibrary),
        )),
  );
}

/** Whether installed code has the class or function, as its base or its decorator, and so may keep it under its name. */
export function isKnownToInstalledCode(inquiry: Inquiry): boolean {
  const { analysis } = inquiry.sweep;
  return [...declarationsOf(inquiry)].some(([, declaration]) => {
    const cls = declaration.kind === "class" ? declaration : ownerClass(declaration);
    const decorators =
      (declaration.kind === "function" || declaration.kind === "class") && declaration.definition?.decorators;
    const isInstalled = (decorator: Expression): boolean => {
      const homes = homesOfCallee(analysis, declaration.scope.file, decorator);
      return homes.length === 0
        ? !/\.(setter|getter|deleter)$/.test(declaration.scope.file.textOf(decorator))
        : homes.some(isOpinionated);
    };
    return (
      (cls !== undefined && installedBases(analysis, cls).length > 0) || (decorators || []).some(isInstalled)
    );
  });
}

/** The files that define what an expression calls or names, and for a class its ancestors. */
export function homesOfCallee(analysis: Analysis, file: SourceFile, node: Expression): SourceFile[] {
  return membersOf(analysis.typeOf(file, node.kind === "Call" ? node.func : node))
    .flatMap((type) =>
      type.kind === "class"
        ? analysis.mro(type.cls).map(({ scope }) => scope)
        : type.kind === "function"
          ? [type.scope]
          : [],
    )
    .map((scope) => scope.file);
}

/** Why a base that the project does not own may rely on a member, in its own class or in one that derives from it. */
function reasonOfBases(
  { sweep: { analysis }, classes }: Inquiry,
  declaration: Declaration,
): string | undefined {
  const { name, scope } = declaration;
  const owner = ownerClass(declaration);
  if (!owner || isMangled(name)) return undefined;
  const isInBody = scope.kind === "class";
  if (isInBody && !name.startsWith("_") && analysis.hasUnknownBase(owner))
    return `A base of \`${owner.name}\` cannot be resolved, so this may override something in it.`;
  const outer = declaration.kind === "class" ? owner : owner.scope.declaration;
  const [configured] =
    isInBody &&
    outer?.kind === "class" &&
    /^(Meta|Config|Media)$/.test(declaration.kind === "class" ? name : owner.name)
      ? installedBases(analysis, outer)
      : [];
  if (configured) return `The installed \`${configured.name}\` reads its options by name.`;
  const patterns = [
    new RegExp(
      `\\b(?:self|cls)\\.${name}\\b|def ${name}\\(|(?:attr\\([\\w.]+, |\\.(?:pop|get)\\()["']${name}["']`,
    ),
    ...templatesOf(name).flatMap(({ word, pattern }) => (word === "_" ? [] : pattern)),
  ];
  const value = isInBody ? assignedValue(declaration) : undefined;
  const makers =
    value?.kind === "Call"
      ? homesOfCallee(analysis, scope.file, value).map(({ moduleName }) => packageOf(moduleName))
      : [];
  for (const base of new Set([owner, ...classes.values()].flatMap((cls) => installedBases(analysis, cls)))) {
    if (makers.includes(packageOf(base.scope.file.moduleName)))
      return `The installed \`${base.name}\` knows this field by its name, also in stored data and queries.`;
    const source = analysis.sourceOf(base).find((definition) => definition.kind === "class") ?? base;
    const code = source.definition ? source.scope.file.textOf(source.definition) : "";
    if (patterns.some((pattern) => code.search(pattern) >= 0))
      return `The installed base \`${base.name}\` uses this name.`;
  }
  return undefined;
}
