import type { ParseOptions } from "@pylair/docstring";

/** The options of Sphinx's napoleon, with its defaults. */
export interface RstOptions extends ParseOptions {
  /** Take every line of a section literally, as napoleon does. The default is true. */
  strict?: boolean;
  useAdmonitionForExamples?: boolean;
  useAdmonitionForNotes?: boolean;
  useAdmonitionForReferences?: boolean;
  /** Write attributes as `:ivar:` fields and not as directives. */
  useIvar?: boolean;
  /** Write a `:param:` field for each parameter and not one list. The default is true. */
  useParam?: boolean;
  /** Write a `:keyword:` field for each keyword argument and not one list. The default is true. */
  useKeyword?: boolean;
  /** Write the return type as an `:rtype:` field. The default is true. */
  useRtype?: boolean;
  /** Turn the names in types into cross-references. */
  preprocessTypes?: boolean;
  /** What names in types and in See Also stand for. */
  typeAliases?: Readonly<Record<string, string>>;
  /** Give an entry without a type the one in `annotations`. The default is true. */
  attrAnnotations?: boolean;
  /** The annotations of the class or module that the docstring describes, by attribute name. */
  annotations?: Readonly<Record<string, string>>;
}

/** A table's own value for a key that comes from a docstring, and so may be `constructor`. */
export function lookUp(table: Readonly<Record<string, string>> | undefined, key: string): string | undefined {
  return table && Object.hasOwn(table, key) ? table[key] : undefined;
}
