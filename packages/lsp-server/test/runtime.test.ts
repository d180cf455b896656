/** What only importing can tell: docstrings made at run time, and the names of compiled modules. */
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { currentTool, need } from "../../../test/support/outside.ts";
import { scratchEnv, scratchFolder } from "../../../test/support/scratch.ts";
import { editor, eventually, makeVenv, quietEnv } from "./support.ts";

/** A package whose docstring only running it can tell. That begins with `prelude`. */
const late = (prelude = "") => ({
  "late/__init__.py": `import os, time\n${prelude}\ndef brew(cups): ...\nbrew.__doc__ = ".etal edaM"[::-1]\n`,
});
const hoverText = async ({ ask }) => (await ask("hover", "import late\nlate.br⎸ew")).contents.value;

async function withLate(context, prelude, files = {}) {
  const root = scratchFolder(files);
  makeVenv(context, root, late(prelude));
  const env = quietEnv();
  return () => editor({}, { root, env });
}

test("hover, resolve and signature help show them", async (context) => {
  const open = await (await withLate(context))();
  const [item] = (await open.ask("completion", "import late\nlate.bre⎸")).items;
  expect((await open.client.request("completionItem/resolve", item)).documentation.value).toBe("Made late.");
  expect(await hoverText(open)).toContain("Made late.");
  const { signatures } = await open.ask("signatureHelp", "import late\nlate.brew(⎸");
  expect(signatures[0].documentation.value).toBe("Made late.");
});

test("a slow import holds up no other request", async (context) => {
  const gate = join(scratchFolder(), "go");
  const open = await (await withLate(context, `while not os.path.exists("${gate}"): time.sleep(0.02)`))();
  const waiting = hoverText(open);
  expect(await open.labels("''.⎸", "other.py")).toContain("upper");
  writeFileSync(gate, "");
  await waiting;
  await eventually(async () => expect(await hoverText(open)).toContain("Made late."));
});

test("nothing is imported with docs.runtime off", async (context) => {
  const ran = join(scratchFolder(), "ran");
  const open = await (
    await withLate(context, `open("${ran}", "w")`, { ".pylair.toml": "docs.runtime = false" })
  )();
  expect(await hoverText(open)).toContain("brew(cups)");
  expect(existsSync(ran)).toBe(false);
});

test.for([
  ["names", { ".pylair.toml": 'environment.python = ".venv"' }],
  ["has committed", {}],
])("an interpreter that the project %s waits for trust, and says so once", async ([how, files], context) => {
  const ran = join(scratchFolder(), "ran");
  const open = await (await withLate(context, `open("${ran}", "w")`, files))();
  const git = (...args) => execFileSync("git", args, { cwd: open.root, env: scratchEnv(), stdio: "ignore" });
  if (how === "has committed") for (const args of [["init"], ["add", "--force", ".venv"]]) git(...args);
  for (let turn = 0; turn < 2; turn++) expect(await hoverText(open)).not.toContain("Made late.");
  expect(existsSync(ran)).toBe(false);
  expect(open.notices()).toEqual([expect.stringContaining("pylair trust")]);
});

test("a helper that is killed leaves the server answering", async (context) => {
  const open = await (await withLate(context, "os.kill(os.getpid(), 9)"))();
  expect(await hoverText(open)).toContain("brew(cups)");
});

describe("the cache", () => {
  const filesOf = ({ env }) =>
    readdirSync(join(env.HOME, ".cache"), { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map(({ parentPath, name }) => join(parentPath, name));

  test("is shared by two servers at once, and spares a third the import", async (context) => {
    const log = join(scratchFolder(), "imports");
    const start = await withLate(context, `open("${log}", "a").write("x")`);
    for (const text of await Promise.all([await start(), await start()].map(hoverText)))
      expect(text).toContain("Made late.");
    const before = readFileSync(log, "utf8");
    expect(await hoverText(await start())).toContain("Made late.");
    expect(readFileSync(log, "utf8")).toBe(before);
  });

  test.for([
    ["half written", (path) => truncateSync(path, readFileSync(path).length - 5)],
    ["corrupt", (path) => writeFileSync(path, Buffer.from([0, 255, 10, 123]))],
  ])("is mended when it is %s", async ([, damage], context) => {
    const start = await withLate(context);
    const first = await start();
    await hoverText(first);
    expect(filesOf(first)).not.toEqual([]);
    filesOf(first).forEach((path) => void damage(path));
    expect(await hoverText(await start())).toContain("Made late.");
  });
});

test("real numpy and pandas have their docs", async (context) => {
  const python = need(context, currentTool("python"), "run `npm test`");
  const { ask } = await editor({}, { initializationOptions: { environment: { python } } });
  for (const [name, words] of [
    ["numpy.ad⎸d", "Add arguments element-wise"],
    ["pandas.DataFrame.mer⎸ge", "database-style join"],
  ]) {
    await eventually(async () =>
      expect((await ask("hover", `import numpy, pandas\n${name}`)).contents.value).toContain(words),
    );
  }
});

test("a compiled module with no stub completes", async (context) => {
  const python = need(context, "/usr/bin/python3", "install python3-scipy");
  need(context, "/usr/lib/python3/dist-packages/scipy", "install python3-scipy");
  const { labels } = await editor({}, { initializationOptions: { environment: { python } } });
  await eventually(async () =>
    expect(await labels("from scipy.ndimage import _nd_image\n_nd_image.⎸")).toContain("correlate"),
  );
});
