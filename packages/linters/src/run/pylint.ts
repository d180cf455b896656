import { dirname, resolve } from "node:path";
import { type ProcessResult, type Tool, type ToolRun, writeConfigCopy } from "@pylair/runtime";
import { assetPath } from "../assets.ts";
import type { Finding } from "../finding.ts";
import { pylintFindings, pylintJsonMessages } from "../output/pylint.ts";
import { textOf } from "../output/saved-output.ts";
import { type Document, failure, type Job, pathArgument, savedBytes } from "./job.ts";
import {
  findPylintConfig,
  type PylintConfig,
  pylintCodeRequest,
  pylintConfigData,
  pylintExcludes,
} from "./pylint-config.ts";
import { importPaths, namespacedName } from "./pylint-imports.ts";

/** What a run on a buffer and a run on many files have in common. See `pylint_setup.py`. */
function invocation(
  job: Job,
  config: PylintConfig,
  documents: readonly Document[],
  mode: { isBuffer: boolean; jobs: number },
): ToolRun {
  const { project, runner } = job;
  const request = pylintCodeRequest(project, config);
  const withCode = request === undefined || runner.allows(project, request);
  const rcfile = writeConfigCopy("pylintrc.toml", pylintConfigData(config, withCode), project.env);
  const { version, stdlib, prefix } = project.environment;
  const setup = {
    ...mode,
    isTrusted: (withCode && config.code.length > 0) || job.args.length > 0,
    paths: importPaths(project),
    moduleNames: Object.fromEntries(
      documents.map((one) => [pathArgument(config.folder, one.path), namespacedName(project, one)]),
    ),
    stdlib,
    version: version && `${version.major}${version.minor}`,
  };
  // A JSON string is a Python string too.
  const [script, json] = [assetPath("pylint_setup.py"), JSON.stringify(setup)].map((text) =>
    JSON.stringify(text),
  );
  const hook = `import json, runpy; runpy.run_path(${script})["prepare"](json.loads(${json}))`;
  return {
    ...job.limits,
    project,
    cwd: config.folder,
    args: [
      `--init-hook=${hook}`,
      `--rcfile=${rcfile}`,
      ...job.args,
      "--output-format=json",
      "--persistent=n",
    ],
    identity: JSON.stringify([rcfile, config.folder, prefix, job.args, withCode && request?.fingerprint]),
  };
}

function findingsIn(
  job: Job,
  config: PylintConfig,
  result: ProcessResult,
  documents: readonly Document[],
): Finding[] {
  const messages = pylintJsonMessages(result.stdout);
  if (messages === undefined) {
    if (result.stdout.startsWith("No files to lint")) return [];
    throw failure("pylint", result);
  }
  const texts = new Map(documents.map(({ path, text }) => [path, text]));
  const located = messages.map((fields) => ({
    ...fields,
    path: resolve(config.folder, textOf(fields.path) ?? ""),
  }));
  return pylintFindings(located, (path) => texts.get(path)).filter(({ path, code, message }) => {
    if (texts.has(path)) return true;
    // Anything else is about the config, whose copy pylint names.
    job.runner.notice(`pylint, on ${config.file?.path ?? "its options"}: ${code} ${message}`);
    return false;
  });
}

export async function runPylint(job: Job, tool: Tool, document: Document): Promise<Finding[]> {
  const config = findPylintConfig(job.project, dirname(document.path));
  if (pylintExcludes(config, document.path, document.top)) return [];
  const run = invocation(job, config, [document], { isBuffer: true, jobs: 1 });
  const result = await job.runner.run(tool, {
    ...run,
    args: [...run.args, "--from-stdin", pathArgument(config.folder, document.path)],
    input: savedBytes(document.text),
    adapter: assetPath("pylint_adapter.py"),
  });
  return findingsIn(job, config, result, [document]);
}

/** Saved files that share a config, in one run: only so does pylint find import cycles and repeated code. */
export async function runPylintOnFiles(
  job: Job,
  tool: Tool,
  config: PylintConfig,
  documents: readonly Document[],
  options: { jobs: number; onChecked: (path: string) => void },
): Promise<Finding[]> {
  const run = invocation(job, config, documents, { isBuffer: false, jobs: options.jobs });
  const result = await job.runner.run(tool, {
    ...run,
    args: [...run.args, ...documents.map(({ path }) => pathArgument(config.folder, path)).sort()],
    adapter: assetPath("pylint_progress_adapter.py"),
    isLast: true,
    onProgress: (path) => options.onChecked(resolve(config.folder, String(path))),
  });
  return findingsIn(job, config, result, documents);
}
