export type { Program } from "./child.ts";
export { causeOf, type Limits, RunError, type RunErrorKind } from "./run-error.ts";
export { type ProcessRequest, type ProcessResult, runProcess } from "./run-process.ts";
export type { RequestOptions, WorkerProgram } from "./worker.ts";
export { type PoolOptions, WorkerPool } from "./worker-pool.ts";
