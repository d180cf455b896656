/**
 * Every bound on the engine's work. They are counts, never times, so an answer is the same on any
 * machine. Running out of one gives "unknown".
 */
export const limits = {
  /** Nested evaluations. This keeps the engine well inside JavaScript's stack. */
  depth: 300,
  /** Results worked out for one question, not counting those about libraries that are kept for good. */
  steps: 6000,
  /** Operations within one step. Types that double at each level reach it, and that ends the question. */
  operations: 20_000,
  /** The share of `steps` for one search of other code, so that a fruitless one leaves enough for the rest. */
  searchSteps: 500,
  /** Searches inside searches, as when an argument is itself an untyped parameter. */
  searchDepth: 3,
  /** Function bodies evaluated with their actual arguments, one inside another. */
  callDepth: 5,
  /** Members of an inferred union. */
  unionSize: 24,
  /** Levels of type arguments that are compared or shown. */
  typeDepth: 5,
  /** Elements of a literal that decide its element type. */
  elements: 12,
  /** Assignments to one attribute, or insertions into one container, that decide its type. */
  assignments: 12,
  /** Calls that are inspected for the type of one parameter. */
  callSites: 8,
  /** Calls with a known argument after which the search for a parameter's type stops. */
  knownCallSites: 2,
  /** Files that one search opens, nearest first. */
  searchFiles: 5,
  /** Subclasses consulted for what a base class or mixin lacks. */
  subclasses: 8,
  /** Classes whose members are offered as guesses. */
  guessedClasses: 2,
  /** Files that are read for the names used on a receiver of the same name. */
  guessFiles: 12,
  /** Names from those files that are offered as guesses. */
  guessedNames: 40,
  /** Project files, nearest first, that searches for evidence look at. References have no such bound. */
  evidenceFiles: 2000,
  /** Folders of the project that are listed for them, so that a stray file in a huge tree is answered at once. */
  evidenceBatches: 3000,
  /** Parsed project files kept between requests. */
  keptProjectFiles: 800,
  /** Parsed library files, past which everything learned about libraries is dropped. */
  keptLibraryFiles: 2500,
} as const;
