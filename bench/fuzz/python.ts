import { checkInvariants } from "../../packages/parser/test/support/invariants.ts";
import { PYTHON_FRAGMENTS } from "../../packages/parser/test/support/mutate.ts";
import { inMethod, samples } from "../../packages/parser/test/support/samples.ts";
import type { Target } from "./loop.ts";

export const target: Target = {
  seeds: [...samples, ...samples.map(inMethod)],
  fragments: PYTHON_FRAGMENTS,
  check: checkInvariants,
};
