// What the HTTP server and the gRPC server have in common.
import type { AddressInfo } from "node:net";

import type { ContextAdditions, ContextHook } from "./context.js";
import type { LoggingOptions } from "./logging.js";
import { closeOnSignal } from "./shutdown.js";
import { LONGEST_TIMER } from "./timer.js";

export interface HandlingOptions extends LoggingOptions {
  /** Gives what the app adds to each `Context`. It runs before the request is read, and may throw. */
  context?: ContextHook | undefined;
}

export interface ListeningOptions {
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
  /** Stops taking requests, and resolves once none is in flight. */
  drain(): Promise<void>;
  cutOff(): void;
}

/** A server's `close`, which may be called any number of times. */
export function closerFor(shutdown: Shutdown, options: ListeningOptions): () => Promise<void> {
  const { shutdownTimeout = 10_000, handleSignals = true } = options;
  const shutDown = async (): Promise<void> => {
    const deadline = setTimeout(() => shutdown.cutOff(), Math.min(shutdownTimeout, LONGEST_TIMER));
    try {
      await shutdown.drain();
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
  return `${host.includes(":") ? `[${host}]` : host}:${port}`;
}

/** An address that stands for all interfaces is not one to call. */
export function addressToCall({ address, port }: Omit<AddressInfo, "family">): string {
  if (address === "0.0.0.0") return hostAndPort(DEFAULT_HOST, port);
  return hostAndPort(address === "::" ? "::1" : address, port);
}
