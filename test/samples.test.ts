// Sample values pass the validators of the server that is generated from the same sources.
import * as fc from "fast-check";
import { operationIn, rpcIn } from "gfgen/testing";
import { expect, test } from "vitest";
import { sourcesOf } from "../src/cli/entries.js";
import { readWhole } from "../src/generate/whole.js";
import { Diagnostics } from "../src/model/diagnostic.js";
import { allOperations, allRpcs } from "../src/model/whole.js";
import { RealDisk } from "../src/read/real-disk.js";
import { RULES } from "../src/runtime/rules/catalogue.js";
import { breakRule } from "../src/sample/broken.js";
import { shapesOfMessages } from "../src/sample/proto-shapes.js";
import { Sampler } from "../src/sample/sampler.js";
import { generatedPb, withHandlers } from "./support/grpc.js";
import type { Project } from "./support/project.js";
import { generated, route, withHandler } from "./support/service.js";

const seed = Number(process.env["GFGEN_SEED"] ?? 1);

function wholeOf({ root }: Project) {
  const [disk, diagnostics] = [new RealDisk(), new Diagnostics()];
  return sourcesOf({ root, cwd: root, disk, diagnostics }).then((sources) =>
    readWhole(sources, disk, diagnostics),
  );
}

/** A type in TypeScript and in a proto, with rules that some value of it passes. `@` is another field, of the same type. */
type Ruled = readonly [type: string, protoType: string, rules: string];

const range = (min: number, max: number) =>
  fc.tuple(fc.integer({ min, max }), fc.nat(40)).map(([low, span]) => [low, low + span]);
const text = (rules: string): Ruled => ["string", "string", rules];
const FORMATS = Object.entries(RULES).flatMap(([name, { takes }]) =>
  takes === "none" && name !== "enums" ? name : [],
);

const ruledField: fc.Arbitrary<Ruled> = fc.oneof(
  {
    weight: 4,
    arbitrary: fc
      .constantFrom(
        ...FORMATS,
        "date-format:d/m/Y H:i",
        "in:a,b c",
        "ci|not-in:amber,BIRCH,ann",
        "not-regex:^z",
      )
      .map(text),
  },
  {
    weight: 2,
    arbitrary: fc
      .tuple(
        fc.constantFrom(
          "required",
          "email",
          "url",
          "alpha",
          "uppercase",
          "numeric",
          "json",
          "domain",
        ),
        range(12, 90),
      )
      .map(([rule, bounds]) => text(`${rule}|length:${bounds.join()}`)),
  },
  range(1, 9).map(([low, high]) => text(`bail|min-length:${low}|max-length:${high}`)),
  range(1, 5).map(([size]) => text(`size:${size}`)),
  range(-500, 500).map(([low, high]): Ruled => [
    "number",
    "sint32",
    `integer|between:${low},${high + 1}|not-in:${low}`,
  ]),
  range(-9, 9).map(([low]): Ruled => [
    "number",
    "double",
    `between:${low}.25,${low < 0 ? `${low}.125` : `${low}.5`}`,
  ]),
  range(0, 9).map(([low]): Ruled => ["bigint", "uint64", `min:900719925474099${low}3`]),
  range(1, 99).map(([low, high]) => text(`min:${low}|max:${high}`)),
  range(1, 4).map(([low, high]): Ruled => [
    "string[]",
    "repeated string",
    `length:${low},${high}|foreach|email`,
  ]),
  range(1, 4).map(([low]): Ruled => [
    "Record<string, number>",
    "map<string, uint32>",
    `size:${low}|foreach|max:3`,
  ]),
  range(1, 9).map(([low]): Ruled => ["Uint8Array", "bytes", `size:${low}`]),
  fc
    .constantFrom("gt", "gte", "lt", "lte", "eq", "not-eq")
    .map((rule): Ruled => ["number", "int32", `${rule}:@`]),
  fc
    .constantFrom(
      "same:@",
      "different:@",
      "required-with:@",
      "required-without:@",
      "required-with-all:@",
      "required-without-all:@",
      "required-if-all:@,x",
      "required-if:@,x",
      "required-unless:@,x",
    )
    .map(text),
  fc
    .constantFrom("after", "before", "after-equal", "before-equal")
    .map((rule): Ruled => ["Date", "google.protobuf.Timestamp", `required|${rule}:@`]),
  fc.constant<Ruled>(['"a" | "b" | "c"', "Level", "enums|not-in:a,LOW"]),
);
const objects = fc.sample(
  fc.array(fc.tuple(ruledField, fc.boolean()), { minLength: 1, maxLength: 5 }),
  { numRuns: 400, seed },
);

