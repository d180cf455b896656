import { isNotebook } from "@pylair/formatter";
import type { Project } from "@pylair/project";
import {
  findRuffConfig,
  type ProcessResult,
  RUFF_CONFIGS,
  type RuffConfig,
  ruffConfigArgs,
  ruffIncludes,
  ruffLints,
  ruffSkips,
  type Tool,
  writeConfigCopy,
} from "@pylair/runtime";
import type { Finding } from "../../finding.ts";
import type { Adapter, Setup } from "../adapter.ts";
import { NOQA } from "../directives.ts";
import { FLAKE8_CONFIGS, findFlake8Config, flake8Excludes } from "../flake8/config.ts";
import { type Document, failure, type Job } from "../job.ts";
import { type GivenOptions, optionsFromFlake8, optionsFromRuff } from "./options.ts";
import { parseRuff } from "./output.ts";

const REPORT = ["--output-format=json", "--no-fix", "--no-fix-only"];

function check(
  job: Job,
  tool: Tool,
  cwd: string,
  args: string[],
  { path, text }: Document,
): Promise<ProcessResult> {
  const all = ["check", "--no-cache", ...args, ...job.args, `--stdin-filename=${path}`, "-"];
  return job.runner.run(tool, {
    ...job.limits,
    project: job.project,
    cwd,
    args: all,
    input: text,
    isExternal: true,
  });
}

function findingsIn(result: ProcessResult, { path, text }: Document): Finding[] {
  if (result.exitCode > 1 || (result.exitCode === 1 && !result.stdout.startsWith("[")))
    throw failure("ruff", result);
  return parseRuff(result.stdout, text).map((finding) => ({ ...finding, path }));
}

async function lintWith(
  job: Job,
  tool: Tool | undefined,
  given: GivenOptions,
  document: Document,
): Promise<Finding[]> {
  const { options, shown } = given;
  if (tool) {
    const copy = writeConfigCopy("ruff.toml", options, job.project.env);
    return shown(
      findingsIn(await check(job, tool, "/", [...REPORT, `--config=${copy}`], document), document),
    );
  }
  // The embedded ruff would read a notebook's JSON, and a stub, as a module.
  if (isNotebook(document.path) || document.path.endsWith(".pyi")) return [];
  const result = await job.runner.runEmbeddedRuff({
    ...job.limits,
    action: "check",
    text: document.text,
    options,
  });
  return shown(findingsIn(result, document));
}

/** In flake8's place, ruff takes flake8's files and rules. */
function setupAsFlake8(project: Project, folder: string): Setup {
  const config = findFlake8Config(project, folder);
  return {
    configuredBy: undefined,
    folder: config.folder,
    takes: (path) => path.endsWith(".py"),
    excludes: (path) => flake8Excludes(config, path),
    trustRequests: () => [],
    lint: (job, tool, document) =>
      lintWith(job, tool, optionsFromFlake8(project, config, document), document),
  };
}

function setupAsRuff(project: Project, folder: string, config: RuffConfig | undefined): Setup {
  const cwd = config?.folder ?? project.root;
  return {
    configuredBy: config && (config.isProjects ? "project" : "user"),
    folder: cwd,
    takes: (path) => ruffIncludes(config, path),
    excludes: (path, how) => config !== undefined && ruffSkips(config, "lint", path, how),
    trustRequests: () => [],

    async lint(job, tool, document) {
      if (tool)
        return findingsIn(
          await check(job, tool, cwd, [...REPORT, ...ruffConfigArgs(project, config)], document),
          document,
        );
      if (config) return lintWith(job, undefined, optionsFromRuff(project, config, document.path), document);
      return setupAsFlake8(project, folder).lint(job, undefined, document);
    },

    async fix(job, tool, document) {
      if (tool === undefined) return undefined;
      const result = await check(
        job,
        tool,
        cwd,
        ["--fix-only", "--no-unsafe-fixes", ...ruffConfigArgs(project, config)],
        document,
      );
      if (result.exitCode !== 0) throw failure("ruff", result);
      return result.stdout;
    },
  };
}

export const ruff: Adapter = {
  name: "ruff",
  role: "optional",
  isEmbedded: true,
  hasFixes: true,
  configs: [...RUFF_CONFIGS, ...FLAKE8_CONFIGS],
  directive: NOQA,

  setupFor(project, folder) {
    const config = findRuffConfig(project, folder);
    if (config && ruffLints(config)) return setupAsRuff(project, folder, config);
    if (project.settings.lint.ruff.enable !== true) return setupAsFlake8(project, folder);
    return { ...setupAsRuff(project, folder, config), configuredBy: undefined };
  },
};
