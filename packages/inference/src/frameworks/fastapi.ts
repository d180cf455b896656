import type { Declaration, ParameterDeclaration } from "../binding/declaration.ts";
import { isNamed } from "../binding/syntax.ts";
import { decoratorsAround } from "../calls/decorators-around.ts";
import { isEnum } from "../classes/enums.ts";
import type { Evaluator } from "../evaluator.ts";
import type { Framework } from "./framework.ts";

const ROUTE = /^(get|post|put|patch|delete|head|options|trace|api_route|websocket)$/;
const FROM_REQUEST = /\b(Query|Path|Header|Cookie|Body|Form|File)\(/;
const INJECTED = /\b(Depends|Security)\(/;
/** It is filled because of its type or its marker, or has another name in the request. */
const NAMED_OTHERWISE =
  /\b(Depends|Security)\(|\balias\s*=|:\s*(\w+\.)?(Request|Response|WebSocket|BackgroundTasks)\b/;

/** The parameters of a route, and of what it depends on, are read from the request by name. */
export const fastapi: Framework = {
  packages: ["fastapi"],
  contract(ev, declaration) {
    if (declaration.kind !== "parameter") return undefined;
    const written = declaration.scope.file.textOf(declaration.parameter);
    const isRead =
      FROM_REQUEST.test(written) || isInRoute(ev, declaration) || isInHandedFunction(ev, declaration);
    return isRead && !NAMED_OTHERWISE.test(written)
      ? "FastAPI reads this from the request by its name."
      : undefined;
  },
  serializes: (ev, declaration, cls) =>
    !isEnum(ev, cls) &&
    isInRoute(ev, declaration) &&
    (declaration.kind !== "parameter" ||
      !INJECTED.test(declaration.scope.file.textOf(declaration.parameter))),
};

function isInRoute(ev: Evaluator, declaration: Declaration): boolean {
  return decoratorsAround(ev, declaration).some(
    ({ node, package: home = "fastapi" }) => isNamed(node, ROUTE) && home === "fastapi",
  );
}

/** A dependency, or a route that is added without a decorator. */
function isInHandedFunction(ev: Evaluator, { scope }: ParameterDeclaration): boolean {
  const owner = scope.declaration?.name === "__init__" ? scope.outer.declaration : scope.declaration;
  if (!owner) return false;
  const asked = new RegExp(
    `\\b((Depends|Security)\\(|add_api_\\w+\\([^,]*,)\\s*(\\w+=)?([\\w.]+\\.)?${owner.name}\\b`,
  );
  return ev.words.every(owner.name, "anywhere").some((path) => asked.test(ev.files.file(path)?.text ?? ""));
}
