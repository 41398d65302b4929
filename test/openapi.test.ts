import fc from "fast-check";
import { format } from "prettier";
import { describe, expect, test } from "vitest";
import { printerFor } from "../src/emit/openapi/printer.js";
import { checkerFor, validDocument } from "./support/openapi.js";
import { operation, Project } from "./support/project.js";
import { SEED } from "./support/round-trip.js";
import { generated, route, serveGenerated } from "./support/service.js";
import { AWKWARD } from "./support/values.js";
import { startWatching } from "./support/watching.js";

const API = "api/user/v1/user.ts";

describe("a rule's keywords and the server agree", async () => {
  const TEXTS = [
    "a",
    "ab",
    "abcd",
    "ABC",
    "你好😀",
    "12",
    "-1",
    "123456",
    "a_b",
    "a@b.co",
    "https://a.co/x",
    "a.co",
    "1.2.3.4",
    "::1",
    "2024-01-02",
  ];
  const NUMBERS = [-1, 0, 1, 1.5, 2, 3, 4];
  const LISTS = [[], ["a"], ["ab", "ab"], ["ab", "abcd", "a"]];
  const CASES: [type: string, rules: string[], values: unknown[]][] = [
    [
      "string",
      "required length:2,3 size:3 min-length:2|length:1,3 max-length:2 in:a,12 not-in:a,12 regex:^a.*d$ not-regex:^a regex:^a|regex:b$ email url ipv4 ipv6 date integer numeric alpha alpha-num alpha-dash lowercase uppercase postcode".split(
        " ",
      ),
      TEXTS,
    ],
    ["string | null", ["required", "length:2,3"], [null, ...TEXTS]],
    ["number", "between:1,3 min:1 max:1.5 in:1,2 not-in:1,2 integer required".split(" "), NUMBERS],
    ["number | null", ["integer", "in:1,2"], NUMBERS],
    ["string[]", ["required", "length:1,2", "foreach|length:2,3|max-length:2"], LISTS],
    ["string[]", ["foreach|bail|required"], [[""], ...LISTS]],
    ["Record<string, number>", ["required", "max-length:1"], [{}, { a: 1 }, { a: 1, b: 2 }]],
  ];
  const rows = CASES.flatMap(([type, all, values]) =>
    all.map((rules) => ({ type, rules, values })),
  ).map((row, at) => ({ ...row, at }));
  const api = await generated(
    rows
      .map(({ type, rules, at }) => route("post", `R${at}`, `{\n/** @v ${rules} */ x?: ${type} }`))
      .join(""),
    "--openapi openapi.json",
  );
  const document = JSON.parse(api.project.read("openapi.json"));
  const fits = checkerFor(document, { formats: true });
  const { send } = await serveGenerated(api);

  test.each(rows)("$rules on $type", async ({ at, values }) => {
    const { schema } = document.paths[`/r${at}`].post.requestBody.content["application/json"];
    const verdicts = [];
    for (const x of [undefined, ...values]) {
      const accepted = (await send(`POST /r${at}`, { x })).code === 0;
      verdicts.push(accepted);
      expect(fits(schema, x === undefined ? {} : { x }) === "", JSON.stringify(x)).toBe(accepted);
    }
    expect(new Set(verdicts).size).toBe(2);
  });
});

test("a rule that no keyword says is in the description", async () => {
  const project = new Project({
    [API]: route(
      "post",
      "Add",
      "{\n/** Its code. @v regex:(?i)a|ci|in:a,b|phone#Not a phone */ x: string }",
    ),
  });
  const { components } = await validDocument(project, "ctrl");
  expect(components.schemas["user.v1.AddReq"].properties.x).toEqual({
    type: "string",
    description: "Its code.\n\nRules: `regex:(?i)a`, `ci|in:a,b`, `phone`",
  });
});

test.each([{}, { printWidth: 120, useTabs: true }, { printWidth: 60, tabWidth: 4 }])(
  "any text stays text, in JSON and YAML that Prettier leaves as they are, with %j",
  async (style) => {
    const texts = [
      ...AWKWARD,
      "yes",
      "No",
      "~",
      "a: b",
      "a #b",
      "- a",
      "1e3",
      "0x1",
      "'",
      'it\'s "so"',
      "\\",
      "\u0085\u007f",
      "<<",
      "=",
      "@a",
      "2024-01-02T00:00:00Z",
    ];
    const numbers = Array.from({ length: 60 }, (_, at) => at * 37 - 5);
    const project = new Project({
      ".prettierrc": JSON.stringify({ overrides: [{ files: "*.json", options: style }] }),
      "examples.json": JSON.stringify([
        {
          texts,
          numbers,
          table: [
            [1, 2],
            [3, 4],
          ],
          keys: Object.fromEntries(texts.map((text) => [text, {}])),
        },
      ]),
      [API]: `export interface AddReq { text: ${texts.map((text) => JSON.stringify(text)).join(" | ")} }
        /** @resEg examples.json */ export interface AddRes {}`,
    });
    const { components, paths } = await validDocument(project, "ctrl");
    expect(components.schemas["user.v1.AddReq"].properties.text.enum).toEqual(texts);
    const { examples } = paths["/user/add"].post.responses[200].content["application/json"];
    expect([examples["example 1"].value]).toEqual(JSON.parse(project.read("examples.json")));
  },
);

