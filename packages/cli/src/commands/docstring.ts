import { createReadStream, statSync } from "node:fs";
import { type RstOptions, toGoogle, toMarkdown, toNumpy, toPlainText, toRst } from "@pylair/converters";
import { type CustomSection, parseDocstring } from "@pylair/docstring";
import { decodeSource, LineMap } from "@pylair/parser";
import { InvalidArgumentError, Option } from "commander";
import { type Actions, convertFiles, MAX_MIB } from "../docstring-files.ts";
import { newCommand } from "../new-command.ts";
import { printable } from "../printable.ts";

const DEFAULT_TEXT_WIDTH = 79;

interface Flags extends RstOptions, Actions {
  to: keyof typeof WRITERS;
  width?: number;
  mend?: true;
  typeAlias?: Record<string, string>;
  customSection?: CustomSection[];
}

const WRITERS = {
  markdown: toMarkdown,
  text: toPlainText,
  rst: toRst,
  google: toGoogle,
  numpy: toNumpy,
  json: (text: string, options: RstOptions) => JSON.stringify(parseDocstring(text, options), undefined, 2),
};

function parseWidth(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError("It must be a whole number of columns, such as 79.");
}

function addAlias(text: string, aliases: Record<string, string> = {}): Record<string, string> {
  const [, name, target] = /^([^=]+)=(.+)$/.exec(text) ?? [];
  if (name && target) return { ...aliases, [name]: target };
  throw new InvalidArgumentError("It must be a name and its meaning, such as ndarray=numpy.ndarray.");
}

function addSection(text: string, sections: CustomSection[] = []): CustomSection[] {
  const [title = "", meaning] = text.split("=");
  return [...sections, meaning ? [title, meaning] : title];
}

async function readText(file: string, shown: string): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of file === "-" ? process.stdin : createReadStream(file)) {
      size += chunk.length;
      if (size > MAX_MIB * 2 ** 20) throw new Error(`it is larger than ${MAX_MIB} MiB`);
      chunks.push(chunk);
    }
  } catch (error) {
    throw new Error(`cannot read ${shown}: ${error instanceof Error ? error.message : error}`);
  }
  const { text, error } = decodeSource(Buffer.concat(chunks));
  if (error) throw new Error(`cannot read ${shown}: ${error}`);
  if (text.includes("\0"))
    throw new Error(`cannot read ${shown}: it is not text, or is UTF-16 without a byte-order mark`);
  return text;
}

function reportWarnings(text: string, shown: string, options: RstOptions): void {
  const lines = new LineMap(text);
  for (const { message, range } of parseDocstring(text, options).warnings) {
    console.error(printable(`${shown}:${lines.positionAt(range.start).line + 1}: ${message}`));
  }
}

async function convertText(
  file: string,
  { to, mend, typeAlias, customSection, width, ...flags }: Flags,
): Promise<void> {
  const shown = file === "-" ? "standard input" : file;
  const text = await readText(file, shown);
  const options = {
    ...flags,
    width: width ?? DEFAULT_TEXT_WIDTH,
    typeAliases: typeAlias,
    customSections: customSection,
  };
  const output = WRITERS[to](text, mend ? { ...options, strict: false } : options);
  // A file or a pipe gets the text whole. Only a terminal is spared its control characters.
  if (output) console.log(process.stdout.isTTY ? printable(output) : output);
  if (to !== "json") reportWarnings(text, shown, options);
}

async function convert(paths: string[], flags: Flags): Promise<void> {
  const { to, write, check, diff, width, google, numpy, customSection } = flags;
  if (write || check || diff) {
    if (to !== "google" && to !== "numpy" && to !== "rst")
      throw new Error("--write, --check and --diff need --to google, --to numpy or --to rst");
    if (paths.length === 0 || paths.includes("-"))
      throw new Error("--write, --check and --diff need files or folders");
    const options = { style: to, lineLength: width, google, numpy, customSections: customSection };
    process.exitCode = convertFiles(paths, options, flags);
    return;
  }
  const [file = "-", another] = paths;
  const code = paths.find(
    (path) => /\.py[iw]?$/.test(path) || statSync(path, { throwIfNoEntry: false })?.isDirectory(),
  );
  if (code !== undefined || another !== undefined) {
    const cause =
      code === undefined
        ? "only one docstring's text can be read"
        : `${code} is not the text of one docstring`;
    throw new Error(
      `${cause}. To convert the docstrings in Python files, give --to STYLE with --write, --check or --diff.`,
    );
  }
  await convertText(file, flags);
}

export const command = newCommand("docstring")
  .description(
    "Convert the text of one docstring or, with --write, --check or --diff, all the docstrings in Python files.",
  )
  .argument(
    "[PATH...]",
    'a file with one docstring\'s text, or "-" (the default); or Python files and folders',
  )
  .addOption(new Option("--to <FORMAT>", "what to write").choices(Object.keys(WRITERS)).default("markdown"))
  .addOption(
    new Option("--write", "convert files in place, to google, numpy or rst").conflicts(["check", "diff"]),
  )
  .option("--check", "change nothing, and exit with 1 if something would change")
  .option("--diff", "change nothing, and print what would change")
  .option(
    "--width <COLUMNS>",
    "the line length (default: 79 for plain text, and the project's for files)",
    parseWidth,
  )
  .option("--attribute", 'the docstring describes an attribute, so it may begin with "type: "')
  .option("--no-google", "leave Google sections as text")
  .option("--no-numpy", "leave NumPy sections as text")
  .option(
    "--custom-section <TITLE[=MEANING]>",
    "a further section: of text, params_style, returns_style, or an alias",
    addSection,
  )
  .optionsGroup("For --to rst, as in Sphinx's napoleon:")
  .option("--use-admonition-for-examples", "box Examples")
  .option("--use-admonition-for-notes", "box Notes")
  .option("--use-admonition-for-references", "box References")
  .option("--use-ivar", "write attributes as :ivar: fields")
  .option("--no-use-param", "write parameters as one list")
  .option("--no-use-keyword", "write keyword arguments as one list")
  .option("--no-use-rtype", "write the return type with the description")
  .option("--preprocess-types", "turn the names in types into cross-references")
  .option("--type-alias <NAME=TARGET>", "what a name in a type stands for", addAlias)
  .option("--mend", "write malformed entries as they were meant, which napoleon does not")
  .action(convert);
