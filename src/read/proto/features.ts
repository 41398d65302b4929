// What an edition lets a file, a message or a field choose, and what proto2 and proto3 fix.
import type protobuf from "protobufjs";
import type { ProtoFile } from "../../model/proto.js";

export interface Features {
  readonly field_presence: string;
  readonly enum_type: string;
  readonly repeated_field_encoding: string;
  readonly message_encoding: string;
}

/** By the option's name. */
export const FEATURE_VALUES: ReadonlyMap<string, readonly string[]> = new Map([
  ["features.field_presence", ["EXPLICIT", "IMPLICIT", "LEGACY_REQUIRED"]],
  ["features.enum_type", ["OPEN", "CLOSED"]],
  ["features.repeated_field_encoding", ["PACKED", "EXPANDED"]],
  ["features.message_encoding", ["LENGTH_PREFIXED", "DELIMITED"]],
]);

const EDITIONS: Features = {
  field_presence: "EXPLICIT",
  enum_type: "OPEN",
  repeated_field_encoding: "PACKED",
  message_encoding: "LENGTH_PREFIXED",
};

const DEFAULTS: Readonly<Record<ProtoFile["syntax"], Features>> = {
  proto2: { ...EDITIONS, enum_type: "CLOSED", repeated_field_encoding: "EXPANDED" },
  proto3: { ...EDITIONS, field_presence: "IMPLICIT" },
  editions: EDITIONS,
};

/** protobufjs gives a file's features to each declaration at its top. */
export function featuresOf(
  object: protobuf.ReflectionObject | null,
  syntax: ProtoFile["syntax"],
): Features {
  if (!object) return DEFAULTS[syntax];
  const own = object.options?.["features"] as Partial<Features> | undefined;
  return { ...featuresOf(object.parent, syntax), ...own };
}
