export type { Analysis, AnalysisOptions, DictKey } from "./analysis.ts";
export {
  assignedValue,
  type ClassDeclaration,
  type Declaration,
  type FunctionDeclaration,
  type ImportDeclaration,
  ownerClass,
  type ParameterDeclaration,
  qualifiedName,
  type VariableDeclaration,
} from "./binding/declaration.ts";
export { bodyOf, type Scope } from "./binding/scope.ts";
export { scopeAt, scopeAtCursor } from "./binding/scope-at.ts";
export {
  allDeclarations,
  buildsExportList,
  finalDeclarations,
  isDeclaredOuter,
  ownDeclarations,
  ownerOf,
  ownNames,
  visibleScopes,
} from "./binding/symbols.ts";
export {
  dottedName,
  hasDecorator,
  isDunder,
  isNamed,
  isTarget,
  keywordValue,
  lastName,
  positionalArguments,
  referenceIn,
} from "./binding/syntax.ts";
export { type FoundDocs, type WrittenDocs, writtenDocs } from "./binding/written-docs.ts";
export { takesKeyword, takesPosition } from "./calls/arguments.ts";
export { isAccessor, isProperty, overloadsBefore } from "./calls/decorators.ts";
export type { Signature } from "./calls/signatures.ts";
export { type ClassMember, ownMember, ownMemberNames } from "./classes/members.ts";
export { defaultText } from "./classes/records.ts";
export { diskHost } from "./disk-host.ts";
export { widen } from "./evaluation/union.ts";
export { parseCommonStubs } from "./files/common-stubs.ts";
export { type Listing, type Progress, ProjectListing } from "./files/project-listing.ts";
export type { SourceFile } from "./files/source-file.ts";
export { insideQuotes, lineEnd, lineStart, onOneLine, wordAt } from "./files/text.ts";
export { nodesAt, offsetsOfWord } from "./files/text-search.ts";
export type { NameInString } from "./frameworks/framework.ts";
export type { EntryKind, Host, ProgramOptions, SearchPath } from "./host.ts";
export { CUSTOMARY_ALIASES } from "./modules/customary-aliases.ts";
export type { ExportList } from "./modules/exports.ts";
export { type Definition, importedName } from "./modules/imports.ts";
export type { Module } from "./modules/module.ts";
export { packageOf } from "./modules/module.ts";
export { Program } from "./program.ts";
export { type ProjectLike, programOptionsOf } from "./project-options.ts";
export { displayLiteral } from "./queries/display.ts";
export type { MemberLookup } from "./queries/look-up-member.ts";
export type { Member } from "./queries/members.ts";
export type { Reference } from "./queries/reference-at.ts";
export type { Steps } from "./queries/survey/sources.ts";
export type { Survey } from "./queries/survey/survey.ts";
export { type Certainty, isSure } from "./types/certainty.ts";
export type { Answer } from "./types/type.ts";
export {
  type ClassType,
  type FunctionType,
  hasUnknown,
  type InstanceType,
  membersOf,
  type SignatureParameter,
  type Slot,
  type Type,
} from "./types/type.ts";
