export interface Stream {
  readonly isTTY?: boolean;
  write(text: string): unknown;
}

/** Where a command runs, and where it prints. */
export interface Terminal {
  readonly cwd: string;
  readonly stdout: Stream;
  readonly stderr: Stream;
}

export const EXIT = { done: 0, error: 2 } as const;
