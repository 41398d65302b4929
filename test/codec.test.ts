// Messages as bytes and as JSON. The property tests are seeded: GFGEN_SEED=<number> tries others.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fromBinary, fromJson, toBinary, toJson } from "@bufbuild/protobuf";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compileWithBuf } from "./support/buf.js";
import { generatedPb, PROTO } from "./support/grpc.js";
import { Project, readTree, REPO } from "./support/project.js";
import { messages } from "./support/proto-values.js";
import { SEED } from "./support/round-trip.js";

const everyKind = await generatedPb({
  [PROTO]: readFileSync(join(REPO, "fixtures/every-kind.proto"), "utf8"),
});
const { Everything, Leaf } = everyKind.pb;
const roundTrip = (message: object) => Everything.decode(Everything.encode(message));

async function caseFile(name: string, path: string) {
  const project = new Project(readTree(join(REPO, "fixtures/cases", name, "input")));
  await project.generate("", "pb");
  return { project, pb: await project.import(path) };
}

describe("agrees with @bufbuild/protobuf", () => {
  const registry = compileWithBuf(everyKind.project.path("manifest/protobuf"));
  const desc = registry.getMessage("t.v1.Everything")!;
  const holds = (check: (pair: { ours: any; theirs: any }) => void) =>
    fc.assert(fc.property(messages(desc, registry), check), {
      seed: SEED,
      numRuns: 200,
      endOnFailure: true,
    });

  test("on the bytes that we write", () => {
    holds(({ ours, theirs }) => {
      const expected = toBinary(desc, theirs);
      expect(fromBinary(desc, Everything.encode(ours))).toEqual(fromBinary(desc, expected));
      expect(Everything.encode(ours)).toEqual(expected);
    });
  });

  test("on the bytes that they write", () => {
    holds(({ ours, theirs }) => {
      expect(Everything.decode(toBinary(desc, theirs))).toEqual(ours);
    });
  });

  test("on JSON, both ways", () => {
    holds(({ ours, theirs }) => {
      // They write an unmarked -0 as 0 and we leave it out, and JSON text keeps the sign of neither.
      fc.pre(![ours.oneDouble, ours.oneFloat].some((value) => Object.is(value, -0)));
      const viaText = (json: unknown) => JSON.parse(JSON.stringify(json));
      const [ourJson, theirJson] = [
        Everything.toJson(ours),
        toJson(desc, theirs, { registry }),
      ].map(viaText);
      expect(ourJson).toEqual(theirJson);
      const read = toBinary(desc, fromJson(desc, theirJson, { registry }));
      expect(Everything.fromJson(theirJson)).toEqual(Everything.decode(read));
    });
  });

  test("on proto2 and on editions", async () => {
    const { project, pb } = await caseFile("proto-syntax", "api/s/v1/old.pb.ts");
    const theirs = compileWithBuf(project.path("manifest/protobuf"));
    const { New } = await project.import("api/s/v1/new.pb.ts");
    const samples = [
      [
        pb.Old,
        {
          name: "",
          level: "LOW",
          plain: false,
          loose: [1, 2],
          tight: [3, 4],
          lineItem: [{ count: 0 }, {}],
        },
      ],
      [New, { count: 0, mode: "FAST", inner: { plain: "p", mode: "FAST" }, loose: [1, 2], a: 0 }],
    ];
    for (const [type, json] of samples) {
      const schema = theirs.getMessage(type.typeName)!;
      const bytes = toBinary(schema, fromJson(schema, json));
      expect(type.decode(bytes)).toEqual(type.fromJson(json));
      expect(toJson(schema, fromBinary(schema, type.encode(type.decode(bytes))))).toMatchObject(
        json,
      );
    }
  });
});

