import type { Call, Expression, Range, StringLiteral } from "@pylair/parser";
import {
  assignedValue,
  type ClassDeclaration,
  newVariable,
  type SyntheticBody,
  type VariableDeclaration,
} from "../binding/declaration.ts";
import type { Scope } from "../binding/scope.ts";
import { allDeclarations, ownerOf } from "../binding/symbols.ts";
import { isNamed, positionalArguments } from "../binding/syntax.ts";
import { limits } from "../limits.ts";

const classes = new WeakMap<Call, ClassDeclaration>();

/**
 * The class that a call such as `namedtuple("Point", "x y")` makes. `base` is its base class, and the fields
 * are read from the second argument or from keywords.
 */
export function syntheticClass(
  call: Call,
  scope: Scope,
  base: SyntheticBody["base"],
  hasFields = true,
): ClassDeclaration | undefined {
  const [name] = call.arguments;
  if (name?.kind !== "String") return undefined;
  const isTyped = base === "typing.NamedTuple" || base === "typing._TypedDict";
  return classMadeBy(call, scope, name.value, { start: name.start + 1, end: name.end - 1 }, () => ({
    base,
    fields: hasFields ? fieldsOf(call, scope, isTyped) : [],
  }));
}

/** The one class that stands for what a call makes. `node` is the nearest thing that it has to a written name. */
export function classMadeBy(
  call: Call,
  scope: Scope,
  name: string,
  node: Range,
  body: () => SyntheticBody,
): ClassDeclaration {
  let cls = classes.get(call);
  if (!cls) {
    cls = { kind: "class", name, node, scope, isLive: true, definition: undefined, synthetic: body() };
    classes.set(call, cls);
  }
  return cls;
}

function fieldsOf(call: Call, scope: Scope, isTyped: boolean): VariableDeclaration[] {
  const named = (literal: StringLiteral, value?: Expression): VariableDeclaration[] => {
    // One string may list several names, and each gets its own range where the text spells it.
    const written = scope.file.textOf(literal);
    return (value ? [literal.value] : literal.value.split(/[\s,]+/).filter(Boolean)).map((name) => {
      const start =
        literal.start + (/^\w+$/.test(name) ? Math.max(0, written.search(new RegExp(`\\b${name}\\b`))) : 1);
      return newVariable({
        name,
        node: { start, end: start + name.length },
        scope,
        statement: call,
        annotation: isTyped ? value : undefined,
      });
    });
  };
  const read = (written: Expression, depth = 0): VariableDeclaration[] => {
    const node = listingBehind(written, scope);
    if (node.kind === "String") return named(node);
    if (node.kind === "BinOp" && /^[+|]$/.test(node.op) && depth < limits.exportIndirections) {
      const parts = [node.left, node.right].map((part) => read(part, depth + 1));
      // With a part missing, the others would be at the wrong positions.
      return parts.every(({ length }) => length > 0) ? parts.flat() : [];
    }
    if (node.kind === "Dict")
      return node.items.flatMap(({ key, value }) => (key?.kind === "String" ? named(key, value) : []));
    return ("elts" in node ? node.elts : []).flatMap((element) => {
      const [name, value] = "elts" in element ? element.elts : [element];
      return name?.kind === "String" ? named(name, value) : [];
    });
  };
  const [, fields] = call.arguments;
  if (fields?.kind !== "Keyword") return fields ? read(fields) : [];
  if (fields.name?.id === "field_names" || fields.name?.id === "names") return read(fields.value);
  return call.arguments.flatMap((argument) =>
    argument.kind === "Keyword" && argument.name
      ? newVariable({
          name: argument.name.id,
          node: argument.name,
          scope,
          statement: call,
          annotation: argument.value,
        })
      : [],
  );
}

/** The literal that lists the names, behind `NAMES`, `"a b".split()` or `list(NAMES)`. Only a constant of the same file is read. */
function listingBehind(node: Expression, scope: Scope, depth = 0): Expression {
  if (depth >= limits.exportIndirections) return node;
  if (node.kind === "Call") {
    const isMethod = node.func.kind === "Attribute" && isNamed(node, /^(split|keys|items)$/);
    const [operand] =
      isMethod && node.func.kind === "Attribute"
        ? [node.func.value]
        : isNamed(node, /^(list|tuple|dict)$/)
          ? positionalArguments(node)
          : [];
    return operand ? listingBehind(operand, scope, depth + 1) : node;
  }
  if (node.kind === "DictComp" || node.kind === "ListComp" || node.kind === "GeneratorExp") {
    // In `{name: … for name in NAMES}` and `[(name, …) for name in NAMES]`, the names are those of the loop.
    const [loop, ...others] = node.generators;
    const made =
      node.kind === "DictComp" ? node.key : node.elt.kind === "Tuple" ? node.elt.elts[0] : node.elt;
    const isLoopVariable =
      made?.kind === "Name" && loop?.target.kind === "Name" && made.id === loop.target.id;
    return isLoopVariable && others.length + loop.ifs.length === 0
      ? listingBehind(loop.iter, scope, depth + 1)
      : node;
  }
  const owner = node.kind === "Name" ? ownerOf(scope, node.id) : undefined;
  const [only, ...others] = owner && node.kind === "Name" ? allDeclarations(owner, node.id) : [];
  const value = only && others.length === 0 ? assignedValue(only) : undefined;
  return owner && value ? listingBehind(value, owner, depth + 1) : node;
}
