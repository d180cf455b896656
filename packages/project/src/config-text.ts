import { isUtf8 } from "node:buffer";
import { readFileSync, statSync } from "node:fs";

const MAX_CONFIG_MIB = 4;

/**
 * The text of a configuration file, with LF line ends, however it was saved: UTF-8 or UTF-16, with or
 * without a BOM, or Latin-1. Throws if it cannot be read.
 */
export const readConfigText = (path: string): string => readConfig(path).text;

interface DecodedConfig {
  readonly text: string;
  /** The pieces of `text` that are most likely not what their author wrote. */
  readonly garbled: readonly string[];
}

export function readConfig(path: string): DecodedConfig {
  const stats = statSync(path);
  // A clone may hold a link to a pipe or a device, which would never end.
  if (!stats.isFile()) throw new Error("it is not a regular file");
  if (stats.size > MAX_CONFIG_MIB * 2 ** 20) throw new Error(`it is larger than ${MAX_CONFIG_MIB} MiB`);
  const { text, garbled } = decode(readFileSync(path));
  return { text: text.replace(/^\uFEFF+/, "").replace(/\r+\n|\r/g, "\n"), garbled };
}

/** As `readConfigText`, for a file that need not be there or be readable. */
export function readOptionalText(path: string): string | undefined {
  try {
    return readConfigText(path);
  } catch {
    return undefined;
  }
}

/** Western words have an accent or two among plain letters. Other scripts, read as Latin-1, do not look so. */
const ACCENTS = /^[À-ÖØ-öø-ÿ]{1,2}$/;

function decode(bytes: Buffer): DecodedConfig {
  const [first, second] = bytes;
  const isLittleEndian = (first === 0xff && second === 0xfe) || second === 0;
  if (isLittleEndian || (first === 0xfe && second === 0xff) || first === 0) {
    const units = bytes.subarray(0, bytes.length & ~1);
    const text = (isLittleEndian ? units : units.swap16()).toString("utf16le");
    return { text, garbled: text.match(/\p{Surrogate}/gu) ?? [] };
  }
  if (isUtf8(bytes)) return { text: bytes.toString(), garbled: [] };
  // Piece by piece, so that one stray byte in a comment does not garble every accent in the file.
  const guessed = new Set<string>();
  let hasUtf8 = false;
  const text = bytes.toString("latin1").replace(/[\x80-\xff]+/g, (piece) => {
    const own = Buffer.from(piece, "latin1");
    hasUtf8 ||= isUtf8(own);
    if (!isUtf8(own)) guessed.add(piece);
    return isUtf8(own) ? own.toString() : piece;
  });
  return { text, garbled: [...guessed].filter((piece) => hasUtf8 || !ACCENTS.test(piece)) };
}
