import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { applyEdits, RELEASES, textIn, toolsFolder } from "../../../test/support/python-tools.ts";
import { mergeFindings, moveFindings, parseFlake8, silenceEdit } from "../src/index.ts";
import { codes, editor } from "./support.ts";

const at = (source: string, code: string, line: number, from: number, to: number, message = "") => ({
  source,
  code,
  message,
  range: { start: { line, character: from }, end: { line, character: to } },
});

describe("mergeFindings", () => {
  const merged = (...findings) => mergeFindings(findings).map(({ source, code }) => `${source} ${code}`);

  test("our own syntax errors and unresolved imports hide the linters'", () => {
    const own = [at("pylair", "syntax-error", 0, 4, 5), at("pylair", "syntax-error", 7, 0, 1)];
    expect(merged(at("flake8", "E999", 3, 0, 1), at("pylint", "E0001", 3, 0, 1), ...own)).toEqual([
      "pylair syntax-error",
      "pylair syntax-error",
    ]);
    expect(merged(at("pylint", "E0401", 0, 7, 12), at("pylair", "unresolved-import", 0, 7, 10))).toEqual([
      "pylair unresolved-import",
    ]);
    expect(merged(at("flake8", "F706", 7, 0, 8), own[1])).toEqual(["pylair syntax-error"]);
  });

  test("ruff's findings are flake8's or pylint's", () => {
    expect(merged(at("ruff", "E711", 0, 5, 9), at("flake8", "E711", 0, 0, 9))).toEqual(["flake8 E711"]);
    expect(merged(at("pylint", "W0603", 0, 0, 8), at("ruff", "PLW0603", 0, 7, 8))).toEqual(["ruff PLW0603"]);
  });

  test("keeps what only looks alike", () => {
    expect(merged(at("flake8", "F401", 0, 7, 9), at("pylint", "W0611", 0, 11, 14))).toHaveLength(2);
    expect(merged(at("flake8", "E501", 0, 79, 99), at("pylint", "C0301", 1, 79, 99))).toHaveLength(2);
    expect(merged(at("flake8", "E231", 0, 1, 2), at("flake8", "E231", 0, 3, 4))).toHaveLength(2);
    const broken = at("pylint", "E0001", 0, 0, 8, "Cannot import 'b' due to 'invalid syntax'");
    expect(merged(broken, at("pylair", "syntax-error", 5, 0, 1))).toHaveLength(2);
    const two = [at("pylint", "C0121", 0, 0, 9), at("pylint", "C0121", 0, 13, 22)];
    expect(mergeFindings([...two, at("flake8", "E711", 0, 13, 22)])[0]).toBe(two[0]);
  });
});

describe("moveFindings", () => {
  test("moves findings with their lines, and drops those on changed ones", () => {
    const findings = [0, 1, 2].map((line) => ({ ...at("flake8", "X1", line, 0, 1), reportedLine: line }));
    expect(moveFindings(findings, "a\nb\nc\n", "a\nnew\nb!\nc\n")).toEqual([
      findings[0],
      { ...at("flake8", "X1", 3, 0, 1), reportedLine: 3 },
    ]);
  });

  test("a finding that stays marks the same text", () => {
    const text = fc.string({ unit: fc.constantFrom("a", "b", "\n", "\r\n"), maxLength: 20 });
    const property = fc.property(text, text, text, text, (above, old, fresh, below) => {
      const [before, after] = [above + old + below, above + fresh + below];
      const findings = before.split(/\r?\n/).map((line, index) => at("x", line, index, 0, line.length));
      for (const one of moveFindings(findings, before, after)) expect(textIn(after, one)).toBe(one.code);
    });
    fc.assert(property, { seed: 6, numRuns: 500 });
  });
});

describe("silenceEdit", () => {
  test.for([
    ["import os\n", "import os  # noqa: F401\n"],
    ["import os  # why \r\n", "import os  # why  # noqa: F401\r\n"],
    ["import os  # noqa:E501 since\n", "import os  # noqa:E501, F401 since\n"],
    ["import os; '# noqa: E1'", "import os; '# noqa: E1'  # noqa: F401"],
  ])("in %j", ([text, expected]) => {
    const [finding] = parseFlake8("a.py:1:1: F401 'os' imported but unused", text);
    expect(applyEdits(text, silenceEdit(text, finding))).toBe(expected);
  });

  test("offers nothing for a syntax error", () => {
    expect(silenceEdit("(", parseFlake8("a.py:1:2: E999 SyntaxError", "(")[0])).toEqual([]);
  });

  test.for(RELEASES)(
    "the %s linters honour it, and the strings stay as they are",
    async (release, context) => {
      const files = {
        ".flake8": "[flake8]\nselect = F,E501\nmax-line-length = 100\n",
        ".pylintrc": "[MAIN]\ndisable=C0114\n",
      };
      const { lint } = editor(files, toolsFolder(context, release, "flake8", "pylint"));
      const string = `"""\n${"long ".repeat(25)}line\n"""`;
      let text = `from os import (\n    sep,\n    path,\n)\nprint(one, \\\n      sep)\nprint(two, ${string})\n`;
      const findings = async () => [
        ...(await lint("flake8", "a.py", text)),
        ...(await lint("pylint", "a.py", text)),
      ];
      for (const left of [
        ["F401", "F821", "F821", "E501"],
        ["F821", "F821", "E501"],
        ["F821", "E501"],
        ["E501"],
      ]) {
        const all = await findings();
        expect(codes(mergeFindings(all))).toEqual(left);
        text = applyEdits(text, silenceEdit(text, mergeFindings(all)[0], all));
      }
      expect(await findings()).toEqual([]);
      expect(text).toContain(string);
    },
  );
});
