import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

// It adds tens of milliseconds to every start of Node.
export const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
export const node = process.execPath;
export const ROUNDS = Number(process.argv.find((arg) => /^\d+$/.test(arg)) ?? 7);

export const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));
export const GEN = path("../../bin/gen.js");

function checked(cwd, [command, ...args]) {
  const result = spawnSync(command, args, {
    cwd,
    env,
    stdio: ["ignore", "pipe", "pipe", "pipe"],
    maxBuffer: Infinity,
  });
  if (result.status !== 0) {
    throw new Error(
      `${command} ${args.join(" ")} failed:\n${String(result.error ?? result.stderr)}`,
    );
  }
  return result;
}

/** Milliseconds from start to exit. `expected` guards against timing a run that did something else. */
export function timed(cwd, command, expected = /^/) {
  const start = performance.now();
  const { stdout } = checked(cwd, command);
  const time = performance.now() - start;
  if (!expected.test(String(stdout))) {
    throw new Error(`${command.join(" ")} printed:\n${String(stdout)}`);
  }
  return time;
}

/** In megabytes, of a Node program. */
export function peakMemory(cwd, [, ...args]) {
  return (
    Number(checked(cwd, [node, "--require", path("peak-memory.cjs"), ...args]).output[3]) / 1024
  );
}

export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** `timeSave` gives the milliseconds from a save to the watcher's report that it has written. */
export async function startWatcher(cwd, flags) {
  const child = spawn(node, [GEN, ...flags, "--watch", "--reporter", "json"], {
    cwd,
    env,
    stdio: ["ignore", "pipe", "inherit"],
  });
  const reports = createInterface(child.stdout)[Symbol.asyncIterator]();
  await reports.next();
  return {
    async timeSave(save) {
      const start = performance.now();
      save();
      const { value } = await reports.next();
      const time = performance.now() - start;
      if (!JSON.parse(value).files.length) throw new Error(`The watcher wrote nothing: ${value}`);
      return time;
    },
    stop: () => (child.kill(), once(child, "exit")),
  };
}
