/** The options for a ruff that cannot read the project's config: the embedded one, or one in flake8's place. */
import { basename, dirname } from "node:path";
import { layoutIn } from "@pylair/formatter";
import type { Project } from "@pylair/project";
import {
  embeddedRuffOptions,
  listOf,
  newestPython,
  oldestPython,
  type RuffConfig,
  ruffIgnoresIn,
  ruffTarget,
  type Table,
} from "@pylair/runtime";
import type { Finding } from "../../finding.ts";
import { type Flake8Config, flake8Option, matchesFlake8Pattern } from "../flake8/config.ts";
import type { Document } from "../job.ts";
import { realFaults } from "../unconfigured.ts";

/** Such a ruff knows no file names, so codes that are off for one file are dropped afterwards. */
export interface GivenOptions {
  readonly options: Table;
  readonly shown: (findings: readonly Finding[]) => Finding[];
}

/** ruff takes no more than this. */
const MAX_LINE_LENGTH = 320;

const longestMatch = (prefixes: readonly string[], code: string): number =>
  Math.max(-1, ...prefixes.filter((prefix) => code.startsWith(prefix)).map(({ length }) => length));

/** Rules that look at the file's name or its neighbours, and so can only be wrong here. */
const NEEDS_FILES = /^(INP001|N999|EXE00[12]|A005|D10[04])$/;

export function optionsFromRuff(project: Project, config: RuffConfig, path: string): GivenOptions {
  const isIgnored = ruffIgnoresIn(config, path);
  // A package's `__all__` may name its modules.
  const isPackage = basename(path) === "__init__.py";
  const isWrong = (code: string): boolean => NEEDS_FILES.test(code) || (isPackage && code === "F822");
  return {
    options: { ...ruffTarget(oldestPython(project, path)), ...embeddedRuffOptions(config, path) },
    shown: (findings) => findings.filter(({ code }) => !isWrong(code) && !isIgnored(code)),
  };
}

/** Standing in for flake8, ruff checks what flake8 would. */
export function optionsFromFlake8(
  project: Project,
  config: Flake8Config,
  { path, text }: Document,
): GivenOptions {
  const list = (key: string): string[] => listOf(flake8Option(config, key));
  const selected = [...(list("select").length > 0 ? list("select") : [""]), ...list("extend-select")];
  const ignored = [...list("ignore"), ...list("extend-ignore")];
  const perFile = (flake8Option(config, "per-file-ignores") ?? "").matchAll(
    /([^\s,:]+)\s*:((?:[\s,]*[A-Z]+\d*\b(?![^\s,]))+)/g,
  );
  for (const [, pattern = "", codes] of perFile) {
    if (matchesFlake8Pattern(config, pattern, path)) ignored.push(...listOf(codes));
  }
  const lineLength =
    Number(flake8Option(config, "max-line-length")) ||
    (config.file ? 79 : layoutIn(project, dirname(path)).lineLength);
  const isOn = ({ code }: Finding): boolean =>
    code === "invalid-syntax" || longestMatch(selected, code) > longestMatch(ignored, code);
  return {
    options: {
      ...ruffTarget(newestPython(project, path)),
      "line-length": Math.min(lineLength, MAX_LINE_LENGTH),
      builtins: list("builtins"),
      lint: { select: ["E", "F", "W"] },
    },
    shown: (findings) =>
      config.file ? findings.filter(isOn) : realFaults(findings, project, { path, text }),
  };
}
