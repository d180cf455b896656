import { basename, dirname, join, sep } from "node:path";
import type { Expression } from "@pylair/parser";
import {
  assignedValue,
  type Declaration,
  type FunctionDeclaration,
  type ParameterDeclaration,
} from "../../binding/declaration.ts";
import { bodyOf, type Scope } from "../../binding/scope.ts";
import { declarationsIn } from "../../binding/symbols.ts";
import {
  dottedName,
  hasDecorator,
  isNamed,
  keywordValue,
  lastName,
  positionalArguments,
  stringsIn,
} from "../../binding/syntax.ts";
import { isGenerator, returnOutsideCall } from "../../calls/returns.ts";
import { importByName } from "../../calls/special-calls.ts";
import { lookupOrder } from "../../classes/members.ts";
import { contextIn } from "../../evaluation/context.ts";
import { declaredType } from "../../evaluation/declarations.ts";
import { evaluate } from "../../evaluation/expressions.ts";
import { awaited, elementOf } from "../../evaluation/iteration.ts";
import { force, lazy } from "../../evaluation/slots.ts";
import { atMost } from "../../evaluation/union.ts";
import { type Evaluator, Table } from "../../evaluator.ts";
import type { SourceFile } from "../../files/source-file.ts";
import { wordsIn } from "../../files/text.ts";
import { nodesAt, offsetsOfWord } from "../../files/text-search.ts";
import { topLevelNames } from "../../modules/exports.ts";
import {
  type Definition,
  fileOf,
  follow,
  moduleDefinitions,
  moduleImportedFrom,
  resolveModule,
  starImported,
} from "../../modules/imports.ts";
import { libraryClass } from "../../modules/library-class.ts";
import { nameOf } from "../../types/names.ts";
import { instanceOf, stringValue, type Type, UNKNOWN } from "../../types/type.ts";
import type { Framework, FrameworkCall, Named, NameInString, StringPlace, Vocabulary } from "../framework.ts";
import { marksOn, parameterSet, parameterValue, parametrized } from "./parametrize.ts";

/** pytest fills the parameters of tests and fixtures by name. */
export const pytest: Framework = {
  packages: ["pytest", "_pytest"],
  concerns: ({ path, text }) =>
    basename(path) === "conftest.py" || /\b(def test|class Test)|@[\w.]*fixture\b/.test(text),
  provider: fixtureFor,
  providers: (ev, asker) =>
    isFilledByPytest(bodyOf(asker))
      ? [
          ...marksOn(asker).flatMap(({ names }) => names.map((name) => ({ name }))),
          ...fixtureNames(ev, asker.scope).filter(({ definition }) => definition !== asker),
        ]
      : [],
  vocabulary,
  argument: fixtureValue,
  namesInString: namesInMarks,
  contract,
  importGuard: /importorskip/,
  keywordTarget: (call) => (isNamed(call, /^(raises|warns)$/) ? 1 : undefined),
  result,
};

const HOOKS =
  /^(pytest_\w+|pytestmark|collect_ignore(_glob)?|(setup|teardown)_(module|class|method|function))$/;

/** The modules of `_pytest` that define its own fixtures. */
const BUILTIN_PLUGINS =
  "tmpdir capture logging monkeypatch recwarn cacheprovider fixtures junitxml doctest subtests pytester"
    .split(" ")
    .map((name) => `_pytest.${name}`);

const installedPlugins = new Table<readonly string[]>([]);

function fixtureDecorator({ definition }: FunctionDeclaration): Expression | undefined {
  return definition.decorators.find(
    (decorator) => lastName(decorator) === "fixture" || lastName(decorator) === "yield_fixture",
  );
}

function providedName(declaration: FunctionDeclaration): string | undefined {
  const decorator = fixtureDecorator(declaration);
  const alias = decorator?.kind === "Call" ? keywordValue(decorator.arguments, "name") : undefined;
  return decorator && (alias?.kind === "String" ? alias.value : declaration.name);
}

interface Fixture {
  readonly name: string;
  readonly definition: FunctionDeclaration;
}

