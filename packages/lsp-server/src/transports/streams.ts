import type { Readable, Writable } from "node:stream";
import { FrameReader, frame } from "../rpc/framing.ts";
import { type Ending, Server, type ServerOptions } from "../server.ts";

export interface RunningServer {
  /** Resolves once all work has stopped and every child process has been ended. */
  readonly ended: Promise<Ending>;
  /** Ends it as if the client had gone. */
  stop(): void;
}

/** Serves one client over a pair of byte streams, such as standard input and output. */
export function serve(input: Readable, output: Writable, options: ServerOptions = {}): RunningServer {
  const server = new Server((json) => output.write(frame(json)), options);
  const { connection } = server;
  const reader = new FrameReader({
    message: (json) => connection.receive(json),
    fault: (reason) => connection.reject(reason),
  });
  const read = (chunk: Buffer): void => {
    reader.push(chunk);
    connection.work();
  };
  const stop = (): void => server.end("disconnected");
  // What came before the end is still answered.
  const finish = (): void => void setImmediate(connection.isBusy ? finish : stop);
  input.on("data", read).on("end", finish).on("close", finish).on("error", stop);
  output.on("error", stop);
  return { ended: server.ended.finally(() => input.off("data", read).pause()), stop };
}
