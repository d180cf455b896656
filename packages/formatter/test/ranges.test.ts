import { describe, expect, test } from "vitest";
import { toolsFolder } from "../../../test/support/python-tools.ts";
import { editor } from "./support.ts";

/** Selected lines start with `>`. The second text is the result. */
const CASES = [
  ["a=1\n>b=2\nc=3\n", "a=1\nb = 2\nc=3\n"],
  ["def f( a ):\n    b=1\n>    return  [a,\n  b]\nc=3", "def f( a ):\n    b=1\n    return [a, b]\nc=3"],
  ["x=f(1,\n>  2,\n  3)\ny=1\n", "x = f(1, 2, 3)\ny=1\n"],
  ["a=1\n>def f():pass\n>def g():pass\nb=2\n", "a=1\ndef f():\n    pass\n\n\ndef g():\n    pass\nb=2\n"],
  ["if a:b=1\n>else:b=2;c=3\nd=4\n", "if a:b=1\nelse:\n    b = 2\n    c = 3\nd=4\n"],
  [">#one\n#two\nx=1 #three\n", "# one\n#two\nx=1 #three\n"],
  ["a=1\n>\n>\n>\n>\nb=2\n", "a=1\n\n\nb=2\n"],
  ["a=1\r\n>b=2", "a=1\r\nb = 2\r\n"],
  // Part of a block keeps the block's indentation, and a whole block gets the formatter's.
  [
    "if a:\n  b=1\n>  c=['''x\n    y''',2,]\n",
    'if a:\n  b=1\n  c = [\n      """x\n    y""",\n      2,\n  ]\n',
  ],
  ["if a:\n\tb=1\n>\tc=2\n", "if a:\n\tb=1\n\tc = 2\n"],
  [">if a:\n>  b=1\nc=2\n", "if a:\n    b = 1\nc=2\n"],
  [">if a:\n>  b=1\n  c=2\n", "if a:\n  b = 1\n  c=2\n"],
  ["# fmt: off\n>a=1\n# fmt: on\nb=2\n", "# fmt: off\na=1\n# fmt: on\nb=2\n"],
  ["@d( 1 )\n>@e( 2 )\nclass A( B ):\n    x=1\n", "@d( 1 )\n@e(2)\nclass A( B ):\n    x=1\n"],
];

function selection(marked: string) {
  const selected = marked.split("\n").flatMap((line, index) => (line.startsWith(">") ? [index] : []));
  return [marked.replace(/^>/gm, ""), { lines: { first: selected[0], last: selected.at(-1) } }] as const;
}

describe("a range changes only the selected statements", () => {
  test.for(["old", "current", "embedded"] as const)("with the %s formatter", async (release, context) => {
    const { format } = editor({}, release === "embedded" ? "" : toolsFolder(context, release, "black"));
    for (const [marked, expected] of CASES) expect.soft(await format(...selection(marked))).toBe(expected);
  });

  test("when the formatter joins lines", async (context) => {
    const { format } = editor({}, toolsFolder(context, "current", "black"));
    expect(await format(...selection("a=1\ndef f( ):\n>    ...\nb=2\n"))).toBe("a=1\ndef f(): ...\nb=2\n");
  });

  test.for(["old", "current"] as const)("with the %s yapf", async (release, context) => {
    const { format } = editor({ ".style.yapf": "[style]\n" }, toolsFolder(context, release, "yapf"));
    expect(await format(...selection("if a:\n  b=1\n>  c=2\nd=3\n"))).toBe("if a:\n  b=1\n  c = 2\nd=3\n");
  });

  test("a range past the end changes nothing", async () => {
    expect(await editor({}, "").format("a=1\n", { lines: { first: 5, last: 9 } })).toBe("a=1\n");
  });
});
