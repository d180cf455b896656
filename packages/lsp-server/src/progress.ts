import type { Progress } from "@pylair/ide";
import type { ProgressToken } from "vscode-languageserver";
import type { Connection } from "./rpc/connection.ts";
import type { Services } from "./services.ts";

const REPORT_EVERY_MS = 200;
let lastToken = 0;

/** One line of progress in the editor. Until it has a token it shows nothing. */
export class ProgressBar {
  readonly #connection: Connection;
  readonly #title: string;
  #token: ProgressToken | undefined;
  #reportedAt = performance.now();
  #percentage = 0;
  #hasEnded = false;

  /** `token` is the one that came with a request, if any did. */
  constructor(connection: Connection, title: string, token?: ProgressToken) {
    this.#connection = connection;
    this.#title = title;
    if (token !== undefined) this.#begin(token);
  }

  /** For work that no request asked for. The work never waits for the client to agree. */
  static create({ client, connection }: Services, title: string): ProgressBar {
    const bar = new ProgressBar(connection, title);
    const token = `pylair-${++lastToken}`;
    if (client.showsProgress)
      connection.ask("window/workDoneProgress/create", { token }, () => bar.#begin(token));
    return bar;
  }

  readonly report = ({ done, total }: Progress): void => {
    if (total === 0 || performance.now() - this.#reportedAt < REPORT_EVERY_MS) return;
    this.#reportedAt = performance.now();
    // Work in several passes counts from zero again, and a percentage may not fall.
    this.#percentage = Math.max(this.#percentage, Math.floor((100 * done) / total));
    this.#send({ kind: "report", message: `${done}/${total}`, percentage: this.#percentage });
  };

  end(): void {
    this.#hasEnded = true;
    this.#send({ kind: "end" });
  }

  #begin(token: ProgressToken): void {
    this.#token = token;
    this.#send({ kind: "begin", title: this.#title, percentage: 0 });
    if (this.#hasEnded) this.end();
  }

  #send(value: object): void {
    if (this.#token !== undefined) this.#connection.notify("$/progress", { token: this.#token, value });
  }
}
