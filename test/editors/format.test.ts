import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { PATIENTLY } from "../support/terminal.ts";
import { ALL, openEditor, WITH_CLIENT } from "./editor.ts";

const WORDS = "one two three four five six seven eight";

describe.for(ALL)("%s", (kind) => {
  test("gq formats just the lines that it covers, as one change", async (context) => {
    const text = "a  = 1\nb  = ['😀',2]\nc  = (1,\n  2)\nd  = 4\n";
    const editor = await openEditor(context, kind, { files: { "main.py": text } });
    editor.keys("Gmm2GVjjgq");
    await editor.hasText('a  = 1\nb = ["😀", 2]\nc = (1, 2)\nd  = 4\n');
    expect(await editor.value(`getline("'m")`)).toBe("d  = 4");
    editor.keys("u");
    await editor.hasText(text);
    editor.keys("Ggqq");
    await editor.hasText(text.replace("d  =", "d ="));
    editor.keys(":PylairFormat<Enter>");
    await editor.hasText('a = 1\nb = ["😀", 2]\nc = (1, 2)\nd = 4\n');
  });

  test("gq changes nothing on a syntax error, and says why", async (context) => {
    const text = "a  = 1\ndef (:\n";
    const editor = await openEditor(context, kind, { files: { "main.py": text } });
    editor.keys("gqq");
    await editor.soon("execute('messages')").toMatch(/pylair: .*(syntax|parse).*/i);
    expect([await editor.text(), await editor.value("&modified")]).toEqual([text, 0]);
  });

  test("formatting a file that lacks its last line break adds no line", async (context) => {
    const editor = await openEditor(context, kind, { files: { "main.py": "a = 1\nb  = 2" } });
    await editor.run(":PylairFormat<Enter>");
    expect(await editor.text()).toBe("a = 1\nb = 2\n");
  });

  test("gq keeps a file's line endings and encoding", async (context) => {
    const bytes = (text: string) => Buffer.from(`# coding: latin-1\r\n${text}\r\n`, "latin1");
    const editor = await openEditor(context, kind, { files: { "main.py": bytes("a  = 'é'") } });
    editor.keys("Ggqq:w<Enter>");
    const saved = () => readFileSync(join(editor.project, "main.py"));
    await expect.poll(saved, PATIENTLY).toEqual(bytes('a = "é"'));
  });
});

test.for(["Neovim 0.11", "bare Vim"] as const)(
  "in %s, gq wraps prose and never data",
  async (kind, context) => {
    const text = `# ${WORDS}
def f():
    """Summary.

    ${WORDS}
    """
    data = """
    # ${WORDS}
    """
    print(
        """${WORDS}"""
    )
    return data  # ${WORDS}
`;
    const editor = await openEditor(context, kind, { files: { "main.py": text } });
    const prose = (first: number, last: number) => editor.value(`pylair#prose#within(${first}, ${last})`);
    for (const [first, last] of [
      [1, 2],
      [2, 3],
      [6, 7],
      [8, 8],
      [11, 11],
      [13, 13],
    ]) {
      expect(await prose(first, last), `lines ${first} to ${last}`).toEqual([]);
    }
    editor.keys(":set textwidth=30<Enter>5Ggqjgggqq");
    await editor.hasText(
      text
        .replace(`# ${WORDS}`, "# one two three four five six\n# seven eight")
        .replace(`\n\n    ${WORDS}`, "\n\n    one two three four five\n    six seven eight"),
    );
  },
);

const SHAPED = `#!/usr/bin/env python3
# -*- coding: utf-8 -*-
# ${WORDS}
# pylint: disable=all
# - ${WORDS}
# - last
def f(a, b):
    """Summary.

    Args:
        a (int): ${WORDS}
        b: short
            and more
    Returns:
        ${WORDS}

    >>> f(1111111111, 2222222222, 33333333)
    4

    :param a: ${WORDS}
    :raises Error: never

    Like this::

        x = 1
        y = 2

    Parameters
    ----------
    a : int
        ${WORDS}
    b : str
    """
`;

const WRAPPED = `#!/usr/bin/env python3
# -*- coding: utf-8 -*-
# one two three four five six seven
# eight
# pylint: disable=all
# - one two three four five six
#   seven eight
# - last
def f(a, b):
    """Summary.

    Args:
        a (int): one two three four
            five six seven eight
        b: short and more
    Returns:
        one two three four five six
        seven eight

    >>> f(1111111111, 2222222222, 33333333)
    4

    :param a: one two three four
        five six seven eight
    :raises Error: never

    Like this::

        x = 1
        y = 2

    Parameters
    ----------
    a : int
        one two three four five six
        seven eight
    b : str
    """
`;

test.for(["Neovim 0.11", "bare Vim"] as const)(
  "in %s, gq keeps sections, lists, code and the comments that tools read",
  async (kind, context) => {
    const editor = await openEditor(context, kind, { files: { "main.py": SHAPED } });
    await editor.run(":set textwidth=36<Enter>gggqj");
    expect(await editor.text()).toBe(SHAPED);
    await editor.run("/Args<Enter>gqip");
    expect(await editor.text()).toContain(WRAPPED.slice(WRAPPED.indexOf("def"), WRAPPED.indexOf(">>>")));
    await editor.run("8GgqGgggq6G");
    expect(await editor.text()).toBe(WRAPPED);
    await editor.run("10GgqGgggq8G");
    expect(await editor.text()).toBe(WRAPPED);
  },
);

test.for(WITH_CLIENT)("in %s, :PylairSettings turns on formatting on save at once", async (kind, context) => {
  const editor = await openEditor(context, kind, { files: { "main.py": "a  = 1\n" } });
  const saved = () => readFileSync(join(editor.project, "main.py"), "utf8");
  await editor.isServed();
  editor.keys("ob  = 2<Escape>:w<Enter>");
  await expect.poll(saved, PATIENTLY).toBe("a  = 1\nb  = 2\n");

  editor.keys(":PylairSettings<Enter>");
  await editor.soon("expand('%:p')").toBe(join(editor.project, ".pylair.toml"));
  expect(await editor.text()).toMatch(/^# .*on-save/m);
  editor.keys("ggcGformat.on-save = true<Escape>:wq<Enter>");
  await editor.soon("expand('%:t')").toBe("main.py");
  const saveAgain = async () => {
    await editor.value("execute('write')");
    return saved();
  };
  await expect.poll(saveAgain, PATIENTLY).toBe("a = 1\nb = 2\n");
});

test.for([
  ["Neovim 0.7", "lua vim.lsp.buf.formatting()"],
  ["Neovim 0.11", "lua vim.lsp.buf.format({ async = true })"],
  ["Vim with vim-lsp", "LspDocumentFormat"],
] as const)(
  "in %s, the answer to :%s is dropped if the text has changed",
  async ([kind, command], context) => {
    const editor = await openEditor(context, kind, { files: { "main.py": "a = 1\nb  = 2\n" } });
    await editor.isServed();
    await editor.run(`:set modified|call execute(["${command}", "write"])<Enter>`);
    await editor.hasText("a = 1\nb = 2\n");
    // The client has no pause in which to report this change, and the server then formats without delay.
    const steps = [command, "call append(0, 'first = 0')", "sleep 1"].map((step) => `"${step}"`);
    await editor.run(`u:call execute([${steps}])<Enter>`);
    await editor.isServed();
    expect(await editor.text()).toBe("first = 0\na = 1\nb  = 2\n");
  },
);
