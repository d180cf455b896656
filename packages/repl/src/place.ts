/** What kind of place the cursor is in, from the syntax alone. */
import { type Call, type Expression, type Node, parse, pathAt } from "@pylair/parser";

/** Written at the cursor, it makes `x.` and `x.in` an attribute and `f(` a call with an argument. */
export const CURSOR = "_pylair_cursor";

/** Something whose keys could be written at the cursor: `of[…]`, or `of.through(…)`. */
export interface Container {
  readonly of: Expression;
  readonly through: string | null;
}

export type Place = { readonly typed: string } & (
  | { readonly kind: "member"; readonly receiver: Expression }
  | { readonly kind: "name"; readonly call: Call | undefined; readonly containers: readonly Container[] }
  | {
      readonly kind: "string";
      readonly quote: string;
      readonly isClosed: boolean;
      readonly containers: readonly Container[];
    }
  | { readonly kind: "import"; readonly from: string | undefined }
  | { readonly kind: "other" }
);

/** The nodes are those of `before + CURSOR + after`. */
export function placeAt(before: string, after: string): Place {
  const text = before + CURSOR + after;
  const path = pathAt(parse(text).module, before.length + 1);
  const typed = /\p{XID_Continue}*$/u.exec(before.slice(-200))?.[0] ?? "";
  const [leaf, parent] = [path.at(-1), path.at(-2)];
  const statement = path.find((node) => node.kind === "Import" || node.kind === "ImportFrom");
  if (statement) {
    const takesNames = statement.kind === "ImportFrom" && parent?.kind === "Alias" && statement.level === 0;
    return {
      kind: "import",
      typed,
      from: takesNames ? statement.module.map(({ id }) => id).join(".") : undefined,
    };
  }
  if (leaf?.kind === "String") {
    const [, quote, inside = ""] = /^(["'])((?:\\.|(?!\1)[^\\\n])*)$/.exec(before.slice(leaf.start)) ?? [];
    if (!quote) return { kind: "other", typed };
    const isClosed = text.slice(before.length, leaf.end).includes(quote);
    return { kind: "string", typed: inside, quote, isClosed, containers: containersAround(path) };
  }
  if (leaf?.kind === "Identifier" && parent?.kind === "Attribute")
    return { kind: "member", typed, receiver: parent.value };
  const isKeywordName = leaf?.kind === "Identifier" && parent?.kind === "Keyword";
  if (leaf?.kind !== "Name" && !isKeywordName) return { kind: "other", typed };
  const around = isKeywordName ? path.at(-3) : parent;
  const call = around?.kind === "Call" && around.open < before.length ? around : undefined;
  return {
    kind: "name",
    typed,
    call,
    containers: parent?.kind === "Subscript" ? containersAround(path) : [],
  };
}

/** Likeliest first. In `df.loc[:, "` the keys are not those of `df.loc`, but those that `df` takes through it. */
function containersAround(path: readonly Node[]): Container[] {
  const at = path.findLastIndex(
    ({ kind }, index) => index < path.length - 1 && kind !== "List" && kind !== "Tuple" && kind !== "Keyword",
  );
  const [around, inner] = [path[at], path[at + 1]];
  const through = (node: Expression): Container[] =>
    node.kind === "Attribute" ? [{ of: node.value, through: node.attr.id }] : [];
  if (around?.kind === "Call") {
    const isFirst = around.arguments[0] === inner || inner?.kind === "Keyword";
    return isFirst ? through(around.func) : [];
  }
  if (around?.kind !== "Subscript" || around.slice !== inner) return [];
  const { value, slice } = around;
  const isLaterAxis = slice.kind === "Tuple" && slice.elts[0] !== path[at + 2];
  const isGrouped =
    value.kind === "Call" && value.func.kind === "Attribute" && value.func.attr.id === "groupby";
  if (isGrouped) return through(value.func);
  return [{ of: value, through: null }, ...(isLaterAxis ? through(value) : [])];
}
