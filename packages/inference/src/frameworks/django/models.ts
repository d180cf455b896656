/** A model's fields, and the relations between models. */

import type { Call, Expression } from "@pylair/parser";
import { assignedValue, type ClassDeclaration, type Declaration } from "../../binding/declaration.ts";
import { bodyOf, type Scope } from "../../binding/scope.ts";
import { scopeAt } from "../../binding/scope-at.ts";
import { declarationsIn, finalDeclarations } from "../../binding/symbols.ts";
import { keywordValue, lastName, positionalArguments } from "../../binding/syntax.ts";
import { derivesFrom, hierarchyOf } from "../../classes/hierarchy.ts";
import { lookupOrder } from "../../classes/members.ts";
import { sourceOf } from "../../classes/stub-source.ts";
import { subclassesIn, subclassesNear } from "../../classes/subclasses.ts";
import { contextIn } from "../../evaluation/context.ts";
import { classesNamed, filesNear, searchedFiles } from "../../evaluation/evidence.ts";
import { evaluate } from "../../evaluation/expressions.ts";
import { type Evaluator, Table } from "../../evaluator.ts";
import type { SourceFile } from "../../files/source-file.ts";
import { limits } from "../../limits.ts";
import { topLevelDefinitions } from "../../modules/imports.ts";
import { libraryClass } from "../../modules/library-class.ts";
import { membersOf } from "../../types/type.ts";

export const FIELD = "django.db.models.fields.Field";
const MODEL = "django.db.models.base.Model";
const RELATIONS = ["ForeignKey", "OneToOneField", "ManyToManyField"] as const;

export type RelationKind = (typeof RELATIONS)[number];

export interface Field {
  readonly declaration: Declaration;
  readonly call: Call;
  readonly cls: ClassDeclaration;
  readonly relation: RelationKind | undefined;
}

/** Another model's field, seen from the model that it leads to. */
export interface ReverseRelation {
  readonly field: Field;
  readonly source: ClassDeclaration;
  /** As an attribute, such as `boat_set`. */
  readonly name: string;
  /** In a query, such as `boat`. */
  readonly queryName: string;
}

const ownFields = new Table<readonly Field[]>([]);
const relationsFromAfar = new Table<readonly ReverseRelation[]>([]);

export const isModel = (ev: Evaluator, cls: ClassDeclaration): boolean =>
  hierarchyOf(ev, cls).metaclass?.name === "ModelBase" && derivesFrom(ev, cls, MODEL);

export function relationKind(ev: Evaluator, field: ClassDeclaration): RelationKind | undefined {
  return lookupOrder(ev, field).flatMap(({ name }) => RELATIONS.filter((kind) => kind === name))[0];
}

export function classAt(ev: Evaluator, node: Expression, scope: Scope): ClassDeclaration | undefined {
  return membersOf(evaluate(ev, node, contextIn(scope))).find((type) => type.kind === "class")?.cls;
}

function fieldsIn(ev: Evaluator, model: ClassDeclaration): readonly Field[] {
  const read = (declaration: Declaration): Field | [] => {
    const call = assignedValue(declaration);
    if (call?.kind !== "Call") return [];
    const cls = ev.weigh(() => classAt(ev, call.func, declaration.scope)).value;
    return cls && derivesFrom(ev, cls, FIELD)
      ? { declaration, call, cls, relation: relationKind(ev, cls) }
      : [];
  };
  return ev.infer(ownFields, model, undefined, model.scope.file.isLibrary, () =>
    declarationsIn(bodyOf(model)).flatMap(read),
  );
}

/** With the inherited ones. */
export function fieldsOf(ev: Evaluator, model: ClassDeclaration): Field[] {
  return lookupOrder(ev, model)
    .filter(({ name }) => name !== "Model" && name !== "object")
    .flatMap((cls) => (cls.scope.file.isStub ? sourceOf(ev, cls) : cls))
    .flatMap((cls) => (cls.kind === "class" ? fieldsIn(ev, cls) : []));
}

/** The model that `"Boat"` or `"fleet.Boat"` means in a file. */
export function modelNamed(ev: Evaluator, file: SourceFile, written: string): ClassDeclaration | undefined {
  const [name = "", app] = written.split(".").reverse();
  const isInApp = ({ scope }: ClassDeclaration): boolean =>
    !app || scope.file.moduleName.split(".").includes(app);
  const candidates = file.isLibrary
    ? topLevelDefinitions(ev, file, name).filter((definition) => definition.kind === "class")
    : classesNamed(ev, file, name);
  let nearest: ClassDeclaration | undefined;
  for (const cls of candidates) {
    if (isInApp(cls)) return cls;
    nearest ??= cls;
  }
  // An app may have a label that is not its folder's name.
  ev.lower("likely");
  return (app ? libraryClass(ev, file, `django.contrib.${app}.models.${name}`) : undefined) ?? nearest;
}

/** The model that the project's settings name, or else Django's own. */
export function userModel(ev: Evaluator, near: SourceFile): ClassDeclaration | undefined {
  ev.lower("likely");
  for (const file of near.isLibrary
    ? []
    : searchedFiles(ev, near, ["AUTH_USER_MODEL"], "defined", limits.searchFiles)) {
    const [setting] = finalDeclarations(file.scope, "AUTH_USER_MODEL");
    const value = setting && assignedValue(setting);
    if (value?.kind === "String") return modelNamed(ev, file, value.value);
  }
  return libraryClass(ev, near, "django.contrib.auth.models.User");
}

