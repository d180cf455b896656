import { Collector } from "./collect/collector.ts";
import { newReader, type Reader } from "./collect/reader.ts";
import { type Inputs, readInputs } from "./inputs.ts";
import { Inventory } from "./links/inventory.ts";
import { DocsLinker } from "./links/link-docs.ts";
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
}

const WRITERS: Readonly<Record<Format, Writer>> = {
  markdown: writeMarkdown,
  html: writeHtml,
  rst: writeRst,
  json: writeJson,
};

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
): Omit<Book, "earlier"> {
  const options = { ...inputs.options, ...changes };
  const title = (options.title || inputs.rootNames.join(", ") || "API reference") + suffix;
  const collector = new Collector(reader);
  const pages = new PageList(folder, options);
  const expander =
    templates && new Expander(collector, pages, templates, { ...inputs.directiveOptions, ...changes });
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
  const linker = new DocsLinker(reader, inventory, options);
  for (const docs of collector.unlinked) linker.link(docs);
  return { edition, inventory, options, root: inputs.project.root };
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
    let done = 0;
    for (const file of WRITERS[format]({ ...book, earlier })) {
      files.push(file);
      onProgress?.("Writing", Math.min(++done, pages.length), pages.length);
    }
    objectCount += pages.reduce((sum, { parts }) => sum + [...objectsIn(parts)].length, 0);
    earlier = book.inventory;
  }
  return { files, objectCount, warnings: warnings.sorted(), notices: inputs.notices };
}
