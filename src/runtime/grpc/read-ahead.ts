import type { Readable } from "node:stream";

const MOST_BYTES = 1024 * 1024;
/** Roughly what a message costs to hold, apart from its bytes. */
const OVERHEAD = 128;

/**
 * The messages of a call, up to its status. grpc-js drops those that it has not handed over when a
 * failure arrives, so they are taken from it well before they are wanted.
 */
export async function* readAhead(stream: Readable): AsyncGenerator<Buffer> {
  const queue: Buffer[] = [];
  let held = 0;
  let ended = false;
  let wake = (): void => {};
  stream.on("data", (bytes: Buffer) => {
    queue.push(bytes);
    if ((held += bytes.length + OVERHEAD) > MOST_BYTES) stream.pause();
    wake();
  });
  stream.once("end", () => {
    ended = true;
    wake();
  });

  for (;;) {
    const bytes = queue.shift();
    if (bytes) {
      if ((held -= bytes.length + OVERHEAD) <= MOST_BYTES) stream.resume();
      yield bytes;
    } else if (ended) {
      return;
    } else {
      await new Promise<void>((resolve) => (wake = resolve));
    }
  }
}
