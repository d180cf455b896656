/** The fields of Sphinx (`:param int x: …`), Epytext (`@param x: …`) and Doxygen (`@param[in] x …`). */
import {
  isName,
  joinTypeLines,
  named,
  newEntry,
  rangeOfItem,
  readName,
  type Span,
  setType,
  spanOf,
  splitAtCommas,
  withAsciiMarks,
} from "./entries.ts";
import { readFormattedEntries } from "./formatted-entries.ts";
import { hangingText, type Item, type Line, rangeOf } from "./lines.ts";
import type { Docstring, Entry, EntryListName, NamedEntry, NamedListName, Range } from "./model.ts";
import { findColon, findOutside, looksLikeType, openBrackets } from "./scan.ts";
import { LIST_TITLES } from "./section-names.ts";

type Meaning =
  | { does: "name" | "type"; list: NamedListName }
  | { does: "result" | "resultType"; list: "returns" | "yields" }
  | { does: "exception"; list: "raises" | "warns" }
  | { does: "list"; list: EntryListName }
  | { does: "meta" | "see" | "note" | "warning" | "deprecation" };

/** napoleon can write each of these as one field, under the list's title. */
const LISTS_AS_FIELDS = ["warns", "parameters", "keywordParameters", "otherParameters", "receives"] as const;

const TAGS: readonly [Meaning, string][] = [
  [{ does: "name", list: "parameters" }, "param,parameter,arg,argument"],
  [{ does: "name", list: "keywordParameters" }, "keyword,key,kwarg,kwparam"],
  [{ does: "name", list: "attributes" }, "var,ivar,cvar"],
  [{ does: "type", list: "parameters" }, "type,paramtype"],
  [{ does: "type", list: "keywordParameters" }, "kwtype"],
  [{ does: "type", list: "attributes" }, "vartype"],
  [{ does: "result", list: "returns" }, "return,returns,retval"],
  [{ does: "result", list: "yields" }, "yield,yields"],
  [{ does: "resultType", list: "returns" }, "rtype,returntype"],
  [{ does: "resultType", list: "yields" }, "ytype,yieldtype"],
  [{ does: "exception", list: "raises" }, "raise,raises,except,exception,throw,throws"],
  ...LISTS_AS_FIELDS.map((list): [Meaning, string] => [
    { does: "list", list },
    LIST_TITLES[list].toLowerCase(),
  ]),
  [{ does: "meta" }, "meta"],
  [{ does: "see" }, "see,seealso,sa"],
  [{ does: "note" }, "note"],
  [{ does: "warning" }, "warning,warn"],
  [{ does: "deprecation" }, "deprecated"],
];

const MEANINGS = new Map(TAGS.flatMap(([meaning, tags]) => tags.split(",").map((tag) => [tag, meaning])));
const LONG_TAGS = [...MEANINGS.keys()].filter((tag) => tag.includes(" ")).join("|");
const TAG = new RegExp(`^[:@\\\\](${LONG_TAGS}|[a-z]+)(?= |[:\uff1a](?!\`)|$|(?<=param)\\[)`, "i");
/** Doxygen's `@param[in]`. */
const DIRECTION = /^ ?\[(in|out|in, ?out|inout)\]/;

interface Field {
  meaning: Meaning;
  tag: string;
  /** What stands between the tag and the colon. */
  argument: Span;
  body: Span;
  /** The field from its body on. */
  content: Item;
  range: Range;
  style: "sphinx" | "epytext";
}

export function startsField(text: string): boolean {
  return MEANINGS.has(TAG.exec(text)?.[1]?.toLowerCase() ?? "");
}

function readField(written: Item, docstring: Docstring): Field | undefined {
  const tag = TAG.exec(written.head.text)?.[1] ?? "";
  const meaning = MEANINGS.get(tag.toLowerCase());
  if (!meaning) return undefined;
  if (isDoxygenField(written.head.text, tag)) return readDoxygenField(written, tag, meaning);
  const item = joinTypeLines(
    withAsciiMarks(written),
    (text) => findColon(text.slice(1)) < 0 && openBrackets(text) > 0,
  );
  const { head } = item;
  const range = rangeOfItem(item);
  let from = 1 + tag.length;
  // `:param: x: …` puts a colon too many before the name.
  if (meaning.does === "name" && head.text[from] === ":") from++;
  const found = findColon(head.text.slice(from));
  let end = from + found;
  if (found < 0) {
    const takesName = meaning.does === "name" || meaning.does === "type" || meaning.does === "meta";
    end = from + (takesName ? (/^ *\S*/.exec(head.text.slice(from))?.[0].length ?? 0) : 0);
    docstring.warnings.push({ message: `The field "${tag}" lacks a colon`, range });
  }
  const style = head.text[0] === ":" ? "sphinx" : "epytext";
  return { meaning, tag, argument: spanOf(head, from, end), ...contentAfter(item, end + 1), range, style };
}