describe("a message", () => {
  test("has every field without presence, and no other", () => {
    const empty = Everything.decode(new Uint8Array());
    expect(empty).toMatchObject({
      oneInt64: 0n,
      oneString: "",
      oneBytes: new Uint8Array(),
      oneColor: 0,
      manyLeaf: [],
      toLeaf: {},
    });
    expect(
      Object.keys(empty).filter((key) =>
        /^(?:optional|oneWrapped|oneLeaf|oneJson|choice)/.test(key),
      ),
    ).toEqual([]);
    expect(Everything.encode(empty)).toEqual(new Uint8Array());
  });

  test("keeps absent, null, zero, false and the empty string apart, under any key", () => {
    const odd = (value: unknown) =>
      JSON.parse(
        `{"__proto__":${JSON.stringify(value)},"constructor":${JSON.stringify(value)},"":${JSON.stringify(value)}}`,
      );
    const message = {
      optionalInt32: 0,
      optionalBool: false,
      optionalString: "",
      oneWrappedInt64: 0n,
      oneLeaf: { name: "" },
      oneJson: null,
      manyJson: [null, 0, false, "", [], {}],
      toJson: odd(null),
      toString: odd(""),
      oneStruct: { object: odd({ list: [1, null], none: null }) },
      choice: { case: "chosenJson", value: null },
    };
    for (const back of [roundTrip(message), Everything.fromJson(Everything.toJson(message))]) {
      const kept = Object.fromEntries(Object.keys(message).map((key) => [key, back[key]]));
      const entries = (_: string, value: any) => (typeof value === "bigint" ? `${value}n` : value);
      expect(JSON.stringify(kept, entries)).toBe(JSON.stringify(message, entries));
    }
  });

  test("takes null for unset, a safe number for a bigint, and half a surrogate pair", () => {
    expect(
      roundTrip({ oneLeaf: null, oneInt64: 5, oneString: "a\ud800", choice: { case: undefined } }),
    ).toMatchObject({
      oneInt64: 5n,
      oneString: "a\ufffd",
    });
  });

  test("shares no memory with the bytes that it came from", () => {
    const bytes = Buffer.from(Everything.encode({ oneBytes: Uint8Array.of(1) }));
    const { oneBytes } = Everything.decode(bytes);
    bytes.fill(0);
    expect(oneBytes).toStrictEqual(Uint8Array.of(1));
  });

  const loop: any = {};
  loop.next = loop;
  test.each([
    [{ oneInt32: 2 ** 31 }, "Everything.oneInt32 is not a valid int32"],
    [{ oneUint64: -1n }, "Everything.oneUint64 is not a valid uint64"],
    [{ oneInt64: 2 ** 53 }, "Everything.oneInt64 is not a valid int64"],
    [{ manyUint32: [1, 1.5] }, "Everything.manyUint32[1] is not a valid uint32"],
    [
      { manyLeaf: [{ next: { name: 1 } }] },
      "Everything.manyLeaf[0].next.name is not a valid string",
    ],
    [{ oneColor: "RED" }, "Everything.oneColor is not a valid t.v1.Color"],
    [{ oneBytes: "AA==" }, "Everything.oneBytes is not a valid bytes"],
    [{ oneTime: new Date(NaN) }, "Everything.oneTime is not a valid Date"],
    [{ oneStruct: { at: [new Date(0)] } }, "Everything.oneStruct.at[0] is not JSON"],
    [{ toBool: new Map([["a", true]]) }, "Everything.toBool is not a plain object"],
    [{ byInt32: { one: "" } }, 'Everything.byInt32 has the key "one", which is no int32'],
    [
      { choice: { chosenBool: true } },
      "Everything.choice is not { case, value } with one of the cases",
    ],
    [{ choice: { case: "chosenBool" } }, "Everything.choice is not a valid bool"],
    [{ oneLeaf: loop }, "Everything holds itself, or is nested too deep"],
  ])("is not encoded with a value of another type: %#", (message, error) => {
    expect(() => Everything.encode(message)).toThrow(error);
  });

  test("is not decoded from what is not one", () => {
    expect(() => Leaf.decode(Uint8Array.of(10, 5, 97))).toThrow(
      "The bytes are not a valid t.v1.Leaf",
    );
    expect(() => Leaf.decode(Uint8Array.of(10, 1, 255))).toThrow(
      "The bytes are not a valid t.v1.Leaf",
    );
    expect(() => Leaf.fromJson({ name: 1 })).toThrow(
      "The JSON is not a valid t.v1.Leaf: .t.v1.Leaf.name: expected string",
    );
    expect(() => Leaf.fromJson({ nam: "" })).toThrow("unknown field");
    expect(Leaf.fromJson({ nam: "" }, { ignoreUnknownFields: true })).toEqual({ name: "" });
    expect(() => Everything.fromJson({ oneAny: { "@type": "x/no.Such" } })).toThrow(
      "an Any holds no.Such: import",
    );
  });

  test("of proto2 has its defaults, exactly, and needs what is required", async () => {
    const { Old } = (await caseFile("proto-syntax", "api/s/v1/old.pb.ts")).pb;
    expect(Old.decode(Old.encode({ name: "" }))).toEqual({
      name: "",
      level: 2,
      most: 2n ** 64n - 1n,
      greeting: 'hé "é"\n',
      magic: Uint8Array.of(0, 255),
      limit: -Infinity,
      loose: [],
      tight: [],
      lineItem: [],
    });
    expect(() => Old.encode({})).toThrow("Old.name is required, and is missing");
    expect(() => Old.decode(new Uint8Array())).toThrow("missing required 'name'");
    expect(() => Old.encode({ name: "", level: 3 })).toThrow("is not a valid s.v1.Old.Level");
  });

  test("may have the names that JavaScript has for its own things", async () => {
    const { project, pb } = await caseFile("proto-names", "api/function/v1/function.pb.ts");
    const unset = pb.DeleteReq.decode(pb.DeleteReq.encode({}));
    expect([unset.constructor, unset.toString, unset.valueOf, unset.hasOwnProperty]).toEqual([
      "",
      undefined,
      undefined,
      [],
    ]);
    const json = {
      constructor: "c",
      toString: "",
      valueOf: { cause: { arrays: [{ date: { exact: "1970-01-01T00:00:01Z" } }] } },
      "the class": "k",
    };
    expect(JSON.stringify(pb.DeleteReq.toJson(pb.DeleteReq.fromJson(json)))).toBe(
      JSON.stringify(json),
    );

    project.write({
      "use.ts": `import { Date as Day, DeleteReq, type DeleteReqInit } from "./api/function/v1/function.pb.js";
        export const sent: DeleteReqInit[] = [{}, { toString: "", valueOf: { cause: {} }, toLocaleString: { case: "value", value: {} } }];
        export const exact: Date | undefined = Day.decode(DeleteReq.encode({ line1: "" })).exact;
        // @ts-expect-error A oneof needs its value.
        DeleteReq.encode({ toLocaleString: { case: "case" } });
        // @ts-expect-error There is no such field.
        DeleteReq.encode({ valueOf: { reason: {} } });`,
    });
    expect(project.compile("--noEmit")).toEqual([]);
  });
});
