import { createHash } from "node:crypto";
import { join, relative } from "node:path";
import { cacheFolder, findSourceRoot } from "@pylair/project";
import { startsOutside, type Tool } from "@pylair/runtime";
import type { Finding } from "../../finding.ts";
import type { Adapter } from "../adapter.ts";
import { ignoreComment } from "../directives.ts";
import { type Document, failure, type Job, sourcesOf } from "../job.ts";
import { checkerSetup } from "../type-checker.ts";
import {
  findMypyConfig,
  MYPY_CONFIGS,
  type MypyConfig,
  mypyCodeRequest,
  mypyConfigCopy,
  mypyLeavesOut,
} from "./config.ts";
import { mypyFindings } from "./output.ts";

const OUTPUT_OPTIONS = `--show-column-numbers --show-error-end --show-error-codes --show-absolute-path
  --hide-error-context --no-error-summary --no-pretty --no-color-output --no-fast-exit`.split(/\s+/);

/** mypy refuses two files with one module name, such as two `conftest.py`, so each goes in another run. */
function withoutNamesakes(documents: readonly Document[]): Document[][] {
  const runs: Document[][] = [];
  const seen = new Map<string, number>();
  for (const document of documents) {
    const name = relative(findSourceRoot(document.path), document.path).replace(/(\/__init__)?\.pyi?$/, "");
    const index = seen.get(name) ?? 0;
    seen.set(name, index + 1);
    if (!runs[index]?.push(document)) runs.push([document]);
  }
  return runs;
}

async function check(
  job: Job,
  tool: Tool,
  config: MypyConfig,
  documents: readonly Document[],
): Promise<Finding[]> {
  const { project, runner } = job;
  const request = mypyCodeRequest(project, config);
  const withCode = request === undefined || runner.allows(project, request);
  const mayImportProject = request !== undefined && withCode;
  const python = withCode && config.options.python_executable ? undefined : project.interpreter();
  const copy = mypyConfigCopy(project, config, {
    withCode,
    startsOutside: !mayImportProject && startsOutside(project, tool),
  });
  // A cache of its own leaves the project clean, and is not spoilt by runs with other options.
  const cache = createHash("sha256").update(config.folder).digest("hex").slice(0, 24);
  const result = await runner.run(tool, {
    ...job.limits,
    project,
    cwd: config.folder,
    args: [
      `--config-file=${copy}`,
      `--cache-dir=${join(cacheFolder(project.env), "mypy", cache)}`,
      ...(python ? [`--python-executable=${python}`] : []),
      ...config.args,
      ...OUTPUT_OPTIONS,
      ...documents.map(({ path }) => path),
    ],
    mayImportProject,
    // mypy has its cache on disk, and would hold hundreds of megabytes between saves.
    isLast: true,
  });
  const findings = mypyFindings(result.stdout, sourcesOf(documents));
  // Status 2 stands for a syntax error, and also for a failure. A crash of Python's gives 1.
  const hasFailed =
    result.exitCode > 1 ? findings.length === 0 : result.exitCode === 1 && result.stdout === "";
  if (hasFailed) throw failure("mypy", result);
  // Without the project's interpreter, mypy does not see what is installed.
  return findings.filter(({ code }) => project.interpreter() !== undefined || !code.startsWith("import"));
}

export const mypy: Adapter = {
  name: "mypy",
  role: "type-checker",
  usesOwnParser: true,
  followsImports: true,
  configs: MYPY_CONFIGS,
  directive: { ...ignoreComment("type"), mustLead: true },

  setupFor(project, start) {
    const config = findMypyConfig(project, start);
    return checkerSetup(project, {
      file: config.isProjects ? config.file : undefined,
      leavesOut: (path) => mypyLeavesOut(config, path),
      trustRequests: () => [mypyCodeRequest(project, config) ?? []].flat(),

      async check(job, tool, documents) {
        const found: Finding[][] = [];
        for (const some of withoutNamesakes(documents)) found.push(await check(job, tool, config, some));
        return found.flat();
      },
    });
  },
};