/** A plugin may make several of one function, as in `mocker = pytest.fixture()(_mocker)`. */
function asFixture(definition: Definition): Fixture | undefined {
  if (definition.kind === "function") {
    const name = providedName(definition);
    return name === undefined ? undefined : { name, definition };
  }
  if (definition.kind !== "variable" || !definition.scope.file.isLibrary) return undefined;
  const value = assignedValue(definition);
  const [given] = value?.kind === "Call" && lastName(value.func) === "fixture" ? value.arguments : [];
  const made = given?.kind === "Name" ? definition.scope.bindings.symbols.get(given.id)?.at(-1) : undefined;
  return made?.kind === "function" ? { name: definition.name, definition: made } : undefined;
}

function isFilledByPytest(scope: Scope): FunctionDeclaration | undefined {
  const owner = scope.declaration;
  return owner?.kind === "function" && (owner.name.startsWith("test") || fixtureDecorator(owner))
    ? owner
    : undefined;
}

/** The modules that the packages in a folder register as plugins. */
function pluginsIn(ev: Evaluator, folder: string): readonly string[] {
  return ev.lookUp(installedPlugins, folder, true, () =>
    [...(ev.files.folder(folder)?.keys() ?? [])].flatMap((entry) => {
      const text = /\.(dist|egg)-info$/.test(entry)
        ? ev.files.host.readFile(join(folder, entry, "entry_points.txt"))
        : "";
      const section = /^\[pytest11\]([^[]*)/m.exec(text ?? "")?.[1] ?? "";
      return [...section.matchAll(/=\s*([\w.]+)/g)].map(([, name = ""]) => name);
    }),
  );
}

/** The test's own file, each `conftest.py` above it with the plugins that it lists, pytest itself, and installed plugins. */
function* fixtureFiles(ev: Evaluator, file: SourceFile): Generator<SourceFile | undefined> {
  const load = (dotted: string): SourceFile | undefined => {
    const module = resolveModule(ev, file, 0, dotted.split("."));
    return module && fileOf(ev, module);
  };
  yield file;
  for (let folder = dirname(file.path); basename(folder) !== ""; folder = dirname(folder)) {
    const conftest = ev.files.folder(folder)?.has("conftest.py")
      ? ev.files.file(join(folder, "conftest.py"))
      : undefined;
    if (conftest !== file) yield conftest;
    const [plugins] = conftest?.scope.bindings.symbols.get("pytest_plugins") ?? [];
    for (const plugin of stringsIn(plugins && assignedValue(plugins))) yield load(plugin.value);
  }
  for (const name of BUILTIN_PLUGINS) yield load(name);
  const own = load("pytest");
  for (const name of own?.isLibrary ? pluginsIn(ev, own.sourceRoot) : []) yield load(name);
}

/** What a file defines or imports that may be a fixture. Only the modules that spell the word are read. */
function candidatesIn(ev: Evaluator, file: SourceFile, wanted: string | undefined): readonly Definition[] {
  const isWorthReading = (declaration: Declaration): boolean => {
    if (declaration.kind !== "import") return true;
    const { statement, name } = declaration;
    const module =
      statement.kind === "ImportFrom" && (wanted ?? name) === name && moduleImportedFrom(ev, file, statement);
    return Boolean(module && (!module.isLibrary || fileOf(ev, module)?.text.includes("fixture")));
  };
  const { starImports } = file.scope.bindings;
  const starred = starImports.length === 0 ? [] : wanted ? [wanted] : [...topLevelNames(ev, file).keys()];
  return follow(ev, [
    ...declarationsIn(file.scope).filter(isWorthReading).reverse(),
    ...starred.flatMap((name) => starImported(ev, file, name)),
  ]);
}

/** The fixtures that what is defined in `scope` can ask for, nearest first. With `wanted`, others may be left out. */
function* fixturesAt(ev: Evaluator, scope: Scope, wanted?: string): Generator<Fixture> {
  const fixturesAmong = (definitions: readonly Definition[]): Fixture[] =>
    definitions.flatMap((definition) => asFixture(definition) ?? []);
  const cls = scope.kind === "class" ? scope.declaration : scope.enclosingClass?.declaration;
  for (const ancestor of cls?.kind === "class" ? lookupOrder(ev, cls) : [])
    yield* fixturesAmong(declarationsIn(bodyOf(ancestor)));
  for (const file of fixtureFiles(ev, scope.file)) {
    if (file && (file.text.includes(wanted ?? "") || file.text.includes("import *")))
      yield* fixturesAmong(candidatesIn(ev, file, wanted));
  }
}

/** A fixture may ask for the one of the same name that it overrides. */
function fixtureNamed(
  ev: Evaluator,
  scope: Scope,
  name: string,
  asker?: Declaration,
): FunctionDeclaration | undefined {
  for (const fixture of fixturesAt(ev, scope, name))
    if (fixture.definition !== asker && fixture.name === name) return fixture.definition;
  return undefined;
}

/** The fixture that fills a parameter of a test or of another fixture. */
function fixtureFor(
  ev: Evaluator,
  { scope, name, index }: ParameterDeclaration,
): FunctionDeclaration | undefined {
  const asker = index === 0 && name === "self" ? undefined : isFilledByPytest(scope);
  return asker && fixtureNamed(ev, asker.scope, name, asker);
}

function fixtureNames(ev: Evaluator, scope: Scope): Named[] {
  const fixtures = [...fixturesAt(ev, scope)];
  const isPrivate = ({ name, definition }: Fixture): boolean =>
    name.startsWith("_") && definition.scope.file.isLibrary;
  return [...fixtures.filter((fixture) => !isPrivate(fixture)), { name: "request" }];
}

function resultOf(ev: Evaluator, fixture: FunctionDeclaration): Type {
  const { isAsync } = fixture.definition;
  // It is evaluated outside any call, so that its own parameters are filled as fixtures too.
  const result = returnOutsideCall(ev, bodyOf(fixture));
  return isGenerator(bodyOf(fixture))
    ? elementOf(ev, result, isAsync)
    : isAsync
      ? awaited(ev, result)
      : result;
}

function result(ev: Evaluator, { callee, args, written }: FrameworkCall): Type | undefined {
  const name = (written && nameOf(callee)) ?? "";
  if (written && name === "_pytest.outcomes.importorskip")
    return importByName(ev, args, written.context.scope.file);
  if (name === "_pytest.mark.param") return parameterSet(ev, callee, args);
  const wanted = name.endsWith(".getfixturevalue") ? stringValue(force(ev, args[0]?.value)) : undefined;
  const fixture = written && wanted ? fixtureNamed(ev, written.context.scope, wanted) : undefined;
  return fixture && resultOf(ev, fixture);
}

function vocabulary(ev: Evaluator, { argument, scope }: StringPlace): Vocabulary | undefined {
  if (!argument || typeof argument.key !== "number") return undefined;
  const { node, key } = argument;
  if (isNamed(node, /^(usefixtures|getfixturevalue|lazy_fixture)$/))
    return { kind: "names", names: fixtureNames(ev, scope) };
  const [owner] = /\bmonkeypatch\.(set|del)attr$/.test(dottedName(node.func) ?? "")
    ? positionalArguments(node)
    : [];
  if (owner?.kind === "String") return key === 0 ? { kind: "dotted-name" } : undefined;
  return owner && key === 1 ? { kind: "attribute", owner: evaluate(ev, owner, contextIn(scope)) } : undefined;
}

function fixtureValue(ev: Evaluator, parameter: ParameterDeclaration): Type | undefined {
  const { scope, name } = parameter;
  const owner = scope.declaration;
  if (owner?.kind !== "function") return undefined;
  if (owner.name.startsWith("pytest_") && !scope.file.isLibrary) return hookArgument(ev, owner, name);
  // A project may collect tests by other names.
  const given = parametrized(ev, owner, name);
  if (given || !isFilledByPytest(scope)) return given;
  const fixture = fixtureFor(ev, parameter);
  if (fixture) return resultOf(ev, fixture);
  return name === "request" ? requestOf(ev, owner) : undefined;
}

/** A fixture's request has one of the fixture's `params`, or else what a test passes indirectly. */
function requestOf(ev: Evaluator, asker: FunctionDeclaration): Type {
  const request = instanceOf(libraryClass(ev, asker.scope.file, "pytest.FixtureRequest"));
  const decorator = fixtureDecorator(asker);
  if (!decorator || request.kind !== "instance") return request;
  const params = decorator.kind === "Call" ? keywordValue(decorator.arguments, "params") : undefined;
  const param = params ? lazy((reader) => parameterValue(reader, params, asker.scope)) : UNKNOWN;
  return { ...request, entries: new Map([["param", param]]) };
}

/** A hook gets what its specification declares. */
function hookArgument(ev: Evaluator, hook: FunctionDeclaration, name: string): Type | undefined {
  const module = resolveModule(ev, hook.scope.file, 0, ["_pytest", "hookspec"]);
  const [specified] = module ? moduleDefinitions(ev, module, hook.name) : [];
  const parameter =
    specified?.kind === "function"
      ? bodyOf(specified).parameters.find((one) => one.name === name)
      : undefined;
  // Plugins set attributes of their own on what a hook gets.
  return parameter && atMost(declaredType(ev, parameter), "likely");
}

/** The parameters that `parametrize` lists, and the name that `fixture(name=…)` gives. */
function namesInMarks(_: Evaluator, { literal, holders, scope }: StringPlace): NameInString[] {
  const outer = holders.findIndex(({ kind }) => kind !== "Tuple" && kind !== "List" && kind !== "Keyword");
  const [call, decorated] = [holders[outer], holders[outer + 1]];
  if (call?.kind !== "Call" || decorated?.kind !== "FunctionDef") return [];
  const argument = holders[outer - 1] ?? literal;
  const keyword = argument.kind === "Keyword" ? argument.name?.id : undefined;
  const { declaration, parameters } = scope.child(decorated);
  const words = wordsIn(scope.file.text, literal);
  if (lastName(call) === "fixture" && keyword === "name" && declaration)
    return words.map((word) => ({ ...word, definitions: [declaration], isDeclaration: true }));
  const listsParameters = argument === call.arguments[0] || keyword === "argnames" || keyword === "indirect";
  if (lastName(call) !== "parametrize" || !listsParameters) return [];
  return words.flatMap((word) => {
    const definitions = parameters.filter(({ name }) => name === scope.file.textOf(word));
    return definitions.length > 0 ? { ...word, definitions, isDeclaration: false } : [];
  });
}

function contract(ev: Evaluator, declaration: Declaration): string | undefined {
  const { name, scope } = declaration;
  if (declaration.kind === "parameter")
    return isFilledFromOutside(ev, declaration)
      ? "pytest fills this by its name, and the project has no such fixture."
      : undefined;
  if (declaration.kind === "function" && providedName(declaration) === name && hasNamesake(ev, declaration))
    return "Another fixture has this name. Which of them is given depends on where a test is.";
  return scope.kind !== "function" && HOOKS.test(name) ? "pytest looks for this name." : undefined;
}

function isFilledFromOutside(ev: Evaluator, declaration: ParameterDeclaration): boolean {
  const { scope, name, parameter } = declaration;
  const owner = isFilledByPytest(scope);
  const isCollected =
    owner && (fixtureDecorator(owner) || /^test_|_test\.py$/.test(basename(scope.file.path)));
  if (
    !owner ||
    !isCollected ||
    owner.scope.kind === "function" ||
    parameter.default ||
    /^(self|cls)$/.test(name)
  )
    return false;
  const fills = (decorator: Expression): boolean =>
    new RegExp(`\\b(${name}|patch)\\b`).test(scope.file.textOf(decorator));
  const provider = fixtureFor(ev, declaration);
  return !owner.definition.decorators.some(fills) && (provider?.scope.file.isLibrary ?? true);
}

/** Whether it overrides a fixture or is overridden, so that one parameter may ask for either. */
function hasNamesake(ev: Evaluator, fixture: FunctionDeclaration): boolean {
  const own = fixture.scope.file.path;
  const reaches = (outer: string, inner: string): boolean =>
    outer === inner || (basename(outer) === "conftest.py" && inner.startsWith(dirname(outer) + sep));
  return ev.words.every(fixture.name, "defined").some((path) => {
    const file = reaches(own, path) || reaches(path, own) ? ev.files.file(path) : undefined;
    return (file ? offsetsOfWord(file.text, fixture.name) : []).some((start) => {
      const [leaf, definition] = file ? nodesAt(file, start) : [];
      return (
        definition?.kind === "FunctionDef" &&
        definition.name === leaf &&
        definition !== fixture.definition &&
        hasDecorator(definition, "fixture")
      );
    });
  });
}
