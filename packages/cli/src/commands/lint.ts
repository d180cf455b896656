import { lintFiles } from "@pylair/linters";
import { Option } from "commander";
import { batchFiles } from "../batch-files.ts";
import { clearProgress, counted, EXIT, reportFailures, say, showProgress, warn } from "../batch-output.ts";
import { framedFinding, jsonFinding, plainFinding } from "../lint-output.ts";
import { newCommand } from "../new-command.ts";

async function lint(paths: string[], { format }: { format: "text" | "json" }): Promise<void> {
  const { files, hasFailed } = batchFiles(paths, /\.py$/);
  const names = new Map(files.map(({ path, shown }) => [path, shown]));
  const shownAs = (path: string): string => names.get(path) ?? path;
  const report = await lintFiles(files, {
    onNotice: warn,
    onProgress: (done, total) => showProgress(`Linting ${counted(files.length, "file")}`, done, total),
  });
  clearProgress();

  const { stdout } = process;
  const flagged = report.files.filter(({ findings }) => findings.length > 0);
  if (format === "json") {
    const all = flagged.flatMap(({ path, findings }) =>
      findings.map((one) => jsonFinding(shownAs(path), one)),
    );
    stdout.write(`${JSON.stringify(all, null, 2)}\n`);
  } else {
    const print = stdout.isTTY ? framedFinding : plainFinding;
    const hasColours = stdout.isTTY && stdout.hasColors();
    for (const { path, text, findings } of flagged) {
      const lines = text.split(/\r\n?|\n/);
      const printed = findings.map((one) =>
        print(shownAs(path), one, lines[one.range.start.line] ?? "", hasColours),
      );
      stdout.write(printed.join(""));
    }
  }
  reportFailures(report.failures.map(({ path, message }) => ({ shown: shownAs(path), message })));
  if (format === "text" && stdout.isTTY) {
    const total = flagged.reduce((sum, { findings }) => sum + findings.length, 0);
    say(`${counted(total, "finding")} in ${counted(report.files.length, "file")}`);
  }
  const status = flagged.length > 0 ? EXIT.findings : EXIT.clean;
  process.exitCode = hasFailed || report.failures.length > 0 ? EXIT.failure : status;
}

export const command = newCommand("lint")
  .description(
    "Report the findings of flake8, pylint or ruff. Exits with 0 if there are none, 1 if there are, 2 on failure.",
  )
  .argument("[PATH...]", "files and folders (default: the current folder)")
  .addOption(
    new Option("--format <format>", "how to print the findings").choices(["text", "json"]).default("text"),
  )
  .action(lint);
