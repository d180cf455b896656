import type { Argument, Call, Expression } from "@pylair/parser";
import { assignedValue, type ClassDeclaration, type VariableDeclaration } from "../binding/declaration.ts";
import { bodyOf, type Scope } from "../binding/scope.ts";
import { keywordValue, lastName } from "../binding/syntax.ts";
import { contextIn } from "../evaluation/context.ts";
import { declaredType } from "../evaluation/declarations.ts";
import { evaluate } from "../evaluation/expressions.ts";
import { writtenOrigin } from "../evaluation/names.ts";
import { lazy } from "../evaluation/slots.ts";
import { substitute } from "../evaluation/substitute.ts";
import { type Evaluator, Table } from "../evaluator.ts";
import { frameworkRecords } from "../frameworks/dispatch.ts";
import type { Records } from "../frameworks/framework.ts";
import { canonicalName } from "../types/names.ts";
import { type InstanceType, membersOf, type SignatureParameter, type Slot } from "../types/type.ts";
import { declaredAttribute } from "./attributes.ts";
import { asAncestor, derivesFrom, hierarchyOf, inheritedArguments } from "./hierarchy.ts";

/** Classes that are defined by their fields: dataclasses and their kin, named tuples and typed dicts. */

const DATACLASSES: Records = { decorator: /^dataclasses\.dataclass$/, fieldCall: /^dataclasses\.field$/ };

const recordsOf = (origin: string): Records => frameworkRecords(origin) ?? DATACLASSES;

interface Style {
  readonly isKeywordOnly: boolean;
  readonly parameterName: Records["parameterName"];
}

const styles = new Table<Style | undefined>(undefined);

function flag(args: readonly Argument[], name: string): boolean | undefined {
  const value = keywordValue(args, name);
  return value?.kind === "Constant" ? value.value === "True" : undefined;
}

/** `value` if it is a call such as `field(default=0)`, which describes a field and is not its value. */
export function asFieldCall(value: Expression | undefined, scope: Scope): Call | undefined {
  if (value?.kind !== "Call" || scope.kind !== "class") return undefined;
  const origin = writtenOrigin(value.func, scope) ?? "";
  return recordsOf(origin).fieldCall.test(origin) ? value : undefined;
}

/** The arguments of `@dataclass_transform(…)` among these decorators. */
function transformArguments(decorators: readonly Expression[] = []): readonly Argument[] | undefined {
  return decorators
    .filter((decorator) => decorator.kind === "Call")
    .find((decorator) => lastName(decorator) === "dataclass_transform")?.arguments;
}

function styleOf(ev: Evaluator, cls: ClassDeclaration): Style | undefined {
  return ev.infer(styles, cls, undefined, cls.scope.file.isLibrary, () => {
    const styleFor = (
      args: readonly Argument[],
      transform: readonly Argument[] = [],
      parameterName?: Records["parameterName"],
    ): Style | undefined =>
      flag(args, "init") === false
        ? undefined
        : {
            isKeywordOnly: flag(args, "kw_only") ?? flag(transform, "kw_only_default") ?? false,
            parameterName,
          };
    for (const decorator of cls.definition?.decorators ?? []) {
      const [callee, args] =
        decorator.kind === "Call" ? [decorator.func, decorator.arguments] : [decorator, []];
      const origin = writtenOrigin(callee, cls.scope) ?? "";
      const records = recordsOf(origin);
      if (records.decorator.test(origin)) return styleFor(args, [], records.parameterName);
      if (origin.startsWith("typing")) continue;
      const scopes = membersOf(evaluate(ev, callee, contextIn(cls.scope))).flatMap((member) =>
        member.kind === "function" ? [member.scope, ...(member.overloads ?? [])] : [],
      );
      const transform = transformArguments(
        scopes.flatMap(({ node }) => (node.kind === "FunctionDef" ? node.decorators : [])),
      );
      if (transform) return styleFor(args, transform);
    }
    const { mro, metaclass } = hierarchyOf(ev, cls);
    const sources = [...mro.slice(1), ...(metaclass ? hierarchyOf(ev, metaclass).mro : [])];
    const transform = transformArguments(
      sources.flatMap((source) => source.cls.definition?.decorators ?? []),
    );
    return transform && styleFor(cls.definition?.arguments ?? [], transform);
  });
}

export const isTypedDict = (ev: Evaluator, cls: ClassDeclaration): boolean =>
  derivesFrom(ev, cls, "typing._TypedDict");

function isNamedTupleDefinition(ev: Evaluator, cls: ClassDeclaration): boolean {
  return hierarchyOf(ev, cls).bases.some((base) => canonicalName(base.cls) === "typing.NamedTuple");
}

