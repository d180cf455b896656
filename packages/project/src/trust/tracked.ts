/** Tells from a checkout's own records, without running git or Mercurial, whether a path is committed. */
import { readdirSync, readFileSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { readOptionalText } from "../config-text.ts";
import { stampOf } from "../disk.ts";
import { statOf } from "../paths.ts";

/** Committed to keep an empty `.venv` in a checkout, as pipenv's users do. Nothing runs them. */
const PLACEHOLDER = /\/\.(?:gitignore|gitkeep|keep)$/;

const answers = new Map<string, { stamp: string; tracked: string[] }>();

/**
 * What the checkout at `top` holds at `path`, below it, or above it as a link or submodule: each as a name
 * with its version. Records that cannot be read count as holding it.
 */
export function trackedAt(top: string, path: string): string[] {
  const git = gitFolder(top);
  const records = git === undefined ? join(top, ".hg/dirstate") : join(git, "index");
  const stats = statOf(records);
  if (!stats?.isFile()) return [];
  const key = `${records}\0${path}`;
  const stamp = stampOf(stats);
  let answer = answers.get(key);
  if (answer?.stamp !== stamp) {
    try {
      const name = relative(top, path);
      answer = { stamp, tracked: git === undefined ? inMercurial(top, name) : inGit(git, name) };
    } catch {
      answer = { stamp, tracked: ["unreadable"] };
    }
    answers.set(key, answer);
  }
  return answer.tracked;
}

/** In a worktree or a submodule, `.git` is a file that names the folder. */
function gitFolder(top: string): string | undefined {
  const dotGit = join(top, ".git");
  if (statOf(dotGit)?.isDirectory()) return dotGit;
  const named = /^gitdir: (.*)/.exec(readOptionalText(dotGit) ?? "")?.[1];
  return named === undefined ? undefined : resolve(top, named);
}

/** macOS finds `.VENV` under the name `.venv`, and an accent in either of its two encodings. */
const folded = (name: string): string => name.normalize().toLowerCase();

function inGit(git: string, name: string): string[] {
  const config = readOptionalText(join(git, "commondir"))?.trim() ?? ".";
  const isSha256 = /objectformat\s*=\s*sha256/i.test(readOptionalText(resolve(git, config, "config")) ?? "");
  // A split index keeps most of its entries in a shared file.
  const files = readdirSync(git).filter((file) => file === "index" || file.startsWith("sharedindex."));
  const wanted = `${folded(name)}/`;
  const tracked: string[] = [];
  for (const file of files) {
    for (const [entry, id] of indexEntries(readFileSync(join(git, file)), isSha256 ? 32 : 20)) {
      // A sparse index lists a whole folder, with a closing slash.
      const own = folded(entry.endsWith("/") ? entry : `${entry}/`);
      if ((own.startsWith(wanted) || wanted.startsWith(own)) && !PLACEHOLDER.test(entry)) {
        tracked.push(`${entry} ${id.toString("hex")}`);
      }
    }
  }
  return tracked;
}

const HEADER_BYTES = 12;
const STAT_BYTES = 40;
const HAS_MORE_FLAGS = 0x4000;

/** The names and object ids in a git index of version 2, 3 or 4. Throws on anything else. */
function* indexEntries(index: Buffer, idBytes: number): Generator<[name: string, id: Buffer]> {
  const version = index.readUInt32BE(4);
  if (index.toString("latin1", 0, 4) !== "DIRC" || version < 2 || version > 4) throw new Error("no index");
  let name: Buffer = Buffer.alloc(0);
  let start = HEADER_BYTES;
  for (let left = index.readUInt32BE(8); left > 0; left--) {
    const flagsAt = start + STAT_BYTES + idBytes;
    let at = flagsAt + (index.readUInt16BE(flagsAt) & HAS_MORE_FLAGS ? 4 : 2);
    // Version 4 gives a name as the number of bytes to drop from the one before, and a new ending.
    let dropped = -1;
    for (let more = version === 4; more; at++) {
      dropped = (dropped + 1) * 0x80 + (index.readUInt8(at) & 0x7f);
      more = index.readUInt8(at) >= 0x80;
    }
    const end = index.indexOf(0, at);
    if (end < 0) throw new Error("the index is cut short");
    const ending = index.subarray(at, end);
    name = version === 4 ? Buffer.concat([name.subarray(0, name.length - dropped), ending]) : ending;
    yield [name.toString(), index.subarray(start + STAT_BYTES, flagsAt)];
    // The older versions pad each entry with NULs to a multiple of eight bytes.
    start = version === 4 ? end + 1 : start + ((end - start + 8) & ~7);
  }
}

/** Both of Mercurial's formats hold each path in full, so a search errs only on the side of asking. */
function inMercurial(top: string, name: string): string[] {
  const files = readdirSync(join(top, ".hg")).filter((file) => file.startsWith("dirstate"));
  const holds = (file: string): boolean =>
    folded(readFileSync(join(top, ".hg", file), "utf8")).includes(folded(name));
  return files.some(holds) ? [name] : [];
}
