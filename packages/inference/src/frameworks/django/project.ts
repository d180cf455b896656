/** The names that a project registers with Django: its settings and its URLs. Which modules count is decided at run time. */
import { assignedValue, newVariable } from "../../binding/declaration.ts";
import type { Scope } from "../../binding/scope.ts";
import { scopeAt } from "../../binding/scope-at.ts";
import { declarationsIn, finalDeclarations } from "../../binding/symbols.ts";
import { isNamed, stringsIn } from "../../binding/syntax.ts";
import type { Attached } from "../../classes/attached.ts";
import { typeOfDefinitions } from "../../evaluation/declarations.ts";
import { searchedFiles } from "../../evaluation/evidence.ts";
import { lazy } from "../../evaluation/slots.ts";
import type { Evaluator } from "../../evaluator.ts";
import type { SourceFile } from "../../files/source-file.ts";
import { insideQuotes } from "../../files/text.ts";
import { nodesAtName, offsetsOfWord } from "../../files/text-search.ts";
import { limits } from "../../limits.ts";
import type { InstanceType } from "../../types/type.ts";
import type { Named, StringPlace, Vocabulary } from "../framework.ts";

const ROUTE = /^((re_)?path|url)$/;

/** The nearest modules that assign to `name`. */
function modulesWith(ev: Evaluator, near: SourceFile, name: string): SourceFile[] {
  const assigns = new RegExp(`^${name}\\b[^=\\n]*=`, "m");
  return [...searchedFiles(ev, near, [name], "anywhere", limits.modelFiles)].filter(({ text }) =>
    assigns.test(text),
  );
}

export function projectSettings(ev: Evaluator, { cls }: InstanceType, { file }: Scope): Attached[] {
  return (cls.name === "LazySettings" ? modulesWith(ev, file, "INSTALLED_APPS") : [])
    .flatMap(({ scope }) => declarationsIn(scope))
    .filter(({ name, kind }) => kind === "variable" && /^[A-Z][A-Z\d_]*$/.test(name))
    .map((declaration) => ({
      name: declaration.name,
      declaration,
      type: lazy((asker) => typeOfDefinitions(asker, [declaration])),
    }));
}

/** The `name=` of each route of a module, behind its `app_name` if it has one. */
function routesIn(file: SourceFile): Named[] {
  const routes = offsetsOfWord(file.text, "name", undefined, /\s*=\s*["']/y).flatMap((offset) => {
    const [, keyword, statement] = nodesAtName(file, offset);
    if (
      keyword?.kind !== "Keyword" ||
      keyword.value.kind !== "String" ||
      !statement ||
      !isNamed(statement, ROUTE)
    )
      return [];
    const { value: name } = keyword.value;
    const node = insideQuotes(file.text, keyword.value);
    return { name, definition: newVariable({ name, node, scope: scopeAt(file, offset), statement }) };
  });
  const [definition] = finalDeclarations(file.scope, "app_name");
  const [app] = stringsIn(definition && assignedValue(definition));
  return app ? [{ name: app.value, definition, next: () => routes }] : routes;
}

export function routeNames(ev: Evaluator, { argument, holders, scope }: StringPlace): Vocabulary | undefined {
  const isFirst = argument?.key === 0 && holders[0] === argument.node;
  return isFirst && isNamed(argument.node, /^(reverse(_lazy)?|redirect|resolve_url)$/)
    ? {
        kind: "names",
        names: modulesWith(ev, scope.file, "urlpatterns").flatMap(routesIn),
        separator: ":",
        isForeign: true,
      }
    : undefined;
}
