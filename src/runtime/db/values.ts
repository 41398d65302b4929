// Between a column's declared type and what the drivers take and give.
import type { DbNode } from "./node.js";
import { DecimalText, JsonText } from "./pool.js";
import { parseArray } from "./postgres.js";
import type { Column, ValueType } from "./table.js";

type Storage = Pick<DbNode, "engine" | "zone">;

/** Undefined for a value that is not of the type. */
type Reader = (value: unknown, column: Column, storage: Storage) => unknown;

const NUMBER = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;

const READERS: Readonly<Record<ValueType, Reader>> = {
  string: (value, _, { zone }) => (value instanceof Date ? zone.print(value) : textOf(value)),
  number: (value) => {
    if (typeof value === "number" || typeof value === "boolean") return Number(value);
    return typeof value !== "bigint" && NUMBER.test(textOf(value))
      ? Number(textOf(value))
      : undefined;
  },
  bigint: (value) => {
    const digits = /^(-?\d+)(?:\.0*)?$/.exec(
      typeof value === "boolean" ? String(Number(value)) : textOf(value),
    );
    return digits?.[1] ? BigInt(digits[1]) : undefined;
  },
  decimal: (value, { scale = 0 }) =>
    withScale(typeof value === "number" ? plainly(value) : textOf(value), scale),
  boolean: (value) =>
    /^(?:[01tf]|true|false)$/i.test(textOf(value)) ? /^[1t]/i.test(textOf(value)) : undefined,
  bytes: (value, { list }) => {
    if (value instanceof Uint8Array) return new Uint8Array(value);
    return new Uint8Array(
      list ? Buffer.from(textOf(value).slice("\\x".length), "hex") : Buffer.from(textOf(value)),
    );
  },
  date: timeOf,
  datetime: timeOf,
  unixTime: (value) =>
    NUMBER.test(textOf(value)) ? new Date(Number(textOf(value)) * 1000) : undefined,
  json: (value) => {
    try {
      return JSON.parse(textOf(value)) as unknown;
    } catch {
      return undefined;
    }
  },
  unknown: (value) => withJsonParsed(value),
};

/** `key` is for the message, which shows no value. */
export function fromStored(
  value: unknown,
  column: Column | undefined,
  key: string,
  storage: Storage,
): unknown {
  if (!column) return withJsonParsed(value);
  const read = (item: unknown): unknown => {
    if (item === null) return null;
    if (Array.isArray(item)) return item.map(read);
    const result = READERS[column.type](item, column, storage);
    if (result !== undefined) return result;
    throw new TypeError(
      `A value of ${key} is not exactly a ${column.type}, as it was generated: run gen dao, with another type in fieldMapping if need be`,
    );
  };
  // The driver knows the arrays of PostgreSQL's own types only.
  return read(column.list && typeof value === "string" ? parseArray(value) : value);
}

export function toStored(value: unknown, column: Column, storage: Storage): unknown {
  if (value === null || value === undefined) return value;
  const { type, list } = column;
  if (list && Array.isArray(value)) return value.map((item) => toStored(item, { type }, storage));
  if (type === "json") return JSON.stringify(value);
  if (type === "unixTime" && value instanceof Date) return Math.floor(value.getTime() / 1000);
  if (type === "date" && value instanceof Date) return storage.zone.print(value).replace(/ .*/, "");
  if (
    type === "decimal" &&
    storage.engine === "mysql" &&
    typeof value === "string" &&
    /^-?\d+(?:\.\d+)?$/.test(value)
  ) {
    return new DecimalText(value);
  }
  if (type === "decimal" && storage.engine === "sqlite" && typeof value === "string") {
    // SQLite would round this to a float, and it leaves bytes alone.
    const isLong = value.replace(/(\.\d*?)0*$/, "$1").replace(/^[-+0.]*|\./g, "").length > 15;
    return isLong ? Buffer.from(withScale(value, column.scale ?? 0)) : value;
  }
  return value;
}

function withJsonParsed(value: unknown): unknown {
  if (value instanceof JsonText) return JSON.parse(value.text);
  return Array.isArray(value) ? value.map(withJsonParsed) : value;
}

function textOf(value: unknown): string {
  if (value instanceof JsonText) return value.text;
  return value instanceof Uint8Array ? Buffer.from(value).toString() : String(value);
}

/** SQLite may hold a time as text, or as seconds or milliseconds since 1970. */
function timeOf(value: unknown, _: Column, { zone }: Storage): Date | undefined {
  if (value instanceof Date) return value;
  if (typeof value === "number") return new Date(Math.abs(value) < 1e11 ? value * 1000 : value);
  return zone.parse(textOf(value));
}

/** With no exponent, and none of the noise that a float has past 15 digits. */
function plainly(number: number): string {
  const digits = Number.isSafeInteger(number) ? 16 : 15;
  return number.toLocaleString("en-US", { useGrouping: false, maximumSignificantDigits: digits });
}

function withScale(text: string, scale: number): string {
  const [, whole, fraction = ""] = /^(-?\d+)(?:\.(\d*))?$/.exec(text) ?? [];
  return whole && scale > 0 ? `${whole}.${fraction.padEnd(scale, "0")}` : text;
}
