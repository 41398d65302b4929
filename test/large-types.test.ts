// Wide and deep types take work in proportion to their text. At these sizes, work that grew with the
// square of the width or doubled with each level would not end, or would exhaust the heap.
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { checkUnions } from "../src/check/unions.js";
import { Diagnostics } from "../src/model/diagnostic.js";
import { arrayOf, type Field, objectOf, type Shape, unionOf } from "../src/model/shape.js";
import { walkShapes } from "../src/model/walk.js";
import { Project, REPO } from "./support/project.js";
import { vitestIn } from "./support/shell.js";
import { eventually } from "./support/watching.js";

const DEFINITION = "api/a/v1/a.ts";
const TEST = "internal/controller/a/a_v1_put.test.ts";

const repeat = (count: number, line: (index: number) => string, separator = "\n") =>
  Array.from({ length: count }, (_, index) => line(index)).join(separator);

const projectOf = (types: string) =>
  new Project({
    [DEFINITION]: `${types}\nexport interface PutReq { v: T0 }\nexport interface PutRes { v: T0 }`,
  });

const diamond = (levels: number) =>
  `${repeat(levels, (at) => `interface T${at} { a: T${at + 1}; b: T${at + 1} }`)}
  interface T${levels} {\n/** @v min:1 */\nn: number; kind: "leaf" }`;

/** In a process of its own, with a small heap. */
function gen(project: Project, commandLine: string) {
  const args = ["--max-old-space-size=200", join(REPO, "bin/gen.js"), ...commandLine.split(" ")];
  return project.node(...args);
}

test.each([
  ["objects that hold the next twice", diamond(40)],
  ["an object that holds itself twice", "interface T0 { a: T0; b: T0 }"],
  [
    "long lists of long lists",
    `${repeat(8, (at) => `interface T${at} {\n/** @v min-length:30 */\na: T${at + 1}[] }`)} interface T8 { n: number }`,
  ],
])("--tests writes a short test for %s, and warns that it cannot be sent", (_, types) => {
  const project = projectOf(types);
  const { status, stderr } = gen(project, "ctrl --tests");
  expect(status, stderr).toBe(0);
  expect(stderr).toContain("warning needs-example: a sample of PutReq has over a million values");
  expect(project.read(TEST).length).toBeLessThan(10_000);
});

test.each([
  [
    "unions",
    `${repeat(40, (at) => `type T${at} = A${at} | B${at}; type A${at} = T${at + 1} | "a${at}"; type B${at} = T${at + 1} | "b${at}";`)}
    type T40 = { leaf: number };`,
  ],
  [
    "bases",
    `${repeat(40, (at) => `interface T${at} extends A${at}, B${at} {} interface A${at} extends T${at + 1} { a${at}: 1 } interface B${at} extends T${at + 1} { b${at}: 1 }`)}
    interface T40 { leaf: number }`,
  ],
  [
    "tuples",
    `type Two<T> = [T, T]; type T0 = ${"Two<".repeat(40)}{ leaf: number }${">".repeat(40)};`,
  ],
])("40 levels of %s that reach the next by two ways are generated and compared", (_, types) => {
  const project = projectOf(types);
  expect(gen(project, "ctrl -k sdk --openapi openapi.json")).toMatchObject({
    status: 0,
    stderr: "",
  });
  expect(project.read("sdk/a.ts")).toContain("leaf: number");
  const earlier = projectOf(types.replace("leaf: number", "leaf: string"));
  const { stdout, stderr } = gen(project, `breaking --against ${earlier.root}`);
  expect(stdout + stderr).toContain("leaf was string, and is now number");
});

test("a test whose request has shared parts compiles and passes", async () => {
  const project = projectOf(diamond(10));
  project.install("vitest");
  await project.generate("--tests");
  project.edit("internal/controller/a/a_v1_put.ts", (stub) =>
    stub.replace("throw notImplemented()", "return req").replace(", notImplemented", ""),
  );
  expect(project.read(TEST)).toContain("const part2 = { a: part1, b: part1 };");
  expect(project.compile("--noEmit")).toEqual([]);
  expect(vitestIn(project).map(({ status }) => status)).toEqual(["passed", "passed"]);
});

