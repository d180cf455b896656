import { expect, test } from "vitest";
import { signatureHelp } from "../src/index.ts";
import { fixture } from "./fixture.ts";

const MIX = `from typing import overload
def mix(a, /, ab, *rest, tint=1, **extra) -> None:
    """Blend paints.

    Parameters
    ----------
    ab : str
        The second one.
    tint : int
        How strong.
    """
def pair(left, right=2) -> None: ...
def relay(**options) -> None:
    mix(1, 2, **options)
@overload
def pick(x: int) -> int: ...
@overload
def pick(x: str) -> str: ...
@overload
def pick(x: str, y: str) -> str: ...
def pick(x, y=None): ...
class Tin:
    """Holds paint.

    Args:
        size: In litres.
    """
    def __init__(self, size): ...
    def __call__(self, brush) -> None: ...
`;

function active(tail) {
  const help = signatureHelp(...fixture(MIX + tail).at);
  const signature = help?.signatures[help.activeSignature];
  const parameter = signature?.parameters[signature.activeParameter];
  const text = parameter && signature.label.slice(parameter.start, parameter.end);
  return { help, signature, parameter, text };
}

test.for([
  ["mix(⎸)", "a"],
  ["mix(1⎸, 2)", "a"],
  ["mix(1,⎸", "ab"],
  ["mix((1), ⎸)", "ab"],
  ["mix((1, 2⎸))", "a"],
  ["mix('a, b'⎸)", "a"],
  ["mix(1  # a, b\n    ⎸)", "a"],
  ["mix(1,\n    ⎸", "ab"],
  ["mix(1, ⎸\nx = 1", "ab"],
  ["mix(1, 2, 3, 4, ⎸)", "*rest"],
  ["mix(1, tint=⎸)", "tint=1"],
  ["mix(1, other=⎸)", "**extra"],
  ["mix(1, a=⎸)", "**extra"],
  ["mix(1, ab=2, ⎸)", "tint=1"],
  ["mix(1, tint=2, a⎸)", "ab"],
  ["mix(*items⎸)", "*rest"],
  ["mix(pair(1, ⎸), 2)", "right=2"],
  ["mix(pair(1, 2)⎸)", "a"],
  ["pair(1, 2, ⎸)", undefined],
  ["relay(tint=⎸)", "tint=1"],
  ["tin = Tin(1)\ntin(⎸)", "brush"],
])("in %j the active parameter is %s", ([tail, expected]) => expect(active(tail).text).toBe(expected));

test.for(["mix⎸()", "mix()⎸", "unknown(⎸)", "mix(  # why⎸\n)"])("there is none in %j", (tail) => {
  expect(active(tail).help).toBeUndefined();
});

test.for([
  ["pick(⎸)", 0],
  ["pick('a'⎸)", 1],
  ["pick('a', ⎸)", 2],
])("in %j overload %i is active", ([tail, index]) => {
  expect(active(tail).help).toMatchObject({ activeSignature: index, signatures: { length: 3 } });
});

test("gives the label, what the function does and the active parameter's docs", () => {
  expect(active("mix(1, ⎸)")).toMatchObject({
    signature: { label: "mix(a, /, ab, *rest, tint=1, **extra) -> None", documentation: "Blend paints." },
    parameter: { documentation: "The second one." },
  });
  expect(active("relay(tint=⎸)").parameter.documentation).toBe("How strong.");
  expect(active("Tin(⎸)")).toMatchObject({
    signature: { label: "Tin(size)", documentation: "Holds paint." },
    parameter: { documentation: "In litres." },
  });
});
