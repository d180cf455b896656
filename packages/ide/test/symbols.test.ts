import { describe, expect, test } from "vitest";
import { documentSymbols } from "../src/index.ts";
import { finish, fixture } from "./fixture.ts";

describe("document symbols", () => {
  const { file } = fixture(`import os
LIMIT, count = 1, 2
count = 3
if os.name:
    type Pair = tuple[int, int]
class Side(Enum):
    LEFT = 1
@final
class Pot(Base):
    lid: bool
    def __init__(self, size: int):
        self.size = self.lid = local = size
        def helper(): ...
    @property
    def heat(self):
        return 1  # hot

# after
`);
  const symbols = documentSymbols(file);
  const outline = (list) =>
    list.flatMap(({ kind, name, children }) => [
      `${kind} ${name}`,
      ...outline(children).map((line) => `  ${line}`),
    ]);

  test("nest, and leave out imports, locals and repeats", () => {
    expect(outline(symbols)).toEqual([
      "constant LIMIT",
      "variable count",
      "class Pair",
      "enum Side",
      "  enum-member LEFT",
      "class Pot",
      "  field lid",
      "  method __init__",
      "    field size",
      "    function helper",
      "  property heat",
    ]);
  });

  test("run from the decorator to the last token", () => {
    const heat = symbols.at(-1).children.at(-1);
    expect(file.textOf(heat)).toBe("@property\n    def heat(self):\n        return 1");
    expect([file.textOf(heat.nameRange), heat.detail]).toEqual(["heat", "(self)"]);
  });
});

describe("workspace symbols", () => {
  const FILES = {
    "paths.py":
      "def get_path(): ...\ndef target_path(): ...\ndef gap_depth(): ...\ndef get_path_parts(): ...",
    "old/disk.py":
      "class Disk:\n    class Head:\n        def get_path(self):\n            def inner(): ...\nGET_PATH = 1",
    "site/lib.py": "def get_path(): ...",
  };
  const search = (index, query, options = {}) =>
    finish(index.search(query, options)).map(({ container, name }) =>
      container ? `${container}.${name}` : name,
    );

  test.for([
    ["get_path", ["get_path", "Disk.Head.get_path", "GET_PATH", "get_path_parts", "target_path"]],
    ["gpp", ["get_path_parts", "gap_depth"]],
    ["Head.get", ["Disk.Head.get_path"]],
    ["paths.gap", ["gap_depth", "get_path_parts"]],
    ["inner", []],
    ["[\\^]", []],
  ])("%j finds %j", ([query, expected]) => expect(search(fixture(FILES).index, query)).toEqual(expected));

  test("honour the limit and ignored folders", () => {
    const { index } = fixture(FILES);
    expect(search(index, "get_path", { limit: 1 })).toEqual(["get_path"]);
    expect(search(index, "", { limit: 0 })).toHaveLength(8);
    expect(search(index, "disk", { ignoreFolders: ["old"] })).toEqual([]);
    expect(search(index, "disk", { ignoreFolders: ["project"] })).toEqual(["Disk"]);
  });

  test("give the place of the name", () => {
    expect(finish(fixture(FILES).index.search("Head"))).toEqual([
      { name: "Head", kind: "class", container: "Disk", path: "/project/old/disk.py", start: 22, end: 26 },
    ]);
  });

  test("follow edits, and files that come, change and go", () => {
    const { index, disk } = fixture({ "a.py": "zeta_one = 1" });
    expect(search(index, "zeta")).toEqual(["zeta_one"]);
    index.open("/project/a.py", "zeta_two = 1");
    index.open("/project/unsaved.py", "zeta_three = 1");
    index.open("/site/lib.py", "zeta_library = 1");
    expect(search(index, "zeta")).toEqual(["zeta_two", "zeta_three"]);
    index.close("/project/a.py");
    index.close("/project/unsaved.py");
    expect(search(index, "zeta")).toEqual(["zeta_one"]);
    disk.delete("/project/a.py");
    disk.set("/project/b.py", "zeta_four = 1");
    index.changed();
    expect(search(index, "zeta")).toEqual(["zeta_four"]);
    disk.set("/project/b.py", "zeta_five = 1");
    expect(search(index, "zeta")).toEqual(["zeta_five"]);
  });

  test("are complete when the background work was dropped halfway", () => {
    const { index } = fixture(FILES);
    index.update().next();
    expect(search(index, "", { limit: 0 })).toHaveLength(8);
  });
});
