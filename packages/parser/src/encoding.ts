/** Source files as bytes. */
import { isUtf8 } from "node:buffer";
import { type Codec, codecNamed, declaredCodec, markedCodec, UTF_8 } from "./codecs.ts";
import { LineMap } from "./line-map.ts";

export interface SourceEncoding {
  /** A name that Python knows, such as `utf-8`, `latin-1` or `cp1252`. */
  readonly encoding: string;
  /** Whether the bytes start with a byte-order mark. */
  readonly bom: boolean;
}

export interface DecodedSource extends SourceEncoding {
  /** Without the byte-order mark, and with line ends as they are. */
  readonly text: string;
  /** Why `text` is only a best effort, which may be read but must not be written back. */
  readonly error?: string;
}

const CODING_LINE = /^(?:[ \t\f]*(?:#[^\r\n]*)?(?:\r\n?|\n))??[ \t\f]*#[^\r\n]*?coding[:=][ \t]*([-\w.]+)/;

/** A coding line is far shorter. This keeps a one-line data file from being searched to its end. */
const HEAD_LENGTH = 4096;

/**
 * Decodes as Python does, by the byte-order mark or the coding line and otherwise as UTF-8. UTF-16 and UTF-32
 * with a mark are read too. Unless there is an `error`, `encodeSource` gives back the same bytes.
 */
export function decodeSource(source: Uint8Array): DecodedSource {
  const bytes = Buffer.from(source.buffer, source.byteOffset, source.byteLength);
  const marked = markedCodec(bytes);
  const bom = marked !== undefined;
  const head = bom && marked !== UTF_8 ? "" : bytes.toString("latin1", bom ? 3 : 0, HEAD_LENGTH);
  const name = CODING_LINE.exec(head)?.[1];
  const declared = name === undefined ? undefined : declaredCodec(name);
  const codec = marked ?? declared ?? UTF_8;
  const whole = codec.decode(bytes);
  const decoded = { text: bom ? whole.slice(1) : whole, encoding: codec.name, bom };
  if (name !== undefined && declared !== codec) {
    const error = declared
      ? `The coding line says ${name}, but the file starts with UTF-8's byte-order mark`
      : `The coding line names an unknown or unsupported encoding: ${name}`;
    return { ...decoded, error };
  }
  const fault = findBadByte(codec, bytes, whole);
  if (fault === undefined) return decoded;
  const remedy =
    name === undefined && !bom ? ". Save the file as UTF-8, or name its encoding in a coding line" : "";
  return { ...decoded, error: fault + remedy };
}

function findBadByte(codec: Codec, bytes: Buffer, text: string): string | undefined {
  if (codec === UTF_8 && isUtf8(bytes)) return undefined;
  // In a legacy codec the replacement character stands for a byte without a meaning, even if it maps back to it.
  const replaced = /^(?:utf|gb18030)/.test(codec.name) ? -1 : text.indexOf("\ufffd");
  const encoded = codec.encode(replaced < 0 ? text : text.slice(0, replaced));
  if (encoded.equals(bytes)) return undefined;
  let index = 0;
  while (index < bytes.length - 1 && encoded[index] === bytes[index]) index++;
  const line = new LineMap(codec.decode(bytes.subarray(0, index))).lineCount;
  return `The byte 0x${bytes.toString("hex", index, index + 1)} on line ${line} is not valid ${codec.name}`;
}

/** Throws a `RangeError` that names the character and its line if the encoding cannot hold the text. */
export function encodeSource(text: string, { encoding, bom }: SourceEncoding): Uint8Array {
  const codec = codecNamed(encoding);
  if (codec === undefined) throw new RangeError(`Unknown or unsupported encoding: ${encoding}`);
  if (bom && !codec.name.startsWith("utf")) throw new RangeError(`${encoding} has no byte-order mark`);
  const whole = bom ? `\ufeff${text}` : text;
  const bytes = codec.encode(whole);
  const readBack = codec.decode(bytes);
  if (readBack === whole) return bytes;
  let index = 0;
  while (whole[index] === readBack[index]) index++;
  const point = whole.codePointAt(index) ?? 0;
  const number = point.toString(16).toUpperCase().padStart(4, "0");
  const line = new LineMap(whole).positionAt(index).line + 1;
  throw new RangeError(
    `${encoding} cannot hold '${String.fromCodePoint(point)}' (U+${number}) on line ${line}`,
  );
}
