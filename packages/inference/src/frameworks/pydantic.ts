import { type Declaration, ownerClass } from "../binding/declaration.ts";
import { hasDecorator, isNamed } from "../binding/syntax.ts";
import { decoratorsAround } from "../calls/decorators-around.ts";
import { isEnum } from "../classes/enums.ts";
import { derivesFrom } from "../classes/hierarchy.ts";
import { writtenOrigin } from "../evaluation/names.ts";
import type { Evaluator } from "../evaluator.ts";
import type { Framework } from "./framework.ts";

/** A model's constructor needs no rule here, since its metaclass is marked with `dataclass_transform`. */
export const pydantic: Framework = {
  packages: ["pydantic"],
  records: {
    decorator: /^pydantic\.dataclasses\.dataclass$/,
    fieldCall: /^pydantic(\.fields)?\.(Field|PrivateAttr)$/,
  },
  contract,
  serializes: (ev, declaration, cls) => !isEnum(ev, cls) && writtenField(ev, declaration) !== undefined,
};

const MODELS = ["pydantic.main.BaseModel", "pydantic.v1.main.BaseModel"];

/** A field's name is its key in JSON, or its environment variable, unless it has an alias. */
function contract(ev: Evaluator, declaration: Declaration): string | undefined {
  if (declaration.kind === "parameter")
    return /^(values|config|field)$/.test(declaration.name) &&
      decoratorsAround(ev, declaration).some(({ node }) => isNamed(node, /^validator$/))
      ? "pydantic fills this parameter of a validator by its name."
      : undefined;
  const written = writtenField(ev, declaration);
  return written === undefined || /\balias\s*=/.test(written)
    ? undefined
    : "pydantic uses this name as a key in the data that it reads and writes.";
}

/** The statement that declares a field, which is empty for a computed one. */
function writtenField(ev: Evaluator, declaration: Declaration): string | undefined {
  const { name, scope } = declaration;
  const cls = scope.kind === "class" ? ownerClass(declaration) : undefined;
  if (!cls || name.startsWith("_")) return undefined;
  const isRecord = cls.definition?.decorators.some((decorator) =>
    writtenOrigin(decorator.kind === "Call" ? decorator.func : decorator, cls.scope)?.startsWith("pydantic."),
  );
  if (!isRecord && !MODELS.some((model) => derivesFrom(ev, cls, model))) return undefined;
  if (declaration.kind === "function")
    return hasDecorator(declaration.definition, "computed_field") ? "" : undefined;
  if (declaration.kind !== "variable" || !declaration.annotation) return undefined;
  const written = scope.file.textOf(declaration.statement);
  return /\bClassVar\b/.test(written) ? undefined : written;
}
