// The well-known messages that a program sees as plain values.
import { type Dictionary, isDictionary } from "../wire/objects.js";
import type { Scalar } from "./scalars.js";

export interface Disguise {
  /** What the value must be, to follow "is not". */
  readonly expected: string;
  /** Undefined for a value that is not what was expected. */
  toMessage(value: unknown): Dictionary | undefined;
  toValue(message: Dictionary): unknown;
}

export const TIMESTAMP = "google.protobuf.Timestamp";
export const STRUCT = "google.protobuf.Struct";
export const LIST_VALUE = "google.protobuf.ListValue";
export const VALUE = "google.protobuf.Value";

export const WRAPPERS: ReadonlyMap<string, Scalar> = new Map(
  "Double Float Int64 UInt64 Int32 UInt32 Bool String Bytes"
    .split(" ")
    .map((name) => [`google.protobuf.${name}Value`, name.toLowerCase() as Scalar]),
);

const timestamp: Disguise = {
  expected: "a valid Date",
  toMessage(value) {
    const time = value instanceof Date ? value.getTime() : NaN;
    if (Number.isNaN(time)) return undefined;
    const seconds = Math.floor(time / 1000);
    return { seconds, nanos: (time - seconds * 1000) * 1e6 };
  },
  toValue({ seconds, nanos }) {
    const date = new Date(Number(seconds) * 1000 + Math.floor(Number(nanos) / 1e6));
    if (Number.isNaN(date.getTime())) throw new RangeError("a Timestamp is too far off for a Date");
    return date;
  },
};

function caseOf(json: unknown): string | undefined {
  if (json === null) return "nullValue";
  if (typeof json === "boolean") return "boolValue";
  if (typeof json === "number" || typeof json === "string") return `${typeof json}Value`;
  if (Array.isArray(json)) return "listValue";
  return isDictionary(json) ? "structValue" : undefined;
}

const anyJson: Disguise = {
  expected: "JSON",
  toMessage(value) {
    const name = caseOf(value);
    return name === undefined ? undefined : { kind: { case: name, value: value ?? 0 } };
  },
  toValue: ({ kind }) => (isDictionary(kind) && kind.case !== "nullValue" ? kind.value : null),
};

/** For a message with one field, whose own type decides what fits. */
function onlyField(key: string): Disguise {
  return {
    expected: "a value",
    toMessage: (value) => (value === undefined || value === null ? undefined : { [key]: value }),
    toValue: (message) => message[key],
  };
}

export const DISGUISES: ReadonlyMap<string, Disguise> = new Map([
  [TIMESTAMP, timestamp],
  [VALUE, anyJson],
  [STRUCT, onlyField("fields")],
  [LIST_VALUE, onlyField("values")],
  ...[...WRAPPERS.keys()].map((name) => [name, onlyField("value")] as const),
]);
