/** What the checks of a call's result have in common. */
import {
  isNamed,
  nodesAt,
  offsetsOfWord,
  ownDeclarations,
  type Signature,
  type Steps,
  scopeAt,
} from "@pylair/inference";
import type { Call, FunctionDef, Name, Node } from "@pylair/parser";
import type { Inspection } from "./inspection.ts";

const LEAVES_RESULT = /^(staticmethod|classmethod|overload|final|override|deprecated)$/;

/** Whether all that a call can reach is a plain `def` that passes the test. */
export function* callsOnly(
  inspection: Inspection,
  call: Call,
  test: (definition: FunctionDef, signature: Signature) => boolean,
): Steps<boolean> {
  const passes = (signature: Signature): boolean => {
    const node = signature.constructs ? undefined : signature.function?.scope.node;
    return (
      node?.kind === "FunctionDef" &&
      node.decorators.every((decorator) => isNamed(decorator, LEAVES_RESULT)) &&
      test(node, signature)
    );
  };
  const allPass = (signatures: readonly Signature[] = []): boolean =>
    signatures.length > 0 && signatures.every(passes);
  if (!allPass(inspection.signaturesOf(call))) return false;
  const survey = yield* inspection.survey();
  return survey !== undefined && allPass(yield* survey.callTargets(inspection.file, call));
}

/** The variable that a statement gives a call's result to, if there is just one. */
export function variableOf(statement: Node | undefined, call: Call): Name | undefined {
  const targets =
    statement?.kind === "Assign"
      ? statement.targets
      : statement?.kind === "AnnAssign"
        ? [statement.target]
        : [];
  const [target] = targets;
  const isValue = statement !== undefined && "value" in statement && statement.value === call;
  return isValue && targets.length === 1 && target?.kind === "Name" ? target : undefined;
}

/** The uses of a variable from the end of `statement` until it is assigned again, each with the nodes around it. */
export function usesAfter({ file }: Inspection, { id, start }: Name, statement: Node): Node[][] {
  const scope = scopeAt(file, start);
  const next = ownDeclarations(scope, id).find(({ node }) => node.start >= statement.end);
  const end = next?.kind === "variable" ? next.statement.end : (next?.node.start ?? scope.node.end);
  return offsetsOfWord(file.text, id, { start: statement.end, end })
    .filter((offset) => offset !== next?.node.start)
    .map((offset) => nodesAt(file, offset))
    .filter(([node]) => node?.kind === "Name");
}
