import { join, relative } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { writeFiles } from "../../../test/support/scratch.ts";
import { pythonFiles, pythonFilesByFolder } from "../src/index.ts";
import { link, world } from "./support.ts";

const empty = (names) => Object.fromEntries(names.split(/\s+/).map((name) => [name, ""]));
const listed = (folder, options = {}) =>
  [...pythonFiles(folder, options)].map((file) => relative(folder, file));

test("lists sources and stubs in order, without environments and tools' folders", () => {
  const { root } = world(
    empty(`b.py a.pyi notes.txt pkg/z.py pkg/venv/real_code.py odd.py/inner.py env/pyvenv.cfg env/bin/x.py
      conda/conda-meta/history conda/y.py .tox/t.py node_modules/n.py pkg/__pycache__/c.py`),
  );
  expect(listed(root)).toEqual(["a.pyi", "b.py", "odd.py/inner.py", "pkg/z.py", "pkg/venv/real_code.py"]);
});

test("agrees with git on what is ignored, from the top and from below", () => {
  const { root, git, write } = world({
    ...empty(`a.py top.py gen_a.py gen_keep.py build/b.py Build2/b.py private.py sub/top.py sub/gen_b.py
      sub/gen_c.py sub/local.py sub/deep/local.py sub/private.py docs/x/y/conf.py docs/x/ok.py #hash.py .../dots.py
      sub/build/kept.py sub/build/gen_d.py`),
    ".gitignore":
      "\uFEFF/top.py\r\ngen_*.py\r\n!gen_keep.py\r\nbuild*/\r\ndocs/**/conf.py\r\n\\#hash.py\r\n[z-a\r\n",
    "sub/.gitignore": "/local.py\n!gen_b.py\n!build/\n",
  });
  git("init");
  write({ ".git/info/exclude": "private.py\n" });
  for (const folder of [root, join(root, "sub")]) {
    const names = git("-C", folder, "ls-files", "--others", "--exclude-standard", "*.py").trim().split("\n");
    expect(listed(folder).sort()).toEqual(names.sort());
  }
});

test("a folder that is asked for is listed even if the checkout ignores it", () => {
  const { root } = world({ ".git/HEAD": "", ".gitignore": "*\n", "app/a.py": "" });
  expect(listed(join(root, "app"))).toEqual(["a.py"]);
});

test("the caller's patterns win over a .gitignore", () => {
  const { root } = world({ ...empty("a.py old/b.py c_pb2.py"), ".gitignore": "!c_pb2.py" });
  expect(listed(root, { ignore: ["old", "*_pb2.py"] })).toEqual(["a.py"]);
});

test("links are followed once, and never in a loop or upward", () => {
  const { home, root } = world(empty("pkg/a.py"));
  writeFiles(home, empty("shared/s.py stranger.py"));
  link("..", join(root, "pkg/loop"));
  link("self", join(root, "self"));
  link("missing.py", join(root, "dead.py"));
  link("pkg/a.py", join(root, "twin.py"));
  link(home, join(root, "home"));
  link(join(home, "shared"), join(root, "one"));
  link(join(home, "shared"), join(root, "two"));
  link(root, join(home, "shared/back"));
  expect(listed(root)).toEqual(["one/s.py", "pkg/a.py"]);
});

test("each step reads one folder, so a walk can pause where there is no Python", () => {
  const { root, write } = world(empty("data/1/x.csv z/old.py"));
  const steps = pythonFilesByFolder(root);
  expect(steps.next().value).toEqual([]);
  write(empty("z/new.py"));
  expect([...steps].map((files) => files.length)).toEqual([0, 0, 2]);
});

test("a missing folder holds nothing", () => {
  expect(listed(join(world().root, "gone"))).toEqual([]);
});

test("agrees with git on random patterns", () => {
  const folders = ["", "a/", "b/", "a/b/", "a/a/", "a/b/c.py/"];
  const files = folders.flatMap((folder) => ["x.py", "ab.py", "y.pyi"].map((name) => folder + name));
  const { root, git, write } = world(empty(files.join(" ")));
  git("init");
  const part = fc.constantFrom("a", "b", "*", "**", "a*", "*.py", "x.py", "*y", "?.py[i]", "c.py", "*.pyc");
  const pattern = fc
    .tuple(fc.constantFrom("", "/", "!", "!/"), fc.array(part, { minLength: 1, maxLength: 2 }), fc.boolean())
    .map(([start, parts, isFolder]) => start + parts.join("/") + (isFolder ? "/" : ""));
  const text = fc.array(pattern, { maxLength: 4 }).map((lines) => lines.join("\n"));
  const property = fc.property(text, text, (outer, inner) => {
    write({ ".gitignore": outer, "a/.gitignore": inner });
    const names = git("ls-files", "--others", "--exclude-standard", "*.py", "*.pyi").split("\n");
    expect(listed(root).sort()).toEqual(names.filter(Boolean).sort());
  });
  fc.assert(property, { seed: 7, numRuns: 300 });
});
