export { firstSentence } from "./first-sentence.ts";
export { parseMarkup } from "./markup/blocks.ts";
export { collectDefinitions } from "./markup/definitions.ts";
export { isKnownDirective } from "./markup/explicit.ts";
export { parseInline } from "./markup/inline.ts";
export type { Block, CrossReference, Definition, Definitions, Inline } from "./markup/nodes.ts";
export type {
  Admonition,
  AdmonitionKind,
  CustomSection,
  Deprecation,
  Docstring,
  DocstringStyle,
  Entry,
  EntryListName,
  MetaField,
  NamedEntry,
  NamedListName,
  Origin,
  OtherSection,
  ParseOptions,
  ParseWarning,
  Range,
  TextSection,
} from "./model.ts";
export { parseDocstring } from "./parse.ts";
export { LIST_TITLES } from "./section-names.ts";
export { typeSpecOf } from "./type-spec.ts";
export { displayWidth } from "./width.ts";
