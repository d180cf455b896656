import type { Expression } from "@pylair/parser";
import type { ClassDeclaration } from "../binding/declaration.ts";
import { bodyOf } from "../binding/scope.ts";
import { annotationType, declaredTypeParameters, typeArgumentsOf } from "../evaluation/annotations.ts";
import { type Context, contextIn } from "../evaluation/context.ts";
import { evaluate } from "../evaluation/expressions.ts";
import { writtenOrigin } from "../evaluation/names.ts";
import { standardClass } from "../evaluation/standard-types.ts";
import { solutionFor, substitute } from "../evaluation/substitute.ts";
import { type Evaluator, Table } from "../evaluator.ts";
import { frameworkBases, frameworkMetaclass } from "../frameworks/dispatch.ts";
import { libraryClass } from "../modules/library-class.ts";
import { type Certainty, weakest } from "../types/certainty.ts";
import { canonicalName } from "../types/names.ts";
import {
  type InstanceType,
  instanceOf,
  membersOf,
  type Slot,
  type Solution,
  type Type,
  type TypeVariable,
  toInstance,
  UNKNOWN,
} from "../types/type.ts";
import { typeVariablesIn } from "../types/variables.ts";

export interface Hierarchy {
  readonly typeParameters: readonly TypeVariable[];
  readonly bases: readonly InstanceType[];
  /** The class and its ancestors in C3 order, with type arguments in terms of `typeParameters`. */
  readonly mro: readonly InstanceType[];
  readonly metaclass: ClassDeclaration | undefined;
  readonly isProtocol: boolean;
  /** Whether some ancestor could not be worked out, so that any attribute may exist. */
  readonly hasUnknownBase: boolean;
  /** How sure it is that these are the ancestors. Only what is inherited rests on that. */
  readonly certainty: Certainty;
}

const hierarchies = new Table<Hierarchy | undefined>(undefined);

export function hierarchyOf(ev: Evaluator, cls: ClassDeclaration): Hierarchy {
  return (
    ev.weigh(() =>
      ev.infer(hierarchies, cls, undefined, cls.scope.file.isLibrary, () => buildHierarchy(ev, cls)),
    ).value ?? {
      typeParameters: [],
      bases: [],
      mro: [{ kind: "instance", cls, args: [] }],
      metaclass: undefined,
      isProtocol: false,
      hasUnknownBase: true,
      certainty: "likely",
    }
  );
}

/** What the class statement's parentheses say. */
interface Header {
  readonly bases: Type[];
  /** From `Generic[…]` or `Protocol[…]`. */
  listed?: readonly Slot[];
  isProtocol: boolean;
  metaclass?: ClassDeclaration | undefined;
}

function readHeader(ev: Evaluator, cls: ClassDeclaration, context: Context): Header {
  const header: Header = { bases: [], isProtocol: false };
  const base = cls.synthetic?.base;
  if (typeof base === "string") header.bases.push(instanceOf(standardClass(ev, base)));
  else if (base) header.bases.push(annotationType(ev, base, context));
  const metaclass = cls.synthetic?.metaclass ?? metaclassFromDecorator(cls);
  if (metaclass) header.metaclass = libraryClass(ev, cls.scope.file, metaclass);
  for (const argument of cls.definition?.arguments ?? []) {
    if (argument.kind !== "Keyword") readBase(ev, argument, context, header);
    else if (argument.name?.id === "metaclass") {
      header.metaclass = membersOf(evaluate(ev, argument.value, context)).find(
        (member) => member.kind === "class",
      )?.cls;
    }
  }
  return header;
}

function metaclassFromDecorator({ definition, scope }: ClassDeclaration): string | undefined {
  return (scope.file.isLibrary ? [] : (definition?.decorators ?? [])).flatMap(
    (node) => frameworkMetaclass(writtenOrigin(node.kind === "Call" ? node.func : node, scope) ?? "") ?? [],
  )[0];
}

function readBase(ev: Evaluator, node: Expression, context: Context, header: Header): void {
  const special = node.kind === "Call" ? frameworkBases(ev, node, context) : undefined;
  if (special) {
    for (const part of special) readBase(ev, part, context, header);
    return;
  }
  const head = evaluate(ev, node.kind === "Subscript" ? node.value : node, context);
  const form = head.kind === "special-form" ? head.name : undefined;
  if (form === "Generic" || form === "Protocol") {
    header.isProtocol ||= form === "Protocol";
    if (node.kind === "Subscript") header.listed = typeArgumentsOf(ev, node, context);
  } else if (form === "TypedDict") {
    header.bases.push(instanceOf(standardClass(ev, "typing._TypedDict")));
  } else {
    // A base that depends on a condition, or on an import that may fail, counts as its first alternative.
    const value = membersOf(node.kind === "Subscript" ? evaluate(ev, node, context) : head);
    const alternatives = value.flatMap((member) =>
      member.kind === "class" ? toInstance(member) : member.kind === "alias" ? member.target : [],
    );
    if (value.length > 1) ev.lower("likely");
    header.bases.push(
      alternatives.find((member) => member.kind === "instance" && canonicalName(member.cls) !== "object") ??
        alternatives[0] ??
        UNKNOWN,
    );
  }
}

