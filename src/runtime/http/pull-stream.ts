import { Readable } from "node:stream";

export type Chunk = string | Uint8Array;

export interface Source {
  /** Undefined at the end. It is not called again before it has settled. */
  next(): Promise<Chunk | undefined>;
  /** Called once, when nothing more is wanted. */
  release(): unknown;
  /** Told of a failure. What it returns is sent last; with nothing, the connection is dropped. */
  fail(error: unknown): Chunk | undefined;
}

/** A source that is always ready, and a reader that keeps up, would leave no turn to other requests. */
const CHUNKS_A_TURN = 64;

/** Asks its source for a chunk only when there is room for one. */
export class PullStream extends Readable {
  readonly #source: Source;
  #state: "idle" | "pulling" | "over" = "idle";
  #pulled = 0;

  /** `first` is a call of `next` that has been made already. */
  constructor(source: Source, first: Promise<Chunk | undefined>) {
    super();
    this.#source = source;
    this.#await(first);
  }

  /** Sends something while the source is silent, unless the reader is behind. */
  interject(chunk: Chunk): void {
    if (this.#state !== "over" && this.readableLength === 0) this.push(chunk);
  }

  /** Ends it as if the source had failed. */
  interrupt(error: unknown): void {
    if (this.#state === "over") return;
    const last = this.#source.fail(error);
    if (last === undefined) return void this.destroy(new Error("The response was cut short"));
    this.#stop();
    this.push(last);
    this.push(null);
  }

  override _read(): void {
    if (this.#state !== "idle") return;
    const pause = ++this.#pulled % CHUNKS_A_TURN === 0 && new Promise(setImmediate);
    this.#await(
      pause
        ? pause.then(() => (this.destroyed ? undefined : this.#source.next()))
        : this.#source.next(),
    );
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.#stop();
    done(error);
  }

  #await(next: Promise<Chunk | undefined>): void {
    this.#state = "pulling";
    next.then(
      (chunk) => this.#take(chunk),
      (error: unknown) => this.interrupt(error),
    );
  }

  #take(chunk: Chunk | undefined): void {
    if (this.#state === "over") return;
    this.#state = "idle";
    if (chunk === undefined) this.#stop();
    if (chunk?.length === 0) this._read();
    else this.push(chunk ?? null);
  }

  #stop(): void {
    if (this.#state === "over") return;
    this.#state = "over";
    // It may be stuck in a wait of its own, so it is not waited for.
    void Promise.resolve()
      .then(() => this.#source.release())
      .catch((error: unknown) => this.#source.fail(error));
  }
}
