import { expect, test } from "vitest";
import { applyEdits } from "../../../test/support/lsp-client.ts";
import { scriptsFolder, toolsFolder } from "../../../test/support/python-tools.ts";
import { scratchFolder } from "../../../test/support/scratch.ts";
import { CURSOR, editor, eventually } from "./support.ts";

async function withTools(files, PATH) {
  const actions = await editor(files, { env: { HOME: scratchFolder(), PATH } });
  /** The text after each action of a kind, by title. */
  const offered = async (kind, marked) => {
    const all = await actions.ask("codeAction", marked, { context: { diagnostics: [], only: [kind] } });
    return Object.fromEntries(all.map(({ title, edit }) => [title, actions.edited(edit)["main.py"]]));
  };
  const organized = async (text) =>
    (await offered("source.organizeImports", CURSOR + text))["Organize imports"] ?? text;
  return { ...actions, offered, organized };
}

const current = (context, ...names) => toolsFolder(context, "current", ...names);

test("ruff's fixes are quick fixes, right after an edit too, and its safe ones are source.fixAll", async (context) => {
  const { show, marks, offered } = await withTools(
    { "ruff.toml": 'lint.select = ["F", "E711"]' },
    current(context, "ruff"),
  );
  const text = 'import os\nprint("😀", f"", id == None)\n';
  show(text);
  await eventually(() => expect(marks()).toHaveLength(3));
  expect(await offered("quickfix", `#\n${text.replace("print", `${CURSOR}print`)}`)).toMatchObject({
    "Remove extraneous `f` prefix (ruff F541)": `#\n${text.replace('f"', '"')}`,
    "Replace with `cond is None` (ruff E711, may be unsafe)": `#\n${text.replace("==", "is")}`,
  });
  expect(await offered("source.fixAll", CURSOR + text)).toEqual({
    "Apply all safe fixes": 'print("😀", "", id == None)\n',
  });
});

test.for([
  ["flake8 and pylint", {}, "flake8 F401"],
  ["pylint", { ".pylintrc": "[MAIN]\ndisable = C" }, "pylint W0611"],
])("an unused import that %s found has one fix", async ([, files, origin], context) => {
  const { show, marks, offered } = await withTools(files, current(context, "flake8", "pylint"));
  const text = `from os import ${CURSOR}name, sep\nprint(sep, eval("1"))\n`;
  show(text);
  await eventually(() => expect(marks()).toHaveLength(2));
  expect(
    Object.entries(await offered("quickfix", text)).filter(([title]) => title.startsWith("Remove")),
  ).toEqual([[`Remove unused import: \`name\` (${origin})`, 'from os import sep\nprint(sep, eval("1"))\n']]);
});

test.for([
  ["flake8 and pylint", {}],
  ["pylint alone", { ".pylintrc": "[MAIN]\ndisable = C" }],
])("with %s, a finding goes when its cause does, before any save", async ([, files], context) => {
  const { show, marks } = await withTools(files, current(context, "flake8", "pylint"));
  const marked = () => marks()?.map((mark) => mark.split(" ")[1]);
  const body = '\nprint(os.sep)\nprint(eval("1"))\n';
  show(`import sys\n${body}`);
  await eventually(() => expect(marked()).toEqual(["sys", "os", 'eval("1")']));
  show(`import sys\nimport os\n${body}`);
  await eventually(() => expect(marked()).toEqual(["sys", 'eval("1")']));
  show(`import sys\nimport os\n${body}print(sys.argv)\n`);
  await eventually(() => expect(marked()).toEqual(['eval("1")']));
});

const UNSORTED = "from own import b, A\nimport sys\nimport vendor\nfrom os import sep, name\n";
const BY_CONFIG =
  "from os import name\nfrom os import sep\nimport sys\n\nimport vendor\n\nfrom own import A\nfrom own import b\n";
const RUFF =
  '[tool.ruff.lint]\nselect = ["I"]\nisort = { force-single-line = true, force-sort-within-sections = true }';
const ISORT = "[tool.isort]\nforce_single_line = true\nforce_sort_within_sections = true";

test.for([
  ["ruff", RUFF, true],
  ["ruff", RUFF, false],
  ["isort", ISORT, true],
  ["isort", ISORT, false],
  ["isort", `${ISORT}\n[tool.ruff.lint]\nselect = ["F"]`, true],
])(
  "imports are organized by %s's config %j (installed: %s)",
  async ([name, config, isInstalled], context) => {
    const { organized } = await withTools(
      { "pyproject.toml": config, "own.py": "" },
      isInstalled ? current(context, name) : "",
    );
    expect([await organized(UNSORTED), await organized(BY_CONFIG)]).toEqual([BY_CONFIG, BY_CONFIG]);
    expect(await organized(UNSORTED.replaceAll("\n", "\r\n"))).toBe(BY_CONFIG.replaceAll("\n", "\r\n"));
  },
);

test("a file that isort's config skips stays as it is", async (context) => {
  const files = { ".isort.cfg": "[settings]\nskip = main.py", "main.py": "" };
  const { organized, notices, write } = await withTools(files, current(context, "isort"));
  expect([await organized("import sys, os\n"), notices()]).toEqual(["import sys, os\n", []]);
  write({ ".isort.cfg": "[settings]" });
  expect(await organized("import sys, os\n")).toBe("import os\nimport sys\n");
});

test("a sorter that loses code is not believed", async () => {
  const { organized, notices } = await withTools(
    { ".isort.cfg": "[settings]" },
    scriptsFolder({ isort: "echo import os" }),
  );
  expect(await organized("import sys, os\nprint(1)\n")).toBe("import sys, os\nprint(1)\n");
  expect(notices()).toContainEqual(expect.stringContaining("other code changed"));
});

test.for(["ruff", "flake8"])(
  "fix-on-save fixes, sorts and formats in one answer, with %s",
  async (name, context) => {
    const config = name === "ruff" ? { "ruff.toml": 'lint.select = ["F"]' } : {};
    const { ask, client } = await withTools(
      { ...config, ".pylair.toml": "format.fix-on-save = true" },
      current(context, name, "black"),
    );
    const saved = async (text) =>
      applyEdits(text, await ask("willSaveWaitUntil", text, { reason: 1 }), client.encoding);
    expect(await saved("import sys, re\nimport os\nprint( os,sys,'😀' )")).toBe(
      'import os\nimport sys\n\nprint(os, sys, "😀")\n',
    );
    expect(await saved("import sys, re\nprint( sys")).toBe("import sys, re\nprint( sys");
  },
);
