import type * as lsp from "vscode-languageserver";
import type { Services } from "../services.ts";
import type { Document } from "../workspace/document.ts";

interface Report {
  readonly json: string;
  readonly resultId: string;
}

interface Push {
  readonly document: Document;
  readonly diagnostics: lsp.Diagnostic[];
  readonly isAwaited: boolean;
}

/** Gets diagnostics to the client: by a push, or by asking it to pull. */
export class Reports {
  readonly #services: Services;
  /** What the client last got, by URI. */
  readonly #known = new Map<string, Report>();
  /** What a client that pulls could get now, by URI. */
  readonly #offered = new Map<string, string>();
  /** The last push for each URI, while the client wants none. */
  #held: Map<string, Push> | undefined;
  #lastResultId = 0;

  constructor(services: Services) {
    this.#services = services;
  }

  /** `isAwaited` sends a push even if it is no news: an editor that has sent an edit waits for one. */
  offer(document: Document, diagnostics: lsp.Diagnostic[], isAwaited: boolean): void {
    const { client, connection } = this.#services;
    const { uri, version } = document;
    if (this.#held) {
      const wasAwaited = this.#held.get(uri)?.isAwaited ?? false;
      this.#held.set(uri, { document, diagnostics, isAwaited: isAwaited || wasAwaited });
      return;
    }
    const json = JSON.stringify(diagnostics);
    if (client.pullsDiagnostics) {
      // A pull that is waiting for these very findings is answered first.
      if (this.#offered.size === 0) setImmediate(() => this.#askForPull());
      this.#offered.set(uri, json);
    } else if (isAwaited || this.#known.get(uri)?.json !== json) {
      this.#remember(uri, json);
      const versioned = client.text.publishDiagnostics?.versionSupport ? { version } : {};
      connection.notify("textDocument/publishDiagnostics", { uri, ...versioned, diagnostics });
    }
  }

  hold(): void {
    this.#held ??= new Map();
  }

  /** What was held for an earlier text is dropped, since a check of the present one is on its way. */
  release(isCurrent: (document: Document) => boolean): void {
    const held = [...(this.#held?.values() ?? [])];
    this.#held = undefined;
    for (const { document, diagnostics, isAwaited } of held) {
      if (isCurrent(document)) this.offer(document, diagnostics, isAwaited);
    }
  }

  /** The answer to a pull. */
  answer(uri: string, items: lsp.Diagnostic[], previousResultId?: string): lsp.DocumentDiagnosticReport {
    const { resultId } = this.#remember(uri, JSON.stringify(items));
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

  #askForPull(): void {
    const { client, connection } = this.#services;
    const hasNews = [...this.#offered].some(([uri, json]) => (this.#known.get(uri)?.json ?? "[]") !== json);
    this.#offered.clear();
    if (hasNews && client.workspace.diagnostics?.refreshSupport)
      connection.ask("workspace/diagnostic/refresh");
  }

  #remember(uri: string, json: string): Report {
    const known = this.#known.get(uri);
    const report = known?.json === json ? known : { json, resultId: String(++this.#lastResultId) };
    this.#known.set(uri, report);
    return report;
  }
}