function buildHierarchy(ev: Evaluator, cls: ClassDeclaration): Hierarchy {
  const scope = bodyOf(cls)?.header ?? cls.scope;
  let { value: header, certainty } = ev.weigh(() => readHeader(ev, cls, contextIn(scope)));
  const bases = header.bases.filter((base) => base.kind === "instance").filter((base) => base.cls !== cls);
  let hasUnknownBase = bases.length < header.bases.length;
  const object = standardClass(ev, "object");
  if (bases.length === 0 && object && object !== cls) bases.push({ kind: "instance", cls: object, args: [] });
  const declared = cls.definition?.typeParams.length ? declaredTypeParameters(scope) : undefined;
  const typeParameters = declared ?? typeVariablesIn(header.listed ?? bases);
  let { metaclass } = header;
  const lines = bases.map((base) => {
    const inherited = hierarchyOf(ev, base.cls);
    hasUnknownBase ||= inherited.hasUnknownBase;
    certainty = weakest(certainty, inherited.certainty);
    if (!metaclass || canonicalName(metaclass) === "abc.ABCMeta")
      metaclass = inherited.metaclass ?? metaclass;
    const solution = solutionFor(ev, inherited.typeParameters, base.args);
    return [base, ...inherited.mro.slice(1).map((ancestor) => specialize(ev, ancestor, solution))];
  });
  const mro = [
    { kind: "instance", cls, args: typeParameters } as const,
    ...linearize([...lines, [...bases]]),
  ];
  return { typeParameters, bases, mro, metaclass, isProtocol: header.isProtocol, hasUnknownBase, certainty };
}

function specialize(ev: Evaluator, ancestor: InstanceType, solution: Solution): InstanceType {
  const type = substitute(ev, ancestor, solution);
  return type.kind === "instance" ? type : ancestor;
}

/** C3. Where Python would refuse the order, the first candidate is taken. */
function linearize(lines: InstanceType[][]): InstanceType[] {
  const order: InstanceType[] = [];
  for (;;) {
    const heads = lines.flatMap((line) => line[0] ?? []);
    const next =
      heads.find(
        ({ cls }) => !lines.some((line) => line.findLastIndex((member) => member.cls === cls) > 0),
      ) ?? heads[0];
    if (!next) return order;
    if (!order.some(({ cls }) => cls === next.cls)) order.push(next);
    for (const line of lines) if (line[0]?.cls === next.cls) line.shift();
  }
}

/** `type` seen as an instance of `ancestor`, so that `list[int]` is an `Iterable[int]`. */
export function asAncestor(
  ev: Evaluator,
  type: InstanceType,
  ancestor: ClassDeclaration | undefined,
): InstanceType | undefined {
  if (type.cls === ancestor) return type;
  const { mro, typeParameters } = hierarchyOf(ev, type.cls);
  const found = mro.find(({ cls }) => cls === ancestor);
  return found && specialize(ev, found, solutionFor(ev, typeParameters, type.args));
}

/** What the type parameters of `ancestor` stand for in `type`. */
export function inheritedArguments(
  ev: Evaluator,
  type: InstanceType,
  ancestor: ClassDeclaration,
): Map<object, Slot> {
  return solutionFor(
    ev,
    hierarchyOf(ev, ancestor).typeParameters,
    asAncestor(ev, type, ancestor)?.args ?? [],
  );
}

export function isSubclass(ev: Evaluator, cls: ClassDeclaration, ancestor: ClassDeclaration): boolean {
  return cls === ancestor || hierarchyOf(ev, cls).mro.some((member) => member.cls === ancestor);
}

/** Whether the class is, or derives from, the one with this canonical name. */
export function derivesFrom(ev: Evaluator, cls: ClassDeclaration, name: string): boolean {
  return hierarchyOf(ev, cls).mro.some((ancestor) => canonicalName(ancestor.cls) === name);
}

/** The type of `self` in the class's own methods. */
export function selfOf(ev: Evaluator, cls: ClassDeclaration): InstanceType {
  return { kind: "instance", cls, args: hierarchyOf(ev, cls).typeParameters, isSelf: true };
}
