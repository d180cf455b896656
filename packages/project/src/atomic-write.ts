import {
  closeSync,
  fchmodSync,
  fchownSync,
  fsyncSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  type Stats,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { realPath, statOf } from "./paths.ts";

export interface AtomicWriteOptions {
  /** By default the file keeps the mode that it has. */
  readonly mode?: number;
  /** Whether to wait for the disk, so that a power cut cannot empty the file. A cache need not. */
  readonly durable?: boolean;
}

/**
 * Replaces a file so that a reader, or a crash, finds all of the old content or all of the new.
 * Writes through a link, and makes missing folders.
 */
export function writeFileAtomic(
  path: string,
  data: string | Uint8Array,
  { mode, durable = true }: AtomicWriteOptions = {},
): void {
  const target = realPath(path);
  const old = statOf(target);
  const finalMode = mode ?? (old && old.mode & 0o7777);
  const partial = join(dirname(target), `.pylair-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
  mkdirSync(dirname(target), { recursive: true });
  const file = openSync(partial, "wx", finalMode);
  try {
    try {
      writeFileSync(file, data);
      if (old) keepOwner(file, old);
      // The umask has narrowed the mode that the file was opened with.
      if (finalMode !== undefined) fchmodSync(file, finalMode);
      if (durable) fsyncSync(file);
    } finally {
      closeSync(file);
    }
    renameSync(partial, target);
  } catch (error) {
    rmSync(partial, { force: true });
    throw error;
  }
}

function keepOwner(file: number, old: Stats): void {
  try {
    fchownSync(file, old.uid, old.gid);
  } catch {
    // Only root may give a file away, and the content matters more than the owner.
  }
}
