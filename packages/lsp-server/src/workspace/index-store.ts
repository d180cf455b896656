import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { IndexStore } from "@pylair/ide";
import type { ProgramOptions } from "@pylair/inference";
import { cacheFolder, writeFileAtomic } from "@pylair/project";
import manifest from "../../package.json" with { type: "json" };
import type { Services } from "../services.ts";

/** A file in the user's cache for each environment and release. Without it, indexing only takes longer. */
export function indexStore(
  { env, log }: Services,
  { searchPaths = [], pythonMinor }: ProgramOptions,
): IndexStore {
  const path = (): string => {
    const key = JSON.stringify([
      manifest.version,
      pythonMinor,
      searchPaths.filter(({ kind }) => kind !== "project"),
    ]);
    const digest = process.getBuiltinModule("node:crypto").createHash("sha256").update(key).digest("hex");
    return join(cacheFolder(env), "imports", digest.slice(0, 32));
  };
  return {
    read() {
      try {
        return readFileSync(path(), "utf8");
      } catch {
        return undefined;
      }
    },
    write(text) {
      try {
        writeFileAtomic(path(), text, { durable: false });
      } catch (error) {
        log.info(`the index of libraries was not saved: ${error}`);
      }
    },
  };
}
