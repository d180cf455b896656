import { lstatSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { join } from "node:path";
import { digest } from "../digest.ts";
import { stampOf } from "../disk.ts";
import { statOf } from "../paths.ts";

/** Something that came with a project and would run. */
export interface TrustRequest {
  /** What it is, the same from one change to the next: "pylint's init-hook in .pylintrc". */
  readonly subject: string;
  /** What the user is shown before allowing it: the code, or the command. */
  readonly detail: string;
  /** Changes whenever what would run does. */
  readonly fingerprint: string;
}

/** A larger file is told apart by its stamp, which is as strict and far quicker. */
const MAX_HASHED_BYTES = 2 ** 20;
const SKIPPED = new Set([".git", ".hg", "__pycache__"]);

/** A request that covers `detail` and the content of `paths`: files, or folders with all that is in them. */
export function trustRequest(subject: string, detail: string, paths: readonly string[] = []): TrustRequest {
  const contents = paths.map((path) => (statOf(path)?.isDirectory() ? folderContent(path) : content(path)));
  return { subject, detail, fingerprint: digest(JSON.stringify([subject, detail, contents])) };
}

function content(path: string): string {
  try {
    const own = lstatSync(path);
    if (own.isDirectory()) return folderContent(path);
    const stats = statOf(path);
    const link = own.isSymbolicLink() ? readlinkSync(path) : "";
    if (!stats?.isFile()) return link;
    return link + (stats.size > MAX_HASHED_BYTES ? stampOf(stats) : digest(readFileSync(path)));
  } catch {
    return "unreadable";
  }
}

function folderContent(folder: string): string {
  try {
    const names = readdirSync(folder).filter((name) => !SKIPPED.has(name));
    return digest(JSON.stringify(names.sort().map((name) => [name, content(join(folder, name))])));
  } catch {
    return "unreadable";
  }
}
