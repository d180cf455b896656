/**
 * Live values, written as Python that the static engine can read.
 *
 * What can be imported is imported. A class or function from the prompt gets a module of its own, with its text
 * and the live values of the globals that it uses. So the length of the session does not matter, and an object
 * keeps its class when a later cell reuses the name. An instance is a variable of a subclass that declares what
 * its attributes hold now, which is how `return self._project` finds its type.
 */
import type { Analysis } from "@pylair/inference";
import { type Definition, definitionIn, namesUsedIn, statementOf } from "./definitions.ts";
import { MADE_UP, Prelude } from "./prelude.ts";
import type { Ask, DefinitionValue, Handle, InstanceValue, Origin, Value } from "./protocol.ts";

/** How many classes and functions one Tab takes from the session. Further ones are unknown to the engine. */
const MAX_DEFINITIONS = 80;

/** What a lambda, or a class without source, is called in its module. */
const UNNAMED = "unnamed";

/** Where a definition can be imported from. */
interface Home {
  readonly module: string;
  readonly name: string;
}

export class Mirror {
  /** The text of each made-up module, by its name. */
  readonly modules = new Map<string, string>();
  /** The live class or function that each of them holds. */
  readonly handles = new Map<string, Handle>();
  readonly #homes = new Map<Handle, Home | undefined>();
  readonly #unwritten: (() => Promise<void>)[] = [];
  readonly #ask: Ask;
  readonly #canImport: (home: Home) => boolean;
  readonly #deep: boolean;

  constructor(ask: Ask, analysis: Analysis, deep: boolean) {
    this.#ask = ask;
    this.#deep = deep;
    this.#canImport = ({ module, name }) => {
      const found = analysis.module(module);
      const definitions = found ? analysis.attributeDefinitions(found, name.replace(/\..*/, "")) : [];
      return analysis.follow(definitions).length > 0;
    };
  }

  async bindGlobals(prelude: Prelude, names: readonly string[], within: Handle | null): Promise<void> {
    if (names.length === 0) return;
    for (const [name, value] of await this.#ask("variables", { names, within, deep: this.#deep }))
      await this.bind(prelude, name, value);
  }

  async bind(prelude: Prelude, name: string, value: Value): Promise<void> {
    const home = value.kind === "definition" ? await this.#homeOf(value) : undefined;
    if (home) {
      const isNested = home.name.includes(".");
      prelude.add(
        isNested
          ? `${name} = ${prelude.reference(home.module, home.name)}`
          : `from ${home.module} import ${home.name} as ${name}`,
      );
    } else if (value.kind === "module" && /^[\p{ID_Continue}.]+$/u.test(value.name)) {
      prelude.add(`import ${value.name} as ${name}`);
    } else if (value.kind === "literal") {
      prelude.add(`${name} = ${value.source}`);
    } else if (value.kind === "type-variable") {
      prelude.add(`from typing import TypeVar\n${name} = TypeVar("${name}")`);
    } else if (value.kind === "method") {
      const receiver = prelude.newName();
      await this.bind(prelude, receiver, value.of);
      prelude.add(`${name} = ${receiver}.${value.name}`);
    } else {
      prelude.add(`${name}: ${await this.#annotation(prelude, value)}`);
    }
  }

  /** Writes the modules of the definitions that have been named, and of those that they name, nearest first. */
  async finish(): Promise<void> {
    for (const write of this.#unwritten) await write();
  }

  async #annotation(prelude: Prelude, value: Value): Promise<string> {
    if (value.kind === "literal") return value.source;
    if (value.kind === "instance") return this.#instanceAnnotation(prelude, value);
    return prelude.unknown();
  }

  async #instanceAnnotation(prelude: Prelude, value: InstanceValue): Promise<string> {
    const cls = await this.#reference(prelude, value.cls);
    if (cls === undefined) return prelude.unknown();
    const unions: string[] = [];
    for (const members of value.arguments) {
      const union = new Set<string>();
      for (const member of members) union.add(await this.#annotation(prelude, member));
      unions.push([...union].join(" | "));
    }
    const annotation = unions.length > 0 ? `${cls}[${unions.join(", ")}]` : cls;
    const fields: string[] = [];
    for (const [name, held] of value.attributes) {
      if (held.kind === "instance") fields.push(`    ${name}: ${await this.#annotation(prelude, held)}`);
      else if (held.kind !== "unknown") {
        const constant = prelude.newName();
        await this.bind(prelude, constant, held);
        fields.push(`    ${name} = ${held.kind === "module" ? constant : `staticmethod(${constant})`}`);
      }
    }
    if (fields.length === 0) return annotation;
    const subclass = prelude.newName();
    prelude.add(`class ${subclass}(${annotation}):\n${fields.join("\n")}`);
    return subclass;
  }

  async #reference(prelude: Prelude, value: Value): Promise<string | undefined> {
    const home = value.kind === "definition" ? await this.#homeOf(value) : undefined;
    return home && prelude.reference(home.module, home.name);
  }

  async #homeOf({ handle, module, name }: DefinitionValue): Promise<Home | undefined> {
    if (!this.#homes.has(handle)) {
      const isImportable = module !== null && this.#canImport({ module, name });
      this.#homes.set(handle, isImportable ? { module, name } : await this.#newHome(handle));
    }
    return this.#homes.get(handle);
  }

  async #newHome(handle: Handle): Promise<Home | undefined> {
    if (this.handles.size >= MAX_DEFINITIONS) return undefined;
    const origin = await this.#ask("origin", { handle });
    const node = definitionIn(origin);
    if (!node && !origin.bases) return undefined;
    const home = {
      module: `${MADE_UP}module${this.handles.size}`,
      name: node && node.kind !== "Lambda" ? origin.name : UNNAMED,
    };
    this.handles.set(home.module, handle);
    this.#unwritten.push(async () => {
      const prelude = new Prelude();
      if (node) await this.#writeDefinition(prelude, handle, origin, node);
      else await this.#writeBareClass(prelude, home.name, origin.bases ?? []);
      this.modules.set(home.module, prelude.text);
    });
    return home;
  }

  async #writeDefinition(prelude: Prelude, handle: Handle, origin: Origin, node: Definition): Promise<void> {
    const others = namesUsedIn(node).filter((name) => name !== origin.name);
    await this.bindGlobals(prelude, others, handle);
    // The names of the bases may mean something else by now, as after `class Client(Client)`.
    const written = node.kind === "ClassDef" ? node.arguments.filter(({ kind }) => kind !== "Keyword") : [];
    for (const [index, base] of written.entries()) {
      const live = origin.bases?.[index];
      const isSame = live?.kind === "definition" && base.kind === "Name" && live.name === base.id;
      if (isSame) await this.bind(prelude, base.id, live);
    }
    prelude.add(statementOf(origin.text ?? "", node, UNNAMED));
  }

  /** For a class that is compiled, or made by a call such as `namedtuple`. The live class lists its members. */
  async #writeBareClass(prelude: Prelude, name: string, bases: readonly Value[]): Promise<void> {
    const references: string[] = [];
    for (const base of bases) references.push((await this.#reference(prelude, base)) ?? prelude.unknown());
    prelude.add(`class ${name}(${references.join(", ")}): ...`);
  }
}
