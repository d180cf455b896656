import type { Analysis, Definition, Signature, SourceFile, Steps, Survey } from "@pylair/inference";
import { type Attribute, type Call, type ParseError, parse } from "@pylair/parser";

const syntaxErrors = new WeakMap<SourceFile, readonly ParseError[]>();

/** What the parser could not read. A definition there may be missing from the tree, or only half written. */
export function syntaxErrorsIn(file: SourceFile): readonly ParseError[] {
  const errors = syntaxErrors.get(file) ?? (file.isLibrary ? [] : parse(file.text).errors);
  syntaxErrors.set(file, errors);
  return errors;
}

/** One pass of the checks over one file, and what they share. */
export class Inspection {
  readonly file: SourceFile;
  /** For a first look at every line. It searches no other code. */
  readonly quick: Analysis;
  /** For the few lines that look wrong. It knows more types, none of them sure. */
  readonly searching: Analysis;
  /** Whether a whole pass will follow, which looks at the disk again. */
  readonly #isPartial: boolean;
  readonly #definitions = new Map<Attribute, readonly Definition[]>();
  readonly #signatures = new Map<Call, readonly Signature[]>();
  #survey: { readonly value: Survey | undefined } | undefined;

  constructor(analysis: Analysis, file: SourceFile, isPartial: boolean) {
    this.#isPartial = isPartial;
    this.file = file;
    this.quick = analysis.with({ skipsSearches: true });
    this.searching = analysis;
  }

  /** For proof. Undefined if the project is too large for any. */
  *survey(): Steps<Survey | undefined> {
    this.#survey ??= { value: yield* this.searching.survey({ mayBeOld: this.#isPartial }) };
    return this.#survey.value;
  }

  /** What an attribute is at first sight. */
  definitionsOf(node: Attribute): readonly Definition[] {
    const { quick, file } = this;
    const found =
      this.#definitions.get(node) ?? quick.attributeDefinitions(quick.typeOf(file, node.value), node.attr.id);
    this.#definitions.set(node, found);
    return found;
  }

  /** What a call reaches at first sight. */
  signaturesOf(call: Call): readonly Signature[] {
    const { quick, file } = this;
    const found = this.#signatures.get(call) ?? quick.signatures(quick.typeOf(file, call.func));
    this.#signatures.set(call, found);
    return found;
  }
}
