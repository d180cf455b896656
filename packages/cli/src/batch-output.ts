/** What `pylair lint` and `pylair format` say on standard error. */
import { printable } from "./printable.ts";

export const EXIT = { clean: 0, findings: 1, failure: 2 } as const;

/** A run shorter than this shows no progress at all. */
const QUIET_MS = 500;
const BAR_WIDTH = 24;
const CLEAR_LINE = "\r\x1b[K";

let isBarShown = false;

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

export function clearProgress(): void {
  if (isBarShown) process.stderr.write(CLEAR_LINE);
  isBarShown = false;
}

export function say(line: string): void {
  clearProgress();
  process.stderr.write(`${printable(line)}\n`);
}

export function warn(message: string): void {
  say(`pylair: ${message}`);
}

/** Draws a bar, on a terminal only. */
export function showProgress(label: string, done: number, total: number): void {
  if (!process.stderr.isTTY || process.env.TERM === "dumb" || performance.now() < QUIET_MS) return;
  const share = done / Math.max(total, 1);
  const bar = "#".repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, "-");
  process.stderr.write(`${CLEAR_LINE}${label} [${bar}] ${Math.floor(share * 100)}%`);
  isBarShown = true;
}

/** One cause that stopped many files, such as a broken config, is said once. */
export function reportFailures(failures: readonly { shown: string; message: string }[]): void {
  const byCause = new Map<string, Set<string>>();
  for (const { shown, message } of failures)
    byCause.set(message, (byCause.get(message) ?? new Set()).add(shown));
  for (const [message, files] of byCause) {
    const [first] = files;
    warn(`${first}${files.size > 1 ? ` and ${counted(files.size - 1, "other file")}` : ""}: ${message}`);
  }
}
