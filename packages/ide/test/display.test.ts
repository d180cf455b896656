import { describe, expect, test } from "vitest";
import { foldingRanges, inlayHints, selectionRanges, semanticTokens } from "../src/index.ts";
import { finish, fixture } from "./fixture.ts";

describe("semantic tokens", () => {
  const tokens = (source, range = undefined) => {
    const { analysis, file } = fixture(source);
    return finish(semanticTokens(analysis, file, range)).map((each) =>
      [file.textOf(each), each.type, ...each.modifiers].join(" "),
    );
  };

  test("name what each name stands for", () => {
    const source = `import enum
class Side(enum.Enum):
    LEFT = 1
    @staticmethod
    async def flip[T](coin: T):
        coin.toss(hard=unknown).face
Side.flip`;
    expect(tokens(source)).toEqual([
      "enum namespace defaultLibrary",
      "Side enum declaration",
      "enum namespace defaultLibrary",
      expect.stringMatching(/^Enum (enum|class) defaultLibrary$/),
      "LEFT enumMember declaration readonly",
      "staticmethod decorator",
      "flip method declaration static async",
      "T typeParameter declaration",
      "coin parameter declaration",
      "T typeParameter",
      "coin parameter",
      "toss method",
      "hard parameter",
      "face property",
      "Side enum",
      "flip method static async",
    ]);
  });

  test("keep to a range", () => {
    expect(tokens("a = 1\nb = a\nc = b", { start: 6, end: 11 })).toEqual([
      "b variable declaration",
      "a variable",
    ]);
  });
});

describe("inlay hints", () => {
  const hinted = (source, options = {}) => {
    const { analysis, file } = fixture(source);
    const hints = inlayHints(analysis, file, file.tree, options);
    return hints.reduceRight(
      (text, { offset, label }) => `${text.slice(0, offset)}«${label}»${text.slice(offset)}`,
      source,
    );
  };

  test.for([
    "a«: int», b«: str» = len(''), 'x'",
    "a = 1\nb = unknown()\nclass C: ...\nc = C()\nd = C\ne: int = len('')",
    "def f(x)«-> list[int]»:\n    return [1]\ndef g() -> int: ...\ndef h(x):\n    return x",
    "def f(size, depth, *more) -> None: ...\nf(«size=»(1 + 2), my.depth, 3)\nf(*a, 2)\nisinstance(1, int)",
  ])("%j", (expected) => expect(hinted(expected.replace(/«.*?»/g, ""))).toBe(expected));

  test("can be turned off by kind", () => {
    const source = "def f(size, depth):\n    return 1\na = f(1, 2)";
    expect(hinted(source, { variableTypes: false, returnTypes: false, argumentNames: false })).toBe(source);
  });
});

test("folds cover blocks, brackets, strings, imports, comments and regions", () => {
  const { file } = fixture(`import a
import b
# one
# two
# region
@deco
def f(
    x,
):
    """Doc.
    """
    if x:
        y = [
            1,
        ]
    elif x: pass
    else:  # why
        pass
# endregion
`);
  const line = (offset) => file.text.slice(0, offset).split("\n").length;
  expect(
    foldingRanges(file).map(({ start, end, kind = "" }) => `${line(start)}-${line(end)} ${kind}`.trim()),
  ).toEqual(["1-2 imports", "3-4 comment", "5-19 region", "7-18", "10-11", "12-15", "13-14", "17-18"]);
});

test("a selection grows from the word to the file", () => {
  const { file, offset } = fixture("x = 0\n@d\ndef f():\n    a = 1\n    g('two wo⎸rds', 2)");
  expect(selectionRanges(file, offset).map((range) => file.textOf(range))).toEqual([
    "words",
    "two words",
    "'two words'",
    "'two words', 2",
    "g('two words', 2)",
    "a = 1\n    g('two words', 2)",
    file.text.slice(9),
    file.text.slice(6),
    file.text,
  ]);
});
