import { expect, test } from "vitest";
import { declaration, definition, typeDefinition } from "../src/index.ts";
import { fixture } from "./fixture.ts";

const FILES = {
  "kit/__init__.py": "from .saw import Saw",
  "kit/saw.py": `class Saw:
    def reset(self):
        self.teeth = 0
    def __init__(self):
        self.teeth = 1
    @property
    def blade(self): ...
    @blade.setter
    def blade(self, value): ...
    def cut(self, depth): ...
`,
  "tide.py": "\ndef high(port): ...",
  "tide.pyi": "def high(port: str) -> float: ...\ndef compiled() -> None: ...",
};

function targets(feature, source) {
  const { at, analysis } = fixture({ ...FILES, "main.py": source });
  const lineOf = ({ path, start }) => analysis.file(path).text.slice(0, start).split("\n").length;
  return feature(...at)?.targets.map((each) => `${each.path.replace("/project/", "")}:${lineOf(each)}`);
}

test.for([
  ["from kit import Saw\nSaw⎸", ["kit/saw.py:1"]],
  ["from kit import Saw\nSaw().teeth⎸", ["kit/saw.py:5"]],
  ["from kit import Saw\nSaw().blade⎸", ["kit/saw.py:7"]],
  ["from kit import Saw\nSaw().cut(depth⎸=1)", ["kit/saw.py:10"]],
  ["from kit import Saw\nx: 'Saw⎸'", ["kit/saw.py:1"]],
  ["import kit.saw⎸", ["kit/saw.py:1"]],
  ["import tide⎸", ["tide.py:1"]],
  ["from tide import high\nhigh⎸", ["tide.py:2"]],
  ["from tide import compiled\ncompiled⎸", ["tide.pyi:2"]],
  ["from nowhere import thing\nthing⎸", ["main.py:1"]],
  ["if x:\n    a = 1\nelse:\n    a = 2\na⎸", ["main.py:2", "main.py:4"]],
  ["unknown⎸", undefined],
  ["# Saw⎸", undefined],
])("the definition in %j is %j", ([source, expected]) => {
  expect(targets(definition, source)?.sort()).toEqual(expected);
});

test.for([
  ["from kit import Saw\nSaw⎸", ["main.py:1"]],
  ["from kit import Saw⎸", ["kit/__init__.py:1"]],
  ["import tide\ntide.high⎸", ["tide.pyi:1"]],
])("the declaration in %j is %j", ([source, expected]) =>
  expect(targets(declaration, source)).toEqual(expected),
);

test.for([
  ["from kit import Saw\ntool = Saw()\ntool⎸", ["kit/saw.py:1"]],
  ["from kit import Saw\nclass Awl: ...\ndef f(tool⎸: Saw | Awl | None): ...", ["kit/saw.py:1", "main.py:2"]],
  ["def f(tool⎸): ...", undefined],
])("the type in %j is %j", ([source, expected]) => expect(targets(typeDefinition, source)).toEqual(expected));

test("a target has the range of its name and of its whole statement", () => {
  expect(definition(...fixture("@d\ndef go():\n    pass\ng⎸o").at)).toEqual({
    origin: { start: 22, end: 24 },
    targets: [{ path: "/project/main.py", start: 7, end: 9, extent: { start: 0, end: 21 } }],
  });
});
