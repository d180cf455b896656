/** Prints the findings of many files, and gives the exit status. It does not matter who found them. */
import { Option } from "commander";
import { clearProgress, counted, EXIT, reportFailures, say } from "./batch-output.ts";
import { framedFinding, jsonFinding, type Printable, plainFinding } from "./lint-output.ts";

export type ReportFormat = "text" | "json";

export const formatOption = (): Option =>
  new Option("--format <format>", "how to print the findings").choices(["text", "json"]).default("text");

export interface ReportedFile {
  readonly path: string;
  readonly text: string;
  /** Of a notebook, the text of each cell. */
  readonly cells?: readonly string[];
  /** In the order in which they are printed. */
  readonly findings: readonly Printable[];
}

export interface Report {
  readonly files: readonly ReportedFile[];
  readonly failures: readonly { readonly path: string; readonly message: string }[];
}

const linesOf = (text: string): string[] => text.split(/\r\n?|\n/);

function printText(shown: string, { text, cells, findings }: ReportedFile): void {
  const { stdout } = process;
  const print = stdout.isTTY ? framedFinding : plainFinding;
  const hasColours = stdout.isTTY && stdout.hasColors();
  const lines = linesOf(text);
  const printed = findings.map((finding) => {
    const own = finding.cell === undefined ? lines : linesOf(cells?.[finding.cell] ?? "");
    return print(shown, finding, own[finding.range.start.line] ?? "", hasColours);
  });
  stdout.write(printed.join(""));
}

/** `shownAs` gives a path as the user would type it. */
export function printReport(
  { files, failures }: Report,
  format: ReportFormat,
  shownAs: (path: string) => string,
): number {
  clearProgress();
  const flagged = files.filter(({ findings }) => findings.length > 0);
  if (format === "json") {
    const all = flagged.flatMap(({ path, findings }) =>
      findings.map((one) => jsonFinding(shownAs(path), one)),
    );
    process.stdout.write(`${JSON.stringify(all, null, 2)}\n`);
  } else {
    for (const file of flagged) printText(shownAs(file.path), file);
  }
  reportFailures(failures.map(({ path, message }) => ({ shown: shownAs(path), message })));
  if (format === "text" && process.stdout.isTTY) {
    const total = flagged.reduce((sum, { findings }) => sum + findings.length, 0);
    say(`${counted(total, "finding")} in ${counted(files.length, "file")}`);
  }
  if (failures.length > 0) return EXIT.failure;
  return flagged.length > 0 ? EXIT.findings : EXIT.clean;
}
