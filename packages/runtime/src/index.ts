export type { Program } from "./child.ts";
export { declareUtf8 } from "./coding-line.ts";
export {
  type ConfigFile,
  type ConfigKind,
  findConfigFile,
  foldersUpward,
  isCheckoutTop,
  listOf,
  readConfigFile,
  type Table,
  tableAt,
  writeConfigCopy,
} from "./config/config-file.ts";
export { iniText } from "./config/ini.ts";
export { globRegex, globUnder, pythonRegex, stepsDown } from "./config/patterns.ts";
export {
  embeddedRuffOptions,
  findRuffConfig,
  matchesRuffPattern,
  RUFF_CONFIGS,
  type RuffConfig,
  ruffConfigArgs,
  ruffExcludes,
  ruffIgnoresIn,
  ruffIncludes,
  ruffLints,
  ruffSkips,
  ruffTarget,
} from "./config/ruff-config.ts";
export { type Fence, fenceFor, importsRequest, startsOutside, variablesOutside } from "./fence.ts";
export {
  findTool,
  findTools,
  type Tool,
  type ToolOrigin,
  type ToolSearch,
  toolTrustRequests,
} from "./find-tool.ts";
export { Introspector, type IntrospectorOptions, type RuntimeDocs } from "./introspection.ts";
export { pythonMinorOf } from "./launcher.ts";
export { causeOf, type Limits, RunError, type RunErrorKind } from "./run-error.ts";
export { type ProcessRequest, type ProcessResult, runProcess } from "./run-process.ts";
export { newestPython, oldestPython } from "./target-python.ts";
export { type EmbeddedRuffRun, type RunnerOptions, type ToolRun, ToolRunner } from "./tool-runner.ts";
export { statusInUse, type ToolStatus } from "./tool-status.ts";
export type { RequestOptions, WorkerProgram } from "./worker.ts";
export { type PoolOptions, WorkerPool } from "./worker-pool.ts";
