import type { Scope } from "./binding/scope.ts";
import type { FileStore } from "./files/file-store.ts";
import type { WordIndex } from "./files/word-index.ts";
import { limits } from "./limits.ts";
import type { Resolver } from "./modules/resolver.ts";
import { type Certainty, weakest } from "./types/certainty.ts";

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

interface Remembered {
  value: unknown;
  certainty: Certainty;
  lifetime: number;
  question: number;
  isRunning: boolean;
  /** The depth at which it runs, and afterwards how much deeper it went. */
  depth: number;
  /** The outermost unfinished result that it asked for. It holds only until that one is finished. */
  awaits: Remembered | undefined;
  /** How many more unremembered operations it may do itself. */
  operationsLeft: number;
}

/** Results by table, key and variant. */
class Results {
  readonly #plain: Map<unknown, Remembered>[] = [];
  readonly #byVariant: Map<unknown, Map<unknown, Remembered>>[] = [];

  get(table: number, key: unknown, variant: unknown): Remembered | undefined {
    return variant === undefined
      ? this.#plain[table]?.get(key)
      : this.#byVariant[table]?.get(key)?.get(variant);
  }

  set(table: number, key: unknown, variant: unknown, result: Remembered): void {
    if (variant === undefined) {
      this.#plain[table] ??= new Map();
      this.#plain[table].set(key, result);
      return;
    }
    this.#byVariant[table] ??= new Map();
    const variants = this.#byVariant[table].get(key) ?? new Map<unknown, Remembered>();
    this.#byVariant[table].set(key, variants.set(variant, result));
  }
}

/** A value with how sure it is, which counts only once it is accepted. */
export interface Weighed<T> {
  readonly value: T;
  readonly certainty: Certainty;
}

/** What one request has worked out. */
export class RequestResults {
  readonly isThorough: boolean;
  readonly skipsSearches: boolean;
  /** Whether a docstring's type is only likely. Nothing checks docstrings, so they are often out of date. */
  readonly doubtsDocs: boolean;
  readonly own = new Results();
  /** Results about libraries whose keys will not be seen again. */
  readonly transient = new Results();

  constructor(isThorough = false, skipsSearches = false, doubtsDocs = false) {
    this.doubtsDocs = doubtsDocs;
    this.isThorough = isThorough;
    this.skipsSearches = skipsSearches;
  }

  /**
   * Whether it is a first look at many lines, which only picks those that are worth a proof. Its questions share
   * even the results that met a cycle or a limit, which are the dear ones, so its answers may depend on their order.
   */
  get isQuick(): boolean {
    return this.skipsSearches && !this.isThorough;
  }
}

/**
 * What has been worked out, and what is left of the limits. A program has one, which serves one question at a
 * time: kept types hold closures over it, and one for each request would keep every request alive.
 *
 * An answer must not depend on what was asked before. So the only results that outlive a request are about
 * libraries alone and met neither a cycle nor a limit, and having them changes nothing but the time taken:
 * they cost no steps either way, and one counts as deep as it was to work out.
 *
 * A result is as sure as its weakest input, and no rule has to pass that on: whatever is read while a result is
 * worked out lowers it, whether it was remembered or not. A rule only says where doubt begins (`lower`, `cut`),
 * and what it looked at without relying on it (`weigh`). Forgetting the latter errs on the safe side.
 */
export class Evaluator {
  readonly files: FileStore;
  readonly resolver: Resolver;
  readonly words: WordIndex;
  /** The functions whose bodies are being evaluated with actual arguments. */
  readonly activeCalls: Scope[] = [];
  #library = new Results();
  /** The same for the requests that doubt docstrings, whose results are less sure. */
  #doubtedLibrary = new Results();
  #request = new RequestResults();
  #question = 0;
  #stepsLeft: number = limits.steps;
  #operationsLeft: number = limits.operations;
  #searchDepth = 0;
  #depth = 0;
  #deepest = 0;
  #current: Remembered | undefined;
  #certainty: Certainty = "certain";

  constructor(files: FileStore, resolver: Resolver, words: WordIndex) {
    this.files = files;
    this.resolver = resolver;
    this.words = words;
  }

  forgetLibraries(): void {
    this.#library = new Results();
    this.#doubtedLibrary = new Results();
    this.resolver.forgetLibraries();
  }

