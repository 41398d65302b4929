// A real server on loopback, which a test can stop and start again.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { type AddressInfo, connect, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll } from "vitest";

const running = new Set<ChildProcess>();
afterAll(() => Promise.all([...running].map((child) => end(child))));

export function launch(command: string, args: readonly string[], options = {}) {
  const child = spawn(command, args, { stdio: ["ignore", "pipe", "pipe"], ...options });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream?.on("data", (text) => (output += text));
  child.on("error", (error) => (output += error.message));
  running.add(child.once("close", () => running.delete(child)));
  return Object.assign(child, { output: () => output });
}

export async function end(child: ChildProcess, signal: NodeJS.Signals = "SIGKILL") {
  if (!running.has(child)) return;
  child.kill(signal);
  await once(child, "close");
}

/** Fails with what the process said, if it ends first. */
export async function untilReady(child: ReturnType<typeof launch>, isReady: () => unknown) {
  while (!(await isReady())) {
    if (!running.has(child)) throw new Error(`${child.spawnfile} ended: ${child.output()}`);
    await sleep(25);
  }
}

/** A process's other threads go on answering until the one that takes the signal has run. */
export async function freeze(child: ReturnType<typeof launch>) {
  child.kill("SIGSTOP");
  const threads = `/proc/${child.pid}/task`;
  const isStopped = (id: string) => /\) T /.test(readFileSync(`${threads}/${id}/stat`, "utf8"));
  await untilReady(child, () => readdirSync(threads).every(isStopped));
}

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

/** What the port answers to a greeting, or nothing if it is closed. */
export function answerOf(port: number, greeting: string, host = "127.0.0.1") {
  return new Promise<string>((resolve) => {
    const socket = connect(port, host, () => socket.write(greeting));
    const finish = (text: unknown) => {
      socket.destroy();
      resolve(Buffer.isBuffer(text) ? text.toString("latin1") : "");
    };
    socket
      .setTimeout(1000)
      .on("data", finish)
      .on("error", finish)
      .on("close", finish)
      .on("timeout", finish);
  });
}
