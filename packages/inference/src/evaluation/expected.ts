import { type Call, type Expression, type Node, type Pattern, pathAt } from "@pylair/parser";
import type { Scope } from "../binding/scope.ts";
import { scopeAt } from "../binding/scope-at.ts";
import { ownerOf } from "../binding/symbols.ts";
import { dottedName } from "../binding/syntax.ts";
import { argumentsOf, matchArguments, solveArguments } from "../calls/arguments.ts";
import { annotatedReturn, signaturesOf } from "../calls/signatures.ts";
import { isTypedDict, typedDictFields } from "../classes/records.ts";
import type { Evaluator } from "../evaluator.ts";
import type { SourceFile } from "../files/source-file.ts";
import { nameOf } from "../types/names.ts";
import { NEVER, type Type, UNKNOWN } from "../types/type.ts";
import { annotationType } from "./annotations.ts";
import { mappingArgument } from "./collections.ts";
import { type Context, contextIn } from "./context.ts";
import { declaredType } from "./declarations.ts";
import { documentedParameter } from "./documented-types.ts";
import { evaluate } from "./expressions.ts";
import { elementOf } from "./iteration.ts";
import { capturedType } from "./patterns.ts";
import { force } from "./slots.ts";
import { substitute } from "./substitute.ts";
import { filterUnion, mapUnion, orUnknown, union } from "./union.ts";

/** The type that the code around an expression wants it to have. */
export function expectedType(ev: Evaluator, file: SourceFile, node: Expression | Pattern): Type {
  const path =
    [node.start, node.end].map((offset) => pathAt(file.tree, offset)).find((nodes) => nodes.includes(node)) ??
    [];
  return orUnknown(
    expectedAt(ev, path.slice(0, path.indexOf(node) + 1), contextIn(scopeAt(file, node.start))),
  );
}

function expectedAt(ev: Evaluator, path: readonly Node[], context: Context): Type {
  const node = path.at(-1);
  const parent = path.at(-2);
  const around = (levels = 1): Type => expectedAt(ev, path.slice(0, -levels), context);
  const outside = (): Type =>
    expectedAt(ev, path.slice(0, -1), contextIn(scopeAt(context.scope.file, parent?.start ?? 0)));
  if (node?.kind === "MatchValue" || node?.kind === "MatchMapping") return matchedBy(ev, path, node, context);
  switch (parent?.kind) {
    case "Call":
      if (node === parent.func) return UNKNOWN;
      return convertedTo(ev, parent, node, context) ?? expectedArgument(ev, parent, node, context);
    case "Keyword": {
      const call = path.at(-3);
      if (call?.kind !== "Call" || !parent.name) return UNKNOWN;
      return dottedName(call.func) === "dict"
        ? valueUnder(ev, around(2), parent.name.id)
        : expectedArgument(ev, call, node, context);
    }
    case "AnnAssign":
      return node === parent.value ? annotationType(ev, parent.annotation, context) : UNKNOWN;
    case "Parameter":
      return parent.annotation && node === parent.default
        ? annotationType(ev, parent.annotation, context)
        : UNKNOWN;
    case "Assign": {
      const [target] = parent.targets;
      if (node !== parent.value || !target) return UNKNOWN;
      if (target.kind !== "Name") return evaluate(ev, target, context);
      const declarations = ownerOf(context.scope, target.id)?.bindings.symbols.get(target.id) ?? [];
      return (
        declarations
          .map((declaration) => declaredType(ev, declaration))
          .find(({ kind }) => kind !== "unknown") ?? UNKNOWN
      );
    }
    case "Return":
      return annotatedReturn(ev, context.scope);
    case "Compare":
      return node === parent.left ? UNKNOWN : evaluate(ev, parent.left, context);
    case "Yield":
      return elementOf(ev, annotatedReturn(ev, context.scope), isAsync(context.scope));
    case "AugAssign":
      return node === parent.value && /^[|+]/.test(parent.op)
        ? containersIn(ev, parent.target, context)
        : UNKNOWN;
    case "BinOp":
      return node === parent.right && parent.op === "|" ? containersIn(ev, parent.left, context) : UNKNOWN;
    case "MatchValue":
      return around();
    case "ListComp":
    case "SetComp":
    case "GeneratorExp":
      return node === parent.elt ? elementOf(ev, outside()) : UNKNOWN;
    case "DictComp":
      return mappingArgument(ev, outside(), node === parent.key ? 0 : 1);
    case "Subscript":
      return node === parent.slice ? mappingArgument(ev, evaluate(ev, parent.value, context), 0) : UNKNOWN;
    case "IfExp":
    case "BoolOp":
      return around();
    case "List":
    case "Set":
    case "Tuple":
      return path.at(-3)?.kind === "Compare" ? around() : elementOf(ev, around());
    case "DictItem":
      if (node !== parent.key)
        return valueUnder(ev, around(2), parent.key?.kind === "String" ? parent.key.value : "");
      return mappingArgument(ev, around(2), 0);
    default:
      return UNKNOWN;
  }
}

