// The command line, joined to the process.
import { fstatSync, writeSync } from "node:fs";
import { hasCompiledCode, reuseCompiledCode } from "./compiled-code.js";
import type { Stream } from "./terminal.js";
import { setV8Flags } from "./tuning.js";

/** Node takes a tenth of a whole rerun to set up a stream, so that is done only for a terminal. */
function streamOf(name: "stdout" | "stderr", fd: number): Stream {
  return fstatSync(fd).isCharacterDevice()
    ? process[name]
    : { write: (text) => writeAll(fd, Buffer.from(text)) };
}

function writeAll(fd: number, bytes: Buffer): void {
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(fd, bytes, written);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      // A reader that stops early, as `head` does, is no failure, and a slow one is waited for.
      if (code === "EPIPE") return;
      if (code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    }
  }
}

function stopSignal(): AbortSignal {
  const controller = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => controller.abort());
  return controller.signal;
}

const args = process.argv.slice(2);
const cwd = process.cwd();
// Before commander can say so, since it is among what is spared the compiling.
const isHook = args.some((arg) => /^(?:-w|--watchFile|--watch-file)(?:=|$)/.test(arg));
const terminal = {
  cwd,
  stdout: streamOf("stdout", 1),
  stderr: streamOf("stderr", 2),
  stopSignal,
  tuneForOneRun: (): void => setV8Flags("tuned"),
  // Only a hook runs that code. Another run leaves some for the first hook, if there is none.
  keepCompiledCode: isHook || !hasCompiledCode(cwd) ? reuseCompiledCode(cwd) : undefined,
};
void import("./main.js").then(async ({ main }) => {
  // On Node 20 and 22, `require` finds these ES modules in Yarn's zip files only once they are imported.
  if (process.versions["pnp"]) {
    await Promise.all([import("oxc-parser"), import("oxfmt"), import("chokidar")]);
  }
  process.exitCode = await main(args, terminal);
  // Node would first wait for its helper threads. Only on Windows may a terminal's text be pending.
  if (process.platform !== "win32") process.exit();
});
