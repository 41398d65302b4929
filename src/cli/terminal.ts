export interface Stream {
  readonly isTTY?: boolean;
  write(text: string): unknown;
}

/** Where a command runs, and where it prints. */
export interface Terminal {
  readonly cwd: string;
  readonly stdout: Stream;
  readonly stderr: Stream;
  /** Takes over the ways of asking the process to end, for a command that would not end otherwise. */
  stopSignal(): AbortSignal;
  /** Told that the generator is loaded, and will run once. */
  readonly tuneForOneRun?: () => void;
  /** Told that a run has compiled all that the next is likely to need. */
  readonly keepCompiledCode?: (root: string) => void;
}

export const EXIT = { done: 0, drift: 1, error: 2 } as const;
