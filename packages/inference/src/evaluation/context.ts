import type { Call } from "@pylair/parser";
import type { ParameterDeclaration } from "../binding/declaration.ts";
import type { Scope } from "../binding/scope.ts";
import type { Slot, Type } from "../types/type.ts";

/** One call of a function, in which its untyped parameters have the types that were passed. */
export interface Frame {
  readonly scope: Scope;
  readonly receiver: Type | undefined;
  /** Absent when the result is wanted for any arguments. */
  readonly values: ReadonlyMap<ParameterDeclaration, Slot> | undefined;
  /** Where the frame is one round of a comprehension, what its loop gives. */
  readonly element?: Slot;
  /** The call in which the function was defined. */
  readonly closure: Frame | undefined;
  /** Whether all of it is a library's, so that what is worked out in it can be kept. */
  readonly isLibrary: boolean;
}

/** Where an expression is evaluated. */
export interface Context {
  readonly scope: Scope;
  readonly frame: Frame | undefined;
}

/** The context for code in `scope`, with the innermost of the given frames that still applies there. */
export function contextIn(scope: Scope, frames?: Frame): Context {
  for (let frame = frames; frame; frame = frame.closure) {
    for (let around: Scope | undefined = scope; around; around = around.parent) {
      if (around === frame.scope) return { scope, frame };
    }
  }
  return { scope, frame: undefined };
}

export function isLibraryContext({ scope, frame }: Context): boolean {
  return frame ? frame.isLibrary : scope.file.isLibrary;
}

/** A call as it stands in the code. */
export interface WrittenCall {
  readonly node: Call;
  readonly context: Context;
}