test("JSON is broken into lines where Prettier would break it", async () => {
  const text = fc.string({ unit: fc.constantFrom("a", " ", "名"), maxLength: 12 });
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      fc.oneof(text, fc.nat(), fc.constantFrom(true, null)),
      fc.array(fc.nat(), { maxLength: 20 }),
      fc.array(tie("value"), { maxLength: 3 }),
      fc.dictionary(text, tie("value"), { maxKeys: 3 }),
    ),
  }));
  const layouts = [fc.integer({ min: 20, max: 100 }), fc.constantFrom(2, 4, 8)] as const;
  const property = fc.asyncProperty(value, ...layouts, async (first, width, indentWidth) => {
    const document = { first, last: first };
    const indent = " ".repeat(indentWidth);
    const oneLine = `{\n${JSON.stringify(document).slice(1)}`;
    expect(printerFor({ syntax: "json", indent, indentWidth, width }).document(document)).toBe(
      await format(oneLine, { parser: "json", printWidth: width, tabWidth: indentWidth }),
    );
  });
  await fc.assert(property, { seed: SEED, numRuns: 500 });
});

test("two types of one name in one folder stay two, also when modules share them", async () => {
  const using = (file: string) => `import type { Box } from "../../../model/${file}.js";
    export interface GetReq {}\nexport interface GetRes { box: Box }`;
  const box = (type: string) =>
    `interface Item { value: ${type} }\nexport interface Box { item: Item }`;
  const project = new Project({
    "model/a.ts": box("string"),
    "model/b.ts": box("number"),
    "api/one/v1/x.ts": using("a"),
    "api/two/v1/x.ts": using("b"),
    "api/three/v1/x.ts": using("a"),
  });
  const document = await validDocument(project, "ctrl");
  const fits = checkerFor(document);
  const takesText = (module: string) =>
    fits({ $ref: `#/components/schemas/${module}.v1.GetRes` }, { box: { item: { value: "" } } }) ===
    "";
  expect(["one", "two", "three"].map(takesText)).toEqual([true, false, true]);
  expect(Object.keys(document.components.schemas).filter((name) => name.includes("Box"))).toEqual([
    "model.Box",
    "model.Box-two",
  ]);
});

test("takes part in --watch and --check, with its example files", async () => {
  const project = new Project({
    [API]: "export interface GetReq {}\n/** @resEg get.json */ export interface GetRes {}",
    "api/order/v1/order.ts": operation("Pay"),
    "get.json": "[1]",
  });
  const watcher = await startWatching(project, "ctrl --openapi api.yaml");
  expect((await watcher.after(() => project.write({ "get.json": "[2]" }))).files).toEqual([
    "updated api.yaml",
  ]);
  await watcher.stop();
  expect(project.read("api.yaml")).toMatch(/\/order\/pay:[^]*value: 2/);

  project.edit("api.yaml", (text) => text.replaceAll("\n", "\r\n"));
  expect((await project.gen("ctrl --openapi api.yaml --check")).status).toBe(0);
  project.edit("api.yaml", (text) => text.replace("value: 2", "value: 3"));
  expect(await project.gen("ctrl --openapi api.yaml --check")).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("stale api.yaml"),
  });
});

test("goes with the last operation, and has the name of a JSON or a YAML file", async () => {
  const project = new Project({ [API]: operation("Get") });
  expect(await project.refused("ctrl --openapi docs")).toContain("is a .json, .yaml or .yml file");
  await project.generate("--openapi api.json");
  project.write({ [API]: "" });
  expect(await project.generate("--openapi api.json --clear")).toContain("removed api.json");
  expect(await project.refused("ctrl --openapi api.json")).toContain("no-operations");
});

test("warns of what the document could not say truly", async () => {
  const project = new Project({
    "api/a/v1/a.ts": `interface Done { id: string }\ninterface Pending { job: string }\ninterface Other { x: 1 }
      /** @path /x/{id} @response 409 */ export interface GetReq { id: string }
      /** @response 202 Pending\n * @response 203 Other */ export type GetRes = Done | Pending;`,
    "api/b/v1/b.ts": route("delete", "Delete", "{ name: string }", "{}", "/x/{name}"),
  });
  expect((await project.gen("ctrl --openapi api.json")).stderr.match(/warning .*/g)).toEqual([
    "warning ignored-tag: @response has no effect here",
    "warning ignored-tag: the type of @response 203 cannot be sent, since a success is always a GetRes",
    "warning shared-route: OpenAPI takes /x/{id} and /x/{name} for one path",
  ]);
});
