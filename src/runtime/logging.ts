import { destination, pino } from "pino";
import type { BaseContext, Logger } from "./context.js";

export interface LogRecord {
  level: "debug" | "info" | "warn" | "error";
  time: Date;
  message: string;
  /** With `traceId` and `operation` for a request, and `err` for a failure. */
  fields: Record<string, unknown>;
}

/** `next` passes the record on, or another in its place. Without a call to it, nothing is written. */
export type LogHandler = (record: LogRecord, next: (record?: LogRecord) => void) => unknown;

export interface LoggingOptions {
  /** A pino logger, or one like it. By default, JSON lines on stderr. */
  logger?: Logger | undefined;
  /** Whether each request gets a record when it ends. Off by default. */
  accessLog?: boolean | undefined;
  /** Each record goes through these in turn, and then to the logger. */
  logHandlers?: readonly LogHandler[] | undefined;
}

export function loggerFrom({ logger, logHandlers = [] }: LoggingOptions): Logger {
  const base = logger ?? pino(destination({ dest: process.stderr.fd, sync: true }));
  return logHandlers.length > 0 ? throughHandlers(logHandlers, base, {}) : base;
}

/** `outcome` must hold nothing that the caller wrote. */
export function logAccess(ctx: BaseContext, started: number, outcome: object): void {
  const durationMs = Math.round((performance.now() - started) * 100) / 100;
  ctx.log.info({ ...outcome, durationMs }, "access");
}

function throughHandlers(
  handlers: readonly LogHandler[],
  base: Logger & { isLevelEnabled?(level: string): boolean },
  bound: LogRecord["fields"],
): Logger {
  // The record itself is not written: the handler may have been there to take a secret out of it.
  const onFault = (err: unknown): void => base.error({ err }, "A log handler failed");
  const passOn = (index: number, record: LogRecord): void => {
    const handler = handlers[index];
    try {
      if (!handler) return base[record.level](record.fields, record.message);
      const result = handler(record, (replaced = record) => passOn(index + 1, replaced));
      if (result instanceof Promise) result.catch(onFault);
    } catch (error) {
      onFault(error);
    }
  };
  const methodFor =
    (level: LogRecord["level"]) =>
    (first: string | object, message?: string): void => {
      if (base.isLevelEnabled?.(level) === false) return;
      const own = typeof first === "string" ? {} : first instanceof Error ? { err: first } : first;
      const text =
        typeof first === "string"
          ? first
          : (message ?? (first instanceof Error ? first.message : ""));
      passOn(0, { level, time: new Date(), message: text, fields: { ...bound, ...own } });
    };
  return {
    debug: methodFor("debug"),
    info: methodFor("info"),
    warn: methodFor("warn"),
    error: methodFor("error"),
    child: (fields) => throughHandlers(handlers, base, { ...bound, ...fields }),
  };
}
