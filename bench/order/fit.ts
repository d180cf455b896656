/** Softmax regression: the weights under which the real name is likeliest among those that compete with it. */
import { RECEIVERS, SIGNALS } from "../../packages/ide/src/completion/order/signals.ts";
import type { Example } from "./examples.ts";

const NAMES = Object.keys(SIGNALS);
const ROUNDS = 30;
const BATCH = 100;
const RATE = 0.3;
/** Pulls on a signal's mean weight, and harder on how far one kind of receiver departs from that. */
const PULL = { toZero: 0.2, toMean: 4 };

/** For each kind of receiver, a weight for each signal. */
type Weights = readonly Float64Array[];

function scoresOf({ names, receiver }: Example, weights: Weights): number[] {
  const own = weights[receiver] ?? [];
  return names.map((signals) => {
    let score = 0;
    for (let at = 0; at < signals.length; at += 2)
      score += (own[signals[at] ?? 0] ?? 0) * (signals[at + 1] ?? 0);
    return score;
  });
}

function addGradient(example: Example, weights: Weights, gradient: Float64Array): void {
  const odds = scoresOf(example, weights).map(Math.exp);
  const total = odds.reduce((sum, odd) => sum + odd);
  for (const [place, signals] of example.names.entries()) {
    const error = (odds[place] ?? 0) / total - Number(place === 0);
    for (let at = 0; at < signals.length; at += 2) {
      const index = signals[at] ?? 0;
      gradient[index] = (gradient[index] ?? 0) + error * (signals[at + 1] ?? 0);
    }
  }
}

/** AdaGrad, on batches that each take from all of the packages. */
export function fitWeights(examples: readonly Example[]): Weights {
  const zeros = (): Float64Array[] => RECEIVERS.map(() => new Float64Array(NAMES.length));
  const [weights, squares] = [zeros(), zeros()];
  const batches = Math.ceil(examples.length / BATCH);
  for (let step = 0; step < ROUNDS * batches; step++) {
    const gradients = zeros();
    for (let at = step % batches; at < examples.length; at += batches) {
      const example = examples[at];
      const gradient = example && gradients[example.receiver];
      if (gradient) addGradient(example, weights, gradient);
    }
    for (const index of NAMES.keys()) {
      const mean = weights.reduce((sum, own) => sum + (own[index] ?? 0), 0) / weights.length;
      for (const [kind, own] of weights.entries()) {
        const [weight, square] = [own[index] ?? 0, squares[kind] ?? own];
        const pull = (PULL.toZero * mean + PULL.toMean * (weight - mean)) / batches;
        const slope = (gradients[kind]?.[index] ?? 0) + pull;
        square[index] = (square[index] ?? 0) + slope ** 2;
        own[index] = weight - (RATE * slope) / Math.sqrt((square[index] ?? 0) + 1e-6);
      }
    }
  }
  return weights;
}

function quality(examples: readonly Example[], weights: Weights): string {
  const places = examples.map((example) => {
    const [real = 0, ...others] = scoresOf(example, weights);
    return example.ahead + others.filter((score) => score >= real).length;
  });
  const within = (count: number): string =>
    ((100 * places.filter((place) => place < count).length) / places.length).toFixed(1);
  return `first ${within(1)}%, first five ${within(5)}% of ${places.length}`;
}

function loss(examples: readonly Example[], weights: Weights): number {
  const losses = examples.map((example) => {
    const scores = scoresOf(example, weights);
    return Math.log(scores.reduce((sum, score) => sum + Math.exp(score), 0)) - (scores[0] ?? 0);
  });
  return losses.reduce((sum, one) => sum + one) / losses.length;
}

/** How weights from two thirds of the packages do on the rest, and what is lost there without each signal. */
export function report(examples: readonly Example[]): string {
  const packages = [...new Set(examples.map((example) => example.package))];
  const isHeldOut = (example: Example): boolean => packages.indexOf(example.package) % 3 === 0;
  const heldOut = examples.filter(isHeldOut);
  const weights = fitWeights(examples.filter((example) => !isHeldOut(example)));
  const whole = loss(heldOut, weights);
  const worth = NAMES.map((name, index) => {
    const without = weights.map((own) => own.with(index, 0));
    return `${name} ${(loss(heldOut, without) - whole).toFixed(3)}`;
  });
  const byReceiver = RECEIVERS.map(
    (name, kind) =>
      `${name}: ${quality(
        heldOut.filter(({ receiver }) => receiver === kind),
        weights,
      )}`,
  );
  return [
    worth.join(", "),
    ...byReceiver,
    `Held out: ${quality(heldOut, weights)}, loss ${whole.toFixed(3)}`,
  ].join("\n");
}

export function weightsModule(weights: Weights, count: number): string {
  const rows = NAMES.map(
    (name, index) => `${name}: [${weights.map((own) => Number(own[index]?.toFixed(2))).join(", ")}],`,
  );
  return `// Made by \`bench/fit-order.ts fit\` from ${count} dots of real code. A weight of 1 makes a name e times as likely.

import type { SignalName } from "./signals.ts";

/** By the kind of receiver: ${RECEIVERS.join(", ")}. */
export const WEIGHTS: Readonly<Record<SignalName, readonly number[]>> = {\n${rows.join("\n")}\n};
`;
}
