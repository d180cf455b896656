/**
 * Waits for files to change, by looking at them. Events from the system differ by platform, miss network drives and
 * shared folders, and lose a file that an editor saves by renaming.
 */
import { readdirSync, type Stats, statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

const PAUSE_MS = 250;
/** In a large tree the pause grows, so that looking takes no more than this share of the time. */
const BUSY_SHARE = 0.05;
const SOURCE = /\.(?:pyi?|rst|md|txt|jinja2?)$/;

/** A file may go, or become unreadable, between two looks. */
function attempt<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}

function* filesAt(path: string, skipped: string | undefined): Generator<[string, Stats]> {
  const stats = attempt(() => statSync(path));
  if (stats && !stats.isDirectory()) yield [path, stats];
  if (!stats?.isDirectory() || path === skipped) return;
  for (const item of attempt(() => readdirSync(path, { withFileTypes: true })) ?? []) {
    const isWanted = item.isDirectory()
      ? !/^(?:__pycache__|_build|node_modules)$/.test(item.name)
      : SOURCE.test(item.name);
    if (isWanted && !item.name.startsWith(".")) yield* filesAt(join(path, item.name), skipped);
  }
}

/** Ends once something at these paths, outside `skipped`, has changed after the time `since` and is at rest again. */
export async function changeIn(
  paths: readonly string[],
  skipped: string | undefined,
  since: number,
): Promise<void> {
  const look = (): [string, Stats][] => paths.flatMap((path) => [...filesAt(path, skipped)]);
  const digest = (files: [string, Stats][]): string =>
    files.map(([path, { ctimeMs, size }]) => `${path} ${ctimeMs} ${size}`).join("\n");
  const first = look();
  let hasChanged = first.some(([, { ctimeMs }]) => ctimeMs >= since && ctimeMs <= Date.now());
  for (let last = digest(first), pause = PAUSE_MS; ; ) {
    await sleep(pause);
    const start = performance.now();
    const now = digest(look());
    if (hasChanged && now === last) return;
    hasChanged ||= now !== last;
    last = now;
    pause = hasChanged ? PAUSE_MS / 5 : Math.max(PAUSE_MS, (performance.now() - start) / BUSY_SHARE);
  }
}
