import { expect, test } from "vitest";
import { definition, hover, signatureHelp } from "../src/index.ts";
import { fixture } from "./fixture.ts";

const KITCHEN = `class Appliance:
    def plug_in(self): ...
class Kettle(Appliance):
    def plug_in(self): ...
    def boil(self, litres):
        """Heats water."""
    def descale(self): ...
    def start(self, level): ...
    def get(self, key): ...
    def read(self): ...
    def clean(self): ...
class Toaster(Appliance):
    def plug_in(self): ...
    def brown(self): ...
    def descale(self, *, gently): ...
    def clean(self): ...
class Sink:
    def clean(self): ...
class Floor:
    def clean(self): ...
    def brown(self): ...
`;
const GUESSES = { guesses: true };

function project(body) {
  const main = `import kitchen, absent\ndef use(x, kettle, some: kitchen.Appliance):\n    ${body}`;
  const fake = "class Fake:\n    def boil(self, litres): ...";
  return fixture({ "kitchen.py": KITCHEN, "checks/fake.py": fake, "main.py": main });
}

function owners(body) {
  const { at, analysis } = project(body);
  const found = definition(...at, GUESSES);
  if (found) expect(found.guess).toMatch(/^A guess/);
  return found?.targets.map(
    ({ path, start }) =>
      [
        ...analysis
          .file(path)
          .text.slice(0, start)
          .matchAll(/^class (\w+)/gm),
      ].at(-1)[1],
  );
}

test.for([
  ["the only class that has the name", "x.boil⎸(1)", ["Kettle"]],
  ["the few that have it", "x.brown⎸()", ["Toaster", "Floor"]],
  ["the one that has the other names too", "x.brown⎸(); x.plug_in()", ["Toaster"]],
  ["the one that takes the arguments", "x.descale⎸(gently=True)", ["Toaster"]],
  ["the base of those that override it", "x.plug_in⎸()", ["Appliance"]],
  ["the one that is named like the receiver", "kettle.clean⎸()", ["Kettle"]],
  ["a subclass of the known class", "some.brown⎸()", ["Toaster"]],
  ["a common name beside a telling one", "x.boil(1); x.get⎸('a')", ["Kettle"]],
  ["a standard class that has all the names", "x.splitlines⎸(); x.casefold()", ["str"]],
])("a guess is %s", ([, body, expected]) => {
  expect(owners(body)).toEqual(expected);
});

test.for([
  ["a bare get", "x.get⎸('a')"],
  ["a bare read", "x.read⎸()"],
  ["a name that many classes have", "x.clean⎸()"],
  ["a receiver that mostly has other names", "x.boil⎸(1); x.fry(); x.bake(); x.grill()"],
  ["a module that is not installed", "absent.Stove().boil⎸(1)"],
  ["a value whose class is certain", "kitchen.Sink().boil⎸(1)"],
  ["a module that lacks the name", "kitchen.boil⎸(1)"],
])("there is no guess for %s", ([, body]) => {
  expect(owners(body)).toBeUndefined();
});

test("what is known is not marked, and nothing is guessed unless that is asked for", () => {
  expect(definition(...project("some.plug_in⎸()").at, GUESSES)).not.toHaveProperty("guess");
  const { at, analysis, file, offset } = project("x.boil⎸(1)");
  expect([definition(...at), hover(...at)]).toEqual([undefined, undefined]);
  const reference = analysis.referenceAt(file, offset);
  const guess = analysis.guessReference(file, reference);
  expect([guess.certainty, analysis.force(guess.type).certainty]).toEqual(["guessed", "guessed"]);
  expect(analysis.referenceAt(file, offset).definitions).toEqual([]);
});

test("hover says that it is a guess", () => {
  expect(hover(...project("x.boil⎸(1)").at, GUESSES).contents).toMatch(
    /def boil\(litres\).*A guess: the names used here fit `Kettle`\.\n\nHeats water/s,
  );
});

test("so does signature help, in a call that is not closed", () => {
  const { at } = project("x.boil(⎸");
  expect(signatureHelp(...at)).toBeUndefined();
  expect(signatureHelp(...at, GUESSES).signatures).toMatchObject([
    {
      label: expect.stringMatching(/^boil\(litres\)/),
      documentation: "A guess: the names used here fit `Kettle`.\n\nHeats water.",
    },
  ]);
});
