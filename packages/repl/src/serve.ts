import { createInterface } from "node:readline";
import { Program } from "@pylair/inference";
import { answerAt } from "./answer.ts";
import { Cell, Engine } from "./cell.ts";
import { placeAt } from "./place.ts";
import type { Answer, Ask, Python, Request } from "./protocol.ts";

export interface SessionSettings {
  /** Whether Tab may run the properties before the cursor, unless the session itself says otherwise. */
  readonly evaluateProperties?: boolean;
  /** Editable installs that work through an import hook, and so are not on `sys.path`. */
  readonly editablePackages?: ReadonlyMap<string, string>;
}

export interface ServeOptions {
  /** Asked when the session first tells its interpreter, and whenever its `sys.path` has changed. */
  readonly settingsFor?: (executable: string) => SessionSettings;
}

interface Incoming {
  readonly id: number;
  readonly complete?: Request;
  readonly reply?: unknown;
}

/** What is kept between requests. It holds nothing of the session but where its imports come from. */
interface Environment {
  readonly key: string;
  readonly engine: Engine;
  readonly settings: SessionSettings;
}

/** Answers one Python session, until `input` ends. */
export async function serve(
  input: NodeJS.ReadableStream,
  output: NodeJS.WritableStream,
  { settingsFor }: ServeOptions = {},
): Promise<void> {
  const send = (message: object): void => void output.write(`${JSON.stringify(message)}\n`);
  let environment: Environment | undefined;
  let waiting: { id: number; resume: (reply: unknown) => void } | undefined;

  function environmentOf(python: Python): Environment {
    const key = JSON.stringify(python);
    if (environment?.key === key) return environment;
    const settings = settingsFor?.(python.executable) ?? {};
    const program = new Program({
      searchPaths: python.paths,
      pythonMinor: python.minor,
      mappedPackages: settings.editablePackages,
    });
    environment = { key, engine: new Engine(program), settings };
    return environment;
  }

  async function complete(id: number, request: Request): Promise<Answer> {
    // A request that the session has given up on waits here for good, and is collected.
    const ask = ((name, about) =>
      new Promise<unknown>((resume) => {
        waiting = { id, resume };
        send({ id, ask: name, about });
      })) as Ask;
    const { engine, settings } = environmentOf(request.python);
    const cell = new Cell(engine, request, ask, settings.evaluateProperties ?? false);
    return answerAt(cell, placeAt(request.before, request.after));
  }

  for await (const line of createInterface({ input })) {
    const message = parseLine(line);
    if (message?.complete) {
      const { id } = message;
      waiting = undefined;
      complete(id, message.complete).then(
        (answer) => send({ id, ...answer }),
        (error: unknown) => {
          // The engine may have been left halfway.
          environment = undefined;
          send({ id, error: error instanceof Error ? error.message : String(error) });
        },
      );
    } else if (message && message.id === waiting?.id) {
      waiting.resume(message.reply);
    }
  }
}

/** Ctrl-C can cut a line short. */
function parseLine(line: string): Incoming | undefined {
  try {
    return line === "" ? undefined : JSON.parse(line);
  } catch {
    return undefined;
  }
}
