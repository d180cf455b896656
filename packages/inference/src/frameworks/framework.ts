/**
 * A framework tells the engine what a library does at run time that no reading of its code shows: what a
 * metaclass adds, what fills a parameter, what a string refers to.
 *
 * To add one, write a file here that exports a `Framework`, list it in `registry.ts`, and state what it gives in
 * a fixture. Nothing else may import it or name it. The core asks through `dispatch.ts`, which turns only to the
 * frameworks that the class, the callee or the file at hand comes from, so one that a project does not use is
 * never run. Every hook is optional, and gives undefined or nothing to leave the question to the core.
 *
 * What a hook gives is at most `declared`. One that goes by a convention, which code may not follow, calls
 * `ev.lower("likely")`. The files here and the core import each other, so their top level may only make tables.
 */

import type { Call, Expression, Node, Range, StringLiteral, Subscript } from "@pylair/parser";
import type { Declaration, FunctionDeclaration, ParameterDeclaration } from "../binding/declaration.ts";
import type { Scope } from "../binding/scope.ts";
import type { Signature } from "../calls/signatures.ts";
import type { Context, WrittenCall } from "../evaluation/context.ts";
import type { Evaluator } from "../evaluator.ts";
import type { SourceFile } from "../files/source-file.ts";
import type { Definition } from "../modules/imports.ts";
import type { Argument, InstanceType, Receiver, SignatureParameter, Slot, Type } from "../types/type.ts";

export interface Framework {
  /** The top-level packages that it describes. */
  readonly packages: readonly string[];
  /** Whether it has a say in a file that need not import it, as a test runner has in a test. */
  readonly concerns?: (file: SourceFile) => boolean;

  // Asked about the classes that derive from one of its own.

  /** What a class or an instance has without declaring it. A declaration of the same name wins. */
  readonly members?: (ev: Evaluator, receiver: Receiver) => Iterable<GainedMember>;
  /** For a class, by its dotted name, the module or class from which its instances take further attributes. */
  readonly delegates?: Readonly<Record<string, string>>;
  /** What reading `value`, which a class holds, gives through `owner`. */
  readonly descriptor?: (ev: Evaluator, value: InstanceType, owner: Receiver) => Type | undefined;
  /** The type of `base[…]`. */
  readonly item?: (ev: Evaluator, base: InstanceType, node: Subscript, context: Context) => Type | undefined;

  // Asked about the calls of its functions, and of those classes.

  readonly result?: (ev: Evaluator, call: FrameworkCall) => Type | undefined;
  /** The keywords that a signature's `**kwargs` stands for. */
  readonly keywords?: (ev: Evaluator, signature: Signature) => readonly SignatureParameter[];

  // Asked about the files that spell one of its packages, or that it says concern it.

  /** The classes that a call among a class's bases stands for. */
  readonly bases?: (node: Call) => readonly Expression[] | undefined;
  readonly records?: Records;
  /** The function whose result it passes for a parameter, because of the parameter's name. */
  readonly provider?: (ev: Evaluator, parameter: ParameterDeclaration) => FunctionDeclaration | undefined;
  /** What it passes for a parameter. */
  readonly argument?: (ev: Evaluator, parameter: ParameterDeclaration) => Type | undefined;
  /** The position of the argument that a call passes its keywords on to, as `raises(Error, f, size=1)` does. */
  readonly keywordTarget?: (call: Call) => number | undefined;
  /** The names of the project's code that a string spells. */
  readonly namesInString?: (ev: Evaluator, place: StringPlace) => readonly NameInString[];
  /** Matches the code that keeps what follows from running where a module is missing. */
  readonly importGuard?: RegExp;

  // Asked about both.

  /** Why something outside the code relies on a declaration's name, as a sentence for the user. */
  readonly contract?: (ev: Evaluator, declaration: Declaration) => string | undefined;
}

export interface GainedMember {
  readonly name: string;
  readonly type: Slot;
  /** What it is made from, such as a field. */
  readonly declaration?: Declaration;
}

export interface FrameworkCall {
  readonly callee: Type;
  readonly args: readonly Argument[];
  /** Absent where Python makes the call, as it does for an operator or a loop. */
  readonly written: WrittenCall | undefined;
}

/** How it makes classes from their fields. The patterns match dotted names as a file's imports spell them. */
export interface Records {
  readonly decorator: RegExp;
  /** The calls that describe a field, and are not its value. */
  readonly fieldCall: RegExp;
  /** The name of the constructor's parameter for a field, if it is not the field's. */
  readonly parameterName?: (field: string) => string;
}

export interface StringPlace {
  readonly literal: StringLiteral;
  /** The nodes around it, innermost first. */
  readonly holders: readonly Node[];
  readonly scope: Scope;
}

/** The range is that of the name, inside the quotes. */
export interface NameInString extends Range {
  readonly definitions: readonly Definition[];
  /** Whether the string gives them this name, and does not merely use it. */
  readonly isDeclaration: boolean;
}
