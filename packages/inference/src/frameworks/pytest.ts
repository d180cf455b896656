import { basename, dirname, join, sep } from "node:path";
import type { Expression } from "@pylair/parser";
import {
  assignedValue,
  type Declaration,
  type FunctionDeclaration,
  type ParameterDeclaration,
} from "../binding/declaration.ts";
import { bodyOf, type Scope } from "../binding/scope.ts";
import { hasDecorator, isNamed, keywordValue, lastName, stringsIn } from "../binding/syntax.ts";
import { isGenerator, returnOutsideCall } from "../calls/returns.ts";
import { importByName } from "../calls/special-calls.ts";
import { attributeOf } from "../classes/attributes.ts";
import { lookupOrder } from "../classes/members.ts";
import { asAnnotation } from "../evaluation/annotations.ts";
import { contextIn } from "../evaluation/context.ts";
import { evaluate } from "../evaluation/expressions.ts";
import { awaited, elementOf, unpack } from "../evaluation/iteration.ts";
import type { Evaluator } from "../evaluator.ts";
import type { SourceFile } from "../files/source-file.ts";
import { wordsIn } from "../files/text.ts";
import { nodesAt, offsetsOfWord } from "../files/text-search.ts";
import { type Definition, fileOf, follow, resolveModule, topLevelDefinitions } from "../modules/imports.ts";
import { nameOf } from "../types/names.ts";
import type { Type } from "../types/type.ts";
import type { Framework, NameInString, StringPlace } from "./framework.ts";

/** pytest fills the parameters of tests and fixtures by name. */
export const pytest: Framework = {
  packages: ["pytest", "_pytest"],
  concerns: ({ path, text }) =>
    basename(path) === "conftest.py" || /\b(def test|class Test)|@[\w.]*fixture\b/.test(text),
  provider: fixtureFor,
  argument: fixtureValue,
  namesInString: namesInMarks,
  contract,
  importGuard: /importorskip/,
  keywordTarget: (call) => (isNamed(call, /^(raises|warns)$/) ? 1 : undefined),
  result: (ev, { callee, args, written }) =>
    written && nameOf(callee) === "_pytest.outcomes.importorskip"
      ? importByName(ev, args, written.context.scope.file)
      : undefined,
};

const HOOKS =
  /^(pytest_\w+|pytestmark|collect_ignore(_glob)?|(setup|teardown)_(module|class|method|function))$/;

/** The modules of `_pytest` that define its own fixtures. */
const BUILTIN_PLUGINS: Readonly<Record<string, string>> = {
  tmp_path: "tmpdir",
  tmp_path_factory: "tmpdir",
  capsys: "capture",
  capsysbinary: "capture",
  capfd: "capture",
  capfdbinary: "capture",
  caplog: "logging",
  monkeypatch: "monkeypatch",
  recwarn: "recwarn",
  cache: "cacheprovider",
  pytestconfig: "fixtures",
  pytester: "pytester",
};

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

function isFilledByPytest(scope: Scope): FunctionDeclaration | undefined {
  const owner = scope.declaration;
  return owner?.kind === "function" && (owner.name.startsWith("test") || fixtureDecorator(owner))
    ? owner
    : undefined;
}

/** The test's own file, each `conftest.py` above it with the plugins that it lists, and then pytest itself. */
function* fixtureFiles(ev: Evaluator, file: SourceFile, name: string): Generator<SourceFile | undefined> {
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
  if (Object.hasOwn(BUILTIN_PLUGINS, name)) yield load(`_pytest.${BUILTIN_PLUGINS[name]}`);
}

/** The fixture that fills a parameter of a test or of another fixture. */
function fixtureFor(ev: Evaluator, { scope, name }: ParameterDeclaration): FunctionDeclaration | undefined {
  const asker = isFilledByPytest(scope);
  if (!asker) return undefined;
  // A fixture may ask for the one of the same name that it overrides.
  const provides = (definition: Definition): definition is FunctionDeclaration =>
    definition.kind === "function" && definition !== asker && providedName(definition) === name;
  const declaredIn = (owner: Scope | undefined): Definition[] =>
    [...(owner?.bindings.symbols.values() ?? [])].flat();
  const cls = scope.enclosingClass?.declaration;
  const inClass = (cls ? lookupOrder(ev, cls) : [])
    .flatMap((ancestor) => declaredIn(bodyOf(ancestor)))
    .find(provides);
  if (inClass) return inClass;
  for (const file of fixtureFiles(ev, scope.file, name)) {
    const found =
      file && [...follow(ev, topLevelDefinitions(ev, file, name)), ...declaredIn(file.scope)].find(provides);
    if (found) return found;
  }
  return undefined;
}

/** What `@pytest.mark.parametrize` gives a parameter. */
function parametrized(ev: Evaluator, owner: FunctionDeclaration, name: string): Type | undefined {
  for (const decorator of owner.definition.decorators) {
    const [written, values] =
      decorator.kind === "Call" && lastName(decorator) === "parametrize" ? decorator.arguments : [];
    if (!written || !values || written.kind === "Keyword" || values.kind === "Keyword") continue;
    const names = stringsIn(written).flatMap(({ value }) => value.split(/[\s,]+/).filter(Boolean));
    if (!names.includes(name)) continue;
    const row = elementOf(ev, evaluate(ev, values, contextIn(owner.scope)));
    return names.length === 1
      ? row
      : unpack(ev, row, { index: names.indexOf(name), count: names.length, star: -1 });
  }
  return undefined;
}

function fixtureValue(ev: Evaluator, parameter: ParameterDeclaration): Type | undefined {
  const { scope, name } = parameter;
  const owner = isFilledByPytest(scope);
  if (!owner) return undefined;
  const given = parametrized(ev, owner, name);
  const fixture = given ? undefined : fixtureFor(ev, parameter);
  if (fixture) {
    const { isAsync } = fixture.definition;
    // It is evaluated outside any call, so that its own parameters are filled as fixtures too.
    const result = returnOutsideCall(ev, bodyOf(fixture));
    return isGenerator(bodyOf(fixture))
      ? elementOf(ev, result, isAsync)
      : isAsync
        ? awaited(ev, result)
        : result;
  }
  const module = name === "request" ? resolveModule(ev, scope.file, 0, ["pytest"]) : undefined;
  const request = module && attributeOf(ev, module, "FixtureRequest");
  return given ?? (request && asAnnotation(ev, request));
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
