import type { Scope } from "../binding/scope.ts";
import type { FileStore } from "../files/file-store.ts";
import type { WordIndex } from "../files/word-index.ts";
import { limits } from "../limits.ts";
import type { Resolver } from "../modules/resolver.ts";

/** One kind of remembered result. */
export class Table<T> {
  static #count = 0;
  readonly id = Table.#count++;
  /** The result when a limit is reached. */
  readonly fallback: T;
  /** The result of asking for something while it is being worked out. */
  readonly onCycle: T;

  constructor(fallback: T, onCycle = fallback) {
    this.fallback = fallback;
    this.onCycle = onCycle;
  }
}

/** Lifetimes, longest first. A result lives as long as the shortest-lived one that it used. */
const LIBRARY = 0;
const REQUEST = 1;
const QUESTION = 2;

interface Entry {
  value: unknown;
  lifetime: number;
  question: number;
  isRunning: boolean;
  /** The depth at which it runs, and afterwards how much deeper it went. */
  depth: number;
  /** The outermost unfinished result that it asked for. It holds only until that one is finished. */
  awaits: Entry | undefined;
  /** How many more unremembered operations it may do itself. */
  operationsLeft: number;
}

/** Results by table, key and variant. */
class Results {
  readonly #plain: Map<unknown, Entry>[] = [];
  readonly #byVariant: Map<unknown, Map<unknown, Entry>>[] = [];

  get(table: number, key: unknown, variant: unknown): Entry | undefined {
    return variant === undefined
      ? this.#plain[table]?.get(key)
      : this.#byVariant[table]?.get(key)?.get(variant);
  }

  set(table: number, key: unknown, variant: unknown, entry: Entry): void {
    if (variant === undefined) {
      this.#plain[table] ??= new Map();
      this.#plain[table].set(key, entry);
      return;
    }
    this.#byVariant[table] ??= new Map();
    const variants = this.#byVariant[table].get(key) ?? new Map<unknown, Entry>();
    this.#byVariant[table].set(key, variants.set(variant, entry));
  }
}

/** What one request has worked out. */
export class RequestResults {
  readonly own = new Results();
  /** Results about libraries whose keys will not be seen again. */
  readonly transient = new Results();
}

/**
 * What has been worked out, and what is left of the limits. A program has one, which serves one question at a
 * time: kept types hold closures over it, and one for each request would keep every request alive.
 *
 * An answer must not depend on what was asked before. So the only results that outlive a request are about
 * libraries alone and met neither a cycle nor a limit, and having them changes nothing but the time taken:
 * they cost no steps either way, and one counts as deep as it was to work out.
 */
export class Evaluator {
  readonly files: FileStore;
  readonly resolver: Resolver;
  readonly words: WordIndex;
  /** The functions whose bodies are being evaluated with actual arguments. */
  readonly activeCalls: Scope[] = [];
  #library = new Results();
  #request = new RequestResults();
  #question = 0;
  #stepsLeft: number = limits.steps;
  #operationsLeft: number = limits.operations;
  #searchDepth = 0;
  #depth = 0;
  #deepest = 0;
  #current: Entry | undefined;

  constructor(files: FileStore, resolver: Resolver, words: WordIndex) {
    this.files = files;
    this.resolver = resolver;
    this.words = words;
  }

  forgetLibraries(): void {
    this.#library = new Results();
    this.resolver.forgetLibraries();
  }

  /** Starts a new question with fresh limits. Whatever an exception left unfinished is dropped. */
  beginQuestion(request: RequestResults): void {
    this.#request = request;
    this.#question++;
    this.#stepsLeft = limits.steps;
    this.#operationsLeft = limits.operations;
    this.#searchDepth = 0;
    this.#depth = 0;
    this.#current = undefined;
    this.activeCalls.length = 0;
  }

