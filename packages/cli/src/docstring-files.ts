/** `pylair docstring` with `--write`, `--check` or `--diff`. */
import { accessSync, constants, readFileSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { type ConvertedSource, type ConvertOptions, convertSource } from "@pylair/converters";
import { decodeSource, encodeSource } from "@pylair/parser";
import { writeFileAtomic } from "@pylair/project";
import { batchFiles } from "./batch-files.ts";
import { counted, EXIT, reportFailures, say, showProgress } from "./batch-output.ts";
import { lineLengthAt } from "./line-length.ts";
import { patchOf } from "./patch.ts";

export const MAX_MIB = 8;

export interface Actions {
  readonly write?: true;
  readonly check?: true;
  readonly diff?: true;
}

function convertFile(
  path: string,
  options: ConvertOptions,
  write: boolean,
): ConvertedSource & { readonly original: string } {
  if (statSync(path).size > MAX_MIB * 2 ** 20) throw new Error(`it is larger than ${MAX_MIB} MiB`);
  const bytes = readFileSync(path);
  const decoded = decodeSource(bytes);
  if (decoded.error !== undefined) throw new Error(decoded.error);
  const lineLength = options.lineLength ?? lineLengthAt(dirname(path));
  const result = convertSource(decoded.text, { ...options, lineLength });
  // Some old encodings have two spellings of one character, and the rest of the file must keep its own.
  if (result.converted > 0 && !bytes.equals(encodeSource(decoded.text, decoded)))
    throw new Error(`writing it as ${decoded.encoding} would change other bytes`);
  if (write && result.converted > 0) {
    // Replacing a file needs no right to write it, but a read-only file is meant to stay.
    accessSync(path, constants.W_OK);
    if (!bytes.equals(readFileSync(path))) throw new Error("the file changed while it was being converted");
    writeFileAtomic(path, encodeSource(result.text, decoded));
  }
  return { ...result, original: decoded.text };
}

/** Gives the exit status. A docstring that must be left is no failure, or `--check` could never pass. */
export function convertFiles(
  paths: readonly string[],
  options: ConvertOptions,
  { write, check, diff }: Actions,
): number {
  const { files, hasFailed } = batchFiles(paths, /\.pyi?$/);
  const failures: { shown: string; message: string }[] = [];
  const diffs: string[] = [];
  const counts = { docstrings: 0, files: 0, left: 0 };
  for (const [index, { path, shown }] of files.entries()) {
    showProgress(`Converting ${counted(files.length, "file")}`, index, files.length);
    try {
      const { original, text, converted, left } = convertFile(path, options, write === true);
      for (const { line, reason } of left) say(`${shown}:${line}: left as it is, since ${reason}`);
      counts.left += left.length;
      if (converted === 0) continue;
      counts.docstrings += converted;
      counts.files++;
      if (diff) diffs.push(patchOf(shown, original, text));
      else say(`${write ? "Converted" : "Would convert"} ${shown}`);
    } catch (error) {
      failures.push({ shown, message: error instanceof Error ? error.message : String(error) });
    }
  }

  reportFailures(failures);
  const done = `${counted(counts.docstrings, "docstring")} ${write ? "converted" : "to convert"} in ${counted(counts.files, "file")}`;
  const extras = [
    counts.left > 0 && `${counts.left} left`,
    failures.length > 0 && `${counted(failures.length, "file")} failed`,
  ];
  say([done, ...extras.filter(Boolean)].join(", "));
  process.stdout.write(diffs.join(""));
  if (hasFailed || failures.length > 0) return EXIT.failure;
  return check && counts.files > 0 ? EXIT.findings : EXIT.clean;
}
