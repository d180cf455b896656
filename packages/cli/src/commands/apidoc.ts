import { relative } from "node:path";
import { type BuildOptions, buildReference, type Warning, writeReference } from "@pylair/apidoc";
import { Option } from "commander";
import { addSettingFlags } from "../apidoc-flags.ts";
import { clearProgress, counted, EXIT, say, showProgress, warn } from "../batch-output.ts";
import { newCommand } from "../new-command.ts";
import { deferOptimising } from "../start/v8-tuning.ts";

interface Flags extends BuildOptions {
  readonly out: string;
  readonly strict?: true;
}

function located({ file, line, message }: Warning): string {
  const near = relative(".", file);
  return `${near.startsWith("..") ? file : near}:${line}: warning: ${message}`;
}

async function apidoc(paths: string[], { out, strict, ...options }: Flags): Promise<void> {
  const speedUp = deferOptimising();
  const onProgress: BuildOptions["onProgress"] = (step, done, total) => {
    speedUp();
    showProgress(step, done, total);
  };
  const reference = await buildReference(paths, { ...options, onProgress }).finally(clearProgress);
  const { written, unchanged, removed, warnings: fromWriting } = writeReference(reference.files, out);
  const warnings = [...reference.warnings, ...fromWriting];
  for (const notice of reference.notices) warn(notice);
  if (warnings.length > 0) say(warnings.map(located).join("\n"));
  const files = counted(written.length + unchanged.length, "file");
  const extras = [
    removed.length > 0 && `${removed.length} removed`,
    warnings.length > 0 && counted(warnings.length, "warning"),
  ];
  say(
    [`${counted(reference.objectCount, "object")} in ${files} in ${out}`, ...extras.filter(Boolean)].join(
      ", ",
    ),
  );
  if (strict && warnings.length > 0) process.exitCode = EXIT.findings;
}

export const command = addSettingFlags(
  newCommand("apidoc")
    .description(
      "Build an API reference without importing the code. A flag marked (on) has a --no- form to turn it off.",
    )
    .argument(
      "<PATH...>",
      "a package, a module or its dotted name; or reST files or a Sphinx folder to expand",
    )
    .requiredOption("-o, --out <DIR>", "the folder to write into")
    .addOption(
      new Option("--format <format>", "what to write")
        .choices(["markdown", "html", "rst", "json"])
        .default("markdown"),
    )
    .option("--strict", "exit with 1 if there is a warning")
    .option("--conf <FILE>", "the Sphinx conf.py to read settings from")
    .option("--no-conf", "read no conf.py"),
).action(apidoc);
