/**
 * Types are plain, immutable data, and nothing in this folder evaluates. A part that nobody may ask for, such as
 * the elements of a list, is a `Slot`: a type, or a recipe for one that `evaluation/slots.ts` works out.
 */

import type { Expression, Parameter } from "@pylair/parser";
import type { ClassDeclaration, Declaration } from "../binding/declaration.ts";
import type { Scope } from "../binding/scope.ts";
import type { Frame } from "../evaluation/context.ts";
import type { Evaluator } from "../evaluator.ts";
import type { Module } from "../modules/module.ts";
import type { Certainty } from "./certainty.ts";

/** A type that is worked out only if something asks, such as the elements of `[f(x)]`. */
export interface Lazy {
  readonly kind: "lazy";
  readonly force: (ev: Evaluator) => Type;
}

/** A type inside another. Read it with `force`. */
export type Slot = Type | Lazy;

export type Literal = string | number | boolean;

export interface InstanceType {
  readonly kind: "instance";
  readonly cls: ClassDeclaration;
  /** In the order of the class's type parameters. Missing ones are unknown. */
  readonly args: readonly Slot[];
  /** The value, or an enum member's name. */
  readonly literal?: Literal;
  /** Whether an annotation wrote the literal. Otherwise it is dropped wherever the value may vary. */
  readonly isDeclared?: boolean;
  /** The elements of a tuple of known length. */
  readonly items?: readonly Slot[];
  /** The values of a dict display by key, or of a namespace by attribute. */
  readonly entries?: ReadonlyMap<string, Slot>;
  /**
   * What this one value is known to hold beyond its type arguments, in a form that the rule for its class chooses:
   * a list's elements in order, a table's columns, a query's rows. Other code may have changed it since.
   */
  readonly contents?: Slot | undefined;
  /** What the constructor was given, for attributes that come from untyped parameters. */
  readonly construction?: readonly Argument[];
  /** Whether it is a method's `self`, and so may be of any subclass. */
  readonly isSelf?: boolean;
  /** The function that it stands in for, as the result of a decorator such as `lru_cache` does. */
  readonly wrapped?: FunctionType | CallableType;
}

export interface ClassType {
  readonly kind: "class";
  readonly cls: ClassDeclaration;
  readonly args: readonly Slot[];
  readonly items?: readonly Slot[];
  readonly isSelf?: boolean;
}

/** Types for type variables, by `TypeVariable.id`. */
export type Solution = ReadonlyMap<object, Slot>;

export interface FunctionType {
  readonly kind: "function";
  /** The scope of its body, which is also its identity. */
  readonly scope: Scope;
  readonly closure: Frame | undefined;
  readonly binding: "instance" | "class" | "static";
  readonly overloads?: readonly Scope[];
  /** What the first parameter is bound to. */
  readonly receiver?: Type;
  /** The type arguments of the class through which it was reached. */
  readonly solution?: Solution;
  /** What a decorator put in its place. It keeps the signature, but may return something else. */
  readonly wrapper?: FunctionType;
}

export interface SignatureParameter {
  readonly name: string;
  readonly category: Parameter["category"];
  /** The declared type. For `*args` and `**kwargs` it is that of one element. */
  readonly type: Slot;
  /** The source text of the default. */
  readonly defaultText: string | undefined;
  readonly declaration: Declaration | undefined;
}

/** A callable that is known by its signature alone. */
export interface CallableType {
  readonly kind: "callable";
  readonly parameters: readonly SignatureParameter[];
  /** What follows `parameters`: anything, as in `Callable[..., R]`, or a `ParamSpec`. */
  readonly rest: "any" | TypeVariable | undefined;
  readonly returns: Slot;
  /** The function from which it got its parameters, and whose name and docs it shows. */
  readonly origin?: FunctionType;
  /** For a partial application, what it calls and the arguments that come first. */
  readonly applies?: { readonly target: Type; readonly args: readonly Argument[] };
}

export interface PropertyType {
  readonly kind: "property";
  readonly getter: Type;
  /** Whether it also computes its value when read from the class. */
  readonly isOnClass: boolean;
}

export interface TypeVariable {
  readonly kind: "type-variable";
  readonly id: object;
  readonly name: string;
  readonly category: "TypeVar" | "TypeVarTuple" | "ParamSpec";
  /** The bound, or the union of the constraints. */
  readonly bound: Slot;
  readonly default: Slot | undefined;
  /** Whether this is `type[T]`. */
  readonly isClass?: boolean;
}

export interface SuperType {
  readonly kind: "super";
  /** The lookup starts after this class. */
  readonly cls: ClassDeclaration;
  readonly receiver: InstanceType | ClassType;
}

/** The value of a type expression that is no class, such as `int | None`. */
export interface AliasType {
  readonly kind: "alias";
  readonly target: Type;
  /** The type parameters, where they are declared. Otherwise they are the target's, in order. */
  readonly parameters?: readonly TypeVariable[];
}

/** One of `typing`'s special forms, such as `Optional`. */
export interface SpecialForm {
  readonly kind: "special-form";
  readonly name: string;
}

/** It may include `unknown`, which says that there may be more to it. */
export interface UnionType {
  readonly kind: "union";
  readonly members: readonly Type[];
}

type Shape =
  | { readonly kind: "unknown" }
  | { readonly kind: "never" }
  | { readonly kind: "none" }
  | InstanceType
  | ClassType
  | FunctionType
  | CallableType
  | PropertyType
  | TypeVariable
  | SuperType
  | AliasType
  | SpecialForm
  | Module
  | UnionType;

export type Type = Shape & {
  /** Every answer has it. Inside the engine it marks a part that is less sure than the type that holds it. */
  readonly certainty?: Certainty;
};

/** A type as `Analysis` gives it. Each member of a union is as sure as the whole. */
export type Answer = Type & { readonly certainty: Certainty };

/** One argument of a call. */
export interface Argument {
  readonly value: Slot;
  readonly name?: string | undefined;
  readonly unpack?: "*" | "**" | undefined;
  readonly node?: Expression;
}

export const UNKNOWN: Type = { kind: "unknown" };
export const NEVER: Type = { kind: "never" };
export const NONE: Type = { kind: "none" };

/** The `id` of `Self`. */
export const SELF: object = {};

export function instanceOf(cls: ClassDeclaration | undefined, args: readonly Slot[] = []): Type {
  return cls ? { kind: "instance", cls, args } : UNKNOWN;
}

/** The instances of a class object. */
export function toInstance({ cls, args, items, isSelf }: ClassType): InstanceType {
  return { kind: "instance", cls, args, items, isSelf };
}

/** The class object of an instance. */
export function toClass({ cls, args, items, isSelf }: InstanceType): ClassType {
  return { kind: "class", cls, args, items, isSelf };
}

export function membersOf(type: Type): readonly Type[] {
  if (type.kind === "union") return type.members;
  return type.kind === "never" ? [] : [type];
}

export function hasUnknown(type: Type): boolean {
  return type.kind === "union"
    ? type.members.some(({ kind }) => kind === "unknown")
    : type.kind === "unknown";
}

/** Whether it offers nothing to complete, so that weaker evidence is worth a look. */
export function isVague(type: Type): boolean {
  return membersOf(type).every(({ kind }) => kind === "unknown" || kind === "none");
}

/** The text of a string whose value is known. */
export function stringValue(type: Type): string | undefined {
  return type.kind === "instance" && typeof type.literal === "string" ? type.literal : undefined;
}

/** What has attributes that come from a class. */
export type Receiver = InstanceType | ClassType;
