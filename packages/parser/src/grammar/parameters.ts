import type { Expression, Parameter, Range, TypeParam } from "../ast.ts";
import { expression, starredOrPlain } from "./expressions.ts";
import { compact, NONE, type Parser } from "./parser.ts";

/** A parameter's category and its type comment are only known from what follows it. */
type Draft = { -readonly [Field in keyof Parameter]: Parameter[Field] };

/** Reads up to `closer`, which is `)` for a function and `:` for a lambda. */
export function parameters(p: Parser, closer: ")" | ":"): readonly Parameter[] {
  const list: Draft[] = [];
  const isLambda = closer === ":";
  let hasSlash = false;
  let hasStar = false;
  let hasDefault = false;
  let bareStar: Range | undefined;
  for (let hasMore = p.token !== closer; hasMore; ) {
    const { start, end } = p;
    let added: Draft | undefined;
    if (list.at(-1)?.category === "var-keyword") p.reportHere("No parameter can follow the '**' parameter");
    if (p.eat("/")) {
      if (hasSlash) p.report(start, end, "'/' can appear only once");
      else if (hasStar) p.report(start, end, "'/' must come before '*'");
      else if (list.length === 0) p.report(start, end, "'/' must follow at least one parameter");
      else for (const earlier of list) earlier.category = "positional-only";
      hasSlash = true;
    } else if (p.eat("*")) {
      if (hasStar) p.report(start, end, "'*' can appear only once");
      hasStar = true;
      if (p.at(",") || p.at(closer)) bareStar = { start, end };
      else added = parameter(p, start, "var-positional", isLambda);
    } else if (p.eat("**")) {
      added = parameter(p, start, "var-keyword", isLambda);
    } else {
      if (p.token === "(") p.reportHere("Parameters cannot be put in parentheses");
      added = parameter(p, start, hasStar ? "keyword-only" : "ordinary", isLambda);
      if (added.default !== undefined) hasDefault = true;
      else if (hasDefault && !hasStar)
        p.reportAt(added, "A parameter without a default cannot follow one with a default");
      bareStar = undefined;
    }
    const { typeComment } = p;
    hasMore = isLambda ? p.eat(",") && !p.at(":") : p.nextItem(")");
    if (added === undefined) continue;
    if (!isLambda) added.typeComment = typeComment ?? p.typeComment;
    list.push(added);
  }
  if (bareStar !== undefined) p.reportAt(bareStar, "A bare '*' must be followed by a named parameter");
  return compact(list);
}

function parameter(p: Parser, start: number, category: Parameter["category"], isLambda: boolean): Draft {
  const name = p.identifier("a parameter's name");
  let annotation: Expression | undefined;
  if (!isLambda && p.eat(":")) annotation = category === "var-positional" ? starredOrPlain(p) : expression(p);
  if (p.token === "=" && category.startsWith("var-"))
    p.reportHere("A '*' or '**' parameter cannot have a default");
  const value = p.eat("=") ? expression(p) : undefined;
  const end = p.lastEnd;
  return {
    kind: "Parameter",
    start,
    end,
    category,
    name,
    annotation,
    default: value,
    typeComment: undefined,
  };
}

export function typeParameters(p: Parser): readonly TypeParam[] {
  if (!p.eat("[")) return NONE;
  const list: TypeParam[] = [];
  do list.push(typeParameter(p));
  while (p.nextItem("]"));
  p.next();
  return compact(list);
}

function typeParameter(p: Parser): TypeParam {
  const { start } = p;
  const category = p.eat("*") ? "TypeVarTuple" : p.eat("**") ? "ParamSpec" : "TypeVar";
  const name = p.identifier("a type parameter's name");
  if (p.token === ":" && category !== "TypeVar") p.reportHere(`A ${category} cannot have a bound`);
  const bound = p.eat(":") ? expression(p) : undefined;
  const readDefault = category === "TypeVarTuple" ? starredOrPlain : expression;
  const value = p.eat("=") ? readDefault(p) : undefined;
  return { kind: "TypeParam", start, end: p.lastEnd, category, name, bound, default: value };
}
