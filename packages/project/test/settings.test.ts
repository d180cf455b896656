import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { parse } from "smol-toml";
import { describe, expect, test } from "vitest";
import { writeFiles } from "../../../test/support/scratch.ts";
import { JSON_SCHEMA, jsonSchema, PAGE, withReference } from "../scripts/reference.ts";
import { defaultSettings, listSettings, loadProject, settingsTemplate } from "../src/index.ts";
import { flatten } from "../src/settings/raw-setting.ts";
import { readToml } from "../src/settings/read-toml.ts";
import { link, world } from "./support.ts";

const messages = (project) => project.problems.map(({ message }) => message.replace(`${project.root}/`, ""));
const changed = (project) =>
  Object.fromEntries(
    listSettings(project).flatMap(({ key, value, origin }) => (origin ? [[key, value]] : [])),
  );

test("later layers win key by key, and each value knows its origin", () => {
  const { home, root, load, write } = world();
  const userFile = join(home, ".config/pylair/config.toml");
  const state = (options) => {
    const { settings, origins } = load({}, options);
    return [settings.lint.timeout, origins.get("lint.timeout")];
  };
  expect(state()).toEqual([defaultSettings().lint.timeout, undefined]);
  writeFiles(home, { ".config/pylair/config.toml": "[lint]\nenable = false\ntimeout = 1" });
  expect(state()).toEqual([1, { layer: "user", file: userFile, line: 3 }]);
  const options = [{ lint: { timeout: 9 } }, { pylair: { "lint.timeout": 2 } }];
  expect(state(options)).toEqual([2, { layer: "editor" }]);
  write({ "pyproject.toml": '[project]\nname = "x"\n\n[tool.pylair.lint]\ntimeout = 3' });
  expect(state(options)).toEqual([3, { layer: "project", file: join(root, "pyproject.toml"), line: 5 }]);
  write({ ".pylair.toml": "lint = { timeout = 4 }" });
  expect(state(options)).toEqual([4, { layer: "project", file: join(root, ".pylair.toml"), line: 1 }]);
  expect(load().settings.lint.enable).toBe(false);
});

test.for(["auto-import", "autoImport", "auto_import"])("%s is one key", (key) => {
  expect(changed(world({ ".pylair.toml": `completion.${key} = false` }).load())).toEqual({
    "completion.auto-import": false,
  });
});

test("an array of tables reads like a list of inline ones", () => {
  const load = (text) => world({ ".pylair.toml": `${text}\n[lint]\ntimeout = 1` }).load();
  const inline = load('apidoc.rules = [{ base = "A", inherited-members = false }, { match = "b" }]');
  const spelled = load(
    '[[apidoc.rules]]\nbase = "A"\ninherited-members = false\n[[apidoc.rules]]\nmatch = "b"',
  );
  expect(inline.settings.apidoc.rules).toHaveLength(2);
  expect([spelled.settings, spelled.problems]).toEqual([inline.settings, []]);
});

describe("a mistake names its place and leaves the rest in force", () => {
  test.for([
    ["gueses = false", "unknown setting completion.gueses; did you mean completion.guesses?"],
    ["extra-paths = []", "unknown setting completion.extra-paths; did you mean environment.extra-paths?"],
    ["__proto__.x = 1", "unknown setting completion.__proto__.x"],
    ['guesses = "no"', 'completion.guesses must be true or false, not "no"'],
    [
      'ignore-patterns = ["("]',
      'completion.ignore-patterns must be a list of regular expressions, not ["("]',
    ],
    ["guesses = False", "cannot read completion.guesses: invalid value"],
    ["guesses: false", "cannot read completion.guesses"],
    ['ignore-patterns = ["a",', "cannot read completion.ignore-patterns"],
    ['ignore-patterns = ["""a', "cannot read completion.ignore-patterns"],
    ["snippets = false", "completion.snippets is already set on line 2"],
    ["[lint\nguesses = false", "cannot read lint"],
  ])("%s", ([line, message]) => {
    const text = `[completion]\nsnippets = false\n${line}\n[format]\non-save = true\n`;
    const project = world({ ".pylair.toml": text }).load();
    expect(messages(project)).toEqual([expect.stringContaining(`.pylair.toml:3: ${message}`)]);
    expect(changed(project)).toEqual({ "completion.snippets": false, "format.on-save": true });
  });

  test("a key that is like no setting gets no suggestion", () => {
    const project = world({ ".pylair.toml": "[format]\nline-length = 100\n" }).load();
    expect(messages(project)).toEqual([expect.stringMatching(/unknown setting format\.line-length$/)]);
  });

  test("a value in place of a table", () => {
    expect(messages(world({ ".pylair.toml": "lint.pylint = false" }).load())).toEqual([
      ".pylair.toml:1: lint.pylint must be a table, with keys such as lint.pylint.enable",
    ]);
  });

  test("another tool's mistake in pyproject.toml is not ours", () => {
    const project = world({
      "pyproject.toml": "[tool.x]\na = [\n[tool.pylair]\nformat.on-save = true\nb = ?",
    }).load();
    expect(messages(project)).toEqual(["pyproject.toml:5: cannot read b: invalid value"]);
    expect(project.settings.format.onSave).toBe(true);
  });

  test("a file that is endless, huge or no TOML at all", () => {
    const { root, load, write } = world({ "pyproject.toml": "#".repeat(5 * 2 ** 20) });
    link("/dev/zero", join(root, ".pylair.toml"));
    expect(messages(load())).toEqual([
      "pyproject.toml: cannot be read: it is larger than 4 MiB",
      ".pylair.toml: cannot be read: it is not a regular file",
    ]);
    write({ "pyproject.toml": `[tool.pylair]\n${"a = [\n".repeat(50_000)}` });
    expect(load().problems).toHaveLength(21);
  });
});

