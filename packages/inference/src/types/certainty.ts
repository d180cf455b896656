/**
 * How sure an answer is, surest first.
 *
 * - `certain`: no other class of value can be here.
 * - `declared`: an author says so, in an annotation, a stub or `self`. A subclass or a stand-in may arrive.
 * - `likely`: there is evidence, and there may be more.
 * - `guessed`: names fit, or nothing is known.
 */
export type Certainty = "certain" | "declared" | "likely" | "guessed";

const DOUBT: Readonly<Record<Certainty, number>> = { certain: 0, declared: 1, likely: 2, guessed: 3 };

export function weakest(a: Certainty, b: Certainty | undefined): Certainty {
  return b === undefined || a === b || DOUBT[a] > DOUBT[b] ? a : b;
}

/** Whether it is certain or declared, and so enough to report an error or to change code on. */
export function isSure(certainty: Certainty | undefined): boolean {
  return certainty === "certain" || certainty === "declared";
}
