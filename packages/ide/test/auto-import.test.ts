import { describe, expect, test } from "vitest";
import { addImportEdit } from "../src/imports/add-import.ts";
import { complete, resolveCompletion } from "../src/index.ts";
import { applied, finish, fixture } from "./fixture.ts";

const statements = (files, name) => {
  const { analysis, file, index } = fixture(files);
  return index.importCandidates(analysis, file, name).map(({ statement }) => statement);
};

describe("candidates", () => {
  test.for([
    ["Path", "from pathlib import Path"],
    ["OrderedDict", "from collections import OrderedDict"],
    ["json", "import json"],
  ])("%s needs no index", ([name, first]) => expect(statements("⎸", name)[0]).toBe(first));

  test("a package that passes a name on stands for its module", () => {
    const files = {
      "kit/__init__.py": "from .saw import Saw",
      "kit/saw.py": "class Saw: ...\nclass _Hidden: ...",
    };
    expect(statements({ ...files, "main.py": "⎸" }, "Saw")).toEqual(["from kit import Saw"]);
    expect(statements({ ...files, "kit/awl.py": "⎸" }, "Saw")).toEqual(["from kit.saw import Saw"]);
    expect(statements({ ...files, "main.py": "⎸" }, "_Hidden")).toEqual([]);
  });

  test("the project's habit comes first, unless it is out of date", () => {
    const files = { "main.py": "⎸", "a.py": "from zipfile import Path\nfrom b import Gone", "b.py": "" };
    expect(statements(files, "Path")).toEqual(["from zipfile import Path", "from pathlib import Path"]);
    expect(statements(files, "Gone")).toEqual([]);
  });

  test("a customary alias needs its package", () => {
    expect(statements({ "main.py": "⎸", "site/numpy/__init__.py": "" }, "np")).toEqual([
      "import numpy as np",
    ]);
    expect(statements("⎸", "np")).toEqual([]);
  });

  test("libraries offer their public names only", { timeout: 120_000 }, () => {
    const { analysis, file, index, disk } = fixture({
      "main.py": "⎸",
      "site/loom/__init__.py": "from os import getcwd\nfrom ._core import *",
      "site/loom/_core.py": "__all__ = ['Shuttle']\nclass Shuttle: ...\nclass Unlisted: ...",
      "site/loom/yarn/dye.py": "def mordant(): ...",
      "site/loom/tests/helpers.py": "def mordant(): ...",
    });
    const found = (name) => index.importCandidates(analysis, file, name).map(({ module }) => module);
    expect([found("Shuttle"), index.wantsLibraries]).toEqual([[], true]);
    finish(index.updateLibraries());
    expect(index.wantsLibraries).toBe(false);
    expect(["Shuttle", "mordant", "Unlisted", "getcwd", "ZipFile"].map(found)).toEqual([
      ["loom"],
      ["loom.yarn.dye"],
      [],
      ["os", "posix"],
      ["zipfile"],
    ]);
    disk.set("/site/spindle.py", "");
    expect(index.wantsLibraries).toBe(true);
  });
});

test("completion offers an import after the names in scope, with its edit and docs", () => {
  const { at, analysis, file, index } = fixture({
    "main.py": "Sawdust = 1\nsa⎸",
    "kit.py": 'class Saw:\n    "Cuts."',
  });
  const { items, start, isIncomplete } = complete(...at, { imports: index });
  const saw = items.find(({ label }) => label === "Saw");
  expect(items[0].label).toBe("Sawdust");
  expect(saw).toMatchObject({ kind: "class", note: "from kit", importFrom: "kit" });
  expect(applied(file.text, saw.edits[0])).toBe("from kit import Saw\n\nSawdust = 1\nsa");
  expect(resolveCompletion(analysis, file, start, saw)).toMatchObject({
    detail: "class Saw",
    documentation: "Cuts.",
  });
  expect(isIncomplete).toBe(true);
  expect(complete(...at).items.map(({ label }) => label)).not.toContain("Saw");
});

describe("the edit", () => {
  const edited = (source, statement) => {
    const { file, offset } = fixture({ "kit/__init__.py": "", "kit/me.py": source });
    const [, from = "", name] = /^(?:from (\S+) )?import (\S+)/.exec(statement);
    const candidate = { name, module: from, kind: "class", statement, isLibrary: !from.startsWith("kit") };
    return applied(file.text, addImportEdit(file, candidate, offset));
  };
  const LONG = `from os import ${"a".repeat(62)}`;

  test.for([
    ["⎸", "import os", "import os\n\n"],
    ['"""Docs."""\n⎸', "import os", '"""Docs."""\n\nimport os\n'],
    [
      "#!/bin/python\n# On f.\n@d\ndef f(): ⎸",
      "import os",
      "#!/bin/python\nimport os\n\n\n# On f.\n@d\ndef f(): ",
    ],
    ["# Licence.\n\nx = ⎸", "import os", "# Licence.\n\nimport os\n\nx = "],
    ["\ufeffx = ⎸", "import os", "\ufeffimport os\n\nx = "],
    ["import abc\r\nimport re\r\n⎸", "import os", "import abc\r\nimport os\r\nimport re\r\n"],
    [
      "from __future__ import annotations\n⎸",
      "import os",
      "from __future__ import annotations\n\nimport os\n",
    ],
    ["import yaml\n⎸", "import os", "import os\n\nimport yaml\n"],
    ["import os\n\nfrom . import a\n⎸", "import yaml", "import os\n\nimport yaml\n\nfrom . import a\n"],
    ["import re  # why\n⎸", "from os import sep", "import re  # why\nfrom os import sep\n"],
    ["import abc; x = ⎸", "import os", "import abc; import os; x = "],
    ["x = ⎸\nimport abc\n", "import os", "import os\n\nx = \nimport abc\n"],
    ["from os import name, walk\n⎸", "from os import sep", "from os import name, sep, walk\n"],
    [
      "from os import (\n    name,  # why\n)\n⎸",
      "from os import sep",
      "from os import (\n    name,  # why\n    sep,\n)\n",
    ],
    ["from os import *\n⎸", "from os import sep", "from os import *\nfrom os import sep\n"],
    [`${LONG}\n⎸`, "from os import sep", `${LONG}\nfrom os import sep\n`],
    ["from .saw import cut\n⎸", "from kit.saw import Saw", "from .saw import Saw, cut\n"],
  ])("%j with %j", ([source, statement, expected]) => expect(edited(source, statement)).toBe(expected));
});
