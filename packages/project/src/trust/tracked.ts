/** Tells from a checkout's own records, without running git or Mercurial, whether a path is committed. */
import { readdirSync, readFileSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { readOptionalText } from "../config-text.ts";
import { stampOf } from "../disk.ts";
import { statOf } from "../paths.ts";

/** Committed to keep an empty `.venv` in a checkout, as pipenv's users do. Nothing runs them. */
const PLACEHOLDER = /\/\.(?:gitignore|gitkeep|keep)$/;

const HEADER_BYTES = 12;
const STAT_BYTES = 40;
const HAS_MORE_FLAGS = 0x4000;
const MAX_NAME_BYTES = 2 ** 16;
const MAX_ASCII = 0x7f;
const LOWER_CASE = 0x20;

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
  const initial = wanted.charCodeAt(0);
  // Decoding every name would hold up the server for a tenth of a second in a large checkout.
  const mayMatch = (byte: number): boolean =>
    byte > MAX_ASCII || initial > MAX_ASCII || (byte | LOWER_CASE) === (initial | LOWER_CASE);
  return files
    .flatMap((file) => indexEntries(readFileSync(join(git, file)), isSha256 ? 32 : 20, mayMatch))
    .filter(([entry]) => {
      // A sparse index lists a whole folder, with a closing slash.
      const own = folded(entry.endsWith("/") ? entry : `${entry}/`);
      return (own.startsWith(wanted) || wanted.startsWith(own)) && !PLACEHOLDER.test(entry);
    })
    .map((entry) => entry.join(" "));
}

/**
 * The entries of a git index of version 2, 3 or 4 whose name's first byte passes a test.
 * Throws on anything else.
 */
function indexEntries(
  index: Buffer,
  idBytes: number,
  startsWell: (byte: number) => boolean,
): [name: string, id: string][] {
  const version = index.readUInt32BE(4);
  if (index.toString("latin1", 0, 4) !== "DIRC" || version < 2 || version > 4) throw new Error("no index");
  const entries: [string, string][] = [];
  const name = Buffer.alloc(MAX_NAME_BYTES);
  let length = 0;
  let start = HEADER_BYTES;
  for (let left = index.readUInt32BE(8); left > 0; left--) {
    const flagsAt = start + STAT_BYTES + idBytes;
    let at = flagsAt + (index.readUInt16BE(flagsAt) & HAS_MORE_FLAGS ? 4 : 2);
    // Version 4 gives a name as the number of bytes to drop from the one before, and a new ending.
    let dropped = version === 4 ? -1 : length;
    for (let more = version === 4; more; at++) {
      dropped = (dropped + 1) * 0x80 + (index.readUInt8(at) & 0x7f);
      more = index.readUInt8(at) >= 0x80;
    }
    length -= dropped;
    for (let byte = index[at]; byte; byte = index[++at]) name[length++] = byte;
    if (startsWell(name.readUInt8(0))) {
      entries.push([name.toString("utf8", 0, length), index.toString("hex", start + STAT_BYTES, flagsAt)]);
    }
    // The older versions pad each entry with NULs to a multiple of eight bytes.
    start = version === 4 ? at + 1 : start + ((at - start + 8) & ~7);
  }
  return entries;
}

/** Both of Mercurial's formats hold each path in full, so a search errs only on the side of asking. */
function inMercurial(top: string, name: string): string[] {
  const files = readdirSync(join(top, ".hg")).filter((file) => file.startsWith("dirstate"));
  const holds = (file: string): boolean =>
    folded(readFileSync(join(top, ".hg", file), "utf8")).includes(folded(name));
  return files.some(holds) ? [name] : [];
}
