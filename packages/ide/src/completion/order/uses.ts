/** How the text uses each attribute name: how often, how near, and in lines how like the cursor's. */

import { lastName, type Member } from "@pylair/inference";
import type { Expression } from "@pylair/parser";
import type { Cursor } from "../item.ts";
import { HALF_DISTANCE } from "../ranking.ts";

/** Characters before the cursor, and half as many after it, that are read. */
const REACH = 24_000;
/** Characters that are compared to tell how alike two places are. */
const COMPARED = 60;
/** Uses that are read in each other file. */
const MAX_USES_ELSEWHERE = 60;
/** A chain that is longer is no name for a receiver, and generated files have endless ones. */
const MAX_RECEIVER_LENGTH = 80;

const ATTRIBUTE = /\.([A-Za-z_]\w*)/g;
const NAME = /[A-Za-z_]\w*/y;

/** The uses of one name on one kind of receiver. */
export class Uses {
  count = 0;
  /** Near ones count 1, and far ones little. */
  before = 0;
  after = 0;
  /** The most characters that a use shares with the cursor, before its receiver and after its name. */
  lead = 0;
  trail = 0;
  /** Those that came next after the name that this receiver had last. */
  successions = 0;
  calls = 0;
  /** The offset of the last one before the cursor. */
  latest = -1;
}

export interface UsesOfName {
  /** On the very same text, such as `self.lexer`. */
  readonly onReceiver: Uses;
  /** On anything that ends in the same word, such as `lexer`. */
  readonly onWord: Uses;
  readonly onAnything: Uses;
  /** On the same word, in other files. */
  readonly elsewhere: Uses;
}

const unused = (): UsesOfName => ({
  onReceiver: new Uses(),
  onWord: new Uses(),
  onAnything: new Uses(),
  elsewhere: new Uses(),
});
const UNUSED = unused();

const isWordCode = (code: number): boolean =>
  (code >= 97 && code <= 122) || (code >= 65 && code <= 90) || (code >= 48 && code <= 57) || code === 95;
const [SPACE, DOT] = [32, 46];

/** Where the names and dots that end at `dot` begin. */
function chainStart(text: string, dot: number): number {
  let at = dot;
  const isInChain = (code: number): boolean => code === DOT || isWordCode(code);
  while (at > dot - MAX_RECEIVER_LENGTH && isInChain(text.charCodeAt(at - 1))) at--;
  return at;
}

/** How many characters two texts share from these offsets on, going by `step` and passing over spaces. */
function sharedLength(a: string, from: number, b: string, other: number, step: 1 | -1): number {
  let shared = 0;
  for (let [i, j] = [from, other]; shared < COMPARED; shared++, i += step, j += step) {
    while (a.charCodeAt(i) === SPACE) i += step;
    while (b.charCodeAt(j) === SPACE) j += step;
    if (a.charCodeAt(i) !== b.charCodeAt(j)) break;
  }
  return shared;
}

const endsIn = (text: string, dot: number, word: string): boolean =>
  text.startsWith(word, dot - word.length) && !isWordCode(text.charCodeAt(dot - word.length - 1));

export class AttributeUses {
  readonly #byName = new Map<string, UsesOfName>();
  readonly #wanted: ReadonlySet<string>;
  readonly #cursor: Cursor;
  readonly #leadEnd: number;
  readonly #trailStart: number;
  /** The name that this receiver had last before the cursor. */
  previous: string | undefined;

  constructor(
    cursor: Cursor,
    receiver: Expression,
    members: readonly Member[],
    otherTexts: readonly string[],
  ) {
    const { file, start } = cursor;
    this.#cursor = cursor;
    this.#wanted = new Set(members.map(({ name }) => name));
    this.#leadEnd = chainStart(file.text, receiver.end) - 1;
    NAME.lastIndex = start;
    this.#trailStart = start + (NAME.exec(file.text)?.[0].length ?? 0);
    const written = file.textOf(receiver);
    const word = receiver.kind === "Attribute" ? (lastName(receiver) ?? written) : written;
    this.#readOwnFile(written, word);
    for (const text of otherTexts) this.#readOther(text, word);
  }

  of(name: string): UsesOfName {
    return this.#byName.get(name) ?? UNUSED;
  }

  #entry(name: string): UsesOfName {
    const entry = this.#byName.get(name) ?? unused();
    this.#byName.set(name, entry);
    return entry;
  }

  #readOwnFile(written: string, word: string): void {
    const { file, start } = this.#cursor;
    const { text } = file;
    const from = Math.max(0, start - REACH);
    const onWord: string[] = [];
    let countBefore = 0;
    for (const { index, 1: name = "" } of text.slice(from, start + REACH / 2).matchAll(ATTRIBUTE)) {
      const dot = from + index;
      if (dot + 1 === start || !this.#wanted.has(name)) continue;
      const entry = this.#entry(name);
      const tallies = [entry.onAnything];
      if (endsIn(text, dot, word)) {
        tallies.push(entry.onWord);
        onWord.push(name);
        if (dot < start) countBefore++;
        const isSame = endsIn(text, dot, written) && text.charCodeAt(dot - written.length - 1) !== DOT;
        if (isSame) tallies.push(entry.onReceiver);
        if (isSame && dot < start) this.previous = name;
      }
      this.#tally(tallies, text, dot, name);
      const nearness = HALF_DISTANCE / (HALF_DISTANCE + Math.abs(dot - start));
      for (const uses of tallies) {
        uses[dot < start ? "before" : "after"] += nearness;
        if (dot < start) uses.latest = dot;
      }
    }
    // The uses on either side of the cursor are no neighbours: the one that is being written is between them.
    for (const [index, name] of onWord.entries()) {
      if (index > 0 && index !== countBefore && onWord[index - 1] === this.previous)
        this.#entry(name).onWord.successions++;
    }
  }

  #readOther(text: string, word: string): void {
    let previous: string | undefined;
    let left = MAX_USES_ELSEWHERE;
    const sought = `${word}.`;
    for (let at = text.indexOf(sought); at >= 0 && left > 0; at = text.indexOf(sought, at + 1)) {
      const dot = at + word.length;
      NAME.lastIndex = dot + 1;
      const name = endsIn(text, dot, word) ? NAME.exec(text)?.[0] : undefined;
      if (name === undefined || !this.#wanted.has(name)) continue;
      const { elsewhere } = this.#entry(name);
      this.#tally([elsewhere], text, dot, name);
      if (previous !== undefined && previous === this.previous) elsewhere.successions++;
      previous = name;
      left--;
    }
  }

  #tally(tallies: readonly Uses[], text: string, dot: number, name: string): void {
    const own = this.#cursor.file.text;
    const end = dot + 1 + name.length;
    const lead = sharedLength(text, chainStart(text, dot) - 1, own, this.#leadEnd, -1);
    const trail = sharedLength(text, end, own, this.#trailStart, 1);
    for (const uses of tallies) {
      uses.count++;
      uses.lead = Math.max(uses.lead, lead);
      uses.trail = Math.max(uses.trail, trail);
      if (text[end] === "(") uses.calls++;
    }
  }
}
