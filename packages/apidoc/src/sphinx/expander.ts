/**
 * Fills pages from reST, acting on its `auto*` directives as autodoc and autosummary would.
 *
 * `scan.ts` cuts a document into prose, headings and the directives that matter here. The expander walks those
 * pieces with Sphinx's current module and class, finds what each names (`lookup.ts`) and has the collector describe
 * it. A summary's stub page is a template's output, expanded in the same way, so the hard case is ending: a
 * docstring may name its own object, and a class may hold itself. `conf.ts` reads `conf.py` without running it.
 */
import { posix } from "node:path";
import { toRst } from "@pylair/converters";
import { collectDefinitions, parseDocstring, parseInline } from "@pylair/docstring";
import type { Collector } from "../collect/collector.ts";
import { statedSignature } from "../collect/signatures.ts";
import type { Document, Documents } from "../documents/documents.ts";
import { wordPattern } from "../links/link-docs.ts";
import { readOption } from "../member-options.ts";
import {
  type ApiObject,
  type Docs,
  isClass,
  objectsIn,
  type Page,
  type Part,
  type SummaryRow,
  shortName,
} from "../model.ts";
import type { Options } from "../options.ts";
import { hiddenContents, rowOf, summaryTables } from "../pages/layout.ts";
import { type PageList, staysInside } from "../pages/page-list.ts";
import { plainText } from "../sections.ts";
import { reasonOf } from "../warnings.ts";
import { declaredModule, declaredObjects } from "./declared.ts";
import { holdsDirectives } from "./docstring-directives.ts";
import { lookUpMember, lookUpModule, type Named } from "./lookup.ts";
import { type Directive, entriesOf, isDeclaring, LABEL, type Piece, scan } from "./scan.ts";
import { objectType, templateVariables } from "./template-variables.ts";
import type { Templates } from "./templates.ts";
import { readToctree } from "./toctree.ts";

/** What one document has said so far. */
interface State {
  readonly page: Page;
  readonly source: Document;
  readonly headingStyles: string[];
  /** Those that are being expanded, so that one which names its own object ends. */
  readonly docstrings: readonly string[];
  module: string | undefined;
  cls: string | undefined;
}

/** Options that only Sphinx acts on, which a module's directive passes on. */
const PASSED_ON = /^(?:platform|synopsis|deprecated|no-index-entry)$/;
/** Of stub pages within stub pages. A class that holds itself would give no end of them. */
const MAX_STUB_DEPTH = 24;

export class Expander {
  /** The documents that are still to be read, by the path of their page. */
  readonly documents = new Map<string, Document>();
  /** Lays out a stub page for which the user has no template, in place of the built-in one. */
  standardPage: ((page: Page, named: Named) => void) | undefined;
  readonly #collector: Collector;
  readonly #pages: PageList;
  readonly #templates: Templates;
  readonly #reader: Documents;
  readonly #options: Options;
  #depth = 0;

  constructor(
    collector: Collector,
    pages: PageList,
    templates: Templates,
    reader: Documents,
    options: Options,
  ) {
    this.#collector = collector;
    this.#pages = pages;
    this.#templates = templates;
    this.#reader = reader;
    this.#options = options;
  }

