import { dirname, resolve } from "node:path";
import { LIMITS, LineMap, type ParseResult, parse, type TextEdit } from "@pylair/parser";
import type { Project } from "@pylair/project";
import { declareUtf8, type RunnerOptions, ToolRunner } from "@pylair/runtime";
import { type Choice, chooseFormatter } from "./choose.ts";
import { confine } from "./confine.ts";
import { editsBetween, type LineRange, normalise, splitLines } from "./lines.ts";
import { differenceInMeaning } from "./same-program.ts";
import { type FormatterName, type Job, outputOf } from "./tools/style.ts";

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

/** Formats with warm tools. Nothing starts before the first call, and idle workers end. */
export class Formatter {
  readonly #runner: ToolRunner;

  constructor(options: RunnerOptions = {}) {
    this.#runner = new ToolRunner(options);
  }

  /** Rejects only when it is aborted. */
  async format(request: FormatRequest): Promise<FormatResult> {
    try {
      return await this.#format({ ...request, path: resolve(request.path) });
    } catch (error) {
      request.signal?.throwIfAborted();
      return { ok: false, message: error instanceof Error ? error.message : String(error) };
    }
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
    signal,
  }: FormatRequest): Promise<Formatted> {
    refuseIfTooLarge(original.length);
    const choice = await chooseFormatter(project, dirname(path));
    const { style, search } = choice;
    this.#runner.noticeSearch(search);
    const tool = search.tool ? style.name : "ruff";
    const isInstalled = /^(library|stdlib)$/.test(project.kindOf(path) ?? "");
    if ((onSave && isInstalled) || style.excludes(path, top ?? (onSave ? undefined : path))) {
      return { ok: true, tool, edits: [], text: original, isExcluded: true };
    }

    const text = normalise(original);
    const parsed = parse(text);
    // yapf lays out broken code too. The others know best what is valid, as Python keeps growing.
    if (tool === "yapf") refuseSyntaxError(text, parsed);
    const { timeout } = project.settings.format;
    const limits = { timeoutMs: timeout === 0 ? Infinity : timeout * 1000, signal };
    const output = await this.#run(choice, { runner: this.#runner, project, path, text, limits }).catch(
      (error: unknown) => {
        refuseSyntaxError(text, parsed);
        throw error;
      },
    );
    if (output.trim() === "" && text.trim() !== "") throw new Error(`${tool} printed nothing`);
    if (DIFF.test(output)) throw new Error(`${tool} printed a diff in place of code`);

    let formatted = firstSound(tool, text, parsed, [output]);
    if (lines && (lines.first > 0 || lines.last < splitLines(text).length - 1) && text.trim() !== "") {
      formatted = firstSound(tool, text, parsed, confine(text, formatted, lines));
    }
    return { ok: true, tool, ...editsBetween(original, formatted), isExcluded: false };
  }

  async #run({ style, search: { tool } }: Choice, job: Job): Promise<string> {
    const { text, restore } = declareUtf8(job.text);
    const options = tool ? {} : (style.embeddedOptions?.() ?? {});
    const result = tool
      ? await style.run({ ...job, text }, tool)
      : await this.#runner.runEmbeddedRuff({ ...job.limits, action: "format", text, options });
    return restore(normalise(outputOf(tool ? style.name : "ruff", result)));
  }
}