  /** Works out a type at most once. `isLibrary` says that `key` and `variant` belong to a library. */
  infer<T>(table: Table<T>, key: unknown, variant: unknown, isLibrary: boolean, compute: () => T): T {
    if (this.#stepsLeft <= 0) return this.giveUp(table.fallback);
    return this.#remember(table, key, variant, isLibrary, compute, "step");
  }

  /** Like `infer`, for what takes no inference and so costs no steps, such as where an import leads. */
  lookUp<T>(table: Table<T>, key: unknown, isLibrary: boolean, compute: () => T): T {
    return this.#remember(table, key, undefined, isLibrary, compute, "free");
  }

  /** Like `lookUp`, for a key that is made anew each time and so is not worth keeping beyond this request. */
  share<T>(table: Table<T>, key: object, compute: () => T): T {
    return this.#remember(table, key, undefined, true, compute, "transient");
  }

  /** Counts one level of recursion that remembers nothing. If it returns true, `leave` must follow. */
  enter(): boolean {
    const operationsLeft = this.#current ? this.#current.operationsLeft-- : this.#operationsLeft--;
    if (operationsLeft <= 0) this.#stepsLeft = Number.NEGATIVE_INFINITY;
    if (operationsLeft <= 0 || this.#depth >= limits.depth) return this.giveUp(false);
    this.#deepest = Math.max(this.#deepest, ++this.#depth);
    return true;
  }

  leave(): void {
    this.#depth--;
  }

  /** Looks for evidence in other code, on a share of the steps. */
  search<T>(fallback: T, compute: () => T): T {
    if (this.#searchDepth >= limits.searchDepth) return this.giveUp(fallback);
    this.dependOnRequest();
    const reserve = Math.max(this.#stepsLeft - limits.searchSteps, this.#stepsLeft >> 2);
    this.#stepsLeft -= reserve;
    this.#searchDepth++;
    const value = compute();
    this.#searchDepth--;
    this.#stepsLeft += reserve;
    return value;
  }

  get isExhausted(): boolean {
    return this.#stepsLeft <= 0 && this.giveUp(true);
  }

  /** Notes that a limit shaped the result in hand, which therefore holds for this question only. */
  giveUp<T>(fallback: T): T {
    this.#use(QUESTION, undefined);
    return fallback;
  }

  /** Notes that the result in hand must not outlive this request. */
  dependOnRequest(): void {
    this.#use(REQUEST, undefined);
  }

  #use(lifetime: number, awaits: Entry | undefined): void {
    const user = this.#current;
    if (!user) return;
    user.lifetime = Math.max(user.lifetime, lifetime);
    if (awaits && awaits !== user && (!user.awaits || awaits.depth < user.awaits.depth)) user.awaits = awaits;
  }

  #remember<T>(
    table: Table<T>,
    key: unknown,
    variant: unknown,
    isLibrary: boolean,
    compute: () => T,
    mode: "step" | "free" | "transient",
  ): T {
    const store = mode === "transient" ? this.#request.transient : this.#library;
    const kept = isLibrary ? store.get(table.id, key, variant) : undefined;
    if (kept && this.#depth + kept.depth <= limits.depth) {
      this.#deepest = Math.max(this.#deepest, this.#depth + kept.depth);
      return kept.value as T;
    }
    const known = this.#request.own.get(table.id, key, variant);
    if (known && this.#isValid(known)) {
      // A result that asks only for itself is the same wherever it is asked from.
      if (known !== this.#current)
        this.#use(known.isRunning ? QUESTION : known.lifetime, known.isRunning ? known : known.awaits);
      return known.isRunning ? table.onCycle : (known.value as T);
    }
    const depth = this.#depth;
    if (depth >= limits.depth) return this.giveUp(table.fallback);
    const entry: Entry = {
      value: undefined,
      lifetime: isLibrary ? LIBRARY : REQUEST,
      question: this.#question,
      isRunning: true,
      depth,
      awaits: undefined,
      operationsLeft: limits.operations,
    };
    this.#request.own.set(table.id, key, variant, entry);
    const user = this.#current;
    const deepest = this.#deepest;
    this.#current = entry;
    this.#deepest = ++this.#depth;
    const value = compute();
    entry.value = value;
    entry.isRunning = false;
    entry.depth = this.#deepest - depth;
    this.#depth = depth;
    this.#deepest = Math.max(deepest, this.#deepest);
    this.#current = user;
    if (entry.lifetime === LIBRARY) store.set(table.id, key, variant, entry);
    else if (mode === "step") this.#stepsLeft--;
    this.#use(entry.lifetime, entry.awaits);
    return value;
  }

  #isValid(entry: Entry): boolean {
    if (!entry.isRunning && entry.lifetime !== QUESTION) return entry.lifetime === REQUEST;
    return entry.question === this.#question && (entry.isRunning || (entry.awaits?.isRunning ?? true));
  }
}
