/** Signatures as text, for any format to dress. */
import {
  type ApiObject,
  type ApiParameter,
  type ApiSignature,
  type Code,
  isCallable,
  isClass,
  type Span,
  type SummarySignatures,
  textOf,
} from "../model.ts";

/** A longer signature gets a line for each parameter. */
const LINE_WIDTH = 76;
const SUMMARY_WIDTH = 44;

/** A span, and what a highlighter should take it for. */
export interface Token extends Span {
  readonly role?: "keyword" | "name" | "parameter" | "type" | "value";
}

export function starredName({ name, category }: ApiParameter): string {
  return (category === "var-positional" ? "*" : category === "var-keyword" ? "**" : "") + name;
}

const asType = (code: Code): Token[] => code.map((span) => ({ ...span, role: "type" }));

/** One list of tokens for each parameter, and for each `/` or `*` between them. */
export function parameterTokens({ parameters }: ApiSignature): Token[][] {
  return parameters.flatMap((parameter, index) => {
    const { category, type } = parameter;
    const before = parameters[index - 1]?.category;
    const tokens: Token[] = [{ text: starredName(parameter), role: "parameter" }];
    if (type) tokens.push({ text: ": " }, ...asType(type));
    if (parameter.default !== undefined)
      tokens.push({ text: type ? " = " : "=" }, { text: parameter.default, role: "value" });
    const opensKeywords = category === "keyword-only" && before !== category && before !== "var-positional";
    const endsPositions = category === "positional-only" && parameters[index + 1]?.category !== category;
    return [...(opensKeywords ? [[{ text: "*" }]] : []), tokens, ...(endsPositions ? [[{ text: "/" }]] : [])];
  });
}

function keywordsOf({ kind, modifiers }: ApiObject): string[] {
  const word = {
    class: "class",
    exception: "exception",
    property: "property",
    type: "type",
    function: "def",
    method: "def",
  };
  return [...modifiers, ...(Object.hasOwn(word, kind) ? [word[kind as keyof typeof word]] : [])];
}

/** What stands after the name of a variable, a property or an alias. */
function variableTokens({ type, value, kind, signatures }: ApiObject): Token[] {
  const role = kind === "type" ? "type" : "value";
  return [
    { text: signatures[0]?.typeParameters ?? "" },
    ...(type ? [{ text: ": " }, ...asType(type)] : []),
    ...(value ? [{ text: " = " }, ...value.map((span): Token => ({ ...span, role }))] : []),
  ];
}

/** The heading of an object: one list of tokens for each overload. A long one holds line breaks. */
export function declarationsOf(object: ApiObject, name: string): Token[][] {
  const head: Token[] = [
    ...keywordsOf(object).map((word): Token => ({ text: `${word} `, role: "keyword" })),
    { text: object.kind === "decorator" ? `@${name}` : name, role: "name" },
  ];
  if (!isCallable(object) && !isClass(object)) return [[...head, ...variableTokens(object)]];
  if (object.signatures.length === 0) return [head];
  return object.signatures.map((signature) => {
    const items = parameterTokens(signature);
    const start = [...head, { text: `${signature.typeParameters ?? ""}(` }];
    const end = [
      { text: ")" },
      ...(signature.returns ? [{ text: " -> " }, ...asType(signature.returns)] : []),
    ];
    const onOneLine = [
      ...start,
      ...items.flatMap((item, index) => (index > 0 ? [{ text: ", " }, ...item] : item)),
      ...end,
    ];
    if (items.length === 0 || textOf(onOneLine).length <= LINE_WIDTH) return onOneLine;
    return [
      ...start,
      ...items.flatMap((item) => [{ text: "\n    " }, ...item, { text: "," }]),
      { text: "\n" },
      ...end,
    ];
  });
}

/** The parameters' names alone, the optional ones in brackets, and no more than suits a table. */
export function summarySignature(object: ApiObject, style: SummarySignatures): string {
  const { parameters } = object.signatures.at(-1) ?? { parameters: [] };
  if (style === "none" || !(isCallable(object) || isClass(object))) return "";
  if (parameters.length === 0) return isClass(object) ? "" : "()";
  if (style === "short") return "(…)";
  const firstOptional =
    parameters.findLastIndex(
      (parameter) => parameter.default === undefined && !parameter.category.startsWith("var-"),
    ) + 1;
  const opens = parameters.findIndex(
    (parameter, index) => index >= firstOptional && parameter.default !== undefined,
  );
  let text = "";
  let closing = "";
  for (const [index, parameter] of parameters.entries()) {
    const isCut = index > 0 && text.length + parameter.name.length > SUMMARY_WIDTH;
    if (index === opens) closing = "]";
    text += (index === opens ? "[" : "") + (index > 0 ? ", " : "") + (isCut ? "…" : starredName(parameter));
    if (isCut) break;
  }
  return `(${text}${closing})`;
}
