import type { Call } from "@pylair/parser";
import type { ClassDeclaration, FunctionDeclaration, ParameterDeclaration } from "../binding/declaration.ts";
import { bodyOf, type Scope } from "../binding/scope.ts";
import { scopeAt } from "../binding/scope-at.ts";
import { dottedName, isDunder, lastName } from "../binding/syntax.ts";
import { argumentsOf, matchArguments } from "../calls/arguments.ts";
import { undecorated } from "../calls/decorators.ts";
import { argumentFrame } from "../calls/returns.ts";
import { openParameters } from "../calls/signatures.ts";
import { isCommonMember } from "../classes/common.ts";
import { constructorOf } from "../classes/constructors.ts";
import { isSubclass } from "../classes/hierarchy.ts";
import { findMember } from "../classes/members.ts";
import { subclassesNear } from "../classes/subclasses.ts";
import type { Evaluator } from "../evaluator.ts";
import type { SourceFile } from "../files/source-file.ts";
import { lineStart } from "../files/text.ts";
import { nodesAtName, offsetsOfWord } from "../files/text-search.ts";
import { limits } from "../limits.ts";
import { type FunctionType, isVague, membersOf, type Slot, type Type, UNKNOWN } from "../types/type.ts";
import { contextIn, type WrittenCall } from "./context.ts";
import { searchedFiles } from "./evidence.ts";
import { evaluate } from "./expressions.ts";
import { force } from "./slots.ts";
import { union, widen } from "./union.ts";

const CALLED = /\s*\(/y;
const ENDS_VALUE = /[,)\r\n]/y;

/** What the project's calls pass for an untyped parameter. */
export function typeFromCallSites(ev: Evaluator, parameter: ParameterDeclaration): Type {
  const { declaration, file } = parameter.scope;
  if (declaration?.kind !== "function" || file.isLibrary) return UNKNOWN;
  return ev.search(UNKNOWN, () => {
    const known: Type[] = [];
    const doubtful: Slot[] = [];
    let inspected = 0;
    for (const site of callsOf(ev, declaration)) {
      const passed = passedAt(ev, site, declaration, parameter);
      if (passed?.isResolved === false) doubtful.push(passed.value);
      const type = passed?.isResolved ? widen(force(ev, passed.value)) : UNKNOWN;
      if (!isVague(type)) known.push(type);
      if (known.length >= limits.knownCallSites || ++inspected >= limits.callSites || ev.isExhausted) break;
    }
    for (const value of known.length > 0 ? [] : doubtful) {
      const type = widen(force(ev, value));
      if (!isVague(type)) return type;
    }
    return union([...known, UNKNOWN]);
  });
}

/** The tuple or dict that the nearest call gives for `*args` or `**kwargs`. */
export function packedAtCallSite(ev: Evaluator, parameter: ParameterDeclaration): Type {
  const { declaration } = parameter.scope;
  if (declaration?.kind !== "function") return UNKNOWN;
  return ev.search(UNKNOWN, () => {
    let inspected = 0;
    for (const site of callsOf(ev, declaration)) {
      const isGiven = passedAt(ev, site, declaration, parameter)?.isResolved;
      const called = isGiven && functionBehind(ev, evaluate(ev, site.node.func, site.context));
      if (called)
        return force(
          ev,
          argumentFrame(ev, called, argumentsOf(site.node, site.context)).values?.get(parameter),
        );
      if (++inspected >= limits.callSites) break;
    }
    return UNKNOWN;
  });
}

export function* callsIn(file: SourceFile, name: string, region?: Scope): Generator<WrittenCall> {
  for (const offset of offsetsOfWord(file.text, name, region?.node, CALLED)) {
    if (/(def|class) $/.test(file.text.slice(Math.max(0, offset - 6), offset))) continue;
    const [leaf, parent, grandparent] = nodesAtName(file, offset);
    const call = leaf?.kind === "Name" ? parent : grandparent;
    if (call?.kind === "Call" && call.func.end === offset + name.length && call.arguments.length > 0) {
      yield { node: call, context: contextIn(scopeAt(file, offset)) };
    }
  }
}

/** The calls that may reach a function, going by names alone, nearest first. */
function* callsOf(ev: Evaluator, { name, scope }: FunctionDeclaration): Generator<WrittenCall> {
  const cls = scope.declaration?.kind === "class" ? scope.declaration : undefined;
  if (cls && (name === "__init__" || name === "__new__")) {
    yield* callsNamed(ev, cls.name, cls.scope);
    yield* callsIn(scope.file, "cls", scope);
    for (const subclass of subclassesNear(ev, cls)) {
      const overrides = findMember(ev, subclass, name)?.owner !== cls;
      yield* overrides
        ? callsIn(subclass.scope.file, name, bodyOf(subclass))
        : callsNamed(ev, subclass.name, subclass.scope);
    }
    for (const built of [cls, ...subclassesNear(ev, cls)]) yield* callsOfAlias(ev, built);
  } else if (!isDunder(name)) yield* callsNamed(ev, name, scope);
}

