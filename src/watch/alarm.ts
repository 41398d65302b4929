/** Lets a loop sleep until something happens. A ring is remembered until the loop asks. */
export class Alarm {
  readonly #stop: AbortSignal;
  #rung = false;
  #wake = (): void => {};

  constructor(stop: AbortSignal) {
    this.#stop = stop;
    stop.addEventListener("abort", () => this.#wake());
  }

  ring(): void {
    this.#rung = true;
    this.#wake();
  }

  /** Resolves with whether it rang within that many milliseconds. */
  async next(timeout: number): Promise<boolean> {
    if (!this.#rung && !this.#stop.aborted) {
      let timer: NodeJS.Timeout | undefined;
      await new Promise<void>((resolve) => (timer = setTimeout((this.#wake = resolve), timeout)));
      clearTimeout(timer);
    }
    const rung = this.#rung;
    this.#rung = false;
    return rung;
  }

  /** Gives up in the end, so that a file that is written all the time holds nothing up. */
  async quietFor(time: number): Promise<void> {
    const limit = performance.now() + 20 * time;
    while ((await this.next(time)) && performance.now() < limit);
  }
}
