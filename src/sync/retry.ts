// On Windows, a file cannot be replaced or removed while a virus scanner or an indexer has it open.
// The same goes for a Windows folder that is mounted elsewhere, so every platform retries.

const BUSY = ["EACCES", "EBUSY", "EPERM"];
/** In milliseconds, and about 5 seconds in all. */
const PAUSES = [10, 20, 40, 80, 160, 320, 640, 1280, 1280, 1280];

/** Runs an action on a file, and runs it again after a pause while the file is busy. */
export function retryWhileBusy(action: (isRetry: boolean) => void): void {
  for (let attempt = 0; ; attempt++) {
    try {
      return action(attempt > 0);
    } catch (error) {
      const pause = PAUSES[attempt];
      const { code = "" } = error as NodeJS.ErrnoException;
      if (pause === undefined || !BUSY.includes(code)) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
}