  /** Starts a new question with fresh limits. Whatever an exception left unfinished is dropped. */
  beginQuestion(request: RequestResults): void {
    this.#request = request;
    this.#question++;
    this.#stepsLeft = request.isQuick ? limits.quickSteps : limits.steps;
    this.#operationsLeft = limits.operations;
    this.#searchDepth = 0;
    this.#depth = 0;
    this.#current = undefined;
    this.#certainty = "certain";
    this.activeCalls.length = 0;
  }

  /** Whether this request searches the whole project for what could make an answer wrong. */
  get isThorough(): boolean {
    return this.#request.isThorough;
  }

  /** How sure this request takes a type in a docstring to be. */
  get certaintyOfDocs(): Certainty {
    return this.#request.doubtsDocs ? "likely" : "declared";
  }

  /** Notes that the result in hand is no surer than this. */
  lower(certainty: Certainty | undefined): void {
    this.#certainty = weakest(this.#certainty, certainty);
  }

  /** The first `limit` items. If there are more, the result in hand is only likely. */
  cut<T>(items: readonly T[], limit: number): readonly T[] {
    if (items.length <= limit) return items;
    this.lower("likely");
    return items.slice(0, limit);
  }

  /** Works something out without lowering the result in hand, which may turn out not to rest on it. */
  weigh<T>(compute: () => T): Weighed<T> {
    const before = this.#certainty;
    this.#certainty = "certain";
    const weighed = { value: compute(), certainty: this.#certainty };
    this.#certainty = before;
    return weighed;
  }

  /** Makes the result in hand rest on what was weighed. */
  accept<T>({ value, certainty }: Weighed<T>): T {
    this.lower(certainty);
    return value;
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
    this.lower("likely");
    if (this.#request.skipsSearches) return fallback;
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
    this.lower("likely");
    return fallback;
  }

  /** Notes that the result in hand must not outlive this request. */
  dependOnRequest(): void {
    this.#use(REQUEST, undefined);
  }

  #use(lifetime: number, awaits: Remembered | undefined): void {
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
    const store =
      mode === "transient"
        ? this.#request.transient
        : this.#request.doubtsDocs
          ? this.#doubtedLibrary
          : this.#library;
    const kept = isLibrary ? store.get(table.id, key, variant) : undefined;
    if (kept && this.#depth + kept.depth <= limits.depth) {
      this.#deepest = Math.max(this.#deepest, this.#depth + kept.depth);
      return this.accept(kept) as T;
    }
    const known = this.#request.own.get(table.id, key, variant);
    if (known && this.#isValid(known)) {
      // A result that asks only for itself is the same wherever it is asked from.
      if (known !== this.#current)
        this.#use(known.isRunning ? QUESTION : known.lifetime, known.isRunning ? known : known.awaits);
      // A cycle is gone round once, so what a second round would add is missing.
      this.lower(known.isRunning ? "likely" : known.certainty);
      return known.isRunning ? table.onCycle : (known.value as T);
    }
    const depth = this.#depth;
    if (depth >= limits.depth) return this.giveUp(table.fallback);
    const result: Remembered = {
      value: undefined,
      certainty: "certain",
      lifetime: isLibrary ? LIBRARY : REQUEST,
      question: this.#question,
      isRunning: true,
      depth,
      awaits: undefined,
      operationsLeft: limits.operations,
    };
    this.#request.own.set(table.id, key, variant, result);
    const user = this.#current;
    const deepest = this.#deepest;
    this.#current = result;
    this.#deepest = ++this.#depth;
    const certainty = this.#certainty;
    this.#certainty = "certain";
    const value = compute();
    result.value = value;
    result.certainty = this.#certainty;
    this.lower(certainty);
    result.isRunning = false;
    result.depth = this.#deepest - depth;
    this.#depth = depth;
    this.#deepest = Math.max(deepest, this.#deepest);
    this.#current = user;
    if (result.lifetime === LIBRARY) store.set(table.id, key, variant, result);
    else if (mode === "step") this.#stepsLeft--;
    this.#use(result.lifetime, result.awaits);
    return value;
  }

  #isValid(result: Remembered): boolean {
    if (!result.isRunning && result.lifetime !== QUESTION) return result.lifetime === REQUEST;
    const isCurrent = result.question === this.#question || (this.#request.isQuick && !result.isRunning);
    return isCurrent && (result.isRunning || (result.awaits?.isRunning ?? true));
  }
}
