import { type CheckedFile, SavedFileChecker } from "@pylair/lsp-server";
import { batchFiles } from "../batch-files.ts";
import { counted, EXIT, showProgress, warn } from "../batch-output.ts";
import { formatOption, printReport, type ReportFormat } from "../lint-report.ts";
import { newCommand } from "../new-command.ts";

async function check(paths: string[], { format }: { format: ReportFormat }): Promise<void> {
  const { files, hasFailed } = batchFiles(paths, /\.(pyi?|ipynb)$/);
  const wanted = files.filter(({ project }) => project.settings.diagnostics.enable);
  if (wanted.length < files.length)
    warn(`Skipping ${counted(files.length - wanted.length, "file")}, since diagnostics.enable is false.`);
  const checker = new SavedFileChecker();
  const checked = new Map<string, CheckedFile>();
  const failures: { path: string; message: string }[] = [];
  // One project's files are checked together, so that its code is read once.
  const byProject = wanted.toSorted((a, b) => a.project.root.localeCompare(b.project.root));
  for (const [done, { project, path, top }] of byProject.entries()) {
    showProgress(`Checking ${counted(wanted.length, "file")}`, done, wanted.length);
    try {
      const file = await checker.check(project, path, top);
      checked.set(path, file.findings.length > 0 ? file : { path, text: "", findings: [] });
    } catch (error) {
      failures.push({ path, message: (error as Error).message });
    }
  }
  const names = new Map(files.map(({ path, shown }) => [path, shown]));
  const report = { files: wanted.flatMap(({ path }) => checked.get(path) ?? []), failures };
  const status = printReport(report, format, (path) => names.get(path) ?? path);
  process.exitCode = hasFailed ? EXIT.failure : status;
}

export const command = newCommand("check")
  .description(
    "Report pylair's own findings: what will fail when it runs. Exits with 0 if there are none, 1 if there are, 2 on failure.",
  )
  .argument("[PATH...]", "files and folders (default: the current folder)")
  .addOption(formatOption())
  .action(check);
