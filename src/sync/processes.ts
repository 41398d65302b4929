// Whether the process that left something behind is still running. Its number alone would not tell:
// numbers are used again, and each container has its own.
import { readFileSync, readlinkSync } from "node:fs";
import { hostname } from "node:os";
import { digestOf } from "../read/facts.js";

let own: { readonly place: string; readonly identity: string } | undefined;

function ownProcess(): NonNullable<typeof own> {
  if (own) return own;
  const namespace = onLinux(() => readlinkSync("/proc/self/ns/pid")) ?? "";
  const place = digestOf(hostname() + namespace)
    .replace(/[-_]/g, "")
    .slice(0, 8);
  return (own = { place, identity: [process.pid, startOf(process.pid), place].join("_") });
}

/** The process's number, when it started and where it runs, joined by `_`. */
export function ownIdentity(): string {
  return ownProcess().identity;
}

/** Undefined if that cannot be known from here. */
export function isRunning([pid = "", start = "", place = ""]: readonly string[]):
  boolean | undefined {
  if (place !== ownProcess().place || !/^[1-9]\d*$/.test(pid)) return undefined;
  try {
    process.kill(Number(pid), 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EPERM") return false;
  }
  const started = startOf(Number(pid));
  return started === undefined ? undefined : started === start;
}

/** When it started, by the kernel's count. A process that has died unreaped has no start. */
function startOf(pid: number): string | undefined {
  const stat = onLinux(() => readFileSync(`/proc/${pid}/stat`, "utf8"));
  const fields = stat?.slice(stat.lastIndexOf(")") + 2).split(" ");
  return fields?.[0] === "Z" ? "dead" : fields?.[19];
}

function onLinux(read: () => string): string | undefined {
  try {
    return process.platform === "linux" ? read() : undefined;
  } catch {
    return undefined;
  }
}
