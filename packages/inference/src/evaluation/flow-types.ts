import type { Attribute, Subscript } from "@pylair/parser";
import type { Declaration } from "../binding/declaration.ts";
import type { FlowGraph, FlowJoin, FlowNode } from "../binding/flow.ts";
import { referenceKey } from "../binding/reference-key.ts";
import type { Scope } from "../binding/scope.ts";
import { findMember, findMembers } from "../classes/members.ts";
import type { Evaluator, Weighed } from "../evaluator.ts";
import { weakest } from "../types/certainty.ts";
import { hasUnknown, isVague, type Lazy, membersOf, NEVER, type Type, UNKNOWN } from "../types/type.ts";
import { type Context, contextIn } from "./context.ts";
import { assignedType, narrowToAssigned, typeAfterAssignment } from "./declarations.ts";
import { narrowByCondition } from "./narrowing.ts";
import { narrowByPattern } from "./patterns.ts";
import { isRuledOut, neverReturns } from "./reachability.ts";
import { force } from "./slots.ts";
import { union } from "./union.ts";

/** What a walk asks about. */
interface Subject {
  readonly key: string;
  /** The references that it is a part of. Assigning to one of them ends what was known. */
  readonly prefixes: readonly string[];
  readonly atStart: () => Type;
  /** Undefined for an assignment to another variable of the same name. */
  readonly assigned: (declaration: Declaration) => Type | undefined;
}

/** One walk backwards from a use, to the assignments that reach it and through the conditions on the way. */
class FlowWalk {
  readonly #ev: Evaluator;
  readonly #context: Context;
  readonly #flow: FlowGraph;
  readonly #subject: Subject;
  readonly #joins = new Map<FlowJoin, Weighed<Type>>();

  constructor(ev: Evaluator, context: Context, subject: Subject) {
    this.#ev = ev;
    this.#context = context;
    this.#flow = context.scope.bindings.flow;
    this.#subject = subject;
  }

