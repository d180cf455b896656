import type { Project } from "@pylair/project";
import { fencedVariables, fenceFor } from "./fence.ts";
import type { Tool } from "./find-tool.ts";
import { runProcess } from "./run-process.ts";

/** Which tool is in use, and why: a line of `pylair doctor`. */
export interface ToolStatus {
  readonly name: string;
  readonly inUse: boolean;
  /** Absent for a tool that was not found, and for the embedded ruff. */
  readonly path?: string;
  readonly version?: string;
  readonly reason: string;
}

const VERSION_TIMEOUT_MS = 20_000;

/** Runs the tool once, which also shows whether it works. Without a tool, the status is the embedded ruff's. */
export async function statusInUse(
  project: Project,
  tool: Tool | undefined,
  reason: string,
): Promise<ToolStatus> {
  if (tool === undefined) return { name: "ruff (embedded)", inUse: true, reason };
  const { name, path, args } = tool;
  const request = {
    command: path,
    args: [...args, "--version"],
    // Asked for its version, PyPI's pyright would look on the network for a newer one.
    env: { ...fencedVariables(project.env, fenceFor(project, tool)), PYRIGHT_PYTHON_IGNORE_WARNINGS: "1" },
  };
  const version = await runProcess({ ...request, timeoutMs: VERSION_TIMEOUT_MS }).then(
    ({ exitCode, stdout }) => (exitCode === 0 ? /\d+\.\d[\w.]*/.exec(stdout)?.[0] : undefined),
    () => undefined,
  );
  return {
    name,
    inUse: true,
    path,
    version,
    reason: version ? reason : `${reason}, but \`--version\` fails`,
  };
}
