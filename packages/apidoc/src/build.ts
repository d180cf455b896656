/**
 * A build has four steps. `inputs.ts` works out what to read. `collect/` turns declarations into the objects of
 * `model.ts`, which `pages/` and `sphinx/` lay out. `links/` resolves names once it is known where everything is
 * shown. Then one writer in `write/` turns pages into text. Nothing is imported or run at any step.
 */
import { readFileSync } from "node:fs";
import { Collector } from "./collect/collector.ts";
import { newReader, type Reader } from "./collect/reader.ts";
import { type Coverage, coverageOf } from "./coverage.ts";
import { hasPages, type Inputs, readInputs } from "./inputs.ts";
import { Inventory } from "./links/inventory.ts";
import { DocsLinker } from "./links/link-docs.ts";
import { PageLinks } from "./links/page-links.ts";
import { type Edition, objectsIn } from "./model.ts";
import { type BuildOptions, DEVELOPER_OPTIONS, type Format, type Options } from "./options.ts";
import type { OutputFile } from "./output-folder.ts";
import { addDocumentPages } from "./pages/document-pages.ts";
import { PackagePages } from "./pages/package-pages.ts";
import { PageList } from "./pages/page-list.ts";
import { Expander } from "./sphinx/expander.ts";
import { Templates } from "./sphinx/templates.ts";
import { type Warning, Warnings } from "./warnings.ts";
import type { Book, Writer } from "./write/book.ts";
import { writeHtml } from "./write/html/site.ts";
import { writeJson } from "./write/json.ts";
import { writeMarkdown } from "./write/markdown.ts";
import { writeRst } from "./write/rst.ts";

export interface Reference {
  readonly files: readonly OutputFile[];
  /** How many objects are documented, in all editions. */
  readonly objectCount: number;
  /** Problems in the sources. The reference is whole all the same. */
  readonly warnings: readonly Warning[];
  /** What else the user should hear, such as that templates wait for trust. */
  readonly notices: readonly string[];
  /** The files and folders that it was built from. */
  readonly sources: readonly string[];
  /** If it was asked for. */
  readonly coverage?: Coverage;
}

const WRITERS: Readonly<Record<Format, Writer>> = {
  markdown: writeMarkdown,
  html: writeHtml,
  rst: writeRst,
  json: writeJson,
};

/** Loading the library for formulas would be a good part of a small build. */
const MATH = /math[:}]|```math|\$|M\{/;

interface Plan {
  readonly folder: string;
  readonly suffix: string;
  readonly changes: Partial<Options>;
}

const PUBLIC: Plan = { folder: "", suffix: "", changes: {} };
const DEVELOPER: Plan = { folder: "dev/", suffix: " for developers", changes: DEVELOPER_OPTIONS };

function collect(
  inputs: Inputs,
  reader: Reader,
  templates: Templates | undefined,
  { folder, suffix, changes }: Plan,
  onProgress: (done: number, total: number) => void,
): Omit<Book, "earlier" | "renderMath"> & { readonly mayHoldMath: boolean } {
  const options = { ...inputs.options, ...changes };
  const title = (options.title || inputs.rootNames.join(", ") || "API reference") + suffix;
  const collector = new Collector(reader);
  const pages = new PageList(folder, options);
  const expander =
    templates &&
    new Expander(collector, pages, templates, inputs.documentReader, {
      ...inputs.directiveOptions,
      ...changes,
    });
  if (inputs.documents && expander) {
    addDocumentPages(inputs.documents, expander, pages, title, onProgress);
  } else {
    const packages = new PackagePages(collector, pages, options, expander);
    if (expander)
      expander.standardPage = (page, named) => packages.fill(page, expander.describe(named, options));
    packages.add(inputs.rootNames, title, onProgress);
  }

  const edition: Edition = { title, folder, pages: pages.pages };
  const inventory = new Inventory(edition);
  const { others } = inputs.resources;
  const linker = new DocsLinker(reader, inventory, new PageLinks(edition, others, options), others, options);
  for (const docs of collector.unlinked) linker.link(docs);
  const mayHoldMath = collector.unlinked.some(({ docs, found }) =>
    MATH.test(found?.text ?? docs.model.description),
  );
  const owns = (name: string): boolean => reader.workspace.owns(name);
  return { ...inputs.resources, edition, inventory, options, root: inputs.project.root, owns, mayHoldMath };
}

/** In a Sphinx project, a docstring too may use `|version|` and what `rst_prolog` defines. */
function shareDefinitions({ pages }: Edition, { documentReader }: Inputs): void {
  for (const object of objectsIn(pages.flatMap(({ parts }) => parts)))
    object.docs = object.docs.map(({ model, links }) => ({
      model: /\|\w.*\||[\w`]_\b/.test(model.source)
        ? { ...model, source: documentReader.withDefinitions(model.source) }
        : model,
      links,
    }));
}

