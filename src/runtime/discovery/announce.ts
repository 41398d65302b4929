// Keeps a server in a registry for as long as it runs.
import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "../context.js";
import { within } from "../timer.js";
import { type Instance, PACE, reasonOf, type Registry } from "./registry.js";

/** Rejects if it cannot register at first. What it returns deregisters, and never rejects. */
export async function announce(
  registry: Registry,
  instance: Instance,
  logger: Logger,
): Promise<() => Promise<void>> {
  const { name, endpoints } = instance;
  const { description } = registry;
  const register = async (): Promise<void> => within(PACE.timeout, registry.register(instance));
  await register().catch((cause: unknown) => {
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
      await keptAlive;
      await within(PACE.timeout, registry.deregister(instance));
    } catch (error) {
      log.warn({ reason: reasonOf(error) }, "The entry was not removed, and is left to lapse");
    }
  };
}
