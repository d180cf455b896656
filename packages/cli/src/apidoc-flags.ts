/** The settings that `pylair apidoc` also takes as flags. */
import { type Command, InvalidArgumentError, Option } from "commander";

const names = (list: string): string[] => list.split(/[\s,]+/).filter(Boolean);

/** Each also has a `--no-` form. One with `[NAMES]` can be limited to a list. */
const SWITCHES: Readonly<Record<string, string>> = {
  "--members [NAMES]": "document members (on)",
  "--undoc-members": "include members without a docstring (on)",
  "--undoc-data": "and type aliases and exported variables without one (on)",
  "--private-members [NAMES]": "include _private members",
  "--special-members [NAMES]": "include __special__ members",
  "--inherited-members [BASES]": "include inherited members, but not those of BASES",
  "--imported-members": "include what a module imports",
  "--ignore-module-all": "disregard __all__",
  "--show-inheritance": "list the bases of classes (on)",
  "--inherit-docstrings": "take a missing docstring from the base class (on)",
  "--include-init-with-doc": "include __init__ where it has a docstring",
  "--include-private-with-doc": "include _private members that have one",
  "--include-special-with-doc": "include __special__ methods that have one (on)",
  "--private-modules": "give pages to _private modules",
  "--public-names": "document a re-exported object once, under its public name (on)",
  "--developer": "also write a reference with all that is private, in DIR/dev",
  "--source-pages": "add the source to the HTML, and link to it",
  "--overwrite": "write stub pages anew (on)",
};

const CHOICES: Readonly<Record<string, readonly [description: string, ...choices: string[]]>> = {
  "--member-order <order>": ["the order of members", "alphabetical", "bysource", "groupwise"],
  "--autoclass-content <whose>": ["the docstring of a class", "class", "init", "both"],
  "--class-signature <style>": ["where a constructor's parameters go", "mixed", "separated"],
  "--typehints <where>": ["where type hints go", "signature", "description", "both", "none"],
  "--typehints-description-target <which>": [
    "which go into descriptions",
    "all",
    "documented",
    "documented_params",
  ],
  "--typehints-format <style>": ["how they are written", "short", "fully-qualified"],
  "--summary-signatures <style>": ["signatures in summary tables", "long", "short", "none"],
};

function addInventory(text: string, earlier: [string, string][] = []): [string, string][] {
  const [, file, address] = /^([^=]+)=(.+)$/.exec(text) ?? [];
  if (file && address) return [...earlier, [address, file]];
  throw new InvalidArgumentError(
    "It must be a file and an address, such as numpy.inv=https://numpy.org/doc/stable/.",
  );
}

export function addSettingFlags(command: Command): Command {
  for (const [flags, description] of Object.entries(SWITCHES)) {
    const option = new Option(flags, description);
    command.addOption(option.optional ? option.argParser(names) : option);
    command.addOption(new Option(`--no-${option.name()}`).hideHelp());
  }
  for (const [flags, [description, ...choices]] of Object.entries(CHOICES))
    command.addOption(new Option(flags, description).choices(choices));
  const more = (list: string, earlier: string[] = []): string[] => [...earlier, ...names(list)];
  return command
    .option("--exclude-members <NAMES>", "members to leave out", more)
    .option("--exclude <PATTERNS>", "modules to leave out (*.tests, *.conftest)", more)
    .addOption(
      new Option("--stubs [which]", "give objects pages of their own")
        .choices(["none", "top-level", "all"])
        .preset("all"),
    )
    .option("--templates <DIR>", "a folder of autosummary templates")
    .option("--title <TEXT>", "the title of the reference")
    .option("--project-version <TEXT>", "the version to show, in place of the project's own")
    .option(
      "--inventory <FILE=URL>",
      "link to the project at URL through its objects.inv; may be repeated",
      addInventory,
    )
    .option("--source-url <PATTERN>", "link to the source at this address, with {path}, {line} and {version}")
    .option("--logo <FILE>", "an image for the top of each HTML page")
    .option("--stylesheet <FILE>", "a CSS file that HTML pages load after their own");
}
