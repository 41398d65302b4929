// Tells when a caller has gone before its response was sent.
import type { EventEmitter } from "node:events";
import type { IncomingMessage, ServerResponse } from "node:http";

/** Node warns of an emitter with more than 10 listeners, so one of its own serves all of these. */
const closeListeners = new WeakMap<EventEmitter, Set<() => void>>();

/** Calls back once if the connection ends, or has ended, before the response does. */
export function onDisconnect(
  { socket }: IncomingMessage,
  response: ServerResponse,
  listener: () => void,
): void {
  // A response that is pipelined behind another has no socket yet, and hears nothing of its closing.
  const emitters = response.socket === null ? [response, socket] : [response];
  const onClose = (): void => {
    for (const emitter of emitters) closeListeners.get(emitter)?.delete(onClose);
    if (!response.writableFinished) listener();
  };
  if (emitters.some(({ destroyed }) => destroyed)) onClose();
  else for (const emitter of emitters) closeListenersOf(emitter).add(onClose);
}

function closeListenersOf(emitter: EventEmitter): Set<() => void> {
  const known = closeListeners.get(emitter);
  if (known) return known;
  const listeners = new Set<() => void>();
  closeListeners.set(emitter, listeners);
  emitter.once("close", () => listeners.forEach((listener) => listener()));
  return listeners;
}
