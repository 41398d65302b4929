// What the HTTP server and the gRPC server have in common.
import type { AddressInfo } from "node:net";
import { Connections } from "./connections.js";
import type { ContextAdditions, ContextHook, Logger } from "./context.js";
import { join, type JoiningOptions, type Listener } from "./discovery/joining.js";
import type { LoggingOptions } from "./logging.js";
import { closeOnSignal } from "./shutdown.js";
import { LONGEST_TIMER } from "./timer.js";

export interface HandlingOptions extends LoggingOptions {
  /** Gives what the app adds to each `Context`. It runs before the request is read, and may throw. */
  context?: ContextHook | undefined;
}

export interface ListeningOptions extends JoiningOptions {
  /** The file with the settings that are not given here, or false. `manifest/config/config.yaml` by default. */
  config?: string | false | undefined;
  /** 127.0.0.1 by default. Use 0.0.0.0 to be reached from other machines. */
  host?: string | undefined;
  /** How long `close` waits for requests in flight, in milliseconds. 10 seconds by default. */
  shutdownTimeout?: number | undefined;
  /** Whether SIGINT and SIGTERM close the server. On by default. */
  handleSignals?: boolean | undefined;
}

/** An app that has added a field to `Context` must supply it. */
export type ContextIfNeeded =
  Record<never, never> extends ContextAdditions ? object : { context: ContextHook };

export const DEFAULT_HOST = "127.0.0.1";

export interface Shutdown {
  /** Tells callers to go elsewhere, and still takes their requests. */
  warn(): void;
  /** Stops taking requests, and resolves once none is in flight. */
  drain(): Promise<void>;
  cutOff(): void;
}

/** Registers a server that has a name, and gives its `close`, which may be called any number of times. */
export async function open(
  listener: Listener,
  shutdown: Shutdown,
  options: ListeningOptions,
  logger: Logger,
): Promise<() => Promise<void>> {
  const { shutdownTimeout = 10_000, handleSignals = true } = options;
  const connections = await Connections.track(listener.host, listener.port);
  const cutOff = (): void => {
    shutdown.cutOff();
    // After this turn, in which the callers of rpcs are told that they were cut off.
    setTimeout(() => connections.closeAll());
  };
  const drain = (): Promise<void> => {
    connections.closeSilent();
    return shutdown.drain().finally(() => connections.stopTracking());
  };
  const leave = await join(options, listener, logger).catch((error: unknown) => {
    cutOff();
    return drain().then(() => Promise.reject(error as Error));
  });
  const shutDown = async (): Promise<void> => {
    shutdown.warn();
    if (leave) await leave();
    const deadline = setTimeout(cutOff, Math.min(shutdownTimeout, LONGEST_TIMER));
    try {
      await drain();
    } finally {
      clearTimeout(deadline);
      release?.();
    }
  };
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => (closing ??= shutDown());
  const release = handleSignals ? closeOnSignal(close) : undefined;
  return close;
}

export function hostAndPort(host: string, port: number): string {
  return `${bracketed(host)}:${port}`;
}

export function bracketed(host: string): string {
  return host.includes(":") ? `[${host}]` : host;
}

/** An address that stands for all interfaces is not one to call. */
export function addressToCall({ address, port }: Omit<AddressInfo, "family">): string {
  if (address === "0.0.0.0") return hostAndPort(DEFAULT_HOST, port);
  return hostAndPort(address === "::" ? "::1" : address, port);
}
