import { createHash } from "node:crypto";
import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { currentTool, need } from "../../../test/support/outside.ts";
import { writeFiles } from "../../../test/support/scratch.ts";
import { loadProject } from "../src/index.ts";
import { fakeInstallation, fakeVenv, link, systemPython, world } from "./support.ts";

const REPORT = `import json, os, sys
print(json.dumps({
    "version": {"major": sys.version_info[0], "minor": sys.version_info[1]},
    "prefix": sys.prefix,
    "stdlib": os.path.dirname(os.__file__),
    "sitePackages": [path for path in sys.path if path.endswith("-packages")],
}))`;

const hashOf = (path) => createHash("sha256").update(path).digest("base64url").slice(0, 8);

describe("agrees with what the interpreter says of itself", () => {
  const check = ({ run, load }, foundBy, variables = {}) => {
    const project = load(variables);
    expect(project.environment).toMatchObject({
      foundBy,
      ...JSON.parse(run(project.interpreter(), "-c", REPORT)),
    });
  };

  test("the system's Python, with a user site", (context) => {
    const place = world();
    mkdirSync(place.run(systemPython(context), "-c", "import site; print(site.USER_SITE)").trim(), {
      recursive: true,
    });
    check(place, "PATH", { PATH: "/usr/bin" });
  });

  test.for([["--symlinks"], ["--copies"], ["--system-site-packages"]])("venv %s", (flags, context) => {
    const place = world();
    place.run(systemPython(context), "-m", "venv", "--without-pip", ...flags, ".venv");
    check(place, "project folder");
  });

  test("uv", (context) => {
    const place = world();
    const uv = need(context, currentTool("uv"), "run npm test");
    place.run(uv, "venv", "--offline", "--no-config", "--python", systemPython(context));
    check(place, "project folder");
  });

  test("virtualenv", (context) => {
    const place = world();
    place.run(need(context, currentTool("virtualenv"), "run npm test"), "--no-seed", "venv");
    check(place, "project folder");
  });
});

test("each source gives way to the one before it", () => {
  const { home, root, load } = world({
    "pyproject.toml": "",
    Pipfile: "",
    ".python-version": "3.12\n",
    ".tool-versions": "nodejs 20\npython 3.11.4 # pinned\n",
    ".pylair.toml": 'environment.python = "~/named"',
  });
  const order = [
    ["setting", fakeVenv(join(home, "named"))],
    ["VIRTUAL_ENV", fakeVenv(join(home, "active"))],
    ["CONDA_PREFIX", fakeInstallation(join(home, "conda"))],
    ["project folder", fakeVenv(join(root, ".venv"))],
    ["project folder", fakeVenv(join(root, "venv"))],
    ["poetry", fakeVenv(join(home, `poetry/app-${hashOf(root)}-py3.12`))],
    ["pipenv", fakeVenv(join(home, `.local/share/virtualenvs/app-${hashOf(join(root, "Pipfile"))}`))],
    ["pyenv", fakeInstallation(join(home, ".pyenv/versions/3.12.10"))],
    ["pyenv", fakeInstallation(join(home, ".pyenv/versions/3.12.9"))],
    ["asdf", fakeInstallation(join(home, ".asdf/installs/python/3.11.4"), "python3.11")],
    ["PATH", fakeInstallation(join(home, "usr"))],
  ];
  const variables = {
    VIRTUAL_ENV: join(home, "active"),
    CONDA_PREFIX: join(home, "conda"),
    POETRY_VIRTUALENVS_PATH: join(home, "poetry"),
    PATH: join(home, "usr/bin"),
  };
  for (const [foundBy, prefix] of order) {
    const project = load(variables);
    expect(project.environment).toMatchObject({ foundBy, prefix });
    expect(project.isStale()).toBe(false);
    rmSync(prefix, { recursive: true });
    expect(project.isStale()).toBe(true);
  }
  const project = load(variables);
  expect(project.environment).toMatchObject({ foundBy: "nothing", version: undefined, sitePackages: [] });
  expect(project.interpreter()).toBeUndefined();
  expect(project.problems[0].message).toMatch(
    /\.pylair\.toml:1: environment\.python: there is no Python at ~\/named/,
  );
});

test("conda's base, which every shell has active, gives way to the project's own", () => {
  const { home, root, load } = world();
  const variables = { CONDA_PREFIX: fakeInstallation(join(home, "conda")), CONDA_DEFAULT_ENV: "base" };
  expect(load(variables).environment.foundBy).toBe("CONDA_PREFIX");
  fakeVenv(join(root, ".venv"));
  expect(load(variables).environment.foundBy).toBe("project folder");
});

