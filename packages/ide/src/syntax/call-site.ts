import { type SignatureParameter, type SourceFile, takesKeyword, takesPosition } from "@pylair/inference";
import { type Argument, type Call, pathAt } from "@pylair/parser";
import { skipSpaceBack } from "./text.ts";

/** A cursor between the parentheses of a call. */
export interface CallSite {
  readonly call: Call;
  /** The arguments that a comma parts from the cursor. */
  readonly before: readonly Argument[];
  /** The argument that is being written, unless it is still empty. */
  readonly current: Argument | undefined;
}

/** The innermost call whose parentheses hold the cursor. They need not be closed. */
export function callSiteAt(file: SourceFile, offset: number): CallSite | undefined {
  // An unclosed call ends with its last line, and the cursor may be on the next.
  const anchors = new Set([offset, skipSpaceBack(file.text, offset)]);
  const [call] = [...anchors]
    .flatMap((anchor) => pathAt(file.tree, anchor))
    .filter((node) => node.kind === "Call")
    .filter((call) => call.open < offset && (offset < call.end || !call.isClosed))
    .sort((a, b) => b.open - a.open);
  if (!call) return undefined;
  const isFinished = (argument: Argument, index: number): boolean => {
    const gap = file.text.slice(argument.end, Math.min(offset, call.arguments[index + 1]?.start ?? offset));
    return gap.replace(/#.*/g, "").includes(",");
  };
  const count = call.arguments.findLastIndex(isFinished) + 1;
  return { call, before: call.arguments.slice(0, count), current: call.arguments[count] };
}

export const isPositional = ({ kind }: Argument): boolean => kind !== "Keyword" && kind !== "Starred";

/** The parameters that no argument but the current one fills. */
export function unfilledParameters(
  parameters: readonly SignatureParameter[],
  { call, before, current }: CallSite,
): SignatureParameter[] {
  const byPosition = parameters.filter(takesPosition).slice(0, before.filter(isPositional).length);
  const named = call.arguments.map((argument) =>
    argument.kind === "Keyword" && argument !== current ? argument.name?.id : "",
  );
  return parameters.filter(
    (parameter) =>
      !byPosition.includes(parameter) && !(takesKeyword(parameter) && named.includes(parameter.name)),
  );
}

/** The parameter that the argument at the cursor goes to. */
export function activeParameter(
  parameters: readonly SignatureParameter[],
  site: CallSite,
): SignatureParameter | undefined {
  const { before, current } = site;
  const variadic = (category: string) => parameters.find((parameter) => parameter.category === category);
  if (current?.kind === "Keyword") {
    const name = current.name?.id;
    return (
      parameters.find((parameter) => takesKeyword(parameter) && parameter.name === name) ??
      variadic("var-keyword")
    );
  }
  const open = unfilledParameters(parameters, site);
  if (current?.kind === "Starred") return variadic("var-positional") ?? open.find(takesPosition);
  const byPosition = before.some(({ kind }) => kind === "Keyword")
    ? undefined
    : (parameters.filter(takesPosition)[before.filter(isPositional).length] ?? variadic("var-positional"));
  if (byPosition || (current && current.kind !== "Name")) return byPosition;
  // Only a keyword can stand here, and a bare name is the start of one.
  const keywords = open.filter(takesKeyword);
  const begun = keywords.find(({ name }) => name.startsWith(current?.id ?? ""));
  return begun ?? variadic("var-keyword") ?? keywords[0];
}
