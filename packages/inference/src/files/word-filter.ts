/** How a word is used, as far as its neighbouring characters tell. */
export type Usage = "anywhere" | "called" | "defined" | "receiver" | "base" | "class" | "stored";

const SALT: Readonly<Record<Usage, number>> = {
  anywhere: 0,
  called: 0x3c6ef372,
  defined: 0x1b873593,
  receiver: 0x27d4eb2f,
  base: 0x165667b1,
  class: 0x5bd1e995,
  stored: 0x2545f491,
};

const MIN_BITS = 1024;
const OPEN_PARENTHESIS = 40;
const DOT = 46;
const COLON = 58;
const EQUALS = 61;
const SPACE = 32;
const QUOTE = 34;
const APOSTROPHE = 39;

const ASCII_WORD = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(/\w/.test(String.fromCharCode(code))),
);

const isWordCode = (code: number): boolean => code > 127 || ASCII_WORD[code] === 1;
const extend = (hash: number, code: number): number => (Math.imul(hash, 31) + code) | 0;

function hashOf(word: string): number {
  let hash = 0;
  for (let i = 0; i < word.length; i++) hash = extend(hash, word.charCodeAt(i));
  return hash;
}

const DEF = hashOf("def");
const CLASS = hashOf("class");

/**
 * A Bloom filter of the words in one text, an eighth of its size. It says which files cannot mention a name,
 * so a search opens only the others. It errs only towards "may".
 */
export class WordFilter {
  readonly #bits: Int32Array;
  readonly #shift: number;

  constructor(text: string) {
    this.#shift = Math.clz32(Math.max(text.length, MIN_BITS) - 1);
    this.#bits = new Int32Array(2 ** (32 - this.#shift) / 32);
    this.#addWords(text);
  }

  /** The key for `hasAll`, worked out once for all files. */
  static keyOf(word: string, usage: Usage): number {
    return hashOf(word) ^ SALT[usage];
  }

  hasAll(keys: readonly number[]): boolean {
    for (const key of keys) {
      if (!this.#isSet(Math.imul(key, 0x9e3779b1)) || !this.#isSet(Math.imul(key, 0x85ebca6b))) return false;
    }
    return true;
  }

  #addWords(text: string): void {
    let previous = 0;
    let headerEnd = 0;
    for (let i = 0; i < text.length; i++) {
      let code = text.charCodeAt(i);
      if (!isWordCode(code)) continue;
      const before = i > 0 ? text.charCodeAt(i - 1) : 0;
      let hash = 0;
      while (isWordCode(code)) {
        hash = extend(hash, code);
        code = ++i < text.length ? text.charCodeAt(i) : 0;
      }
      this.#add(hash);
      const next = code === SPACE && i + 1 < text.length ? text.charCodeAt(i + 1) : code;
      if (previous === CLASS) {
        this.#add(hash ^ SALT.class);
        if (next === OPEN_PARENTHESIS || text[i] === "[") headerEnd = text.indexOf("):", i);
      } else if (i <= headerEnd) this.#add(hash ^ SALT.base);
      if (previous === DEF || previous === CLASS || next === EQUALS || next === COLON)
        this.#add(hash ^ SALT.defined);
      else if (next === OPEN_PARENTHESIS) this.#add(hash ^ SALT.called);
      else if (code === DOT) this.#add(hash ^ SALT.receiver);
      // An attribute that ends its chain, or a whole string, which `setattr` may take.
      const isQuoted = before === code && (code === QUOTE || code === APOSTROPHE);
      if (isQuoted || (before === DOT && code !== DOT && code !== OPEN_PARENTHESIS))
        this.#add(hash ^ SALT.stored);
      // A keyword counts only when the name follows it on the same line.
      previous = code === SPACE ? hash : 0;
    }
  }

  #add(key: number): void {
    this.#set(Math.imul(key, 0x9e3779b1));
    this.#set(Math.imul(key, 0x85ebca6b));
  }

  #set(mixed: number): void {
    const bit = mixed >>> this.#shift;
    this.#bits[bit >>> 5] = (this.#bits[bit >>> 5] ?? 0) | (1 << bit);
  }

  #isSet(mixed: number): boolean {
    const bit = mixed >>> this.#shift;
    return ((this.#bits[bit >>> 5] ?? 0) & (1 << bit)) !== 0;
  }
}
