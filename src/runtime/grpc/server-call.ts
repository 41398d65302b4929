// One call as the server sees it: bytes in, bytes out, and at last a status.
import { once } from "node:events";
import { setImmediate } from "node:timers/promises";
import { Metadata, type ServerDuplexStream, type StatusObject } from "@grpc/grpc-js";
import { continueTrace, type Trace } from "../trace.js";
import { metadataText, setMetadata } from "./metadata.js";

/** On the wire the four kinds of rpc are alike, so each is served as a stream both ways. */
export type ServerStream = ServerDuplexStream<Buffer, Buffer>;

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
    stream.once("cancelled", () => this.#ended || this.#cancellation.abort());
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

  /** Node reports the end of a cancelled stream first, as if the caller had sent all they had. */
  async confirmEnd(): Promise<void> {
    await setImmediate();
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

  #sendHeaders(): void {
    if (!this.#headers) return;
    this.#headers.set("trace-id", this.trace.traceId);
    this.#stream.sendMetadata(this.#headers);
    this.#headers = undefined;
  }
}
