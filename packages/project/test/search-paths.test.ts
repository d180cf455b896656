import { join, relative } from "node:path";
import { expect, test } from "vitest";
import { currentTool, need } from "../../../test/support/outside.ts";
import { writeFiles } from "../../../test/support/scratch.ts";
import { loadProject } from "../src/index.ts";
import { fakeInstallation, fakeVenv, link, world } from "./support.ts";

const SITE = ".venv/lib/python3.12/site-packages";
const described = (root, paths) => paths.map(({ path, kind }) => `${kind} ${relative(root, path) || "."}`);

test("the project, extra paths, PYTHONPATH, then each site folder with its .pth files", () => {
  const { home, root, load } = world({
    ".pylair.toml": 'environment.extra-paths = ["vendor", "~/shared", "missing", "src"]',
    "src/app/__init__.py": "",
    "vendor/v.py": "",
    [`${SITE}/old.egg/e.py`]: "",
    [`${SITE}/a.pth`]: "\uFEFF# note\r\nimport os; os.system('x')\r\n\r\n./old.egg  \r\n/nowhere\r\n",
  });
  fakeVenv(join(root, ".venv"));
  writeFiles(home, { "shared/s.py": "", "dev/d.py": "", "tools/t.py": "", "nix/site-packages/n.py": "" });
  writeFiles(root, { [`${SITE}/b.pth`]: join(home, "dev"), [`${SITE}/._b.pth`]: home });
  const { searchPaths } = load({ PYTHONPATH: `${home}/tools::${home}/nix/site-packages` });
  expect(described(root, searchPaths)).toEqual([
    "project .",
    "project src",
    "project vendor",
    "editable ../shared",
    "editable ../tools",
    "library ../nix/site-packages",
    `library ${SITE}`,
    `library ${SITE}/old.egg`,
    "editable ../dev",
  ]);
});

test.for([
  ["pyproject.toml", '[tool.setuptools.packages.find]\nwhere = ["lib"]'],
  ["pyproject.toml", '[tool.setuptools]\npackage-dir = {"" = "lib"}'],
  ["pyproject.toml", '[tool.poetry]\npackages = [{ include = "app", from = "lib" }]'],
  ["pyproject.toml", '[tool.pytest.ini_options]\npythonpath = [\n  "lib",\n]'],
  ["pyproject.toml", '[tool.hatch.build.targets.wheel]\npackages = ["lib/app", "lib/app/data"]'],
  ["pyproject.toml", '[tool.pdm.build]\npackage-dir = "lib"'],
  ["pyrightconfig.json", '{"extraPaths": ["lib"]}'],
  ["setup.py", "setup(package_dir={'': 'lib'}, package_data={'': ['lib/app']})"],
  ["pytest.ini", "[pytest]\npythonpath = . lib\naddopts = lib/app"],
  ["tox.ini", "[pytest]\r\npythonpath =\r\n  .\r\n  lib\r\n"],
  ["setup.cfg", "[options]\npackage_dir =\n    = lib\n"],
])("a source folder that %s declares as %j", ([file, text]) => {
  const { root, load } = world({ [file]: text, "lib/app/__init__.py": "" });
  expect(described(root, load().searchPaths)).toEqual(["project .", "project lib"]);
});

test("a package called src is no source folder", () => {
  const { root, load } = world({ "src/__init__.py": "" });
  expect(described(root, load().searchPaths)).toEqual(["project ."]);
});

test("a file's source root comes first, unless the file is a library's", () => {
  const { root, load } = world({ "tools/gen/__init__.py": "", [`${SITE}/google/api/__init__.py`]: "" });
  fakeVenv(join(root, ".venv"));
  const project = load();
  expect(described(root, project.searchPathsFor(join(root, "tools/gen/x.py")))[0]).toBe("project tools");
  expect(project.searchPathsFor(join(root, SITE, "google/api/x.py"))).toEqual(project.searchPaths);
});

