/**
 * A formatter is given the whole text, and what it prints is not believed until it is checked.
 *
 * `choose.ts` picks a style from `tools/`, which runs the program. `same-program.ts` compares the output with
 * the input, `confine.ts` keeps the part that was selected, and `lines.ts` turns it into edits of whole lines.
 * Another tool's style would rewrite the whole file, so only black and ruff have a stand-in.
 */
import { dirname, resolve } from "node:path";
import { LIMITS, LineMap, newerSyntax, type ParseResult, parse, type TextEdit } from "@pylair/parser";
import type { Project } from "@pylair/project";
import {
  declareUtf8,
  findTools,
  type Limits,
  type RunnerOptions,
  type Tool,
  ToolRunner,
} from "@pylair/runtime";
import { type Choice, chooseFormatter, chooseStyle } from "./choose.ts";
import { confine } from "./confine.ts";
import { isExcluded } from "./exclusion.ts";
import { editsBetween, type LineRange, normalise, splitLines, withoutAddedBlankLines } from "./lines.ts";
import { differenceInCells, isNotebook } from "./notebook.ts";
import { differenceInMeaning } from "./same-program.ts";
import { keepsOtherCode, sorterFor } from "./sorters/choose.ts";
import { type FormatterName, type Job, outputOf, type Style } from "./tools/style.ts";

export interface FormatRequest {
  readonly project: Project;
  /** The name under which the text is formatted. The file need not exist. */
  readonly path: string;
  readonly text: string;
  /** Only the statements that touch these lines. */
  readonly lines?: LineRange;
  /** Nobody asked for this file by name, so it stays as it is if it is installed code or excluded. */
  readonly onSave?: boolean;
  /** The folder that was asked for, if the file was found in one. Excluded folders count below it. */
  readonly top?: string;
  /** The text is a file's content, so a line break that the config demands applies. An editor keeps its own. */
  readonly isSaved?: boolean;
  readonly signal?: AbortSignal;
}

export interface Formatted {
  readonly ok: true;
  readonly tool: FormatterName;
  /** Of whole lines, in order. */
  readonly edits: readonly TextEdit[];
  /** After the edits. */
  readonly text: string;
  /** Whether the text was left as it is because the formatter's config excludes the file. */
  readonly isExcluded: boolean;
}

export interface NotFormatted {
  readonly ok: false;
  /** The cause. */
  readonly message: string;
}

export type FormatResult = Formatted | NotFormatted;

export type SortRequest = Pick<FormatRequest, "project" | "path" | "text" | "signal">;
export type Sorted = Pick<Formatted, "ok" | "edits" | "text">;

/** No tool runs on an older Python than this. */
const OLDEST_TOOL_PYTHON = 7;
const DIFF = /^--- .*\n\+\+\+ .*\n@@ /;

export function refuseIfTooLarge(length: number): void {
  if (length <= LIMITS.sourceLength) return;
  throw new Error(`the file is too large to format: the limit is ${LIMITS.sourceLength / 2 ** 20} MiB`);
}

function refuseSyntaxError(text: string, { errors: [error] }: ParseResult): void {
  if (error === undefined) return;
  const { line } = new LineMap(text).positionAt(error.start);
  throw new Error(`syntax error on line ${line + 1}: ${error.message}`);
}

/** The first candidate that is the same program as `text`. Throws if there is none. */
function firstSound(name: string, text: string, parsed: ParseResult, candidates: Iterable<string>): string {
  let fault = "the selection cannot be formatted on its own";
  for (const candidate of candidates) {
    const difference = candidate === text ? undefined : differenceInMeaning(text, parsed, candidate);
    if (difference === undefined) return candidate;
    fault = `${name}'s output was not used, since ${difference}`;
  }
  throw new Error(fault);
}

function limitsOf({ settings }: Project, signal: AbortSignal | undefined): Limits {
  const { timeout } = settings.format;
  return { timeoutMs: timeout === 0 ? Infinity : timeout * 1000, signal };
}

export async function attempt<T>(
  { signal }: Pick<FormatRequest, "signal">,
  action: () => Promise<T>,
): Promise<T | NotFormatted> {
  try {
    return await action();
  } catch (error) {
    signal?.throwIfAborted();
    return { ok: false, message: error instanceof Error ? error.message : String(error) };
  }
}

/** Formats with warm tools. Nothing starts before the first call, and idle workers end. */
export class Formatter {
  readonly #runner: ToolRunner;

  constructor(options: RunnerOptions = {}) {
    this.#runner = new ToolRunner(options);
  }

