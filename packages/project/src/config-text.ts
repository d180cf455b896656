import { isUtf8 } from "node:buffer";
import { readFileSync, statSync } from "node:fs";

const MAX_CONFIG_MIB = 4;

/**
 * The text of a configuration file, with LF line ends, however it was saved: UTF-8 or UTF-16, with or
 * without a BOM, or Latin-1. Throws if it cannot be read.
 */
export function readConfigText(path: string): string {
  const stats = statSync(path);
  // A clone may hold a link to a pipe or a device, which would never end.
  if (!stats.isFile()) throw new Error("it is not a regular file");
  if (stats.size > MAX_CONFIG_MIB * 2 ** 20) throw new Error(`it is larger than ${MAX_CONFIG_MIB} MiB`);
  return decode(readFileSync(path))
    .replace(/^\uFEFF+/, "")
    .replace(/\r+\n|\r/g, "\n");
}

/** As `readConfigText`, for a file that need not be there or be readable. */
export function readOptionalText(path: string): string | undefined {
  try {
    return readConfigText(path);
  } catch {
    return undefined;
  }
}

function decode(bytes: Buffer): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || second === 0) return bytes.toString("utf16le");
  if ((first === 0xfe && second === 0xff) || first === 0) {
    return bytes
      .subarray(0, bytes.length & ~1)
      .swap16()
      .toString("utf16le");
  }
  if (isUtf8(bytes)) return bytes.toString();
  // Line by line, so that one stray byte in a comment does not garble every accent in the file.
  return bytes.toString("latin1").replace(/[^\r\n]+/g, (line) => {
    const own = Buffer.from(line, "latin1");
    return isUtf8(own) ? own.toString() : line;
  });
}
