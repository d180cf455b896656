import {
  bodyOf,
  type ClassDeclaration,
  type Declaration,
  type FunctionDeclaration,
  finalDeclarations,
  onOneLine,
  overloadsBefore,
  type Scope,
  type SignatureParameter,
} from "@pylair/inference";
import {
  type FunctionDef,
  type Lambda,
  parse,
  parseFunctionTypeComment,
  type TypeParam,
} from "@pylair/parser";
import type { ApiParameter, ApiSignature, Code } from "../model.ts";
import type { Options } from "../options.ts";
import { shortened } from "../source/code.ts";
import type { PartialCall } from "../source/entities.ts";
import { decoratorNames } from "../source/syntax.ts";
import type { Reader } from "./reader.ts";

/** A stub with more is written for type checkers, and a reader is better off with the plain signature. */
const MAX_STUB_OVERLOADS = 5;

export function typeParametersOf(list: readonly TypeParam[], { file }: Scope): string | undefined {
  return list.length > 0
    ? `[${list.map((parameter) => onOneLine(file.textOf(parameter))).join(", ")}]`
    : undefined;
}

/** `scope` is where the annotations are evaluated. A bound function is shown without `self`. */
export function signatureOf(
  { code }: Reader,
  node: FunctionDef | Lambda,
  scope: Scope,
  isBound: boolean,
  options: Options,
): ApiSignature {
  const { file } = scope;
  const def = node.kind === "FunctionDef" ? node : undefined;
  const comment =
    def?.typeComment && parseFunctionTypeComment(file.text, def.typeComment.start, def.typeComment.end);
  const commented = comment?.parameters.filter((type) => file.textOf(type) !== "...") ?? [];
  const skipped = isBound && node.parameters[0]?.category !== "var-positional" ? 1 : 0;
  const parameters = node.parameters.slice(skipped).map((parameter, index): ApiParameter => {
    // A type comment may leave out `self`, so it is matched from the end.
    const fromComment = commented[index + skipped - (node.parameters.length - commented.length)];
    const type = parameter.annotation ?? parameter.typeComment ?? fromComment;
    return {
      name: parameter.name.id,
      category: parameter.category,
      type: type && code.type(type, scope, options),
      default: parameter.default && onOneLine(file.textOf(parameter.default)),
    };
  });
  const returns = def?.returns ?? comment?.returns;
  const typeParameters = def && typeParametersOf(def.typeParams, scope);
  return { typeParameters, parameters, returns: returns && code.type(returns, scope, options) };
}

/** The same declaration in the `.pyi` file beside its source. */
export function inStubBeside({ workspace }: Reader, declaration: Declaration): Declaration | undefined {
  return workspace.isOwn(declaration.scope.file) ? workspace.analysis.stubOf(declaration)[0] : undefined;
}

const hasHints = ({ definition }: FunctionDeclaration): boolean =>
  Boolean(
    definition.returns ??
      definition.typeComment ??
      definition.parameters.some((parameter) => parameter.annotation),
  );

/** Its overloads if it has any. A function without hints takes those of a stub beside it. */
export function functionSignatures(
  reader: Reader,
  declaration: FunctionDeclaration,
  isBound: boolean,
  options: Options,
): ApiSignature[] {
  const inStub = hasHints(declaration) ? undefined : inStubBeside(reader, declaration);
  const isOfUse = inStub?.kind === "function" && overloadsBefore(inStub).length <= MAX_STUB_OVERLOADS;
  const typed = isOfUse ? inStub : declaration;
  // Without their hints, overloads would say the same thing many times.
  const overloads = options.typehints === "none" ? [] : overloadsBefore(typed);
  const read = (method: FunctionDeclaration): ApiSignature =>
    signatureOf(reader, method.definition, bodyOf(method).header, isBound, options);
  if (overloads.length === 0)
    return [typed === declaration ? read(typed) : withHintsOf(read(typed), read(declaration))];
  const real = signatureOf(reader, declaration.definition, bodyOf(declaration).header, isBound, options);
  return overloads.map(read).map((overload) => {
    const parameters = overload.parameters.map((parameter) => {
      const twin = counterpart(parameter, overload, real);
      const name = typed === declaration ? parameter.name : (twin?.name ?? parameter.name);
      return {
        ...parameter,
        name,
        default: parameter.default === "..." ? (twin?.default ?? "...") : parameter.default,
      };
    });
    return { ...overload, parameters };
  });
}

const takesPosition = ({ category }: ApiParameter): boolean =>
  category === "ordinary" || category === "positional-only";

/** The parameter of `other` that is this one of `own`: that of the same name, or else that in the same place. */
function counterpart(
  parameter: ApiParameter,
  own: ApiSignature,
  other: ApiSignature,
): ApiParameter | undefined {
  const { name, category } = parameter;
  if (category.startsWith("var-")) return other.parameters.find((twin) => twin.category === category);
  const namesake = other.parameters.find((twin) => twin.name === name && !twin.category.startsWith("var-"));
  if (namesake || !takesPosition(parameter)) return namesake;
  const inPlace = other.parameters[own.parameters.indexOf(parameter)];
  const isFree =
    inPlace && takesPosition(inPlace) && !own.parameters.some((taken) => taken.name === inPlace.name);
  return isFree ? inPlace : undefined;
}