/** The model that a relation leads to. `owner` is what `"self"` means. */
export function targetOf(
  ev: Evaluator,
  { call, declaration }: Field,
  owner: ClassDeclaration,
): ClassDeclaration | undefined {
  const node = keywordValue(call.arguments, "to") ?? positionalArguments(call)[0];
  const { scope } = declaration;
  if (node?.kind === "String") return node.value === "self" ? owner : modelNamed(ev, scope.file, node.value);
  return lastName(node) === "AUTH_USER_MODEL" ? userModel(ev, scope.file) : node && classAt(ev, node, scope);
}

/** The relations to `model` in one file. The text says which few classes are worth reading. */
function relationsIn(
  ev: Evaluator,
  file: SourceFile,
  model: ClassDeclaration,
  spellings: readonly string[],
): ReverseRelation[] {
  const target = new RegExp(
    `(?:Key|Field)\\((?:[^()]|\\([^()]*\\)){0,${limits.fieldCallLength}}?\\b(?:${spellings.join("|")})\\b`,
    "g",
  );
  const scopes = new Set([...file.text.matchAll(target)].map(({ index }) => scopeAt(file, index)));
  return [...scopes].flatMap(({ declaration: owner }) =>
    owner?.kind !== "class"
      ? []
      : fieldsIn(ev, owner).flatMap((field) => {
          const leadsHere = ev.weigh(() => field.relation && targetOf(ev, field, owner) === model);
          if (!leadsHere.value) return [];
          ev.accept(leadsHere);
          const sources = isAbstract(owner) ? concreteBelow(ev, owner) : [owner];
          return sources.flatMap((source) => reversed(field, source) ?? []);
        }),
  );
}

/** What a model's own `Meta` gives a setting. */
export function metaOption(cls: ClassDeclaration, name: string): Expression | undefined {
  const meta = bodyOf(cls)?.bindings.symbols.get("Meta")?.at(-1);
  const setting = meta?.kind === "class" ? bodyOf(meta)?.bindings.symbols.get(name)?.at(-1) : undefined;
  return setting && assignedValue(setting);
}

const isTrue = (node: Expression | undefined): boolean => node?.kind === "Constant" && node.value === "True";
const isAbstract = (model: ClassDeclaration): boolean => isTrue(metaOption(model, "abstract"));

/** The models that get an abstract one's fields. */
function concreteBelow(ev: Evaluator, model: ClassDeclaration): ClassDeclaration[] {
  return subclassesNear(ev, model)
    .flatMap((cls) => (isAbstract(cls) ? subclassesNear(ev, cls) : cls))
    .filter((cls) => !isAbstract(cls));
}

function reversed(field: Field, source: ClassDeclaration): ReverseRelation | undefined {
  const plain = source.name.toLowerCase();
  const app = /(\w+)\.models\b/.exec(source.scope.file.moduleName)?.[1] ?? "";
  const filled = (node: Expression | undefined): string | undefined =>
    node?.kind === "String"
      ? node.value.replace(/%\((class|model_name)\)s/g, plain).replaceAll("%(app_label)s", app)
      : undefined;
  const given = (keyword: string): string | undefined => filled(keywordValue(field.call.arguments, keyword));
  const related = given("related_name") ?? filled(metaOption(source, "default_related_name"));
  const name = related ?? (field.relation === "OneToOneField" ? plain : `${plain}_set`);
  // `+` hides the relation.
  return /^\w+$/.test(name)
    ? { field, source, name, queryName: given("related_query_name") ?? related ?? plain }
    : undefined;
}

/** The models of the same file that extend a concrete one. Each has a table of its own, which is linked one to one. */
export function childModels(ev: Evaluator, model: ClassDeclaration): ClassDeclaration[] {
  const { file } = model.scope;
  return (
    file.isLibrary || model.name === "Model" || isAbstract(model) ? [] : subclassesIn(ev, file, model)
  ).filter((cls) => !isAbstract(cls) && !isTrue(metaOption(cls, "proxy")));
}

function relationsInOtherFiles(
  ev: Evaluator,
  model: ClassDeclaration,
  spellings: readonly string[],
): ReverseRelation[] {
  const files = new Set<SourceFile>();
  for (const words of spellings.flatMap((spelling) => RELATIONS.map((kind) => [spelling, kind]))) {
    for (const file of filesNear(ev, model.scope.file, words, "anywhere")) {
      if (files.size >= limits.modelFiles) break;
      if (!/\bmigrations\./.test(file.moduleName)) files.add(file);
    }
  }
  return [...files].flatMap((file) => relationsIn(ev, file, model, spellings));
}

/** The relations that lead to a model or to one that it extends. Those that take a search of the project come last. */
export function* relationsTo(ev: Evaluator, model: ClassDeclaration): Generator<ReverseRelation> {
  const isUser = derivesFrom(ev, model, "django.contrib.auth.base_user.AbstractBaseUser");
  const spellingsOf = (cls: ClassDeclaration): string[] =>
    cls === model && isUser ? [cls.name, "AUTH_USER_MODEL", "get_user_model"] : [cls.name];
  const models = lookupOrder(ev, model).filter(
    (cls) => cls === model || (!cls.scope.file.isLibrary && isModel(ev, cls)),
  );
  for (const cls of models) yield* relationsIn(ev, cls.scope.file, cls, [...spellingsOf(cls), "self"]);
  for (const cls of models)
    yield* ev.infer(relationsFromAfar, cls, cls === model, false, () =>
      relationsInOtherFiles(ev, cls, spellingsOf(cls)),
    );
}

/** The field that takes the place of the automatic `id`. */
export function primaryKeyOf(fields: readonly Field[]): Field | undefined {
  return fields.find(({ call, declaration }) =>
    /primary_key\s*=\s*True/.test(declaration.scope.file.textOf(call)),
  );
}
