/** Plans how to put wanted items in place. */

import { basename, dirname, join } from "node:path";
import { isInside } from "@pylair/project";
import { isThere, parentsOf, realPath } from "../disk.ts";
import { PRODUCT_PARTS } from "../product.ts";
import {
  FOLDER_FINGERPRINT,
  holds,
  linkFingerprint,
  scriptFingerprint,
  treeFingerprint,
} from "../record/fingerprints.ts";
import type { RecordedPath } from "../record/record.ts";
import type { Item } from "./plan.ts";
import { backupOf, obstacleAbove, type PlanPart, type Survey, show } from "./survey.ts";
import type { ItemGroup } from "./wanted.ts";

export interface ItemsPart extends PlanPart {
  readonly during: RecordedPath[];
  readonly after: RecordedPath[];
}

interface ItemChange {
  readonly item: Item;
  readonly fingerprints: string[];
  readonly found: "done" | "free" | "conflict";
}

function fingerprintsOf(item: Item): string[] {
  switch (item.kind) {
    case "link":
      return [linkFingerprint(item.target)];
    case "script":
      return [scriptFingerprint(item.text)];
    case "copy":
      return [treeFingerprint(item.from, PRODUCT_PARTS)];
    case "folder":
      return [FOLDER_FINGERPRINT];
    case "nothing":
      return [];
  }
}

function examine(item: Item, survey: Survey): ItemChange {
  const fingerprints = fingerprintsOf(item);
  if (!isThere(item.path)) return { item, fingerprints, found: item.kind === "nothing" ? "done" : "free" };
  if (holds(item.path, fingerprints)) return { item, fingerprints, found: "done" };
  // A folder that we made may have been filled by the user.
  const ours = survey.entries.get(item.path)?.made.filter((print) => print !== FOLDER_FINGERPRINT) ?? [];
  return { item, fingerprints, found: holds(item.path, ours) ? "free" : "conflict" };
}

/** An item, after a real folder in the place of any parent that cannot be written through. */
function changesFor(item: Item, survey: Survey): ItemChange[] {
  const obstacle = obstacleAbove(item.path, survey);
  if (obstacle === undefined) return [examine(item, survey)];
  if (item.kind === "nothing") return [];
  const folder = examine({ kind: "folder", path: obstacle }, survey);
  return [folder, { item, fingerprints: fingerprintsOf(item), found: "free" }];
}

function reasonToSkip({ item: { path }, found }: ItemChange, keep: readonly string[], survey: Survey) {
  if (found !== "conflict") return undefined;
  if (keep.includes(path)) return `Keeping your ${show(path, survey)}.`;
  const itself = join(realPath(dirname(path)), basename(path));
  if (isInside(survey.source, itself)) return `Leaving ${show(path, survey)} alone: pylair itself is in it.`;
  return undefined;
}

export function planItems(groups: readonly ItemGroup[], keep: readonly string[], survey: Survey): ItemsPart {
  const part: ItemsPart = { steps: [], notes: [], during: [], after: [] };
  const changes = new Map<string, ItemChange>();
  for (const group of groups) {
    const needed = group.flatMap((item) => changesFor(item, survey));
    // Whoever kept an `init.vim` and has since moved to `init.lua` still has a config of their own.
    const paths = group.map(({ path }) => path);
    const kept = paths.some((path) => keep.includes(path)) ? [...keep, ...paths] : keep;
    const reasons = needed.flatMap((change) => reasonToSkip(change, kept, survey) ?? []);
    part.notes.push(...reasons);
    if (reasons.length === 0) for (const change of needed) changes.set(change.item.path, change);
  }

  for (const { item, fingerprints, found } of changes.values()) {
    const { path } = item;
    const old = survey.entries.get(path);
    if (item.kind === "nothing" && found === "done" && old === undefined) continue;
    const backup = found === "conflict" ? backupOf(path, survey) : undefined;
    if (found !== "done") part.steps.push({ action: "put", item, backup });
    const made = [...new Set([...(old?.made ?? []), ...fingerprints])];
    part.during.push({ path, made, backup: old?.backup, nextBackup: backup });
    part.after.push({ path, made: fingerprints, backup: backup ?? old?.backup });
  }

  // A folder that an earlier run put in an obstacle's place stays for as long as it is used.
  for (const parent of new Set([...changes.keys()].flatMap(parentsOf))) {
    const entry = survey.entries.get(parent);
    if (entry === undefined || changes.has(parent)) continue;
    part.during.push(entry);
    part.after.push(entry);
  }
  return part;
}
