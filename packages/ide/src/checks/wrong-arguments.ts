/**
 * A call with a missing argument, too many, an unknown keyword or one given twice, which no overload or override
 * takes. A decorator that may change the signature turns it off. The arguments' types are a type checker's business.
 *
 * Where the receiver of a method is not sure, it is a warning, and needs every function of that name in the project
 * to refuse the call too.
 */
import { hasUnknown, type Signature, type Steps, type Survey } from "@pylair/inference";
import type { Attribute, Call } from "@pylair/parser";
import { type ArgumentProblem, argumentProblems } from "./argument-problems.ts";
import { type Check, holdersOf, type Place } from "./check.ts";
import { isGuarded } from "./guards.ts";
import { type Inspection, syntaxErrorsIn } from "./inspection.ts";
import { isSlipFor } from "./similar-names.ts";

export const wrongArguments: Check = {
  code: "wrong-arguments",
  option: "wrongArguments",
  pylint: [
    "no-value-for-parameter",
    "E1120",
    "too-many-function-args",
    "E1121",
    "unexpected-keyword-arg",
    "E1123",
    "redundant-keyword-arg",
    "E1124",
    "missing-kwoa",
    "E1125",
  ],
  kinds: ["Call"],
  *find(place, inspection) {
    const { node: call } = place;
    if (call.kind !== "Call" || !call.isClosed) return [];
    const { file } = inspection;
    const seen = inspection.signaturesOf(call);
    if (seen.some((signature) => takes(signature, call))) return [];
    if (seen.length === 0 && call.func.kind !== "Attribute") return [];
    const survey = yield* inspection.survey();
    if (!survey) return [];
    const targets = seen.length > 0 ? yield* survey.callTargets(file, call) : undefined;
    const problems = targets
      ? fewestProblems(targets, call)
      : yield* unsureProblems(place, call, inspection, survey);
    if (problems.length === 0 || isGuarded(file, place, "TypeError")) return [];
    const severity = targets ? "error" : "warning";
    return problems.map(({ start, end, message, suggestion }) => ({
      start,
      end,
      severity,
      message,
      suggestion,
    }));
  },
};

const takes = (signature: Signature, call: Call): boolean => argumentProblems(signature, call).length === 0;

/** Those of the signature that comes nearest, which are none if one takes the call. */
function fewestProblems(signatures: readonly Signature[], call: Call): ArgumentProblem[] {
  const cost = (problems: readonly ArgumentProblem[]): number =>
    problems.reduce((sum, { suggestion }) => sum + (suggestion === undefined ? 2 : 1), 0);
  const [fewest = []] = signatures
    .map((one) => argumentProblems(one, call))
    .sort((a, b) => cost(a) - cost(b));
  // A stub's overloads list the forms that are of use, and compiled code takes its keywords in any.
  const isOfOtherOverload = ({ keyword }: ArgumentProblem): boolean =>
    signatures.some(
      ({ function: callee, parameters }) =>
        callee?.scope.file.isStub && parameters.some(({ name }) => name === keyword),
    );
  return fewest.every(isOfOtherOverload) || signatures.some(isHalfWritten) ? [] : fewest;
}

function isHalfWritten({ function: callee, constructs }: Signature): boolean {
  const definition = callee?.scope.declaration ?? constructs?.cls;
  const node = definition?.definition;
  if (!definition || !node) return false;
  const end = node.kind === "FunctionDef" ? node.bodyStart : node.end;
  return syntaxErrorsIn(definition.scope.file).some(({ start }) => node.start <= start && start <= end);
}

function* unsureProblems(
  place: Place,
  call: Call,
  inspection: Inspection,
  survey: Survey,
): Steps<ArgumentProblem[]> {
  const { file, searching } = inspection;
  const { func } = call;
  if (func.kind !== "Attribute" || func.attr.id.startsWith("__")) return [];
  const namesakes = yield* survey.namesakes(file, func.attr.id, (signature) => takes(signature, call));
  if (!namesakes || (namesakes.length === 0 && inspection.signaturesOf(call).length === 0)) return [];
  if (survey.sureType(file, func.value) && namesakes.length === 0) return [];
  const receiver = searching.typeOf(file, func.value);
  yield;
  // It may as well be a list or a string, whose methods are no namesakes in the project.
  if (receiver.kind === "union" && searching.isCommonMember(func.attr.id)) return [];
  const isSeen = searching.attributeDefinitions(receiver, func.attr.id).length > 0;
  // A class that is known without such a method gets it at run time, and not from a namesake.
  if (!isSeen && !hasUnknown(receiver) && searching.lookUpMember(receiver, func.attr.id).kind === "unknown")
    return [];
  const likely = isSeen ? yield* survey.memberTargets(file, receiver, func.attr.id) : [];
  const problems = likely ? fewestProblems([...likely, ...namesakes], call) : [];
  if (!likely || problems.length === 0) return [];
  const isOwn = (signature: Signature): boolean => signature.function?.scope.file.isLibrary === false;
  if (likely.length > 0 && (!hasUnknown(receiver) || likely.every(isOwn))) return problems;
  for (const { keyword, suggestion, start, end } of problems) {
    const isSlip = keyword !== undefined && suggestion !== undefined && isSlipFor(keyword, suggestion);
    if (isSlip && !(yield* survey.isSpelledElsewhere(file, { kind: "Identifier", id: keyword, start, end })))
      return problems;
  }
  if (likely.length > 0 || mayBeForeign(place, func, inspection)) return [];
  return (yield* survey.isDefinedInLibraries(func.attr.id)) ? [] : problems;
}

/** Whether the receiver may well come from code that cannot be read: a missing library, or what a wrapper wraps. */
function mayBeForeign(place: Place, func: Attribute, { file, quick }: Inspection): boolean {
  const isWrapper = [...holdersOf(place)].some(
    ([holder]) => holder.kind === "FunctionDef" && holder.name.id === func.attr.id,
  );
  const imports = file.text.matchAll(/^[ \t]*(?:from[ \t]+(\w+)[\w.]*[ \t]+import|import[ \t]+(\w+))/gm);
  const isUnread = (name: string): boolean => {
    const module = quick.module(name, file);
    return !module || (module.path === undefined && module.folders.length === 0);
  };
  return isWrapper || [...imports].some(([, from, plain]) => isUnread(from ?? plain ?? ""));
}
