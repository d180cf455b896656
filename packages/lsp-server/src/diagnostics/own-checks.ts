/**
 * Runs pylair's own checks of one open file: when, in slices, and again whenever they are outdated. An edit to any
 * file ends a run, since what it has worked out may no longer hold.
 */
import type { Diagnostic } from "@pylair/ide";
import { diskHost, type Program } from "@pylair/inference";
import type { Trigger } from "@pylair/linters";
import { type Steps, sleep, within } from "../scheduler.ts";
import type { Services } from "../services.ts";
import type { OpenProject } from "../workspace/open-project.ts";
import type { Source } from "../workspace/source.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { type Caret, caretAfter, isBeingTyped } from "./caret.ts";
import { ownFindings, type Pass } from "./own-findings.ts";

/** Enough to let a burst of edits end. A run that the next key ends has cost that key nothing. */
const EDIT_PAUSE_MS = 25;
/** The files that use the edited one come after it. */
const OUTSIDE_PAUSE_MS = 200;
/** An edit has only the code checked that it is likely to affect. All of the file follows after this long. */
const WHOLE_PAUSE_MS = 500;
/** A run that has the libraries to read shows the syntax errors after this long. */
const PATIENCE_MS = 2000;
/** A word that nothing begins with is finished after this long. */
const WORD_PAUSE_MS = 3000;

/** Made once: a new one for every key would cost each a stack trace. */
const OUTDATED = Object.assign(new Error("outdated"), { name: "AbortError" });

/** What the editor did, that something outside the text has changed, or that the typing has paused. */
export type Cause = Trigger | "outside" | "pause";

/** `found` is undefined where the settings ask for no check. `isAwaited` says that the editor has caused it. */
export type OnChecked = (
  source: Source,
  found: readonly Diagnostic[] | undefined,
  isAwaited: boolean,
) => Promise<void>;

type Stamps = Map<string, number | undefined>;

export class OwnChecks {
  readonly #context: Services & { readonly workspace: Workspace };
  readonly #onChecked: OnChecked;
  readonly #closed: AbortSignal;
  #source: Source;
  #caret: Caret | undefined;
  /** The files and folders that the last run read. */
  #stamps: Stamps = new Map();
  #last: Pass = { file: undefined, found: [] };
  /** What has happened since the last run that came to its end. */
  readonly #causes = new Set<Cause>();
  /** Ends the wait or the run in hand, so that it starts again. */
  #attempt = new AbortController();
  /** Ends the waits that the last run has left behind. */
  #afterwards = new AbortController();
  #isWaiting = false;
  #isAsked = false;
  #settled: Promise<void> | undefined;

  constructor(
    context: Services & { readonly workspace: Workspace },
    source: Source,
    closed: AbortSignal,
    onChecked: OnChecked,
  ) {
    this.#context = context;
    this.#source = source;
    this.#closed = closed;
    this.#onChecked = onChecked;
    closed.addEventListener("abort", () => {
      this.interrupt();
      this.#afterwards.abort(OUTDATED);
    });
  }

  /** Takes the file's newest text. */
  update(source: Source): void {
    this.#caret = caretAfter(this.#source.text, source.text, this.#caret);
    this.#source = source;
  }

  runLater(cause: Cause): void {
    if (cause === "save") this.#caret = undefined;
    if (cause === "change") this.#causes.delete("pause");
    this.#causes.add(cause);
    this.interrupt();
    if (this.#settled) return;
    const settled = this.#runUntilSettled();
    this.#settled = settled;
    this.#context.log.guard("checking a file", () => settled);
  }

  interrupt(): void {
    this.#attempt.abort(OUTDATED);
  }

  /** Another file was edited, so no word is being typed here. Returns whether the findings may depend on that file. */
  noteEditOf(path: string): boolean {
    this.#caret = undefined;
    this.interrupt();
    return this.#last.found.some(({ code }) => code !== "syntax-error") || this.#stamps.has(path);
  }

  /** Resolves when the findings are those of the newest text. Someone is waiting, so no pause comes first. */
  async now(): Promise<void> {
    if (!this.#settled) return;
    this.#isAsked = true;
    if (this.#isWaiting) this.interrupt();
    await this.#settled;
  }

  /** The files and folders that the last run read, and that have changed on disk since. Each change is told once. */
  changedInputs(): string[] {
    const { documents } = this.#context.workspace;
    const changed = [...this.#stamps].flatMap(([path, stamp]) =>
      documents.at(path) || diskHost.stamp(path) === stamp ? [] : path,
    );
    if (changed.length > 0) this.#stamps = new Map();
    return changed;
  }

  async #runUntilSettled(): Promise<void> {
    try {
      while (this.#causes.size > 0) {
        this.#closed.throwIfAborted();
        this.#attempt = new AbortController();
        const { signal } = this.#attempt;
        await this.#run(signal).catch((error: unknown) => {
          if (!signal.aborted) throw error;
        });
      }
    } finally {
      this.#settled = undefined;
      this.#isAsked = false;
    }
  }

