import { compareText } from "./model.ts";

export interface Place {
  readonly file: string;
  /** From 1. */
  readonly line: number;
}

export interface Warning extends Place {
  readonly message: string;
}

export const reasonOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** Inherited members and a second edition meet the same problem again, so each is kept once. */
export class Warnings {
  readonly #found = new Map<string, Warning>();

  add({ file, line }: Place, message: string): void {
    this.#found.set(`${file}:${line}:${message}`, { file, line, message });
  }

  /** For what would be the same at each of many places. The first is named. */
  addOnce({ file, line }: Place, message: string): void {
    if (!this.#found.has(message)) this.#found.set(message, { file, line, message });
  }

  sorted(): Warning[] {
    return [...this.#found.values()].sort(
      (a, b) => compareText(a.file, b.file) || a.line - b.line || compareText(a.message, b.message),
    );
  }
}
