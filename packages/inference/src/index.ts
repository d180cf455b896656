export type { Analysis, DictKey } from "./analysis.ts";
export {
  assignedValue,
  type ClassDeclaration,
  type Declaration,
  type FunctionDeclaration,
  type ImportDeclaration,
  type ParameterDeclaration,
  qualifiedName,
  type VariableDeclaration,
} from "./binding/declaration.ts";
export { dottedName, lastName } from "./binding/reference-key.ts";
export { bodyOf, type Scope } from "./binding/scope.ts";
export { scopeAt, scopeAtCursor } from "./binding/scope-at.ts";
export { allDeclarations, finalDeclarations, ownerOf, visibleScopes } from "./binding/symbols.ts";
export { type WrittenDocs, writtenDocs } from "./binding/written-docs.ts";
export { isAccessor, isProperty, overloadsBefore } from "./calls/decorators.ts";
export type { Signature } from "./calls/signatures.ts";
export { type ClassMember, ownMember, ownMemberNames } from "./classes/members.ts";
export { defaultText } from "./classes/records.ts";
export { diskHost } from "./disk-host.ts";
export type { SourceFile } from "./files/source-file.ts";
export type { EntryKind, Host, ProgramOptions, SearchPath } from "./host.ts";
export type { ExportList } from "./modules/exports.ts";
export { type Definition, importedName } from "./modules/imports.ts";
export type { Module } from "./modules/module.ts";
export { Program } from "./program.ts";
export { type ProjectLike, programOptionsOf } from "./project-options.ts";
export type { Member } from "./queries/members.ts";
export type { Reference } from "./queries/reference-at.ts";
export { displayLiteral } from "./types/display.ts";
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
export { widen } from "./types/union.ts";
