// Closes every server of the process gracefully on SIGINT or SIGTERM.

const SIGNALS = ["SIGINT", "SIGTERM"] as const;
/** npm passes on a Ctrl-C that the terminal has sent too. In milliseconds. */
const ECHO = 300;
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

/** With the listeners gone, a later signal ends the process at once. */
function shutDown(signal: NodeJS.Signals): void {
  const ignore = (): void => {};
  process.on(signal, ignore);
  setTimeout(() => process.off(signal, ignore), ECHO).unref();
  stopListening();
  // An app that listens for the signal itself has more to close, and decides when to exit.
  const appListens = process.listenerCount(signal) > 1;
  void Promise.allSettled([...closers].map((close) => close())).then(() => {
    if (!appListens) process.exit();
  });
}