const isAsync = ({ node }: Scope): boolean => node.kind === "FunctionDef" && node.isAsync;

function valueUnder(ev: Evaluator, mapping: Type, key: string): Type {
  return mapUnion(mapping, (dict) =>
    dict.kind === "instance" && isTypedDict(ev, dict.cls)
      ? force(ev, typedDictFields(ev, dict).get(key)?.type)
      : mappingArgument(ev, dict, 1),
  );
}

/** What is merged into a list or a typed dict has its type. For other operands that says nothing. */
function containersIn(ev: Evaluator, node: Expression, context: Context): Type {
  return filterUnion(
    evaluate(ev, node, context),
    (type) => type.kind === "instance" && (nameOf(type) === "list" || isTypedDict(ev, type.cls)),
  );
}

/** The part of a `match` statement's subject that a pattern is tried on. */
function matchedBy(ev: Evaluator, path: readonly Node[], pattern: Pattern, context: Context): Type {
  const match = path.findLast((part) => part.kind === "Match");
  const whole = path.findLast((part) => part.kind === "MatchCase")?.pattern;
  return match && whole
    ? capturedType(ev, evaluate(ev, match.subject, context), whole, pattern, context)
    : UNKNOWN;
}

/** A dict display in `Song({…})` or `cast(Song, {…})` is meant to be of that type. */
function convertedTo(ev: Evaluator, call: Call, node: Node | undefined, context: Context): Type | undefined {
  const made = node?.kind === "Dict" || node?.kind === "Set" ? evaluate(ev, call.func, context) : UNKNOWN;
  const isConversion = made.kind === "class" ? isTypedDict(ev, made.cls) : nameOf(made) === "typing.cast";
  return isConversion ? evaluate(ev, call, context) : undefined;
}

function expectedArgument(ev: Evaluator, call: Call, node: Node | undefined, context: Context): Type {
  const args = argumentsOf(call, context);
  const candidates = signaturesOf(ev, evaluate(ev, call.func, context)).map(({ parameters }) => ({
    parameters,
    ...matchArguments(parameters, args),
  }));
  const fitting = candidates.filter(({ fits }) => fits);
  return union(
    (fitting.length > 0 ? fitting : candidates).map(({ parameters, pairs }) => {
      const parameter = pairs.find(({ argument }) => argument.node === node)?.parameter;
      if (!parameter) return NEVER;
      const declared = force(ev, parameter.type);
      if (declared.kind === "unknown" && parameter.declaration?.kind === "parameter")
        return documentedParameter(ev, parameter.declaration);
      // The argument itself stands in as unknown, so that the others keep their positions.
      const rest = args.map((argument) =>
        argument.node === node ? { ...argument, value: UNKNOWN } : argument,
      );
      const { solution } = solveArguments(
        ev,
        parameters.map((other) => (other === parameter ? { ...other, type: UNKNOWN } : other)),
        rest,
      );
      return substitute(ev, declared, solution);
    }),
  );
}
