// A Res of `AsyncIterable`, as server-sent events.
import { encode } from "../wire/encode.js";
import type { Endpoint } from "../wire/endpoint.js";
import { FAILURE_EVENT } from "../wire/envelope.js";
import { stringifyJson } from "../wire/json.js";
import { PullStream, type Source } from "./pull-stream.js";
import type { Exchange } from "./request-context.js";

// In milliseconds.
/** How long the headers wait for the first event, so that an early failure has a status of its own. */
const PATIENCE = 1000;
/** Proxies close a connection that is silent for a minute or so. */
const HEARTBEAT = 15_000;

const COMMENT = ":\n\n";

/** `describe` gives the data of the event that tells of a failure in mid-stream. */
export async function eventsOf(
  res: unknown,
  endpoint: Endpoint,
  { headers }: Exchange,
  describe: (error: unknown) => object,
): Promise<PullStream> {
  const label = `${endpoint.schema.name}Res`;
  const iterator = (res as Partial<AsyncIterable<unknown>> | undefined)?.[Symbol.asyncIterator]?.();
  if (!iterator) throw new TypeError(`${label} is not an async iterable`);
  const source: Source = {
    async next() {
      const result = await iterator.next();
      return result.done
        ? undefined
        : `data: ${stringifyJson(encode(endpoint.res, result.value, label, "throw"))}\n\n`;
    },
    release: () => iterator.return?.(),
    fail: (error) => `event: ${FAILURE_EVENT}\ndata: ${stringifyJson(describe(error))}\n\n`,
  };

  const first = source.next();
  let timer: NodeJS.Timeout | undefined;
  try {
    await Promise.race([first, new Promise((resolve) => (timer = setTimeout(resolve, PATIENCE)))]);
  } catch (error) {
    await source.release();
    throw error;
  } finally {
    clearTimeout(timer);
  }

  headers["content-type"] = "text/event-stream";
  // These keep a proxy, or a compressor, from holding events back.
  headers["cache-control"] ??= "no-cache, no-transform";
  headers["x-accel-buffering"] ??= "no";
  const stream = new PullStream(source, first);
  // A framework sends the headers with the first bytes.
  stream.interject(COMMENT);
  const heartbeat = setInterval(() => stream.interject(COMMENT), HEARTBEAT).unref();
  return stream.once("close", () => clearInterval(heartbeat));
}
