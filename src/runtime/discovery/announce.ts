// Keeps a server in a registry for as long as it runs.
import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "../context.js";
import { reasonOf } from "../reason.js";
import { within } from "../timer.js";
import { type Instance, PACE, type Registry } from "./registry.js";

/** Rejects if it cannot register at first. What it returns deregisters, and never rejects. */
export async function announce(
  registry: Registry,
  instance: Instance,
  logger: Logger,
): Promise<() => Promise<void>> {
  const { name, endpoints } = instance;
  const { description } = registry;
  const register = async (): Promise<void> => within(PACE.timeout, registry.register(instance));
  const first = Promise.resolve().then(() => registry.register(instance));
  await within(PACE.timeout, first).catch((cause: unknown) => {
    // It may yet succeed, for a server that is closed by then.
    first.then(() => registry.deregister(instance)).catch(() => {});
    throw new Error(`${name} cannot be registered in ${description}: ${reasonOf(cause)}`, {
      cause,
    });
  });
  const log = logger.child({ service: name, endpoints, registry: description });
  log.info("Registered");

  const leaving = new AbortController();
  const keepAlive = async (): Promise<void> => {
    for (let isFailing = false; ;) {
      const { signal } = leaving;
      await sleep(isFailing ? PACE.retry : PACE.heartbeat, undefined, { signal, ref: false });
      try {
        await register();
        if (isFailing) log.info("Registered again");
        isFailing = false;
      } catch (error) {
        if (!isFailing) log.warn({ reason: reasonOf(error) }, "The registry cannot be reached");
        isFailing = true;
      }
    }
  };
  const keptAlive = keepAlive().catch(() => {});

  return async () => {
    leaving.abort();
    try {
      // A heartbeat that came after would put the entry back.
      await within(
        PACE.leaving,
        keptAlive.then(() => registry.deregister(instance)),
      );
    } catch (error) {
      log.warn({ reason: reasonOf(error) }, "The entry was not removed, and is left to lapse");
    }
  };
}
