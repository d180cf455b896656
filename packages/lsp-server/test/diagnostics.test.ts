import { existsSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { grantTrust, loadProject } from "@pylair/project";
import { describe, expect, test } from "vitest";
import { uriOf } from "../../../test/support/lsp-client.ts";
import { RELEASES, scriptsFolder, toolsFolder } from "../../../test/support/python-tools.ts";
import { scratchFolder, writeFiles } from "../../../test/support/scratch.ts";
import { ALE, able, VIM_LSP } from "./clients.ts";
import { editor, eventually } from "./support.ts";

const withTools = (PATH) => ({ env: { HOME: scratchFolder(), PATH } });
const BOTH_LINTERS = { ".flake8": "[flake8]\n", ".pylintrc": "[MAIN]\ndisable = C, R\n" };
const LEFT_TO_PYLINT = {
  ...BOTH_LINTERS,
  ".pylair.toml": "[diagnostics]\nmissing-names = false\nmissing-members = false\n",
};
const FLAKE8_ONLY = { ".pylair.toml": "lint.pylint.enable = false" };

describe("our own findings", () => {
  test("come once typing pauses, follow the text, and go with the document", async () => {
    const { client, show, marks, at, together } = await editor();
    together(() => {
      for (const text of ["i", "im", "import ", "import lost\nx = = 1\ny = )"]) show(text);
    });
    await eventually(() =>
      expect(marks()).toEqual(["unresolved-import lost", "syntax-error =", "syntax-error )"]),
    );
    expect(client.paramsOf("textDocument/publishDiagnostics")).toMatchObject([{ version: 4 }]);
    show("x = (");
    await eventually(() => expect(marks()).toEqual(["syntax-error ("]));
    client.close(at("main.py"));
    await eventually(() => expect(marks()).toEqual([]));
  });

  test("are sent after every edit and save even if they are the same, since ALE waits for that", async () => {
    const { client, show, save } = await editor({}, ALE);
    for (const [index, act] of [() => show("a = 1"), () => show("a = 2"), save].entries()) {
      act();
      await eventually(() =>
        expect(client.paramsOf("textDocument/publishDiagnostics")).toHaveLength(index + 1),
      );
    }
  });

  test("wait while the client holds them, and then only the last come", async () => {
    const { client, show, marks, at } = await editor({}, VIM_LSP);
    client.notify("pylair/holdDiagnostics", { isHeld: true });
    for (const text of ["x = (", "import lost"]) {
      show(text);
      // This is answered once the check has ended.
      await client.request("textDocument/diagnostic", { textDocument: { uri: uriOf(at("main.py")) } });
    }
    expect(client.paramsOf("textDocument/publishDiagnostics")).toEqual([]);
    client.notify("pylair/holdDiagnostics", { isHeld: false });
    await eventually(() => expect(marks()).toEqual(["unresolved-import lost"]));
    expect(client.paramsOf("textDocument/publishDiagnostics")).toHaveLength(1);
  });

  test("notice a module that comes and goes on disk", async () => {
    const { show, marks, write, at } = await editor({ "pkg/__init__.py": "" });
    show("import pkg.late");
    await eventually(() => expect(marks()).toHaveLength(1));
    write({ "pkg/late.py": "" });
    await eventually(() => expect(marks()).toEqual([]));
    rmSync(at("pkg/late.py"));
    await eventually(() => expect(marks()).toHaveLength(1));
  });

  test("keep to 1,000, the gravest first", async () => {
    const { show, marks } = await editor();
    show(`${"import lost\n".repeat(1100)}x = = 1`);
    await eventually(() => expect(marks()?.at(-1)).toBe("syntax-error ="));
    expect(marks()).toHaveLength(1000);
  });

  test("are pulled by a client that can be told to pull again, and pushed to one that cannot", async () => {
    const both = { diagnostic: {}, publishDiagnostics: {} };
    expect((await editor({}, able(both))).client.capabilities.diagnosticProvider).toBeUndefined();

    const { client, ask, write } = await editor({}, able(both, { diagnostics: { refreshSupport: true } }));
    expect(client.capabilities.diagnosticProvider).toMatchObject({ interFileDependencies: true });
    const pull = (previousResultId) => ask("diagnostic", "import late", { previousResultId });
    const { resultId, ...first } = await pull(undefined);
    expect(first).toMatchObject({ kind: "full", items: [{ code: "unresolved-import", source: "pylair" }] });
    expect(await pull(resultId)).toEqual({ kind: "unchanged", resultId });
    expect(client.paramsOf("workspace/diagnostic/refresh")).toEqual([]);
    write({ "late.py": "" });
    await eventually(() => expect(client.paramsOf("workspace/diagnostic/refresh")).not.toEqual([]));
    expect(await pull(resultId)).toMatchObject({ kind: "full", items: [] });
    expect(client.paramsOf("textDocument/publishDiagnostics")).toEqual([]);
  });
});

describe.for(RELEASES)("the %s linters", (release) => {
  test("give each finding once, at its place, with an action that silences it", async (context) => {
    const tools = withTools(toolsFolder(context, release, "flake8", "pylint"));
    const { show, marks, ask, edited, save } = await editor(BOTH_LINTERS, { ...VIM_LSP, ...tools });
    const text = 'from os import sep, name\nimport lost\nprint("😀é", sep, lost, "😀", missing)\n';
    show(text);
    await eventually(() => expect(marks()).toEqual(["F401 name", "unresolved-import lost", "F821 missing"]));
    show(`${text}"".nope(len(), -"")\n`);
    save();
    await eventually(() => expect(marks()).toContain('E1130 -""'));
    const added = ["missing-member nope", "wrong-arguments len()", 'E1130 -""'];
    expect(marks().slice(3)).toEqual(added);

    const actions = await ask("codeAction", `⎸${text}"".nope(len(), -"")\n`, {
      context: { diagnostics: [], only: ["quickfix"] },
    });
    const { edit } = actions.find(({ title }) => title === "Silence flake8 F401 on line 1");
    show(edited(edit)["main.py"]);
    save();
    await eventually(() => expect(marks()).toEqual(["unresolved-import lost", "F821 missing", ...added]));
  });
});

test("pylint's findings move with their lines until the next save, and go when their line changes", async (context) => {
  const { show, marks, save } = await editor(
    LEFT_TO_PYLINT,
    withTools(toolsFolder(context, "current", "flake8", "pylint")),
  );
  show('"".nope()\n');
  await eventually(() => expect(marks()).toEqual(['E1101 "".nope']));
  show('import os\n"".nope()\n');
  await eventually(() => expect(marks()).toEqual(["F401 os", 'E1101 "".nope']));
  show('import os\n"".other()\n');
  await eventually(() => expect(marks()).toEqual(["F401 os"]));
  save();
  await eventually(() => expect(marks()).toEqual(["F401 os", 'E1101 "".other']));
});

test("pylint goes again when a module that the file imports is saved", async (context) => {
  const files = { ...LEFT_TO_PYLINT, "lib.py": "" };
  const { show, marks, save } = await editor(
    files,
    withTools(toolsFolder(context, "current", "flake8", "pylint")),
  );
  show("import lib\nprint(lib.size)\n");
  await eventually(() => expect(marks()).toEqual(["E1101 lib.size"]));
  show("size = 1\n", "lib.py");
  save("lib.py");
  await eventually(() => expect(marks()).toEqual([]));
});

test("a module that appears on disk takes pylint's finding on its import away too", async (context) => {
  const { show, marks, write } = await editor(
    LEFT_TO_PYLINT,
    withTools(toolsFolder(context, "current", "flake8", "pylint")),
  );
  show('import late\n"".nope(late)\n');
  await eventually(() => expect(marks()).toEqual(["unresolved-import late", 'E1101 "".nope']));
  write({ "late.py": "" });
  await eventually(() => expect(marks()).toEqual(['E1101 "".nope']));
});

test("tags and links go to clients that know them, and a linter's config is live", async (context) => {
  const tools = withTools(toolsFolder(context, "current", "flake8"));
  const [full, plain] = [
    await editor(FLAKE8_ONLY, tools),
    await editor(FLAKE8_ONLY, { ...VIM_LSP, ...tools }),
  ];
  for (const { show, marks } of [full, plain]) {
    show("import os\n");
    await eventually(() => expect(marks()).toEqual(["F401 os"]));
  }
  const keysOf = ({ client, at }) => Object.keys(client.diagnosticsOf(at("main.py"))[0]);
  expect(keysOf(full).filter((key) => !keysOf(plain).includes(key))).toEqual(["codeDescription", "tags"]);

  full.write({ ".flake8": "[flake8]\nignore = F401\n" });
  plain.write({ ".pylair.toml": "lint.enable = false" });
  await eventually(() => expect([full.marks(), plain.marks()]).toEqual([[], []]));
});

test("with no Python tool at all, the embedded ruff lints", async () => {
  const { show, marks } = await editor({}, withTools(""));
  show("import os\n", "untitled:1");
  await eventually(() => expect(marks("untitled:1")).toEqual(["F401 os"]));
});

test("a slow linter holds up no request, and its findings land where their lines have gone", async (context) => {
  const real = toolsFolder(context, "current", "flake8");
  const gate = scratchFolder();
  const flake8 = `touch ${gate}/begun; while [ ! -e ${gate}/go ]; do sleep 0.05; done; exec "${real}/flake8" "$@"`;
  const settings = { ".pylair.toml": '[lint]\npylint.enable = false\nflake8.run = "save"' };
  const { show, marks, labels } = await editor(settings, withTools(scriptsFolder({ flake8 })));
  show("import os\nimport sys\n");
  await eventually(() => expect(existsSync(join(gate, "begun"))).toBe(true));
  expect(await labels("#\n#\nsys.⎸\nimport sys\n")).toContain("argv");
  show("#\n#\nimport re\nimport sys\n");
  writeFileSync(join(gate, "go"), "");
  await eventually(() => expect(marks()).toEqual(["F401 sys"]));
});

test("a linter that fails says why once, and the rest goes on", async () => {
  const count = join(scratchFolder(), "runs");
  const flake8 = `echo >> ${count}; echo "out of ink" >&2; exit 2`;
  const { show, marks, notices } = await editor(FLAKE8_ONLY, withTools(scriptsFolder({ flake8 })));
  show("x = 1\n");
  await eventually(() => expect(notices().at(-1)).toMatch(/flake8.*out of ink/));
  const said = notices();
  rmSync(count);
  show("x = (\n");
  await eventually(() => expect([existsSync(count), marks()]).toEqual([true, ["syntax-error ("]]));
  expect(notices()).toEqual(said);
});

test("a project's command waits for trust, says so once, and runs when it is trusted", async (context) => {
  const { env } = withTools(toolsFolder(context, "current", "flake8"));
  const files = { ".pylair.toml": '[lint]\npylint.enable = false\nflake8.args = ["--ignore=F401"]' };
  const { root, show, marks, notices } = await editor(files, { env });
  show("import os\n");
  await eventually(() => expect(marks()).toEqual(["F401 os"]));
  expect(notices()).toEqual([expect.stringMatching(/lint\.flake8\.args.*`pylair trust`/)]);
  grantTrust(root, loadProject(root, { env }).trustRequests(), env);
  await eventually(() => expect(marks()).toEqual([]));
  expect(notices()).toHaveLength(1);
});

test("`pylair reload` makes it look for tools again", async () => {
  const ran = join(scratchFolder(), "ran");
  const tools = scriptsFolder({ flake8: `touch ${ran}` });
  const { env, show, notices } = await editor(FLAKE8_ONLY, withTools(tools));
  show("x = 1\n");
  await eventually(() => expect(existsSync(ran)).toBe(true));
  scriptsFolder({ flake8: "echo new >&2; exit 2" }, tools);
  writeFiles(env.HOME, { ".cache/pylair/reload.stamp": "1" });
  await eventually(() => expect(notices()).toContainEqual(expect.stringContaining("new")));
});
