import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { scratchFolder } from "../../../test/support/scratch.ts";
import { FULL } from "./clients.ts";
import { editor } from "./support.ts";

const text = "class A:\n    def ⎸go_on(self): ...\nclass B:\n    def go_on(self): ...\ndef f(x): x.go_on()\n";
const files = { "page.html": "{{ a.go_on }}\n" };
const plain = text.replace("⎸", "");
const sure = plain.replace("go_on", "run");
const all = { "main.py": sure.replace("x.go_on", "x.run"), "page.html": "{{ a.run }}\n" };
const rename = { newName: "run" };

function able(more: { window?: object; workspaceEdit?: object; codeAction?: object }) {
  const { workspace, textDocument } = FULL.capabilities;
  return {
    capabilities: {
      window: more.window,
      workspace: { ...workspace, workspaceEdit: { ...workspace.workspaceEdit, ...more.workspaceEdit } },
      textDocument: { ...textDocument, codeAction: { ...textDocument.codeAction, ...more.codeAction } },
    },
  };
}

describe("a rename with doubts", () => {
  test("is refused with all of them, where the client cannot ask", async () => {
    const { ask } = await editor(files, able({}));
    await expect(ask("rename", text, rename)).rejects.toThrow(
      /2 places.*\nmain\.py:5: .*`B`.*\npage\.html:1: A template/,
    );
  });

  test.for([
    ["Rename these too", all],
    ["Rename only the sure ones", { "main.py": sure }],
    ["Cancel", null],
    [undefined, null],
  ])("is a question with the answer %s", async ([title, expected]) => {
    const { ask, client, edited } = await editor(files, able({ window: { showMessage: {} } }));
    client.answer = () => (title ? { title } : null);
    const edit = await ask("rename", text, rename);
    expect(edit && edited(edit)).toEqual(expected);
    expect(client.paramsOf("window/showMessageRequest")).toMatchObject([
      { message: expect.stringMatching(/main\.py:5.*page\.html:1/s) },
    ]);
  });

  test("marks them for confirmation, also one that has no edit", async () => {
    const { ask, edited } = await editor(files, able({ workspaceEdit: { changeAnnotationSupport: {} } }));
    const computed = 'def g(x, word): getattr(x, "go_" + word)\n';
    const edit = await ask("rename", text + computed, rename);
    expect(edited(edit)).toEqual({ ...all, "main.py": all["main.py"] + computed });
    const notes = edit.documentChanges
      .toSorted((a, b) => a.textDocument.uri.localeCompare(b.textDocument.uri))
      .flatMap(({ edits }) => edits.map(({ annotationId }) => edit.changeAnnotations[annotationId]));
    const asking = (label: RegExp) => ({ label: expect.stringMatching(label), needsConfirmation: true });
    expect(notes).toEqual([undefined, asking(/not certain/), asking(/builds names/), asking(/template/)]);
  });
});

describe("a file with two paths", () => {
  const sources = {
    "pyproject.toml": "",
    "src/lib.py": "def old(): ...\n",
    "src/use.py": "from lib import old\nold()\n",
  };

  test("is edited once, where it really is", async () => {
    const { ask, edited, at } = await editor(sources);
    symlinkSync(at("src/lib.py"), at("linked.py"));
    expect(edited(await ask("rename", "from linked import ⎸old\n", { newName: "new" }))).toEqual({
      "main.py": "from linked import new\n",
      "src/lib.py": "def new(): ...\n",
      "src/use.py": "from lib import new\nnew()\n",
    });
  });

  test("is edited by the text of its buffer, under whichever path that is open", async () => {
    const real = scratchFolder(sources);
    const root = join(scratchFolder(), "link");
    symlinkSync(real, root);
    const { ask, show, client } = await editor({}, { root });
    show("\n\ndef old(): ...\n", join(real, "src/lib.py"));
    const { documentChanges } = await ask(
      "rename",
      "from lib import ⎸old\nold()\n",
      { newName: "new" },
      "src/use.py",
    );
    const places = documentChanges.map(({ textDocument, edits }) => [
      textDocument.uri.slice(7),
      edits[0].range.start.line,
    ]);
    expect(places.sort()).toEqual(
      [
        [join(real, "src/lib.py"), 2],
        [join(root, "src/use.py"), 0],
      ].sort(),
    );
    expect(client.paramsOf("window/showMessage")).toEqual([]);
  });

  test("that is outside the project must be saved first", async () => {
    const outside = scratchFolder({ "pyproject.toml": "", "shared.py": "def old(): ...\n" });
    const { ask, show, at } = await editor({ "pyproject.toml": "" });
    symlinkSync(join(outside, "shared.py"), at("shared.py"));
    show("\ndef old(): ...\n", join(outside, "shared.py"));
    await expect(ask("rename", "from shared import ⎸old\n", { newName: "new" })).rejects.toThrow(/Save it/);
  });
});

test("an action that is withheld says why, to a client that can show it", async () => {
  const source = "def f(x):\n    return x and ⎸x.pop()⎸\n";
  const context = { context: { diagnostics: [], only: ["refactor.extract"] } };
  const withheld = async (codeAction: object) =>
    (await (await editor({}, able({ codeAction }))).ask("codeAction", source, context)).filter(
      ({ disabled }) => disabled,
    );
  expect(await withheld({})).toEqual([]);
  expect(await withheld({ disabledSupport: true })).toEqual([
    {
      title: "Extract variable",
      kind: "refactor.extract",
      disabled: { reason: expect.stringMatching(/exactly once/) },
    },
  ]);
});