test("says whose code a file is", () => {
  const { home, root, load } = world();
  const prefix = fakeInstallation(join(root, "python"));
  writeFiles(home, { "dev/d.py": "" });
  const project = load({ CONDA_PREFIX: prefix, PYTHONPATH: join(home, "dev") });
  const files = [
    "a.py",
    "python/lib/python3.12/os.py",
    "python/lib/python3.12/site-packages/six.py",
    "../dev/d.py",
    "../x.py",
  ];
  const kinds = files.map((file) => project.kindOf(join(root, file)));
  expect(kinds).toEqual(["project", "stdlib", "library", "editable", undefined]);
});

test("a project that is opened through a link keeps that spelling", () => {
  const { home, root, env } = world({ "lib/a.py": "" });
  writeFiles(fakeVenv(join(root, ".venv")), { "lib/python3.12/site-packages/me.pth": join(root, "lib") });
  link(root, join(home, "alias"));
  const { searchPaths } = loadProject(join(home, "alias"), { env });
  expect(searchPaths.at(-1)).toEqual({ path: join(home, "alias/lib"), kind: "project" });
});

test("real editable installs: a path, and setuptools' finder for a package and for a module", (context) => {
  const python = need(context, currentTool("python"), "run npm test");
  const { home, root, run, load } = world();
  const site = run(python, "-c", "import site; print(site.getsitepackages()[0])").trim();
  need(context, join(site, "setuptools"), "run npm test");
  const libraries = join(home, "it's é");
  const manifest = (name, more = "") => `[project]\nname = "${name}"\nversion = "1"\n${more}`;
  writeFiles(libraries, {
    "a/pyproject.toml": manifest("a"),
    "a/src/by_path/__init__.py": "",
    "b/pyproject.toml": manifest("b"),
    "b/by_finder/__init__.py": "",
    "c/pyproject.toml": manifest("c", '[tool.setuptools]\npy-modules = ["single"]'),
    "c/single.py": "",
  });
  run(python, "-m", "venv", "--without-pip", ".venv");
  const editables = ["a", "b", "c"].flatMap((name) => ["-e", join(libraries, name)]);
  run(
    python,
    "-m",
    "pip",
    "install",
    "--no-index",
    "--no-build-isolation",
    "--prefix",
    join(root, ".venv"),
    ...editables,
  );

  const project = load();
  expect(project.searchPaths.at(-1)).toEqual({ path: join(libraries, "a/src"), kind: "editable" });
  expect(Object.fromEntries(project.editablePackages)).toEqual({
    by_finder: join(libraries, "b/by_finder"),
    single: join(libraries, "c/single.py"),
  });
  expect(project.kindOf(join(libraries, "b/by_finder/x.py"))).toBe("editable");
});

test("the import hook of hatch and pdm", () => {
  const { root, load } = world({
    [`${SITE}/_editable_impl_app.pth`]: "import _editable_impl_app",
    [`${SITE}/_editable_impl_app.py`]: "F.install()\nF.map_module('app', '/code/app/__init__.py')",
  });
  fakeVenv(join(root, ".venv"));
  expect([...load().editablePackages]).toEqual([["app", "/code/app"]]);
});

test("a file may import from where it is started, and from what Django's settings add", () => {
  const { root, load } = world({
    "api/app/routes/users.py": "",
    "web/manage.py": "",
    "web/site/settings.py": 'sys.path.insert(0, os.path.join(BASE_DIR, "apps"))',
    "web/site/__init__.py": "",
    "web/apps/shop/__init__.py": "",
  });
  const above = (file) =>
    load()
      .fallbackPathsFor(join(root, file))
      .map((path) => relative(root, path));
  expect(above("api/app/routes/users.py")).toEqual(["api/app/routes", "api/app", "api", ""]);
  expect(above("web/site/urls.py")).toContain("web/apps");
});
