/**
 * The record: what an install made, where it put what was in the way, and what the user chose.
 *
 * It is a claim, and the disk is the truth. Each path has fingerprints of what we put there (`fingerprints.ts`),
 * and counts as ours only while one of them holds. So what the user has changed since is never taken back.
 *
 * The hard case is a run that was cut short. The record is therefore written before the work too, with both the
 * old and the new fingerprint and with the backup that is about to be made, and the next run asks the disk how far
 * the work got. The keys of format 1 are stored on users' machines and cannot be renamed.
 */
import { dirname, isAbsolute } from "node:path";
import { readConfigText } from "@pylair/project";
import * as v from "valibot";
import { isThere } from "../disk.ts";
import { EDITORS } from "../editors.ts";

export const RECORD_VERSION = 1;

const path = v.pipe(v.string(), v.check(isAbsolute, "a path is not absolute"));

const recordedPath = v.object({
  path,
  /** Fingerprints of what is ours at that path. There are two while one is replacing the other. */
  made: v.array(v.string()),
  backup: v.optional(path),
  /** A backup that is about to be made. If it exists, it was. */
  nextBackup: v.optional(path),
});

const hook = v.object({
  path,
  line: v.string(),
  createdFile: v.boolean(),
  /** Whether the file's last line lacked its line break. */
  addedBreak: v.boolean(),
});

const choices = v.object({
  editors: v.array(v.picklist(EDITORS)),
  /** Editors that were on offer and not chosen, so that a later run does not add them unasked. */
  declined: v.array(v.picklist(EDITORS)),
  nvimNames: v.array(v.string()),
  keepConfig: v.boolean(),
  /** Conflicts that the user chose to keep. */
  keep: v.array(path),
});

const record = v.object({
  version: v.literal(RECORD_VERSION),
  choices,
  entries: v.array(recordedPath),
  hooks: v.array(hook),
  /** Folders that did not exist before. */
  folders: v.array(path),
});

export type RecordedPath = v.InferOutput<typeof recordedPath>;
export type Hook = v.InferOutput<typeof hook>;
export type Choices = v.InferOutput<typeof choices>;
export type InstallRecord = v.InferOutput<typeof record>;

/** Throws on a record that is damaged or from a later release, so that nobody overwrites it. */
export function readRecord(file: string): InstallRecord | undefined {
  if (!isThere(file)) return undefined;
  const unreadable = (cause: string): Error =>
    new Error(
      `the install record ${file} cannot be read (${cause}), so nothing was changed. ` +
        `Repair it, or move it out of ${dirname(file)} to start afresh; your backups stay either way.`,
    );
  let data: unknown;
  try {
    data = JSON.parse(readConfigText(file));
  } catch (error) {
    throw unreadable(error instanceof Error ? error.message : String(error));
  }
  if (v.is(v.object({ version: v.number() }), data) && data.version > RECORD_VERSION) {
    throw new Error(
      `the install record ${file} is from a newer pylair (format ${data.version}), so nothing was changed. ` +
        "Use that release or a later one.",
    );
  }
  const result = v.safeParse(record, data);
  if (result.success) return result.output;
  const [issue] = result.issues;
  throw unreadable([v.getDotPath(issue), issue.message].filter(Boolean).join(": "));
}

/** Decides whether a backup that was announced has been made. */
export function withBackupSettled({ path, made, backup, nextBackup }: RecordedPath): RecordedPath {
  const latest = nextBackup !== undefined && isThere(nextBackup) ? nextBackup : backup;
  return latest === undefined ? { path, made } : { path, made, backup: latest };
}

export const serialize = (data: InstallRecord | undefined): string | undefined =>
  data && `${JSON.stringify(v.parse(record, data), null, 2)}\n`;

export function isRecorded(file: string, data: InstallRecord | undefined): boolean {
  return serialize(readRecord(file)) === serialize(data);
}
