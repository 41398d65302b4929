// The ZooKeeper client, held to one connection. Left to itself it hides a refusal, keeps the process
// alive, tries for ever a server that has lost its data, and throws where nothing can catch it.
import type { Socket } from "node:net";
import type { Client } from "node-zookeeper-client";

/** The part of the client that holds its socket. Tests fail if this changes. */
interface Manager {
  /** There from the tick after `connect`. */
  readonly socket: Socket;
  servers: readonly { host: string; port: number }[];
  connect: () => void;
  onSocketData: (bytes: Buffer) => void;
}

/** Returns the function that closes it. */
export function connectOnce(
  client: Client,
  address: string,
  onLost: (error: unknown) => void,
): () => void {
  const { connectionManager: manager } = client as unknown as { connectionManager: Manager };
  // The client splits an address at its first colon, which is inside an IPv6 host.
  const [, host = "", port] = /([^/[\]]+)\]?:(\d+)$/.exec(address) ?? [];
  manager.servers = [{ host, port: Number(port) }];
  const read = manager.onSocketData.bind(manager);
  manager.onSocketData = (bytes) => {
    try {
      read(bytes);
    } catch (error) {
      manager.socket.destroy(error as Error);
    }
  };
  client.connect();
  manager.connect = () => {};
  process.nextTick(() => {
    manager.socket.unref().on("error", onLost);
    manager.socket.on("close", () => onLost(new Error("it closed the connection")));
  });

  return () => {
    if (client.getState().name === "SYNC_CONNECTED") client.close();
    // Only an error stops the client's timer.
    else process.nextTick(() => manager.socket.destroy(new Error("closed")));
  };
}
