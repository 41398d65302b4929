// The files of google/protobuf/, which a project can import without having them.
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { WRAPPERS } from "../../runtime/proto/well-known.js";

const PREFIX = "google/protobuf/";

const wrappers = [...WRAPPERS].map(
  ([name, scalar]) => `message ${name.split(".").at(-1)} { ${scalar} value = 1; }`,
);

/** The runtime and protobuf's JSON depend on what these declare, so no other copy is read. */
const FIXED: Readonly<Record<string, string>> = {
  "any.proto": `
    // An encoded message of any type.
    message Any {
      // As \`type.googleapis.com/account.v1.User\`.
      string type_url = 1;
      bytes value = 2;
    }`,
  "duration.proto": `
    // A length of time. Both of its parts have the same sign.
    message Duration { int64 seconds = 1; int32 nanos = 2; }`,
  "empty.proto": "message Empty {}",
  "field_mask.proto": `
    // Fields, by paths such as \`user.display_name\`.
    message FieldMask { repeated string paths = 1; }`,
  "struct.proto": `
    // A JSON object.
    message Struct { map<string, Value> fields = 1; }

    // Any JSON.
    message Value {
      oneof kind {
        NullValue null_value = 1;
        double number_value = 2;
        string string_value = 3;
        bool bool_value = 4;
        Struct struct_value = 5;
        ListValue list_value = 6;
      }
    }

    // A JSON array.
    message ListValue { repeated Value values = 1; }

    enum NullValue { NULL_VALUE = 0; }`,
  "timestamp.proto": `
    // A moment, to the millisecond.
    message Timestamp { int64 seconds = 1; int32 nanos = 2; }`,
  "wrappers.proto": wrappers.join("\n"),
};

const asFile = (declarations: string): string =>
  `syntax = "proto3";\npackage google.protobuf;\n${declarations}\n`;

export function fixedText(name: string): string | undefined {
  const file = name.slice(PREFIX.length);
  return name.startsWith(PREFIX) && Object.hasOwn(FIXED, file)
    ? asFile(FIXED[file] ?? "")
    : undefined;
}

/** Options for other languages' generators, which are imported but never used as types. */
export function optionsOnlyText(name: string): string | undefined {
  return /^google\/protobuf\/\w+_features\.proto$/.test(name) ? asFile("") : undefined;
}

/** Where the rest of them are, such as descriptor.proto, unless the project has its own. */
export function bundledPath(name: string): string | undefined {
  if (!name.startsWith(PREFIX)) return undefined;
  return join(dirname(createRequire(import.meta.url).resolve("protobufjs")), name);
}

/** The file of each type in those that are fixed, by its full name. */
export function fixedNames(): Map<string, string> {
  const entries = Object.entries(FIXED).flatMap(([file, text]) =>
    (text.match(/(?<=(?:message|enum) )\w+(?= \{)/g) ?? []).map(
      (name) => [`google.protobuf.${name}`, PREFIX + file] as const,
    ),
  );
  return new Map(entries);
}
