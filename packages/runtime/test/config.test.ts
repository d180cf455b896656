import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { currentTool, need } from "../../../test/support/outside.ts";
import { scratchFolder } from "../../../test/support/scratch.ts";
import { parseIni } from "../src/config/ini.ts";
import {
  declareUtf8,
  globRegex,
  pythonRegex,
  readConfigFile,
  stepsDown,
  writeConfigCopy,
} from "../src/index.ts";

function python(context, script: string, input: unknown) {
  const program = need(context, currentTool("python"), "run `npm test`");
  const code = `import configparser, fnmatch, json, re, sys\ngiven = json.load(sys.stdin)\n${script}`;
  return JSON.parse(
    execFileSync(program, ["-I", "-c", code], { input: JSON.stringify(input), encoding: "utf8" }),
  );
}

test.for([false, true])("reads INI as configparser does (inline comments: %s)", (inline, context) => {
  const text = `# top\n[DEFAULT]\nshared = 1\n[one]\nKey: a = b ; note\nlist =\n  x, # why\n\n  ; gone\n  y\n\n
  [two] ignored\n[three]\n  indented = a#b\n  next =\nshared = 2\n`;
  const script = `parser = configparser.RawConfigParser(inline_comment_prefixes=("#", ";") if given[1] else None)
parser.read_string(given[0])
print(json.dumps({name: dict(parser[name]) for name in parser.sections()}))`;
  expect(parseIni(text, inline)).toEqual(python(context, script, [text, inline]));
});

const PATHS = [
  "/build/a.py",
  "/src/gen_pb2.py",
  "/a b/#c.py",
  "/Tests/x.py",
  "a.py",
  "a]",
  "x/y/a.py",
  "é.py",
];

test("matches as Python's re and fnmatch do", (context) => {
  const regexes = [
    "(?x)\n^/(\n  build  # the [old output\n | a\\ b\n)/",
    "(?i)\\A/tests/.*\\Z",
    "(?P<c>[a-z])_pb2\\.py$",
    "(?x) [# ]c",
    "(?#note)é",
  ];
  const globs = ["*.py", "/*/a.py", "[!a]*", "a[]]", "?.py", "x/**/a.py", "[a-c].p[", "*#*"];
  const script = `print(json.dumps([
    [[bool(re.search(pattern, path)) for path in given[2]] for pattern in given[0]],
    [[fnmatch.fnmatch(path, pattern) for path in given[2]] for pattern in given[1]]]))`;
  const matches = (regex: RegExp) => PATHS.map((path) => regex.test(path));
  expect([
    regexes.map((one) => matches(pythonRegex(one))),
    globs.map((one) => matches(globRegex(one))),
  ]).toEqual(python(context, script, [regexes, globs, PATHS]));
});

test("lists the steps of a walk", () => {
  expect(stepsDown("/p", "/p/a/b.py")).toEqual(["/p/a", "/p/a/b.py"]);
  expect(stepsDown("/p/b.py", "/p/b.py")).toEqual(["/p/b.py"]);
  expect(stepsDown("/q", "/p/a/b.py")).toEqual(["/p/a/b.py"]);
});

test("a broken file is an error only for the tool that it is meant for", () => {
  const path = join(
    scratchFolder({ "pyproject.toml": "[tool.black]\nline-length = = 1\n" }),
    "pyproject.toml",
  );
  const kind = (section: string) => ({ name: "pyproject.toml", format: "toml" as const, section });
  expect(() => readConfigFile(path, kind("tool.black"))).toThrow(/pyproject.toml cannot be read: line 2/);
  expect(readConfigFile(path, kind("tool.pylint"))).toBeUndefined();
});

test("a copy of a config survives a damaged cache, and the lack of one", () => {
  const env = { HOME: scratchFolder() };
  writeFileSync(writeConfigCopy("a.ini", "[a]", env), "damaged");
  expect(readFileSync(writeConfigCopy("a.ini", "[a]", env), "utf8")).toBe("[a]");
  expect(
    readFileSync(writeConfigCopy("a.ini", "[a]", { HOME: scratchFolder({ ".cache": "" }) }), "utf8"),
  ).toBe("[a]");
});

test("a coding line is changed to UTF-8 of the same length, and back", () => {
  const original = "#!/bin/python\n# -*- coding: iso-8859-15 -*-\n# coding: ascii\n";
  const { text, restore } = declareUtf8(original);
  expect(text).toBe("#!/bin/python\n# -*- coding: utf-8------ -*-\n# coding: ascii\n");
  expect(restore(text)).toBe(original);
});