/** All that the packages offer, whether or not the reference shows it. */
function measureCoverage(inputs: Inputs, reader: Reader, shown: Inventory): Coverage {
  const options: Options = { ...inputs.options, members: true, undocMembers: true, stubs: "none" };
  const pages = new PageList("", options);
  // Pages may also describe a class or two of a dependency.
  const isOwn = (name: string): boolean =>
    inputs.project.kindOf(reader.workspace.module(name)?.path ?? "") === "project";
  const own = inputs.documents ? inputs.rootNames.filter(isOwn) : [];
  new PackagePages(new Collector(reader), pages, options, undefined).add(
    own.length > 0 ? own : inputs.rootNames,
    "",
    () => {},
  );
  return coverageOf(new Inventory({ title: "", folder: "", pages: pages.pages }), inputs.documents && shown);
}

/**
 * Builds the reference of packages and modules, given by path or by dotted name, or of what reST files
 * describe. Nothing is imported or run, and nothing is written: pass `files` to `writeReference`.
 */
export async function buildReference(
  paths: string | readonly string[],
  options: BuildOptions = {},
): Promise<Reference> {
  const { format = "markdown", onProgress } = options;
  if (!Object.hasOwn(WRITERS, format))
    throw new Error(`"${format}" is not one of ${Object.keys(WRITERS).join(", ")}`);
  const warnings = new Warnings();
  const inputs = readInputs([paths].flat(), options, warnings);
  const needsTemplates = inputs.documents !== undefined || inputs.templateFolders.length > 0;
  const templates = needsTemplates ? await Templates.load(inputs.templateFolders) : undefined;
  const reader = newReader(inputs.workspace);

  const files: OutputFile[] = [];
  let objectCount = 0;
  let earlier: Inventory | undefined;
  for (const plan of inputs.options.developer ? [PUBLIC, DEVELOPER] : [PUBLIC]) {
    const book = collect(inputs, reader, templates, plan, (done, total) =>
      onProgress?.("Reading", done, total),
    );
    const { pages } = book.edition;
    if (hasPages(options)) shareDefinitions(book.edition, inputs);
    const math = format === "html" && book.mayHoldMath ? await import("./write/html/math.ts") : undefined;
    let done = 0;
    for (const file of WRITERS[format]({ ...book, earlier, renderMath: math?.renderMath })) {
      files.push(file);
      onProgress?.("Writing", Math.min(++done, pages.length), pages.length);
    }
    objectCount += pages.reduce((sum, { parts }) => sum + [...objectsIn(parts)].length, 0);
    earlier ??= book.inventory;
  }
  if (hasPages(options))
    for (const [path, file] of inputs.resources.images)
      files.push({ path, text: "", bytes: readFileSync(file) });
  // What only the coverage report reads is no part of the reference, and gives no warnings.
  const reference = {
    files,
    objectCount,
    warnings: warnings.sorted(),
    notices: inputs.notices,
    sources: inputs.sources(),
  };
  return options.coverage && earlier
    ? { ...reference, coverage: measureCoverage(inputs, reader, earlier) }
    : reference;
}
