// Closes every server of the process gracefully on SIGINT or SIGTERM.

const SIGNALS = ["SIGINT", "SIGTERM"] as const;
const closers = new Set<() => Promise<void>>();

/** Returns the function that undoes it. */
export function closeOnSignal(close: () => Promise<void>): () => void {
  if (closers.size === 0) for (const signal of SIGNALS) process.prependListener(signal, shutDown);
  closers.add(close);
  return () => {
    closers.delete(close);
    if (closers.size === 0) stopListening();
  };
}

function stopListening(): void {
  for (const signal of SIGNALS) process.off(signal, shutDown);
}

/** With the listeners gone, a second signal ends the process at once. */
function shutDown(signal: NodeJS.Signals): void {
  stopListening();
  // An app that listens for the signal itself has more to close, and decides when to exit.
  const appListens = process.listenerCount(signal) > 0;
  void Promise.allSettled([...closers].map((close) => close())).then(() => {
    if (!appListens) process.exit();
  });
}
