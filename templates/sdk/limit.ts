/** A timer that is set for longer than this fires at once. */
const LONGEST_TIMER = 2 ** 31 - 1;

export interface CallLimit {
  signal: AbortSignal | null;
  stopTimer(): void;
  /** Lets go of the caller's signal. */
  release(): void;
}

/**
 * Joins the caller's signal and a timeout, without `AbortSignal.any`, which not every runtime has.
 */
export function limitCall(signal: AbortSignal | undefined, timeout: number | undefined): CallLimit {
  if (!timeout || timeout > LONGEST_TIMER) {
    return { signal: signal ?? null, stopTimer() {}, release() {} };
  }

  const controller = new AbortController();
  const cancel = (): void => controller.abort(signal?.reason);
  const timer = setTimeout(() => {
    const error = new Error(`The call took more than ${timeout} ms`);
    controller.abort(Object.assign(error, { name: "TimeoutError" }));
  }, timeout);
  if (signal?.aborted) cancel();
  signal?.addEventListener("abort", cancel);
  return {
    signal: controller.signal,
    stopTimer: () => clearTimeout(timer),
    release: () => signal?.removeEventListener("abort", cancel),
  };
}
