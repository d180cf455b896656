import { createHash } from "node:crypto";
import { readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { cacheFolder, type Project, writeFileAtomic } from "@pylair/project";

/** Raise this when the helper's answers change, so that those of an earlier release are not used. */
const FORMAT = 1;

const hash = (text: string): string => createHash("sha256").update(text).digest("hex").slice(0, 20);

/** A comment, so that a stub is still a stub. The hash shows up a file that is cut short or damaged. */
const headerOf = (body: string): string => `# Written by pylair from the imported module. ${hash(body)}\n`;

function stampOf(path: string): string {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats ? `${stats.ino}:${stats.size}:${stats.mtimeMs}` : "";
  } catch {
    return "";
  }
}

/**
 * The helper's answers on disk, as `ENVIRONMENT/PACKAGE/VERSION/FILE`. Files are replaced whole, and the
 * same name always has the same content, so any number of servers can share them.
 */
export class IntrospectionCache {
  readonly #folder: string;
  readonly #executable: string;
  readonly #libraries: readonly string[];

  constructor(project: Project, libraries: readonly string[]) {
    this.#executable = project.environment.executable ?? "";
    this.#libraries = libraries;
    const environment = hash(JSON.stringify([this.#executable, libraries]));
    this.#folder = join(cacheFolder(project.env), "introspection", environment);
  }

  /** Changes with the interpreter, and when any package is installed, upgraded or removed. */
  environmentVersion(): string {
    return [FORMAT, ...[this.#executable, ...this.#libraries].map(stampOf)].join();
  }

  /** Also changes when the package that `name` is in has files replaced in place. */
  versionOf(name: string): string {
    const top = packageOf(name);
    const files = this.#libraries.flatMap((folder) =>
      [top, `${top}.py`, `${top}/__init__.py`].map((file) => join(folder, file)),
    );
    return hash([this.environmentVersion(), ...files.map(stampOf)].join());
  }

  /** Docs go by a hash, since `Series` and `series` are one file on macOS. */
  pathOf(kind: "docs" | "stub", name: string, version: string): string {
    return join(this.#folder, packageOf(name), version, kind === "stub" ? `${name}.pyi` : hash(name));
  }

  read(path: string): string | undefined {
    try {
      const text = readFileSync(path, "utf8");
      const body = text.slice(text.indexOf("\n") + 1);
      return text.startsWith(headerOf(body)) ? body : undefined;
    } catch {
      return undefined;
    }
  }

  /** Also drops what is kept of the package's other versions. False if the cache cannot be written. */
  write(path: string, body: string): boolean {
    try {
      writeFileAtomic(path, headerOf(body) + body, { durable: false });
      const versions = dirname(dirname(path));
      for (const folder of readdirSync(versions).map((version) => join(versions, version))) {
        if (folder !== dirname(path)) rmSync(folder, { recursive: true, force: true });
      }
      return true;
    } catch {
      return false;
    }
  }
}

export const packageOf = (name: string): string => name.replace(/\..*/, "");
