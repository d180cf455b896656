import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../../../test/support/scratch.ts";
import { findRoot, findSourceRoot } from "../src/index.ts";

test.for([".pylair.toml", "pyproject.toml", "setup.py", "setup.cfg", ".git/HEAD", ".git", ".hg/x"])(
  "%s marks a root, and the nearest marker wins",
  (marker) => {
    const top = scratchFolder({ "pyproject.toml": "", [`inner/${marker}`]: "", "inner/a/b.py": "" });
    expect(findRoot(join(top, "inner/a/b.py"))).toBe(join(top, "inner"));
    expect(findRoot(join(top, "inner"))).toBe(join(top, "inner"));
    expect(findRoot(join(top, "other/unsaved.py"))).toBe(top);
  },
);

test("without a marker the root is the file's folder", () => {
  const top = scratchFolder({ "a/b.py": "" });
  expect(findRoot(join(top, "a/b.py"))).toBe(join(top, "a"));
});

test("a module called setup.py inside a package is a marker only if there is no other", () => {
  const files = { "app/__init__.py": "", "app/setup.py": "", "app/core/x.py": "" };
  const marked = scratchFolder({ ...files, "setup.cfg": "" });
  expect(findRoot(join(marked, "app/core/x.py"))).toBe(marked);
  const bare = scratchFolder(files);
  expect(findRoot(join(bare, "app/core/x.py"))).toBe(join(bare, "app"));
});

test("the source root is the first folder that is no package", () => {
  const top = scratchFolder({ "src/a/__init__.py": "", "src/a/b/__init__.pyi": "", "scripts/run.py": "" });
  expect(findSourceRoot(join(top, "src/a/b/c.py"))).toBe(join(top, "src"));
  expect(findSourceRoot(join(top, "src/a/__init__.py"))).toBe(join(top, "src"));
  expect(findSourceRoot(join(top, "scripts/run.py"))).toBe(join(top, "scripts"));
});