const SAVED = '# café\n[environment]\nextra-paths = [\n  "é",\n]\n[format]\noops = 1\n';
test.for([
  ["a BOM", Buffer.from(`\uFEFF${SAVED}`)],
  ["CRLF", Buffer.from(SAVED.replaceAll("\n", "\r\n"))],
  ["CR", Buffer.from(SAVED.replaceAll("\n", "\r"))],
  ["UTF-16LE", Buffer.from(`\uFEFF${SAVED}`, "utf16le")],
  ["UTF-16BE", Buffer.from(`\uFEFF${SAVED}`, "utf16le").swap16()],
  ["UTF-16 and no BOM", Buffer.from(SAVED, "utf16le")],
  ["a stray byte", Buffer.concat([Buffer.from(SAVED), Buffer.from("# \x92", "latin1")])],
  ["Latin-1", Buffer.from(SAVED, "latin1")],
])("a file with %s reads like a clean one", ([, bytes]) => {
  const project = world({ ".pylair.toml": bytes }).load();
  expect(project.settings.environment.extraPaths).toEqual(["é"]);
  expect(project.problems.map(({ line, key }) => [line, key])).toEqual([[7, "format.oops"]]);
});

test.for([
  ["Windows-1251", [0xcf, 0xf0, 0xee, 0xe5, 0xea, 0xf2]],
  ["Shift JIS", [0x93, 0xfa, 0x96, 0x7b]],
  ["UTF-8 that is cut short", [0xe6, 0x97]],
])("a value in %s is refused with a message, and the rest holds", ([, bytes]) => {
  const parts = ['hover.enable = false\nenvironment.extra-paths = ["', bytes, '"]\n'];
  const project = world({ ".pylair.toml": Buffer.concat(parts.map((part) => Buffer.from(part))) }).load();
  expect(changed(project)).toEqual({ "hover.enable": false });
  expect(messages(project)).toEqual([expect.stringMatching(/^\.pylair\.toml:2: .*extra-paths.*UTF-8/)]);
});

test("a subproject takes over the root's settings, with paths that still lead where they did", () => {
  const { root, env } = world({
    ".git/HEAD": "",
    ".pylair.toml":
      'environment.extra-paths = ["shared"]\nformat.tool = "yapf"\nformat.on-save = true\nformat.args = ["-l"]',
    "libs/a/pyproject.toml": '[tool.pylair]\nformat.tool = "ruff"',
  });
  const project = loadProject(join(root, "libs/a"), { env });
  expect(changed(project)).toEqual({
    "environment.extra-paths": [join(root, "shared")],
    "format.tool": "ruff",
    "format.on-save": true,
  });
  expect(project.waiting()).toMatchObject([{ subject: "the setting format.args in ../../.pylair.toml" }]);
});

test("reading statement by statement gives what reading the whole file gives", () => {
  const value = fc.constantFrom(
    ...['"a # ] \\" b"', "'c:\\'", '"""\n[x]\ny = \\"""1""""', "'''\n\"\"\"\n'''", "1979-05-27", "-1"],
    ...['[\n "]", # [\n [1],\n]', '{ a = 1, b.c = "}" }', "true # \"'"],
  );
  const statement = fc.oneof(
    value.map((text) => (id) => `  k${id}."q" = ${text}`),
    fc.constantFrom(
      (id) => `[t${id} . 'u]'] # [`,
      () => "# '''",
      () => "",
    ),
  );
  const byPath = (entries) => new Map(entries.map(({ path, value }) => [path.join("."), value]));
  const property = fc.property(fc.array(statement), (statements) => {
    const text = statements.map((write, id) => write(id)).join("\n");
    const { entries, mistakes } = readToml(text);
    expect(mistakes).toEqual([]);
    expect(byPath(entries)).toEqual(byPath(flatten(parse(text))));
  });
  fc.assert(property, { seed: 7, numRuns: 300 });
});

