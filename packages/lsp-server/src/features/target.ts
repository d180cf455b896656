/** What every feature starts from: the document that a request names, as the engine sees it. */
import type { Location, Progress } from "@pylair/ide";
import { type Analysis, diskHost, type SourceFile } from "@pylair/inference";
import { LIMITS } from "@pylair/parser";
import type * as lsp from "vscode-languageserver";
import { checkedUri } from "../params.ts";
import { ProgressBar } from "../progress.ts";
import type { Cancellation } from "../rpc/connection.ts";
import { ErrorCode, ResponseError, refusal } from "../rpc/errors.ts";
import type { Steps } from "../scheduler.ts";
import type { Session } from "../session.ts";
import type { Document } from "../workspace/document.ts";
import type { OpenProject } from "../workspace/open-project.ts";
import type { Source } from "../workspace/source.ts";
import { pathOf } from "../workspace/uris.ts";

export type Handler<Params> = (session: Session, params: Params, cancellation: Cancellation) => unknown;

export interface Target {
  readonly session: Session;
  readonly cancellation: Cancellation;
  readonly project: OpenProject;
  readonly source: Source;
  readonly document: Document;
  /** Good until the request first waits for something. */
  readonly analysis: Analysis;
  readonly file: SourceFile;
}

export const contentModified = (): ResponseError =>
  new ResponseError(ErrorCode.contentModified, "the text changed while the answer was being worked out");

function findOnDisk({ workspace }: Session, uri: string): { source: Source; document: Document } | undefined {
  const path = pathOf(uri);
  const text = path === undefined ? undefined : diskHost.readFile(path);
  if (path === undefined || text === undefined) return undefined;
  const source = workspace.documents.fromDisk(path, text);
  const [document] = source.documents;
  return document && { source, document };
}

/** Undefined for a document that is neither open nor on disk. */
export function targetOf(session: Session, uri: string, cancellation: Cancellation): Target | undefined {
  const { workspace } = session;
  const { source, document } = workspace.documents.find(uri) ?? findOnDisk(session, uri) ?? {};
  if (!source || !document) return undefined;
  if (source.text.length > LIMITS.sourceLength) {
    throw refusal(`the file is too large to analyse: the limit is ${LIMITS.sourceLength / 2 ** 20} MiB`);
  }
  const project = workspace.freshProjectOf(source.path);
  const analysis = project.engine.program.analyze();
  const file = analysis.file(source.path);
  return file && { session, cancellation, project, source, document, analysis, file };
}

/** A handler for requests about one document. It answers null for one that is unknown. */
export function inDocument<Params extends { textDocument: lsp.TextDocumentIdentifier }>(
  answer: (target: Target, params: Params) => unknown,
): Handler<Params> {
  return (session, params, cancellation) => {
    const target = targetOf(session, checkedUri(params.textDocument), cancellation);
    return target && answer(target, params);
  };
}

export function atCursor<Params extends lsp.TextDocumentPositionParams>(
  answer: (target: Target, offset: number, params: Params) => unknown,
): Handler<Params> {
  return inDocument((target, params) => answer(target, target.document.offsetAt(params.position), params));
}

/** Whether the target's text is still the editor's, after the request has waited for something. */
export function isCurrent({ session, source }: Target): boolean {
  return (session.workspace.documents.at(source.path)?.text ?? source.text) === source.text;
}

/** Runs work over many files in slices, with progress where the request asked for it. */
export async function runSliced<Result>(
  { session, cancellation }: Pick<Target, "session" | "cancellation">,
  steps: Steps<Result, Progress>,
  title: string,
  { workDoneToken }: lsp.WorkDoneProgressParams = {},
): Promise<Result> {
  const bar = new ProgressBar(session.connection, title, workDoneToken ?? undefined);
  try {
    return await session.scheduler.run(steps, { signal: cancellation.signal, onStep: bar.report });
  } finally {
    bar.end();
  }
}

/** Turns places in any file into the client's terms. Make it when the work begins: it knows what was open then. */
export class Locator {
  readonly #session: Session;
  readonly #project: OpenProject | undefined;
  readonly #openAtStart: ReadonlyMap<string, Source>;
  readonly #fromDisk = new Map<string, Source | undefined>();

  /** `project` is the one that sends the editor there. */
  constructor(session: Session, project?: OpenProject) {
    this.#session = session;
    this.#project = project;
    this.#openAtStart = new Map(session.workspace.documents.all().map((source) => [source.path, source]));
  }

  /** Throws if the file has been edited since the work began, as offsets into it may be from either text. */
  sourceAt(path: string): Source | undefined {
    const open = this.#session.workspace.documents.at(path);
    const earlier = this.#openAtStart.get(path);
    const now = open ?? this.#read(path);
    if (open !== earlier && now?.text !== (earlier ?? this.#read(path))?.text) throw contentModified();
    return now;
  }

  /** Throws if the editor has other text for the file under another path, which the work has not seen. */
  checkAliases(path: string): void {
    const { documents } = this.#session.workspace;
    const real = documents.at(path) ? undefined : diskHost.realPath?.(path);
    const alias = real && documents.all().find((source) => diskHost.realPath?.(source.path) === real);
    if (alias && alias.text !== this.#read(path)?.text)
      throw refusal(`${path} is open as ${alias.path}, with changes. Save it and try again.`);
  }

  /** Throws if the editor has changed any text since the work began. */
  checkOpenTexts(): void {
    for (const { path } of this.#session.workspace.documents.all()) this.sourceAt(path);
    for (const path of this.#openAtStart.keys()) this.sourceAt(path);
  }

  locationOf(location: Location): lsp.Location | undefined {
    return this.sourceAt(location.path)?.locationOf(location);
  }

  locationsOf(locations: readonly Location[]): lsp.Location[] {
    return locations.flatMap((location) => this.locationOf(location) ?? []);
  }

  #read(path: string): Source | undefined {
    if (!this.#fromDisk.has(path)) {
      const { workspace } = this.#session;
      const text = diskHost.readFile(path);
      this.#fromDisk.set(path, text === undefined ? undefined : workspace.documents.fromDisk(path, text));
      if (this.#project?.isLibrary(path)) workspace.noteLead(path, this.#project);
    }
    return this.#fromDisk.get(path);
  }
}
