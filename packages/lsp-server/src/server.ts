import type { Variables } from "@pylair/project";
import type { InitializeParams, InitializeResult } from "vscode-languageserver";
import manifest from "../package.json" with { type: "json" };
import { capabilitiesFor } from "./capabilities.ts";
import { Log, type LogOptions } from "./log.ts";
import { NOTIFICATIONS } from "./notifications.ts";
import { isOutdated, REQUESTS } from "./requests.ts";
import { type Call, type Cancellation, Connection, isRecord, type Receiver } from "./rpc/connection.ts";
import { ErrorCode, ResponseError } from "./rpc/errors.ts";
import { Session } from "./session.ts";

export interface ServerOptions extends LogOptions {
  /** Decides the home folder and the Python environment. By default `process.env`. */
  readonly env?: Variables;
}

/** Why a server has ended. `exit` is the protocol's orderly end, which comes after `shutdown`. */
export type Ending = "exit" | "exit-without-shutdown" | "client-died" | "disconnected";

const CLIENT_CHECK_MS = 1000;

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

const paramsOf = ({ params }: Call): never => (isRecord(params) ? params : {}) as never;

/** One client's server, through the stages of the protocol. A transport feeds its connection. */
export class Server implements Receiver {
  readonly connection: Connection;
  /** Resolves once all of its work has stopped and its children are gone. */
  readonly ended: Promise<Ending>;
  readonly #log: Log;
  readonly #env: Variables;
  #onEnd: (ending: Ending) => void = () => {};
  #session: Session | undefined;
  #isShutDown = false;
  #clientCheck: NodeJS.Timeout | undefined;

  constructor(write: (json: string) => void, options: ServerOptions) {
    this.#log = new Log(options);
    this.#env = options.env ?? process.env;
    this.connection = new Connection(write, this, this.#log);
    this.ended = new Promise((resolve) => {
      this.#onEnd = resolve;
    });
  }

  request(call: Call, cancellation: Cancellation, waiting: readonly Call[]): unknown {
    const { method } = call;
    if (this.#isShutDown) throw new ResponseError(ErrorCode.invalidRequest, "the server has been shut down");
    if (method === "initialize") return this.#initialize(paramsOf(call));
    const session = this.#session;
    if (!session) throw new ResponseError(ErrorCode.serverNotInitialized, "initialize must come first");
    if (method === "shutdown") return this.#shutDown();
    const handler = Object.hasOwn(REQUESTS, method) ? REQUESTS[method] : undefined;
    if (!handler) throw new ResponseError(ErrorCode.methodNotFound, `unknown method ${method}`);
    if (isOutdated(call, waiting)) return null;
    try {
      return handler(session, paramsOf(call), cancellation);
    } catch (error) {
      // A bug may have left half an answer among what is kept for good.
      if (!(error instanceof ResponseError)) {
        for (const { engine } of session.workspace.projects) engine.program.forgetLibraries();
      }
      throw error;
    }
  }

  notification(call: Call): void {
    if (call.method === "exit") this.end(this.#isShutDown ? "exit" : "exit-without-shutdown");
    else if (this.#session && Object.hasOwn(NOTIFICATIONS, call.method)) {
      NOTIFICATIONS[call.method]?.(this.#session, paramsOf(call));
    }
  }

  end(ending: Ending): void {
    clearInterval(this.#clientCheck);
    this.connection.close();
    this.#shutDown();
    this.#onEnd(ending);
  }

  #initialize(params: InitializeParams): InitializeResult {
    if (this.#session) throw new ResponseError(ErrorCode.invalidRequest, "the server is initialized already");
    const session = new Session(params, this.connection, this.#log, this.#env);
    const capabilities = capabilitiesFor(session);
    this.#session = session;
    this.#log.info(
      `serving ${params.clientInfo?.name ?? "a client"}, which counts in ${session.client.encoding}`,
    );
    this.#watchClient(params.processId);
    return { capabilities, serverInfo: { name: "pylair", version: manifest.version } };
  }

  /** A client in another container or on another machine names a process that was never to be seen here. */
  #watchClient(pid: number | null): void {
    if (pid === null || !Number.isInteger(pid) || pid <= 0 || !isAlive(pid)) return;
    this.#clientCheck = setInterval(() => isAlive(pid) || this.end("client-died"), CLIENT_CHECK_MS);
  }

  #shutDown(): void {
    this.#isShutDown = true;
    this.#session?.dispose();
    this.#session = undefined;
  }
}
