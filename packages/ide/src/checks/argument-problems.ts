import { type Signature, takesKeyword, takesPosition } from "@pylair/inference";
import type { Call, Range } from "@pylair/parser";
import { nearestName } from "./similar-names.ts";
import { counted, listed } from "./wording.ts";

export interface ArgumentProblem extends Range {
  readonly message: string;
  /** For an unknown keyword, the one that is written and the one that was probably meant. */
  readonly keyword?: string;
  readonly suggestion?: string | undefined;
}

/** Why Python would refuse to pass these arguments. What `*` and `**` bring is taken to be whatever is needed. */
export function argumentProblems(signature: Signature, call: Call): ArgumentProblem[] {
  const { parameters } = signature;
  const subject = `${signature.name}()`;
  const callee = call.func.kind === "Attribute" ? call.func.attr : call.func;
  if (lacksReceiver(signature))
    return [{ start: callee.start, end: call.end, message: `${subject} has no parameter for its object` }];
  const byPosition = parameters.filter(takesPosition);
  const has = (category: string): boolean => parameters.some((parameter) => parameter.category === category);
  const positional = call.arguments.filter(({ kind }) => kind !== "Keyword" && kind !== "Starred");
  const keywords = call.arguments.filter((argument) => argument.kind === "Keyword");
  const given = new Set(byPosition.slice(0, positional.length));
  const problems: ArgumentProblem[] = [];

  const [firstExtra] = has("var-positional") ? [] : positional.slice(byPosition.length);
  if (firstExtra) {
    const most = byPosition.some(({ defaultText }) => defaultText !== undefined) ? "at most " : "";
    const takes =
      byPosition.length === 0
        ? "no positional arguments"
        : most + counted(byPosition.length, "positional argument");
    const message = `${subject} takes ${takes}, but gets ${positional.length}`;
    problems.push({ start: firstExtra.start, end: positional.at(-1)?.end ?? firstExtra.end, message });
  }

  for (const { name } of keywords) {
    if (!name) continue;
    const { id, start, end } = name;
    const parameter = parameters.find((one) => one.name === id && takesKeyword(one));
    if (parameter) {
      if (given.has(parameter)) problems.push({ start, end, message: `${subject} gets "${id}" twice` });
      given.add(parameter);
    } else if (has("var-keyword")) {
    } else if (byPosition.some((one) => one.name === id)) {
      problems.push({ start, end, message: `${subject} takes "${id}" by position only` });
    } else {
      const isFree = (one: (typeof parameters)[number]): boolean =>
        takesKeyword(one) && !given.has(one) && !keywords.some((other) => other.name?.id === one.name);
      const suggestion = nearestName(
        id,
        parameters.filter(isFree).map((one) => one.name),
      );
      problems.push({ start, end, message: `${subject} has no parameter "${id}"`, keyword: id, suggestion });
    }
  }
  // One mistake often leaves a parameter without its argument as well.
  if (problems.length > 0) return problems;

  const hasStar = call.arguments.some(({ kind }) => kind === "Starred");
  const hasStars = keywords.some(({ name }) => !name);
  const missing = parameters.filter(
    (one) =>
      (takesPosition(one) || takesKeyword(one)) &&
      one.defaultText === undefined &&
      !given.has(one) &&
      !(hasStar && takesPosition(one)) &&
      !(hasStars && takesKeyword(one)),
  );
  if (missing.length === 0) return [];
  const names = listed(missing.map((one) => one.name));
  return [
    {
      start: callee.start,
      end: call.end,
      message: `${subject} is missing the argument${missing.length > 1 ? "s" : ""} ${names}`,
    },
  ];
}

/** A method that was written without `self`. */
function lacksReceiver({ function: callee }: Signature): boolean {
  const node = callee?.receiver && callee.scope.node;
  return (
    node?.kind === "FunctionDef" &&
    node.decorators.length === 0 &&
    node.parameters.every(({ category }) => category === "keyword-only" || category === "var-keyword")
  );
}