function ownFields(cls: ClassDeclaration): readonly VariableDeclaration[] {
  const body = bodyOf(cls);
  if (!body) return cls.synthetic?.fields ?? [];
  const isField = (declaration: VariableDeclaration): boolean =>
    declaration.annotation
      ? !/^["']?([\w.]+\.)?ClassVar\b/.test(body.file.textOf(declaration.annotation))
      : asFieldCall(assignedValue(declaration), body) !== undefined;
  return [...body.bindings.symbols.values()].flatMap(
    (all) =>
      all
        .filter((declaration) => declaration.kind === "variable")
        .find((declaration) => declaration.isLive && isField(declaration)) ?? [],
  );
}

/** The keys of a typed dict, with the inherited ones. */
export function typedDictFields(
  ev: Evaluator,
  type: InstanceType,
): Map<string, { declaration: VariableDeclaration; type: Slot }> {
  const fields = new Map<string, { declaration: VariableDeclaration; type: Slot }>();
  for (const { cls } of hierarchyOf(ev, type.cls).mro.toReversed()) {
    if (canonicalName(cls) === "typing._TypedDict" || !isTypedDict(ev, cls)) continue;
    for (const declaration of ownFields(cls)) {
      fields.set(declaration.name, {
        declaration,
        type: lazy((asker) =>
          substitute(asker, declaredType(asker, declaration), inheritedArguments(asker, type, cls)),
        ),
      });
    }
  }
  return fields;
}

/** The elements of a tuple or named tuple of known length. */
export function tupleItems(ev: Evaluator, type: InstanceType): readonly Slot[] | undefined {
  if (type.items) return type.items;
  for (const ancestor of hierarchyOf(ev, type.cls).mro) {
    if (ancestor.items) return asAncestor(ev, type, ancestor.cls)?.items;
    if (isNamedTupleDefinition(ev, ancestor.cls)) {
      return ownFields(ancestor.cls).map(({ name }) =>
        lazy((asker) => declaredAttribute(asker, type, name) ?? { kind: "unknown" }),
      );
    }
  }
  return undefined;
}

/** The parameters of the constructor that is generated for `cls` itself, if one is. */
export function generatedParameters(ev: Evaluator, cls: ClassDeclaration): SignatureParameter[] | undefined {
  if (isTypedDict(ev, cls)) {
    return [...typedDictFields(ev, { kind: "instance", cls, args: [] }).values()].map(({ declaration }) =>
      toParameter(declaration, true),
    );
  }
  if (isNamedTupleDefinition(ev, cls)) return ownFields(cls).map((field) => toParameter(field, false));
  if (!styleOf(ev, cls)) return undefined;
  const parameters = new Map<string, SignatureParameter>();
  for (const { cls: ancestor } of hierarchyOf(ev, cls).mro.toReversed()) {
    const style = styleOf(ev, ancestor);
    if (style) addDataclassFields(ancestor, style, parameters);
  }
  const isKeywordOnly = ({ category }: SignatureParameter): number => Number(category === "keyword-only");
  return [...parameters.values()].sort((a, b) => isKeywordOnly(a) - isKeywordOnly(b));
}

export function keywordOfField(ev: Evaluator, cls: ClassDeclaration, field: string): string {
  return styleOf(ev, cls)?.parameterName?.(field) ?? field;
}

function addDataclassFields(
  cls: ClassDeclaration,
  style: Style,
  parameters: Map<string, SignatureParameter>,
): void {
  let { isKeywordOnly } = style;
  for (const field of ownFields(cls)) {
    const value = assignedValue(field);
    const args = value?.kind === "Call" ? value.arguments : [];
    if (field.annotation && lastName(field.annotation) === "KW_ONLY") isKeywordOnly = true;
    else if (flag(args, "init") === false) parameters.delete(field.name);
    else {
      const alias = keywordValue(args, "alias");
      const name = alias?.kind === "String" ? alias.value : (style.parameterName?.(field.name) ?? field.name);
      parameters.set(field.name, { ...toParameter(field, flag(args, "kw_only") ?? isKeywordOnly), name });
    }
  }
}

function toParameter(field: VariableDeclaration, isKeywordOnly: boolean): SignatureParameter {
  return {
    name: field.name,
    category: isKeywordOnly ? "keyword-only" : "ordinary",
    type: lazy((ev) => declaredType(ev, field)),
    defaultText: defaultText(field),
    declaration: field,
  };
}

/** The source text of a field's default. A factory shows as a call of it. */
export function defaultText(field: VariableDeclaration): string | undefined {
  const { scope } = field;
  const written = assignedValue(field);
  const value = asFieldCall(written, scope);
  if (!value) return written && scope.file.textOf(written);
  const [first] = value.arguments;
  const given = keywordValue(value.arguments, "default") ?? (first?.kind === "Keyword" ? undefined : first);
  if (given) return given.kind === "Constant" && given.value === "..." ? undefined : scope.file.textOf(given);
  const factory =
    keywordValue(value.arguments, "default_factory") ?? keywordValue(value.arguments, "factory");
  if (factory?.kind === "Lambda") return scope.file.textOf(factory.body);
  return factory && `${scope.file.textOf(factory)}()`;
}
