import { expect, onTestFinished } from "vitest";
import { applyEdits, toolProject } from "../../../test/support/python-tools.ts";
import type { Files } from "../../../test/support/scratch.ts";
import { type FormatRequest, Formatter } from "../src/index.ts";

/** A project with an editor open on it. */
export function editor(files: Files, path: string, options?: unknown) {
  const place = toolProject(files, path, options);
  const notices: string[] = [];
  const formatter = new Formatter({ onNotice: (message) => notices.push(message) });
  onTestFinished(() => formatter.dispose());
  const attempt = (text: string, more: Partial<FormatRequest> = {}) =>
    formatter.format({ project: place.load(), text, ...more, path: place.at(more.path ?? "a.py") });

  /** The buffer after the edits. */
  async function format(text: string, more: Partial<FormatRequest> = {}) {
    const result = await attempt(text, more);
    if (!result.ok) throw new Error(result.message);
    expect(applyEdits(text, result.edits)).toBe(result.text);
    return result.text;
  }
  return { ...place, formatter, notices, attempt, format };
}
