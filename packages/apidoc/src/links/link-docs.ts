/**
 * Finds what the cross-references and types in docstrings refer to, and warns of those that lead nowhere.
 *
 * Linking waits until all pages are laid out, since only then does `inventory.ts` know where each object is shown.
 * A name is tried from the inside out: the class, the module, the file's imports, the packages above, and last
 * other packages, which need not be installed. The hard part is not to cry wolf: a word in backticks or in a type
 * may be prose, and a dotted name that we do not know may be a dependency's. A target holds a name and no address.
 * Each writer finds that in `write/book.ts`, from the inventory, `other-projects.ts` or `python-docs.ts`.
 */

import { TYPE_ROLE } from "@pylair/converters";
import type { Block, CrossReference, Inline } from "@pylair/docstring";
import { type ClassDeclaration, type FoundDocs, finalDeclarations } from "@pylair/inference";
import { isStandardModule } from "@pylair/typeshed";
import type { Reader } from "../collect/reader.ts";
import { type Docs, isClass, linkKey, parentName, shortName, type Target } from "../model.ts";
import type { Options } from "../options.ts";
import { sectionsOf } from "../sections.ts";
import type { Meaning } from "../source/names.ts";
import type { Inventory } from "./inventory.ts";
import type { OtherProjects } from "./other-projects.ts";
import type { PageLinks } from "./page-links.ts";

/** Docs, and all that their names depend on. */
export interface UnlinkedDocs {
  readonly docs: Docs;
  /** The module under which they are shown. */
  readonly module?: string;
  readonly shownClass?: string;
  /** The path of the page, for its own prose. */
  readonly page?: string;
  readonly cls?: ClassDeclaration;
  readonly parameters?: readonly string[];
  /** Where a docstring is written. The text of a reST file has `warn` instead. */
  readonly found?: FoundDocs;
  readonly warn?: (written: string, message: string) => void;
}

const PYTHON_ROLE =
  /^(?:external[^:]*:)?(?:py:)?(?:class|func|meth|attr|mod|exc|obj|data|const|type|deco|autoref)$/;
const DOTTED_NAME = /^\.?[\p{L}_][\p{L}\p{N}_]*(?:\.[\p{L}_][\p{L}\p{N}_]*)*$/u;
/** Words that a type in a docstring may hold besides names: `list of int, default None`. */
const TYPE_WORDS = /^(?:of|or|and|optional|default)$/;
const NO_LINK = /^(?:None|True|False|self|cls)$/;

interface Found {
  readonly reference: CrossReference;
  /** Whether it is in a type that is more prose than code, where a word need not be a name. */
  readonly isLoose: boolean;
}

function addInlines(nodes: readonly Inline[], found: Found[], isLoose = false): void {
  for (const node of nodes) {
    if (node.kind === "reference") found.push({ reference: node, isLoose });
    else if ("children" in node) addInlines(node.children, found);
  }
}

function addBlocks(blocks: readonly Block[], found: Found[]): void {
  for (const block of blocks) {
    if ("content" in block) addInlines(block.content, found);
    else if ("body" in block) addBlocks(block.body, found);
    else if (block.kind === "list") addBlocks(block.items.flat(), found);
    else if (block.kind === "table")
      addInlines([...(block.header ?? []), ...block.rows.flat()].flat(), found);
    else if (block.kind === "definitions") {
      addInlines(
        block.items.flatMap(({ term }) => term),
        found,
      );
      addBlocks(
        block.items.flatMap(({ body }) => body),
        found,
      );
    }
  }
}

function isProse(type: readonly Inline[]): boolean {
  const isWord = (node: Inline | undefined): boolean =>
    node?.kind === "reference" && !TYPE_WORDS.test(node.text);
  const isSpace = (node: Inline | undefined): boolean => node?.kind === "code" && /^[\s-]+$/.test(node.text);
  return type.some((node, index) => isWord(node) && isSpace(type[index + 1]) && isWord(type[index + 2]));
}

function referencesIn({ model }: Docs): Found[] {
  const found: Found[] = [];
  for (const { blocks, rows } of sectionsOf(model)) {
    addBlocks(blocks, found);
    for (const { name, type, body } of rows) {
      addInlines(name, found);
      addInlines(type, found, isProse(type));
      addBlocks(body, found);
    }
  }
  return found;
}

