// Large requests: ordinary ones, and ones that are built to take as much memory as they can.
import type { FieldOptions, FieldSchema, Schema } from "../../src/runtime/wire/table.js";

export interface Heavy {
  /** The type and the tags of the request's one field, `v`. */
  readonly type: Schema;
  readonly options?: FieldOptions;
  readonly body: () => string;
  readonly contentType?: string;
  readonly status: number;
}

/** Just past where the default limit begins to follow the size. GFGEN_REQUEST_SIZE gives another. */
export const SIZE = Number(process.env["GFGEN_REQUEST_SIZE"] ?? 2_400_000);
const FORM = "application/x-www-form-urlencoded";

/** As many items as fit in the size. */
function filled(item: string | ((at: number) => string), size = SIZE, separator = ",") {
  if (typeof item === "string") return (item + separator).repeat(size / (item.length + 1)) + item;
  const items: string[] = [];
  for (let left = size; left > 0; left -= items.at(-1)!.length + 1) items.push(item(items.length));
  return items.join(separator);
}

const list = (item: Parameters<typeof filled>[0], size?: number) => () =>
  `{"v":[${filled(item, size)}]}`;
const array = (item: Schema): Schema => ({ array: item });
const record = (rest: Schema): Schema => ({ fields: [], rest });
const wide = (count: number, schema: Schema, options: FieldOptions): Schema => ({
  fields: Array.from({ length: count }, (_, at): FieldSchema => [`f${at}`, schema, options]),
});
const key = (at: number) => `k${at.toString(36)}`;
const POINT: Schema = {
  fields: [
    ["x", "number"],
    ["y", "number"],
  ],
};
const ROW: Schema = {
  fields: [
    ["id", "bigint"],
    ["name", "string"],
    ["at", "date"],
    ["tags", array("string")],
    ["state", "string", { default: "new" }],
  ],
};
const row = (at: number) =>
  `{"id":${at},"name":"user ${at}","at":"2024-01-02T03:04:05Z","tags":["a","bc"]}`;
const TAGGED: Schema = {
  union: Array.from({ length: 500 }, (_, at) => ({
    fields: [
      ["type", { enum: [`t${at}`] }],
      ["n", "number"],
    ],
  })),
};
const UNTAGGED: Schema = { union: [{ fields: [["a", "number"]] }, { fields: [["b", "number"]] }] };

export const ORDINARY: Record<string, Heavy> = {
  zeros: { type: array("number"), body: list("0"), status: 200 },
  "zeros under foreach": {
    type: array("number"),
    options: { v: ["foreach", "min:0"] },
    body: list("0"),
    status: 200,
  },
  fractions: { type: array("number"), body: list("0.5"), status: 200 },
  "empty strings": { type: array("string"), body: list('""'), status: 200 },
  "short strings": { type: array("string"), body: list((at) => `"${key(at)}"`), status: 200 },
  "ids as bigints": {
    type: array("bigint"),
    body: list((at) => String(100_000 + at)),
    status: 200,
  },
  "64-bit ids": { type: array("bigint"), body: list("9007199254740993"), status: 200 },
  times: { type: array("date"), body: list('"2024-01-02T03:04:05Z"'), status: 200 },
  "one value of bytes": {
    type: "bytes",
    body: () => `{"v":"${"QUJD".repeat(SIZE / 4)}"}`,
    status: 200,
  },
  coordinates: { type: array(array("number")), body: list("[12.345,67.891]"), status: 200 },
  points: { type: array(POINT), body: list('{"x":12,"y":34}'), status: 200 },
  rows: { type: array(ROW), body: list(row), status: 200 },
  "rows, the last one loosely spelled": {
    type: array(ROW),
    body: () => `{"v":[${filled(row)},${row(0).replace("id", "ID")}]}`,
    status: 200,
  },
  "rows as unknown": { type: "unknown", body: list(row), status: 200 },
  "rows as JSON text": {
    type: "string",
    options: { v: ["json"] },
    body: () => JSON.stringify({ v: `[${filled(row, SIZE * 0.8)}]` }),
    status: 200,
  },
  "a record of numbers": {
    type: record("number"),
    body: () => `{"v":{${filled((at) => `"key-${at}":1`)}}}`,
    status: 200,
  },
  "a record of points": {
    type: record(POINT),
    body: () => `{"v":{${filled((at) => `"key-${at}":{"x":12,"y":34}`)}}}`,
    status: 200,
  },
  "a union of 500": {
    type: array(TAGGED),
    body: list((at) => `{"type":"t${at % 500}","n":1}`),
    status: 200,
  },
  "a union with no tag": { type: array(UNTAGGED), body: list('{"b":1234567}'), status: 200 },
  "100,000 empty objects": {
    type: array(wide(3, "number", { optional: true })),
    body: list("{}", 300_000),
    status: 200,
  },
  "200,000 pairs": { type: array(array("number")), body: list("[1,2]", 1_200_000), status: 200 },
};

