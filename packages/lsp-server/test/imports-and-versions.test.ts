/** What the project and the way in which a file is run mean for pylair's own findings. */
import { expect, test } from "vitest";
import { editor, eventually, makeVenv } from "./support.ts";

const CONFTEST = "import os, sys\nfrom pathlib import Path\n";

test.for([
  [
    "beside tests/conftest.py",
    "tests/unit/deep/test_a.py",
    { "tests/conftest.py": "", "tests/helper.py": "" },
  ],
  [
    "in a folder that conftest.py adds with os.path",
    "tests/test_a.py",
    {
      "tests/conftest.py": `${CONFTEST}sys.path.insert(0, os.path.join(os.path.dirname(__file__), "..", "tools", "lib"))`,
      "tools/lib/helper.py": "",
    },
  ],
  [
    "in a folder that conftest.py adds with pathlib",
    "tests/test_a.py",
    {
      "conftest.py": `${CONFTEST}TOOLS = Path(__file__).parent / "tools"\nsys.path.append(\n    str(TOOLS / "lib")\n)`,
      "tools/lib/helper.py": "",
    },
  ],
  ["beside a script above", "scripts/steps/load.py", { "scripts/run.py": "", "scripts/helper.py": "" }],
  [
    "beside manage.py",
    "site/shop/management/commands/fill.py",
    { "site/manage.py": "", "site/helper/__init__.py": "", "site/shop/__init__.py": "" },
  ],
])("a module %s is found, and a missing one is not", async ([, name, files], context) => {
  const { root, show, marks } = await editor({
    "pyproject.toml": "",
    "elsewhere/lost.py": "",
    [name]: "",
    ...files,
  });
  makeVenv(context, root);
  show("import helper\nimport lost\n", name);
  await eventually(() => expect(marks(name)).toEqual(["unresolved-import lost"]));
});

const NEWER = "if (a := 1): pass\nmatch a:\n    case 1: pass\ntype A = int\nlazy import os\n";

test.for([
  [
    "requires-python",
    { "pyproject.toml": '[project]\nrequires-python = ">=3.9"' },
    "",
    ["3.10", "3.12", "3.15"],
  ],
  ["the environment", { ".venv/pyvenv.cfg": "version = 3.12.1" }, "", ["3.15"]],
  [
    "setup.cfg",
    { "setup.cfg": "[options]\npython_requires = >=3.7, <4" },
    "",
    ["3.8", "3.10", "3.12", "3.15"],
  ],
  [
    "a script's own block",
    { "pyproject.toml": '[project]\nrequires-python = ">=3.9"' },
    '# /// script\n# requires-python = ">=3.13"\n# ///\n',
    ["3.15"],
  ],
  ["nothing newer", { "pyproject.toml": '[project]\nrequires-python = ">=3.15"' }, "", []],
])("syntax that is newer than %s allows is an error", async ([, files, head, needed]) => {
  const { client, at, show } = await editor({ ...files, "main.py": head + NEWER });
  show(head + NEWER);
  const versions = () =>
    client.diagnosticsOf(at("main.py"))?.map(({ message }) => /needs Python (\S+),/.exec(message)?.[1]);
  await eventually(() => expect(versions()).toEqual(needed));
});