export class DocsLinker {
  readonly #reader: Reader;
  readonly #inventory: Inventory;
  readonly #pages: PageLinks;
  readonly #others: OtherProjects;
  readonly #options: Options;
  #imported: ReadonlyMap<string, string> | undefined;

  constructor(
    reader: Reader,
    inventory: Inventory,
    pages: PageLinks,
    others: OtherProjects,
    options: Options,
  ) {
    this.#reader = reader;
    this.#inventory = inventory;
    this.#pages = pages;
    this.#others = others;
    this.#options = options;
  }

  link(unlinked: UnlinkedDocs): void {
    const { links } = unlinked.docs;
    for (const { reference, isLoose } of referencesIn(unlinked.docs)) {
      const { role, target: written } = reference;
      const isType = role === TYPE_ROLE;
      const elsewhere = isType ? undefined : this.#notPython(reference, unlinked);
      if (elsewhere) links.set(linkKey(reference), elsewhere);
      const isStated = PYTHON_ROLE.test(role) && !isType;
      if (!(isStated || isType || role === "" || role === "any") || !DOTTED_NAME.test(written)) continue;
      if (links.has(written) || NO_LINK.test(written) || (isType && TYPE_WORDS.test(written))) continue;
      if (role === "" && unlinked.parameters?.includes(written)) continue;
      const target = this.#resolve(reference, unlinked);
      if (target) {
        // A bare word in backticks links only to what this reference holds, or `id` and `type` would link too.
        if (role === "" && !written.includes(".") && !this.#inventory.find(target)) continue;
        // Now that it is known to be a relative name, its dot need not show.
        links.set(written, written.startsWith(".") ? { ...target, title: written.slice(1) } : target);
      } else if (isStated || (isType && !isLoose && /^[A-Z]\w*[a-z]|\./.test(written))) {
        this.#warn(
          unlinked,
          written,
          `cannot resolve ${isType ? `the type ${written}` : `:${role}:\`${written}\``}`,
        );
      }
    }
  }

  /** A page, a label or a web address, or a name that says which inventory it is in: `numpy:numpy.ndarray`. */
  #notPython({ role, target }: CrossReference, { page }: UnlinkedDocs): Target | undefined {
    if (PYTHON_ROLE.test(role)) return target.includes(":") ? this.#others.find("py", target) : undefined;
    const isAny = role === "" && page !== undefined && this.#options.defaultRoleIsAny;
    // The page of a module or class has its name, and there the object is meant.
    if ((role === "any" || isAny) && this.#reader.workspace.owns(target)) return undefined;
    return role || isAny ? this.#pages.find({ role: role || "any", target }, page) : undefined;
  }

  #warn({ found, warn }: UnlinkedDocs, written: string, message: string): void {
    warn?.(written, message);
    if (!found) return;
    const at = found.file.textOf(found.range).search(wordPattern(written));
    this.#reader.workspace.warn(found.file, found.range.start + Math.max(0, at), message);
  }

  #resolve({ role, target: written }: CrossReference, unlinked: UnlinkedDocs): Target | undefined {
    const { names } = this.#reader;
    const { cls, shownClass, module, found } = unlinked;
    const isType = role === TYPE_ROLE;
    const aliases = isType ? this.#options.napoleon.typeAliases : undefined;
    const alias =
      aliases && Object.hasOwn(aliases, written)
        ? /[\w.]+(?=[`>]*$)/.exec(aliases[written] ?? "")?.[0]
        : undefined;
    const name = alias ?? written.replace(/^\./, "");
    const isModule = role.endsWith("mod");
    const shown = (full: string): Target | undefined => {
      const location =
        this.#inventory.find({ name: full, isModule }) ??
        this.#inventory.find({ name: full, isModule: true });
      return location && { name: location.object.name, isModule: location.object.kind === "module" };
    };
    const meant = (meaning: Meaning | undefined): Target | undefined => {
      const isWrong = isType && typeof meaning === "object" && meaning.kind === "module";
      return meaning && !isWrong ? names.targetOf(meaning) : undefined;
    };
    const [first = "", ...rest] = name.split(".");
    // A type or a class is never the attribute that happens to have its name.
    const mayBeMember = !isModule && !((isType || /class|exc/.test(role)) && /^[a-z]/.test(name));
    const inClass = (): Target | undefined =>
      (shownClass ? shown(`${shownClass}.${name}`) : undefined) ??
      (cls && meant(names.descend(names.member(cls, first), rest)));
    return (
      (isModule ? shown(name) : undefined) ??
      (mayBeMember ? inClass() : undefined) ??
      (module && !isType ? shown(`${module}.${name}`) : undefined) ??
      (found && meant(names.inScope(name, found.file.scope))) ??
      (isType && rest.length === 0 ? undefined : shown(name)) ??
      meant(names.absolute(name)) ??
      (role === "" && rest.length === 0 && !/^[A-Z]/.test(name)
        ? undefined
        : this.#nearby(name, isType, module)) ??
      meant(this.#outside(name, role, unlinked))
    );
  }

  /** The one documented object whose name ends so, or else what a package above the module calls so. */
  #nearby(name: string, isType: boolean, module = ""): Target | undefined {
    const { names } = this.#reader;
    if (isType && !/^[A-Z]|\./.test(name)) return undefined;
    for (let above = module; above; above = parentName(above)) {
      const meaning = names.absolute(`${above}.${name}`);
      if (meaning) return names.targetOf(meaning);
    }
    const onlyOne = (ending: string): Target | undefined => {
      const [only, another] = this.#inventory.endingIn(ending);
      return another ? undefined : only?.object.definition;
    };
    // `Class.method` may name a method that the class only inherits.
    const inherited = (): Target | undefined => {
      const holder = onlyOne(parentName(name));
      const meaning = holder && names.absolute(`${holder.name}.${shortName(name)}`);
      return meaning ? names.targetOf(meaning) : undefined;
    };
    return onlyOne(name) ?? inherited();
  }

  /** A name from Python or from a dependency, which need not be installed. */
  #outside(name: string, role: string, { found }: UnlinkedDocs): Meaning | undefined {
    const { workspace } = this.#reader;
    const [top = "", second] = name.split(".");
    if (workspace.owns(top)) return undefined;
    if (!found && this.#isPublicIn("builtins", top)) return `builtins.${name}`;
    if (second === undefined && !role.endsWith("mod"))
      return role !== "" && /^[A-Z]/.test(name) && this.#isPublicIn("typing", top)
        ? `typing.${name}`
        : undefined;
    this.#imported ??= workspace.importedPackages();
    const full = this.#imported.get(top)?.concat(name.slice(top.length));
    if (full) return workspace.owns(full) ? this.#reader.names.absolute(full) : full;
    if (isStandardModule(top) || this.#others.find("py", name) || workspace.module(top)?.isInstalled)
      return name;
    // In `Cart.totl` and `utils.gone` the first part is ours, and before a member a capital begins a class.
    const isOurs =
      this.#inventory.endingIn(top).some(({ object }) => object.kind === "module" || isClass(object)) ||
      (/meth|attr/.test(role) && /^[A-Z]\w*\.\w+$/.test(name));
    return role === "" || role === "any" || isOurs ? undefined : name;
  }

  /** The source of `typing` has names of its own, such as `T`, that its stub and its manual have not. */
  #isPublicIn(module: string, name: string): boolean {
    const { analysis } = this.#reader.workspace;
    const path = this.#reader.workspace.module(module)?.path;
    const stub = path === undefined ? undefined : analysis.file(path);
    if (!stub || /^_(?!_)/.test(name)) return false;
    const exported = analysis.exportList(stub)?.names;
    return (
      exported?.includes(name) ?? finalDeclarations(stub.scope, name).some(({ kind }) => kind !== "import")
    );
  }
}

/** Finds a name as a whole word. */
export const wordPattern = (name: string): RegExp =>
  new RegExp(`(?<![\\w])${name.replaceAll(".", "\\.")}(?![\\w])(?=[\`>(})\\],:|\\[]|\\s*$| or | \\|)`, "m");
