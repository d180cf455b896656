/** Makes `.tools/python` from `test/requirements.txt` and `.tools/plugins` from `test/plugins.txt`, if missing or stale. */
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { root, textOf } from "./workspace.ts";

const folder = join(root, ".tools/python");
const requirements = join(root, "test/requirements.txt");
const stamp = join(folder, ".stamp");

const succeeds = (command: string, ...args: string[]): boolean =>
  spawnSync(command, args, { stdio: ["ignore", "inherit", "inherit"] }).status === 0;

/** Current releases of the tools need 3.12. On an older Python, pip takes the last ones that run. */
function choosePython(): string {
  const pyenv = join(process.env.PYENV_ROOT ?? join(homedir(), ".pyenv"), "versions");
  const installed = existsSync(pyenv) ? readdirSync(pyenv) : [];
  const candidates = ["3.12", "3.13", "3.14"].flatMap((version) => [
    `python${version}`,
    ...installed
      .filter((name) => name.startsWith(`${version}.`))
      .map((name) => join(pyenv, name, "bin/python")),
  ]);
  return candidates.find((python) => spawnSync(python, ["-c", "import ensurepip"]).status === 0) ?? "python3";
}

// Its path counts, since its scripts hold it.
const wanted = `${folder}\n${textOf(requirements)}`;
const python = join(folder, "bin/python");

if (textOf(stamp) !== wanted || !existsSync(python)) {
  console.error("Installing the Python tools that the tests use…");
  const made =
    succeeds(choosePython(), "-m", "venv", "--clear", folder) &&
    succeeds(python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r", requirements);
  if (made) writeFileSync(stamp, wanted);
  else console.error("They could not be installed, so the tests that need them will say so.");
}

const plugins = join(root, ".tools/plugins");
const pluginList = join(root, "test/plugins.txt");

if (textOf(join(plugins, ".stamp")) !== textOf(pluginList)) {
  rmSync(plugins, { recursive: true, force: true });
  const options = ["--quiet", "--disable-pip-version-check", "--no-deps", "--target", plugins];
  if (succeeds(python, "-m", "pip", "install", ...options, "-r", pluginList))
    writeFileSync(join(plugins, ".stamp"), textOf(pluginList));
}
