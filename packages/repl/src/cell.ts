/** The cell that is being typed, as the live session and the static engine see it together. */
import { type Analysis, membersOf, type Program, type SourceFile, type Type } from "@pylair/inference";
import { type Expression, type Node, walk as walkTree } from "@pylair/parser";
import { type Chain, liveChain } from "./chain.ts";
import { namesUsedIn } from "./definitions.ts";
import { Mirror } from "./mirror.ts";
import { CURSOR } from "./place.ts";
import { MADE_UP, Prelude } from "./prelude.ts";
import type { Ask, Handle, Request } from "./protocol.ts";

/** No such folder exists, so nothing on disk mixes with the made-up modules. */
const FOLDER = "/pylair-session";
const CELL = `${MADE_UP}cell`;
const LIVE = `${MADE_UP}live`;
const UNKNOWN: Type = { kind: "unknown" };

/** The engine's program, with the made-up modules of one request at a time. */
export class Engine {
  readonly #program: Program;
  #open: ReadonlyMap<string, string> = new Map();

  constructor(program: Program) {
    this.#program = program;
  }

  read(
    cell: string,
    modules: ReadonlyMap<string, string> = new Map(),
  ): { analysis: Analysis; file: SourceFile } {
    const pathOf = (name: string): string => `${FOLDER}/${name}.py`;
    const texts = new Map([...modules, [CELL, cell]]);
    for (const name of this.#open.keys()) if (!texts.has(name)) this.#program.close(pathOf(name));
    for (const [name, text] of texts) this.#program.open(pathOf(name), text);
    this.#open = texts;
    const analysis = this.#program.analyze();
    const file = analysis.file(pathOf(CELL));
    if (!file) throw new Error("the cell could not be read");
    return { analysis, file };
  }
}

/** The cell after a prelude that declares the session's variables. It holds until the next view is taken. */
export interface View {
  readonly analysis: Analysis;
  readonly file: SourceFile;
  readonly cursor: number;
  /** The live class or function in each made-up module. */
  readonly handles: ReadonlyMap<string, Handle>;
  /** The type of the expression that the view was taken for. */
  readonly type: Type;
}

/** How far the session got with an expression. */
export interface Walk {
  readonly expression: Expression;
  readonly chain: Chain | undefined;
  /** The value of each prefix of the chain that it reached. */
  readonly handles: readonly Handle[];
  /** The value of the whole expression. */
  readonly value: Handle | undefined;
}

const isKnown = (type: Type): boolean =>
  membersOf(type).some(({ kind }) => kind !== "unknown" && kind !== "none");

export class Cell {
  readonly ask: Ask;
  readonly #engine: Engine;
  readonly #request: Request;
  readonly #evaluates: boolean;
  /** With `CURSOR` in it, as `placeAt` read it. */
  readonly #file: SourceFile;

  constructor(engine: Engine, request: Request, ask: Ask, evaluates: boolean) {
    this.ask = ask;
    this.#engine = engine;
    this.#request = request;
    this.#evaluates = evaluates;
    this.#file = engine.read(request.before + CURSOR + request.after).file;
  }

  async walk(expression: Expression): Promise<Walk> {
    const chain = liveChain(this.#file, expression);
    const handles = chain
      ? await this.ask("walk", { root: chain.root.id, steps: chain.steps, evaluates: this.#evaluates })
      : [];
    const isWhole = chain?.prefixes[handles.length - 1] === expression;
    return { expression, chain, handles, value: isWhole ? handles.at(-1) : undefined };
  }

  /** The cell alone, for what does not depend on the session's variables. */
  bareView(): View {
    const { before, after } = this.#request;
    const { analysis, file } = this.#engine.read(before + after);
    return { analysis, file, cursor: before.length, handles: new Map(), type: UNKNOWN };
  }

  /**
   * The engine takes over where the walk ended. If it finds nothing from there it starts earlier, since a module
   * may have a stub for a compiled function, and a class may say what an empty list is for. Last, it is told what
   * the objects of libraries hold, which is slower than going by their classes.
   */
  async viewOf(walk: Walk): Promise<View> {
    const last = walk.handles.length - 1;
    for (const reached of new Set([last, last - 1, 0].map((index) => Math.max(index, 0)))) {
      const view = await this.#view(walk, reached, false);
      if (isKnown(view.type)) return view;
    }
    return this.#view(walk, last, true);
  }

  /** The cell with the session's variables, where no one expression is asked about. */
  view(): Promise<View> {
    return this.#view(undefined, 0, false);
  }

  /** A view in which the chain's prefix number `reached` is a variable with the live value. */
  async #view(walk: Walk | undefined, reached: number, deep: boolean): Promise<View> {
    const mirror = new Mirror(this.ask, this.bareView().analysis, deep);
    const prelude = new Prelude();
    const [prefix, handle] = [walk?.chain?.prefixes[reached], walk?.handles[reached]];
    let { before } = this.#request;
    if (reached > 0 && prefix && handle !== undefined) {
      await mirror.bind(prelude, LIVE, await this.ask("describe", { handle, deep }));
      before = before.slice(0, prefix.start) + LIVE + before.slice(prefix.end);
    }
    await mirror.bindGlobals(prelude, namesUsedIn(this.#file.tree), null);
    await mirror.finish();

    const head = prelude.text;
    const { analysis, file } = this.#engine.read(head + before + this.#request.after, mirror.modules);
    const cursor = head.length + before.length;
    const shift = cursor - this.#request.before.length;
    const node = walk && expressionAt(file, head.length + walk.expression.start, walk.expression.end + shift);
    const type = node ? analysis.typeOf(file, node) : UNKNOWN;
    return { analysis, file, cursor, handles: mirror.handles, type };
  }
}

/** The innermost node with exactly this range, which is that of an expression. */
function expressionAt(file: SourceFile, start: number, end: number): Expression | undefined {
  let found: Node | undefined;
  walkTree(file.tree, (node) => {
    if (node.start === start && node.end === end) found = node;
    return node.start <= start && end <= node.end;
  });
  return found as Expression | undefined;
}
