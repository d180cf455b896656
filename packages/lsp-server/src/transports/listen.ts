import type { AddressInfo, Server as Listener, Socket } from "node:net";
import { Log } from "../log.ts";
import { MAX_MESSAGE_BYTES } from "../rpc/framing.ts";
import { Server, type ServerOptions } from "../server.ts";
import { type RunningServer, serve } from "./streams.ts";

export interface ListenOptions extends ServerOptions {
  readonly transport: "tcp" | "ws";
  /** By default the loopback address, which no other machine can reach. */
  readonly host?: string;
  /** By default one that is free. */
  readonly port?: number;
  /** Web pages that may connect besides those on this machine, such as `https://editor.example`. */
  readonly allowedOrigins?: readonly string[];
}

export interface ListeningServer {
  readonly host: string;
  readonly port: number;
  /** Resolves when the last client has ended its session, or after `stop`. A lost connection leaves it listening. */
  readonly ended: Promise<void>;
  stop(): void;
}

type OnClient = (server: RunningServer, hangUp: () => void) => void;

const LOCAL_PAGE = /^https?:\/\/(?:localhost|127\.0\.0\.1|\[::1\])(?::\d+)?$/;

async function tcpListener(options: ListenOptions, onClient: OnClient): Promise<Listener> {
  const { createServer } = await import("node:net");
  return createServer({ noDelay: true }, (socket) => {
    socket.on("error", () => socket.destroy());
    socket.once("data", (first) => {
      // Any web page can make a browser post to a local port, and a post looks just like a message.
      if (!"content-".startsWith(first.toString("latin1", 0, 8).toLowerCase())) return void socket.destroy();
      onClient(serve(socket, socket, options), () => socket.end());
      socket.unshift(first);
    });
  });
}

async function webSocketListener(options: ListenOptions, onClient: OnClient): Promise<Listener> {
  const [{ createServer }, { WebSocketServer }] = await Promise.all([import("node:http"), import("ws")]);
  const webSockets = new WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE_BYTES });
  const listener = createServer((_, response) =>
    response.writeHead(426).end("This port takes WebSockets.\n"),
  );
  return listener.on("upgrade", (request, socket, head) => {
    socket.on("error", () => socket.destroy());
    // Only browsers send an origin, and a page cannot forge it.
    const { origin } = request.headers;
    if (origin !== undefined && !LOCAL_PAGE.test(origin) && !options.allowedOrigins?.includes(origin)) {
      new Log(options).warn(`refused a page from ${JSON.stringify(origin)}; --allow-origin would let it in`);
      socket.end("HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n");
      return;
    }
    webSockets.handleUpgrade(request, socket, head, (webSocket) => {
      const server = new Server((json) => webSocket.send(json), options);
      const stop = (): void => server.end("disconnected");
      webSocket.on("close", stop).on("error", stop);
      webSocket.on("message", (data) => {
        server.connection.receive(String(data));
        server.connection.work();
      });
      onClient({ ended: server.ended, stop }, () => webSocket.close());
    });
  });
}

/** Serves each client that connects with a server of its own. Rejects if the port cannot be had. */
export async function listen(options: ListenOptions): Promise<ListeningServer> {
  const servers = new Set<RunningServer>();
  const sockets = new Set<Socket>();
  const stop = (): void => {
    listener.close();
    for (const server of servers) server.stop();
    for (const socket of sockets) socket.destroySoon();
  };
  const onClient: OnClient = (server, hangUp) => {
    servers.add(server);
    void server.ended.then((ending) => {
      servers.delete(server);
      hangUp();
      if (servers.size === 0 && ending !== "disconnected") stop();
    });
  };
  const listener = await (options.transport === "ws" ? webSocketListener : tcpListener)(options, onClient);
  listener.on("connection", (socket) => sockets.add(socket.on("close", () => sockets.delete(socket))));
  await new Promise<void>((resolve, reject) => {
    listener.on("error", reject).listen(options.port ?? 0, options.host || "127.0.0.1", resolve);
  });
  const { address: host, port } = listener.address() as AddressInfo;
  return { host, port, stop, ended: new Promise((resolve) => listener.on("close", resolve)) };
}
