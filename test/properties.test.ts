// Seeded. GFGEN_SEED=<number> tries other types and values.
import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { RealDisk } from "../src/read/real-disk.js";
import { Formatter } from "../src/sync/formatter.js";
import { readModel } from "./support/model.js";
import { conformingTo, validDocument } from "./support/openapi.js";
import { Project, tsconfig } from "./support/project.js";
import { definitions, PRELUDE } from "./support/random-types.js";
import { roundTrip, SEED } from "./support/round-trip.js";

const SAMPLES = 100;
const CALLS_EACH = 12;

const files = Object.fromEntries(
  Array.from({ length: SAMPLES }, (_, index) => {
    const [text] = fc.sample(definitions(`S${index}`), { seed: SEED + index, numRuns: 1 });
    return [`api/m${index % 5}/v1/s${index}.ts`, PRELUDE + text];
  }),
);
const project = new Project({
  ...files,
  "tsconfig.json": tsconfig({ erasableSyntaxOnly: false, noUnusedLocals: false }),
});

let ambiguous: string[];
beforeAll(async () => {
  const { status, stderr } = await project.gen("ctrl -k sdk -m");
  expect(status, stderr).toBe(0);
  ambiguous = [...stderr.matchAll(/\/s(\d+)\.ts:\d+:\d+ - warning ambiguous-union/g)].map(
    ([, index]) => `S${index}`,
  );
});

test("any value of any supported type survives SDK, server, SDK unchanged, and fits the OpenAPI document", async () => {
  const { routes } = await project.import("internal/controller/routes.ts");
  // A union such as `string | Date` cannot, and gfgen says so.
  const supported = routes.filter(({ internal }: any) => !ambiguous.includes(internal.schema.name));
  // The values pay no heed to rules.
  const lawless = Object.entries(files).map(([path, text]) => [
    path,
    text.replaceAll("@v required", ""),
  ]);
  const document = await validDocument(new Project(Object.fromEntries(lawless)), "ctrl -m");
  const hooks = conformingTo(document, { requestsToo: true });
  expect(supported.length).toBeGreaterThan(SAMPLES * 0.75);
  expect(await roundTrip(supported, await project.import("sdk/index.ts"), CALLS_EACH, hooks)).toBe(
    supported.length * CALLS_EACH,
  );
});

test("the two readers give one model", async () => {
  const [syntax, checker] = [
    await readModel(project.root, false),
    await readModel(project.root, true),
  ];
  expect([syntax.usedChecker, checker.usedChecker, checker.errors]).toEqual([false, true, []]);
  expect(Object.keys(syntax.operations)).toHaveLength(SAMPLES);
  for (const [id, model] of Object.entries(syntax.operations)) {
    expect(checker.operations[id], id).toEqual(model);
  }
});

test("the output compiles, and the SDK's types are the definitions' own", () => {
  const checks = Object.keys(files).map((path, index) => {
    const both = (role: string) =>
      `import("./${path.replace(/ts$/, "js")}").S${index}${role}, import("./sdk/m${index % 5}.js").S${index}${role}`;
    return `export type Check${index} = [Fits<${both("Req")}>, Fits<${both("Res")}>];`;
  });
  project.write({
    "fits.ts": ["type Fits<Definition extends Sdk, Sdk> = Definition;", ...checks].join("\n"),
  });
  expect(project.compile("--noEmit")).toEqual([]);
});

test("the output is formatted as Prettier would have it", async () => {
  const formatter = new Formatter(project.root, new RealDisk());
  for (const path of [
    "sdk/m0.ts",
    "sdk/m1.ts",
    "sdk/m2.ts",
    "sdk/m3.ts",
    "sdk/m4.ts",
    "api/m0/m0.ts",
  ]) {
    expect(project.read(path), path).toBe(
      await formatter.format(project.path(path), project.read(path), "prettier"),
    );
  }
});

test.each([{}, { semi: false }, { useTabs: true }, { endOfLine: "crlf" }])(
  "unions of each length near the line's are broken as Prettier would, with %j",
  async (options) => {
    const { root } = new Project({ ".prettierrc": JSON.stringify(options) });
    const formatter = new Formatter(root, new RealDisk());
    for (let length = 15; length < 65; length++) {
      const union = `"${(length % 4 ? "a" : "字").repeat(length)}" | { case: "b" } | null`;
      const code = `export interface Outer { someField?: ${union}; }\nexport type SomeAlias = ${union};`;
      const path = `${root}/a.ts`;
      expect(await formatter.format(path, code)).toBe(
        await formatter.format(path, code, "prettier"),
      );
    }
  },
);
