/**
 * `docs/` explains a name to a reader, for hover, signature help and completion alike. A `Description` is the
 * signature as code and the docstrings that apply, and `render.ts` turns it into the editor's markup.
 *
 * The hard cases are a stub, which has the types while its source has the text, and docs that a library builds at
 * run time. No Python runs here: a description names what to ask for, and the caller comes back with the answer.
 */

import {
  type Analysis,
  assignedValue,
  type Declaration,
  type Definition,
  displayLiteral,
  type FunctionDeclaration,
  isProperty,
  lastName,
  membersOf,
  onOneLine,
  overloadsBefore,
  ownDeclarations,
  ownerClass,
  type ParameterDeclaration,
  positionalArguments,
  qualifiedName,
  type Signature,
  type Slot,
  type Type,
  type VariableDeclaration,
  writtenDocs,
} from "@pylair/inference";
import { definitionsOfType, getterOf } from "../navigation.ts";
import { shortened } from "../syntax/text.ts";
import { findDocs } from "./find-docs.ts";
import { type CompletedDocs, type DocsOptions, type Route, withRuntimeDocs } from "./runtime-docs.ts";
import {
  annotationText,
  defaultValue,
  inferredText,
  joinParameter,
  shortValue,
  signatureText,
  starredName,
  wrappedSignature,
} from "./signature-text.ts";

/** The kinds by which hovers can be turned off. They are jedi's. */
export type SubjectKind =
  "class" | "function" | "instance" | "keyword" | "module" | "param" | "property" | "statement";

/** Something that is to be explained to a reader. */
export interface Subject extends Route {
  readonly name: string;
  /** The definitions before imports are followed. */
  readonly written: readonly Definition[];
  /** The type at the place of use, which may be narrower than the declared one. */
  readonly type?: Slot;
  /** Tells the overload that is being called from the others. */
  readonly isCalled?: ((signature: Signature) => boolean) | undefined;
}

export interface Description extends CompletedDocs {
  readonly kind: SubjectKind;
  readonly fullName: string;
  /** Its signature or declaration, to be shown as Python. */
  readonly code: string;
}

const MAX_OVERLOADS_SHOWN = 3;
const MAX_ALIAS_LENGTH = 400;

export function describe(
  analysis: Analysis,
  subject: Subject,
  options: DocsOptions,
): Description | undefined {
  const definitions = analysis.follow(subject.written).map(getterOf);
  const type = subject.type ? analysis.force(subject.type) : analysis.typeOfDefinitions(definitions);
  // A variable that holds a module, or a class that a call made, is that to its reader.
  const isStandIn = type.kind === "module" || (type.kind === "class" && type.cls.synthetic !== undefined);
  const definition = (isStandIn ? undefined : definitions[0]) ?? aliased(type);
  if (!definition) {
    const shown = inferredText(analysis, type);
    if (shown === undefined) return undefined;
    return { kind: "instance", fullName: subject.name, code: `${subject.name}: ${shown}`, docs: [] };
  }
  // `open_file = open` is documented where `open` is, and so is a function that is marked with `@wraps(open)`.
  const isAlias = definition.kind === "variable" && !writtenDocs(definition);
  const target = isAlias ? aliased(type) : wrappedByMark(analysis, definition, type);
  const borrowed = target ? findDocs(analysis, target) : [];
  const written = borrowed.length > 0 ? borrowed : findDocs(analysis, definition);
  const completed = withRuntimeDocs(analysis, definition, written, subject, options);
  const fullName = definition.kind === "module" ? definition.name : qualifiedName(definition);
  return { ...completed, ...declared(analysis, definition, type, subject, completed.signature), fullName };
}

/** The function, class or module that a value is, or stands in for. */
function aliased(type: Type): Definition | undefined {
  const named = ["function", "class", "module"].includes(type.kind) ? type : wrappedBy(type);
  return named && definitionsOfType(named)[0];
}

function wrappedByMark(analysis: Analysis, definition: Definition, type: Type): Definition | undefined {
  if (definition.kind !== "function" || type.kind !== "function") return undefined;
  const mark = definition.definition.decorators.find((decorator) => lastName(decorator) === "wraps");
  const [original] = mark?.kind === "Call" ? positionalArguments(mark) : [];
  return original && aliased(analysis.typeOf(definition.scope.file, original));
}

/** What an object such as a `partial` passes its calls on to. */
function wrappedBy(type: Type): Type | undefined {
  return type.kind === "instance" ? type.wrapped : type.kind === "callable" ? type.origin : undefined;
}

function declared(
  analysis: Analysis,
  definition: Definition,
  type: Type,
  subject: Subject,
  runtimeSignature: string | undefined,
): Pick<Description, "kind" | "code"> {
  switch (definition.kind) {
    case "module":
      return { kind: "module", code: `(module) ${definition.name}` };
    case "class": {
      const own = membersOf(type).find((member) => member.kind === "class" && member.cls === definition);
      const signatures = analysis.signatures(own ?? { kind: "class", cls: definition, args: [] });
      const isBare = signatures.every(({ parameters }) => parameters.length === 0);
      const head = `class ${definition.name}`;
      return { kind: "class", code: isBare ? head : overloadsText(analysis, head, signatures, subject) };
    }
    case "function":
      return isProperty(definition) || type.kind === "property"
        ? { kind: "property", code: propertyText(analysis, definition, type) }
        : { kind: "function", code: functionText(analysis, definition, type, subject) };
    case "parameter":
      return { kind: "param", code: `(parameter) ${parameterText(analysis, definition, type)}` };
    case "variable":
      return { kind: "statement", code: variableText(analysis, definition, type, subject, runtimeSignature) };
    case "type-parameter":
      return { kind: "statement", code: `(type parameter) ${sourceText(definition, definition.definition)}` };
    case "type-alias":
      return { kind: "statement", code: sourceText(definition, definition.definition) };
    case "import":
      return { kind: "module", code: sourceText(definition, definition.statement) };
  }
}

