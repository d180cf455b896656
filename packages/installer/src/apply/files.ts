/** Changes to the disk, each ordered so that a kill at any moment loses nothing. */
import { execFileSync } from "node:child_process";
import {
  chmodSync,
  chownSync,
  linkSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  renameSync,
  rmdirSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { asideOf, codeOf, isThere, look, stagingOf } from "../disk.ts";

export function discard(path: string): void {
  const stats = look(path);
  if (stats === undefined) return;
  // Nothing can be removed from a read-only folder.
  if (stats.isDirectory()) {
    chmodSync(path, 0o700);
    for (const entry of readdirSync(path, { withFileTypes: true })) {
      if (entry.isDirectory()) discard(join(path, entry.name));
    }
  }
  rmSync(path, { recursive: true, force: true });
}

export function remove(path: string): void {
  if (look(path)?.isDirectory()) {
    renameSync(path, asideOf(path));
    discard(asideOf(path));
  } else {
    discard(path);
  }
}

/** Fails rather than delete a file. */
export function removeEmptyTree(folder: string): void {
  for (const name of readdirSync(folder)) {
    if (lstatSync(join(folder, name)).isDirectory()) removeEmptyTree(join(folder, name));
  }
  rmdirSync(folder);
}

export function removeEmptyFolders(folders: readonly string[]): void {
  for (const folder of folders.toSorted().reverse()) {
    try {
      rmdirSync(folder);
    } catch {
      // It holds something now, or is gone already.
    }
  }
}

/** Makes a path's next content under another name, and returns that name. */
export function stage(path: string, make: (staging: string) => void): string {
  const staging = stagingOf(path);
  mkdirSync(dirname(path), { recursive: true });
  discard(staging);
  try {
    make(staging);
  } catch (error) {
    discard(staging);
    throw error;
  }
  return staging;
}

/** A rename replaces a file or a link in one move, but has to be spared folders. */
export function swapIn(staging: string, path: string): void {
  if (lstatSync(staging).isDirectory() || look(path)?.isDirectory()) remove(path);
  renameSync(staging, path);
}

/** Keeps the file's mode and owner. What a kill leaves has a known name, so the next run clears it. */
export function replaceFile(path: string, data: string | Uint8Array): void {
  const old = look(path);
  const staging = stage(path, (staging) => {
    writeFileSync(staging, data, { mode: 0o600, flush: true });
    if (old === undefined) return;
    if (process.getuid?.() === 0) chownSync(staging, old.uid, old.gid);
    chmodSync(staging, old.mode & 0o7777);
  });
  renameSync(staging, path);
}

/** The system's `cp` keeps what Node's does not: owners, the times and modes of folders, pipes. */
function copyExactly(from: string, to: string): void {
  try {
    execFileSync("/bin/cp", ["-pPR", from, to], { stdio: ["ignore", "ignore", "pipe"], encoding: "utf8" });
  } catch (error) {
    throw new Error((error as { stderr?: string }).stderr?.trim().split("\n")[0] || String(error));
  }
}

export function moveToBackup(path: string, backup: string): void {
  if (isThere(backup)) throw new Error(`${backup} exists, and no backup is ever overwritten`);
  // A backup may come from a private folder.
  mkdirSync(dirname(backup), { recursive: true, mode: 0o700 });
  try {
    renameSync(path, backup);
  } catch (error) {
    if (codeOf(error) !== "EXDEV") throw error;
    const copy = stage(backup, (staging) => copyExactly(path, staging));
    renameSync(copy, backup);
    remove(path);
  }
}

/** Backups are never deleted, so a copy goes back. A file that has other names gets this one again. */
export function stageRestore(backup: string, path: string): string {
  const stats = lstatSync(backup);
  const restore = stats.isFile() && stats.nlink > 1 ? linkSync : copyExactly;
  return stage(path, (staging) => restore(backup, staging));
}
