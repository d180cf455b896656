import { basename, dirname } from "node:path";
import type * as lsp from "vscode-languageserver";
import type { Services } from "../services.ts";
import type { Tools } from "../tools.ts";
import type { SourceChange } from "../workspace/documents.ts";
import type { Source } from "../workspace/source.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { type CheckContext, FileChecks } from "./file-checks.ts";
import { Reports } from "./reports.ts";

/** The name by which other files import this one. */
function moduleNameOf(path: string): string {
  const name = basename(path).replace(/\.pyi?$/, "");
  return name === "__init__" ? basename(dirname(path)) : name;
}

/** Decides which open files are checked again after each event. */
export class Diagnostics {
  readonly #context: CheckContext;
  readonly #files = new Map<string, FileChecks>();

  constructor(services: Services, workspace: Workspace, tools: Tools) {
    this.#context = { ...services, workspace, tools, reports: new Reports(services) };
  }

  checksOf({ path }: Source): FileChecks | undefined {
    return this.#files.get(path);
  }

  apply({ path, after }: SourceChange): void {
    const known = this.#files.get(path);
    for (const other of this.#files.values()) {
      if (other !== known && other.own.noteEditOf(path)) other.own.runLater("outside");
    }
    if (!after) {
      known?.close();
      this.#files.delete(path);
      return;
    }
    const checks = known ?? new FileChecks(this.#context, after);
    this.#files.set(path, checks);
    checks.update(after);
    checks.own.runLater(known ? "change" : "open");
    checks.lintLater(known ? "change" : "open");
  }

  saved(source: Source): void {
    const checks = this.checksOf(source);
    checks?.own.runLater("save");
    checks?.lintLater("save");
    const name = moduleNameOf(source.path);
    for (const other of this.#files.values()) {
      if (other !== checks && other.source.text.includes(name)) this.#inputsChanged(other, [source.path]);
    }
  }

  /** For a change of settings, environment or trust. */
  checkAgain(sources: readonly Source[]): void {
    for (const source of sources) {
      this.checksOf(source)?.own.runLater("outside");
      this.checksOf(source)?.lintLater("open");
    }
  }

  /** For files on disk that may be a linter's config. */
  configsChanged(sources: readonly Source[], paths: readonly string[]): void {
    for (const source of sources) {
      const checks = this.checksOf(source);
      if (checks) this.#lintAfter(checks, paths);
    }
  }

  /** Checks again the files whose imports may now lead elsewhere. */
  lookAtDisk(): void {
    for (const checks of this.#files.values()) {
      const changed = checks.own.changedInputs();
      if (changed.length > 0) this.#inputsChanged(checks, changed);
    }
  }

  /** For a client that would redraw every finding between two keys. Checks go on, and their results wait. */
  hold(isHeld: boolean): void {
    const { workspace, reports } = this.#context;
    if (isHeld) reports.hold();
    else reports.release((document) => workspace.documents.find(document.uri)?.document === document);
  }

  async pull(
    uri: string,
    previousResultId: string | undefined,
    signal: AbortSignal,
  ): Promise<lsp.DocumentDiagnosticReport> {
    const { workspace, reports } = this.#context;
    const before = workspace.documents.find(uri);
    const checks = before && this.checksOf(before.source);
    if (before) workspace.freshProjectOf(before.source.path);
    // The wait ends in a rejection if the document is closed meanwhile.
    await checks?.own.now().catch(() => {});
    signal.throwIfAborted();
    const document = workspace.documents.find(uri)?.document;
    if (!checks || !document) return { kind: "full", items: [] };
    return reports.answer(uri, checks.diagnosticsOf(document), previousResultId);
  }

  dispose(): void {
    for (const checks of this.#files.values()) checks.close();
  }

  #inputsChanged(checks: FileChecks, paths: readonly string[]): void {
    checks.own.runLater("outside");
    this.#lintAfter(checks, paths);
  }

  #lintAfter(checks: FileChecks, paths: readonly string[]): void {
    this.#context.log.guard("linting", async () => {
      const names = (await this.#context.tools.linters()).filesChanged(paths);
      if (names.length > 0) checks.lintLater("open", names);
    });
  }
}