test("a member of a workspace uses the environment at its top, but none above the checkout", () => {
  const { home, root, env } = world({ ".git/HEAD": "", "libs/a/pyproject.toml": "" });
  fakeVenv(join(home, ".venv"));
  expect(loadProject(join(root, "libs/a"), { env }).environment.foundBy).toBe("nothing");
  const prefix = fakeVenv(join(root, ".venv"));
  expect(loadProject(join(root, "libs/a"), { env }).environment.prefix).toBe(prefix);
});

test("poetry's own choice among several, in the folder that its config names", () => {
  const { home, root, load } = world({
    "pyproject.toml": "",
    "poetry.toml": '[virtualenvs]\npath = "~/envs"',
  });
  const name = `app-${hashOf(root)}`;
  for (const version of ["3.9", "3.10", "3.12"]) fakeVenv(join(home, `envs/${name}-py${version}`), version);
  expect(load().environment.version.minor).toBe(12);
  writeFiles(home, { "envs/envs.toml": `[${name}]\nminor = "3.10"` });
  expect(load().environment.version.minor).toBe(10);
});

test("a shim on PATH stands for the manager's global choice, and `system` for what follows it", () => {
  const { home, load, write } = world();
  const prefix = fakeInstallation(join(home, "pyenv/versions/3.13.0t"), "python3.13t");
  writeFiles(home, { "pyenv/shims/python3": "#!/bin/sh", "pyenv/version": "3.13.0t\n" });
  const PATH = `${home}/pyenv/shims:${fakeInstallation(join(home, "usr"))}/bin`;
  expect(load({ PATH }).environment).toMatchObject({ prefix, version: { minor: 13 } });
  write({ ".python-version": "system\r\n" });
  expect(load({ PATH }).environment.prefix).toBe(join(home, "usr"));
});

test("a version file cannot name a path, and PATH's relative entries and wrappers are passed over", () => {
  const { home, root, load } = world({ ".python-version": "../../my café/evil" });
  fakeInstallation(join(root, "evil"));
  writeFiles(home, { ".pyenv/versions/keep": "", "wrappers/bin/python3": "#!/bin/sh" });
  const PATH = `evil/bin:${home}/wrappers/bin:${fakeInstallation(join(home, "usr"))}/bin`;
  expect(load({ PATH }).environment.prefix).toBe(join(home, "usr"));
});

test("Homebrew's framework build", () => {
  const { home, load } = world();
  const cellar = "brew/Cellar/python@3.12/3.12.4/Frameworks/Python.framework/Versions/3.12";
  const prefix = fakeInstallation(join(home, cellar));
  const sites = ["Library/Python/3.12/lib/python/site-packages", "brew/lib/python3.12/site-packages"];
  for (const site of sites) mkdirSync(join(home, site), { recursive: true });
  rmSync(join(prefix, "lib/python3.12/site-packages"), { recursive: true });
  link(join(home, sites[1]), join(prefix, "lib/python3.12/site-packages"));
  link(join(prefix, "bin/python3"), join(home, "brew/bin/python3"));
  expect(load({ PATH: join(home, "brew/bin") }).environment).toMatchObject({
    stdlib: join(prefix, "lib/python3.12"),
    sitePackages: sites.map((site) => join(home, site)),
  });
});

test("a library in lib64", () => {
  const { home, load } = world();
  const prefix = fakeInstallation(join(home, "usr"), "python3.9", "lib64");
  expect(load({ PATH: join(prefix, "bin") }).environment.stdlib).toBe(join(prefix, "lib64/python3.9"));
});

test("an environment whose interpreter is gone still gives its packages", () => {
  const { root, load } = world();
  rmSync(join(fakeVenv(join(root, ".venv")), "bin/python"));
  link("/gone/python3.12", join(root, ".venv/bin/python"));
  expect(load().environment).toMatchObject({
    executable: undefined,
    sitePackages: [join(root, ".venv/lib/python3.12/site-packages")],
  });
});

test("settings name an interpreter on PATH, and the version to analyse for", () => {
  const { home, load } = world();
  const PATH = join(fakeInstallation(join(home, "usr"), "python3.10"), "bin");
  const { environment } = load({ PATH }, { environment: { python: "python3.10", pythonVersion: "3.8" } });
  expect(environment).toMatchObject({ foundBy: "setting", version: { major: 3, minor: 8 } });
});

test("a new environment or package makes a project stale, and an edit to its code does not", () => {
  const { root, load, write } = world();
  const bare = load();
  write({ "app.py": "", "pkg/a.py": "" });
  expect(bare.isStale()).toBe(false);
  fakeVenv(join(root, ".venv"));
  expect(bare.isStale()).toBe(true);

  const before = load();
  write({ ".pylair.toml": "format.on-save = true" });
  expect(before.isStale()).toBe(true);
  const reloaded = load();
  expect(reloaded.environmentKey).toBe(before.environmentKey);
  write({ ".venv/lib/python3.12/site-packages/six.py": "" });
  expect(reloaded.isStale()).toBe(true);
  expect(load().environmentKey).not.toBe(before.environmentKey);
});