/** Callers run the source, so a stub gives it types and nothing else, unless the source says only `*args, **kwargs`. */
function withHintsOf(stub: ApiSignature, source: ApiSignature): ApiSignature {
  const { parameters: written } = source;
  if (written.length > 0 && written.every(({ category }) => category.startsWith("var-"))) return stub;
  const parameters = written.map((parameter) => ({
    ...parameter,
    type: counterpart(parameter, source, stub)?.type,
  }));
  return { ...stub, parameters };
}

/** What is left of a signature after `partial(f, …)`, as `inspect.signature` shows it. */
export function withoutFilled(signature: ApiSignature, { call, file }: PartialCall): ApiSignature {
  const given = call.arguments.slice(1);
  const filled = given.filter(({ kind }) => kind !== "Keyword" && kind !== "Starred").length;
  const keywords = new Map(
    given.flatMap((argument) =>
      argument.kind === "Keyword" && argument.name
        ? [[argument.name.id, shortened(file.textOf(argument.value))] as const]
        : [],
    ),
  );
  // Once a parameter is given by keyword, those after it can no longer be given by position.
  let needsKeywords = false;
  const parameters = signature.parameters.flatMap((parameter, index): ApiParameter[] => {
    const { name, category } = parameter;
    if (index < filled && takesPosition(parameter)) return [];
    const value = category === "ordinary" || category === "keyword-only" ? keywords.get(name) : undefined;
    needsKeywords ||= value !== undefined && category === "ordinary";
    if (needsKeywords && category === "var-positional") return [];
    const isKeyword = needsKeywords && category === "ordinary";
    return [
      { ...parameter, category: isKeyword ? "keyword-only" : category, default: value ?? parameter.default },
    ];
  });
  return { ...signature, parameters };
}

export const isBoundMethod = (declaration: Declaration): boolean =>
  !decoratorNames(declaration).includes("staticmethod");

function fieldParameter({ code }: Reader, field: SignatureParameter, options: Options): ApiParameter {
  const { name, category, declaration, defaultText } = field;
  const annotation = declaration?.kind === "variable" ? declaration.annotation : undefined;
  const type = annotation && declaration && code.type(annotation, declaration.scope, options);
  return { name, category, type, default: defaultText && shortened(defaultText) };
}

/** How a class is called. Nothing for an enum, or where Python's own constructor takes anything. */
export function constructorSignatures(
  reader: Reader,
  cls: ClassDeclaration,
  options: Options,
): ApiSignature[] {
  const { analysis } = reader.workspace;
  const typeParameters = typeParametersOf(cls.definition?.typeParams ?? [], cls.scope);
  const found = (): ApiSignature[] => {
    if (options.classSignature === "separated" || analysis.isEnum(cls)) return [];
    const [first] = analysis.signatures({ kind: "class", cls, args: [] });
    const method = first?.function?.scope.declaration;
    if (method?.kind !== "function") {
      const fields = first?.parameters.filter(({ declaration }) => declaration) ?? [];
      return fields.length > 0
        ? [{ parameters: fields.map((field) => fieldParameter(reader, field, options)) }]
        : [];
    }
    const isForeignStub = method.scope.file.isStub && !reader.workspace.isOwn(method.scope.file);
    // The engine names the first overload, and the last `def` stands for them all.
    const all = isForeignStub ? analysis.sourceOf(method) : finalDeclarations(method.scope, method.name);
    const last = all.findLast((declaration) => declaration.kind === "function");
    return last ? functionSignatures(reader, last, true, options) : [];
  };
  const signatures = found().map(
    (signature): ApiSignature => ({ parameters: signature.parameters, typeParameters }),
  );
  return signatures.length === 0 && typeParameters ? [{ typeParameters, parameters: [] }] : signatures;
}

/** A signature from a docstring or a directive, such as `(a, b=1) -> int`. It need not be valid Python. */
export function statedSignature(reader: Reader, text: string, scope: Scope, options: Options): ApiSignature {
  const source = `def f${text}: pass`;
  const { module, errors } = parse(source);
  const [def] = module.body;
  const typeOf = (written: string | undefined): Code | undefined =>
    written ? reader.code.typeFromText(written, scope, options) : undefined;
  if (errors.length > 0 || def?.kind !== "FunctionDef") {
    const [, inside = "", returns] = /^\((.*?)\)(?:\s*->\s*(.*))?$/.exec(text) ?? [];
    return { parameters: inside ? [{ name: inside, category: "ordinary" }] : [], returns: typeOf(returns) };
  }
  const written = (node: { start: number; end: number } | undefined): string | undefined =>
    node && source.slice(node.start, node.end);
  const parameters = def.parameters.map(({ name, category, annotation, default: value }) => ({
    name: name.id,
    category,
    type: typeOf(written(annotation)),
    default: written(value),
  }));
  return { parameters, returns: typeOf(written(def.returns)) };
}

/** The signatures that a docstring begins with, as those of compiled functions do, and the rest of it. */
export function splitSignatures(text: string, name: string): { stated: string[]; rest: string } {
  const lines = text.trimStart().split("\n");
  const stated: string[] = [];
  for (const line of lines) {
    const [, called, signature] =
      /^\s*(?:[\w.]+\.)?(\w+)(\(.*\)(?:\s*->.+?)?)\s*$/.exec(line.slice(0, 2000)) ?? [];
    if (called !== name || !signature) break;
    stated.push(signature);
  }
  return { stated, rest: stated.length > 0 ? `\n${lines.slice(stated.length).join("\n")}` : text };
}
