import {
  type Analysis,
  type Declaration,
  onOneLine,
  ownDeclarations,
  type Signature,
  type SignatureParameter,
  type Slot,
  type SourceFile,
} from "@pylair/inference";
import type { Expression } from "@pylair/parser";
import type { Range } from "../data.ts";
import { shortened } from "../syntax/text.ts";

const LINE_WIDTH = 80;
/** With more parameters than this, a line for each would push the documentation out of a popup. */
const MAX_PARAMETER_LINES = 8;
const MAX_DEFAULT_LENGTH = 40;
const MAX_TYPE_LENGTH = 200;

/** A signature in pieces, ready to be laid out. */
export interface SignatureText {
  /** The parameters, with the `/` and `*` between them. */
  readonly parts: readonly { readonly text: string; readonly parameter?: SignatureParameter }[];
  /** With its arrow, or empty. */
  readonly returns: string;
}

export function signatureText(analysis: Analysis, signature: Signature): SignatureText {
  const parts = withMarkers(signature.parameters, (parameter) =>
    parameterText(analysis, parameter, signature),
  );
  const returns = signature.constructs ? undefined : returnText(analysis, signature);
  return { parts, returns: returns === undefined ? "" : ` -> ${returns}` };
}

export function withMarkers(
  parameters: readonly SignatureParameter[],
  textOf: (parameter: SignatureParameter) => string,
): SignatureText["parts"] {
  return parameters.flatMap((parameter, index) => {
    const { category } = parameter;
    const previous = parameters[index - 1]?.category;
    const opensKeywords =
      category === "keyword-only" && previous !== category && previous !== "var-positional";
    const endsPositions = category === "positional-only" && parameters[index + 1]?.category !== category;
    return [
      ...(opensKeywords ? [{ text: "*" }] : []),
      { text: textOf(parameter), parameter },
      ...(endsPositions ? [{ text: "/" }] : []),
    ];
  });
}

export function starredName({ name, category }: Pick<SignatureParameter, "name" | "category">): string {
  return (category === "var-positional" ? "*" : category === "var-keyword" ? "**" : "") + name;
}

export function joinParameter(name: string, type: string | undefined, value: string | undefined): string {
  const head = type === undefined ? name : name === "" ? type : `${name}: ${type}`;
  return value === undefined ? head : `${head}${type === undefined ? "=" : " = "}${value}`;
}

export const shortValue = (source: string): string => shortened(onOneLine(source), MAX_DEFAULT_LENGTH);

/** Stubs and overloads write `...` for a default, and the implementation has the real one. */
export function defaultValue(
  analysis: Analysis,
  declaration: Declaration | undefined,
  written: string,
): string {
  const owner =
    written === "..." && declaration?.kind === "parameter" ? declaration.scope.declaration : undefined;
  if (!owner) return shortValue(written);
  const { scope, name } = owner;
  const implementation = scope.file.isStub
    ? analysis.sourceOf(owner).at(-1)
    : ownDeclarations(scope, name).at(-1);
  if (implementation?.kind !== "function") return written;
  const value = implementation.definition.parameters.find(
    (parameter) => parameter.name.id === declaration?.name,
  )?.default;
  // One that is no literal is mostly a private marker for "not given".
  const isLiteral =
    value !== undefined && ["Constant", "Number", "String", "UnaryOp", "Tuple"].includes(value.kind);
  return isLiteral ? shortValue(implementation.scope.file.textOf(value)) : written;
}

/** An annotation as its author wrote it, less the quotes of a forward reference. */
export function annotationText(file: SourceFile, annotation: Expression): string {
  const source = annotation.kind === "String" ? annotation.value.trim() : file.textOf(annotation);
  return shortened(onOneLine(source), MAX_TYPE_LENGTH);
}

/** Undefined where nothing is known. */
export function inferredText(analysis: Analysis, type: Slot): string | undefined {
  const text = analysis.display(type);
  return text === "Any" ? undefined : shortened(text, MAX_TYPE_LENGTH);
}

function parameterText(analysis: Analysis, parameter: SignatureParameter, signature: Signature): string {
  const { declaration, defaultText } = parameter;
  const annotation = declaration?.kind === "parameter" ? declaration.parameter.annotation : undefined;
  const type =
    declaration && annotation
      ? declaredText(analysis, signature, declaration.scope.file, annotation, parameter.type)
      : inferredText(analysis, parameter.type);
  return joinParameter(
    starredName(parameter),
    type,
    defaultText && defaultValue(analysis, declaration, defaultText),
  );
}

function returnText(analysis: Analysis, signature: Signature): string | undefined {
  const scope = signature.function?.scope;
  if (scope?.node.kind !== "FunctionDef") return inferredText(analysis, signature.returns);
  const { returns, isAsync } = scope.node;
  const returned = analysis.force(signature.returns);
  // An `async def` is annotated with what awaiting it gives.
  const isCoroutine = isAsync && returned.kind === "instance" && returned.cls.name.startsWith("Coroutine");
  const type = (isCoroutine ? returned.args[2] : undefined) ?? returned;
  return returns
    ? declaredText(analysis, signature, scope.file, returns, type)
    : inferredText(analysis, type);
}

/** As written, which keeps the names of aliases, unless the receiver says what a type variable stands for. */
function declaredText(
  analysis: Analysis,
  signature: Signature,
  file: SourceFile,
  annotation: Expression,
  actual: Slot,
): string {
  const written = annotationText(file, annotation);
  const variables = [...(signature.function?.solution?.keys() ?? [])];
  if (variables.length === 0) return written;
  const solved = inferredText(analysis, actual);
  const isSame = solved === inferredText(analysis, analysis.typeOfAnnotation(file, annotation));
  return solved === undefined || isSame ? written : solved;
}

/** `name(a, b) -> c` on one line, with the place of each parameter in it. */
export function signatureLabel(
  name: string,
  { parts, returns }: SignatureText,
): { readonly label: string; readonly ranges: readonly Range[] } {
  const ranges: Range[] = [];
  let label = `${name}(`;
  for (const [index, { text, parameter }] of parts.entries()) {
    if (index > 0) label += ", ";
    if (parameter) ranges.push({ start: label.length, end: label.length + text.length });
    label += text;
  }
  return { label: `${label})${returns}`, ranges };
}

/** The same over as many lines as it needs. */
export function wrappedSignature(head: string, signature: SignatureText): string {
  const { label } = signatureLabel(head, signature);
  if (label.length <= LINE_WIDTH || signature.parts.length === 0) return label;
  const lines: string[] = [];
  for (const { text } of signature.parts) {
    const longer = `${lines.at(-1)} ${text},`;
    const shares = signature.parts.length > MAX_PARAMETER_LINES && longer.length <= LINE_WIDTH;
    if (shares && lines.length > 0) lines[lines.length - 1] = longer;
    else lines.push(`    ${text},`);
  }
  return `${head}(\n${lines.join("\n")}\n)${signature.returns}`;
}
