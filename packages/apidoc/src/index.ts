export { buildReference, type Reference } from "./build.ts";
export type { Coverage, Undocumented } from "./coverage.ts";
export type { ObjectKind } from "./model.ts";
export type { ApidocSettings, BuildOptions, Candidate, Format } from "./options.ts";
export { type OutputFile, type WriteReport, writeReference } from "./output-folder.ts";
export { apidocTrustRequests } from "./sphinx/templates.ts";
export type { Warning } from "./warnings.ts";