function fieldsOf(fields: (typeof objects)[number], isProto: boolean) {
  return fields
    .flatMap(([[type, protoType, written], isOptional], at) => {
      const rules = written.replace("@", `other${at}`).replace("a,LOW", isProto ? "LOW" : "a");
      const declare = (name: string, number: number, own: string) =>
        isProto
          ? `${isOptional && /^\w+$/.test(protoType) ? "optional " : ""}${protoType} ${name} = ${number}; ${own && `// v:${own}`}\n`
          : `${own && `/** @v ${own} */`} ${name}${isOptional ? "?" : ""}: ${type};\n`;
      return [
        declare(`field${at}`, 2 * at + 1, rules),
        written.includes("@") ? declare(`other${at}`, 2 * at + 2, "") : "",
      ];
    })
    .join("");
}

/** Each sample passes, and each that is broken on purpose fails by the rule that was meant. */
async function check(types: any, subjects: { id: string; shape: any; call: any }[]) {
  const sampler = new Sampler(types);
  let refusals = 0;
  for (const { id, shape, call } of subjects) {
    for (const size of ["least", "full"] as const) {
      const sample = sampler.sample(shape, `${seed} ${id}`, size);
      expect(
        sample.problems.map(({ message }) => message),
        id,
      ).toEqual([]);
      await expect(call(sample.value), id).resolves.toBeDefined();
      const broken = breakRule(sample, types);
      if (!broken) continue;
      const { details } = await call.refusal({
        ...(sample.value as object),
        [broken.change[0]]: broken.change[1],
      });
      expect(
        details.map(({ rule }: any) => rule),
        id,
      ).toContain(broken.rule.name);
      refusals++;
    }
  }
  return refusals;
}

test("over HTTP", async () => {
  const nested = (at: number) =>
    ["{}", `{ inner: Op${at - 1}Req; list?: Op${at}Req[] }`][Number(at % 5 === 4)];
  const { project, routes } = await generated(
    objects
      .map((fields, at) =>
        route("post", `Op${at}`, `{ ${fieldsOf(fields, false)} } & ${nested(at)}`),
      )
      .join(""),
  );
  const answering = routes.map((one) => withHandler(one, () => ({})));
  const all = allOperations(await wholeOf(project));
  const subjects = all.map(({ operation: { name, req } }) => ({
    id: name,
    shape: req.shape,
    call: operationIn(answering, `t/v1/${name}`),
  }));
  expect(await check(all[0].api.types, subjects)).toBeGreaterThan(400);
});

test("over gRPC", async () => {
  const nested = (at: number) =>
    at % 5 === 4
      ? `repeated Op${at}Req list = 90;\n// v:required\noneof choice { Op${at - 1}Req inner = 91; }`
      : "";
  const { project, services } = await generatedPb(`
    enum Level { LOW = 0; HIGH = 1; }
    service S { ${objects.map((_, at) => `rpc Op${at}(Op${at}Req) returns (google.protobuf.Empty);`).join("\n")} }
    ${objects.map((fields, at) => `message Op${at}Req {\n${fieldsOf(fields, true)}${nested(at)}\n}`).join("\n")}`);
  const answering = withHandlers(
    services,
    Object.fromEntries(objects.map((_, at) => [`op${at}`, () => ({})])),
  );
  const all = allRpcs(await wholeOf(project));
  const subjects = all.map(({ rpc: { name, req } }) => ({
    id: name,
    shape: { kind: "ref", id: req.type },
    call: rpcIn(answering, `t.v1.S/${name}`),
  }));
  expect(await check(shapesOfMessages(all[0].protos), subjects)).toBeGreaterThan(400);
});

test("every rule is among those tried, but for regex, which needs an example", () => {
  const used = new Set(
    objects.flat().flatMap(([[, , rules]]) => rules.split("|").map((rule) => rule.split(":")[0])),
  );
  expect(Object.keys(RULES).filter((name) => !used.has(name))).toEqual(["regex"]);
});
