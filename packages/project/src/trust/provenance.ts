/** Tells a program that the user put on this machine from one that came with the project. */
import { existsSync, readdirSync } from "node:fs";
import { basename, delimiter, dirname, join, relative } from "node:path";
import { readOptionalText } from "../config-text.ts";
import { digest } from "../digest.ts";
import { stampOf } from "../disk.ts";
import { isInside, realPath, statOf, upwardFrom } from "../paths.ts";
import { findCloneTop, findRepository, holdsHome, isRepository } from "../roots.ts";
import type { Variables } from "../xdg.ts";
import { type TrustRequest, trustRequest } from "./request.ts";
import { trackedAt } from "./tracked.ts";

/** Written once, when an environment is made. */
const ENVIRONMENT_RECORDS = ["pyvenv.cfg", "conda-meta/history"];

/** Where conda and pixi write an environment's own path, as they make no activation script. */
const PLACE_RECORDS = ["conda-meta/history", "conda-meta/pixi_env_prefix", "bin/python3-config", "bin/pip"];

/** Unpacking keeps a file's old date, so the file is dated before its own creation. */
const UNPACKED_AFTER_MS = 2000;

/** How virtualenv writes an accent in a path: `"$(printf '%b' '\0303\0251')"`. */
const PRINTED_BYTES = /"\$\([^)]*'((?:\\[0-7]+)+)'\)"/g;

/** A whole environment, since any of its files may run when one of its programs does; else one program. */
interface Unit {
  readonly path: string;
  /** The file whose dates and owner speak for it. */
  readonly witness: string;
}

/** What must be trusted before `executable` runs. Undefined if it is the user's own. */
export function programRequest(root: string, executable: string, env: Variables): TrustRequest | undefined {
  const top = findCloneTop(root, env);
  // A link may lead into the project, or be the very thing that came with it.
  const places = [
    [top, executable],
    [realPath(top), join(realPath(dirname(executable)), basename(executable))],
    [realPath(top), realPath(executable)],
  ] as const;
  for (const [folder, path] of places) {
    if (!isInside(path, folder)) continue;
    const unit = unitOf(path);
    const tracked = trackedParts(unit, folder);
    if (tracked.length > 0 || (!holdsHome(folder, env) && wasMadeElsewhere(unit, root, env))) {
      return requestFor(unit, folder, tracked);
    }
  }
  return undefined;
}

function trackedParts({ path, witness }: Unit, top: string): string[] {
  // `python -m venv .` makes the checkout itself an environment, where only these parts are Python's.
  const parts = isRepository(path) ? [witness, join(path, "bin"), join(path, "lib")] : [path];
  return parts.flatMap((part) =>
    [...upwardFrom(dirname(part))]
      .filter((checkout) => isInside(checkout, top))
      .flatMap((checkout) => trackedAt(checkout, part)),
  );
}

function unitOf(executable: string): Unit {
  const prefix = dirname(dirname(executable));
  const witness = ENVIRONMENT_RECORDS.map((name) => join(prefix, name)).find((path) => existsSync(path));
  return witness === undefined ? { path: executable, witness: executable } : { path: prefix, witness };
}

/** For what is not committed: it may still have come in an archive, or been planted in a shared folder. */
function wasMadeElsewhere({ path, witness }: Unit, root: string, env: Variables): boolean {
  const stats = statOf(witness);
  if (stats === undefined) return false;
  if (stats.uid !== 0 && stats.uid !== process.getuid?.()) return true;
  if (knowsItsPlace(path)) return false;
  if (stats.mtimeMs + UNPACKED_AFTER_MS < (stats.birthtimeMs || stats.ctimeMs)) return true;
  // A checkout vouches that what it does not track is the user's. In a mere copy, only the user's PATH does.
  const isOnPath = path === witness && env.PATH?.split(delimiter).includes(dirname(path));
  return !isOnPath && !isCheckedOut(root, env);
}

function isCheckedOut(root: string, env: Variables): boolean {
  const top = findRepository(root);
  return top !== undefined && !holdsHome(top, env) && (top === root || trackedAt(top, root).length > 0);
}

/** Whether an environment's own files name the place where it is, which one made elsewhere cannot know. */
function knowsItsPlace(prefix: string): boolean {
  const real = realPath(prefix);
  const recorded = recordedPlace(prefix);
  if (recorded !== undefined) return realPath(recorded) === real;
  return PLACE_RECORDS.some((name) => readOptionalText(join(prefix, name))?.includes(real));
}

/** Where a virtual environment was made, as its activation script says. */
function recordedPlace(prefix: string): string | undefined {
  const script = readOptionalText(join(prefix, "bin/activate")) ?? "";
  const quoted = /^[ \t]*(?:export )?VIRTUAL_ENV=(["']?\/.*)$/m.exec(script)?.[1];
  return quoted
    ?.replace(PRINTED_BYTES, (_, escapes: string) => {
      const bytes = escapes.split("\\").slice(1);
      return `"${Buffer.from(bytes.map((octal) => Number.parseInt(octal, 8)))}"`;
    })
    .replace(/'([^']*)'|"([^"]*)"/g, "$1$2");
}

function requestFor({ path, witness }: Unit, top: string, tracked: readonly string[]): TrustRequest {
  const name = relative(top, path) || ".";
  const request =
    path === witness
      ? trustRequest(`the program ${name}`, "It came with the project.", [path])
      : trustRequest(
          `the environment ${name}`,
          "Its interpreter, tools and packages came with the project.",
          [witness, join(path, "bin"), ...startupFiles(path)],
        );
  // Hashing every package would take seconds. A pull shows in the index, and unpacking anew in the stamp.
  const rest = tracked.length > 0 ? tracked.join("\n") : stampOf(statOf(witness));
  return { ...request, fingerprint: digest(request.fingerprint + rest) };
}

/** The files that Python runs each time it starts in an environment. */
function startupFiles(prefix: string): string[] {
  const list = (folder: string): string[] => {
    try {
      return readdirSync(folder).map((name) => join(folder, name));
    } catch {
      return [];
    }
  };
  return list(join(prefix, "lib"))
    .flatMap((library) => list(join(library, "site-packages")))
    .filter((path) => /\.pth$|\/(?:site|user)customize(?:\.py)?$/.test(path))
    .sort();
}
