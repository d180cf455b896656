import { diskHost } from "@pylair/inference";
import type { LinterName, Trigger } from "@pylair/linters";
import { LIMITS } from "@pylair/parser";
import type * as lsp from "vscode-languageserver";
import { messageOf } from "../rpc/errors.ts";
import { PAUSE_MS } from "../scheduler.ts";
import type { Services } from "../services.ts";
import type { Tools } from "../tools.ts";
import type { Document } from "../workspace/document.ts";
import type { Stamps } from "../workspace/engine.ts";
import type { OpenProject } from "../workspace/open-project.ts";
import type { Source } from "../workspace/source.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { capped, toDiagnostic } from "./findings.ts";
import { ownFindings } from "./own-findings.ts";
import type { Reports } from "./reports.ts";
import { Sheet } from "./sheet.ts";

/** Linters take a core, so they wait for a longer pause than our own checks. */
const LINT_PAUSE_MS = 300;

/** What the editor did, or that something outside the text has changed. */
export type Cause = Trigger | "outside";

export interface CheckContext extends Services {
  readonly workspace: Workspace;
  readonly tools: Tools;
  readonly reports: Reports;
}

/** Keeps the findings of one open file up to date. */
export class FileChecks {
  #source: Source;
  readonly #context: CheckContext;
  readonly #stop = new AbortController();
  /** By URI. */
  readonly #sheets = new Map<string, Sheet>();
  #stamps: Stamps = new Map();
  /** The messages of our own last check. */
  #summary = "";
  /** What has happened since our own last check, which is waiting if this is not empty. */
  readonly #causes = new Set<Cause>();
  #ownCheck: Promise<void> = Promise.resolve();
  readonly #lintsWaiting = new Set<Trigger>();
  /** The linters that are at work, and whether each must go again afterwards. */
  readonly #running = new Map<LinterName, boolean>();

  constructor(context: CheckContext, source: Source) {
    this.#context = context;
    this.#source = source;
  }

  get source(): Source {
    return this.#source;
  }

  /** Takes the file's newest text. */
  update(source: Source): void {
    const kept = new Set(source.documents.map(({ uri }) => uri));
    for (const { uri } of this.#source.documents) {
      if (kept.has(uri)) continue;
      this.#sheets.delete(uri);
      this.#context.reports.clear(uri);
    }
    this.#source = source;
  }

  /** Runs our own checks at the next pause. */
  checkLater(cause: Cause): void {
    const isWaiting = this.#causes.size > 0;
    this.#causes.add(cause);
    if (isWaiting) return;
    this.#ownCheck = this.#checkOwn();
    this.#context.log.guard("checking a file", () => this.#ownCheck);
  }

