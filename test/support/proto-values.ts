// Random messages, each in two forms: gfgen's and that of @bufbuild/protobuf.
import {
  create,
  type DescEnum,
  type DescField,
  type DescMessage,
  fromJson,
  type Registry,
  ScalarType,
  toBinary,
} from "@bufbuild/protobuf";
import { isWrapperDesc, timestampFromDate } from "@bufbuild/protobuf/wkt";
import fc from "fast-check";

interface Pair {
  ours: any;
  theirs: any;
}

/** They rename a field such as `toString`. */
const keyOf = (side: keyof Pair, key: string) => (side === "ours" ? key.replace("$", "") : key);

const same = (value: unknown): Pair => ({ ours: value, theirs: value });

/** Each limit, each power of two on the way where a varint grows or a number rounds, and any other. */
function integers(bits: number, signed: boolean) {
  const max = 2n ** BigInt(signed ? bits - 1 : bits) - 1n;
  const min = signed ? -max - 1n : 0n;
  const edges = [7n, 14n, 28n, 31n, 32n, 53n, 63n].flatMap((power) =>
    [-1n, 0n, 1n].flatMap((step) => [2n ** power + step, -(2n ** power) + step]),
  );
  // As a key, the last two look like each other to protobufjs: eight digits, and eight bytes of "1".
  const marks = [0n, -1n, 11111111n, 0x3131313131313131n];
  const values = fc.oneof(
    fc.constantFrom(min, max),
    fc.constantFrom(...[...edges, ...marks].filter((one) => one >= min && one <= max)),
    fc.bigInt({ min, max }),
  );
  return bits === 32 ? values.map(Number) : values;
}

const text = fc.oneof(
  fc.string({ unit: "binary", maxLength: 200, size: "medium" }),
  fc.constantFrom("", "\uFEFFmarked", "constructor", "toString"),
);

function scalars(type: ScalarType): fc.Arbitrary<unknown> {
  const name = ScalarType[type];
  if (name === "DOUBLE") return fc.double();
  if (name === "FLOAT") return fc.float();
  if (name === "BOOL") return fc.boolean();
  if (name === "STRING") return text;
  if (name === "BYTES") return fc.uint8Array();
  return integers(name.endsWith("32") ? 32 : 64, !/^(?:U|FIXED)/.test(name));
}

/** An open enum keeps a number that it does not list. */
const enums = ({ values }: DescEnum) => fc.constantFrom(77, ...values.map(({ number }) => number));

const json = fc
  .jsonValue({ maxDepth: 2 })
  .map((value) => JSON.parse(JSON.stringify(value).replaceAll("__proto__", "proto")));

export function messages(desc: DescMessage, registry: Registry, depth = 0): fc.Arbitrary<Pair> {
  const viaJson = (values: fc.Arbitrary<any>) =>
    values.map((ours) => ({ ours, theirs: fromJson(desc, ours) }));
  const plain = (values: fc.Arbitrary<any>) =>
    values.map((ours) => ({ ours, theirs: create(desc, ours) }));
  if (isWrapperDesc(desc)) {
    return scalars(desc.fields[0].scalar).map((value: any) => ({
      ours: value,
      theirs: create(desc, { value }),
    }));
  }
  switch (desc.typeName.replace("google.protobuf.", "")) {
    case "Timestamp": {
      const limits = {
        min: new Date("0001-01-01T00:00:00Z"),
        max: new Date("9999-12-31T23:59:59.999Z"),
      };
      return fc
        .date({ ...limits, noInvalidDate: true })
        .map((ours) => ({ ours, theirs: timestampFromDate(ours) }));
    }
    case "Value":
      return viaJson(json);
    case "Struct":
      return viaJson(json.map((value) => ({ value, other: [null] })));
    case "ListValue":
      return viaJson(fc.array(json, { maxLength: 3 }));
    case "Duration":
      return plain(
        fc
          .tuple(fc.bigInt(0n, 315_576_000_000n), fc.nat(999_999_999))
          .map(([seconds, nanos]) => ({ seconds, nanos })),
      );
    case "FieldMask":
      return plain(fc.subarray(["a", "user.display_name"]).map((paths) => ({ paths })));
    case "Any": {
      const leaf = registry.getMessage("t.v1.Leaf")!;
      const typeUrl = "type.googleapis.com/t.v1.Leaf";
      return plain(
        text.map((name) => ({ typeUrl, value: toBinary(leaf, create(leaf, { name } as any)) })),
      );
    }
  }

  const members = desc.members.map((member): fc.Arbitrary<Pair | undefined> => {
    if (member.kind === "field") return fieldValues(member, registry, depth);
    const cases = member.fields.map((field) =>
      singleValues(field, registry, depth).map(({ ours, theirs }) => ({
        ours: { case: field.localName, value: ours },
        theirs: { case: field.localName, value: theirs },
      })),
    );
    return fc.option(fc.oneof(...cases), { nil: undefined });
  });
  return fc.tuple(...members).map((pairs) => {
    const side = (name: keyof Pair) =>
      Object.fromEntries(
        pairs.flatMap((pair, at) =>
          pair ? [[keyOf(name, desc.members[at].localName), pair[name]]] : [],
        ),
      );
    return { ours: side("ours"), theirs: create(desc, side("theirs")) };
  });
}

function singleValues(field: DescField, registry: Registry, depth: number): fc.Arbitrary<Pair> {
  if (!field.message) return (field.enum ? enums(field.enum) : scalars(field.scalar)).map(same);
  const values = messages(field.message, registry, depth + 1);
  // They too have plain values for these.
  const isUnwrapped = isWrapperDesc(field.message) && field.fieldKind === "message" && !field.oneof;
  const isPlain = isUnwrapped || field.message.typeName === "google.protobuf.Struct";
  return isPlain ? values.map(({ ours }) => same(ours)) : values;
}

function fieldValues(
  field: DescField,
  registry: Registry,
  depth: number,
): fc.Arbitrary<Pair | undefined> {
  if (field.message && depth > 2) return fc.constant(undefined);
  const values = singleValues(field, registry, depth);
  if (field.fieldKind === "list") {
    return fc.array(values, { maxLength: 3 }).map((pairs) => ({
      ours: pairs.map(({ ours }) => ours),
      theirs: pairs.map(({ theirs }) => theirs),
    }));
  }
  if (field.fieldKind === "map") {
    const keys = scalars(field.mapKey)
      .map(String)
      .filter((key) => key !== "__proto__");
    return fc.array(fc.tuple(keys, values), { maxLength: 3 }).map((entries) => ({
      ours: Object.fromEntries(entries.map(([key, { ours }]) => [key, ours])),
      theirs: Object.fromEntries(entries.map(([key, { theirs }]) => [key, theirs])),
    }));
  }
  return field.message || field.proto.proto3Optional
    ? fc.option(values, { nil: undefined, freq: 3 })
    : values;
}
