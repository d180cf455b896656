/**
 * Every bound on the engine's work. They are counts, never times, so an answer is the same on any
 * machine. Running out of one gives "unknown" or a part of the answer, which is then only likely: a list is
 * shortened with `Evaluator.cut` and in no other way.
 */
export const limits = {
  /** Nested evaluations. This keeps the engine well inside JavaScript's stack. */
  depth: 300,
  /** Results worked out for one question, not counting those about libraries that are kept for good. */
  steps: 6000,
  /** The same in a quick request, which asks about every line between two keys. */
  quickSteps: 400,
  /** Operations within one step. Types that double at each level reach it, and that ends the question. */
  operations: 20_000,
  /** The share of `steps` for one search of other code, so that a fruitless one leaves enough for the rest. */
  searchSteps: 500,
  /** Searches inside searches, as when an argument is itself an untyped parameter. */
  searchDepth: 3,
  /** Function bodies evaluated with their actual arguments, one inside another. */
  callDepth: 5,
  /** Helpers, one calling the next, that are read for what they put into an argument. */
  helperDepth: 2,
  /** Functions, one passing `**kwargs` to the next, that are read for its keywords. */
  forwardingDepth: 7,
  /** Members of an inferred union. */
  unionSize: 24,
  /** Levels of type arguments that are compared or shown. */
  typeDepth: 5,
  /** Elements of a literal that decide its element type. */
  elements: 12,
  /** Assignments to one attribute, or insertions into one container, that decide its type. */
  assignments: 12,
  /** Types of a right operand that an operator is tried with. */
  operands: 4,
  /** Declarations of a variable in which its annotation is looked for. A long list would make each one slow. */
  annotatedDeclarations: 4,
  /** Levels of tuples in the second argument of `isinstance`. */
  classTuples: 3,
  /** Levels to which protocols are compared by their members' types. Below that, names decide. */
  protocolDepth: 2,
  /** Links of a chain such as `a.b[0].c` that is followed through assignments and conditions. */
  referenceLinks: 6,
  /** Variables, one naming the next, that are followed to read `__all__` or a list of fields. */
  exportIndirections: 8,
  /** Docstrings that are taken from other docstrings, one from the next. It also ends a circle. */
  borrowedDocs: 6,
  /** Calls and variables, one inside another, that are followed to read a path. */
  pathSteps: 16,
  /** Bytes of a data file that are read for its header. */
  headerBytes: 16 * 1024,
  /** Characters of a type in a docstring. A longer one is prose. */
  documentedTypeLength: 300,
  /** Levels of brackets in it. */
  documentedTypeDepth: 4,
  /** Words of a phrase in it, such as `open binary file`. */
  documentedTypeWords: 4,
  /** Characters between `class` and a base. */
  classHeaderLength: 2000,
  /** Characters of a type comment that are read after the cursor. */
  typeCommentLength: 1000,
  /** Assignments to attributes of one name, in the whole project, that a thorough request tells apart. */
  attributeWrites: 200,
  /** Calls that are inspected for the type of one parameter. */
  callSites: 8,
  /** Calls with a known argument after which the search for a parameter's type stops. */
  knownCallSites: 2,
  /** Files that one search opens, nearest first. */
  searchFiles: 5,
  /** Files that are opened for the relations that other models have to one. */
  modelFiles: 30,
  /** Characters between the bracket of a model's field and the model that it leads to. */
  fieldCallLength: 300,
  /** Subclasses consulted for what a base class or mixin lacks. */
  subclasses: 8,
  /** Classes whose members are offered as guesses. */
  guessedClasses: 2,
  /** Classes that a guessed definition may list. Where more fit, there is no guess. */
  guessedDefinitions: 3,
  /** Files that are opened for the classes that declare its name. */
  definingFiles: 24,
  /** Classes that compete for a place among the guesses of a completion. */
  guessCandidates: 8,
  /** Names used on a receiver by which they are searched for. */
  tellingNames: 2,
  /** Files that are read for the names used on a receiver of the same name. */
  guessFiles: 12,
  /** Files of the same folder that are read for it where the receiver's type is known. */
  siblingFiles: 16,
  /** Names from those files that are offered as guesses. */
  guessedNames: 40,
  /** Project files, nearest first, that searches for evidence look at. References have no such bound. */
  evidenceFiles: 2000,
  /** Folders of the project that are listed for them, so that a stray file in a huge tree is answered at once. */
  evidenceBatches: 3000,
  /** Files of a project, and of the libraries that it imports, among which a name can be shown to be absent. */
  surveyedFiles: 50_000,
  /** Files of a project that is listed again even for a survey that may be old. */
  relistedFiles: 100,
  /** Files that are read for all the subclasses of one class. */
  descendantFiles: 60,
  /** Files that are read for all the functions of one name. */
  namesakeFiles: 40,
  /** Folders for which the project's files are kept in order of distance. */
  keptOrders: 16,
  /** Searches of an index of names whose results are kept. */
  keptNameSearches: 5000,
  /** Bytes of a file. Far above any source, and low enough that a stray data file is not read into memory. */
  fileBytes: 32 * 1024 * 1024,
  /** Parsed project files kept between requests. */
  keptProjectFiles: 800,
  /** Parsed library files, past which everything learned about libraries is dropped. */
  keptLibraryFiles: 2500,
} as const;
