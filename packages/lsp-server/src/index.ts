export { type CheckedFile, SavedFileChecker } from "./diagnostics/saved-files.ts";
export { type FrameListener, FrameReader, frame } from "./rpc/framing.ts";
export type { Ending, ServerOptions } from "./server.ts";
export { type ListeningServer, type ListenOptions, listen } from "./transports/listen.ts";
export { type RunningServer, serve } from "./transports/streams.ts";