export const HOSTILE: Record<string, Heavy> = {
  "zeros for number[][]": {
    type: array(array("number")),
    options: { v: ["max-length:100"] },
    body: list("0"),
    status: 413,
  },
  "zeros for number[][][][]": {
    type: array(array(array(array("number")))),
    body: list("0"),
    status: 413,
  },
  "empty objects": { type: array(record("number")), body: list("{}"), status: 413 },
  "empty lists": { type: array(array("number")), body: list("[]"), status: 413 },
  "empty objects as unknown": { type: "unknown", body: list("{}"), status: 413 },
  "empty objects under no field's name": {
    type: "string",
    body: () => `{"w":[${filled("{}")}]}`,
    status: 413,
  },
  "zeros for strings": { type: array("string"), body: list("0"), status: 413 },
  "zeros for dates": { type: array("date"), body: list("0"), status: 413 },
  "zeros for bigints": { type: array("bigint"), body: list("0"), status: 413 },
  "empty bytes": { type: array("bytes"), body: list('""'), status: 413 },
  "50 defaults each": {
    type: array(wide(50, "number", { default: "1" })),
    body: list("{}        "),
    status: 413,
  },
  "50 defaults each, loosely spelled": {
    type: array(wide(50, "number", { default: "1" })),
    body: list('{"F0":1}  '),
    status: 413,
  },
  "a list as each default": {
    type: array(wide(1, array("number"), { default: `[${filled("1", 200)}]` })),
    body: list("{}        "),
    status: 413,
  },
  "200 optional fields each": {
    type: array(wide(200, "number", { optional: true })),
    body: list('{"F0":1}      '),
    status: 200,
  },
  "a new key in each object": {
    type: "unknown",
    body: list((at) => `{"${key(at)}":0}`),
    status: 413,
  },
  "integer keys": { type: array(record("string")), body: list('{"1000":0}'), status: 413 },
  "integer keys, fewer": {
    type: array(record("string")),
    body: list('{"1000":0}'.padEnd(50)),
    status: 200,
  },
  "small integer keys": { type: "unknown", body: list('{"34":0}'), status: 413 },
  "integer keys as unknown": { type: "unknown", body: list('{"1000":0}'.padEnd(30)), status: 200 },
  "integer keys beside a loose spelling": {
    type: array(POINT),
    body: list('{"1000":0,"X":1,"y":1}'.padEnd(40)),
    status: 200,
  },
  "points, the last one wrong": {
    type: array(POINT),
    body: () => `{"v":[${filled('{"x":1,"y":2}')},0]}`,
    status: 400,
  },
  "zeros, then objects": {
    type: "unknown",
    body: () => `{"v":[${filled("0", SIZE * 0.66)},${filled("{}", SIZE * 0.33)}]}`,
    status: 413,
  },
  "objects, a 64-bit integer and a syntax error": {
    type: "unknown",
    body: () => `{"v":[${filled("{}      ")},9007199254740993,]}`,
    status: 400,
  },
  "JSON text in a string": {
    type: array(record("number")),
    body: () => `{"v":"[${filled("{}")}]"}`,
    status: 413,
  },
  "JSON text in each string": {
    type: array(array(record("number"))),
    body: list(`"[${filled("{}", 90)}]"`),
    status: 413,
  },
  "nested lists under the rule json": {
    type: "string",
    options: { v: ["json"] },
    body: () => `{"v":"${"[".repeat(SIZE / 2)}${"]".repeat(SIZE / 2)}"}`,
    status: 200,
  },
  "a long key in 100 details": {
    type: record(array("number")),
    body: () => `{"v":{"${"k".repeat(SIZE)}":[${filled('"x"', 800)}]}}`,
    status: 400,
  },
  "JSON text in a form": {
    type: "unknown",
    contentType: FORM,
    body: () => `v=[${filled("{}")}]`,
    status: 413,
  },
  "quoted JSON text in a form": {
    type: "unknown",
    contentType: FORM,
    body: () => `v="[${filled("{}")}]"`,
    status: 413,
  },
  "plus signs in a form": {
    type: "string",
    contentType: FORM,
    body: () => `v=${"+".repeat(SIZE)}`,
    status: 200,
  },
  "one deep key in a form": {
    type: "unknown",
    contentType: FORM,
    body: () => `v${"[]".repeat(SIZE / 2)}=1`,
    status: 400,
  },
  "many deep keys in a form": {
    type: "unknown",
    contentType: FORM,
    body: () => filled((at) => `v[${at}]${"[1000]".repeat(98)}=${"1".repeat(220)}`, SIZE, "&"),
    status: 413,
  },
  "JSON text in a multipart form": {
    type: "unknown",
    contentType: "multipart/form-data; boundary=b",
    body: () =>
      `--b\r\nContent-Disposition: form-data; name="v"\r\n\r\n[${filled("{}")}]\r\n--b--\r\n`,
    status: 413,
  },
  "separators in a key": {
    type: POINT,
    body: () => `{"v":{"${"a-".repeat(SIZE / 2)}":1}}`,
    status: 400,
  },
  "many keys beside a loose spelling": {
    type: POINT,
    body: () => `{"v":{"X":1,"y":1,${filled((at) => `"${key(at)}-k":0`)}}}`,
    status: 413,
  },
  "dashes in bytes": { type: "bytes", body: () => `{"v":"${"-_".repeat(SIZE / 2)}"}`, status: 200 },
  "broken JSON text in each string": {
    type: array(array("string")),
    body: list('"[x]"'.padEnd(24)),
    status: 413,
  },
  "dots in a domain": {
    type: "string",
    options: { v: ["domain"] },
    body: () => `{"v":"${"ab.".repeat(SIZE / 3)}!"}`,
    status: 400,
  },
  "a long text under a regex": {
    type: "string",
    options: { v: ["regex:^(a|b)+$"] },
    body: () => `{"v":"${"ab".repeat(SIZE / 2)}"}`,
    status: 200,
  },
};