function contentAfter({ head, body }: Item, from: number): Pick<Field, "body" | "content"> {
  const first = spanOf(head, Math.min(from, head.text.length));
  const content = {
    head: { text: first.text, indent: head.indent + from + 1, start: first.range.start },
    body,
  };
  return { content, body: { text: hangingText(first.text, body), range: rangeOf([content.head, ...body]) } };
}

/** Doxygen has no colon after the name, so one that comes after a few words belongs to the sentence. */
function isDoxygenField(text: string, tag: string): boolean {
  if (text[0] === ":") return false;
  const rest = withAsciiMarks({ head: { text, indent: 0, start: 0 }, body: [] }).head.text.slice(
    1 + tag.length,
  );
  const colon = findColon(rest);
  if (DIRECTION.test(rest) || colon < 0) return openBrackets(rest) <= 0 || DIRECTION.test(rest);
  const words = findOutside(rest.slice(0, colon).trim().replaceAll(", ", ","), " ").length + 1;
  return words > 2;
}

function readDoxygenField(item: Item, tag: string, meaning: Meaning): Field {
  const { head } = item;
  const direction = DIRECTION.exec(head.text.slice(1 + tag.length));
  const from = 1 + tag.length + (direction?.[0].length ?? 0);
  const takesWord = /^(?:name|type|meta|exception)$/.test(meaning.does);
  const [word = "", name = ""] = (takesWord && /^ *([^\s:]*):?/.exec(head.text.slice(from))) || [];
  const { body, content } = contentAfter(item, from + word.length);
  if (direction) body.text = `(${direction[1]}) ${body.text}`.trimEnd();
  const argument = spanOf(head, from, from + word.indexOf(name) + name.length);
  return { meaning, tag, argument, body, content, range: rangeOfItem(item), style: "epytext" };
}

function lineOf({ text, range }: Span): Line {
  return { text, indent: 0, start: range.start };
}

/** Splits `int x`, `x (int)` and `x, y` into names and a type. */
function readArgument(argument: Span): { names: Span[]; type?: Span } {
  const line = lineOf(argument);
  const { text } = argument;
  const names = splitAtCommas(line, text.length).map(readName);
  if (names.length > 0 && names.every((name) => isName(name.text))) return { names };
  const open = text.endsWith(")") ? findOutside(text, "(")[0] : undefined;
  if (open)
    return { names: [readName(spanOf(line, 0, open))], type: spanOf(line, open + 1, text.length - 1) };
  // The name ends the argument, which is the only end that a type over several lines leaves in place.
  const name = text.slice(text.lastIndexOf(" ") + 1);
  const range = { start: argument.range.end - name.length, end: argument.range.end };
  return { names: [readName({ text: name, range })], type: spanOf(line, 0, text.length - name.length) };
}

function oneLine({ text, range }: Span): Span {
  return { text: text.includes("\n") ? text.split(/\s+/).join(" ") : text, range };
}

/** Gathers the fields of one docstring. Types wait for `finish`, as they may come before their names. */
export class FieldReader {
  readonly #docstring: Docstring;
  readonly #types: { field: Field; previous?: NamedEntry }[] = [];
  #previous?: NamedEntry;

  constructor(docstring: Docstring) {
    this.#docstring = docstring;
  }

  /** Returns false for a field that has no place in the model, and so stays text. */
  add(item: Item): boolean {
    const docstring = this.#docstring;
    const field = readField(item, docstring);
    if (!field) return false;
    const { meaning, argument, body, range, style } = field;
    const entry: Entry = { description: body.text, range, style };
    switch (meaning.does) {
      case "name":
        return this.#addNames(field, entry, meaning.list);
      case "type":
      case "resultType":
        this.#types.push({ field, previous: this.#previous });
        return true;
      case "result":
      case "exception":
      case "list":
        return this.#addValues(field, entry, meaning.list);
      case "meta":
        if (argument.text) docstring.meta.push({ name: argument.text, value: body.text, range, style });
        return argument.text !== "";
    }
    if (argument.text || (meaning.does === "deprecation" && docstring.deprecation)) return false;
    const section = { title: field.tag, text: body.text, range, style };
    if (meaning.does === "see") docstring.seeAlso.push(entry);
    else if (meaning.does === "deprecation") docstring.deprecation = section;
    else docstring.admonitions.push({ kind: meaning.does, ...section });
    return true;
  }

