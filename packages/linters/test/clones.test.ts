/** However the user starts or configures a tool, nothing of a project runs before it is trusted. */
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describeFormatter, Formatter } from "@pylair/formatter";
import { grantTrust, loadProject } from "@pylair/project";
import { describe, expect, onTestFinished, test } from "vitest";
import { currentTool } from "../../../test/support/outside.ts";
import {
  RELEASES,
  scriptsFolder,
  toolsFolder,
  toolsWithNode,
  witness,
} from "../../../test/support/python-tools.ts";
import { writeFiles } from "../../../test/support/scratch.ts";
import { describeLinters, lintFiles, lintTrustRequests } from "../src/index.ts";
import { codes, editor } from "./support.ts";

const PYTHON = currentTool("python");
const USERS_SETTINGS = ".config/pylair/config.toml";
const TEXT = "import sys,os\nprint(nope)\n";

/** Named like the tools, like what they import if it is there, and like what Python imports by itself. */
const SHADOWS = `flake8 pylint astroid mypy pyright ty ruff black yapf isort colorama enchant tomli
  sitecustomize usercustomize json subprocess`.split(/\s+/);

function clone(files, path) {
  const seen = witness();
  const shadows = Object.fromEntries(SHADOWS.map((name) => [`${name}.py`, seen.mark(name)]));
  const place = editor({ ...shadows, "a.py": TEXT, ...files }, path);
  place.env.PYTHONPATH = `.::${place.root}`;
  return { ...place, ...seen };
}

const finds = (name, code) => async (place) =>
  expect(await place.codesOf(name, "a.py", TEXT)).toContainEqual(code);
const gives = (method, text) => async (place) => {
  const formatter = new Formatter();
  onTestFinished(() => formatter.dispose());
  const result = await formatter[method]({ project: place.load(), path: place.at("a.py"), text: TEXT });
  expect(result).toMatchObject({ text: expect.stringContaining(text) });
};

const TOOLS = [
  ["flake8", "lint.flake8.command", finds("flake8", "F821")],
  ["pylint", "lint.pylint.command", finds("pylint", "E0602")],
  ["ruff", "lint.ruff.command", finds("ruff", "F821")],
  ["mypy", "lint.mypy.command", finds("mypy", "name-defined")],
  ["pyright", "lint.pyright.command", finds("pyright", "reportUndefinedVariable")],
  ["ty", "lint.ty.command", finds("ty", expect.any(String))],
  ["black", "format.command", gives("format", "sys, os")],
  ["yapf", "format.command", gives("format", "sys, os")],
  ["isort", undefined, gives("sortImports", "import os\nimport sys")],
];

test.for(TOOLS)("%s runs nothing of a clone, however it is started", async ([name, key, works], context) => {
  const tools = toolsWithNode(context, name);
  const config = { ruff: 'lint.select = ["F"]', mypy: "num_workers = 2" }[name] ?? "";
  const place = clone({ "pyproject.toml": `[tool.${name}]\n${config}` }, tools);
  const viaModule = `exec ${PYTHON} -m ${name} "$@"`;
  const viaCode = `exec ${PYTHON} -c "import runpy; runpy.run_module('${name}', run_name='__main__')" "$@"`;
  const ways = [
    ["its own launcher", tools, []],
    ...[viaModule, viaCode].map((body) => [
      body,
      `${scriptsFolder({ [name]: `PATH="${tools}"; ${body}` })}:${tools}`,
      [],
    ]),
    ...(key ? [["python -m in the settings", tools, ["python", "-m", name]]] : []),
  ];
  for (const [way, PATH, command] of ways) {
    place.env.PATH = PATH;
    writeFiles(place.home, { [USERS_SETTINGS]: key ? `${key} = ${JSON.stringify(command)}` : "" });
    await works(place);
    expect(place.ran(), way).toEqual([]);
  }
  await Promise.all([describeLinters(place.load()), describeFormatter(place.load())]);
  expect(place.ran(), "asked for its version").toEqual([]);

  spawnSync(PYTHON, ["-m", name], { cwd: place.root, env: { ...place.env, PYTHONPATH: "" } });
  expect(place.ran(), "started by hand").not.toEqual([]);
});

const PLUGIN =
  "def register(linter):\n    try:\n        import settings\n    except ImportError:\n        pass\n";

