import { relative, resolve } from "node:path";
import {
  type BuildOptions,
  buildReference,
  type Coverage,
  type Reference,
  type Warning,
  writeReference,
} from "@pylair/apidoc";
import { InvalidArgumentError, Option } from "commander";
import { addSettingFlags } from "../apidoc-flags.ts";
import { clearProgress, counted, EXIT, say, showProgress, warn } from "../batch-output.ts";
import { newCommand } from "../new-command.ts";
import { printable } from "../printable.ts";
import { deferOptimising } from "../start/v8-tuning.ts";
import { changeIn } from "../watch-files.ts";

interface Flags extends BuildOptions {
  readonly out?: string;
  readonly strict?: true;
  readonly watch?: true;
  readonly failUnder?: number;
  readonly inventory?: BuildOptions["inventories"];
}

function located({ file, line }: Pick<Warning, "file" | "line">): string {
  const near = relative(".", file);
  return `${near.startsWith("..") ? file : near}:${line}`;
}

function parsePercent(text: string): number {
  const percent = Number(text.replace(/%$/, "") || Number.NaN);
  if (percent >= 0 && percent <= 100) return percent;
  throw new InvalidArgumentError("It must be a number from 0 to 100.");
}

/** Gives the warnings, with those of writing. */
function write(reference: Reference, out: string): Warning[] {
  const { written, unchanged, removed, warnings: fromWriting } = writeReference(reference.files, out);
  const warnings = [...reference.warnings, ...fromWriting];
  for (const warning of warnings) say(`${located(warning)}: warning: ${warning.message}`);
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
  return warnings;
}

/** Gives whether enough is documented. */
function report({ total, missing }: Coverage, threshold = 0): boolean {
  const lines = missing.map(
    (object) =>
      `${located(object)}: ${object.kind} ${object.name} ${object.lacks === "page" ? "is on no page" : "has no docstring"}`,
  );
  const documented = total - missing.length;
  const isEnough = documented * 100 >= threshold * total;
  // Rounded down, so that a failing figure never reads as the threshold.
  const percent = total === 0 ? 100 : Math.floor((documented * 1000) / total) / 10;
  lines.push(
    `${documented} of ${counted(total, "object")} documented: ${percent}%${isEnough ? "" : `, which is under ${threshold}%`}`,
  );
  process.stdout.write(`${printable(lines.join("\n"))}\n`);
  return isEnough;
}

async function apidoc(
  paths: string[],
  { out, strict, watch, failUnder, inventory, ...given }: Flags,
): Promise<void> {
  const coverage = given.coverage || failUnder !== undefined;
  if (out === undefined && !coverage)
    throw new Error("give --out with the folder to write into, or --coverage");
  const speedUp = deferOptimising();
  const onProgress: BuildOptions["onProgress"] = (step, done, total) => {
    speedUp();
    showProgress(step, done, total);
  };
  const options = {
    ...given,
    ...(out === undefined && { format: "json" as const }),
    inventories: inventory,
    coverage,
    onProgress,
  };
  const build = async (): Promise<readonly string[]> => {
    const reference = await buildReference(paths, options).finally(clearProgress);
    for (const notice of reference.notices) warn(notice);
    if (out === undefined)
      for (const warning of reference.warnings) say(`${located(warning)}: warning: ${warning.message}`);
    const warnings = out === undefined ? reference.warnings : write(reference, out);
    const isCovered = !reference.coverage || report(reference.coverage, failUnder);
    process.exitCode = !isCovered || (strict && warnings.length > 0) ? EXIT.findings : EXIT.clean;
    return reference.sources;
  };

  let start = Date.now();
  let sources = await build();
  while (watch) {
    say("Watching for changes. Ctrl-C ends it.");
    await changeIn(sources, out && resolve(out), start);
    start = Date.now();
    // The next change may mend what went wrong.
    sources = await build().catch((error: Error) => {
      warn(error.message);
      return sources;
    });
  }
}

export const command = addSettingFlags(
  newCommand("apidoc")
    .description(
      "Build an API reference without importing the code. A flag marked (on) has a --no- form to turn it off.",
    )
    .argument(
      "<PATH...>",
      "a package, a module or its dotted name; or reST or Markdown files or a Sphinx folder to expand",
    )
    .option("-o, --out <DIR>", "the folder to write into")
    .addOption(
      new Option("--format <format>", "what to write")
        .choices(["markdown", "html", "rst", "json"])
        .default("markdown"),
    )
    .option("--strict", "exit with 1 if there is a warning")
    .option("--watch", "build again whenever a source changes")
    .option("--coverage", "list what is undocumented; --out is then optional")
    .option(
      "--fail-under <PERCENT>",
      "the same, and exit with 1 if less than this is documented",
      parsePercent,
    )
    .option("--conf <FILE>", "the Sphinx conf.py to read settings from")
    .option("--no-conf", "read no conf.py"),
).action(apidoc);
