// A Res of `Blob`, `File` or `ReadableStream`, as a response's headers and body.
import type { Endpoint } from "../wire/endpoint.js";
import { isBlob } from "../wire/objects.js";
import { PullStream, type Source } from "./pull-stream.js";
import type { Exchange } from "./request-context.js";

/** Node's own stream of a Blob reads on ahead of a slow caller. */
const SLICE = 256 * 1024;

/** Adds to `headers` what the handler has not set. A failure before the first byte is a rejection. */
export async function downloadOf(
  res: unknown,
  { schema }: Endpoint,
  { request, headers }: Exchange,
  onFailure: (error: unknown) => void,
): Promise<PullStream> {
  const label = `${schema.name}Res`;
  const blob = isBlob(res) ? res : undefined;
  const source: Source = {
    ...(blob ? slicesOf(blob) : chunksOf(res, label)),
    fail(error): undefined {
      onFailure(error);
    },
  };
  request.onAbort(() => source.release());
  const first = source.next();
  await first;

  headers["content-type"] ??= blob?.type || (schema.mime ?? "application/octet-stream");
  headers["x-content-type-options"] ??= "nosniff";
  if (blob) headers["content-length"] = String(blob.size);
  if (blob instanceof File) headers["content-disposition"] ??= attachment(blob.name);
  return new PullStream(source, first);
}

function slicesOf(blob: Blob): Omit<Source, "fail"> {
  let at = 0;
  return {
    next: async () =>
      at < blob.size
        ? new Uint8Array(await blob.slice(at, (at += SLICE)).arrayBuffer())
        : undefined,
    release() {},
  };
}

function chunksOf(stream: unknown, label: string): Omit<Source, "fail"> {
  if (!(stream instanceof ReadableStream)) {
    throw new TypeError(`${label} is not of its declared type`);
  }
  const reader = (stream as ReadableStream<unknown>).getReader();
  // A stream that has failed rejects this too, with what has been logged already.
  const release = (): Promise<void> => reader.cancel().catch(() => {});
  return {
    release,
    async next() {
      const { done, value } = await reader.read();
      if (done || typeof value === "string" || value instanceof Uint8Array) {
        return value as string | Uint8Array | undefined;
      }
      void release();
      throw new TypeError(`${label} has a chunk that is neither bytes nor text`);
    },
  };
}

/** RFC 6266: a plain name for any client, and the real one for those that read it. */
function attachment(name: string): string {
  const plain = name.replace(/[^ -~]|["\\%]/gu, "_");
  if (plain === name) return `attachment; filename="${name}"`;
  const escaped = encodeURIComponent(name).replace(
    /['()*]/g,
    (one) => `%${one.charCodeAt(0).toString(16)}`,
  );
  return `attachment; filename="${plain}"; filename*=UTF-8''${escaped}`;
}
