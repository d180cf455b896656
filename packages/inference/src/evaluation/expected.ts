import { type Call, type Expression, type Node, pathAt } from "@pylair/parser";
import { scopeAt } from "../binding/scope-at.ts";
import { ownerOf } from "../binding/symbols.ts";
import { argumentsOf, matchArguments, solveArguments } from "../calls/arguments.ts";
import { annotatedReturn, signaturesOf } from "../calls/signatures.ts";
import { isTypedDict, typedDictFields } from "../classes/records.ts";
import type { Evaluator } from "../evaluator.ts";
import type { SourceFile } from "../files/source-file.ts";
import { NEVER, type Type, UNKNOWN } from "../types/type.ts";
import { annotationType } from "./annotations.ts";
import { mappingArgument } from "./collections.ts";
import { type Context, contextIn } from "./context.ts";
import { declaredType } from "./declarations.ts";
import { documentedParameter } from "./documented-types.ts";
import { evaluate } from "./expressions.ts";
import { elementOf } from "./iteration.ts";
import { force } from "./slots.ts";
import { substitute } from "./substitute.ts";
import { mapUnion, orUnknown, union } from "./union.ts";

/** The type that the code around an expression wants it to have. */
export function expectedType(ev: Evaluator, file: SourceFile, node: Expression): Type {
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
  switch (parent?.kind) {
    case "Call":
      return node === parent.func ? UNKNOWN : expectedArgument(ev, parent, node, context);
    case "Keyword": {
      const call = path.at(-3);
      return call?.kind === "Call" && parent.name ? expectedArgument(ev, call, node, context) : UNKNOWN;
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
    case "MatchValue": {
      const match = path.findLast((part) => part.kind === "Match");
      return match ? evaluate(ev, match.subject, context) : UNKNOWN;
    }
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
      return mapUnion(around(2), (dict) => {
        if (dict.kind !== "instance" || !isTypedDict(ev, dict.cls))
          return mappingArgument(ev, dict, node === parent.key ? 0 : 1);
        return parent.key?.kind === "String" && node === parent.value
          ? force(ev, typedDictFields(ev, dict).get(parent.key.value)?.type)
          : UNKNOWN;
      });
    default:
      return UNKNOWN;
  }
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
