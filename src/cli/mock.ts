// `gen mock`
import { diagnosticOf } from "../generate/plan.js";
import { readWhole } from "../generate/whole.js";
import { MockServer } from "../mock/server.js";
import { Diagnostics, messageOf, Refusal } from "../model/diagnostic.js";
import { allOperations, allRpcs } from "../model/whole.js";
import type { Disk } from "../read/disk.js";
import { RealDisk } from "../read/real-disk.js";
import type { LogRecord } from "../runtime/logging.js";
import { keepReading } from "../watch/rereading.js";
import { sourcesOf } from "./entries.js";
import { findRoot } from "./project.js";
import { Reporter } from "./report/reporter.js";
import { EXIT, type Terminal } from "./terminal.js";

export interface MockFlags {
  readonly port: number;
  readonly grpcPort: number;
  readonly seed: string;
  readonly quiet?: boolean;
}

/** Returns when the terminal asks it to stop, or if it cannot start. */
export async function mock({ quiet, ...flags }: MockFlags, terminal: Terminal): Promise<number> {
  const cwd = new RealDisk().realPath(terminal.cwd);
  const root = findRoot(cwd, new RealDisk());
  const reporter = new Reporter(terminal, root);
  const onLog = (record: LogRecord): unknown =>
    (!quiet || record.level === "error") && terminal.stdout.write(`${lineFor(record)}\n`);
  const server = new MockServer({ ...flags, onLog });
  let isServing = false;

  async function load(disk: Disk): Promise<boolean> {
    const diagnostics = new Diagnostics();
    let lines: string[] = [];
    try {
      const whole = await readWhole(
        await sourcesOf({ root, cwd, disk, diagnostics }),
        disk,
        diagnostics,
      );
      if (!diagnostics.failed && allOperations(whole).length + allRpcs(whole).length === 0) {
        throw new Refusal({
          code: "no-operations",
          message: "there is no operation and no rpc to serve",
          help: "run `gen init`, or write a definition",
        });
      }
      if (!diagnostics.failed) lines = await server.serve(whole, diagnostics);
    } catch (error) {
      diagnostics.add(diagnosticOf(error));
    }
    reporter.diagnostics(diagnostics.all, disk);
    if (diagnostics.failed && isServing) {
      terminal.stderr.write("Still serving the API as it was before.\n");
    }
    terminal.stdout.write(lines.map((line) => `${line}\n`).join(""));
    return (isServing ||= !diagnostics.failed);
  }

  try {
    await keepReading(root, terminal.stopSignal(), load);
    return isServing ? EXIT.done : EXIT.error;
  } finally {
    await server.close();
  }
}

function lineFor({ message, fields }: LogRecord): string {
  const { method, route, status, grpcStatus, operation, err } = fields as Partial<
    Record<string, string>
  >;
  if (message !== "access") return `${operation}: ${messageOf(err ?? message)}`;
  return method ? `${method} ${route} ${status}` : `${operation} ${grpcStatus}`;
}
