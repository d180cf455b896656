import { createContext, Script } from "node:vm";
import { mutate, seeded } from "../../packages/parser/test/support/mutate.ts";
import type { Coverage } from "./coverage.ts";

export interface Target {
  readonly seeds: readonly string[];
  /** What mutations insert. */
  readonly fragments: readonly string[];
  /** Throws if the code under test misbehaves on `input`. */
  check(input: string): void;
}

export interface Outcome {
  readonly runs: number;
  readonly corpus: number;
  /** Each kind of failure, with an expression for a small input that shows it. */
  readonly findings: ReadonlyMap<string, string>;
}

/** Reading the counters costs more than a run, so they are read once for many. */
const BATCH = 64;
const LONGEST_KEPT = 1500;
/** A piece of an input is now and then repeated to this length, where quadratic time shows as a hang. */
const PUMPED_LENGTH = 60_000;
const HANG_MS = 5000;
const HANG = "Takes too long";

const call = new Script("run()");
const context = createContext({});

function failureOf(target: Target, ...inputs: string[]): string | undefined {
  context.run = (): void => {
    for (const input of inputs) target.check(input);
  };
  try {
    call.runInContext(context, { timeout: HANG_MS });
    return undefined;
  } catch (error) {
    const message = String(error).replace(/\d+/g, "N");
    return message.includes("timed out") ? HANG : message;
  }
}

/** Drops ever smaller pieces while the failure stays. */
function shrink(target: Target, input: string, failure: string): string {
  let small = input;
  for (let size = input.length >> 1; size > 0; size >>= 1) {
    for (let at = 0; at < small.length; ) {
      const smaller = small.slice(0, at) + small.slice(at + size);
      if (failureOf(target, smaller) === failure) small = smaller;
      else at += size;
    }
  }
  return small;
}

export function fuzz(target: Target, coverage: Coverage, seconds: number, seed: number): Outcome {
  const random = seeded(seed);
  const corpus = [...target.seeds];
  const seen = new Set<string>();
  const findings = new Map<string, string>();
  const unseen = (): string[] => coverage.take().filter((block) => !seen.has(block));
  const quote = JSON.stringify;

  function mutant(): string {
    let text = corpus[random(corpus.length)] ?? "";
    if (random(8) === 0) text += corpus[random(corpus.length)];
    do text = mutate(text, random, target.fragments);
    while (random(2) === 0);
    return text.slice(0, LONGEST_KEPT);
  }

  function passes(input: string): boolean {
    const failure = failureOf(target, input);
    if (failure !== undefined && !findings.has(failure)) {
      findings.set(failure, quote(failure === HANG ? input : shrink(target, input, failure)));
    }
    return failure === undefined;
  }

  /** `inputs` have just run. If they reached a new block, halving finds which of them did. */
  function keepGains(inputs: readonly string[]): void {
    const gained = unseen();
    if (gained.length === 0) return;
    const half = inputs.length >> 1;
    if (half === 0) corpus.push(...inputs);
    for (const part of half > 0 ? [inputs.slice(0, half), inputs.slice(half)] : []) {
      failureOf(target, ...part);
      keepGains(part);
    }
    for (const block of gained) seen.add(block);
  }

  function runPumped(text: string): void {
    const start = random(text.length);
    const [head, piece] = [text.slice(0, start), text.slice(start, start + 1 + random(12))];
    const tail = text.slice(start + piece.length);
    const times = Math.ceil(PUMPED_LENGTH / Math.max(1, piece.length));
    const failure = failureOf(target, head + piece.repeat(times) + tail);
    if (failure === undefined) return;
    findings.set(
      `${failure}, with ${quote(piece)} repeated`,
      `${quote(head)} + ${quote(piece)}.repeat(${times}) + ${quote(tail)}`,
    );
  }

  failureOf(target, ...corpus);
  for (const block of unseen()) seen.add(block);
  let runs = 0;
  let pumpedMs = 0;
  for (const started = Date.now(); Date.now() - started < seconds * 1000; runs += BATCH) {
    let batch = Array.from({ length: BATCH }, mutant);
    if (failureOf(target, ...batch) !== undefined) batch = batch.filter(passes);
    keepGains(batch);
    // Long inputs get a third of the time.
    if (pumpedMs < (Date.now() - started) / 3) {
      const before = Date.now();
      runPumped(mutant());
      pumpedMs += Date.now() - before;
      coverage.take();
    }
  }
  return { runs, corpus: corpus.length, findings };
}
