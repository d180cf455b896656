/** Environments in the places where each manager puts them. Those that are on PyPI make their own. */
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { currentTool, need } from "../../../test/support/outside.ts";
import { writeFiles } from "../../../test/support/scratch.ts";
import { loadProject } from "../src/index.ts";
import { fakeInstallation, fakeVenv, systemPython, world } from "./support.ts";

const MANIFEST = '[project]\nname = "My.App"\nversion = "1"\n';
const PREFIX = "import sys; print(sys.prefix)";

/** With these no manager uses the network. */
const OFFLINE = {
  UV_OFFLINE: "1",
  UV_NO_CONFIG: "1",
  PDM_CHECK_UPDATE: "0",
  PIP_NO_INDEX: "1",
  VIRTUALENV_NO_PERIODIC_UPDATE: "1",
  VIRTUALENV_NO_SEED: "1",
};

function managed(context, name, files) {
  const place = world(files);
  const tool = need(context, currentTool(name), "run npm test");
  systemPython(context);
  const env = { ...OFFLINE, HOME: place.home, PATH: "/usr/bin:/bin", LANG: "C.UTF-8" };
  const manage = (...args) =>
    execFileSync(tool, args, { cwd: place.root, env, encoding: "utf8", stdio: "pipe" }).trim();
  return { ...place, manage };
}

/** A wheel of one empty module. */
function wheel({ home, run }, name) {
  const info = `${name}-1.dist-info`;
  writeFiles(join(home, name), {
    [`${name}.py`]: "",
    [`${info}/METADATA`]: `Metadata-Version: 2.1\nName: ${name}\nVersion: 1\n`,
    [`${info}/WHEEL`]: "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
    [`${info}/RECORD`]: "",
  });
  const path = join(home, `${name}-1-py3-none-any.whl`);
  run(
    "/usr/bin/python3",
    "-m",
    "zipfile",
    "-c",
    path,
    join(home, name, `${name}.py`),
    join(home, name, info),
  );
  return path;
}

const finds = ({ searchPaths }, module) =>
  searchPaths.some(({ path }) => existsSync(join(path, `${module}.py`)));

test.for(["env", ".env", "ENV", "py3 sandbox", ".direnv/python-3.11"])(
  "a virtual environment in %s, as soon as it is made",
  (name, context) => {
    const { root, run, load } = world({ "setup.py": "" });
    const before = load();
    run(systemPython(context), "-m", "venv", "--without-pip", name);
    expect([before.isStale(), load().interpreter()]).toEqual([true, join(root, name, "bin/python")]);
  },
);

test("a .env of variables and a package called env are none", () => {
  expect(
    world({ ".env": "DEBUG=1", "env/__init__.py": "", "env/bin/python": "" }).load().environment.foundBy,
  ).toBe("nothing");
});

test.for([".pixi/envs/default", ".pixi/envs/test", ".conda"])("a conda environment in %s", (name) => {
  const { root, load } = world({ "pyproject.toml": "" });
  const prefix = fakeInstallation(join(root, name));
  writeFiles(prefix, { "conda-meta/history": `# cmd: conda create --prefix ${prefix}\n` });
  expect([load().environment.prefix, load().interpreter()]).toEqual([
    prefix,
    expect.stringContaining(prefix),
  ]);
});

test("a .venv that is a file leads to the environment", (context) => {
  const { home, run, load } = world({ ".venv": "../envs/app\n" });
  run(systemPython(context), "-m", "venv", "--without-pip", "../envs/app");
  expect(load().interpreter()).toBe(join(home, "envs/app/bin/python"));
});

test.for([
  [".venv", "tools/env"],
  [".pdm-python", "tools/env/bin/python"],
])("an environment that came with the project waits, though %s points at it", ([file, path]) => {
  const { root, git, load } = world({ [file]: path });
  fakeVenv(join(root, "tools/env"));
  git("init");
  git("add", ".");
  expect([load().environment.prefix, load().interpreter()]).toEqual([join(root, "tools/env"), undefined]);
});

test("hatch", (context) => {
  const { manage, load } = managed(context, "hatch", {
    "pyproject.toml": `${MANIFEST}[tool.hatch.envs.default]\nskip-install = true`,
  });
  const prefix = manage("run", "python", "-c", PREFIX);
  expect([load().environment, load().interpreter()]).toMatchObject([
    { foundBy: "hatch", prefix },
    join(prefix, "bin/python"),
  ]);
});

test("pdm", (context) => {
  const { home, run, manage, load } = managed(context, "pdm", { "pyproject.toml": MANIFEST });
  run("/usr/bin/python3", "-m", "venv", "--without-pip", "../chosen");
  run("/usr/bin/python3", "-m", "venv", "--without-pip", ".venv");
  manage("use", "--first", join(home, "chosen"));
  expect(load().environment).toMatchObject({ foundBy: "pdm", prefix: join(home, "chosen") });
});

test("a script's own environment, after `uv run`", (context) => {
  const script = (name) => `# /// script\n# dependencies = ["${name}"]\n# ///\n${PREFIX}\n`;
  const place = managed(context, "uv", { "a/my_job.py": script("left"), "b/my_job.py": script("right") });
  const { home, root, env, manage } = place;
  for (const [folder, name] of [
    ["a", "left"],
    ["b", "right"],
  ]) {
    wheel(place, name);
    const options = { env, script: join(root, folder, "my_job.py") };
    const before = loadProject(root, options);
    expect(before.environment.foundBy).toBe("nothing");
    const prefix = manage("run", "--no-index", "--find-links", home, options.script);
    const project = loadProject(root, options);
    expect([before.isStale(), project.environment.prefix, finds(project, name)]).toEqual([
      true,
      prefix,
      true,
    ]);
  }
});

test("`uv run --with` lays its packages over the project's", (context) => {
  const place = managed(context, "uv", { "pyproject.toml": MANIFEST });
  const { home, root, manage } = place;
  manage("venv");
  manage("pip", "install", wheel(place, "own"));
  // Its environment lasts only as long as the command, as it would for an editor.
  const keep = `cp -a "$VIRTUAL_ENV" "${home}/kept"`;
  manage("run", "--no-sync", "--with", wheel(place, "extra"), "sh", "-c", keep);
  const project = loadProject(root, { env: { ...place.env, VIRTUAL_ENV: join(home, "kept") } });
  expect([project.environment.foundBy, finds(project, "own"), finds(project, "extra")]).toEqual([
    "VIRTUAL_ENV",
    true,
    true,
  ]);
});

test("the only environment in a checkout's subfolders serves it, but not one of two", () => {
  const { root, load } = world({ ".git/HEAD": "", "backend/requirements.txt": "" });
  const prefix = fakeVenv(join(root, "backend/venv"));
  expect(load().environment.prefix).toBe(prefix);
  fakeVenv(join(root, "worker/.venv"));
  expect(load().environment.prefix).toBeUndefined();
});
