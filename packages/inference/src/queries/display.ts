import { functionSignature } from "../calls/signatures.ts";
import { force } from "../evaluation/slots.ts";
import type { Evaluator } from "../evaluator.ts";
import { limits } from "../limits.ts";
import { canonicalName } from "../types/names.ts";
import {
  type InstanceType,
  membersOf,
  type SignatureParameter,
  type Slot,
  toInstance,
} from "../types/type.ts";

/** A type as one would write it in an annotation. What is unknown reads `Any`, and is left out of unions. */
export function display(ev: Evaluator, slot: Slot, depth = 0): string {
  if (depth >= limits.typeDepth) return "...";
  const inner = (part: Slot): string => display(ev, part, depth + 1);
  const type = force(ev, slot);
  switch (type.kind) {
    case "unknown":
      return "Any";
    case "never":
      return depth === 0 ? "Never" : "Any";
    case "none":
      return "None";
    case "instance":
      return type.isDeclared ? `Literal[${displayLiteral(type)}]` : displayInstance(type, inner);
    case "class":
      return `type[${displayInstance(toInstance(type), inner)}]`;
    case "function": {
      const { parameters, returns } = functionSignature(ev, type);
      return displayCallable(parameters, returns, inner);
    }
    case "callable": {
      const rest = type.rest === "any" ? "..." : type.rest?.name;
      return rest
        ? `Callable[${rest}, ${inner(type.returns)}]`
        : displayCallable(type.parameters, type.returns, inner);
    }
    case "property":
    case "super":
      return type.kind;
    case "type-variable":
      return type.isClass
        ? `type[${type.name}]`
        : type.category === "TypeVarTuple"
          ? `*${type.name}`
          : type.name;
    case "alias":
      return `type[${display(ev, type.target, depth)}]`;
    case "special-form":
      return type.name;
    case "module":
      return `Module("${type.name}")`;
    case "union": {
      const members = membersOf(type);
      const literals = members.filter((member) => member.kind === "instance" && member.isDeclared);
      const others = members.filter(
        (member) => !literals.includes(member) && member.kind !== "unknown" && member.kind !== "none",
      );
      const parts = others.map((other) => display(ev, other, depth));
      if (literals.length > 0)
        parts.push(
          `Literal[${literals.flatMap((literal) => (literal.kind === "instance" ? displayLiteral(literal) : [])).join(", ")}]`,
        );
      if (parts.length === 0) parts.push("Any");
      if (members.some(({ kind }) => kind === "none")) parts.push("None");
      return [...new Set(parts)].join(" | ");
    }
  }
}

function displayCallable(
  parameters: readonly SignatureParameter[],
  returns: Slot,
  inner: (slot: Slot) => string,
): string {
  const isPlain = parameters.every(
    ({ category }) => category === "ordinary" || category === "positional-only",
  );
  return `Callable[${isPlain ? `[${parameters.map(({ type }) => inner(type)).join(", ")}]` : "..."}, ${inner(returns)}]`;
}

function displayInstance({ cls, args, items }: InstanceType, inner: (slot: Slot) => string): string {
  const isTuple = canonicalName(cls) === "tuple";
  if (isTuple && items) return `tuple[${items.map(inner).join(", ") || "()"}]`;
  const shown = args.map(inner);
  if (shown.every((text) => text === "Any") || canonicalName(cls) === "bool") return cls.name;
  return `${cls.name}[${shown.join(", ")}${isTuple ? ", ..." : ""}]`;
}

/** The source text of a literal's value. */
export function displayLiteral({ cls, literal }: InstanceType): string {
  switch (canonicalName(cls)) {
    case "str":
      return JSON.stringify(literal);
    case "bytes":
      return `b${JSON.stringify(literal)}`;
    case "bool":
      return literal ? "True" : "False";
    case "int":
      return String(literal);
    default:
      return `${cls.name}.${literal}`;
  }
}
