import type { Argument, Node } from "@pylair/parser";
import type { VariableDeclaration } from "../binding/declaration.ts";
import { ownerClass } from "../binding/declaration.ts";
import { referenceKey } from "../binding/reference-key.ts";
import { scopeAt } from "../binding/scope-at.ts";
import { ownerOf } from "../binding/symbols.ts";
import { dottedName, isNamed, isTarget, lastName } from "../binding/syntax.ts";
import { argumentsOf, matchArguments } from "../calls/arguments.ts";
import { argumentFrame } from "../calls/returns.ts";
import { openParameters } from "../calls/signatures.ts";
import { isSubclass } from "../classes/hierarchy.ts";
import { type Evaluator, Table } from "../evaluator.ts";
import { nodesAtName, offsetsOfWord } from "../files/text-search.ts";
import { limits } from "../limits.ts";
import { canonicalName } from "../types/names.ts";
import { membersOf, NEVER, type Slot, type Type, UNKNOWN } from "../types/type.ts";
import { callsIn } from "./call-sites.ts";
import { mappingArgument } from "./collections.ts";
import { type Context, contextIn, type Frame, isLibraryContext } from "./context.ts";
import { evaluate } from "./expressions.ts";
import { elementOf } from "./iteration.ts";
import { writtenOrigin } from "./names.ts";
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
const MAY_MOVE = /\[|\)|\.(?:append|insert|extend|pop|remove|clear|sort|reverse)\b/y;
const MAY_BE_SHARED = /(?:\.(?:append|add|extend|insert))? *(?:[,)#\r\n]|$)/y;
const KEEPS_ORDER = /^(heappush|insort(_left|_right)?)$/;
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
        const direct = insertions(declaration, frame);
        const isEmpty = initial.kind === "unknown";
        const all =
          isEmpty && direct.length === 0
            ? [...indirectInsertions(ev, declaration, frame, 0), ...insertionsFromOutside(ev, declaration)]
            : direct;
        const inserted = all.map(({ nodes, context }) =>
          widen(insertedType(ev, nodes, context, isMapping ? index : "element")),
        );
        return orUnknown(union([isEmpty ? NEVER : initial, ...inserted]));
      }),
    );
  const { contents } = type;
  const unchanged = lazy((ev) =>
    usesOf(declaration, frame, MAY_MOVE, movesElements).length > 0 ? UNKNOWN : force(ev, contents),
  );
  return {
    ...type,
    args: isMapping ? [argument(0), argument(1)] : [argument(0)],
    contents: contents && !isMapping ? unchanged : contents,
  };
}

/** A mention of the variable: the reference to it, then the nodes around that. */
interface Use {
  readonly nodes: readonly Node[];
  readonly context: Context;
}

type Variable = Pick<VariableDeclaration, "name" | "scope"> & Partial<Pick<VariableDeclaration, "receiver">>;

function movesElements({ nodes }: Use): boolean {
  const [, parent] = nodes;
  return parent?.kind === "Subscript"
    ? isTarget(nodes.slice(1))
    : parent?.kind === "Attribute" || lastName(parent) === "shuffle";
}