  /** Runs the linters that are due at the next pause, or of those only the ones named. */
  lintLater(trigger: Trigger, only?: readonly LinterName[]): void {
    if (this.#source.kind === "notebook" || this.#lintsWaiting.has(trigger)) return;
    if (!only) this.#lintsWaiting.add(trigger);
    this.#context.log.guard("linting", () => this.#lint(trigger, only));
  }

  /** Resolves when our own findings are those of the newest text. */
  settled(): Promise<void> {
    return this.#ownCheck;
  }

  /** The files and folders that the last check read, and that have changed since. Each change is told once. */
  changedInputs(): string[] {
    const changed = [...this.#stamps].flatMap(([path, stamp]) =>
      diskHost.stamp(path) === stamp ? [] : path,
    );
    if (changed.length > 0) this.#stamps = new Map();
    return changed;
  }

  sheetOf({ uri }: Document): Sheet | undefined {
    return this.#sheets.get(uri);
  }

  diagnosticsOf(document: Document): lsp.Diagnostic[] {
    const items = capped(this.sheetOf(document)?.merged(document.text) ?? []);
    return items.map((item) => toDiagnostic(item, document, this.#context.client));
  }

  close(): void {
    this.#stop.abort();
    for (const { uri } of this.#source.documents) this.#context.reports.clear(uri);
  }

  #project(): OpenProject {
    return this.#context.workspace.projectOf(this.#source.path);
  }

  async #checkOwn(): Promise<void> {
    const { signal } = this.#stop;
    await this.#context.scheduler.pause(PAUSE_MS, signal);
    const [tools, { oldestPython }] = await Promise.all([
      import("@pylair/linters"),
      import("@pylair/runtime"),
    ]);
    signal.throwIfAborted();
    const causes = [...this.#causes];
    this.#causes.clear();

    const project = this.#project();
    const source = this.#source;
    for (const { uri } of source.documents) {
      if (!this.#sheets.has(uri)) this.#sheets.set(uri, new Sheet(tools));
    }
    const { onOpen, onChange, onSave, enable } = project.settings.diagnostics;
    const isDue = { open: onOpen, change: onChange, save: onSave, outside: onOpen || onChange || !enable };
    const isAwaited = causes.some((cause) => cause !== "outside");
    if (causes.some((cause) => isDue[cause])) {
      const { byDocument, stamps } = ownFindings(
        project,
        source,
        oldestPython(project.project, source.toolPath),
      );
      this.#stamps = stamps;
      for (const document of source.documents) {
        this.sheetOf(document)?.set("pylair", document.text, byDocument.get(document) ?? []);
      }
      // A module has come or gone. pylint's finding on its import, which ours may have hidden, is outdated too.
      const summary = [...byDocument.values()]
        .flat()
        .map(({ message }) => message)
        .join("\n");
      if (!isAwaited && summary !== this.#summary) this.lintLater("open");
      this.#summary = summary;
    }
    this.#report(isAwaited);
  }

  async #lint(trigger: Trigger, only: readonly LinterName[] | undefined): Promise<void> {
    const { scheduler, tools } = this.#context;
    await scheduler.pause(trigger === "save" ? PAUSE_MS : LINT_PAUSE_MS, this.#stop.signal);
    if (!only) this.#lintsWaiting.delete(trigger);
    const project = this.#project();
    const { path, toolPath, text, documents } = this.#source;
    const isExempt = text.length > LIMITS.sourceLength || project.isLibrary(path);
    const names = isExempt ? [] : await (await tools.linters()).toolsFor(project.project, toolPath, trigger);
    await this.settled();
    if (trigger === "change") {
      for (const document of documents) this.sheetOf(document)?.setQuick(names);
    } else {
      for (const document of documents) this.sheetOf(document)?.keepOnly(["pylair", ...names]);
      this.#report(false);
    }
    await Promise.all(names.filter((name) => only?.includes(name) ?? true).map((name) => this.#run(name)));
  }

  /** A run is never cut short by an edit, which would cost its warm worker. Its findings are moved instead. */
  async #run(name: LinterName): Promise<void> {
    const isRunning = this.#running.has(name);
    this.#running.set(name, true);
    if (isRunning) return;
    try {
      while (this.#running.get(name)) {
        this.#running.set(name, false);
        await this.#runOnce(name);
      }
    } finally {
      this.#running.delete(name);
    }
  }

  async #runOnce(name: LinterName): Promise<void> {
    const { tools, notices } = this.#context;
    const { signal } = this.#stop;
    const linters = await tools.linters();
    signal.throwIfAborted();
    const { toolPath: path, text } = this.#source;
    const { project } = this.#project();
    const findings = await linters
      .lint(name, { project, path, text, signal })
      .catch(async (error: unknown) => {
        signal.throwIfAborted();
        // Runs that `pylair reload` cut short are no failure of the tool.
        if (linters === (await tools.linters())) notices.sayOnce(messageOf(error));
        return [];
      });
    for (const document of this.#source.documents) this.sheetOf(document)?.set(name, text, findings);
    this.#report(false);
  }

  #report(isAwaited: boolean): void {
    this.#stop.signal.throwIfAborted();
    for (const document of this.#source.documents) {
      this.#context.reports.offer(document, this.diagnosticsOf(document), isAwaited);
    }
  }
}
