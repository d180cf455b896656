/** Plans how to take back entries of the record, leaving alone whatever the user has changed since. */
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { isThere, look } from "../disk.ts";
import { FOLDER_FINGERPRINT, holds, isSameContent } from "../record/fingerprints.ts";
import type { RecordedPath } from "../record/record.ts";
import { obstacleAbove, type PlanPart, type Survey, show } from "./survey.ts";

const isOurFolder = ({ path, made }: RecordedPath): boolean =>
  made.includes(FOLDER_FINGERPRINT) && look(path)?.isDirectory() === true;

function willBeEmpty(folder: string, going: ReadonlySet<string>): boolean {
  return readdirSync(folder)
    .map((name) => join(folder, name))
    .every((path) => going.has(path) || (look(path)?.isDirectory() === true && willBeEmpty(path, going)));
}

/** `discarded` are the paths that earlier steps delete. */
export function planUndo(
  entries: readonly RecordedPath[],
  discarded: readonly string[],
  survey: Survey,
): PlanPart {
  const part: PlanPart = { steps: [], notes: [] };
  const going = new Set(discarded);
  // The command goes late, so that it can finish a run that was cut short. Folders go after what they hold.
  const { launcher, app } = survey.places;
  const rank = (entry: RecordedPath): number =>
    isOurFolder(entry) ? 2 : [launcher, app].indexOf(entry.path);
  const ordered = entries.toSorted((a, b) => rank(a) - rank(b) || b.path.length - a.path.length);

  for (const entry of ordered) {
    const { path, made } = entry;
    const backup = entry.backup !== undefined && isThere(entry.backup) ? entry.backup : undefined;
    if (entry.backup !== backup) {
      part.notes.push(`The backup of ${show(path, survey)} is no longer at ${entry.backup}.`);
    }
    const overFolder = isOurFolder(entry);
    const isFree = overFolder ? willBeEmpty(path, going) : !isThere(path) || holds(path, made);

    if (!isFree || obstacleAbove(path, survey) !== undefined) {
      // A run that was cut short may have put the backup back already.
      if (backup !== undefined && isSameContent(path, backup)) continue;
      const where = backup === undefined ? "" : ` What was there before is at ${show(backup, survey)}.`;
      part.notes.push(`Leaving ${show(path, survey)} alone: it is not as pylair left it.${where}`);
    } else if (backup !== undefined) {
      part.steps.push({ action: "restore", path, backup, overFolder });
    } else if (isThere(path) && !overFolder) {
      part.steps.push({ action: "remove", path });
      going.add(path);
    }
  }
  return part;
}
