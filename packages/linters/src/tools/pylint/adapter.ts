import { resolve } from "node:path";
import { layoutIn } from "@pylair/formatter";
import {
  fenceFor,
  importsRequest,
  newestPython,
  type ProcessResult,
  pythonMinorOf,
  type Tool,
  type ToolRun,
  writeConfigCopy,
} from "@pylair/runtime";
import { assetPath } from "../../assets.ts";
import type { Finding } from "../../finding.ts";
import { textOf } from "../../output/saved-output.ts";
import type { Adapter, Batch } from "../adapter.ts";
import { type Document, failure, installed, type Job, pathArgument, savedBytes } from "../job.ts";
import { PYLINT_TASTE, realFaults } from "../unconfigured.ts";
import {
  findPylintConfig,
  PYLINT_CONFIGS,
  type PylintConfig,
  pylintCodeRequest,
  pylintConfigData,
  pylintExcludes,
  usersOptionsImport,
} from "./config.ts";
import { importPathsFor, isOutsidePylintsWalk, namespacedName } from "./imports.ts";
import { pylintFindings, pylintJsonMessages } from "./output.ts";

/** What pylint-django says when the project's settings may not be imported. The user hears of that once. */
const SETTINGS_NOT_IMPORTED = "F5110";

/** What a run on a buffer and a run on many files have in common. See `pylint_setup.py`. */
function invocation(
  job: Job,
  tool: Tool,
  config: PylintConfig,
  documents: readonly Document[],
  mode: { isBuffer: boolean; jobs: number },
): ToolRun {
  const { project, runner } = job;
  const request = pylintCodeRequest(project, config);
  const withCode = request === undefined || runner.allows(project, request);
  // Arguments in the project's settings count only once they are trusted.
  const hasTrustedArgs =
    project.origins.get("lint.pylint.args")?.layer === "project" &&
    usersOptionsImport({ ...config, code: [] });
  const mayImportProject = (request !== undefined && withCode) || hasTrustedArgs;
  const fence = mayImportProject ? undefined : fenceFor(project, tool);
  const rcfile = writeConfigCopy("pylintrc.toml", pylintConfigData(config, withCode), project.env);
  const { version, stdlib, prefix } = project.environment;
  const setup = {
    ...mode,
    fence,
    folder: config.folder,
    loadsModules: mayImportProject || usersOptionsImport(config),
    ...importPathsFor(project, documents),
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
      ...config.args,
      "--output-format=json",
      "--persistent=n",
    ],
    identity: JSON.stringify([rcfile, config.folder, prefix, job.args, withCode && request?.fingerprint]),
    mayImportProject,
  };
}

function findingsIn(
  job: Job,
  tool: Tool,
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
  const isTrue = ({ path, code, message }: Finding): boolean => {
    if (code === SETTINGS_NOT_IMPORTED) return fenceFor(job.project, tool) === undefined && texts.has(path);
    if (code === "E0001" && message.startsWith("Cannot import"))
      return (pythonMinorOf(tool) ?? Infinity) >= newestPython(job.project, path);
    if (texts.has(path)) return true;
    // Anything else is about the config, whose copy pylint names. Our own may name a rule that this release lacks.
    if (config.file || code !== "W0012")
      job.runner.notice(`pylint, on ${config.file?.path ?? "its options"}: ${code} ${message}`);
    return false;
  };
  const findings = pylintFindings(located, (path) => texts.get(path)).filter(isTrue);
  if (config.file || config.args.some((arg) => arg.startsWith("--max-line-length"))) return findings;
  return documents.flatMap((document) =>
    realFaults(
      findings.filter(({ path }) => path === document.path),
      job.project,
      document,
    ),
  );
}

async function lint(job: Job, tool: Tool, config: PylintConfig, document: Document): Promise<Finding[]> {
  const run = invocation(job, tool, config, [document], { isBuffer: true, jobs: 1 });
  const result = await job.runner.run(tool, {
    ...run,
    args: [...run.args, "--from-stdin", pathArgument(config.folder, document.path)],
    input: savedBytes(document.text),
    adapter: assetPath("pylint_adapter.py"),
  });
  return findingsIn(job, tool, config, result, [document]);
}

/** Only in one run does pylint find import cycles and repeated code. */
async function lintTogether(
  job: Job,
  tool: Tool,
  config: PylintConfig,
  documents: readonly Document[],
  batch: Batch,
): Promise<Finding[]> {
  const run = invocation(job, tool, config, documents, { isBuffer: false, jobs: batch.jobs });
  const result = await job.runner.run(tool, {
    ...run,
    args: [...run.args, ...documents.map(({ path }) => pathArgument(config.folder, path)).sort()],
    adapter: assetPath("pylint_progress_adapter.py"),
    isLast: true,
    onProgress: (path) => batch.onChecked(resolve(config.folder, String(path))),
  });
  return findingsIn(job, tool, config, result, documents);
}

export const pylint: Adapter = {
  name: "pylint",
  role: "default",
  usesOwnParser: true,
  followsImports: true,
  configs: PYLINT_CONFIGS,
  directive: {
    existing: /#\s*pylint:\s*disable\s*=\s*[\w-]+(?:\s*,\s*[\w-]+)*/,
    write: (name) => `# pylint: disable=${name}`,
    writeAbove: (name) => `# pylint: disable-next=${name}`,
    takesSymbol: true,
  },

  setupFor(project, folder) {
    const found = findPylintConfig(project, folder);
    // Worked out only for a run, as it reads the formatters' configs.
    const withDefaults = (): PylintConfig => {
      if (found.file) return found;
      const length = String(layoutIn(project, folder).lineLength);
      return {
        ...found,
        options: [
          ["disable", PYLINT_TASTE.join()],
          ["enable", "line-too-long"],
          ["max-line-length", length],
        ],
      };
    };
    return {
      configuredBy: found.file && (found.isProjects ? "project" : "user"),
      folder: found.folder,
      takes: (path, top) => path.endsWith(".py") && !isOutsidePylintsWalk(path, top),
      excludes: (path) => pylintExcludes(found, path),
      trustRequests: () =>
        [
          pylintCodeRequest(project, found) ?? [],
          usersOptionsImport(found) ? importsRequest("pylint") : [],
        ].flat(),
      lint: (job, tool, document) => lint(job, installed(tool), withDefaults(), document),
      lintTogether: (job, tool, documents, batch) =>
        lintTogether(job, tool, withDefaults(), documents, batch),
    };
  },
};
