import { bodyOf } from "../binding/scope.ts";
import { call } from "../calls/call.ts";
import { annotatedReturn, signaturesOf } from "../calls/signatures.ts";
import { attributeOf } from "../classes/attributes.ts";
import { asAncestor, hierarchyOf } from "../classes/hierarchy.ts";
import { findMember } from "../classes/members.ts";
import { isTypedDict } from "../classes/records.ts";
import { runtimeInstance } from "../evaluation/runtime-instance.ts";
import { force, unionOfSlots, widenSlot } from "../evaluation/slots.ts";
import { tupleOf } from "../evaluation/standard-types.ts";
import { substitute, substituteSlot } from "../evaluation/substitute.ts";
import type { Evaluator } from "../evaluator.ts";
import { limits } from "../limits.ts";
import { canonicalName } from "../types/names.ts";
import {
  type CallableType,
  type InstanceType,
  membersOf,
  type Slot,
  type Solution,
  type Type,
  type TypeVariable,
  toInstance,
  UNKNOWN,
} from "../types/type.ts";
import { typeVariablesIn } from "../types/variables.ts";

/** What an `int` and a `float` may be passed as. */
const PROMOTIONS: Readonly<Record<string, readonly string[]>> = {
  float: ["int"],
  complex: ["int", "float"],
  bytes: ["bytearray", "memoryview"],
};
/** Protocol members that say nothing about a candidate. */
const INCIDENTAL = new Set([
  "__slots__",
  "__class_getitem__",
  "__init__",
  "__new__",
  "__hash__",
  "__match_args__",
]);

/**
 * Decides whether one type can be passed as another, and solves type variables on the way. It serves to pick
 * overloads, never to report errors, so whatever is unknown fits.
 */
export class Solver {
  solution: Map<object, Slot>;
  readonly #ev: Evaluator;
  /** The variables that the receiver's type arguments already decide. */
  readonly #fixed: Solution;
  /** Whether a misfit matters. If not, what would only be worked out to find one is left alone. */
  readonly #isStrict: boolean;
  #depth = 0;

  constructor(ev: Evaluator, fixed: Solution = new Map(), isStrict = true) {
    this.#isStrict = isStrict;
    this.#ev = ev;
    this.#fixed = fixed;
    this.solution = new Map(fixed);
  }