  typeAt(point: FlowNode): Type {
    const ev = this.#ev;
    const tests: FlowNode[] = [];
    const assigned = ev.weigh(() => this.#assignedBefore(point, tests));
    return ev.accept(tests.reduceRight((known, test) => this.#afterTest(known, test), assigned));
  }

  /** Adds the tests that it passes on the way to `tests`, the last one first. */
  #assignedBefore(point: FlowNode, tests: FlowNode[]): Type {
    const { key, prefixes, assigned, atStart } = this.#subject;
    let type: Type | undefined;
    for (let node = point; !type; ) {
      if (node.kind === "join") {
        const join = node;
        if ([key, ...prefixes].some((written) => this.#flow.affects(join, written)))
          type = this.#typeAtJoin(join);
        node = join.entry;
      } else if (!("before" in node)) type = node.kind === "start" ? atStart() : NEVER;
      else {
        if (node.kind === "assignment")
          type =
            node.key === key
              ? assigned(node.declaration)
              : prefixes.includes(node.key)
                ? atStart()
                : undefined;
        else if (
          node.kind === "condition" ? node.keys.includes(key) : node.kind === "case" && node.key === key
        )
          tests.push(node);
        else if (node.kind === "interruption" && this.#flow.affects(node, key)) this.#ev.lower("likely");
        node = node.before;
      }
    }
    return type;
  }

  #afterTest(known: Weighed<Type>, test: FlowNode): Weighed<Type> {
    const { value, certainty } = this.#ev.weigh(() => this.#narrow(known.value, test));
    const [before, after] = [membersOf(known.value), membersOf(value)];
    if (before.length === after.length && before.every((member, index) => member === after[index]))
      return known;
    // A test that says what the unknown part is, as `isinstance` does, holds whatever came before it.
    const isSettled = hasUnknown(known.value) && !hasUnknown(value) && after.length > 0;
    return { value, certainty: weakest(certainty, isSettled ? "declared" : known.certainty) };
  }

  #narrow(type: Type, test: FlowNode): Type {
    if (type.kind === "never") return type;
    if (test.kind === "case") return narrowByPattern(this.#ev, type, test.pattern, test.holds, this.#context);
    return test.kind === "condition"
      ? narrowByCondition(this.#ev, type, this.#subject.key, test.test, test.holds, this.#context)
      : type;
  }

  #typeAtJoin(join: FlowJoin): Type {
    const ev = this.#ev;
    const known = this.#joins.get(join);
    if (known) return ev.accept(known);
    if (!ev.enter()) return UNKNOWN;
    // A path that comes round the loop with no assignment adds nothing.
    this.#joins.set(join, { value: NEVER, certainty: "certain" });
    const earlier = this.#joins.size;
    const isOpen = (path: FlowNode): boolean =>
      path.kind !== "call" || !neverReturns(ev, path.call, this.#context);
    const isPossible = (path: FlowNode): boolean =>
      join.isLoop || !this.#context.frame?.values || !isRuledOut(ev, path, this.#context, join.entry);
    const type = ev.weigh(() => {
      const open = join.antecedents.filter(isOpen);
      const possible = open.filter(isPossible);
      return union((possible.length > 0 ? possible : open).map((path) => this.typeAt(path)));
    });
    // What was found inside the loop lacks what the loop itself brings.
    if (join.isLoop)
      for (const inner of [...this.#joins.keys()].slice(earlier))
        if (inner.firstId >= join.firstId) this.#joins.delete(inner);
    this.#joins.set(join, type);
    ev.leave();
    return ev.accept(type);
  }
}

function once(ev: Evaluator, slot: Lazy): () => Type {
  let type: Weighed<Type> | undefined;
  return () => {
    type ??= ev.weigh(() => force(ev, slot));
    return ev.accept(type);
  };
}

export interface NameUse {
  readonly key: string;
  readonly point: FlowNode;
  readonly owner: Scope | undefined;
  readonly atStart: Lazy;
}

export function narrowedName(ev: Evaluator, { key, point, owner, atStart }: NameUse, context: Context): Type {
  if (context.scope.bindings.flow.mayResume) ev.lower("declared");
  const assigned = (declaration: Declaration): Type | undefined => {
    const isOther =
      declaration.scope !== owner &&
      (declaration.scope.kind === "comprehension" || owner?.kind === "comprehension");
    return isOther ? undefined : typeAfterAssignment(ev, declaration, context.frame);
  };
  return new FlowWalk(ev, context, { key, prefixes: [], atStart: once(ev, atStart), assigned }).typeAt(point);
}

export interface MemberUse {
  readonly node: Attribute | Subscript;
  readonly key: string;
  readonly point: FlowNode;
  readonly base: Type;
  readonly unnarrowed: Lazy;
}

export function narrowedMember(
  ev: Evaluator,
  { node, key, point, base, unnarrowed }: MemberUse,
  context: Context,
): Type {
  const prefixes: string[] = [];
  for (let link = node.value; ; link = link.value) {
    prefixes.push(referenceKey(link) ?? "");
    if (link.kind !== "Attribute" && link.kind !== "Subscript") break;
  }
  const atStart = once(ev, unnarrowed);
  const assigned = (declaration: Declaration): Type => {
    if (declaration.kind !== "variable") return atStart();
    if (declaration.annotation) return typeAfterAssignment(ev, declaration, context.frame);
    const access = node.kind === "Attribute" ? accessOf(ev, base, node.attr.id) : itemAccessOf(ev, base);
    if (access === "computed" && !isVague(atStart())) return atStart();
    const value = assignedType(ev, declaration, contextIn(declaration.scope, context.frame).frame);
    // A descriptor of which nothing is known mostly gives back what it was given.
    if (access === "computed") return union([value, atStart(), UNKNOWN]);
    if (access === "declared") return narrowToAssigned(ev, atStart(), value);
    // Any call since may have assigned it again, which matters unless no code gives it anything else.
    if (!ev.isThorough || !membersOf(atStart()).every((other) => hasClassOf(value, other)))
      ev.lower("likely");
    return isVague(value) || hasUnknown(value) ? union([value, atStart()]) : value;
  };
  // The same goes for what a test has shown.
  ev.lower("declared");
  const type = new FlowWalk(ev, context, { key, prefixes, atStart, assigned }).typeAt(point);
  return point.kind === "unreachable" ? atStart() : type;
}

function hasClassOf(type: Type, other: Type): boolean {
  return (
    other.kind === "instance" &&
    membersOf(type).some((member) => member.kind === "instance" && member.cls === other.cls)
  );
}

/** What is assigned to a property or a descriptor is not what is read from it. */
function accessOf(ev: Evaluator, base: Type, name: string): "computed" | "declared" | "plain" {
  let access: "declared" | "plain" = "plain";
  for (const member of membersOf(base)) {
    for (const { declarations } of member.kind === "instance" ? findMembers(ev, member.cls, name) : []) {
      for (const declaration of declarations) {
        if (declaration.kind === "function" && declaration.definition.decorators.length > 0)
          return "computed";
        if (declaration.kind !== "variable") continue;
        if (declaration.annotation) access = "declared";
        else if (
          !declaration.receiver &&
          declaration.source?.kind === "value" &&
          declaration.source.value.kind === "Call"
        )
          return "computed";
      }
    }
  }
  return access;
}

/** Only the plain containers give back what was stored. A parser of settings, a cookie or a table converts it. */
function itemAccessOf(ev: Evaluator, base: Type): "computed" | "declared" {
  const converts = (type: Type): boolean => {
    const owner = type.kind === "instance" ? findMember(ev, type.cls, "__setitem__")?.owner : undefined;
    return (
      owner !== undefined && !/^(builtins|typing|collections|weakref)$/.test(owner.scope.file.moduleName)
    );
  };
  return membersOf(base).some(converts) ? "computed" : "declared";
}
