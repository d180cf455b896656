/** Input past a limit gets one diagnostic. The statement that holds it is left out, and the rest is parsed. */
export const LIMITS = Object.freeze({
  /** UTF-16 units in one text. A longer text gives an empty module. */
  sourceLength: 16 * 1024 * 1024,
  /** Brackets open at once, as in CPython. */
  brackets: 200,
  /** Blocks inside one another, as in CPython. */
  blocks: 99,
  /** Replacement fields of f-strings and t-strings inside one another. */
  interpolations: 20,
  /**
   * Blocks and operands inside one another, where each link of `a + b + …`, `a.b.c…` or `elif` is a level.
   * This is what lets code that reads the tree use plain recursion.
   */
  depth: 1000,
});
