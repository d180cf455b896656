/**
 * What an install made, and where it put what was in the way. It is written before the work as well as
 * after, and is only believed as far as the disk agrees, so a run that was cut short can be continued.
 */
import { dirname, isAbsolute } from "node:path";
import { readConfigText } from "@pylair/project";
import * as v from "valibot";
import { isThere } from "./disk.ts";
import { EDITORS } from "./editors.ts";
import { remove, replaceFile } from "./files.ts";

export const RECORD_VERSION = 1;

const path = v.pipe(v.string(), v.check(isAbsolute, "a path is not absolute"));

const entry = v.object({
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
  entries: v.array(entry),
  hooks: v.array(hook),
  /** Folders that did not exist before. */
  folders: v.array(path),
});

export type Entry = v.InferOutput<typeof entry>;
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
export function settle({ path, made, backup, nextBackup }: Entry): Entry {
  const latest = nextBackup !== undefined && isThere(nextBackup) ? nextBackup : backup;
  return latest === undefined ? { path, made } : { path, made, backup: latest };
}

const serialize = (data: InstallRecord | undefined): string | undefined =>
  data && `${JSON.stringify(v.parse(record, data), null, 2)}\n`;

export function isRecorded(file: string, data: InstallRecord | undefined): boolean {
  return serialize(readRecord(file)) === serialize(data);
}

export function writeRecord(file: string, data: InstallRecord | undefined): void {
  if (isRecorded(file, data)) return;
  const text = serialize(data);
  if (text === undefined) remove(file);
  else replaceFile(file, text);
}
