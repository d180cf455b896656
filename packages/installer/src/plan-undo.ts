/** Plans how to take back entries of the record, leaving alone whatever the user has changed since. */
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { FOLDER_PRINT, holds, isSameContent, isThere, look } from "./disk.ts";
import { type Draft, obstacleAbove, type Survey, show } from "./draft.ts";
import type { Entry } from "./record.ts";

const isOurFolder = ({ path, made }: Entry): boolean =>
  made.includes(FOLDER_PRINT) && look(path)?.isDirectory() === true;

function willBeEmpty(folder: string, going: ReadonlySet<string>): boolean {
  return readdirSync(folder)
    .map((name) => join(folder, name))
    .every((path) => going.has(path) || (look(path)?.isDirectory() === true && willBeEmpty(path, going)));
}

/** `discarded` are the paths that earlier steps delete. */
export function planUndo(entries: readonly Entry[], discarded: readonly string[], survey: Survey): Draft {
  const draft: Draft = { steps: [], notes: [] };
  const going = new Set(discarded);
  // The command goes late, so that it can finish a run that was cut short. Folders go after what they hold.
  const { launcher, app } = survey.places;
  const rank = (entry: Entry): number => (isOurFolder(entry) ? 2 : [launcher, app].indexOf(entry.path));
  const ordered = entries.toSorted((a, b) => rank(a) - rank(b) || b.path.length - a.path.length);

  for (const entry of ordered) {
    const { path, made } = entry;
    const backup = entry.backup !== undefined && isThere(entry.backup) ? entry.backup : undefined;
    if (entry.backup !== backup) {
      draft.notes.push(`The backup of ${show(path, survey)} is no longer at ${entry.backup}.`);
    }
    const overFolder = isOurFolder(entry);
    const isFree = overFolder ? willBeEmpty(path, going) : !isThere(path) || holds(path, made);

    if (!isFree || obstacleAbove(path, survey) !== undefined) {
      // A run that was cut short may have put the backup back already.
      if (backup !== undefined && isSameContent(path, backup)) continue;
      const where = backup === undefined ? "" : ` What was there before is at ${show(backup, survey)}.`;
      draft.notes.push(`Leaving ${show(path, survey)} alone: it is not as pylair left it.${where}`);
    } else if (backup !== undefined) {
      draft.steps.push({ action: "restore", path, backup, overFolder });
    } else if (isThere(path) && !overFolder) {
      draft.steps.push({ action: "remove", path });
      going.add(path);
    }
  }
  return draft;
}
