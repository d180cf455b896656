import { type Declaration, ownerClass } from "../binding/declaration.ts";
import { hasDecorator } from "../binding/syntax.ts";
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
};

const MODELS = ["pydantic.main.BaseModel", "pydantic.v1.main.BaseModel"];

/** A field's name is its key in JSON, or its environment variable, unless it has an alias. */
function contract(ev: Evaluator, declaration: Declaration): string | undefined {
  const { name, scope } = declaration;
  const cls = scope.kind === "class" ? ownerClass(declaration) : undefined;
  if (!cls || name.startsWith("_")) return undefined;
  const isRecord = cls.definition?.decorators.some((decorator) =>
    writtenOrigin(decorator.kind === "Call" ? decorator.func : decorator, cls.scope)?.startsWith("pydantic."),
  );
  if (!isRecord && !MODELS.some((model) => derivesFrom(ev, cls, model))) return undefined;
  const written =
    declaration.kind === "variable" && declaration.annotation
      ? scope.file.textOf(declaration.statement)
      : undefined;
  const isField =
    written === undefined
      ? declaration.kind === "function" && hasDecorator(declaration.definition, "computed_field")
      : !/\bClassVar\b|\balias\s*=/.test(written);
  return isField ? "pydantic uses this name as a key in the data that it reads and writes." : undefined;
}
