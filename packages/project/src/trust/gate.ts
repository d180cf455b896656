import type { Variables } from "../xdg.ts";
import { programRequest } from "./provenance.ts";
import type { TrustRequest } from "./request.ts";
import { grantedTrust, noteRefusal } from "./store.ts";

/** Answers for one project whether something may run, and remembers what it had to refuse. */
export class TrustGate {
  readonly #root: string;
  readonly #env: Variables;
  readonly #refused = new Map<string, TrustRequest>();

  constructor(root: string, env: Variables) {
    this.#root = root;
    this.#env = env;
  }

  allows(request: TrustRequest): boolean {
    const granted = grantedTrust(this.#root, this.#env);
    if (granted.some(({ fingerprint }) => fingerprint === request.fingerprint)) {
      this.#refused.delete(request.subject);
      return true;
    }
    this.#refused.set(request.subject, request);
    noteRefusal(this.#root, request, this.#env);
    return false;
  }

  /** `owner` is the project that it may have come with. */
  mayRun(executable: string, owner = this.#root): boolean {
    const request = programRequest(owner, executable, this.#env);
    return request === undefined || this.allows(request);
  }

  refused(): TrustRequest[] {
    return [...this.#refused.values()];
  }
}
