/** Sphinx fields (`:param int x: …`) and Epytext fields (`@param x: …`). */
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
} from "./entries.ts";
import { readFormattedEntries } from "./formatted-entries.ts";
import { hangingText, type Item, type Line, rangeOf } from "./lines.ts";
import type { Docstring, Entry, EntryListName, NamedEntry, NamedListName, Range } from "./model.ts";
import { findColon, findOutside, looksLikeType, openBrackets } from "./scan.ts";

type Meaning =
  | { does: "name" | "type"; list: NamedListName }
  | { does: "result" | "resultType"; list: "returns" | "yields" }
  | { does: "exception"; list: "raises" | "warns" }
  | { does: "list"; list: EntryListName }
  | { does: "meta" | "see" | "note" | "warning" | "deprecation" };

const TAGS: readonly [Meaning, string][] = [
  [{ does: "name", list: "parameters" }, "param,parameter,arg,argument"],
  [{ does: "name", list: "keywordParameters" }, "keyword,key,kwarg,kwparam"],
  [{ does: "name", list: "attributes" }, "var,ivar,cvar"],
  [{ does: "type", list: "parameters" }, "type,paramtype"],
  [{ does: "type", list: "keywordParameters" }, "kwtype"],
  [{ does: "type", list: "attributes" }, "vartype"],
  [{ does: "result", list: "returns" }, "return,returns"],
  [{ does: "result", list: "yields" }, "yield,yields"],
  [{ does: "resultType", list: "returns" }, "rtype,returntype"],
  [{ does: "resultType", list: "yields" }, "ytype,yieldtype"],
  [{ does: "exception", list: "raises" }, "raise,raises,except,exception,throws"],
  [{ does: "list", list: "warns" }, "warns"],
  [{ does: "list", list: "parameters" }, "parameters"],
  [{ does: "list", list: "keywordParameters" }, "keyword arguments"],
  [{ does: "list", list: "otherParameters" }, "other parameters"],
  [{ does: "list", list: "receives" }, "receives"],
  [{ does: "meta" }, "meta"],
  [{ does: "see" }, "see,seealso"],
  [{ does: "note" }, "note"],
  [{ does: "warning" }, "warning,warn"],
  [{ does: "deprecation" }, "deprecated"],
];

const MEANINGS = new Map(TAGS.flatMap(([meaning, tags]) => tags.split(",").map((tag) => [tag, meaning])));
const TAG = /^[:@](keyword arguments|other parameters|[a-z]+)(?= |:(?!`)|$)/i;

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
  const item = joinTypeLines(written, (text) => findColon(text.slice(1)) < 0 && openBrackets(text) > 0);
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
  const first = spanOf(head, Math.min(end + 1, head.text.length));
  const content = {
    head: { text: first.text, indent: head.indent + end + 2, start: first.range.start },
    body: item.body,
  };
  const body = { text: hangingText(first.text, item.body), range: rangeOf([content.head, ...item.body]) };
  const style = head.text[0] === "@" ? "epytext" : "sphinx";
  return { meaning, tag, argument: spanOf(head, from, end), body, content, range, style };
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
      for (const each of formatted) list.push(each);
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
      for (const entry of list.slice(list.findLastIndex((each) => each.range !== last.range) + 1))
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
