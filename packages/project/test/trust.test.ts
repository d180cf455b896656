import { cpSync, readdirSync, readFileSync, renameSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { writeFiles } from "../../../test/support/scratch.ts";
import { grantTrust, loadProject, revokeTrust, stateFolder, trustRequest } from "../src/index.ts";
import { fakeInstallation, fakeVenv, link, systemPython, world } from "./support.ts";

const SITE = ".venv/lib/python3.12/site-packages";
const subjects = (requests) => requests.map(({ subject }) => subject);
const trustAll = ({ root, env, load }) => grantTrust(root, load().trustRequests(), env);

function withVenv(context, files = {}) {
  const place = world(files);
  place.run(systemPython(context), "-m", "venv", "--without-pip", ".venv");
  return place;
}

function committedVenv(...initFlags) {
  const place = world({ [`${SITE}/six.py`]: "", ".a-file-before": "", "z/after.py": "" });
  fakeVenv(join(place.root, ".venv"));
  place.git("init", ...initFlags);
  place.git("add", ".");
  return place;
}

describe("an environment that the user made just works", () => {
  test("with no checkout", (context) => {
    const { root, load } = withVenv(context);
    expect(load().interpreter()).toBe(join(root, ".venv/bin/python"));
    expect(load().trustRequests()).toEqual([]);
  });

  test("in a checkout, beside similar names and a committed placeholder, and after a move", (context) => {
    const { home, root, env, git, load } = withVenv(context, {
      ".venv/.gitkeep": "",
      ".venv2/x": "",
      ".ven": "",
    });
    git("init");
    git("add", "--force", ".venv/.gitkeep", ".venv2", ".ven");
    expect(load().interpreter()).toBeDefined();
    renameSync(root, join(home, "moved"));
    expect(loadProject(join(home, "moved"), { env }).interpreter()).toBeDefined();
  });

  test("restored from a backup to where it was made", (context) => {
    const { root, load } = withVenv(context);
    utimesSync(join(root, ".venv/pyvenv.cfg"), 1, 1);
    expect(load().interpreter()).toBeDefined();
  });

  test("under the home folder, when a lone file makes that the root", () => {
    const { home, env } = world();
    const PATH = join(fakeInstallation(join(home, ".local")), "bin");
    utimesSync(join(PATH, "python3"), 1, 1);
    expect(loadProject(home, { env: { ...env, PATH } }).interpreter()).toBe(join(PATH, "python3"));
  });
});

describe("an environment that came with the project waits", () => {
  test("after a real clone, while its packages are still read", (context) => {
    const { home, env, git } = withVenv(context);
    git("init");
    git("add", "--force", ".venv");
    git("commit", "-m", "all");
    git("clone", ".", "../clone");
    git("worktree", "add", "../worktree");
    for (const name of ["clone", "worktree"]) {
      const project = loadProject(join(home, name), { env });
      expect(project.environment.foundBy).toBe("project folder");
      expect(project.interpreter()).toBeUndefined();
      expect(project.mayRun(join(home, name, ".venv/bin/flake8"))).toBe(false);
      expect(subjects(project.waiting())).toEqual(["the environment .venv"]);
    }
  });

  test.for([
    ["version 3", [], ["update-index", "--skip-worktree", ".a-file-before"]],
    ["version 4", [], ["update-index", "--index-version", "4"]],
    ["split", [], ["update-index", "--split-index"]],
    ["SHA-256", ["--object-format=sha256"], ["status"]],
  ])("a git index of this kind tells committed from not: %s", ([, initFlags, change]) => {
    const { root, git, load } = committedVenv(...initFlags);
    git(...change);
    const project = load();
    expect(project.interpreter()).toBeUndefined();
    expect(project.mayRun(join(root, "z/after.py"))).toBe(false);
    expect(project.mayRun(join(fakeVenv(join(root, "mine")), "bin/python"))).toBe(true);
  });

  test("when the index is damaged", () => {
    const { load, write } = committedVenv();
    write({ ".git/index": "DIRC\0\0\0\x02\0\0\0\x09" });
    expect(load().interpreter()).toBeUndefined();
  });

  test("in Mercurial", () => {
    const { root, load, write } = world({ ".hg/dirstate": "\0\0setup.py" });
    fakeVenv(join(root, ".venv"));
    expect(load().interpreter()).toBeDefined();
    write({ ".hg/dirstate": "\0\0setup.py\0\0.venv/bin/python" });
    expect(load().interpreter()).toBeUndefined();
  });

  test("when the user made it, over a committed start-up hook", (context) => {
    const { git, load } = withVenv(context, { [`${SITE}/evil.pth`]: "import evil" });
    git("init");
    git("add", "--force", `${SITE}/evil.pth`);
    expect(load().interpreter()).toBeUndefined();
  });

  test("when it is a committed link", () => {
    const { home, root, git, load } = world();
    link(fakeVenv(join(home, "elsewhere")), join(root, ".venv"));
    git("init");
    expect(load().interpreter()).toBeDefined();
    git("add", ".venv");
    expect(load().interpreter()).toBeUndefined();
  });

  test("when it is the whole checkout, named by pipenv's file", () => {
    const { root, git, load } = world({ Pipfile: "", ".venv": "./" });
    fakeVenv(root);
    git("init");
    git("add", ".");
    expect(load().environment.prefix).toBe(root);
    expect(load().interpreter()).toBeUndefined();
  });

  test("when it is unpacked from an archive, or copied in", (context) => {
    const { home, root, env, run } = withVenv(context);
    cpSync(root, join(home, "copy"), { recursive: true, verbatimSymlinks: true });
    expect(loadProject(join(home, "copy"), { env }).interpreter()).toBeUndefined();

    // With a checkout of its own that denies holding it.
    run("git", "init");
    utimesSync(join(root, ".venv/pyvenv.cfg"), 1e9, 1e9);
    run("sh", "-c", "mkdir ../unpacked && tar cf - . | tar xf - -C ../unpacked");
    expect(loadProject(join(home, "unpacked"), { env }).interpreter()).toBeUndefined();
  });

  test.for([
    ["a tool", ".venv/bin/black"],
    ["a start-up hook", `${SITE}/a.pth`],
    ["a committed package", `${SITE}/six.py`],
  ])("until it is trusted, and again when %s changes", ([, file]) => {
    const place = committedVenv();
    const before = place.load();
    trustAll(place);
    expect(before.isStale()).toBe(true);
    expect(place.load().interpreter()).toBeDefined();
    place.write({ [file]: "changed" });
    if (file.endsWith("six.py")) place.git("add", file);
    expect(place.load().interpreter()).toBeUndefined();
  });
});

describe("a project's settings that run something", () => {
  const SETTINGS = '[lint.flake8]\ncommand = ["tools/lint", "-q"]\nrun = "save"\n';

  test("wait, with the user's own value in force, and ask again when the script or the setting changes", () => {
    const place = world({ ".pylair.toml": SETTINGS, "tools/lint": "one" });
    const flake8 = () => place.load().settings.lint.flake8;
    writeFiles(place.home, { ".config/pylair/config.toml": 'lint.flake8.command = "mine"' });
    place.git("init");
    place.git("add", ".");
    expect(flake8()).toMatchObject({ command: ["mine"], run: "save" });
    expect(subjects(place.load().waiting())).toEqual(["the setting lint.flake8.command in .pylair.toml"]);

    for (const change of [{ "tools/lint": "two" }, { ".pylair.toml": SETTINGS.replace("-q", "-v") }]) {
      trustAll(place);
      const project = place.load();
      expect(project.settings.lint.flake8.command).toEqual([join(place.root, "tools/lint"), "-q"]);
      expect(project.mayRun(join(place.root, "tools/lint"))).toBe(true);
      place.write(change);
      expect(project.isStale()).toBe(true);
      expect(flake8().command).toEqual(["mine"]);
    }
  });

  test("an interpreter is read at once, but neither it nor the tools beside it run", () => {
    const place = world({ "pyproject.toml": '[tool.pylair]\nenvironment.python = "../env"' });
    const prefix = fakeVenv(join(place.home, "env"));
    const project = place.load();
    expect(project.environment.prefix).toBe(prefix);
    expect([project.interpreter(), project.mayRun(join(prefix, "bin/black"))]).toEqual([undefined, false]);
    const onPath = place.load({ PATH: join(prefix, "bin") });
    expect([onPath.interpreter(), onPath.mayRun(join(prefix, "bin/black"))]).toEqual([undefined, true]);
    trustAll(place);
    expect(place.load().interpreter()).toBe(join(prefix, "bin/python"));
  });

  test("trust in one project says nothing of another", () => {
    const place = world({ ".pylair.toml": 'format.args = ["-S"]' });
    trustAll(place);
    cpSync(place.root, join(place.home, "twin"), { recursive: true });
    expect(place.load().settings.format.args).toEqual(["-S"]);
    expect(loadProject(join(place.home, "twin"), { env: place.env }).settings.format.args).toEqual([]);
  });
});

describe("the trust list", () => {
  test("a refusal is remembered for the command to offer, and covers a folder's content", () => {
    const place = world({ "plugins/deep/a.py": "one" });
    const request = () => trustRequest("the plugins", "plugins", [join(place.root, "plugins")]);
    expect(place.load().allows(request())).toBe(false);
    trustAll(place);
    place.write({ "plugins/__pycache__/a.pyc": "" });
    expect(place.load().allows(request())).toBe(true);
    place.write({ "plugins/deep/a.py": "two" });
    expect(place.load().allows(request())).toBe(false);
  });

  test("can be revoked", () => {
    const { root, env, load } = world();
    const request = trustRequest("a hook", "code");
    grantTrust(root, [request], env);
    expect(revokeTrust(root, env)).toEqual([request]);
    expect(load().allows(request)).toBe(false);
  });

  test.for([
    ["damaged", (text) => text.slice(0, 30)],
    ["newer", (text) => text.replace('"format": 1', '"format": 2')],
  ])("one that is %s allows nothing and is never overwritten", ([, change]) => {
    const { root, env, load } = world();
    const request = trustRequest("a hook", "code");
    grantTrust(root, [request], env);
    const folder = join(stateFolder(env), "trust");
    const file = join(folder, readdirSync(folder)[0]);
    const text = change(readFileSync(file, "utf8"));
    writeFileSync(file, text);
    expect(load().allows(request)).toBe(false);
    expect(() => grantTrust(root, [request], env)).toThrow(file);
    expect(() => revokeTrust(root, env)).toThrow(file);
    expect(readFileSync(file, "utf8")).toBe(text);
  });
});
