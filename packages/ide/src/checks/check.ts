import type { Steps } from "@pylair/inference";
import type { Node } from "@pylair/parser";
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import type { Inspection } from "./inspection.ts";

/** The code of each check, by its switch. */
interface Codes {
  missingNames: "missing-name";
  missingMembers: "missing-member";
  misspelledNames: "misspelled-name";
  wrongArguments: "wrong-arguments";
  notCallable: "not-callable";
  noneResults: "none-result";
  unawaitedCoroutines: "unawaited-coroutine";
  deprecated: "deprecated";
}

export type CheckCode = Codes[keyof Codes];

/** Each check is off unless it is switched on here. */
export type CheckOptions = { readonly [Option in keyof Codes]?: boolean };

/** A node, and the way up from it. */
export interface Place<N extends Node = Node> {
  readonly node: N;
  readonly parent: Place | undefined;
}

export interface Mistake extends Omit<Diagnostic, "code"> {
  /** What was probably meant in place of the range. */
  readonly suggestion?: string | undefined;
}

export interface Check {
  readonly code: CheckCode;
  readonly option: keyof CheckOptions;
  /** The names and numbers under which pylint reports the same, which silence it too. */
  readonly pylint: readonly string[];
  /** The nodes that it is asked about. */
  readonly kinds: readonly Node["kind"][];
  readonly find: (place: Place, inspection: Inspection) => Steps<readonly Mistake[]>;
}

/** Each node around `place`, innermost first, with its child on the way there. */
export function* holdersOf(place: Place): Generator<readonly [holder: Node, child: Node]> {
  for (let inner = place; inner.parent; inner = inner.parent) yield [inner.parent.node, inner.node];
}
