/** git and pip are the real ones, and fetch only from folders that these tests make. */
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { need } from "../../../test/support/outside.ts";
import { scratchFolder, writeFiles } from "../../../test/support/scratch.ts";
import { planInstall } from "../src/index.ts";
import { machine, snapshot } from "./support.ts";

const DATA = ".local/share/pylair";
const PATH = "/usr/bin:/bin";

function repositoryWithTwoCommits() {
  const folder = scratchFolder();
  const git = (...args: string[]) =>
    execFileSync("git", ["-c", "user.name=t", "-c", "user.email=t@example.com", ...args], {
      cwd: folder,
      env: { PATH, HOME: folder },
      encoding: "utf8",
    });
  git("init", "--quiet", "--initial-branch=main");
  const [pinned] = ["pinned", "later"].map((text) => {
    writeFiles(folder, { "plugin/lsp.vim": text });
    git("add", ".");
    git("commit", "--quiet", "-m", text);
    return git("rev-parse", "HEAD").trim();
  });
  return { PYLAIR_VIM_LSP_URL: `file://${folder}`, PYLAIR_VIM_LSP_COMMIT: pinned };
}

describe("vim-lsp", () => {
  const vimLsp = { editors: ["vim"], extras: ["vim-lsp"] };

  test("is cloned at the pinned commit, once, and goes with an uninstall", async () => {
    const { home, install, uninstall, read } = machine({}, { env: { PATH, ...repositoryWithTwoCommits() } });
    await install(vimLsp);
    expect(read(`${DATA}/vim-lsp/plugin/lsp.vim`)).toBe("pinned");
    expect((await install(vimLsp)).status).toBe("unchanged");
    expect((await install({ editors: ["vim"] })).status).toBe("unchanged");
    await uninstall();
    expect(snapshot(home)).toEqual({});
  });

  test.each([
    ["cannot be reached", () => ({ PYLAIR_VIM_LSP_URL: `file://${scratchFolder()}/none` })],
    ["lacks the commit", () => ({ ...repositoryWithTwoCommits(), PYLAIR_VIM_LSP_COMMIT: "" })],
  ])("is skipped with one line if its repository %s", async (_, variables) => {
    const { at, install, said } = machine({}, { env: { PATH, ...variables() } });
    expect((await install(vimLsp)).status).toBe("applied");
    expect(said()).toMatch(
      /^Skipped vim-lsp \(.+\)\. To finish later, run "pylair install --no-tools" again\.$/m,
    );
    expect(readdirSync(at(DATA))).toEqual(["shell.sh"]);
  });

  test.each([
    [".vim/pack/mine/start/lsp", false, false],
    [".vim/plugged/vim-lsp", true, false],
    [".vim/plugged/vim-lsp", false, true],
  ])("with the user's own in %s and keepConfig %s, fetching is %s", (folder, keepConfig, fetches) => {
    const { product, env } = machine({ [`${folder}/autoload/lsp/omni.vim`]: "" });
    const { steps } = planInstall({ product, env, keepConfig, extras: ["vim-lsp"] });
    expect(steps.some((step) => step.action === "fetch")).toBe(fetches);
  });
});

const MAKE_WHEELS = `
import sys, zipfile
for name in sys.argv[2:]:
    stem = name.replace("-", "_") + "-1"
    with zipfile.ZipFile(f"{sys.argv[1]}/{stem}-py3-none-any.whl", "w") as wheel:
        wheel.writestr(name.replace("-", "_") + ".py", f"def main(): print({name!r})")
        for file, text in {
            "METADATA": f"Metadata-Version: 2.1\\nName: {name}\\nVersion: 1\\n",
            "WHEEL": "Wheel-Version: 1.0\\nRoot-Is-Purelib: true\\nTag: py3-none-any\\n",
            "entry_points.txt": f"[console_scripts]\\n{name} = {name.replace('-', '_')}:main\\n",
            "RECORD": "",
        }.items():
            wheel.writestr(f"{stem}.dist-info/{file}", text)
`;

describe("the private tools", () => {
  const names = [
    "flake8",
    "flake8-unused-arguments",
    "flake8-todo",
    "flake8-multiline-containers",
    "pylint",
    "black",
  ];

  test("are skipped without an index, finished later even after a kill, and go with an uninstall", async (context) => {
    const python = need(context, "/usr/bin/python3", "install python3-venv");
    const wheels = scratchFolder();
    const env = { PATH, PIP_NO_INDEX: "1", PIP_FIND_LINKS: wheels, PIP_CONFIG_FILE: "/dev/null" };
    const { home, at, install, uninstall, said } = machine({}, { name: "my hôme", env });

    expect((await install({ extras: ["tools"] })).status).toBe("applied");
    expect(said()).toMatch(/^Skipped flake8, pylint and black \(the package index cannot be reached\)/m);
    expect(existsSync(at(`${DATA}/tools`))).toBe(false);

    writeFiles(at(`${DATA}/tools`), { ".pylair-unfinished": "", "bin/half": "" });
    execFileSync(python, ["-c", MAKE_WHEELS, wheels, ...names]);
    await install({ extras: ["tools"] });
    for (const name of names)
      expect(String(execFileSync(at(join(DATA, "tools/bin", name))))).toBe(`${name}\n`);
    expect(existsSync(at(`${DATA}/tools/bin/half`))).toBe(false);

    await uninstall();
    expect(snapshot(home)).toEqual({});
  });

  test("are skipped without Python, and one that the user made there is left alone", async () => {
    const { install, uninstall, said, home, read } = machine();
    await install({ extras: ["tools"] });
    expect(said()).toMatch(/Skipped flake8, pylint and black \(python3 is not on PATH\)/);
    writeFiles(home, { [`${DATA}/tools/mine`]: "mine" });
    expect((await install({ extras: ["tools"] })).status).toBe("unchanged");
    await uninstall();
    expect(read(`${DATA}/tools/mine`)).toBe("mine");
  });
});
