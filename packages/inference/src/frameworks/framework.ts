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

import type { Attribute, Call, Expression, Node, Range, StringLiteral, Subscript } from "@pylair/parser";
import type {
  ClassDeclaration,
  Declaration,
  FunctionDeclaration,
  ParameterDeclaration,
  VariableDeclaration,
} from "../binding/declaration.ts";
import type { Scope } from "../binding/scope.ts";
import type { Signature } from "../calls/signatures.ts";
import type { Attached } from "../classes/attached.ts";
import type { Context, WrittenCall } from "../evaluation/context.ts";
import type { Evaluator } from "../evaluator.ts";
import type { SourceFile } from "../files/source-file.ts";
import type { Definition } from "../modules/imports.ts";
import type { Certainty } from "../types/certainty.ts";
import type { Argument, InstanceType, Receiver, SignatureParameter, Slot, Type } from "../types/type.ts";

export interface Framework {
  /** The top-level packages that it describes. */
  readonly packages: readonly string[];
  /** Whether it has a say in a file that need not import it, as a test runner has in a test. */
  readonly concerns?: (file: SourceFile) => boolean;

  // Asked about the classes that derive from one of its own.

  /** What a class or an instance has without declaring it. A declaration of the same name wins. */
  readonly members?: (ev: Evaluator, receiver: Receiver) => Iterable<GainedMember>;
  /** What an instance has besides, where the project's code in `scope` reads it from the variable `node`. It is likely. */
  readonly attached?: (ev: Evaluator, value: InstanceType, node: Expression, scope: Scope) => Attached[];
  /** For a class, by its dotted name, the module or class from which its instances take further attributes. */
  readonly delegates?: Readonly<Record<string, string>>;
  /** What reading `value`, which a class holds, gives through `owner`. */
  readonly descriptor?: (ev: Evaluator, value: InstanceType, owner: Receiver) => Type | undefined;
  /** What reading a variable gives through `owner`, where a metaclass replaces its value or the code hides it. */
  readonly field?: (ev: Evaluator, declaration: VariableDeclaration, owner: Receiver) => Type | undefined;
  /** The type of `base[…]`. */
  readonly item?: (ev: Evaluator, base: InstanceType, node: Subscript, context: Context) => Type | undefined;

  // Asked about the calls of its functions, and of those classes.

  readonly result?: (ev: Evaluator, call: FrameworkCall) => Type | undefined;
  /** The keywords that a signature's `**kwargs` stands for, or that a class with no constructor of its own takes. */
  readonly keywords?: (
    ev: Evaluator,
    signature: Signature,
    use: KeywordUse | undefined,
  ) => readonly Keyword[];

  // Asked about the files that spell one of its packages, or that it says concern it.

  /** The classes that a call among a class's bases stands for. */
  readonly bases?: (node: Call) => readonly Expression[] | undefined;
  readonly records?: Records;
  /** By the last name of a class decorator, the dotted name of the metaclass that it makes the class anew with. */
  readonly metaclasses?: Readonly<Record<string, string>>;
  /** The function whose result it passes for a parameter, because of the parameter's name. */
  readonly provider?: (ev: Evaluator, parameter: ParameterDeclaration) => FunctionDeclaration | undefined;
  /** The names that a parameter of `asker` can have to be filled, each with its provider if it has one. */
  readonly providers?: (ev: Evaluator, asker: FunctionDeclaration) => readonly Named[];
  /** What it may have put in the place of an attribute while the code at `node` runs. */
  readonly standIn?: (ev: Evaluator, node: Attribute, owner: Type, scope: Scope) => Type | undefined;
  /** What it passes for a parameter. */
  readonly argument?: (ev: Evaluator, parameter: ParameterDeclaration) => Type | undefined;
  /** The position of the argument that a call passes its keywords on to, as `raises(Error, f, size=1)` does. */
  readonly keywordTarget?: (call: Call) => number | undefined;
  /** The names that a string declares, or lists in a way that no `vocabulary` describes. */
  readonly namesInString?: (ev: Evaluator, place: StringPlace) => readonly NameInString[];
  /** The folders in which it looks for the file that a string names. */
  readonly folders?: (ev: Evaluator, place: StringPlace) => readonly string[] | undefined;
  /** Matches the code that keeps what follows from running where a module is missing. */
  readonly importGuard?: RegExp;

  // Asked about both.

  /** What a string may name, which serves completion, navigation and references alike. */
  readonly vocabulary?: (ev: Evaluator, place: StringPlace) => Vocabulary | undefined;
  /** Why something outside the code relies on a declaration's name, as a sentence for the user. */
  readonly contract?: (ev: Evaluator, declaration: Declaration) => string | undefined;
  /** Whether it makes data with the names of the members of `cls`, where that is a declaration's type or result. */
  readonly serializes?: (ev: Evaluator, declaration: Declaration, cls: ClassDeclaration) => boolean;
}

export interface GainedMember {
  readonly name: string;
  readonly type: Slot;
  /** What it is made from, such as a field. */
  readonly declaration?: Declaration | undefined;
}

export interface FrameworkCall {
  readonly callee: Type;
  readonly args: readonly Argument[];
  /** Absent where Python makes the call, as it does for an operator or a loop. */
  readonly written: WrittenCall | undefined;
}

/** The call in which keywords are wanted. */
export interface KeywordUse extends WrittenCall {
  /** The keyword that is asked about, or as much of it as is written. */
  readonly name: string;
}

export interface Keyword extends SignatureParameter {
  /** Whether longer keywords begin with this one, and are listed only once it is written. */
  readonly isPrefix?: boolean;
  /** Whether other functions may get it too, besides the one that declares it. */
  readonly isShared?: boolean;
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
  /** The call of which it is an argument, alone or in a display. */
  readonly argument: StringArgument | undefined;
}

export interface StringArgument {
  readonly node: Call;
  readonly callee: Type;
  /** The keyword, or else the position. */
  readonly key: string | number;
}

export type Vocabulary =
  /** One of these names, or with a `separator` a path through them. A match of `prefix` is no part of it. */
  | {
      readonly kind: "names";
      readonly names: readonly Named[];
      readonly separator?: string;
      readonly prefix?: RegExp;
      /** Whether they are names of something other than the code, which references and rename then leave alone. */
      readonly isForeign?: boolean;
    }
  | { readonly kind: "attribute"; readonly owner: Type }
  /** A module and then its attributes, as in `os.path.join`. */
  | { readonly kind: "dotted-name" };

export interface Named {
  readonly name: string;
  readonly definition?: Definition | undefined;
  /** What may follow it after the separator. */
  readonly next?: () => readonly Named[];
}

/** The range is that of the name, inside the quotes. */
export interface NameInString extends Range {
  readonly definitions: readonly Definition[];
  /** Whether the string gives them this name, and does not merely use it. */
  readonly isDeclaration: boolean;
  /** Absent where the syntax alone says it. */
  readonly certainty?: Certainty;
}
