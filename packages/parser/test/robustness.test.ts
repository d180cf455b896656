import { expect, test, vi } from "vitest";
import { forEachChild, LIMITS, type Node, parse, parseExpression } from "../src/index.ts";
import { checkInvariants } from "./support/invariants.ts";
import { mutate, PYTHON_FRAGMENTS, seeded } from "./support/mutate.ts";
import { inMethod, samples } from "./support/samples.ts";

function expectSound(text: string) {
  expect(() => checkInvariants(text), JSON.stringify(text.slice(0, 2000))).not.toThrow();
}

test("every prefix of every sample gives a sound tree", () => {
  for (const sample of samples.map(inMethod)) {
    for (let end = 0; end <= sample.length; end++) expectSound(sample.slice(0, end));
  }
});

test("mangled samples give sound trees", () => {
  const random = seeded(1);
  for (let round = 0; round < 2500; round++) {
    let text = inMethod(samples[random(samples.length)]);
    do text = mutate(text, random);
    while (random(3) > 0);
    expectSound(text);
  }
});

test("heaps of tokens give sound trees", () => {
  const random = seeded(2);
  for (let round = 0; round < 2500; round++) {
    const heap = Array.from(
      { length: random(16) },
      () => PYTHON_FRAGMENTS[random(PYTHON_FRAGMENTS.length)],
    ).join("");
    expectSound(round % 2 === 0 ? heap : inMethod(heap));
  }
});

function heightOf(node: Node): number {
  let height = 0;
  forEachChild(node, (child) => {
    height = Math.max(height, heightOf(child));
  });
  return height + 1;
}

const many = 10_000;
const nested = (header: string, count: number) =>
  Array.from(
    { length: count },
    (_, depth) => `${" ".repeat(depth)}${depth < count - 1 ? header : "pass"}`,
  ).join("\n");

test.each(
  Object.entries({
    sums: `a${" + a".repeat(many)}`,
    attributes: `a${".b()".repeat(many)}`,
    "chains in chains": `${"(".repeat(50)}a${`${"+a".repeat(900)})`.repeat(50)}`,
    powers: `a${" ** a".repeat(many)}`,
    signs: `${"-".repeat(many)}a`,
    conditions: `${"a if b else ".repeat(many)}c`,
    lambdas: `${"lambda: ".repeat(many)}a`,
    defaults: `${"lambda a=".repeat(many)}a`,
    brackets: `${"[".repeat(many)}${"]".repeat(many)}`,
    calls: `${"f(k={1:".repeat(many)}1${"})".repeat(many)}`,
    elifs: `if a: b\n${"elif a: b\n".repeat(many)}else: c`,
    blocks: nested("if a:", 500),
    functions: nested("def f():", 500),
    patterns: `match a:\n case ${"[".repeat(many)}${"]".repeat(many)}: b`,
  }),
)("too many %s get one diagnostic, and the next statement is kept", (_, source) => {
  const text = `${source}\nafter = 1\n`;
  const { module, errors } = parse(text);
  expect(errors.map(({ message }) => message)).toEqual([
    expect.stringMatching(/^Too deeply nested: the limit is \d+/),
  ]);
  expect(module.body.at(-1)).toMatchObject({ kind: "Assign", start: source.length + 1 });
  expect(heightOf(module)).toBeLessThan(2 * LIMITS.depth);
  expectSound(text);
});

test("what CPython allows at its own limits is read", () => {
  expect(parse(`${"(".repeat(200)}a${")".repeat(200)}`).errors).toEqual([]);
  expect(parse(nested("if a:", 100)).errors).toEqual([]);
  expect(parse(`a${" + a".repeat(900)}`).errors).toEqual([]);
  expect(parse(`x = [${"a.b + c, ".repeat(100_000)}]`).errors).toEqual([]);
});

test("an expression on its own has the same limits", () => {
  expect(parseExpression("(".repeat(many))).toMatchObject({
    expression: { kind: "Error" },
    errors: { length: 1 },
  });
});

test("a text past the size limit is refused", () => {
  const { module, errors } = parse("a\n".repeat(LIMITS.sourceLength / 2 + 1));
  expect(module.body).toEqual([]);
  expect(errors.map(({ message }) => message)).toEqual([expect.stringContaining("too large")]);
});

test("a long run of f-strings whose fields never close is read through", () => {
  expectSound(`${'f"""{a\n    '.repeat(5000)}}"""`);
});

test("f-strings nested past the limit get one diagnostic", () => {
  const nest = (count: number) => `${'f"{'.repeat(count)}a${'}"'.repeat(count)}\nafter = 1`;
  expect(parse(nest(LIMITS.interpolations)).errors).toEqual([]);
  const { module, errors } = parse(nest(many));
  expect(errors.map(({ message }) => message)).toEqual([expect.stringMatching(/^Too deeply nested/)]);
  expect(module.body.at(-1)?.kind).toBe("Assign");
});

test.for(["(\n", "x = [1,\n", "async def f():\n  g(\n", "with (\n"])(
  "each of thousands of lines %j is read a few times at most",
  (line) => {
    const text = line.repeat(3000);
    const reads = vi.spyOn(RegExp.prototype, "test");
    parse(text, { skipBodies: true });
    const count = reads.mock.calls.length;
    reads.mockRestore();
    expect(count).toBeLessThan(5 * text.length);
  },
);
