// A union's member is chosen by its tag, so the work follows the value and not the union's width.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { bind } from "../src/runtime/bind/binder.js";
import { respellFor } from "../src/runtime/bind/respell.js";
import { Rulebook } from "../src/runtime/bind/rulebook.js";
import { writingShortcut } from "../src/runtime/shortcuts/writing.js";
import { Chooser } from "../src/runtime/wire/choose.js";
import { encode } from "../src/runtime/wire/encode.js";
import { Linker, membersOf, type Node } from "../src/runtime/wire/link.js";
import type { FieldSchema, Schema } from "../src/runtime/wire/table.js";
import { decode } from "../templates/sdk/decode.js";
import { SEED } from "./support/round-trip.js";

const link = (schema: Schema, types = {}) => new Linker(types).link(schema);
const range = (length: number) => Array.from({ length }, (_, index) => index);

/** How often `work` looks into a member of the union. */
function looksAt(union: Node, work: () => unknown) {
  let looks = 0;
  for (const member of membersOf(union)) {
    const { kind } = member;
    Object.defineProperty(member, "kind", { get: () => (looks++, kind), configurable: true });
  }
  // The first use of a union indexes it.
  work();
  looks = 0;
  work();
  return looks;
}

describe("the work for a list is the same with 5 members and with 500", () => {
  const tag = (name: string, text: string, options = {}): FieldSchema => [
    name,
    { enum: [text] },
    options,
  ];
  const count: FieldSchema = ["count", "number", { v: ["min:1"] }];
  const UNIONS: Record<string, [member: (at: number) => FieldSchema[], item: object | null]> = {
    "a tag": [(at) => [count, tag("type", `t${at}`)], { count: 1, type: "t4" }],
    "a number as the tag": [(at) => [["type", { enum: [at] }], count], { type: 4, count: 1 }],
    "an optional tag": [
      (at) => [tag("type", `t${at}`, { optional: true }), count],
      { type: "t4", count: 1 },
    ],
    "two tags": [
      (at) => [tag("row", `r${at % 23}`), tag("column", `c${Math.floor(at / 23)}`), count],
      { row: "r4", column: "c0", count: 1 },
    ],
    "one member with no tag": [
      (at) => (at === 0 ? [["other", "string"]] : [tag("type", `t${at}`), count]),
      { type: "t4", count: 1 },
    ],
    "null among them": [(at) => [tag("type", `t${at}`)], null],
  };

  function listOf(width: number, member: (at: number) => FieldSchema[]) {
    const members = range(width).map((at): Schema => ({ fields: member(at) }));
    const linker = new Linker({ Item: { union: [...members, "null"] } });
    const list = linker.link({ array: { ref: "Item" } });
    const rulebook = new Rulebook();
    rulebook.add(list);
    return { list, union: linker.link({ ref: "Item" }), rulebook };
  }

  test.each(Object.entries(UNIONS))("%s", (_, [member, item]) => {
    const items = range(200).map(() => structuredClone(item));
    const [narrow, wide] = [5, 500].map((width) => {
      const { list, union, rulebook } = listOf(width, member);
      const write = writingShortcut(list);
      const uses = {
        binding: () => bind(list, items, "", rulebook).value,
        writing: () => JSON.parse(write(items) as string),
        sending: () => encode(list, items, "", "send"),
        receiving: () => decode(list, items),
      };
      return Object.entries(uses).map(([name, use]) => {
        expect(use()).toEqual(items);
        return [name, looksAt(union, use)] as const;
      });
    });
    for (const [at, [name, looks]] of wide.entries()) {
      expect(looks, name).toBeLessThan(narrow[at][1] * 2);
    }
  });

  test("a tag that is loosely spelled", () => {
    const items = range(200).map(() => ({ Type: "t4", count: 1 }));
    const [narrow, wide] = [5, 500].map((width) => {
      const { list, union } = listOf(width, UNIONS["a tag"][0]);
      expect(bind(list, items, "").value).toEqual(items.map(() => ({ type: "t4", count: 1 })));
      return looksAt(union, () => bind(list, items, ""));
    });
    expect(wide).toBe(narrow);
  });
});

