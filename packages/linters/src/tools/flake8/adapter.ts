import { dirname } from "node:path";
import { layoutIn } from "@pylair/formatter";
import { iniText, listOf, type Tool, tableAt, writeConfigCopy } from "@pylair/runtime";
import { assetPath } from "../../assets.ts";
import type { Finding } from "../../finding.ts";
import type { Adapter } from "../adapter.ts";
import { NOQA } from "../directives.ts";
import { type Document, failure, installed, type Job, pathArgument, savedBytes } from "../job.ts";
import { realFaults } from "../unconfigured.ts";
import {
  FLAKE8_CONFIGS,
  type Flake8Config,
  findFlake8Config,
  flake8Excludes,
  flake8Options,
  flake8Takes,
  localPluginsRequest,
} from "./config.ts";
import { parseFlake8 } from "./output.ts";

/** With one of these the user has said what they want to hear of. */
const CHOOSES_RULES = /^--(select|(append-)?config)\b/;

/** The plugins that the installer gives pylair's own flake8: their codes, and how a config would name them. */
const OWN_PLUGINS = [
  { code: /^U10/, mention: /\bU\d*\b|unused.arguments/ },
  { code: /^T000/, mention: /\bT0*\b/ },
  { code: /^JS/, mention: /\bJS\d*\b/ },
];

/** The codes, or their first letters, that `--extend-select` adds. */
const addedCodes = (args: readonly string[]): string[] =>
  [...args.join(" ").matchAll(/--extend-select[= ](\S+)/g)].flatMap(([, codes]) => listOf(codes));

/** A project's options were written for its own flake8, whose check may well pass without our plugins. */
function isForeignTo(config: Flake8Config, args: readonly string[], { code }: Finding): boolean {
  const plugin = OWN_PLUGINS.find((one) => one.code.test(code));
  const options = Object.entries(flake8Options(config)).flat(2);
  return plugin !== undefined && options.length > 0 && !plugin.mention.test([...options, ...args].join(" "));
}

/** flake8 silently ignores a config with a BOM, and reads TOML only with a plugin. It gets a clean copy of those. */
function configArgs({ project }: Job, config: Flake8Config): string[] {
  const { file } = config;
  if (file === undefined) return [];
  const toml = tableAt(file.data, "tool", "flake8");
  if (file.isPlain && !toml) return [`--config=${file.path}`];
  // Appended, so that its paths are relative to the working directory and not to the copy. That leaves
  // flake8 to search for a config of its own, which is right unless it would find one further up.
  const copy = writeConfigCopy("flake8.ini", toml ? iniText({ flake8: toml }) : file.text, project.env);
  return [`--${findFlake8Config(project, dirname(config.folder)).file ? "config" : "append-config"}=${copy}`];
}

async function lint(
  job: Job,
  tool: Tool,
  config: Flake8Config,
  { path, text }: Document,
): Promise<Finding[]> {
  const { runner, project } = job;
  const request = localPluginsRequest(project, config);
  const runsPlugins = request !== undefined && runner.allows(project, request);
  const usersArgs = [...tool.args, ...job.args];
  const isConfigured = config.file !== undefined || usersArgs.some((arg) => CHOOSES_RULES.test(arg));
  const hasOwnLength = isConfigured || usersArgs.some((arg) => arg.startsWith("--max-line-length"));
  const args = [
    ...configArgs(job, config),
    ...(hasOwnLength ? [] : [`--max-line-length=${layoutIn(project, dirname(path)).lineLength}`]),
    ...job.args,
  ];

  const result = await runner.run(tool, {
    ...job.limits,
    project,
    cwd: config.folder,
    args: [
      ...args,
      `--append-config=${assetPath("flake8-output.ini")}`,
      // Even if no plugin was seen here, in case flake8 reads the file differently.
      ...(runsPlugins ? [] : [`--append-config=${assetPath("flake8-no-local-plugins.ini")}`]),
      "--format=default",
      "--jobs=1",
      `--stdin-display-name=${pathArgument(config.folder, path)}`,
      "-",
    ],
    input: savedBytes(text),
    adapter: assetPath("flake8_adapter.py"),
    // Plugins keep their options in globals.
    identity: JSON.stringify([config.file?.text, args, runsPlugins && request.fingerprint]),
    mayImportProject: runsPlugins,
  });
  const findings = parseFlake8(result.stdout, text).map((finding) => ({ ...finding, path }));
  // Status 1 stands for findings, and also for a crash.
  const hasCrashed = findings.length === 0 || result.stderr.includes("Traceback (most recent call last)");
  if (result.exitCode > 1 || (result.exitCode === 1 && hasCrashed)) throw failure("flake8", result);
  if (isConfigured)
    return tool.origin === "pylair"
      ? findings.filter((one) => !isForeignTo(config, usersArgs, one))
      : findings;
  const shown = new Set(realFaults(findings, project, { path, text }));
  const asked = [...addedCodes(usersArgs), ...(hasOwnLength ? ["E501"] : [])];
  return findings.filter((one) => shown.has(one) || asked.some((code) => one.code.startsWith(code)));
}

export const flake8: Adapter = {
  name: "flake8",
  role: "default",
  standIn: "ruff",
  usesOwnParser: true,
  configs: FLAKE8_CONFIGS,
  directive: NOQA,

  setupFor(project, folder) {
    const config = findFlake8Config(project, folder);
    return {
      configuredBy: config.file && "project",
      folder: config.folder,
      takes: (path) => flake8Takes(config, path),
      excludes: (path) => flake8Excludes(config, path),
      trustRequests: () => [localPluginsRequest(project, config) ?? []].flat(),
      lint: (job, tool, document) => lint(job, installed(tool), config, document),
    };
  },
};