function sourceText({ scope }: Declaration, node: Declaration["node"]): string {
  return shortened(onOneLine(scope.file.textOf(node)), MAX_ALIAS_LENGTH);
}

function overloadsText(
  analysis: Analysis,
  head: string,
  signatures: readonly Signature[],
  { isCalled }: Subject,
): string {
  const called = signatures.length > 1 && isCalled ? signatures.find(isCalled) : undefined;
  const texts: string[] = [];
  let left = signatures.length;
  for (const signature of called ? [called] : signatures.slice(0, MAX_OVERLOADS_SHOWN)) {
    const text = wrappedSignature(head, signatureText(analysis, signature));
    // After one long signature, the docs matter more than a second.
    if (texts.length > 0 && [...texts, text].join("\n").split("\n").length > 12) break;
    texts.push(text);
    left--;
  }
  const more = left > 0 ? [`# and ${left} more overload${left > 1 ? "s" : ""}`] : [];
  return [...new Set(texts), ...more].join("\n");
}

function functionText(
  analysis: Analysis,
  declaration: FunctionDeclaration,
  type: Type,
  subject: Subject,
): string {
  const head = `${declaration.definition.isAsync ? "async " : ""}def ${declaration.name}`;
  // A decorator may put anything in the function's place, and a union may hold other functions.
  const own = analysis.signatures(type).filter((signature) => {
    const origin = signature.function?.scope.declaration;
    const isWrapped = signature.function?.wrapper?.scope.declaration === declaration;
    return isWrapped || (origin?.name === declaration.name && origin.scope === declaration.scope);
  });
  const overloads = overloadsBefore(declaration);
  const asWritten = (overloads.length > 0 ? overloads : [declaration]).map((other) =>
    analysis.writtenSignature(other),
  );
  return overloadsText(analysis, head, own.length > 0 ? own : asWritten, subject);
}

function propertyText(analysis: Analysis, getter: FunctionDeclaration, type: Type): string {
  const isValue = type.kind !== "property" && type.kind !== "unknown" && type.kind !== "function";
  const shown = inferredText(analysis, isValue ? type : analysis.returnType(getter));
  return `(property) ${joinParameter(getter.name, shown, undefined)}`;
}

function parameterText(analysis: Analysis, declaration: ParameterDeclaration, type: Type): string {
  const { parameter, scope, name } = declaration;
  const { annotation, category } = parameter;
  // A narrowed type is news. The declared one reads best as it was written.
  const isAsDeclared =
    category.startsWith("var-") ||
    type.kind === "unknown" ||
    analysis.display(type) === analysis.display(analysis.typeOfDefinitions([declaration]));
  const inferred = category.startsWith("var-") ? undefined : inferredText(analysis, type);
  const shown = annotation && isAsDeclared ? annotationText(scope.file, annotation) : inferred;
  const written = parameter.default && scope.file.textOf(parameter.default);
  const value = written && isAsDeclared ? defaultValue(analysis, declaration, written) : undefined;
  return joinParameter(starredName({ name, category }), shown, value);
}

function variableText(
  analysis: Analysis,
  variable: VariableDeclaration,
  type: Type,
  subject: Subject,
  runtimeSignature: string | undefined,
): string {
  const { name, scope, annotation } = variable;
  const value = assignedValue(variable);
  if (type.kind === "special-form") return `(special form) ${name}`;
  if (value && (type.kind === "alias" || type.kind === "type-variable") && scope.kind !== "function")
    return `${name} = ${sourceText(variable, value)}`;
  if (type.kind === "function" || wrappedBy(type))
    return overloadsText(analysis, `def ${name}`, analysis.signatures(type), subject);
  if (type.kind === "unknown" && runtimeSignature) return `def ${name}${runtimeSignature}`;
  const shown = inferredText(analysis, type) ?? (annotation && annotationText(scope.file, annotation));
  const label = ownerClass(variable) || variable.receiver ? "attribute" : "variable";
  return `(${label}) ${joinParameter(name, shown ?? "Any", fixedValue(variable, type))}`;
}

/** The value of a constant, a class's default or an enum's member, if it is short enough to read. */
function fixedValue(variable: VariableDeclaration, type: Type): string | undefined {
  const { scope, name } = variable;
  const value = assignedValue(variable);
  if (!value || scope.kind === "function" || ownDeclarations(scope, name).length !== 1) return undefined;
  const text = scope.file.textOf(value);
  const isShownAlready = type.kind === "instance" && type.isDeclared && displayLiteral(type) === text;
  const isLiteral = ["Number", "String", "Constant", "UnaryOp", "Tuple"].includes(value.kind);
  return isLiteral && text !== "..." && !isShownAlready ? shortValue(text) : undefined;
}
