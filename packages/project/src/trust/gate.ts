/**
 * Trust is about where code comes from: what the user installed runs, and what came with a project waits.
 *
 * Whoever is about to run something describes it as a request (`request.ts`), whose fingerprint covers the
 * files that would run, so a pull that changes them asks again. `store.ts` keeps the granted ones. The hard
 * case is an environment inside the project, which may be the user's or the clone's: see `provenance.ts`.
 */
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
