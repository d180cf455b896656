import { setFlagsFromString } from "node:v8";

/** The CPU time after which a build is long enough to gain from the optimising compiler. */
const LONG_BUILD_MICROSECONDS = 3_000_000;

/**
 * A short build runs much code a few times each. V8's optimising compiler then costs more than it saves,
 * while its baseline compiler pays at once. Call the result now and then: it lets a long build have both.
 */
export function deferOptimising(): () => void {
  setFlagsFromString("--no-opt");
  setFlagsFromString("--always-sparkplug");
  let isDeferred = true;
  return () => {
    if (!isDeferred || process.cpuUsage().user < LONG_BUILD_MICROSECONDS) return;
    isDeferred = false;
    setFlagsFromString("--opt");
  };
}

/**
 * The engine is many small, mutually recursive functions. Inlining them keeps V8's optimiser busy on the
 * other core through a server's first hundreds of requests, which come out slower for it.
 */
export function tuneForServing(): void {
  setFlagsFromString("--no-turbo-inlining");
  // Left alone, V8 lets the heap grow to several times what is alive before it collects, and every edit leaves a tree behind.
  setFlagsFromString("--heap-growing-percent=20");
}