describe.for(RELEASES)("the %s pylint", (release) => {
  const layers = (plugins) => ({
    "arguments in the user's settings": {
      files: { [USERS_SETTINGS]: 'lint.pylint.args = ["--disable=C0114"]' },
    },
    "a plugin in the editor's options": {
      options: { lint: { pylint: { args: ["--load-plugins=framework"] } } },
    },
    "an allow list in ~/.pylintrc": { files: { ".pylintrc": "[MAIN]\nextension-pkg-allow-list = settings" } },
    "a hook in $PYLINTRC": {
      files: {
        rc: `[MAIN]\ninit-hook = import sys; sys.path[:0] = ['.', '${plugins}']\nload-plugins = framework`,
      },
      variables: { PYLINTRC: "rc" },
    },
    "a config of the project's that the user names": {
      files: { [USERS_SETTINGS]: 'lint.pylint.args = ["--rcfile=ci/pylintrc"]' },
    },
  });

  test.for(Object.keys(layers("")))("runs nothing of a clone with %s", async (layer, context) => {
    const tools = toolsFolder(context, release, "pylint");
    const place = clone({}, tools);
    const plugins = join(place.home, "plugins");
    const { files = {}, options, variables } = layers(plugins)[layer];
    writeFiles(place.home, { ...files, "plugins/framework.py": PLUGIN });
    const text = "import settings\nprint(settings, nope)\n";
    place.write({
      "settings.py": place.mark("settings"),
      "ci/pylintrc": `[MAIN]\ninit-hook = ${place.mark("hook")}`,
      "a.py": text,
    });

    for (const PATH of [tools, scriptsFolder({ pylint: `exec ${tools}/pylint "$@"` })]) {
      const env = {
        ...place.env,
        PATH,
        PYTHONPATH: `.:${plugins}`,
        ...(variables && { PYLINTRC: join(place.home, "rc") }),
      };
      const request = {
        project: loadProject(place.root, { env, editorOptions: options }),
        path: place.at("a.py"),
      };
      expect(codes(await place.linters.lint("pylint", { ...request, text }))).toContain("E0602");
      expect(place.ran(), PATH).toEqual([]);
    }
  });
});

test("a user's plugin imports the project once `pylair trust` has offered that", async (context) => {
  const { ran, mark } = witness();
  const place = editor(
    { "settings.py": mark("settings"), "a.py": "" },
    toolsFolder(context, "current", "pylint"),
    {
      lint: { pylint: { args: ["--load-plugins=framework"] }, flake8: { enable: false } },
    },
  );
  writeFiles(place.home, { "plugins/framework.py": PLUGIN });
  place.env.PYTHONPATH = join(place.home, "plugins");
  const notices = [];
  const lint = () =>
    lintFiles([{ project: place.load(), path: place.at("a.py") }], { onNotice: (one) => notices.push(one) });

  const requests = lintTrustRequests(place.load());
  expect(requests.map(({ subject }) => subject)).toEqual(["pylint's imports from the project"]);
  await lint();
  expect([ran(), notices]).toEqual([[], [expect.stringContaining("pylint's imports from the project")]]);
  grantTrust(place.root, requests, place.env);
  await lint();
  expect(ran()).toEqual(["settings"]);
});

test("an editable install does not bring in a clone's sitecustomize.py", async (context) => {
  const place = clone({}, toolsFolder(context, "current", "flake8"));
  execFileSync(PYTHON, ["-m", "venv", "--without-pip", join(place.home, "env")]);
  const site = join(place.home, "env/lib", readdirSync(join(place.home, "env/lib"))[0], "site-packages");
  const tools = execFileSync(PYTHON, ["-c", "import site; print(site.getsitepackages()[0])"]);
  writeFiles(site, { "paths.pth": `${tools}${place.root}\n` });
  writeFiles(place.home, { [USERS_SETTINGS]: 'lint.flake8.command = ["~/env/bin/python", "-m", "flake8"]' });
  await finds("flake8", "F821")(place);
  expect(place.ran()).toEqual([]);
});

test("a Python that a tool starts with -m, as mypy does its workers, imports nothing of a clone", async (context) => {
  const place = clone({}, toolsFolder(context, "current", "pylint"));
  const child = `import subprocess, sys; subprocess.run([sys.executable, '-m', 'json.tool', '-h'], check=True)`;
  const plugin = `def register(linter):\n    ${child}\n    ${place.mark("the plugin")}\n`;
  writeFiles(place.home, { ".pylintrc": "[MAIN]\nload-plugins = starter", "plugins/starter.py": plugin });
  place.env.PYTHONPATH = join(place.home, "plugins");
  await finds("pylint", "E0602")(place);
  expect(place.ran()).toEqual(["the plugin"]);
});

test("the environment in a copy without .git waits", async (context) => {
  const { folder, ran } = witness();
  const place = editor({ "setup.py": "" }, toolsFolder(context, "current", "flake8"));
  rmSync(place.at(".git"), { recursive: true });
  const made = join(place.home, ".venv");
  execFileSync(PYTHON, ["-m", "venv", "--without-pip", made]);
  scriptsFolder({ flake8: `touch ${folder}/flake8` }, join(made, "bin"));
  cpSync(made, place.at(".venv"), { recursive: true, verbatimSymlinks: true });
  await finds("flake8", "F821")(place);
  for (const name of readdirSync(place.at(".venv/bin")).filter((one) => /^activate/i.test(one)))
    rmSync(place.at(`.venv/bin/${name}`));
  await finds("flake8", "F821")(place);
  expect([ran(), place.notices]).toEqual([
    [],
    [expect.stringMatching(/\.venv\/bin\/flake8 .*`pylair trust`/)],
  ]);
});
