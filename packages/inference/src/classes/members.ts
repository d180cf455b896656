import { ClassAttributes } from "../binding/class-attributes.ts";
import type { ClassDeclaration, Declaration } from "../binding/declaration.ts";
import type { Evaluator } from "../evaluator.ts";
import { hierarchyOf } from "./hierarchy.ts";

/** What one class declares under one name. */
export interface ClassMember {
  readonly owner: ClassDeclaration;
  /** Those in the class body come before the assignments in methods. */
  readonly declarations: readonly Declaration[];
}

export function ownMember(owner: ClassDeclaration, name: string): ClassMember | undefined {
  const attributes = ClassAttributes.of(owner);
  const onClass = attributes.onClass(name);
  const onInstance = attributes.onInstance(name);
  if (onInstance.length > 0) return { owner, declarations: [...onClass, ...onInstance] };
  return onClass.length > 0 ? { owner, declarations: onClass } : undefined;
}

/** Like `ownMember`, for less work. */
export function declares(owner: ClassDeclaration, name: string): boolean {
  const attributes = ClassAttributes.of(owner);
  return attributes.onClass(name).length > 0 || attributes.anyOnInstance(name) !== undefined;
}

/** Whether the class or an ancestor declares it. */
export function hasMember(ev: Evaluator, cls: ClassDeclaration, name: string): boolean {
  return hierarchyOf(ev, cls).mro.some((ancestor) => declares(ancestor.cls, name));
}

/** The classes that a lookup visits, which for `super()` are those after `after`. */
export function lookupOrder(
  ev: Evaluator,
  cls: ClassDeclaration,
  after?: ClassDeclaration,
): ClassDeclaration[] {
  const order = hierarchyOf(ev, cls).mro.map((ancestor) => ancestor.cls);
  return after ? order.slice(order.indexOf(after) + 1) : order;
}

/** Each declaration of `name` in the class and its ancestors, nearest first. */
export function* findMembers(
  ev: Evaluator,
  cls: ClassDeclaration,
  name: string,
  after?: ClassDeclaration,
): Generator<ClassMember> {
  for (const owner of lookupOrder(ev, cls, after)) {
    const member = ownMember(owner, name);
    if (member && owner !== cls) ev.lower(hierarchyOf(ev, cls).certainty);
    if (member) yield member;
  }
}

export function findMember(
  ev: Evaluator,
  cls: ClassDeclaration,
  name: string,
  after?: ClassDeclaration,
): ClassMember | undefined {
  return findMembers(ev, cls, name, after).next().value ?? undefined;
}

/** Whether it is an assignment to `self.name`, which the class object does not have. */
export function isInstanceAssignment(declaration: Declaration): boolean {
  return (
    declaration.kind === "variable" &&
    declaration.receiver !== undefined &&
    declaration.scope.kind === "function"
  );
}

/** The names that the class itself declares, in its body or on `self`. */
export function ownMemberNames(cls: ClassDeclaration): string[] {
  return ClassAttributes.of(cls)
    .listed(true)
    .map(({ name }) => name);
}
