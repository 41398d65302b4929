// Seeded. GFGEN_SEED=<number> tries other types and values.
import { deepStrictEqual } from "node:assert";
import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { RealDisk } from "../src/read/real-disk.js";
import { bind } from "../src/runtime/bind/binder.js";
import { Rulebook } from "../src/runtime/bind/rulebook.js";
import { bindingShortcut } from "../src/runtime/shortcuts/binding.js";
import { GAVE_UP } from "../src/runtime/shortcuts/code.js";
import { writingShortcut } from "../src/runtime/shortcuts/writing.js";
import { encode } from "../src/runtime/wire/encode.js";
import { Formatter } from "../src/sync/formatter.js";
import { readModel } from "./support/model.js";
import { conformingTo, validDocument } from "./support/openapi.js";
import { Project, tsconfig } from "./support/project.js";
import { definitions, PRELUDE } from "./support/random-types.js";
import { endpointOf, roundTrip, SEED } from "./support/round-trip.js";
import { valuesOf } from "./support/values.js";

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

test("a shortcut gives what the general code does, or gives up", async () => {
  const { routes } = await project.import("internal/controller/routes.ts");
  const outcome = (attempt: () => unknown) => {
    try {
      return attempt();
    } catch {
      return "refused";
    }
  };
  /** With one part of it replaced, dropped or spelled in capitals, or none. */
  const spoiled = (value: any, [choice = 0, ...further]: number[]): any => {
    const odd = [null, undefined, "", "1", "true", 1.5, NaN, true, [], {}, ["x"], new Date(NaN)];
    const keys = Array.isArray(value) || value?.constructor === Object ? Object.keys(value) : [];
    if (further.length === 0 || keys.length === 0) {
      return choice % 3 === 0 ? value : odd[choice % odd.length];
    }
    const key = keys[choice % keys.length];
    const entries = Object.entries(value).map(([one, item]) =>
      one === key
        ? [choice % 7 === 0 ? key.toUpperCase() : key, spoiled(item, further)]
        : [one, item],
    );
    return Array.isArray(value) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
  };

  const taken = { binding: 0, writing: 0 };
  for (const route of routes) {
    const { req } = endpointOf(route);
    const rulebook = new Rulebook();
    rulebook.add(req);
    const [quickBind, quickWrite] = [bindingShortcut(req, rulebook), writingShortcut(req)];
    const property = fc.property(
      valuesOf(req),
      fc.array(fc.nat(100), { maxLength: 4 }),
      (value, choices) => {
        const wire = JSON.parse(
          JSON.stringify([spoiled(encode(req, value, "", "throw"), choices)]),
        )[0];
        const general = bind(req, wire, "", rulebook);
        const [bound, written] = [quickBind(wire), quickWrite(spoiled(value, choices))];
        const encoded = outcome(() =>
          JSON.parse(JSON.stringify(encode(req, spoiled(value, choices), "", "throw"))),
        );
        if (bound !== GAVE_UP) {
          deepStrictEqual(
            [++taken.binding, bound, true],
            [taken.binding, general.value, general.report.clean],
          );
        }
        if (written !== GAVE_UP) {
          deepStrictEqual([++taken.writing, JSON.parse(written)], [taken.writing, encoded]);
        }
      },
    );
    fc.assert(property, { seed: SEED, numRuns: 60 });
  }
  expect(Math.min(taken.binding, taken.writing)).toBeGreaterThan(200);
});