  /** Rejects only when it is aborted. */
  format(request: FormatRequest): Promise<FormatResult> {
    return attempt(request, () => this.#format({ ...request, path: resolve(request.path) }));
  }

  /** Whether the formatter's own command, given `top`, would format this file. It is not read. */
  takes({ project, path, top }: Pick<FormatRequest, "project" | "path" | "top">): boolean {
    try {
      return !isExcluded(project, chooseStyle(project, dirname(path))[0], path, top);
    } catch {
      // Formatting it will give the cause.
      return /\.pyi?$/.test(path);
    }
  }

  /** Sorts imports with the project's ruff or isort. Undefined if it configures neither. */
  sortImports(request: SortRequest): Promise<Sorted | NotFormatted | undefined> {
    return attempt(request, async () => {
      const { project, signal } = request;
      const path = resolve(request.path);
      const sort = sorterFor(project, dirname(path));
      if (sort === undefined) return undefined;
      refuseIfTooLarge(request.text.length);
      const { text, restore } = declareUtf8(normalise(request.text));
      refuseSyntaxError(text, parse(text));
      const sorted = normalise(
        await sort({ runner: this.#runner, project, path, text, limits: limitsOf(project, signal) }),
      );
      if (!keepsOtherCode(text, sorted) || (sorted.trim() === "" && text.trim() !== ""))
        throw new Error("the sorted imports were not used, since other code changed too");
      return { ok: true, ...editsBetween(request.text, restore(sorted)) };
    });
  }

  /** Ends every process. */
  dispose(): void {
    this.#runner.dispose();
  }

  async #format({
    project,
    path,
    text: original,
    lines,
    onSave,
    top,
    isSaved,
    signal,
  }: FormatRequest): Promise<Formatted> {
    refuseIfTooLarge(original.length);
    const choice = await chooseFormatter(project, dirname(path));
    const { style, search } = choice;
    this.#runner.noticeSearch(search);
    const chosen = search.tool ? style.name : "ruff";
    const isInstalled = /^(library|stdlib)$/.test(project.kindOf(path) ?? "");
    const isUnreadable = isNotebook(path) && (style.name !== "ruff" || !search.tool);
    if (isUnreadable && (top ?? path) === path) throw new Error("only an installed ruff formats notebooks");
    if (
      isUnreadable ||
      (onSave && isInstalled) ||
      isExcluded(project, style, path, top ?? (onSave ? undefined : path))
    ) {
      return { ok: true, tool: chosen, edits: [], text: original, isExcluded: true };
    }

    const text = normalise(original);
    const job = { runner: this.#runner, project, path, text, limits: limitsOf(project, signal) };
    if (isNotebook(path)) {
      const output = await this.#run(style, search.tool, job);
      const difference = differenceInCells(text, output);
      if (difference) throw new Error(`ruff's output was not used, since ${difference}`);
      return { ok: true, tool: chosen, ...editsBetween(original, output), isExcluded: false };
    }

    const parsed = parse(text);
    // yapf lays out broken code too. The others know best what is valid, as Python keeps growing.
    if (chosen === "yapf") refuseSyntaxError(text, parsed);
    const { tool, output } = await this.#run(style, search.tool, job).then(
      (output) => ({ tool: chosen, output }),
      (error: unknown) => {
        refuseSyntaxError(text, parsed);
        return this.#runAbleTool(choice, job, parsed, error);
      },
    );
    if (output.trim() === "" && text.trim() !== "") throw new Error(`${tool} printed nothing`);
    if (DIFF.test(output)) throw new Error(`${tool} printed a diff in place of code`);

    let formatted = firstSound(tool, text, parsed, [output]);
    if (lines && (lines.first > 0 || lines.last < splitLines(text).length - 1) && text.trim() !== "") {
      formatted = firstSound(tool, text, parsed, confine(text, formatted, lines));
    }
    const lineBreak = isSaved && !lines ? style.lineBreak : undefined;
    return { ok: true, tool, ...editsBetween(original, formatted, lineBreak), isExcluded: false };
  }

  /** After a failure on valid code: if that was for syntax newer than the tool, tries each other way to its style. */
  async #runAbleTool(
    { style, search }: Choice,
    job: Job,
    { module }: ParseResult,
    failure: unknown,
  ): Promise<{ tool: FormatterName; output: string }> {
    const { project, text, limits } = job;
    const isAboutSyntax = failure instanceof Error && /pars|syntax|bad input|:\d+:\d+/i.test(failure.message);
    const [newer] = newerSyntax(text, module, OLDEST_TOOL_PYTHON).sort((a, b) => b.minor - a.minor);
    if (!search.tool || !isAboutSyntax || newer === undefined) throw failure;
    const { path: first } = search.tool;
    const say = (other: string): void =>
      this.#runner.notice(`${first} cannot read the project's newer syntax, so ${other} formats such files.`);

    for await (const tool of findTools(project, style.name, project.settings.format.command)) {
      const output = await this.#run(style, tool, { ...job, isNewerThanTool: true }).catch(() => undefined);
      limits.signal?.throwIfAborted();
      if (output === undefined) continue;
      if (tool.path !== first) say(tool.path);
      return { tool: style.name, output };
    }
    if (style.embeddedOptions === undefined)
      throw new Error(
        `no installed ${style.name} can read this file's syntax: ${newer.feature} is new in Python 3.${newer.minor}`,
      );
    const output = await this.#run(style, undefined, job);
    say("the ruff that comes with pylair");
    return { tool: "ruff", output };
  }

  /** Without `tool`, the embedded ruff gives the style. */
  async #run(style: Style, tool: Tool | undefined, job: Job): Promise<string> {
    const { text, restore } = declareUtf8(job.text);
    const options = tool ? {} : (style.embeddedOptions?.(job.path) ?? {});
    const result = tool
      ? await style.run({ ...job, text }, tool)
      : await this.#runner.runEmbeddedRuff({ ...job.limits, action: "format", text, options });
    const output = restore(normalise(outputOf(tool ? style.name : "ruff", result)));
    return !tool && job.path.endsWith(".pyi") ? withoutAddedBlankLines(job.text, output) : output;
  }
}
