import { describe, expect, test } from "vitest";
import { diagnose } from "../src/index.ts";
import { fixture } from "./fixture.ts";

const INSTALLED = {
  "kit/__init__.py": "",
  "spaces/inner/tool.py": "",
  "site/fast.cpython-312-x86_64-linux-gnu.so": "",
  "site/moves.py": "import sys\nsys.meta_path.append(Finder())",
  "site/plain/__init__.py": "",
};

function found(source, options = {}) {
  const { analysis, file } = fixture({ "kit/me.py": source, ...INSTALLED });
  return diagnose(analysis, file, options).map(
    ({ code, start, end }) => `${code} ${file.text.slice(start, end)}`,
  );
}

test("every syntax error is reported, those in bodies and the compiler's too", () => {
  const source = "def f():\n    x = = 1\ndef g():\n    break\nawait h()\n";
  expect(found(source).map((each) => each.split(" ")[0])).toEqual(Array(3).fill("syntax-error"));
  expect(found(source, { allowTopLevelAwait: true })).toHaveLength(2);
  expect(found(source, { syntax: false })).toEqual([]);
});

describe("imports", () => {
  test.for([
    ["import os, nowhere.deep", "nowhere"],
    ["from plain.nothing import x", "plain.nothing"],
    ["from .sibling import x", "sibling"],
    ["import yaml", "yaml"],
    ["def f():\n    import nowhere", "nowhere"],
    ["try:\n    import nowhere\nexcept KeyError:\n    pass", "nowhere"],
    ["if __name__ == '__main__':\n    import nowhere", "nowhere"],
    ["import sys\nif sys.platform == 'win32':\n    x = 1\nimport nowhere", "nowhere"],
  ])("%j fails at %s", ([source, name]) => {
    expect(found(source)).toEqual([`unresolved-import ${name}`]);
    expect(found(source, { unresolvedImports: false })).toEqual([]);
  });

  test.for([
    "import os.path, xml.dom.minidom, __main__",
    "from collections.abc import Sized",
    "from . import anything",
    "import winreg",
    "import fast, fast.inner",
    "from moves.urllib.parse import quote",
    "import spaces.inner.tool",
    "try:\n    import nowhere\nexcept (OSError, ImportError):\n    import elsewhere",
    "with contextlib.suppress(ImportError):\n    import nowhere",
    "if sys.platform == 'win32':\n    import nowhere",
    "if sys.platform != 'win32':\n    raise OSError\nimport nowhere",
    "if TYPE_CHECKING:\n    import nowhere",
    "pytest.importorskip('nowhere')\nimport nowhere",
    "sys.path.insert(0, 'vendor')\nimport nowhere",
    "import nowhere  # type: ignore",
    "'''\nimport nowhere\n'''",
  ])("%j is fine", (source) => expect(found(source)).toEqual([]));
});

describe("docstring parameters", () => {
  const check = (source) => found(source, { docstringParameters: true }).map((each) => each.split(" ")[1]);
  const STALE =
    'def f(size, depth):\r\n    """Dig\\t.\r\n\r\n    Args:\r\n        size: A.\r\n        dept: B.\r\n    """';

  test("are checked only when asked for, and marked exactly", () => {
    expect(found(STALE)).toEqual([]);
    expect(check(STALE)).toEqual(["depth", "dept"]);
  });

  test.for([
    ['def f(a):\n    """Says nothing of parameters."""', []],
    ['def f(a, _b, *args, **kwargs):\n    """\n    :param a: A.\n    :param extra: Passed on.\n    """', []],
    ['class C:\n    """\n    :param a: A.\n    """\n    def __init__(self, a, b): ...', ["b"]],
  ])("%j gives %j", ([source, expected]) => expect(check(source)).toEqual(expected));
});
