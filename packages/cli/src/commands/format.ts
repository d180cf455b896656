import { availableParallelism } from "node:os";
import { dirname, resolve } from "node:path";
import { buffer } from "node:stream/consumers";
import { Formatter, formatBytes, formatFile, type LineRange } from "@pylair/formatter";
import { InvalidArgumentError } from "commander";
import { batchFiles, PYTHON_OR_NOTEBOOK, projectOf } from "../batch-files.ts";
import { counted, EXIT, reportFailures, say, showProgress, warn } from "../batch-output.ts";
import { newCommand } from "../new-command.ts";
import { patchOf } from "../patch.ts";

interface Options {
  readonly check?: boolean;
  readonly diff?: boolean;
  readonly lines?: LineRange;
  readonly stdinFilename?: string;
}

const LANES = Math.min(availableParallelism(), 8);

function parseLines(text: string): LineRange {
  const [, first = "0", last = first] = /^(\d+)(?:-(\d+))?$/.exec(text) ?? [];
  if (Number(first) >= 1 && Number(last) >= Number(first))
    return { first: Number(first) - 1, last: Number(last) - 1 };
  throw new InvalidArgumentError("It must be two line numbers from 1, the lower first, such as 10-20.");
}

async function formatStdin(
  formatter: Formatter,
  { check, diff, lines, stdinFilename }: Options,
): Promise<number> {
  const shown = stdinFilename || "-";
  const path = resolve(stdinFilename || "stdin.py");
  const source = await buffer(process.stdin);
  const result = await formatBytes(formatter, { project: projectOf(dirname(path)), path, lines }, source);
  // An editor replaces its text with whatever comes out, so a failure prints what went in.
  if (!check && !diff) process.stdout.write(result.ok ? result.bytes : source);
  if (!result.ok) {
    warn(`${shown}: ${result.message}`);
    return EXIT.failure;
  }
  if (diff) process.stdout.write(patchOf(shown, result.original, result.text));
  return check && result.edits.length > 0 ? EXIT.findings : EXIT.clean;
}

async function formatPaths(
  formatter: Formatter,
  paths: string[],
  { check, diff, lines }: Options,
): Promise<number> {
  const { files: found, hasFailed } = batchFiles(paths, PYTHON_OR_NOTEBOOK);
  const files = found.filter((file) => file.path === file.top || formatter.takes(file));
  if (lines && files.some(({ path, top }, index) => index > 0 || path !== top)) {
    throw new Error("--lines takes one file");
  }
  const write = !check && !diff;
  const failures: { shown: string; message: string }[] = [];
  const diffs: string[] = [];
  const counts = { done: 0, changed: 0, unchanged: 0 };

  // All lanes draw from one iterator.
  const waiting = files.entries();
  const lane = async (): Promise<void> => {
    for (const [index, { shown, ...file }] of waiting) {
      const result = await formatFile(formatter, { ...file, lines }, { write });
      if (!result.ok) {
        failures.push({ shown, message: result.message });
      } else if (result.edits.length > 0) {
        counts.changed++;
        if (diff) diffs[index] = patchOf(shown, result.original, result.text);
        else say(`${write ? "Formatted" : "Would format"} ${shown}`);
      } else if (!result.isExcluded) {
        counts.unchanged++;
      } else if (file.path === file.top) {
        say(`Left ${shown} alone, as the formatter's config excludes it`);
      }
      showProgress(`Formatting ${counted(files.length, "file")}`, ++counts.done, files.length);
    }
  };
  await Promise.all(Array.from({ length: LANES }, lane));

  reportFailures(failures);
  const failed = failures.length > 0 ? `, ${failures.length} failed` : "";
  say(
    `${counted(counts.changed, "file")} ${write ? "formatted" : "to format"}, ${counts.unchanged} unchanged${failed}`,
  );
  process.stdout.write(diffs.join(""));
  if (hasFailed || failures.length > 0) return EXIT.failure;
  return check && counts.changed > 0 ? EXIT.findings : EXIT.clean;
}

async function format(paths: string[], options: Options): Promise<void> {
  const isStdin = paths.includes("-") || (paths.length === 0 && options.stdinFilename !== undefined);
  if (isStdin && paths.length > 1) throw new Error('"-" cannot be mixed with paths');
  const formatter = new Formatter({ concurrency: LANES, onNotice: warn });
  try {
    process.exitCode = await (isStdin
      ? formatStdin(formatter, options)
      : formatPaths(formatter, paths, options));
  } finally {
    formatter.dispose();
  }
}

export const command = newCommand("format")
  .description("Format files in place, or standard input to standard output. Exits with 2 on failure.")
  .argument("[PATH...]", 'files and folders, or "-" (default: the current folder)')
  .option("--check", "change nothing, and exit with 1 if something would change")
  .option("--diff", "change nothing, and print what would change")
  .option("--lines <A-B>", "format only the statements on these lines, counted from 1", parseLines)
  .option("--stdin-filename <PATH>", "the name of the text on standard input, which decides its config")
  .action(format);
