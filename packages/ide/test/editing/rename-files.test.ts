import { join } from "node:path";
import { expect, test } from "vitest";
import { rename, renameFiles } from "../../src/index.ts";
import { dedent, finish, workspace } from "./workspace.ts";

const shop = {
  "shop/__init__.py": "",
  "shop/cart.py": "from . import stock\nfrom .stock import COUNT\ndef total(): return stock.COUNT + COUNT\n",
  "shop/stock.py": "COUNT = 2\n",
  "shop/till/__init__.py": "",
  "shop/till/pay.py":
    "from ..cart import total\nfrom .. import cart, stock\nDUE = total() + cart.total() + stock.COUNT\n",
  "main.py": `
    import shop.cart
    import shop.cart as basket
    from shop.till.pay import DUE
    PATH = "shop.cart.total"
    print(shop.cart.total(), basket.total(), DUE, "cart")
    `,
};

function move(files: Record<string, string>, from: string, to: string) {
  const project = workspace(files);
  const before = project.run();
  const moves = [{ from: join(project.root, from), to: join(project.root, to) }];
  const result = finish(renameFiles(project.program, moves));
  if ("refused" in result) return result;
  project.apply({ ...result, moves });
  expect(project.run()).toBe(before);
  return project.texts();
}

test("a renamed file is followed by absolute, relative and dotted uses", () => {
  expect(move(shop, "shop/cart.py", "shop/bag.py")).toMatchObject({
    "main.py": dedent(shop["main.py"]).replaceAll("shop.cart", "shop.bag"),
    "shop/till/pay.py": shop["shop/till/pay.py"].replaceAll("cart", "bag"),
  });
});

test("a renamed package", () => {
  expect(move(shop, "shop", "store")).toMatchObject({
    "main.py": dedent(shop["main.py"]).replaceAll("shop", "store"),
    "store/cart.py": shop["shop/cart.py"],
  });
});

test("a file that moves to another package takes its own relative imports along", () => {
  expect(move(shop, "shop/cart.py", "shop/till/bag.py")).toMatchObject({
    "main.py": dedent(shop["main.py"]).replaceAll("shop.cart", "shop.till.bag"),
    "shop/till/bag.py":
      "from .. import stock\nfrom ..stock import COUNT\ndef total(): return stock.COUNT + COUNT\n",
    "shop/till/pay.py":
      "from .bag import total\nfrom . import bag as cart\nfrom .. import stock\nDUE = total() + cart.total() + stock.COUNT\n",
  });
});

test("a folder that moves to the top level", () => {
  expect(move(shop, "shop/till", "till")).toMatchObject({
    "main.py": expect.stringContaining("from till.pay import DUE"),
    "till/pay.py": expect.stringContaining("from shop.cart import total\nfrom shop import cart, stock\n"),
  });
});

test("a top-level module that moves into a package", () => {
  const files = {
    "pkg/__init__.py": "",
    "util.py": "A = 1\n",
    "main.py": "import util\nfrom util import A\nprint(util.A, A)\n",
  };
  expect(move(files, "util.py", "pkg/util.py")).toMatchObject({
    "main.py": "import pkg.util\nfrom pkg.util import A\nprint(pkg.util.A, A)\n",
  });
});

test("a name that cannot be imported is refused only if something imports the file", () => {
  expect(move(shop, "shop/cart.py", "shop/my-cart.py")).toEqual({
    refused: expect.stringMatching(/cannot be imported/),
  });
  expect(move({ ...shop, "tool.py": "" }, "tool.py", "my-tool.py")).toHaveProperty(["my-tool.py"]);
});

test("renaming a module's name moves its source and its stub", () => {
  const project = workspace({
    "lib.py": "A = 1\n",
    "lib.pyi": "A: int\n",
    "main.py": "import ⎸lib\nprint(lib.A)\n",
  });
  const { program, at } = project;
  const attempt = (name: string) => finish(rename(program, at.path, at.start, name, { canMoveFiles: true }));
  expect(attempt("json")).toEqual({ refused: expect.stringMatching(/hide the module/) });
  expect(attempt("main")).toEqual({ refused: expect.stringMatching(/already a module/) });
  const result = attempt("core");
  if ("edits" in result) project.apply(result);
  expect(project.texts()).toEqual({
    "core.py": "A = 1\n",
    "core.pyi": "A: int\n",
    "main.py": "import core\nprint(core.A)\n",
  });
});

test("an importer that already uses the new name keeps the old one as an alias", () => {
  const main = "from shop import stock\ndef go(store): return stock.COUNT + store\nprint(go(1))\n";
  expect(move({ ...shop, "main.py": main }, "shop/stock.py", "shop/store.py")).toMatchObject({
    "main.py": main.replace("import stock", "import store as stock"),
    "shop/cart.py": shop["shop/cart.py"].replaceAll("stock", "store"),
  });
});

test.for(["shop/store.py", "shop/till/store.py"])("`import_module` follows a move to %s", (to) => {
  const files = {
    ...shop,
    "shop/__init__.py":
      'from importlib import import_module\ndef load(): return import_module(".stock", __name__), import_module(".stock", "shop")\n',
    "main.py": "import shop\nprint([module.COUNT for module in shop.load()])\n",
  };
  expect(move(files, "shop/stock.py", to)).toMatchObject({
    "shop/__init__.py": expect.not.stringContaining("stock"),
  });
});

test("`python -m` follows a move, and the message of a commit does not", () => {
  const run = 'import sys\nRUN = [sys.executable, "-m", "tool"]\nCOMMIT = ["git", "commit", "-m", "tool"]\n';
  expect(move({ "tool.py": "", "main.py": run }, "tool.py", "helper.py")).toMatchObject({
    "main.py": run.replace("tool", "helper"),
  });
});

test("what may name a moved module is told, and the imports are updated all the same", () => {
  const project = workspace({
    ...shop,
    "load.py": 'from importlib import import_module\nfor name in ["«stock»"]: import_module(name)\n',
  });
  const moves = [{ from: join(project.root, "shop/stock.py"), to: join(project.root, "shop/store.py") }];
  const result = finish(renameFiles(project.program, moves));
  if ("refused" in result) throw new Error(result.refused);
  expect(project.show(result.doubts)).toEqual(project.show(project.marks));
  expect(result.edits.size).toBe(2);
});

test("a package that names its module from `__name__`, and uses the new name for a parameter", () => {
  const init =
    'from importlib import import_module\nfrom . import stock\ndef load(store): return import_module(f"{__name__}.stock") is stock\n';
  const files = { ...shop, "shop/__init__.py": init, "main.py": "import shop\nprint(shop.load(1))\n" };
  expect(move(files, "shop/stock.py", "shop/store.py")).toMatchObject({
    "shop/__init__.py": init.replace("import stock", "import store as stock").replace("}.stock", "}.store"),
  });
});