  async #run(signal: AbortSignal): Promise<void> {
    const { scheduler, workspace } = this.#context;
    const isAwaited = [...this.#causes].some((cause) => cause !== "outside" && cause !== "pause");
    this.#isWaiting = !this.#isAsked;
    await scheduler.pause(this.#isAsked ? 0 : isAwaited ? EDIT_PAUSE_MS : OUTSIDE_PAUSE_MS, signal);
    this.#isWaiting = false;
    this.#afterwards.abort(OUTDATED);
    this.#afterwards = new AbortController();

    const source = this.#source;
    const project = workspace.projectOf(source.path);
    const { onOpen, onChange, onSave, enable } = project.settings.diagnostics;
    const outside = onOpen || onChange || !enable;
    const isDue = { open: onOpen, change: onChange, pause: onChange, save: onSave, outside };
    let found: Diagnostic[] | undefined;
    if ([...this.#causes].some((cause) => isDue[cause])) {
      const isWanted = enable && !project.isLibrary(source.path);
      found = isWanted ? await this.#find(project, source, signal) : [];
    }
    signal.throwIfAborted();
    this.#causes.clear();
    if (found) this.#revealLater(found);
    await this.#onChecked(source, found && this.#shown(found), isAwaited);
  }

  async #find({ project, engine }: OpenProject, source: Source, signal: AbortSignal): Promise<Diagnostic[]> {
    const { oldestPython } = await import("@pylair/runtime");
    const { program } = engine;
    const { file, found: earlier } = this.#last;
    const isEdit = [...this.#causes].every((cause) => cause === "change");
    const since = isEdit && file ? { file, found: earlier } : undefined;
    const stamps: Stamps = new Map(since && this.#stamps);
    let first: Diagnostic[] | undefined;
    const onFirst = (found: Diagnostic[]): void => {
      first = found;
    };
    const subject = { program, project, source, pythonMinor: oldestPython(project, source.toolPath) };
    const steps = notingReads(program, stamps, ownFindings(subject, { onFirst, since }));
    const { scheduler, log } = this.#context;
    const run = scheduler.run(steps, { signal, isRoutine: true }).catch((error: unknown): Pass => {
      if (signal.aborted || !first) throw error;
      // A fault in one check must not cost the syntax errors.
      log.failure("looking for mistakes", error);
      return { file: undefined, found: first };
    });
    if (!(await within(PATIENCE_MS, run, signal)) && first?.length)
      await this.#onChecked(source, this.#shown(first), false);
    const pass = await run;
    signal.throwIfAborted();
    this.#last = pass;
    this.#stamps = stamps;
    if (since) this.#completeLater(source);
    return pass.found;
  }

  #completeLater(source: Source): void {
    this.#context.log.guard("checking a file", async () => {
      await this.#context.scheduler.pause(WHOLE_PAUSE_MS, this.#afterwards.signal);
      if (this.#source === source) this.runLater("pause");
    });
  }

  #shown(found: readonly Diagnostic[]): Diagnostic[] {
    return found.filter((one) => !isBeingTyped(one, this.#source.text, this.#caret));
  }

  /** What may be the beginning of a name stays hidden until an edit elsewhere, or a save. */
  #revealLater(found: readonly Diagnostic[]): void {
    const caret = this.#caret;
    const hidden = found.filter((one) => isBeingTyped(one, this.#source.text, caret));
    if (hidden.length === 0 || hidden.some(({ mayBeUnfinished }) => mayBeUnfinished)) return;
    this.#context.log.guard("checking a file", async () => {
      await sleep(WORD_PAUSE_MS, this.#afterwards.signal);
      if (this.#caret !== caret) return;
      this.#caret = undefined;
      this.runLater("outside");
    });
  }
}

/** Other requests run between the steps, and what they read does not count. */
function* notingReads<T>(program: Program, stamps: Stamps, steps: Steps<T>): Steps<T> {
  for (;;) {
    const step = program.noteReads(stamps, () => steps.next());
    if (step.done) return step.value;
    yield;
  }
}