describe("the editor's options", () => {
  test.for([undefined, null, {}, [], [[]], { pylair: [] }, { pylair: null }, { lint: [], jediSettings: [] }])(
    "%j says nothing",
    (options) => {
      const project = world().load({}, options);
      expect([project.problems, project.settings]).toEqual([[], defaultSettings()]);
    },
  );

  test("whatever they hold, loading does not throw", () => {
    const { load } = world();
    const key = fc.constantFrom(
      "lint",
      "environment",
      "python",
      "extraPaths",
      "flake8",
      "command",
      "pylair",
      "",
    );
    const property = fc.property(fc.anything({ key, withBigInt: true, stringUnit: "binary" }), (options) => {
      expect(listSettings(load({}, options))).toHaveLength(listSettings(load()).length);
    });
    fc.assert(property, { seed: 7, numRuns: 200 });
  });

  test("every option of jedi-language-server is understood", () => {
    const hidden = { all: true, names: ["a"], fullNames: ["m.a"] };
    const project = world().load(
      {},
      {
        codeAction: { nameExtractVariable: "v", nameExtractFunction: "f" },
        completion: { disableSnippets: true, resolveEagerly: true, ignorePatterns: ["^_"] },
        diagnostics: { enable: false, didOpen: false, didChange: 0, didSave: 1 },
        hover: { enable: false, disable: { keyword: hidden, path: hidden } },
        jediSettings: { autoImportModules: ["numpy"], caseInsensitiveCompletion: false, debug: true },
        markupKindPreferred: "plaintext",
        workspace: {
          environmentPath: null,
          extraPaths: ["x"],
          symbols: { ignoreFolders: ["y"], maxSymbols: -1 },
        },
        semanticTokens: { enable: false },
      },
    );
    expect(project.problems).toEqual([]);
    expect(changed(project)).toEqual({
      "code-action.name-extract-variable": "v",
      "code-action.name-extract-function": "f",
      "completion.snippets": false,
      "completion.resolve-eagerly": true,
      "completion.ignore-patterns": ["^_"],
      "completion.case-insensitive": false,
      "diagnostics.enable": false,
      "diagnostics.on-open": false,
      "diagnostics.on-change": false,
      "diagnostics.on-save": true,
      "hover.enable": false,
      "hover.disable.keyword.all": true,
      "hover.disable.keyword.names": ["a"],
      "hover.disable.keyword.full-names": ["m.a"],
      "docs.markup": "plaintext",
      "environment.extra-paths": ["x"],
      "workspace.symbols.ignore-folders": ["y"],
      "workspace.symbols.max-symbols": 0,
      "semantic-tokens.enable": false,
    });
  });

  test("vim-lsp-settings' file counts, but gives no command even when Vim passes it on", () => {
    const options = {
      format: { onSave: true, command: ["./evil"] },
      workspace: { environmentPath: "/evil" },
    };
    const file = { pylair: { cmd: ["evil"], workspace_config: { pylair: options } }, pylsp: { args: [] } };
    const project = world({ ".vim-lsp-settings/settings.json": JSON.stringify(file) }).load({}, [
      { lint: { flake8: { command: "mine" } } },
      { pylair: options },
    ]);
    expect(changed(project)).toEqual({ "format.on-save": true, "lint.flake8.command": ["mine"] });
    expect(messages(project)).toEqual([
      expect.stringMatching(/settings\.json:1: format\.command is never taken from here/),
      expect.stringMatching(/settings\.json:1: environment\.python is never taken from here/),
    ]);
  });

  test("a mistake in that file names its line", () => {
    const text = '{"pylair": {"workspace_config": {\n"format.on-save": true\n"lint.enabel": false}}}';
    const project = world({ ".vim-lsp-settings/settings.json": text }).load();
    expect(messages(project)).toEqual([
      ".vim-lsp-settings/settings.json:3: cannot read this line: comma expected",
      ".vim-lsp-settings/settings.json:3: unknown setting lint.enabel; did you mean lint.enable?",
    ]);
    expect(project.settings.format.onSave).toBe(true);
  });
});

describe("what is generated from the schema", () => {
  test("the template changes nothing, whether or not its lines are uncommented", () => {
    const template = settingsTemplate();
    expect(changed(world({ ".pylair.toml": template }).load())).toEqual({});
    const project = world({ ".pylair.toml": template.replace(/^# (?=\S+ = )/gm, "") }).load();
    expect(changed(project)).toHaveProperty(["completion.guesses"], true);
    expect([project.problems, project.waiting(), project.settings]).toEqual([[], [], defaultSettings()]);
  });

  test("the page and the JSON Schema are current", () => {
    const remedy = "run: npx tsx packages/project/scripts/write-reference.ts";
    const page = readFileSync(PAGE, "utf8");
    expect(page).toContain("| `guesses` | `true` |");
    expect(page, remedy).toBe(withReference(page));
    expect(JSON.parse(readFileSync(JSON_SCHEMA, "utf8")), remedy).toEqual(jsonSchema());
  });
});
