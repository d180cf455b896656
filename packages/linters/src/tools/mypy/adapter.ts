import { createHash } from "node:crypto";
import { join } from "node:path";
import { cacheFolder } from "@pylair/project";
import type { Adapter } from "../adapter.ts";
import { failure, sourcesOf } from "../job.ts";
import { checkerSetup } from "../type-checker.ts";
import { findMypyConfig, MYPY_CONFIGS, mypyCodeRequest, mypyConfigCopy, mypyLeavesOut } from "./config.ts";
import { mypyFindings } from "./output.ts";

const OUTPUT_OPTIONS = `--show-column-numbers --show-error-end --show-error-codes --show-absolute-path
  --hide-error-context --no-error-summary --no-pretty --no-color-output --no-fast-exit`.split(/\s+/);

export const mypy: Adapter = {
  name: "mypy",
  role: "type-checker",
  usesOwnParser: true,
  followsImports: true,
  configs: MYPY_CONFIGS,

  setupFor(project, start) {
    const config = findMypyConfig(project, start);
    return checkerSetup(project, {
      file: config.isProjects ? config.file : undefined,
      leavesOut: (path) => mypyLeavesOut(config, path),
      trustRequests: () => [mypyCodeRequest(project, config) ?? []].flat(),

      async check(job, tool, documents) {
        const request = mypyCodeRequest(project, config);
        const withCode = request === undefined || job.runner.allows(project, request);
        const python = withCode && config.options.python_executable ? undefined : project.interpreter();
        // A cache of its own leaves the project clean, and is not spoilt by runs with other options.
        const cache = createHash("sha256").update(config.folder).digest("hex").slice(0, 24);
        const result = await job.runner.run(tool, {
          ...job.limits,
          project,
          cwd: config.folder,
          args: [
            `--config-file=${mypyConfigCopy(project, config, withCode)}`,
            `--cache-dir=${join(cacheFolder(project.env), "mypy", cache)}`,
            ...(python ? [`--python-executable=${python}`] : []),
            ...config.args,
            ...OUTPUT_OPTIONS,
            ...documents.map(({ path }) => path),
          ],
          mayImportProject: request !== undefined && withCode,
          // mypy has its cache on disk, and would hold hundreds of megabytes between saves.
          isLast: true,
        });
        const findings = mypyFindings(result.stdout, sourcesOf(documents));
        // Status 2 stands for a syntax error, and also for a failure. A crash of Python's gives 1.
        const hasFailed =
          result.exitCode > 1 ? findings.length === 0 : result.exitCode === 1 && result.stdout === "";
        if (hasFailed) throw failure("mypy", result);
        // Without the project's interpreter, mypy does not see what is installed.
        return findings.filter(
          ({ code }) => project.interpreter() !== undefined || !code.startsWith("import"),
        );
      },
    });
  },
};