test("a large value with an unknown tag is not read once for each member", () => {
  const union = link({
    union: range(500).map((at) => ({
      fields: [
        ["type", { enum: [`t${at}`] }],
        ["items", { array: "number" }],
      ],
    })),
  });
  let reads = 0;
  const items = new Proxy(range(10_000), { get: (list, key) => (reads++, Reflect.get(list, key)) });
  const { report } = bind(union, { type: "other", items }, "");
  expect(report.known()).toMatchObject([{ path: "type", message: /should be in enums of/ }]);
  expect(reads).toBeLessThan(10_000);
});

test("unions inside unions with no tag take linear time", () => {
  const branch = (own: string): Schema => ({
    fields: [
      ["next", { ref: "Chain" }, { optional: true }],
      [own, "number", { optional: true }],
    ],
  });
  const chain = link({ ref: "Chain" }, { Chain: { union: [branch("a"), branch("b")] } });
  const value = range(90).reduce<object>((next) => ({ next, b: 1 }), { b: 1 });
  expect(bind(chain, value, "").value).toEqual(value);
});

test("a wrong value beside a right tag is blamed, and the SDK keeps the tag's member", () => {
  const union = link({
    union: [
      {
        fields: [
          ["type", { enum: ["note"] }],
          ["color", "number"],
          ["at", "string"],
        ],
      },
      {
        fields: [
          ["type", { enum: ["pen"] }],
          ["color", { enum: [1, 2] }],
          ["at", "bigint"],
        ],
      },
    ],
  });
  const wire = { type: "pen", color: 3, at: "5" };
  expect(bind(union, wire, "").report.known()).toMatchObject([{ path: "color" }]);
  expect(decode(union, wire)).toEqual({ type: "pen", color: 3, at: 5n });
});

test("the member is the one that release 0.1.0 chose, unless the value fits none", async () => {
  const released = await import(
    new URL("../fixtures/releases/0.1.0/sdk/core/choose.ts", import.meta.url).href
  );
  const literal = fc.constantFrom("a", "b", "c", 1, "1", true);
  const leaf = fc.oneof(
    {
      weight: 4,
      arbitrary: fc
        .uniqueArray(literal, { minLength: 1, maxLength: 2 })
        .map((values) => ({ enum: values })),
    },
    fc.constantFrom("string", "number", "unknown", "null"),
  );
  const name = fc.constantFrom("type", "kind", "Type", "x");
  const options = fc.constantFrom({}, {}, {}, { optional: true }, { default: "a" });
  const object = (inner: fc.Arbitrary<unknown>) =>
    fc.record({
      fields: fc.uniqueArray(fc.tuple(name, inner, options), { selector: ([key]) => key }),
      rest: fc.constantFrom(undefined, undefined, undefined, "string"),
    });
  const unionOf = (inner: fc.Arbitrary<unknown>) =>
    fc
      .array(fc.oneof({ weight: 8, arbitrary: object(inner) }, leaf), {
        minLength: 2,
        maxLength: 6,
      })
      .map((union) => ({ union }));
  const schemas = unionOf(fc.oneof({ weight: 5, arbitrary: leaf }, unionOf(leaf)));
  const given = fc.oneof({ weight: 6, arbitrary: literal }, fc.constantFrom(null, "z", "{}"));
  const values = fc.dictionary(
    name,
    fc.oneof({ weight: 5, arbitrary: given }, fc.dictionary(name, given)),
  );

  let fitting = 0;
  const property = fc.property(
    schemas,
    fc.array(fc.oneof(values, values, given), { minLength: 20, maxLength: 20 }),
    (schema, sent) => {
      const union = link(schema as Schema);
      for (const value of sent) {
        for (const [side, respell] of [["wire", respellFor], ["wire"], ["value"]] as const) {
          const before = new released.Chooser(side, respell);
          if (before.cost(union, value) >= 1e6) continue;
          fitting++;
          expect(new Chooser(side, respell).choose(union, value)).toBe(before.choose(union, value));
        }
      }
    },
  );
  fc.assert(property, { seed: SEED, numRuns: 300 });
  expect(fitting).toBeGreaterThan(2000);
});
