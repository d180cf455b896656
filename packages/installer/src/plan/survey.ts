import { join } from "node:path";
import { asideOf, blockedParent, isThere, stagingOf } from "../disk.ts";
import { isBelow, type Places, shorten } from "../places.ts";
import { type InstallRecord, type RecordedPath, withBackupSettled } from "../record/record.ts";
import type { Step } from "./plan.ts";

/** What the parts of a plan are worked out from. */
export interface Survey {
  readonly places: Places;
  /** The folder that links point into, and that is never written to. */
  readonly source: string;
  readonly record: InstallRecord | undefined;
  readonly entries: ReadonlyMap<string, RecordedPath>;
  /** A dated folder that no earlier run has used. */
  readonly backupFolder: string;
}

/** A part of a plan. */
export interface PlanPart {
  readonly steps: Step[];
  readonly notes: string[];
}

export function survey(places: Places, source: string, record: InstallRecord | undefined): Survey {
  const entries = new Map(record?.entries.map((entry) => [entry.path, withBackupSettled(entry)]));
  return { places, source, record, entries, backupFolder: unusedBackupFolder(places.backups) };
}

function unusedBackupFolder(backups: string): string {
  const now = new Date();
  const local = new Date(now.getTime() - now.getTimezoneOffset() * 60_000);
  const date = local.toISOString().slice(0, 19).replace("T", "_").replaceAll(":", "");
  for (let count = 1; ; count++) {
    const folder = join(backups, count === 1 ? date : `${date}-${count}`);
    if (!isThere(folder)) return folder;
  }
}

/** A backup keeps its path from the home folder. One from elsewhere keeps its whole path, under `_`. */
export function backupOf(path: string, { places, backupFolder }: Survey): string {
  return isBelow(path, places.home)
    ? join(backupFolder, path.slice(places.home.length))
    : join(backupFolder, "_", path);
}

export const obstacleAbove = (path: string, { source, places }: Survey): string | undefined =>
  blockedParent(path, source, places.home);

export const show = (path: string, { places }: Survey): string => shorten(path, places.home);

export function leftoversOf(paths: Iterable<string>, survey: Survey): Step[] {
  return [...new Set(paths)]
    .filter((path) => obstacleAbove(path, survey) === undefined)
    .flatMap((path) => [stagingOf(path), asideOf(path)])
    .filter(isThere)
    .map((path) => ({ action: "discard", path }));
}
