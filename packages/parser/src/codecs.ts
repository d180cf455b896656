/** Python's codecs, by any of their names. */
import { loadIconv } from "../assets/parser/load-iconv.cjs";

/** Neither direction fails: what cannot be converted is replaced, which the caller sees by converting back. */
export interface Codec {
  readonly name: string;
  decode(bytes: Buffer): string;
  encode(text: string): Buffer;
}

function builtIn(name: string, encoding: BufferEncoding): Codec {
  return { name, decode: (bytes) => bytes.toString(encoding), encode: (text) => Buffer.from(text, encoding) };
}

export const UTF_8 = builtIn("utf-8", "utf8");
const LATIN_1 = builtIn("latin-1", "latin1");
const ASCII: Codec = {
  ...LATIN_1,
  name: "ascii",
  decode: (bytes) => LATIN_1.decode(bytes).replace(/[\x80-\xff]/g, "\ufffd"),
};

function fromLibrary(name: string): Codec | undefined {
  const iconv = loadIconv();
  if (!iconv.encodingExists(name)) return undefined;
  return {
    name,
    decode: (bytes) => iconv.decode(bytes, name, { stripBOM: false }),
    encode: (text) => iconv.encode(text, name),
  };
}

/** Names of Python's that the library lacks, or reads as another codec. They are compared without punctuation. */
const ALIASES: readonly (readonly [RegExp, string])[] = [
  [/^(?:ms|ibm|csibm|windows)?(932|936|949|950)$/, "cp$1"],
  [/^iso8859(\d\d?)(?:19\d\d|2001)$/, "iso-8859-$1"],
  [/^uhc$/, "cp949"],
  [/^mskanji$/, "cp932"],
  [/^ujis$/, "euc-jp"],
  [/^(?:korean|ksx1001|ksc5601(?:1987)?)$/, "euc-kr"],
  [/^(?:euccn|eucgb2312cn|gb2312(?:1980|80)|chinese)$/, "gb2312"],
  [/^gb180302000$/, "gb18030"],
  [/^big5tw$/, "big5"],
  [/^hkscs$/, "big5-hkscs"],
  [/^mac(?:latin2|centraleurope)$/, "mac-centeuro"],
  [/^(?:r8|cp1051|ibm1051)$/, "hp-roman8"],
  [/^(?:cp154|ptcp154|csptcp154|cyrillicasian)$/, "pt154"],
  [/^(?:kz1048|strk10482002)$/, "rk1048"],
];

/** The library knows these too, but no source file can declare them. */
const NOT_FOR_SOURCE = /^(?:utf|ucs|unicode|cesu|base64|hex|binary|_)/;

/** The codec that a coding line may name. */
export function declaredCodec(declared: string): Codec | undefined {
  const name = declared.toLowerCase().replaceAll("_", "-");
  const bare = name.replace(/[^a-z\d]/g, "");
  // Emacs adds the kind of line ending, as in `utf-8-unix`, and Python allows for that.
  if (name.startsWith("utf-8-") || /^(?:utf8(?:ucs[24])?|utf|u8|cp65001)$/.test(bare)) return UTF_8;
  if (/^(?:latin-1|iso-8859-1|iso-latin-1)(?:-|$)/.test(name)) return LATIN_1;
  if (/^(?:latin1?|l1|8859|iso8859(?:1|11987)?|(?:cp|ibm)819|isoir100|csisolatin1)$/.test(bare))
    return LATIN_1;
  if (/^(?:(?:us|cs)?ascii|us|646|(?:cp|ibm)367|ansix3419[68][68]|iso646(?:us|irv1991)|isoir6)$/.test(bare))
    return ASCII;
  if (NOT_FOR_SOURCE.test(bare) || bare in Object.prototype) return undefined;
  const alias = ALIASES.find(([pattern]) => pattern.test(bare));
  return fromLibrary(alias === undefined ? name : bare.replace(alias[0], alias[1]));
}

/** UTF-32 comes first, since its little-endian mark starts with that of UTF-16. */
const MARKS: readonly (readonly [string, readonly number[]])[] = [
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-32-le", [0xff, 0xfe, 0, 0]],
  ["utf-32-be", [0, 0, 0xfe, 0xff]],
  ["utf-16-le", [0xff, 0xfe]],
  ["utf-16-be", [0xfe, 0xff]],
];

/** The codec that a byte-order mark stands for. */
export function markedCodec(bytes: Uint8Array): Codec | undefined {
  const found = MARKS.find(([, mark]) => mark.every((byte, index) => bytes[index] === byte));
  return found && codecNamed(found[0]);
}

export function codecNamed(name: string): Codec | undefined {
  return /^utf-(?:16|32)-[lb]e$/.test(name) ? fromLibrary(name) : declaredCodec(name);
}
