/** Why nothing was done, in a sentence for the user. */
export interface Refusal {
  readonly refused: string;
}

class Refused extends Error {}

/** Ends the refactoring in hand. */
export function refuse(reason: string): never {
  throw new Refused(reason);
}

/** Turns what `refuse` throws into a result. Any other error is a bug, and passes. */
export function refusalOf(error: unknown): Refusal {
  if (error instanceof Refused) return { refused: error.message };
  throw error;
}
