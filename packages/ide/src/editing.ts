export {
  CODE_ACTION_KINDS,
  type CodeAction,
  type CodeActionKind,
  type CodeActionOptions,
  type DocstringStyle,
} from "./actions/action.ts";
export { codeActions } from "./actions/code-actions.ts";
export { callHierarchyItems, type HierarchyCall, incomingCalls, outgoingCalls } from "./hierarchy/calls.ts";
export { findImplementations } from "./hierarchy/implementations.ts";
export type { HierarchyItem } from "./hierarchy/items.ts";
export { subtypes, supertypes, typeHierarchyItems } from "./hierarchy/types.ts";
export { findReferences, type Highlight, highlights } from "./references/references.ts";
export type { Work } from "./references/sweep.ts";
export type { Refusal } from "./refusal.ts";
export { type MovePlan, renameFiles } from "./rename/files.ts";
export { listOfDoubts, refusalForDoubts } from "./rename/refusal.ts";
export {
  type Move,
  planRename,
  prepareRename,
  type RenameOptions,
  type RenamePlan,
  rename,
  type WorkspaceChange,
} from "./rename/rename.ts";
export type { Doubt } from "./rename/verdicts.ts";
