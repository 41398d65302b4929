// Replies that are not JSON: a download, and server-sent events.
import type { Endpoint } from "../../src/runtime/wire/endpoint.js";
import { FAILURE_EVENT } from "../../src/runtime/wire/envelope.js";
import { parseJson, plainJson } from "../../src/runtime/wire/json.js";
import { INVALID } from "../../src/runtime/wire/leaves.js";
import { decodeIfValid } from "../../src/runtime/wire/text.js";
import { decode } from "./decode.js";
import { failureInStream } from "./reply.js";

/** `onEnd` is called when a stream is over. */
export async function readDownload(
  { reply }: Endpoint,
  response: Response,
  onEnd: () => void,
): Promise<unknown> {
  if (reply === "stream") {
    const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>();
    void (response.body ?? new Blob([]).stream()).pipeTo(writable).then(onEnd, onEnd);
    return readable;
  }
  const blob = await response.blob();
  if (reply === "blob") return blob;
  const disposition = response.headers.get("content-disposition") ?? "";
  const escaped = /filename\*=UTF-8''([^;\s]*)/i.exec(disposition)?.[1];
  const [, quoted, bare = ""] = /filename=(?:"([^"]*)"|([^;\s]*))/i.exec(disposition) ?? [];
  const name = escaped === undefined ? (quoted ?? bare) : decodeIfValid(escaped);
  // A caller may well save it by this name, which must not lead out of a folder.
  return new File([blob], name.replace(/^.*[/\\]/s, ""), { type: blob.type });
}

export async function* readEvents(
  endpoint: Endpoint,
  response: Response,
  signal: AbortSignal | null,
): AsyncGenerator {
  let name = "";
  let data: string[] = [];
  for await (const line of linesOf(response)) {
    const [, field, value = ""] = /^([^:]*):? ?(.*)$/s.exec(line) ?? [];
    if (field === "event") name = value;
    if (field === "data") data.push(value);
    if (line !== "") continue;
    // Events that came in one chunk would otherwise go on after the call was cancelled.
    if (signal?.aborted) throw signal.reason;
    if (name === FAILURE_EVENT) throw failureInStream(endpoint, data.join("\n"));
    if (data.length > 0) yield eventOf(endpoint, data.join("\n"));
    name = "";
    data = [];
  }
}

/** Another server may send text that is not JSON. */
function eventOf({ res }: Endpoint, text: string): unknown {
  let wire: unknown;
  try {
    wire = parseJson(text, Infinity);
  } catch {
    return text;
  }
  const event = decode(res, wire);
  return event === INVALID ? plainJson(wire) : event;
}

/** Reads no further than is asked for, so a slow loop slows the server. */
async function* linesOf({ body }: Response): AsyncGenerator<string> {
  if (!body) return;
  const reader = (body as ReadableStream<Uint8Array>).getReader();
  const decoder = new TextDecoder();
  let unfinished = "";
  let endedOnReturn = false;
  try {
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      const text = decoder.decode(chunk.value, { stream: true });
      const [first = "", ...others] = (endedOnReturn ? text.replace(/^\n/, "") : text).split(
        /\r\n|[\r\n]/,
      );
      endedOnReturn = text.endsWith("\r");
      const lines = [unfinished + first, ...others];
      unfinished = lines.pop() ?? "";
      for (const line of lines) yield line;
    }
  } finally {
    reader.cancel().catch(() => {});
  }
}
