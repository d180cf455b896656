import { access, constants, readFile, stat } from "node:fs/promises";
import { decodeSource, encodeSource } from "@pylair/parser";
import { writeFileAtomic } from "@pylair/project";
import {
  attempt,
  type FormatRequest,
  type Formatted,
  type Formatter,
  type NotFormatted,
  refuseIfTooLarge,
} from "./formatter.ts";

export type BytesRequest = Omit<FormatRequest, "text" | "isSaved">;

export interface FormattedBytes extends Formatted {
  /** The text before the edits. */
  readonly original: string;
  /** In the encoding that the original has, with its BOM if it has one. */
  readonly bytes: Uint8Array;
}

/** Formats a file's content, in whichever encoding its BOM or its coding line gives. */
export function formatBytes(
  formatter: Formatter,
  request: BytesRequest,
  source: Uint8Array,
): Promise<FormattedBytes | NotFormatted> {
  return attempt({}, async () => {
    const decoded = decodeSource(source);
    if (decoded.error !== undefined) return { ok: false, message: decoded.error };
    const result = await formatter.format({ ...request, text: decoded.text, isSaved: true });
    return result.ok
      ? { ...result, original: decoded.text, bytes: encodeSource(result.text, decoded) }
      : result;
  });
}

/** Replaces a file atomically. Throws if it is read-only, or no longer holds `before` after it was `done`. */
export async function replaceSource(
  path: string,
  before: Uint8Array,
  after: Uint8Array,
  done = "formatted",
): Promise<void> {
  // Replacing a file needs no right to write it, but a read-only file is meant to stay.
  await access(path, constants.W_OK);
  if (!(await readFile(path)).equals(before)) throw new Error(`the file changed while it was being ${done}`);
  writeFileAtomic(path, after);
}

/** Formats the file at `request.path` and, with `write`, replaces it atomically if it has changed. */
export function formatFile(
  formatter: Formatter,
  request: BytesRequest,
  { write }: { write: boolean },
): Promise<FormattedBytes | NotFormatted> {
  const { path } = request;
  return attempt({}, async () => {
    refuseIfTooLarge((await stat(path)).size);
    const source = await readFile(path);
    const result = await formatBytes(formatter, request, source);
    if (!result.ok || !write || result.edits.length === 0) return result;
    await replaceSource(path, source, result.bytes);
    return result;
  });
}
