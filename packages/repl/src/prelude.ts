/** Every name that the mirror makes up begins so. */
export const MADE_UP = "_pylair_";

/** The lines of one made-up module. */
export class Prelude {
  readonly #lines: string[] = [];
  readonly #imported = new Map<string, string>();
  #count = 0;

  get text(): string {
    return this.#lines.map((line) => `${line}\n`).join("");
  }

  add(line: string): void {
    this.#lines.push(line);
  }

  newName(): string {
    return `${MADE_UP}${this.#count++}`;
  }

  /** An expression for a dotted name of a module. */
  reference(module: string, dotted: string): string {
    const [first, ...rest] = dotted.split(".");
    const statement = `from ${module} import ${first}`;
    let name = this.#imported.get(statement);
    if (name === undefined) {
      name = this.newName();
      this.#imported.set(statement, name);
      this.add(`${statement} as ${name}`);
    }
    return [name, ...rest].join(".");
  }

  unknown(): string {
    return this.reference("typing", "Any");
  }
}
