/** A rename with doubts: they all go to the quickfix list, and the user chooses. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { openEditor, WITH_CLIENT } from "./editor.ts";

const PETS = "class Cat:\n    def speak(self): ...\n\n\nCat().speak()\n";
const USE = 'import pets\n\n\ndef greet(pet, other):\n    print("é😀", pet.speak())\n    other.speak()\n';
const QUICKFIX = "map(getqflist(), '[bufname(v:val.bufnr), v:val.lnum, v:val.col, v:val.text]')";
const renamed = (text: string) => text.replaceAll("speak", "talk");

describe.for(WITH_CLIENT)("%s", (kind) => {
  test.for([
    ["1. Rename these too", renamed(PETS), renamed(USE)],
    ["2. Rename only the sure ones", renamed(PETS), USE],
    ["3. Cancel", PETS, USE],
  ])("%s", async ([choice, ...saved], context) => {
    const files = { "pets.py": PETS, "my üse.py": USE, "dogs.py": "class Dog:\n    def speak(self): ...\n" };
    const editor = await openEditor(context, kind, { files });
    await editor.isServed();
    await editor.goTo("speak");
    editor.keys("grn<C-u>talk<Enter>");
    await editor.shows(new RegExp(`2 places are in doubt[^]*${choice}`));
    await editor.shows(/my üse\.py\|6 col 11\| other\.speak\(\)/);

    await editor.run(`${choice[0]}<Enter>:silent wall<Enter>`);
    const read = (name: string) => readFileSync(join(editor.project, name), "utf8");
    expect([read("pets.py"), read("my üse.py")]).toEqual(saved);
    expect(await editor.value(QUICKFIX)).toEqual([
      [
        "my üse.py",
        5,
        Buffer.byteLength('    print("é😀", pet.') + 1,
        expect.stringMatching(/^print.*\) {2}\[.+\]$/),
      ],
      ["my üse.py", 6, 11, expect.stringMatching(/^other\.speak\(\) {2}\[.+\]$/)],
    ]);
    expect(await editor.value("[bufname(), getqflist({'winid': 0}).winid > 0]")).toEqual(["pets.py", 1]);
  });
});
