// Random values of a table's types.
import fc from "fast-check";
import { membersOf, type Node, type ObjectNode, unionOf } from "../../src/runtime/wire/link.js";

const DEEPEST = 4;

export const AWKWARD = [
  "",
  " ",
  "0",
  "1",
  "-1.5",
  "true",
  "null",
  "[]",
  "[1]",
  "{}",
  '"a"',
  '"1"',
  '"\\"1\\""',
  ".",
  "..",
  "a/b",
  "/",
  "a,b",
  "a&b=c",
  "%",
  "%41",
  "+",
  "#?",
  "a;b",
  " padded ",
  "line\nbreak",
  "\u2028",
  "你好😀",
  "UTF-8''x",
  "__proto__",
  "constructor",
  "toString",
  "a[b]",
  "9007199254740993",
  "2024-01-02",
  "a-b.c",
];

const text = fc.oneof(fc.constantFrom(...AWKWARD), fc.string({ unit: "grapheme", maxLength: 6 }));
// JSON has no negative zero.
const number = fc
  .oneof(fc.integer(), fc.double({ noNaN: true, noDefaultInfinity: true }))
  .map((value) => value + 0);

const bytes = fc.uint8Array({ maxLength: 8 });
const file = fc
  .tuple(
    bytes,
    fc.constantFrom("a.png", '你好 "x".txt', "100%; a=b"),
    fc.constantFrom("image/png", "text/plain"),
  )
  .map(([content, name, type]) => new File([content], name, { type }));

const LEAVES = {
  file,
  blob: file,
  stream: bytes.map((content) => new Blob([content]).stream()),
  string: text,
  number,
  boolean: fc.boolean(),
  bigint: fc.oneof(fc.bigInt(), fc.constantFrom(0n, 2n ** 53n + 1n, -(2n ** 63n), 2n ** 64n - 1n)),
  date: fc.date({ noInvalidDate: true }),
  bytes,
  null: fc.constant(null),
  undefined: fc.constant(undefined),
  unknown: fc.oneof(
    text,
    fc.jsonValue({ maxDepth: 2 }).map((value) => JSON.parse(JSON.stringify(value))),
  ),
};

/** Past `DEEPEST`, takes every way out that the type has, so that recursive types end. */
export function valuesOf(node: Node, depth = 0): fc.Arbitrary<unknown> {
  const inner = (child: Node) => fc.constant(null).chain(() => valuesOf(child, depth + 1));
  switch (node.kind) {
    case "enum":
      return fc.constantFrom(...node.values);
    case "template": {
      const holes = node.holes.map((hole) =>
        hole === "string" ? fc.stringMatching(/^[a-z]{1,4}$/) : fc.nat(),
      );
      return fc
        .tuple(...holes)
        .map((fillings) => node.texts.map((part, at) => `${part}${fillings[at] ?? ""}`).join(""));
    }
    case "union": {
      const leaves = node.members.filter(({ kind }) => kind !== "object" && kind !== "list");
      const members = depth >= DEEPEST && leaves.length > 0 ? leaves : node.members;
      return fc.constantFrom(...members).chain((member) => valuesOf(member, depth));
    }
    case "list": {
      const most =
        node.items.length + (node.rest && depth < DEEPEST && hasValues(node.rest) ? 2 : 0);
      const items = (length: number) =>
        Array.from({ length }, (_, at) =>
          inner(at < node.min ? node.items[at] : defined(node.items[at] ?? node.rest!)),
        );
      return fc
        .integer({ min: node.min, max: most })
        .chain((length) => fc.tuple(...items(length)))
        .map((list) => [...list]);
    }
    case "object":
      return objectsOf(node, inner, depth >= DEEPEST);
    default:
      return LEAVES[node.kind];
  }
}

/** An optional item at the end is left out, not undefined. */
function defined(node: Node) {
  return unionOf(membersOf(node).filter(({ kind }) => kind !== "undefined"));
}

function hasValues(node: Node) {
  return node.kind !== "union" || node.members.length > 0;
}

function objectsOf(
  node: ObjectNode,
  inner: (node: Node) => fc.Arbitrary<unknown>,
  minimal: boolean,
) {
  const entries = node.fields.map(({ key, node: field, optional, options }) => {
    const present = inner(field).map((value) => (value === undefined ? [] : [[key, value]]));
    if (!optional || options.default !== undefined) return present;
    return minimal || !hasValues(field) ? fc.constant([]) : fc.oneof(fc.constant([]), present);
  });
  const keys = (node.restKeys ? valuesOf(node.restKeys).map(String) : text).filter(
    (key) => !node.keys.has(key) && !node.names.has(key),
  );
  const rest =
    node.rest && !minimal
      ? fc.array(fc.tuple(keys, inner(node.rest)), { maxLength: 2 })
      : fc.constant([]);
  return fc
    .tuple(...entries, rest)
    .map((lists) => Object.fromEntries(lists.flat().filter(([, value]) => value !== undefined)));
}
