export { type AtomicWriteOptions, writeFileAtomic } from "./atomic-write.ts";
export { readConfigText, readOptionalText } from "./config-text.ts";
export type { Environment, FoundBy, PythonVersion } from "./environment/environment.ts";
export { pythonVersionOf } from "./environment/layout.ts";
export { scriptMetadata } from "./environment/uv-scripts.ts";
export { isInside, realPath, statOf } from "./paths.ts";
export { loadProject, type Project, type ProjectOptions } from "./project.ts";
export { type PythonFilesOptions, pythonFiles, pythonFilesByFolder } from "./python-files.ts";
export { findCloneTop, findRoot, findSourceRoot } from "./roots.ts";
export type { SearchPath, SearchPathKind } from "./search-paths.ts";
export {
  describeOrigin,
  projectSettingsFile,
  type SettingOrigin,
  type SettingProblem,
  userSettingsFile,
} from "./settings/layers.ts";
export { type ListedSetting, listSettings, settingsTemplate } from "./settings/listing.ts";
export { defaultSettings, type Settings } from "./settings/schema.ts";
export { type TrustRequest, trustRequest } from "./trust/request.ts";
export { grantedTrust, grantTrust, revokeTrust } from "./trust/store.ts";
export {
  cacheFolder,
  configFolder,
  dataFolder,
  homeFolder,
  stateFolder,
  type Variables,
  xdgHome,
} from "./xdg.ts";
