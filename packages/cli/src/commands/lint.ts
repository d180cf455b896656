import { lintFiles } from "@pylair/linters";
import { batchFiles, PYTHON_OR_NOTEBOOK } from "../batch-files.ts";
import { counted, EXIT, say, showProgress, warn } from "../batch-output.ts";
import { formatOption, printReport, type ReportFormat } from "../lint-report.ts";
import { newCommand } from "../new-command.ts";

async function lint(
  paths: string[],
  { format, fix }: { format: ReportFormat; fix?: boolean },
): Promise<void> {
  const { files, hasFailed } = batchFiles(paths, PYTHON_OR_NOTEBOOK);
  const names = new Map(files.map(({ path, shown }) => [path, shown]));
  const shownAs = (path: string): string => names.get(path) ?? path;
  const report = await lintFiles(files, {
    fix,
    onNotice: warn,
    onProgress: (done, total) => showProgress(`Linting ${counted(files.length, "file")}`, done, total),
  });
  for (const path of report.fixed ?? []) say(`Fixed ${shownAs(path)}`);
  const status = printReport(report, format, shownAs);
  process.exitCode = hasFailed ? EXIT.failure : status;
}

export const command = newCommand("lint")
  .description(
    "Report the findings of the project's linters. Exits with 0 if there are none, 1 if there are, 2 on failure.",
  )
  .argument("[PATH...]", "files and folders (default: the current folder)")
  .option("--fix", "apply the linters' safe fixes, and report what is left")
  .addOption(formatOption())
  .action(lint);
