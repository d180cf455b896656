/** One line of the doctor's report. */
export interface Checkup {
  readonly section: string;
  /** Only a `problem` keeps pylair from working. */
  readonly level: "ok" | "note" | "problem";
  readonly text: string;
  readonly remedy?: string;
}

export type Result = Omit<Checkup, "section">;

export const ok = (text: string): Result => ({ level: "ok", text });
export const note = (text: string, remedy?: string): Result => ({ level: "note", text, remedy });
export const problem = (text: string, remedy: string): Result => ({ level: "problem", text, remedy });
