/** Plans how to put wanted items in place. */
import { basename, dirname, join } from "node:path";
import {
  FOLDER_PRINT,
  holds,
  isThere,
  linkPrint,
  parentsOf,
  realPath,
  scriptPrint,
  treePrint,
} from "./disk.ts";
import { backupOf, type Draft, obstacleAbove, type Survey, show } from "./draft.ts";
import { isWithin } from "./places.ts";
import type { Item } from "./plan.ts";
import { PRODUCT_PARTS } from "./product.ts";
import type { Entry } from "./record.ts";
import type { Group } from "./wanted.ts";

export interface ItemsDraft extends Draft {
  readonly during: Entry[];
  readonly after: Entry[];
}

interface Change {
  readonly item: Item;
  readonly prints: string[];
  readonly found: "done" | "free" | "conflict";
}

function printsOf(item: Item): string[] {
  switch (item.kind) {
    case "link":
      return [linkPrint(item.target)];
    case "script":
      return [scriptPrint(item.text)];
    case "copy":
      return [treePrint(item.from, PRODUCT_PARTS)];
    case "folder":
      return [FOLDER_PRINT];
    case "nothing":
      return [];
  }
}

function examine(item: Item, survey: Survey): Change {
  const prints = printsOf(item);
  if (!isThere(item.path)) return { item, prints, found: item.kind === "nothing" ? "done" : "free" };
  if (holds(item.path, prints)) return { item, prints, found: "done" };
  // A folder that we made may have been filled by the user.
  const ours = survey.entries.get(item.path)?.made.filter((print) => print !== FOLDER_PRINT) ?? [];
  return { item, prints, found: holds(item.path, ours) ? "free" : "conflict" };
}

/** An item, after a real folder in the place of any parent that cannot be written through. */
function changesFor(item: Item, survey: Survey): Change[] {
  const obstacle = obstacleAbove(item.path, survey);
  if (obstacle === undefined) return [examine(item, survey)];
  if (item.kind === "nothing") return [];
  const folder = examine({ kind: "folder", path: obstacle }, survey);
  return [folder, { item, prints: printsOf(item), found: "free" }];
}

function reasonToSkip({ item: { path }, found }: Change, keep: readonly string[], survey: Survey) {
  if (found !== "conflict") return undefined;
  if (keep.includes(path)) return `Keeping your ${show(path, survey)}.`;
  const itself = join(realPath(dirname(path)), basename(path));
  if (isWithin(survey.source, itself)) return `Leaving ${show(path, survey)} alone: pylair itself is in it.`;
  return undefined;
}

export function planItems(groups: readonly Group[], keep: readonly string[], survey: Survey): ItemsDraft {
  const draft: ItemsDraft = { steps: [], notes: [], during: [], after: [] };
  const changes = new Map<string, Change>();
  for (const group of groups) {
    const needed = group.flatMap((item) => changesFor(item, survey));
    const reasons = needed.flatMap((change) => reasonToSkip(change, keep, survey) ?? []);
    draft.notes.push(...reasons);
    if (reasons.length === 0) for (const change of needed) changes.set(change.item.path, change);
  }

  for (const { item, prints, found } of changes.values()) {
    const { path } = item;
    const old = survey.entries.get(path);
    if (item.kind === "nothing" && found === "done" && old === undefined) continue;
    const backup = found === "conflict" ? backupOf(path, survey) : undefined;
    if (found !== "done") draft.steps.push({ action: "put", item, backup });
    const made = [...new Set([...(old?.made ?? []), ...prints])];
    draft.during.push({ path, made, backup: old?.backup, nextBackup: backup });
    draft.after.push({ path, made: prints, backup: backup ?? old?.backup });
  }

  // A folder that an earlier run put in an obstacle's place stays for as long as it is used.
  for (const parent of new Set([...changes.keys()].flatMap(parentsOf))) {
    const entry = survey.entries.get(parent);
    if (entry === undefined || changes.has(parent)) continue;
    draft.during.push(entry);
    draft.after.push(entry);
  }
  return draft;
}
