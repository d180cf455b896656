/** The small facts about one member. */
import { assignedValue, bodyOf, type Declaration, defaultText } from "@pylair/inference";
import type { ApiObject, Code, Modifier } from "../model.ts";
import type { Options } from "../options.ts";
import { shortened } from "../source/code.ts";
import { type Entity, isExplicitAlias } from "../source/entities.ts";
import { decoratorNames, headName } from "../source/syntax.ts";
import type { Reader } from "./reader.ts";
import { inStubBeside, typeParametersOf } from "./signatures.ts";

export function modifiersOf({ subject, declaration, kind }: Entity): Modifier[] {
  if (kind === "attribute" || kind === "type") return [];
  const marks = [...decoratorNames(subject), headName(assignedValue(declaration))];
  const facts: [Modifier, boolean][] = [
    ["final", marks.includes("final")],
    ["abstract", marks.some((mark) => mark.startsWith("abstract"))],
    ["async", subject.kind === "function" && subject.definition.isAsync],
    ["classmethod", marks.some((mark) => /^(?:abstract)?classmethod$/.test(mark))],
    ["staticmethod", marks.some((mark) => /^(?:abstract)?staticmethod$/.test(mark))],
  ];
  return facts.filter(([, holds]) => holds).map(([modifier]) => modifier);
}

function annotationOf(
  { code }: Reader,
  variable: Declaration | undefined,
  options: Options,
): Code | undefined {
  if (variable?.kind !== "variable" || isExplicitAlias(variable)) return undefined;
  const written = variable.annotation ?? (variable.unpacking.length === 0 ? variable.typeComment : undefined);
  return written && code.type(written, variable.scope, options);
}

function shownValue({ code }: Reader, entity: Entity, options: Options): Code | undefined {
  const { declaration, assignments, kind } = entity;
  if (declaration.kind === "type-alias") {
    const { definition, scope } = declaration;
    return code.type(definition.value, scope.child(definition), options);
  }
  const inBody = [declaration, ...assignments].filter(({ scope }) => scope.kind !== "function");
  const assigned = inBody.find(assignedValue);
  const value = assigned && assignedValue(assigned);
  if (
    assigned?.kind !== "variable" ||
    !value ||
    (assigned.scope.file.isStub && value.kind === "Constant" && value.value === "...")
  )
    return undefined;
  if (kind === "type") return code.type(value, assigned.scope, options);
  // `field(default=0)` shows as its default, and without one as nothing.
  const text = defaultText(assigned);
  if (text === assigned.scope.file.textOf(value)) return code.value(value, assigned.scope);
  return text === undefined ? undefined : [{ text: shortened(text) }];
}

/** The declared type of a variable or property, and a variable's value. */
export function typeAndValue(
  reader: Reader,
  entity: Entity,
  options: Options,
  hidesValue: boolean,
): Partial<Pick<ApiObject, "type" | "value" | "signatures">> {
  const { kind, subject, declaration, assignments } = entity;
  if (kind === "function" || kind === "method") return {};
  const inStub = (): Declaration | undefined => inStubBeside(reader, declaration);
  if (kind === "property") {
    const typed = subject.kind === "function" && subject.definition.returns ? subject : inStub();
    const returns = typed?.kind === "function" ? typed.definition.returns : undefined;
    return returns && typed?.kind === "function"
      ? { type: reader.code.type(returns, bodyOf(typed).header, options) }
      : {};
  }
  const annotated = assignments.find(
    (assignment) => assignment.kind === "variable" && (assignment.annotation ?? assignment.typeComment),
  );
  const typeParameters =
    declaration.kind === "type-alias" &&
    typeParametersOf(declaration.definition.typeParams, declaration.scope);
  return {
    type: annotationOf(reader, annotated ?? inStub(), options),
    value: hidesValue ? undefined : shownValue(reader, entity, options),
    signatures: typeParameters ? [{ typeParameters, parameters: [] }] : [],
  };
}
