// One call as the server sees it: bytes in, bytes out, and at last a status.
import { once } from "node:events";
import { setImmediate, setTimeout as sleep } from "node:timers/promises";
import { Metadata, type ServerDuplexStream, type StatusObject } from "@grpc/grpc-js";
import { continueTrace, type Trace } from "../trace.js";
import { endsBeforeCancelling } from "./cancel.js";
import { metadataText, setMetadata } from "./metadata.js";

/** On the wire the four kinds of rpc are alike, so each is served as a stream both ways. */
export type ServerStream = ServerDuplexStream<Buffer, Buffer>;

/** Milliseconds in which a reset that follows an end is expected. */
const CANCEL_GRACE = 10;

export class ServerCall {
  readonly trace: Trace;
  readonly #stream: ServerStream;
  readonly #cancellation = new AbortController();
  readonly #trailers = new Metadata();
  /** Undefined once they are sent. */
  #headers: Metadata | undefined = new Metadata();
  #ended = false;

  constructor(stream: ServerStream) {
    this.#stream = stream;
    this.trace = continueTrace(this.header("traceparent"));
    // grpc-js says this of every call that is over, however it ended.
    stream.once("cancelled", () => this.#ended || this.abandon());
  }

  get signal(): AbortSignal {
    return this.#cancellation.signal;
  }

  get peer(): string {
    return this.#stream.getPeer();
  }

  get deadline(): Date | undefined {
    const deadline = this.#stream.getDeadline();
    return deadline === Infinity ? undefined : new Date(deadline);
  }

  header(name: string): string | undefined {
    return metadataText(this.#stream.metadata, name);
  }

  /** What is too late for the headers goes with the trailers. */
  setHeader(name: string, value: string | readonly string[]): void {
    setMetadata(this.#headers ?? this.#trailers, name, value);
  }

  setTrailer(name: string, value: string | readonly string[]): void {
    setMetadata(this.#trailers, name, value);
  }

  async *receive(): AsyncGenerator<Buffer> {
    try {
      yield* this.#stream.iterator({ destroyOnReturn: false });
    } catch (error) {
      this.signal.throwIfAborted();
      throw error;
    }
  }

  /** Rejects if the end of the requests was only the first sign of a cancellation. */
  async confirmEnd(): Promise<void> {
    await (endsBeforeCancelling(this.header("user-agent")) ? sleep(CANCEL_GRACE) : setImmediate());
    if (Date.now() >= Number(this.#stream.getDeadline())) this.abandon();
    this.signal.throwIfAborted();
  }

  /** Waits while the caller is behind. */
  async send(bytes: Buffer): Promise<void> {
    const { signal } = this;
    signal.throwIfAborted();

    this.#sendHeaders();
    if (!this.#stream.write(bytes)) await once(this.#stream, "drain", { signal });
  }

  end(failure?: StatusObject): void {
    this.#ended = true;
    if (this.signal.aborted) return;
    // A client can retry a failure only if no headers came before it.
    if (Object.keys(this.#headers?.getMap() ?? {}).length > 0) this.#sendHeaders();
    if (this.#headers) this.#trailers.set("trace-id", this.trace.traceId);
    if (failure) {
      failure.metadata.merge(this.#trailers);
      this.#stream.emit("error", failure);
    } else {
      this.#stream.end(this.#trailers);
    }
  }

  /** Tells a handler that is still running that nobody waits for it. */
  abandon(): void {
    this.#cancellation.abort();
  }

  #sendHeaders(): void {
    if (!this.#headers) return;
    this.#headers.set("trace-id", this.trace.traceId);
    this.#stream.sendMetadata(this.#headers);
    this.#headers = undefined;
  }
}