  assign(target: Type, source: Slot): boolean {
    if (target.kind === "unknown" || target === source || this.#depth > limits.typeDepth) return true;
    if (target.kind === "type-variable" && !target.isClass) return this.#solve(target, source);
    const members = membersOf(force(this.#ev, source));
    this.#depth++;
    // An inferred `None` beside other types is mostly a first value that is gone by now.
    const meant = members.length > 1 ? members.filter(({ kind }) => kind !== "none") : members;
    const fits = meant.map((member) => this.#assignMember(target, member)).every(Boolean);
    this.#depth--;
    return fits;
  }

  #solve(variable: TypeVariable, source: Slot): boolean {
    const fixed = this.#fixed.get(variable.id);
    if (fixed) {
      const decided = this.#isStrict ? force(this.#ev, fixed) : UNKNOWN;
      // What is passed is the best hint at an argument that the receiver leaves unknown, as in `get(key, [])`.
      if (this.#isStrict && decided.kind === "unknown")
        this.solution.set(variable.id, unionOfSlots([widenSlot(source), UNKNOWN]));
      return decided.kind === "type-variable" || this.#fitsAlone(decided, source);
    }
    const bound = this.#isStrict ? force(this.#ev, variable.bound) : UNKNOWN;
    if (bound.kind !== "unknown" && !this.#fitsAlone(bound, source)) return false;
    const earlier = this.solution.get(variable.id);
    this.solution.set(variable.id, earlier ? unionOfSlots([earlier, widenSlot(source)]) : widenSlot(source));
    return true;
  }

  #fitsAlone(target: Type, source: Slot): boolean {
    const solver = new Solver(this.#ev);
    solver.#depth = this.#depth + 1;
    return solver.assign(target, source);
  }

  #assignMember(target: Type, source: Type): boolean {
    if (target.kind === "union") return this.#assignToUnion(target.members, source);
    if (source.kind === "unknown") {
      for (const variable of typeVariablesIn([target]))
        if (!this.solution.has(variable.id)) this.solution.set(variable.id, UNKNOWN);
      return true;
    }
    if (target.kind === "type-variable") {
      if (!target.isClass) return this.#solve(target, source);
      if (source.kind === "alias") return this.#solve(target, source.target);
      if (source.kind === "type-variable")
        return source.isClass === true && this.#solve(target, { ...source, isClass: false });
      return source.kind === "class" && this.#solve(target, toInstance(source));
    }
    if (source.kind === "type-variable") return this.assign(target, source.bound);
    switch (target.kind) {
      case "instance":
        return this.#assignToInstance(target, source);
      case "class":
        return source.kind === "class" && this.#assignToInstance(toInstance(target), toInstance(source));
      case "callable":
        return this.#assignToCallable(target, source);
      default:
        return target.kind === source.kind || target.kind === "unknown";
    }
  }

  #assignToUnion(members: readonly Type[], source: Type): boolean {
    // A bare variable takes anything, so it gets only what no other member does.
    const isBare = (member: Type): number =>
      Number(member.kind === "type-variable" || member.kind === "unknown");
    for (const member of members.toSorted((a, b) => isBare(a) - isBare(b))) {
      const before = new Map(this.solution);
      if (this.#assignMember(member, source)) return true;
      this.solution = before;
    }
    return false;
  }

  #assignToInstance(target: InstanceType, given: Type): boolean {
    const ev = this.#ev;
    const name = canonicalName(target.cls);
    if (name === "object") return true;
    const source = runtimeInstance(ev, given);
    if (source.kind !== "instance") return given.kind !== "none";
    if (target.literal !== undefined) return source.cls === target.cls && source.literal === target.literal;
    const isIteratedOtherwise = name === "typing.Iterable" && hasOwnIterator(ev, source);
    const seen = isIteratedOtherwise ? undefined : asAncestor(ev, source, target.cls);
    if (seen) return this.#assignArguments(target, seen);
    if (PROMOTIONS[name]?.includes(canonicalName(source.cls))) return true;
    if (hierarchyOf(ev, target.cls).isProtocol) return this.#assignToProtocol(target, given, source);
    if (isTypedDict(ev, target.cls)) return canonicalName(source.cls) === "dict";
    return hierarchyOf(ev, source.cls).hasUnknownBase;
  }

  #assignArguments(target: InstanceType, source: InstanceType): boolean {
    const ev = this.#ev;
    const { items } = target;
    if (!items || !source.items) {
      const wanted = items ?? target.args;
      return wanted.every((arg, index) =>
        this.assign(force(ev, arg), source.args[items ? 0 : index] ?? UNKNOWN),
      );
    }
    const given = [...source.items];
    const variadic = items.findIndex(
      (item) => item.kind === "type-variable" && item.category === "TypeVarTuple",
    );
    const packed = given.length - items.length + 1;
    if (variadic >= 0 && packed >= 0)
      given.splice(variadic, 0, tupleOf(ev, given.splice(variadic, packed).map(widenSlot)));
    return (
      given.length === items.length &&
      items.every((item, index) => this.assign(force(ev, item), given[index] ?? UNKNOWN))
    );
  }

  #assignToProtocol(target: InstanceType, given: Type, source: InstanceType): boolean {
    const ev = this.#ev;
    const protocols = hierarchyOf(ev, target.cls).mro.filter(({ cls }) => hierarchyOf(ev, cls).isProtocol);
    const names = protocols
      .flatMap(({ cls }) => [...(bodyOf(cls)?.bindings.symbols ?? [])])
      .filter(([, all]) => all.some(({ isLive }) => isLive))
      .map(([name]) => name)
      .filter((name) => !INCIDENTAL.has(name));
    const isCallable = given.kind === "function" || given.kind === "callable";
    const has = (name: string): boolean =>
      given.kind === "module" ||
      (isCallable && name === "__call__") ||
      findMember(ev, source.cls, name) !== undefined;
    if (!names.every(has)) return hierarchyOf(ev, source.cls).hasUnknownBase;
    if (this.#depth > limits.protocolDepth || typeVariablesIn([target]).length === 0) return true;
    for (const name of new Set(names)) {
      const wanted = attributeOf(ev, target, name) ?? UNKNOWN;
      const offered = (isCallable && name === "__call__" ? given : attributeOf(ev, given, name)) ?? UNKNOWN;
      const [signature] = wanted.kind === "function" ? signaturesOf(ev, wanted) : [];
      if (signature)
        this.#assignToCallable(
          { kind: "callable", parameters: signature.parameters, rest: undefined, returns: signature.returns },
          offered,
        );
      else this.assign(wanted, offered);
    }
    return true;
  }

  #assignToCallable(target: CallableType, source: Type): boolean {
    const ev = this.#ev;
    const [signature] = signaturesOf(ev, source);
    if (!signature) return source.kind === "instance" && hierarchyOf(ev, source.cls).hasUnknownBase;
    if (typeof target.rest === "object") {
      const parameters = signature.parameters.slice(target.parameters.length);
      const origin =
        source.kind === "function" ? source : source.kind === "callable" ? source.origin : undefined;
      this.solution.set(target.rest.id, {
        kind: "callable",
        parameters,
        rest: undefined,
        returns: UNKNOWN,
        origin,
      });
    }
    const returns = force(ev, target.returns);
    if (isGuard(returns) && !(signature.function && isGuard(annotatedReturn(ev, signature.function.scope))))
      return false;
    if (typeVariablesIn([returns]).length > 0) {
      const args = target.parameters.map(({ type }) => ({
        value: substituteSlot(ev, type, this.solution, "erase"),
      }));
      const result = (asker: Evaluator): Type =>
        target.rest
          ? substitute(asker, force(asker, signature.returns), new Map())
          : call(asker, source, args);
      if (!this.assign(returns, { kind: "lazy", force: result })) return false;
    }
    // A variable that only the parameters mention gets what the function declares for them.
    for (const [index, { type }] of target.parameters.entries()) {
      const declared = signature.parameters[index]?.type;
      if (declared && type.kind === "type-variable" && !this.solution.has(type.id))
        this.solution.set(type.id, declared);
    }
    return true;
  }
}

/** Whether the class's own code says what a loop gives, which may be at odds with its bases' type arguments. */
function hasOwnIterator(ev: Evaluator, { cls }: InstanceType): boolean {
  const [method] = (cls.scope.file.isStub ? undefined : findMember(ev, cls, "__iter__"))?.declarations ?? [];
  return method?.kind === "function" && !method.scope.file.isStub && method.definition.returns !== undefined;
}

const isGuard = (type: Type): boolean =>
  type.kind === "instance" && type.args.length > 0 && canonicalName(type.cls) === "bool";

export function isAssignable(ev: Evaluator, target: Type, source: Type): boolean {
  return new Solver(ev).assign(target, source);
}