  fill(page: Page, source: Document): void {
    const state: State = {
      page,
      source,
      headingStyles: [],
      docstrings: [],
      module: undefined,
      cls: undefined,
    };
    for (const part of this.#parts(source.pieces, state)) page.parts.push(part);
    page.isMyst = source.isMyst;
    page.title = page.parts.find((part) => part.kind === "heading")?.title ?? page.title;
  }

  /** False if the user has no template for such an object. */
  fillFromUserTemplate(page: Page, object: ApiObject): boolean {
    const { reader } = this.#collector;
    const named =
      object.kind === "module" ? lookUpModule(reader, object.name) : lookUpMember(reader, object.name);
    const template = named && this.#templates.nameFor(objectType(named));
    if (!named || !template || !this.#templates.fileOf(template)) return false;
    this.fill(page, this.#render(named, template, true));
    return true;
  }

  describe(named: Named, options: Options): ApiObject {
    const collector = this.#collector;
    return named.entity
      ? collector.lone(named.entity, named.placement, options)
      : collector.module(named.module, options);
  }

  #render(named: Named, template: string, isRecursive: boolean): Document {
    const variables = templateVariables(this.#collector.reader, named, isRecursive, this.#options);
    const file = this.#templates.fileOf(template) ?? template;
    try {
      return this.#reader.read(this.#templates.render(template, variables), { file, line: 1 });
    } catch (error) {
      const reason = reasonOf(error).replace(/^\([^)]*\)\s*|(?<=\n)\s*(?:Error: )?/g, "");
      throw new Error(`${file}: the template fails for ${named.name}: ${reason.replaceAll("\n", " ")}`);
    }
  }

  #warn({ source }: State, line: number, message: string): void {
    this.#collector.reader.workspace.warnings.add(source.placeOf(line), message);
  }

  #parts(pieces: readonly Piece[], state: State): Part[] {
    return pieces.flatMap((piece): Part[] => {
      if (piece.kind === "prose")
        return [{ kind: "prose", docs: this.#prose(piece.text, piece.line, state) }];
      if (piece.kind === "verbatim") return [{ kind: "directive", source: piece.text }];
      if (piece.kind === "directive") return this.#directive(piece, state);
      if (!state.headingStyles.includes(piece.style)) state.headingStyles.push(piece.style);
      const level = state.headingStyles.indexOf(piece.style) + 1;
      return [{ kind: "heading", level, title: titleOf(piece.title, state), source: piece.source }];
    });
  }

  #prose(text: string, line: number, state: State): Docs {
    // Link targets may be defined anywhere in the document.
    const docs: Docs = {
      model: { ...parseDocstring(""), description: text, source: state.source.text },
      links: new Map(),
    };
    const warn = (written: string, message: string): void => {
      const before = text.slice(0, Math.max(0, text.search(wordPattern(written))));
      this.#warn(state, line + before.split("\n").length - 1, message);
    };
    this.#collector.unlinked.push({
      docs,
      module: state.module,
      shownClass: state.cls,
      page: state.page.path,
      warn,
    });
    return docs;
  }

  #directive(directive: Directive, state: State): Part[] {
    const { name, argument, source, indent } = directive;
    switch (name) {
      case "currentmodule":
        state.module = argument === "None" ? undefined : argument;
        return [{ kind: "directive", source }];
      case "module":
        state.module = argument;
        return this.#declared(
          [declaredModule(directive, state.source.placeOf(directive.line))],
          directive,
          state,
        );
      case LABEL:
        return [{ kind: "label", name: argument }];
      case "rubric":
        return [{ kind: "rubric", title: titleOf(argument, state), indent }];
      case "toctree": {
        const allPaths = (): string[] => [
          ...this.documents.keys(),
          ...this.#pages.pages.map(({ path }) => path),
        ];
        return [readToctree(directive, state.page, this.#pages.folder, allPaths)];
      }
      case "autosummary":
        return this.#summary(directive, state);
      default: {
        if (!isDeclaring(name)) return this.#auto(directive, state);
        const place = state.source.placeOf(directive.line);
        const objects = declaredObjects(this.#collector.reader, directive, state, place, this.#options);
        return this.#declared(objects, directive, state);
      }
    }
  }

  /** The content belongs to the last of the objects, and the head goes to Sphinx as it is written. */
  #declared(objects: readonly ApiObject[], directive: Directive, state: State): Part[] {
    const last = objects.at(-1);
    const inside = last && isClass(last) ? { ...state, cls: last.name } : state;
    const content = this.#parts(scan(directive.content, directive.contentLine), inside);
    if (!last) return [{ kind: "prose", docs: this.#prose(directive.source, directive.line, state) }];
    const head = directive.source.split("\n").slice(0, directive.contentLine - directive.line);
    return objects.map((object) => ({
      kind: "object",
      object,
      content: object === last ? content : [],
      showsMembers: false,
      source: object === last ? head.join("\n") : "",
      indent: directive.indent,
    }));
  }

  #lookUp(written: string, { module, cls }: State, takesModules: boolean): Named | undefined {
    const { reader } = this.#collector;
    for (const prefix of [cls, module, ""]) {
      const name = prefix ? `${prefix}.${written}` : written;
      const found =
        prefix !== undefined && (lookUpMember(reader, name) ?? (takesModules && lookUpModule(reader, name)));
      if (found) return found;
    }
    return undefined;
  }

  #optionsOf(directive: Directive, state: State): Options {
    let options = this.#options;
    for (const [name, value] of directive.options) {
      const changes = readOption(name, value, options);
      const isKnown =
        changes !== undefined || PASSED_ON.test(name) || /^(?:annotation|autosummary.*)$/.test(name);
      if (typeof changes === "string" || !isKnown)
        this.#warn(state, directive.line, changes ?? `${directive.name} has no option ${name}`);
      else options = { ...options, ...changes };
    }
    return options;
  }

  #auto(directive: Directive, state: State): Part[] {
    const { reader } = this.#collector;
    const [, written = "", signature] = /^([^\s([]*)\s*(?:\[.*?\])?(\(.*)?/.exec(directive.argument) ?? [];
    const named =
      directive.name === "automodule" ? lookUpModule(reader, written) : this.#lookUp(written, state, false);
    if (!named) {
      this.#warn(state, directive.line, `${directive.name}: cannot find ${written}`);
      return [];
    }
    const options = this.#optionsOf(directive, state);
    let object = this.describe(named, options);
    if (directive.name === "autodecorator") object = { ...object, kind: "decorator" };
    // An accessor that can be called is shown under its own name.
    if (directive.name === "autoaccessorcallable")
      object = { ...object, name: object.name.replace(/\.__call__$/, "") };
    if (signature && named.entity)
      object.signatures = [statedSignature(reader, signature, named.entity.declaration.scope, options)];
    const annotation = directive.options.get("annotation");
    if (annotation !== undefined) {
      const [, type, value] = /^(?::\s*([^=]*?))?\s*(?:=\s*(.*))?$/.exec(annotation) ?? [
        undefined,
        undefined,
        annotation,
      ];
      object.type = type ? [{ text: type }] : undefined;
      object.value = value ? [{ text: value }] : undefined;
    }

    if (!named.entity) state.module = named.name;
    const inside = named.entity
      ? { ...state, module: object.module, cls: isClass(object) ? object.name : state.cls }
      : state;
    const content = [
      ...this.#expandDocstring(object, inside),
      ...this.#parts(scan(directive.content, directive.contentLine), inside),
    ];
    // A member that the content describes is not described again below it, so its own members move there.
    const described = new Map([...objectsIn(content)].map((shown) => [shown.name, shown]));
    for (const { name, members } of object.members)
      described.get(name)?.members.push(...members.filter((member) => !described.has(member.name)));
    object.members = object.members.filter(({ name, isOnlyEntry }) => isOnlyEntry || !described.has(name));
    // As the extension autodocsumm has it.
    if (directive.options.has("autosummary"))
      content.push(...summaryTables(object.members.map(rowOf), options));
    const part: Part = {
      kind: "object",
      object,
      content,
      showsMembers: true,
      indent: directive.indent,
      rstOptions: passedOn(directive),
    };
    if (options.noIndex) for (const shown of objectsIn([{ ...part, content: [] }])) shown.isUnindexed = true;
    return [part];
  }

  /** Takes a docstring that holds directives off its object, and reads it as a part of the document. */
  #expandDocstring(object: ApiObject, state: State): Part[] {
    const { unlinked, reader } = this.#collector;
    if (object.docs.length === 0) return [];
    const at = unlinked.findLastIndex(({ docs }) => docs.links === object.docs[0]?.links);
    const found = unlinked[at]?.found;
    if (!found || !holdsDirectives(found.text) || state.docstrings.includes(found.text)) return [];
    unlinked.splice(at, 1);
    object.docs.shift();
    const text = toRst(found.text, this.#options.napoleon);
    const { file, line } = reader.workspace.place(found.file, found.range.start);
    const source = this.#reader.read(text, { file, line: line + Number(found.text.startsWith("\n")) });
    return this.#parts(source.pieces, { ...state, source, docstrings: [...state.docstrings, found.text] });
  }

  #summary(directive: Directive, state: State): Part[] {
    const { options, indent } = directive;
    const brief: Options = {
      ...this.#options,
      members: false,
      inheritedMembers: false,
      privateMembers: false,
      specialMembers: false,
    };
    const rows: SummaryRow[] = [];
    const pages: string[] = [];
    for (const { text, line } of entriesOf(directive)) {
      const written = /^~?(\S*)/.exec(text)?.[1] ?? "";
      const named = this.#lookUp(written, state, true);
      if (!named) {
        this.#warn(state, line, `autosummary: cannot find ${written}`);
        continue;
      }
      rows.push({
        label: text.startsWith("~") ? shortName(written) : written,
        object: this.describe(named, brief),
      });
      const page = options.has("toctree") ? this.#stub(named, directive, state) : undefined;
      if (page) pages.push(page.path);
    }
    const asked = options.has("nosignatures") ? "none" : options.get("signatures");
    const signatures =
      (["long", "short", "none"] as const).find((style) => style === asked) ??
      this.#options.summarySignatures;
    const table: Part = { kind: "summary", rows, signatures, classes: options.get("class"), indent };
    return pages.length > 0 ? [table, { ...hiddenContents(pages, options.get("caption")), indent }] : [table];
  }

  #stub(named: Named, { options, line }: Directive, state: State): Page | undefined {
    const folder = this.standardPage
      ? this.#pages.folder
      : posix.join(posix.dirname(state.page.path), options.get("toctree") ?? "");
    if (!staysInside(folder) || this.#depth >= MAX_STUB_DEPTH) {
      this.#warn(
        state,
        line,
        `autosummary: no page for ${named.name}, as it would lie ${staysInside(folder) ? "too deep" : "outside the output folder"}`,
      );
      return undefined;
    }
    const wanted = this.#pages.wantedPath(named.name, folder);
    const document = this.#pages.at(wanted);
    const existing =
      this.#pages.of(named.name, named.kind) ?? (document?.isStub === false ? document : undefined);
    const written = this.documents.get(wanted);
    const { summaryGenerates, overwrite } = this.#options;
    if (existing || (!summaryGenerates && !written)) return existing;

    this.documents.delete(wanted);
    const page = this.#pages.addFor(named.name, named.kind, state.page.path, folder);
    const template = this.#templates.nameFor(objectType(named), options.get("template"));
    this.#depth++;
    if (written && !(summaryGenerates && overwrite)) this.fill(page, written);
    else if (this.standardPage && !this.#templates.fileOf(template)) this.standardPage(page, named);
    else this.fill(page, this.#render(named, template, options.has("recursive")));
    this.#depth--;
    return page;
  }
}

const titleOf = (markup: string, { source }: State): string =>
  plainText(parseInline(markup, collectDefinitions(source.text)))
    .replaceAll(" --- ", " — ")
    .replaceAll(" -- ", " – ")
    .trim();

function passedOn({ options }: Directive): string[] {
  return [...options]
    .filter(([name]) => PASSED_ON.test(name))
    .map(([name, value]) => `:${name}: ${value}`.trimEnd());
}