  #addNames({ argument }: Field, entry: Entry, list: NamedListName): boolean {
    if (!argument.text) return false;
    const { names, type } = readArgument(argument);
    setType(entry, type);
    for (const name of names) {
      this.#previous = named(entry, name);
      this.#docstring[list].push(this.#previous);
    }
    return true;
  }

  #addValues({ meaning, tag, argument, content }: Field, entry: Entry, name: EntryListName): boolean {
    const list: Entry[] = this.#docstring[name];
    const mayBeFormatted = !argument.text && meaning.does !== "exception";
    const formatted = mayBeFormatted ? readFormattedEntries(content, name, tag) : undefined;
    if (formatted) {
      for (const entry of formatted) list.push(entry);
      return true;
    }
    if (meaning.does === "list" && name !== "warns") return false;
    if (
      meaning.does === "exception" &&
      !argument.text &&
      /^\S*(?:Error|Exception)\W?$/.test(entry.description)
    ) {
      list.push({ ...entry, description: "", type: entry.description, typeSpec: entry.description });
    } else if (meaning.does === "result" && argument.text && !looksLikeType(argument.text)) {
      list.push({ ...entry, description: `${argument.text}: ${entry.description}`.trimEnd() });
    } else {
      setType(entry, argument);
      list.push(entry);
    }
    return true;
  }

  finish(): void {
    this.#applyTypes();
    // Editors' templates leave a bare `:return:`, which says nothing and has no form in the other styles.
    const { returns } = this.#docstring;
    const [only] = returns;
    if (only && returns.length === 1 && !(only.name || only.typeSpec || only.description)) returns.pop();
  }

  #applyTypes(): void {
    if (this.#types.length === 0) return;
    const docstring = this.#docstring;
    const { parameters, keywordParameters, attributes } = docstring;
    const byName = (entries: NamedEntry[]) => new Map(entries.map((entry) => [bare(entry.name), entry]));
    const anywhere = byName([...attributes, ...keywordParameters, ...parameters]);
    const within = new Map([attributes, keywordParameters].map((list) => [list as Entry[], byName(list)]));
    for (const { field, previous } of this.#types) {
      const { meaning, argument, range, style } = field;
      const type = oneLine(field.body);
      if (meaning.does === "resultType") {
        this.#setResultType(field, docstring[meaning.list]);
      } else if (meaning.does !== "type") {
      } else if (argument.text) {
        const name = readName(argument);
        const list = docstring[meaning.list];
        const key = bare(name.text);
        const entry =
          previous && bare(previous.name) === key
            ? previous
            : (within.get(list)?.get(key) ?? anywhere.get(key));
        entry?.nameRanges?.push(name.range);
        const target = entry ?? named({ description: "", range, style }, name);
        if (!entry) list.push(target);
        this.#setType(target, type, range);
      } else if (previous) {
        this.#setType(previous, type, range);
      } else {
        docstring.type = docstring.type ? `${docstring.type}, ${type.text}` : type.text;
      }
    }
  }

  #setResultType({ argument, body, range, style }: Field, list: Entry[]): void {
    const last = list.at(-1);
    const type = oneLine(argument.text ? { ...body, text: `${argument.text} ${body.text}`.trim() } : body);
    if (!last || last.type !== undefined) list.push(newEntry(style, range, "", type));
    // Several names may have been written as one entry.
    else
      for (const entry of list.slice(list.findLastIndex((other) => other.range !== last.range) + 1))
        setType(entry, type);
  }

  #setType(entry: NamedEntry, type: Span, range: Range): void {
    if (entry.typeSpec === undefined) {
      setType(entry, type);
    } else if (entry.typeSpec !== type.text && type.text) {
      this.#docstring.warnings.push({ message: `"${entry.name}" has a second type`, range });
      entry.description = `${entry.description}${entry.description ? "\n\n" : ""}Type: ${type.text}`;
    }
  }
}

function bare(name: string): string {
  return name.replace(/^\*+/, "");
}
