import { describe, expect, test } from "vitest";
import { uriOf } from "../../../test/support/lsp-client.ts";
import { editor, eventually } from "./support.ts";

const LIB = "def area(width, height):\n    return width * height\n";

async function checking(files = {}) {
  const made = await editor({ "lib.py": LIB, ...files });
  const { client, at } = made;
  const pull = async (name = "main.py") => {
    const { items } = await client.request("textDocument/diagnostic", {
      textDocument: { uri: uriOf(at(name)) },
    });
    return items.filter(({ source }) => source === "pylair");
  };
  const codes = async (name?: string) => (await pull(name)).map(({ code }) => code);
  return { ...made, pull, codes };
}

test("a mistake comes with its fix, and a deprecation with its tag", async () => {
  const { client, show, pull, at } = await checking();
  show("import lib, datetime\nlib.aera(1, 2)\ndatetime.datetime.utcfromtimestamp\n");
  const [mistake] = await pull();
  expect(mistake).toMatchObject({
    code: "missing-name",
    severity: 1,
    message: expect.stringContaining('"area"?'),
  });
  const [fix] = await client.request("textDocument/codeAction", {
    textDocument: { uri: uriOf(at("main.py")) },
    range: mistake.range,
    context: { diagnostics: [], only: ["quickfix"] },
  });
  expect(fix.title).toBe("Change to `area`");
  expect(JSON.stringify(fix.edit)).toContain(JSON.stringify({ range: mistake.range, newText: "area" }));

  show("from typing_extensions import deprecated\n@deprecated('')\ndef old(): ...\nold()\n");
  expect(await pull()).toMatchObject([{ code: "deprecated", severity: 4, tags: [2] }]);
});

describe("nothing is reported", () => {
  test("for the word being typed, until the typing moves on", async () => {
    const { show, codes } = await checking();
    for (const typed of ["", "a", "ae", "aer", "aera"]) {
      show(`import lib\nlib.${typed}\nlib.nothing\n`);
      if (typed !== "") expect(await codes()).toEqual(["missing-name"]);
      await codes();
    }
    show("import lib\nlib.aera,\nlib.nothing\n");
    expect(await codes()).toEqual(["missing-name", "missing-name"]);
  });

  test("for the call being filled in, or the beginning of a name, until a save", async () => {
    const { show, codes, save } = await checking();
    show("import lib\n");
    for (const typed of ["lib.ar", "lib.area", "lib.area()", "lib.area(1)", "lib.area(1, )"]) {
      show(`import lib\n${typed}`);
      expect(await codes(), typed).toEqual([]);
    }
    save();
    expect(await codes()).toEqual(["wrong-arguments"]);
  });

  test("by a check that is switched off", async () => {
    const { show, codes } = await checking({ ".pylair.toml": "diagnostics.wrong-arguments = false" });
    show("import lib\nlib.area()\nlib.nothing\n");
    expect(await codes()).toEqual(["missing-name"]);
  });
});

test("an edit to one file, or a change on disk, renews the findings of the files that use it", async () => {
  const { client, show, marks, write, at } = await checking();
  show("from lib import area\narea(1, 2)\n");
  await eventually(() => expect(marks()).toEqual([]));
  client.show(at("lib.py"), LIB.replace(", height", ""));
  await eventually(() => expect(marks()).toEqual(["wrong-arguments 2"]));
  client.close(at("lib.py"));
  await eventually(() => expect(marks()).toEqual([]));
  write({ "lib.py": "" });
  await eventually(() => expect(marks()).toEqual(["missing-name area"]));
});

test("a mistake that an edit makes by way of a type follows at the pause", async () => {
  const { show, marks } = await checking();
  const text = (value) => `def make():\n    return ${value}\nmade = make()\nmade.upper\n`;
  show(text('""'));
  await eventually(() => expect(marks()).toEqual([]));
  show(text("[]"));
  await eventually(() => expect(marks()).toEqual(["missing-member upper"]));
});
