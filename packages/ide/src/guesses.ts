import type { Analysis, Reference, SourceFile } from "@pylair/inference";
import type { Markup } from "./data.ts";

export interface GuessOptions {
  /** Where an attribute's receiver is unknown, answer from the classes that fit its names. Off by default. */
  readonly guesses?: boolean;
}

/** The guess for a name that means nothing that is known, if guesses are wanted. */
export function guessFor(
  analysis: Analysis,
  file: SourceFile,
  reference: Reference | undefined,
  { guesses }: GuessOptions,
): Reference | undefined {
  return guesses && reference ? analysis.guessReference(file, reference) : undefined;
}

/** Tells the reader that what stands beside it is a guess, and of what. */
export function guessNote(analysis: Analysis, { receiver }: Reference, markup: Markup | undefined): string {
  const type = receiver ? analysis.display(receiver) : "";
  return `A guess: the names used here fit ${markup === "plaintext" ? type : `\`${type}\``}.`;
}
