import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { Script } from "node:vm";
import { crc32 } from "node:zlib";
import type { Command } from "commander";

export interface CommandBundle {
  readonly command: Command;
  readonly prepare?: () => Promise<void>;
}

const CHECKSUM_BYTES = 4;

export const codeCachePath = (bundle: string): string => `${bundle}.cache`;

/**
 * A code cache with a checksum of it and its source. V8 checks its own version and the source's length, and
 * would crash on a damaged cache or run a stale one.
 */
export function sealed(source: Buffer, cache: Buffer): Buffer {
  const checksum = Buffer.alloc(CHECKSUM_BYTES);
  checksum.writeUInt32LE(crc32(cache, crc32(source)));
  return Buffer.concat([checksum, cache]);
}

function readCodeCache(bundle: string, source: Buffer): Buffer | undefined {
  try {
    const stored = readFileSync(codeCachePath(bundle));
    const cache = stored.subarray(CHECKSUM_BYTES);
    return stored.readUInt32LE() === crc32(cache, crc32(source)) ? cache : undefined;
  } catch {
    return undefined;
  }
}

export function compile(filename: string, source: Buffer, cachedData?: Buffer): Script {
  return new Script(`(function (module, require, __filename, __dirname) {${source}\n})`, {
    filename,
    cachedData,
  });
}

export function run(script: Script, path: string): CommandBundle {
  const module = { exports: {} };
  script.runInThisContext()(module, createRequire(path), path, dirname(path));
  return module.exports as CommandBundle;
}

/** Like `require`, with the code cache from the build. Under another version of Node it compiles the source. */
export function loadBundle(path: string): CommandBundle {
  const source = readFileSync(path);
  return run(compile(path, source, readCodeCache(path, source)), path);
}
