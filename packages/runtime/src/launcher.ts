/** Reads the small scripts that stand for a Python tool on the PATH. */
import { closeSync, openSync, readSync, realpathSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { pythonVersionOf, realPath } from "@pylair/project";
import type { Tool } from "./find-tool.ts";

/** Launchers and shims are far shorter. */
const HEAD_BYTES = 4096;
const PYTHON = /(?:^|\/)(?:python|pypy)[\d.]*t?$/i;

function headOf(path: string): string {
  try {
    const file = openSync(path, "r");
    try {
      const head = Buffer.alloc(HEAD_BYTES);
      return head.toString("utf8", 0, readSync(file, head));
    } finally {
      closeSync(file);
    }
  } catch {
    return "";
  }
}

/**
 * The interpreter, with its options, of a launcher that pip or a distribution wrote for `module`.
 * Undefined for anything else, such as a binary or the user's own wrapper, which must run as it is.
 */
export function interpreterOf(path: string, module: string): string[] | undefined {
  const head = headOf(path);
  const startsModule = new RegExp(`^from ${module}[\\w.]* import |load_entry_point\\('${module}==`, "m");
  if (!head.startsWith("#!") || !startsModule.test(head)) return undefined;
  const [shebang = "", second = ""] = head.slice(2).split("\n");
  const words = shellLauncher(path, second) ?? shebang.trim().split(/\s+/);
  const command = words[0] === "/usr/bin/env" ? words.slice(1) : words;
  return PYTHON.test(command[0] ?? "") ? command : undefined;
}

/** A Python tool, in the parts that a worker needs to run it. */
export interface PythonLaunch {
  /** With its options. */
  readonly interpreter: readonly string[];
  /** A launcher's path, or a module's name. */
  readonly entry: string;
  readonly args: readonly string[];
}

/** For a launcher, and for a command such as `python -m flake8`. */
export function pythonLaunchOf({ name, path, args }: Tool): PythonLaunch | undefined {
  const interpreter = interpreterOf(path, name);
  if (interpreter) return { interpreter, entry: path, args };
  const at = args.indexOf("-m");
  const options = args.slice(0, at);
  const isModule =
    PYTHON.test(path) &&
    at >= 0 &&
    args[at + 1] === name &&
    options.every((one) => /^-[BEIOPsu]+$/.test(one));
  return isModule ? { interpreter: [path, ...options], entry: name, args: args.slice(at + 2) } : undefined;
}

/** The 11 of Python 3.11, if that is what the tool is known to run on. */
export function pythonMinorOf(tool: Tool): number | undefined {
  const [interpreter] = pythonLaunchOf(tool)?.interpreter ?? [];
  return interpreter?.startsWith("/") ? pythonVersionOf(interpreter)?.minor : undefined;
}

/** Whether it is the tool's own compiled program. A version manager's link to itself has another name. */
export function isNative({ name, path }: Tool): boolean {
  const head = headOf(path);
  return basename(realPath(path)) === name && head.includes("\0") && !head.startsWith("#!");
}

/** Where the interpreter's path is long, has a space or is relative, a line of shell on line two starts it. */
function shellLauncher(path: string, line: string): string[] | undefined {
  const quoted = /^'''exec' (.+) "\$0" "\$@"$/.exec(line)?.[1];
  if (quoted === undefined) return undefined;
  const beside = /^"\$\(dirname .*\)"\/'(.+)'$/.exec(quoted)?.[1];
  return [beside ? join(dirname(realpathSync(path)), beside) : quoted.replace(/^(["'])(.*)\1$/, "$2")];
}

/** If `path` is a shim of pyenv or asdf, that manager's command, whose `which` names the real tool. */
export function managerOfShim(path: string): string | undefined {
  if (!dirname(path).endsWith("/shims")) return undefined;
  return /^exec "?([^"\n]*(?:pyenv|asdf))"? exec /m.exec(headOf(path))?.[1];
}