/** The calls of the first setting that holds a class, as `self.lexer_class(source)` after `lexer_class = Lexer`. */
function* callsOfAlias(ev: Evaluator, { name, scope }: ClassDeclaration): Generator<WrittenCall> {
  for (const file of searchedFiles(ev, scope.file, [name], "anywhere", limits.searchFiles)) {
    for (const offset of offsetsOfWord(file.text, name, undefined, ENDS_VALUE)) {
      const alias = /(\w+) ?= ?[\w.]*$/.exec(file.text.slice(lineStart(file.text, offset), offset))?.[1];
      if (alias) return yield* callsNamed(ev, alias, file.scope);
    }
  }
}

function* callsNamed(ev: Evaluator, name: string, scope: Scope): Generator<WrittenCall> {
  if (scope.kind === "function") yield* callsIn(scope.file, name, scope);
  else
    for (const file of searchedFiles(ev, scope.file, [name], "called", limits.searchFiles))
      yield* callsIn(file, name);
}

function functionBehind(ev: Evaluator, callee: Type): FunctionType | undefined {
  if (callee.kind === "function") return callee;
  if (callee.kind === "class") return constructorOf(ev, callee)?.method;
  return callee.kind === "instance" && callee.wrapped?.kind === "function" ? callee.wrapped : undefined;
}

/** Whether calling `called` may run `target`, as calling a base class's method may run an override. */
function mayRun(
  ev: Evaluator,
  called: FunctionType,
  target: FunctionDeclaration,
  cls: ClassDeclaration | undefined,
): boolean {
  if (called.scope === bodyOf(target)) return true;
  const base = called.scope.outer.declaration;
  const isOverride =
    cls !== undefined &&
    base?.kind === "class" &&
    called.scope.declaration?.name === target.name &&
    target.name !== "__init__";
  return isOverride && isSubclass(ev, cls, base);
}

/** Whether it is what a decorator put in the place of `target`. It hands on what has the same name in both. */
function standsInFor(callee: Type, { name, definition }: FunctionDeclaration, call: Call): boolean {
  const isInner = callee.kind === "function" && callee.scope.outer.kind === "function";
  return isInner && definition.decorators.length > 0 && lastName(call) === name;
}

/** The argument that a call gives for `parameter`. The call is not resolved when the receiver is unknown. */
function passedAt(
  ev: Evaluator,
  { node: call, context }: WrittenCall,
  target: FunctionDeclaration,
  parameter: ParameterDeclaration,
): { value: Slot; isResolved: boolean } | undefined {
  const cls = target.scope.declaration?.kind === "class" ? target.scope.declaration : undefined;
  const callees = membersOf(evaluate(ev, call.func, context));
  const called = callees
    .flatMap((member) => functionBehind(ev, member) ?? [])
    .find((member) => mayRun(ev, member, target, cls));
  const wrapper = called ? undefined : callees.find((callee) => standsInFor(callee, target, call));
  if (wrapper?.kind === "function") {
    const { pairs } = matchArguments(openParameters(wrapper), argumentsOf(call, context));
    const value = pairs.find((pair) => pair.parameter.name === parameter.name)?.argument.value;
    return value && { value, isResolved: true };
  }
  const plain = undecorated(target);
  const isPossible =
    cls &&
    call.func.kind === "Attribute" &&
    lastName(call) === target.name &&
    callees.some(({ kind }) => kind === "unknown") &&
    !isCommonMember(ev, target.name);
  // A subclass may give a setting such as `self.lexer_class` another value.
  const isBySetting =
    target.name === "__init__" && /^(self|cls)\.(?!__init__$)\w+$/.test(dottedName(call.func) ?? "");
  if (!called && !isPossible && !isBySetting) return undefined;
  const receiver = called ? called.receiver : plain.binding === "static" ? undefined : UNKNOWN;
  const { pairs, fits } = matchArguments(openParameters({ ...plain, receiver }), argumentsOf(call, context));
  const value = pairs.find((pair) => pair.parameter.declaration === parameter)?.argument.value;
  return value && (called || fits) ? { value, isResolved: called !== undefined } : undefined;
}
