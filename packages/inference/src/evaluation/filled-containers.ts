import type { Argument, Node } from "@pylair/parser";
import type { VariableDeclaration } from "../binding/declaration.ts";
import { referenceKey } from "../binding/reference-key.ts";
import { scopeAt } from "../binding/scope-at.ts";
import { ownerOf } from "../binding/symbols.ts";
import { type Evaluator, Table } from "../evaluator.ts";
import { nodesAtName, offsetsOfWord } from "../files/text-search.ts";
import { limits } from "../limits.ts";
import { canonicalName } from "../types/names.ts";
import { NEVER, type Slot, type Type, UNKNOWN } from "../types/type.ts";
import { mappingArgument } from "./collections.ts";
import { type Context, contextIn, type Frame, isLibraryContext } from "./context.ts";
import { evaluate } from "./expressions.ts";
import { elementOf } from "./iteration.ts";
import { force, lazy } from "./slots.ts";
import { standardInstance } from "./standard-types.ts";
import { orUnknown, union, widen } from "./union.ts";

/** The element types of `items = []`, from what is put into it later. */

const SEQUENCES = new Set([
  "list",
  "set",
  "collections.deque",
  "_weakrefset.WeakSet",
  "queue.Queue",
  "asyncio.queues.Queue",
]);
const MAPPINGS = new Set([
  "dict",
  "collections.defaultdict",
  "collections.OrderedDict",
  "weakref.WeakKeyDictionary",
  "weakref.WeakValueDictionary",
]);
const MAY_INSERT =
  /\[|\.(?:append|appendleft|add|insert|extend|extendleft|update|setdefault|put|put_nowait)\(/y;
const firstArguments = new Table<Type>(UNKNOWN, NEVER);
const secondArguments = new Table<Type>(UNKNOWN, NEVER);

export function withInsertions(type: Type, declaration: VariableDeclaration, frame: Frame | undefined): Type {
  if (type.kind !== "instance" || declaration.scope.file.isStub || declaration.name === "") return type;
  const name = canonicalName(type.cls);
  const isMapping = MAPPINGS.has(name);
  if (!isMapping && !SEQUENCES.has(name)) return type;
  const isLibrary = isLibraryContext({ scope: declaration.scope, frame });
  const argument = (index: 0 | 1): Slot =>
    lazy((ev) =>
      ev.infer(index === 0 ? firstArguments : secondArguments, declaration, frame, isLibrary, () => {
        // Only the insertions that name the variable are seen.
        ev.lower("likely");
        const initial = force(ev, type.args[index]);
        const inserted = insertions(declaration, frame).map(({ nodes, context }) =>
          widen(insertedType(ev, nodes, context, isMapping ? index : "element")),
        );
        return orUnknown(union([initial.kind === "unknown" ? NEVER : initial, ...inserted]));
      }),
    );
  return { ...type, args: isMapping ? [argument(0), argument(1)] : [argument(0)] };
}

/** The places that may put something into the variable: the reference to it, then the nodes around that. */
function insertions(
  { name, scope, receiver }: VariableDeclaration,
  frame: Frame | undefined,
): { nodes: Node[]; context: Context }[] {
  const isAttribute = receiver !== undefined || scope.kind === "class";
  const region = isAttribute && scope.kind !== "class" ? (scope.enclosingClass?.body ?? scope) : scope;
  const found: { nodes: Node[]; context: Context }[] = [];
  for (const offset of offsetsOfWord(scope.file.text, name, region.node, MAY_INSERT)) {
    const nodes = nodesAtName(scope.file, offset).slice(isAttribute ? 1 : 0);
    const [reference] = nodes;
    const inner = scopeAt(scope.file, offset);
    const isSame = isAttribute
      ? reference?.kind === "Attribute" &&
        ["self", "cls", receiver && referenceKey(receiver)].includes(referenceKey(reference.value) ?? "")
      : reference?.kind === "Name" && ownerOf(inner, name) === ownerOf(scope, name);
    if (
      isSame &&
      isInsertion(nodes) &&
      found.push({ nodes, context: contextIn(inner, frame) }) >= limits.assignments
    )
      break;
  }
  return found;
}

function isInsertion([reference, access, user]: readonly Node[]): boolean {
  if (access?.kind === "Attribute") return user?.kind === "Call";
  if (access?.kind !== "Subscript" || access.value !== reference) return false;
  return user?.kind === "Assign"
    ? user.targets.includes(access)
    : user?.kind === "Attribute" && ["append", "add"].includes(user.attr.id);
}

function insertedType(
  ev: Evaluator,
  [, access, user, outer, outermost]: readonly Node[],
  context: Context,
  part: 0 | 1 | "element",
): Type {
  const typeOf = (node: Argument | undefined): Type =>
    node && node.kind !== "Keyword" ? evaluate(ev, node, context) : NEVER;
  /** In `groups[key].append(x)` and `groups.setdefault(key, []).append(x)` the values are containers of x. */
  const nested = (method: Node | undefined, site: Node | undefined): Type | undefined => {
    if (method?.kind !== "Attribute" || site?.kind !== "Call" || !["append", "add"].includes(method.attr.id))
      return undefined;
    return standardInstance(ev, method.attr.id === "add" ? "set" : "list", [
      widen(typeOf(site.arguments[0])),
    ]);
  };
  if (access?.kind === "Subscript") {
    if (part === 0) return typeOf(access.slice);
    if (user?.kind !== "Assign") return part === 1 ? (nested(user, outer) ?? NEVER) : NEVER;
    return access.slice.kind === "Slice" ? elementOf(ev, typeOf(user.value)) : typeOf(user.value);
  }
  if (access?.kind !== "Attribute" || user?.kind !== "Call") return NEVER;
  const [first, second] = user.arguments;
  switch (access.attr.id) {
    case "insert":
      return typeOf(second);
    case "setdefault":
      return part === 0 ? typeOf(first) : (nested(outer, outermost) ?? typeOf(second));
    case "update":
    case "extend":
    case "extendleft":
      return part === "element" ? elementOf(ev, typeOf(first)) : mappingArgument(ev, typeOf(first), part);
    default:
      return typeOf(first);
  }
}
