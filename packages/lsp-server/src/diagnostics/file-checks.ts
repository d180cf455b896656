import type { Diagnostic } from "@pylair/ide";
import type { LinterName, Trigger } from "@pylair/linters";
import { LIMITS } from "@pylair/parser";
import type * as lsp from "vscode-languageserver";
import { messageOf } from "../rpc/errors.ts";
import { PAUSE_MS, within } from "../scheduler.ts";
import type { Services } from "../services.ts";
import type { Tools } from "../tools.ts";
import type { Document } from "../workspace/document.ts";
import type { OpenProject } from "../workspace/open-project.ts";
import type { Source } from "../workspace/source.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { capped, toDiagnostic } from "./findings.ts";
import { OwnChecks } from "./own-checks.ts";
import { findingsIn } from "./own-findings.ts";
import type { Reports } from "./reports.ts";
import { Sheet } from "./sheet.ts";

/** Linters take a core, so they wait for a longer pause than our own checks. */
const LINT_PAUSE_MS = 300;
const OWN_CHECK_WAIT_MS = 2000;

export interface CheckContext extends Services {
  readonly workspace: Workspace;
  readonly tools: Tools;
  readonly reports: Reports;
}

/** Keeps the findings of one open file up to date. */
export class FileChecks {
  readonly own: OwnChecks;
  #source: Source;
  readonly #context: CheckContext;
  readonly #stop = new AbortController();
  /** By URI. */
  readonly #sheets = new Map<string, Sheet>();
  /** The unresolved imports of our own last check. */
  #summary = "";
  readonly #lintsWaiting = new Set<Trigger>();
  /** The linters that are at work, and whether each must go again afterwards. */
  readonly #running = new Map<LinterName, boolean>();

  constructor(context: CheckContext, source: Source) {
    this.#context = context;
    this.#source = source;
    this.own = new OwnChecks(context, source, this.#stop.signal, (...result) => this.#takeOwn(...result));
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
    this.own.update(source);
  }

  /** Runs the linters that are due at the next pause, or of those only the ones named. */
  lintLater(trigger: Trigger, only?: readonly LinterName[]): void {
    if (this.#source.kind === "notebook" || this.#lintsWaiting.has(trigger)) return;
    if (!only) this.#lintsWaiting.add(trigger);
    this.#context.log.guard("linting", () => this.#lint(trigger, only));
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

  async #makeSheets(): Promise<void> {
    const tools = await import("@pylair/linters");
    this.#stop.signal.throwIfAborted();
    for (const { uri } of this.#source.documents) {
      if (!this.#sheets.has(uri)) this.#sheets.set(uri, new Sheet(tools));
    }
  }

  async #takeOwn(
    source: Source,
    found: readonly Diagnostic[] | undefined,
    isAwaited: boolean,
  ): Promise<void> {
    await this.#makeSheets();
    if (found) {
      for (const document of source.documents)
        this.sheetOf(document)?.set("pylair", document.text, findingsIn(source, document, found));
      // A module has come or gone. pylint's finding on its import, which ours may have hidden, is outdated too.
      const summary = found
        .flatMap(({ code, message }) => (code === "unresolved-import" ? message : []))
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
    // Our own findings come first, so that the editor's first report of a text has them.
    await within(OWN_CHECK_WAIT_MS, this.own.now(), this.#stop.signal);
    await this.#makeSheets();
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
