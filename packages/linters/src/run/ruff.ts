import { dirname } from "node:path";
import {
  embeddedRuffOptions,
  findRuffConfig,
  listOf,
  matchesRuffPattern,
  type RuffConfig,
  ruffConfigArgs,
  ruffExcludes,
  type Tool,
  tableAt,
} from "@pylair/runtime";
import type { Finding } from "../finding.ts";
import { parseRuff } from "../output/ruff.ts";
import {
  type Flake8Config,
  findFlake8Config,
  flake8Excludes,
  flake8Option,
  matchesFlake8Pattern,
} from "./flake8-config.ts";
import { type Document, failure, type Job } from "./job.ts";

/** The embedded ruff knows no file names, so codes that are off for one file are dropped afterwards. */
interface EmbeddedSetup {
  readonly options: object;
  readonly shows: (code: string) => boolean;
}

const longestMatch = (prefixes: readonly string[], code: string): number =>
  Math.max(-1, ...prefixes.filter((prefix) => code.startsWith(prefix)).map(({ length }) => length));

function setupFromRuff(config: RuffConfig, path: string): EmbeddedSetup {
  const ignored = [config.options, tableAt(config.options, "lint")]
    .flatMap((table) => [tableAt(table, "per-file-ignores"), tableAt(table, "extend-per-file-ignores")])
    .flatMap((table) => Object.entries(table ?? {}))
    .filter(
      ([pattern]) => matchesRuffPattern(config, pattern.replace(/^!/, ""), path) !== pattern.startsWith("!"),
    )
    .flatMap(([, codes]) => listOf(codes));
  // `E` selects E501, but not ERA001.
  const selects = (prefix: string, code: string): boolean =>
    prefix === "ALL" ||
    (code.startsWith(prefix) && (/^PL|\d/.test(prefix) || /\d/.test(code.charAt(prefix.length))));
  return {
    options: embeddedRuffOptions(config),
    shows: (code) => !ignored.some((one) => selects(one, code)),
  };
}

/** Standing in for flake8, ruff checks what flake8 would. With no config at all, lines may be as long as black's. */
function setupFromFlake8(config: Flake8Config, path: string): EmbeddedSetup {
  const list = (key: string): string[] => listOf(flake8Option(config, key));
  const selected = [...(list("select").length > 0 ? list("select") : [""]), ...list("extend-select")];
  const ignored = [...list("ignore"), ...list("extend-ignore")];
  const perFile = (flake8Option(config, "per-file-ignores") ?? "").matchAll(
    /([^\s,:]+)\s*:((?:[\s,]*[A-Z]+\d*\b(?![^\s,]))+)/g,
  );
  for (const [, pattern = "", codes] of perFile) {
    if (matchesFlake8Pattern(config, pattern, path)) ignored.push(...listOf(codes));
  }
  const lineLength = Number(flake8Option(config, "max-line-length")) || (config.file ? 79 : 88);
  return {
    options: {
      "line-length": Math.min(lineLength, 320),
      builtins: list("builtins"),
      lint: { select: ["E", "F", "W"] },
    },
    shows: (code) => code === "invalid-syntax" || longestMatch(selected, code) > longestMatch(ignored, code),
  };
}

async function runEmbedded(job: Job, config: RuffConfig | undefined, document: Document): Promise<Finding[]> {
  const { path, text, top } = document;
  let setup = config && setupFromRuff(config, path);
  if (setup === undefined) {
    const flake8 = findFlake8Config(job.project, dirname(path));
    if (flake8Excludes(flake8, path, top)) return [];
    setup = setupFromFlake8(flake8, path);
  }
  const result = await job.runner.runEmbeddedRuff({
    ...job.limits,
    action: "check",
    text,
    options: setup.options,
  });
  if (result.exitCode !== 0) throw failure("ruff", result);
  return parseRuff(result.stdout, text).filter(({ code }) => setup.shows(code));
}

/** Without `tool`, the embedded ruff runs. */
export async function runRuff(job: Job, tool: Tool | undefined, document: Document): Promise<Finding[]> {
  const { project } = job;
  const { path, text } = document;
  const config = findRuffConfig(project, dirname(path));
  if (config && ruffExcludes(config, "lint", path, document.top ?? config.folder)) return [];
  const withPath = (findings: Finding[]): Finding[] => findings.map((finding) => ({ ...finding, path }));
  if (tool === undefined) return withPath(await runEmbedded(job, config, document));

  const result = await job.runner.run(tool, {
    ...job.limits,
    project,
    cwd: config?.folder ?? project.root,
    args: [
      ...["check", "--output-format=json", "--no-fix", "--no-fix-only", "--no-cache"],
      ...ruffConfigArgs(project, config),
      ...job.args,
      `--stdin-filename=${path}`,
      "-",
    ],
    input: text,
  });
  if (result.exitCode > 1 || (result.exitCode === 1 && !result.stdout.startsWith("[")))
    throw failure("ruff", result);
  return withPath(parseRuff(result.stdout, text));
}
