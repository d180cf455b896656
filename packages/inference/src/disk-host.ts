import { closeSync, type Dirent, openSync, readdirSync, readFileSync, readSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { decodeSource } from "@pylair/parser";
import { statOf } from "@pylair/project";
import type { EntryKind, Host } from "./host.ts";
import { limits } from "./limits.ts";

/** File times advance in ticks, so a second write within this long may leave them as they were. */
const CLOCK_TICK_MS = 20;

function kindOf(folder: string, entry: Dirent): EntryKind | undefined {
  const target = entry.isSymbolicLink() ? statOf(join(folder, entry.name)) : entry;
  if (target?.isDirectory()) return "folder";
  return target?.isFile() ? "file" : undefined;
}

/** The real file system. */
export const diskHost: Host = {
  readFile(path) {
    const stats = statOf(path);
    // Reading a pipe or a device would block for good.
    if (!stats?.isFile() || stats.size > limits.fileBytes) return undefined;
    try {
      return decodeSource(readFileSync(path)).text;
    } catch {
      return undefined;
    }
  },

  readStart(path) {
    if (!statOf(path)?.isFile()) return undefined;
    let descriptor: number | undefined;
    try {
      descriptor = openSync(path, "r");
      const bytes = Buffer.alloc(limits.headerBytes);
      return new TextDecoder().decode(bytes.subarray(0, readSync(descriptor, bytes)));
    } catch {
      return undefined;
    } finally {
      if (descriptor !== undefined) closeSync(descriptor);
    }
  },

  readFolder(path) {
    try {
      const entries = new Map<string, EntryKind>();
      for (const entry of readdirSync(path, { withFileTypes: true })) {
        const kind = kindOf(path, entry);
        if (kind) entries.set(entry.name, kind);
      }
      return entries;
    } catch {
      return undefined;
    }
  },

  stamp(path) {
    const stats = statOf(path);
    if (!stats) return undefined;
    // NaN equals nothing, so a file that has only just changed is read again next time.
    if (Math.abs(Date.now() - stats.ctimeMs) < CLOCK_TICK_MS) return Number.NaN;
    return stats.ctimeMs + stats.size + stats.ino;
  },

  realPath(path) {
    try {
      return realpathSync.native(path);
    } catch {
      return undefined;
    }
  },
};