test("the mock starts, and refuses to send a response that is too large", async () => {
  const stopper = new AbortController();
  const result = { status: 0, stdout: "", stderr: "" };
  const project = new Project({
    [DEFINITION]: `${diamond(40)}\nexport interface GetReq {}\nexport type GetRes = T0;`,
  });
  const ended = project.gen("mock --port 0", ".", { stop: stopper.signal, result });
  await eventually(() => expect(result.stdout).toContain("http://"));
  const response = await fetch(`${/http:\S+/.exec(result.stdout)?.[0]}/a/get`);
  expect([response.status, await response.text()]).toEqual([
    501,
    expect.stringContaining("too large"),
  ]);
  stopper.abort();
  expect((await ended).stderr).toContain("a sample of GetRes has over a million values");
});

test.each([
  ["a tag", (at: number) => `{ kind: "k${at}"; at: ${at % 2 ? "Date" : "string"} }`],
  ["a field of their own", (at: number) => `{ f${at}: string; at: ${at % 2 ? "Date" : "string"} }`],
  ["nothing", (at: number) => `{ f${at}?: string; at: Date }`],
])("a union of 3,000 objects that are told apart by %s", (_, member) => {
  const project = projectOf(`type T0 = ${repeat(3000, member, " | ")};`);
  expect(gen(project, "ctrl -k sdk --openapi openapi.json")).toMatchObject({
    status: 0,
    stderr: "",
  });

  const earlier = projectOf(
    `type T0 = ${repeat(3000, member, " | ")} | { kind: "gone"; id: number };`,
  );
  const { status, stdout, stderr } = gen(project, `breaking --against ${earlier.root}`);
  expect(status, stdout + stderr).toBe(1);
});

test("a wide union is ambiguous exactly when some two of its members are", () => {
  const position = { file: "a.ts", start: 0, end: 0 };
  const isAmbiguous = (members: Shape[]) => {
    const types = new Map([
      ["U", { shape: unionOf(members), name: "U", description: "", position }],
    ]);
    const diagnostics = new Diagnostics();
    checkUnions(walkShapes([{ kind: "ref", id: "U" }], types).slice(0, 2), types, diagnostics);
    return diagnostics.hasWarnings;
  };
  const leaf = fc.constantFrom<Shape>(
    ...(["string", "number", "null", "date"] as const).map((kind) => ({ kind })),
    ...[1, 2, 3, 4, 5, 6].map((value) => ({ kind: "literal", value }) as const),
  );
  const objectWith = (shape: fc.Arbitrary<Shape>) => {
    const field = fc.record({
      key: fc.constantFrom("a", "b", "c", "d"),
      shape,
      optional: fc.nat(5).map((n) => n === 0),
    });
    const fields = fc.uniqueArray(field, { selector: ({ key }) => key, minLength: 1 });
    return fc
      .tuple(fields, fc.nat(20), leaf)
      .map(([own, chance, rest]) =>
        objectOf(
          own as Field[],
          chance === 0 ? { keys: { kind: "string" }, shape: rest } : undefined,
        ),
      );
  };
  const inner = fc.oneof(
    { arbitrary: leaf, weight: 6 },
    objectWith(leaf),
    leaf.map((one) => arrayOf(one, false)),
  );
  const verdicts = new Set<boolean>();
  fc.assert(
    fc.property(fc.array(objectWith(inner), { minLength: 9, maxLength: 14 }), (members) => {
      const expected = members.some((a, at) =>
        members.slice(at + 1).some((b) => isAmbiguous([a, b])),
      );
      expect(isAmbiguous(members)).toBe(expected);
      verdicts.add(expected);
    }),
    { seed: Number(process.env["GFGEN_SEED"] ?? 1), numRuns: 500 },
  );
  expect(verdicts.size).toBe(2);
});
