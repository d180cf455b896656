import type { Project, TrustRequest } from "@pylair/project";
import type { Client } from "./client.ts";
import type { Log } from "./log.ts";
import type { Connection } from "./rpc/connection.ts";

/** vim-lsp hides anything less. */
const WARNING = 2;
const MAX_REMEMBERED = 500;

export const trustNotice = ({ root }: Project, { subject }: TrustRequest): string =>
  `${subject} is not used until you run \`pylair trust\` in ${root}.`;

/** Tells the user what needs their attention, without repeating itself. */
export class Notices {
  readonly #connection: Connection;
  readonly #client: Client;
  readonly #log: Log;
  readonly #said = new Set<string>();

  constructor(connection: Connection, client: Client, log: Log) {
    this.#client = client;
    this.#connection = connection;
    this.#log = log;
  }

  say(message: string): void {
    this.#log.warn(message);
    const { hasPluginMessages, namesServer } = this.#client;
    this.#connection.notify(hasPluginMessages ? "pylair/showMessage" : "window/showMessage", {
      type: WARNING,
      message: hasPluginMessages || namesServer ? message : `pylair: ${message}`,
    });
  }

  sayOnce(message: string): void {
    if (this.#said.has(message)) return;
    if (this.#said.size >= MAX_REMEMBERED) this.#said.clear();
    this.#said.add(message);
    this.say(message);
  }

  /** The trouble is over, so it is news if it comes back. */
  forget(message: string): void {
    this.#said.delete(message);
  }
}
