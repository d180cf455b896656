/** What the adapters of the type checkers share. They read saved files, and follow imports from there. */
import { readFile } from "node:fs/promises";
import { dirname } from "node:path";
import { decodeSource, type Range } from "@pylair/parser";
import { homeFolder, type Project } from "@pylair/project";
import {
  type ConfigFile,
  type ConfigKind,
  findConfigFile,
  foldersUpward,
  globRegex,
  globUnder,
  isCheckoutTop,
  type Tool,
} from "@pylair/runtime";
import type { Finding, TextRange } from "../finding.ts";
import { moveFindings } from "../move.ts";
import { grow, headOf } from "../ranges/shapes.ts";
import type { Source } from "../ranges/source.ts";
import type { Setup } from "./adapter.ts";
import { type Document, installed, type Job } from "./job.ts";

export function findCheckerConfig(
  project: Project,
  folder: string,
  kinds: readonly ConfigKind[],
): ConfigFile | undefined {
  const home = homeFolder(project.env);
  const folders = foldersUpward(folder, (above) => isCheckoutTop(above) || dirname(above) === home);
  return findConfigFile(
    folders.filter((above) => above !== home),
    kinds,
  );
}

/** Whether one of the patterns names the file, or a folder above it. */
export const isUnder = (folder: string, patterns: readonly string[], path: string): boolean =>
  patterns.some((pattern) =>
    ["", "/*"].some((end) => globRegex(globUnder(folder, pattern) + end, true).test(path)),
  );

/** Marking a function of fifty lines would hide every finding inside it, so a block shrinks to its header. */
export function markedRange(source: Source, { start, end }: Range): TextRange {
  const { line } = source.lines.positionAt(start);
  if (end <= start) return source.textRange(grow({ source, line, offset: start, message: "" }, undefined));
  const whole = source.nodesAt(start).find((node) => node.start === start && node.end <= end);
  const head = whole && end > source.line(line).end ? headOf(source, whole) : undefined;
  return source.textRange(head && head !== whole ? head : { start, end });
}

interface Checker {
  readonly file: ConfigFile | undefined;
  /** Whether the config leaves out this file. */
  leavesOut(path: string): boolean;
  trustRequests?: Setup["trustRequests"];
  /** It may report on other files too. */
  check(job: Job, tool: Tool, documents: readonly Document[]): Promise<Finding[]>;
}

export function checkerSetup(project: Project, checker: Checker): Setup {
  const lintTogether = async (job: Job, tool: Tool, documents: readonly Document[]): Promise<Finding[]> => {
    const paths = new Set(documents.map(({ path }) => path));
    return (await checker.check(job, tool, documents)).filter(({ path }) => paths.has(path));
  };
  return {
    configuredBy: checker.file && "project",
    folder: checker.file ? dirname(checker.file.path) : project.root,
    takes: (path) => /\.pyi?$/.test(path),
    excludes: (path, how) => how === "file" && checker.leavesOut(path),
    trustRequests: checker.trustRequests ?? (() => []),
    lintTogether,
    async lint(job, tool, { path, text }) {
      const bytes = await readFile(path).catch(() => undefined);
      if (bytes === undefined) return [];
      const saved = decodeSource(bytes).text;
      const findings = await lintTogether(job, installed(tool), [{ path, text: saved }]);
      // Saved again meanwhile, it is not known which text the tool read. That save has a run of its own.
      const isSame = bytes.equals(await readFile(path).catch(() => bytes));
      return isSame ? moveFindings(findings, saved, text) : [];
    },
  };
}
