import type { Variables } from "@pylair/project";
import type { InitializeParams } from "vscode-languageserver";
import { type Client, describeClient, listOf } from "./client.ts";
import { Diagnostics } from "./diagnostics/diagnostics.ts";
import { DiskWatch } from "./disk-watch.ts";
import type { Log } from "./log.ts";
import { Notices } from "./notices.ts";
import type { Connection } from "./rpc/connection.ts";
import { Scheduler } from "./scheduler.ts";
import type { Services } from "./services.ts";
import { Tools } from "./tools.ts";
import type { SourceChange } from "./workspace/documents.ts";
import { EditorOptions } from "./workspace/editor-options.ts";
import type { OpenProject } from "./workspace/open-project.ts";
import { pathOf, uriOf } from "./workspace/uris.ts";
import { Workspace } from "./workspace/workspace.ts";

/** Projects are made ready for what comes next once the editor has been left alone this long. */
const WARM_UP_PAUSE_MS = 200;

function foldersOf({ workspaceFolders, rootUri, rootPath }: InitializeParams): string[] {
  const listed = listOf(workspaceFolders).map((folder) => folder?.uri);
  const uris = listed.length > 0 ? listed : [rootUri ?? (rootPath && uriOf(rootPath))];
  return uris.flatMap((uri) => (typeof uri === "string" && pathOf(uri)) || []);
}

/** Everything that the server holds for one client, from `initialize` to `shutdown`. */
export class Session implements Services {
  readonly client: Client;
  readonly connection: Connection;
  readonly scheduler: Scheduler;
  readonly notices: Notices;
  readonly log: Log;
  readonly env: Variables;
  readonly signal: AbortSignal;
  readonly options: EditorOptions;
  readonly workspace: Workspace;
  readonly tools: Tools;
  readonly diagnostics: Diagnostics;
  readonly diskWatch: DiskWatch;
  readonly #stop = new AbortController();
  #isWarmUpDue = false;

  constructor(params: InitializeParams, connection: Connection, log: Log, env: Variables) {
    this.client = describeClient(params);
    this.connection = connection;
    this.scheduler = new Scheduler(() => connection.isBusy);
    this.notices = new Notices(connection, this.client, log);
    this.log = log;
    this.env = env;
    this.signal = this.#stop.signal;
    this.options = new EditorOptions(params.initializationOptions);
    this.workspace = new Workspace(this, foldersOf(params), this.options, (one) => this.#reloaded(one));
    this.tools = new Tools(this);
    this.diagnostics = new Diagnostics(this, this.workspace, this.tools);
    this.diskWatch = new DiskWatch(this);
  }

  /** The client is ready to hear from us. */
  start(): void {
    this.pullOptions();
    this.warmUp();
    this.log.guard("watching the disk", () => this.diskWatch.run());
  }

  apply(change: SourceChange | undefined): void {
    if (!change) return;
    this.scheduler.noteTyping();
    this.workspace.apply(change);
    this.diagnostics.apply(change);
    if (!change.before) this.warmUp();
  }

  pullOptions(): void {
    if (!this.client.workspace.configuration) return;
    this.connection.ask("workspace/configuration", { items: [{ section: "pylair" }] }, (sections) =>
      this.changeOptions(() => this.options.pull(Array.isArray(sections) ? sections[0] : undefined)),
    );
  }

  /** Runs `change`, and loads the projects again if it made a difference. */
  changeOptions(change: () => void): void {
    const before = JSON.stringify(this.options.layers);
    change();
    if (JSON.stringify(this.options.layers) !== before) this.workspace.reloadAll();
  }

  /** Loads and indexes the projects in use, when there is time. */
  warmUp(): void {
    if (this.#isWarmUpDue) return;
    this.#isWarmUpDue = true;
    this.log.guard("loading projects", async () => {
      await this.scheduler.pause(WARM_UP_PAUSE_MS, this.signal);
      this.#isWarmUpDue = false;
      const projects = this.workspace.projectsInUse();
      this.diskWatch.look();
      for (const project of projects) project.engine.indexLater();
      await Promise.all(projects.map(({ helper }) => helper.load()));
    });
  }

  /** Ends all work and every child process. */
  dispose(): void {
    this.#stop.abort();
    this.diagnostics.dispose();
    this.workspace.dispose();
    this.tools.stop();
  }

  #reloaded(project: OpenProject): void {
    this.diagnostics.checkAgain(this.workspace.sourcesOf(project));
    this.warmUp();
    const { semanticTokens, inlayHint } = this.client.workspace;
    if (semanticTokens?.refreshSupport) this.connection.ask("workspace/semanticTokens/refresh");
    if (inlayHint?.refreshSupport) this.connection.ask("workspace/inlayHint/refresh");
  }
}
