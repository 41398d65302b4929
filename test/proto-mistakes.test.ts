// Whatever is wrong with a proto, gfgen says where.
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { checkProtos } from "../src/check/proto/index.js";
import { pbOptionsFrom } from "../src/cli/project.js";
import { Diagnostics } from "../src/model/diagnostic.js";
import { PlannedDisk } from "../src/read/planned-disk.js";
import { readProtos } from "../src/read/proto/index.js";
import { RealDisk } from "../src/read/real-disk.js";
import { emptyFolder } from "./support/project.js";

const options = pbOptionsFrom(emptyFolder(), {});
const realDisk = new RealDisk();

/** Each with the text that it points at, which is undefined if it has no line. */
function diagnosticsOf(text: string) {
  const disk = new PlannedDisk(realDisk, new Map([[join(options.srcFolder, "a.proto"), text]]));
  const diagnostics = new Diagnostics();
  checkProtos(readProtos(options, disk, diagnostics), options, diagnostics);
  return diagnostics.all.map(({ at, message }) => [
    typeof at === "object" ? text.slice(at.start, at.end) : undefined,
    message,
  ]);
}

const CAPITAL = "a group's name begins with a capital letter";

test.each([
  ["message M { optional group item = 1 { optional int32 a = 2; } }", "item", CAPITAL],
  ["message M { optional group _Item = 1 {} }", "_Item", CAPITAL],
  ["message M { extensions 1; } extend M { optional group item = 1 {} }", "item", CAPITAL],
  ["message M { optional group Item = 1; }", "Item", "the group Item has no body"],
  ["message M { oneof o { group Item = 1 {} } }", "Item", "gfgen cannot read a group in a oneof"],
  ["enum E { A = 0; } extend E { optional int32 a = 1; }", "E", "E is not a message"],
  [
    "message M { optional group Item = 1 {} optional int32 item = 2; optional int32 z = 3; }",
    "item",
    "duplicate name 'item' in Type M",
  ],
  ['import "a\\0.proto";', '"a\\0.proto"', 'cannot find "a\0.proto"'],
  ['"a.proto";', '"a.proto"', '`"a.proto"` was not expected here'],
])("%s", (text, place, message) => {
  expect(diagnosticsOf(text)).toEqual([[place, message]]);
});

const SOUND = `syntax = "proto2" ; package a.b ;
  message M {
    optional group Item = 1 { required int32 a = 2 [ default = 3 ] ; }
    oneof o { int32 x = 4 ; E e = 5 ; }
    map < string , M > m = 6 ;
    reserved 7 , 9 to 11 ; extensions 100 to max ;
    enum E { option allow_alias = true ; A = 0 ; B = 0 ; }
  }
  extend M { optional group G = 101 { optional bytes b = 1 ; } }
  service S { rpc Get ( M ) returns ( stream M ) ; }`.split(/\s+/);

test("no slip of one token gives a fault of gfgen's, or an error with no line", () => {
  const word = fc.constantFrom(...SOUND, ...SOUND.map((one) => one.toLowerCase()), "__proto__", "");
  fc.assert(
    fc.property(fc.nat(SOUND.length - 1), fc.nat(1), word, (at, removed, added) => {
      const found = diagnosticsOf(SOUND.toSpliced(at, removed, added).join(" "));
      expect(found.filter(([place]) => place === undefined)).toEqual([]);
    }),
    { seed: Number(process.env["GFGEN_SEED"] ?? 1), numRuns: 3000 },
  );
});
