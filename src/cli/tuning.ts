// A run is over before V8's costliest optimising pays, and that takes a core from the formatter.
// From Node 24 on, these gain nothing.

const FLAGS = [
  { lastV8: 12, tuned: "--no-turbo-inlining", usual: "--turbo-inlining" },
  { lastV8: 11, tuned: "--interrupt-budget=270336", usual: "--interrupt-budget=67584" },
].filter(({ lastV8 }) => parseInt(process.versions.v8) <= lastV8);

let current: "tuned" | "usual" = "usual";

/** V8 takes compiled code, that of Node's own modules too, only under the flags that it was kept with. */
export function setV8Flags(wanted: typeof current): void {
  if (wanted === current || FLAGS.length === 0) return;
  current = wanted;
  // oxfmt will need it.
  process.getBuiltinModule("fs/promises");
  for (const flag of FLAGS) process.getBuiltinModule("v8").setFlagsFromString(flag[wanted]);
}
