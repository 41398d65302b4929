// The default logger, as GoFrame's switches shape it.
import { appendFileSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { destination, type DestinationStream, pino, type SerializerFn, stdSerializers } from "pino";
import type { Logger } from "./context.js";
import { formatTime } from "./time/format.js";

export interface LogSwitches {
  /** Where files are written too. */
  readonly folder?: string | undefined;
  readonly toTerminal: boolean;
  readonly errors: boolean;
  readonly stacks: boolean;
}

const ERROR_LEVEL = 50;

export function configuredLogger({ folder, toTerminal, errors, stacks }: LogSwitches): Logger {
  const terminal = destination({ dest: process.stderr.fd, sync: true });
  const serializers: Record<string, SerializerFn> = stacks ? {} : { err: withoutStack };
  if (!folder && toTerminal && errors) return pino({ serializers }, terminal);

  if (folder) mkdirSync(folder, { recursive: true });
  const stream: DestinationStream = {
    write(line) {
      const { level, msg } = JSON.parse(line) as { level: number; msg?: string };
      if (level >= ERROR_LEVEL && !errors) return;
      const isFiled = folder && append(join(folder, fileNameFor(level, msg)), line);
      if (toTerminal || (folder && !isFiled)) terminal.write(line);
    },
  };
  return pino({ serializers }, stream);
}

function withoutStack(err: unknown): unknown {
  return err instanceof Error ? { ...stdSerializers.err(err), stack: undefined } : err;
}

function fileNameFor(level: number, message: string | undefined): string {
  const now = new Date();
  const kind = level >= ERROR_LEVEL ? "error" : message === "access" && "access";
  return kind ? `${kind}-${formatTime(now, "Ymd")}.log` : `${formatTime(now, "Y-m-d")}.log`;
}

/** A full disk fails no request. */
function append(path: string, line: string): boolean {
  try {
    appendFileSync(path, line);
    return true;
  } catch {
    return false;
  }
}
