import type * as lsp from "vscode-languageserver";
import type { Services } from "../services.ts";
import type { Document } from "../workspace/document.ts";

interface Report {
  readonly json: string;
  readonly resultId: string;
}

/** Gets diagnostics to the client: by a push, or by asking it to pull. */
export class Reports {
  readonly #services: Services;
  /** What the client last got, by URI. */
  readonly #known = new Map<string, Report>();
  #lastResultId = 0;

  constructor(services: Services) {
    this.#services = services;
  }

  /** `isAwaited` sends a push even if it is no news: an editor that has sent an edit waits for one. */
  offer({ uri, version }: Document, diagnostics: lsp.Diagnostic[], isAwaited: boolean): void {
    const { client, connection } = this.#services;
    const isNews = this.#known.get(uri)?.json !== JSON.stringify(diagnostics);
    if (client.pullsDiagnostics) {
      const canRefresh = client.workspace.diagnostics?.refreshSupport;
      if (isNews && !isAwaited && canRefresh) connection.ask("workspace/diagnostic/refresh");
    } else if (isNews || isAwaited) {
      this.#remember(uri, diagnostics);
      const versioned = client.text.publishDiagnostics?.versionSupport ? { version } : {};
      connection.notify("textDocument/publishDiagnostics", { uri, ...versioned, diagnostics });
    }
  }

  /** The answer to a pull. */
  answer(uri: string, items: lsp.Diagnostic[], previousResultId?: string): lsp.DocumentDiagnosticReport {
    const { resultId } = this.#remember(uri, items);
    return resultId === previousResultId
      ? { kind: "unchanged", resultId }
      : { kind: "full", resultId, items };
  }

  /** The document is closed. */
  clear(uri: string): void {
    const { client, connection } = this.#services;
    if (this.#known.delete(uri) && !client.pullsDiagnostics) {
      connection.notify("textDocument/publishDiagnostics", { uri, diagnostics: [] });
    }
  }

  #remember(uri: string, diagnostics: lsp.Diagnostic[]): Report {
    const json = JSON.stringify(diagnostics);
    const known = this.#known.get(uri);
    const report = known?.json === json ? known : { json, resultId: String(++this.#lastResultId) };
    this.#known.set(uri, report);
    return report;
  }
}
