// A sender may cut a body into chunks of one byte, and a Buffer takes hundreds besides its bytes.

/** A chunk of this many bytes is worth a Buffer of its own. */
const BLOCK = 1024;

/** Passes chunks on, with the small ones joined. */
export class ChunkJoiner {
  readonly #onBlock: (block: Buffer) => void;
  #held: Buffer[] = [];
  #size = 0;

  constructor(onBlock: (block: Buffer) => void) {
    this.#onBlock = onBlock;
  }

  add(chunk: Buffer): void {
    this.#held.push(chunk);
    this.#size += chunk.length;
    if (this.#size >= BLOCK) this.flush();
  }

  flush(): void {
    const held = this.#held;
    this.#held = [];
    this.#size = 0;
    if (held.length > 0) this.#onBlock(joined(held));
  }
}

export function joined(chunks: readonly Buffer[]): Buffer {
  return (chunks.length === 1 && chunks[0]) || Buffer.concat(chunks);
}
