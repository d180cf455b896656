/** What a release has offered stays. `released.json` lists it, and only ever grows. */
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import released from "./released.json" with { type: "json" };
import { pylair, repository } from "./support/outside.ts";

/** The names that a module exports, types included. */
function exportsOf(path: string): string[] {
  const text = readFileSync(path, "utf8");
  const listed = [...text.matchAll(/^export (?:type )?\{([^}]*)\}/gm)].flatMap(
    ([, list]) => list.match(/\w+(?=\s*(,|$))/g) ?? [],
  );
  const declared = [
    ...text.matchAll(/^export (?:async |abstract )*(?:type|interface|const|class|function\*?) (\w+)/gm),
  ].map(([, name]) => name);
  const starred = [...text.matchAll(/^export (?:type )?\* from "(.*)"/gm)].flatMap(([, from]) =>
    exportsOf(join(dirname(path), from)),
  );
  return [...listed, ...declared, ...starred];
}

test.for(Object.entries(released.packages))(
  "the exports of @pylair/%s",
  async ([name, { types, values }]) => {
    const path = join(repository, "packages", name, "src/index.ts");
    const module = await import(path);
    const isThere = (dotted: string) => {
      const [value, member] = dotted.split(".");
      return member === undefined ? value in module : member in (module[value]?.prototype ?? {});
    };
    const names = exportsOf(path);
    expect([
      ...values.filter((value) => !isThere(value)),
      ...types.filter((type) => !names.includes(type)),
    ]).toEqual([]);
  },
);

test.for(Object.entries(released.flags))("the flags of pylair %s", ([command, flags]) => {
  const help = execFileSync(process.execPath, [pylair, ...command.split(" "), "--help"], {
    encoding: "utf8",
  });
  const shown = help.match(/(?<=^ +(?:-\w, )?)--?[\w-]+/gm) ?? [];
  expect(flags.filter((flag) => !shown.includes(flag))).toEqual([]);
});

test("the keys of the settings", () => {
  const schema = JSON.parse(readFileSync(join(repository, "packages/project/settings.schema.json"), "utf8"));
  const isKnown = (key: string) =>
    key.split(".").reduce((table, part) => table?.properties?.[part], schema) !== undefined;
  expect(released.settings.filter((key) => !isKnown(key))).toEqual([]);
});
