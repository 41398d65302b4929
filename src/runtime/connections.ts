// A server's open sockets, for the ones that a shutdown would otherwise wait on.
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { lookup } from "node:dns/promises";
import { BlockList, type IPVersion, isIPv6, type Socket } from "node:net";

/** Neither grpc-js nor Fastify gives out every server that it listens with. This has them all. */
const ACCEPTED = "net.server.socket";

export class Connections {
  readonly #sockets = new Set<Socket>();
  readonly #port: number;
  /** Another server of the process may have the same port on another address. */
  readonly #addresses = new BlockList();
  #closing = false;

  private constructor(port: number) {
    this.#port = port;
    subscribe(ACCEPTED, this.#onAccept);
  }

  /** An IPv6 host may be in brackets. */
  static async track(host: string, port: number): Promise<Connections> {
    const connections = new Connections(port);
    const found = await lookup(host.replace(/^\[|\]$/g, "") || "::", { all: true }).catch(() => []);
    for (const { address } of found) {
      const isAny = address === "0.0.0.0" || address === "::";
      if (isAny) connections.#addresses.addSubnet(address, 0, versionOf(address));
      else connections.#addresses.addAddress(address, versionOf(address));
    }
    return connections;
  }

  /**
   * Closes those that have sent nothing, such as a browser's spare one, and any that come later.
   * Node does not count them as idle.
   */
  closeSilent(): void {
    this.#closing = true;
    for (const socket of this.#sockets) if (socket.bytesRead === 0) this.#close(socket);
  }

  /** HTTP/2 closes only its own side, and then waits for ever on a peer that has frozen. */
  closeAll(): void {
    for (const socket of this.#sockets) this.#close(socket);
  }

  stopTracking(): void {
    unsubscribe(ACCEPTED, this.#onAccept);
  }

  #close(socket: Socket): void {
    const { localAddress = "" } = socket;
    if (this.#addresses.check(localAddress, versionOf(localAddress))) socket.destroy();
  }

  readonly #onAccept = (message: unknown): void => {
    const { socket } = message as { socket: Socket };
    if (socket.localPort !== this.#port) return;
    this.#sockets.add(socket.once("close", () => this.#sockets.delete(socket)));
    if (this.#closing) this.#close(socket);
  };
}

function versionOf(address: string): IPVersion {
  return isIPv6(address) ? "ipv6" : "ipv4";
}