/** What is put in through another name for the container, for one of its methods, or by a function that it is passed to. */
function indirectInsertions(
  ev: Evaluator,
  variable: Variable,
  frame: Frame | undefined,
  depth: number,
): Use[] {
  if (depth >= limits.helperDepth) return [];
  const through = (other: Variable, inner: Frame | undefined): Use[] => [
    ...insertions(other, inner),
    ...indirectInsertions(ev, other, inner, depth + 1),
  ];
  return usesOf(variable, frame, MAY_BE_SHARED).flatMap(({ nodes, context }): Use[] => {
    const [reference, parent, outer] = nodes;
    const statement = parent?.kind === "Attribute" ? outer : parent;
    const aliases =
      statement?.kind === "Assign" ? statement.targets.filter((target) => target !== reference) : [];
    const [alias] = aliases.filter((target) => target.kind === "Name");
    const { scope } = context;
    if (alias && parent?.kind === "Attribute")
      return [...callsIn(scope.file, alias.id, scope)].map((site) => ({
        nodes: [alias, parent, site.node],
        context: contextIn(site.context.scope, frame),
      }));
    if (alias) return through({ name: alias.id, scope }, frame);
    const site = parent?.kind === "Keyword" ? outer : parent;
    if (site?.kind === "Call" && isNamed(site, KEEPS_ORDER) && site.arguments[0] === reference)
      return [{ nodes, context }];
    // What a method is called on may take a search to work out.
    if (
      site?.kind !== "Call" ||
      (!/^(self\.|cls\.)?\w+$/.test(dottedName(site.func) ?? "") && !writtenOrigin(site.func, scope))
    )
      return [];
    const helper = evaluate(ev, site.func, context);
    if (helper.kind !== "function" || helper.scope.file.isStub) return [];
    // The container itself stands in as unknown, since its elements are being worked out.
    const args = argumentsOf(site, context).map((given) =>
      given.node === reference ? { ...given, value: UNKNOWN } : given,
    );
    const pair = matchArguments(openParameters(helper), args).pairs.find(
      ({ argument }) => argument.node === reference,
    );
    return pair
      ? through({ name: pair.parameter.name, scope: helper.scope }, argumentFrame(ev, helper, args))
      : [];
  });
}

/** What the rest of a class's file puts into an attribute, as in `box.items.append(x)`. */
function insertionsFromOutside(ev: Evaluator, declaration: VariableDeclaration): Use[] {
  const { name, scope } = declaration;
  const cls = scope.file.isLibrary ? undefined : ownerClass(declaration);
  if (!cls) return [];
  const offsets = offsetsOfWord(scope.file.text, name, undefined, MAY_INSERT).filter(
    (offset) => scope.file.text[offset - 1] === "." && !scope.file.text.endsWith("self.", offset),
  );
  return ev.cut(offsets, limits.assignments).flatMap((offset) => {
    const nodes = nodesAtName(scope.file, offset).slice(1);
    const [reference] = nodes;
    if (reference?.kind !== "Attribute" || !isInsertion(nodes)) return [];
    const context = contextIn(scopeAt(scope.file, offset));
    const owners = membersOf(evaluate(ev, reference.value, context));
    return owners.some((owner) => "cls" in owner && isSubclass(ev, owner.cls, cls)) ? { nodes, context } : [];
  });
}

function insertions(variable: Variable, frame: Frame | undefined): Use[] {
  return usesOf(variable, frame, MAY_INSERT, ({ nodes }) => isInsertion(nodes));
}

/** The first few mentions that the sticky pattern `following` matches after, and that are wanted. */
function usesOf(
  { name, scope, receiver }: Variable,
  frame: Frame | undefined,
  following: RegExp,
  isWanted: (use: Use) => boolean = () => true,
): Use[] {
  const isAttribute = receiver !== undefined || scope.kind === "class";
  const region = isAttribute && scope.kind !== "class" ? (scope.enclosingClass?.body ?? scope) : scope;
  const found: Use[] = [];
  for (const offset of offsetsOfWord(scope.file.text, name, region.node, following)) {
    const nodes = nodesAtName(scope.file, offset).slice(isAttribute ? 1 : 0);
    const [reference] = nodes;
    const inner = scopeAt(scope.file, offset);
    const isSame = isAttribute
      ? reference?.kind === "Attribute" &&
        ["self", "cls", receiver && referenceKey(receiver)].includes(referenceKey(reference.value) ?? "")
      : reference?.kind === "Name" && ownerOf(inner, name) === ownerOf(scope, name);
    const use = { nodes, context: contextIn(inner, frame) };
    if (isSame && isWanted(use) && found.push(use) >= limits.assignments) break;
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
  if (access?.kind === "Call") return typeOf(access.arguments[1]);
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
