import { execFileSync } from "node:child_process";
import { chmodSync, rmSync, symlinkSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { scratchFolder } from "../../../test/support/scratch.ts";
import { editor, eventually } from "./support.ts";

const FILES = { "good.py": "def whisk(): ...\n", "user.py": "from good import whisk\n" };

/** Every part of the server that reads the project's files still gives its answer. */
async function expectAnswers({ client, ask, labels, edited, show, marks }, imports) {
  expect(await labels(`${imports}\nimport good\ngood.⎸`)).toContain("whisk");
  expect(await client.request("workspace/symbol", { query: "whisk" })).toHaveLength(1);
  show(`${imports}\nimport lost\n`);
  await eventually(() => expect(marks()).toContain("unresolved-import lost"));
  const edit = await ask("rename", "def whi⎸sk(): ...\n", { newName: "beat" }, "good.py");
  expect(Object.keys(edited(edit)).sort()).toEqual(["good.py", "user.py"]);
  await eventually(() => expect(client.paramsOf("$/progress").at(-1)?.value.kind).toBe("end"));
}

test("link loops and dead links", async () => {
  const root = scratchFolder({ ...FILES, "pkg/__init__.py": "" });
  const links = {
    "pkg/up": "..",
    "pkg/same": ".",
    "a.py": "b.py",
    "b.py": "a.py",
    "dead.py": "gone",
    ".venv": ".venv",
  };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, `${root}/${name}`);
  const open = await editor({}, { root });
  await expectAnswers(open, "import a, dead, pkg.same.same.up.pkg\nfrom pkg.up import *");
  expect(await open.labels("''.⎸", "a.py")).toContain("upper");
});

test("binary, unreadable and special files", async () => {
  const bytes = Uint8Array.from({ length: 100_000 }, (_, index) => (index * index * 31) % 256);
  const root = scratchFolder({
    ...FILES,
    "binary.py": bytes,
    "closed.py": "",
    "shut/a.py": "",
    "folder.py/x": "",
    ".pylair.toml": bytes,
  });
  for (const name of ["closed.py", "shut"]) chmodSync(`${root}/${name}`, 0);
  onTestFinished(() => chmodSync(`${root}/shut`, 0o755));
  execFileSync("mkfifo", [`${root}/pipe.py`]);
  const open = await editor({}, { root });
  await expectAnswers(open, "from binary import *\nimport closed, shut.a, pipe, folder");
  for (const name of ["binary.py", "pipe.py", "folder.py"]) {
    expect(
      (await open.client.request("textDocument/documentSymbol", open.document(name))) ?? [],
    ).toBeInstanceOf(Array);
  }
});

test("a root that is deleted, and comes back", async () => {
  const open = await editor({ ...FILES, "pyproject.toml": "" });
  expect(await open.labels("import good\ngood.⎸")).toContain("whisk");
  rmSync(open.root, { recursive: true });
  expect(await open.labels("import good\n''.⎸")).toContain("upper");
  expect(await open.client.request("workspace/symbol", { query: "whisk" })).toEqual([]);
  await eventually(() => expect(open.marks()).toContain("unresolved-import good"));
  open.write(FILES);
  await eventually(() => expect(open.marks()).not.toContain("unresolved-import good"));
  await expectAnswers(open, "");
});

test("a cache folder that cannot be made", async () => {
  const env = { HOME: scratchFolder({ ".cache": "a file" }), PATH: "" };
  await expectAnswers(await editor(FILES, { env }), "");
});

test("a file of 50,000 lines and a docstring of a megabyte", async () => {
  const { labels, ask } = await editor();
  const functions = Array.from(
    { length: 25_000 },
    (_, number) => `def f${number}(a):\n    return "a"\n`,
  ).join("");
  expect(await labels(`${functions}f24999(1).⎸`)).toContain("upper");
  const { contents } = await ask(
    "hover",
    `def lo⎸ng():\n    """${"Some words.\n\n    ".repeat(60_000)}"""\n`,
    {},
    "b.py",
  );
  expect(contents.value).toContain("Some words.");
});

test("many projects in turn", async () => {
  const names = Array.from({ length: 8 }, (_, number) => `p${number}`);
  const files = names.flatMap((name) => [
    [`${name}/setup.cfg`, ""],
    [`${name}/own.py`, `${name} = 1`],
  ]);
  const { client, at, labels } = await editor(Object.fromEntries(files));
  for (const name of [...names, ...names]) {
    expect(await labels("import own\nown.⎸", `${name}/main.py`)).toContain(name);
    client.close(at(`${name}/main.py`));
    client.notify("workspace/didChangeWatchedFiles", { changes: [] });
  }
});
