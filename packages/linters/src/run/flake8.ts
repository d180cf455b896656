import { dirname } from "node:path";
import { type Tool, writeConfigCopy } from "@pylair/runtime";
import { assetPath } from "../assets.ts";
import type { Finding } from "../finding.ts";
import { parseFlake8 } from "../output/flake8.ts";
import { type Flake8Config, findFlake8Config, flake8Excludes, localPluginsRequest } from "./flake8-config.ts";
import { type Document, failure, type Job, pathArgument, savedBytes } from "./job.ts";

/** flake8 silently ignores a config with a BOM, so it gets a clean copy of any that is not plain UTF-8. */
function configArgs({ project }: Job, config: Flake8Config): string[] {
  const { file } = config;
  if (file === undefined) return [];
  if (file.isPlain) return [`--config=${file.path}`];
  // Appended, so that its paths are relative to the working directory and not to the copy. That leaves
  // flake8 to search for a config of its own, which is right unless it would find one further up.
  const copy = writeConfigCopy("flake8.ini", file.text, project.env);
  return [`--${findFlake8Config(project, dirname(config.folder)).file ? "config" : "append-config"}=${copy}`];
}

export async function runFlake8(job: Job, tool: Tool, { path, text, top }: Document): Promise<Finding[]> {
  const { runner, project } = job;
  const config = findFlake8Config(project, dirname(path));
  if (flake8Excludes(config, path, top)) return [];
  const request = localPluginsRequest(project, config);
  const runsPlugins = request !== undefined && runner.allows(project, request);

  const result = await runner.run(tool, {
    ...job.limits,
    project,
    cwd: config.folder,
    args: [
      ...configArgs(job, config),
      ...job.args,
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
    identity: JSON.stringify([config.file?.text, job.args, runsPlugins && request.fingerprint]),
  });
  const findings = parseFlake8(result.stdout, text);
  // Status 1 stands for findings, and also for a crash.
  const hasCrashed = findings.length === 0 || result.stderr.includes("Traceback (most recent call last)");
  if (result.exitCode > 1 || (result.exitCode === 1 && hasCrashed)) throw failure("flake8", result);
  return findings.map((finding) => ({ ...finding, path }));
}
