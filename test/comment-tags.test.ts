// Tags that are not read: other tools', guards that are written wrong, and comments made to be slow.
import { expect, test } from "vitest";
import { operation, Project } from "./support/project.js";
import { route } from "./support/service.js";

const FILE = "api/t/v1/t.ts";
const helpsIn = (stderr: string) => stderr.match(/(?<=help: ).*/g);

const TRANSLATED = [
  ["@minLength 2", "string", "required|min-length:2"],
  ["The name. @maxLength 9 Too long", "string", "max-length:9#Too long"],
  ["@minLength 2 Short", "string[]", "foreach|min-length:2#|Short"],
  ["@minItems 1", "string[]", "min-length:1"],
  ["@pattern ^#[0-9]+\\u00e9$", "string", "required|regex:^\\x23[0-9]+\\x{00e9}$"],
  ["@pattern phone|email", "string", "required|regex:(?:phone|email)"],
  ["@format email", "string | null", "email"],
  ["@TJS-format uri", "string", "required|url"],
  ["@exclusiveMinimum 0", "number", "min:0|not-in:0"],
  ["@v min:1 @maximum 5.5", "number", "max:5.5"],
  ["@isInt", "number", "integer"],
  ["@type uint32", "number", "integer|min:0"],
];

test.each(["{ FIELDS }", "Required<{ FIELDS }>"])(
  "another tool's tag in %s gets a note with a rule that is accepted",
  async (req) => {
    const api = (commentOf: (row: string[]) => string) => {
      const fields = TRANSLATED.map((row, at) => `\n/** ${commentOf(row)} */ f${at}: ${row[1]};`);
      return {
        [FILE]: route(
          "post",
          "Do",
          req.replace("FIELDS", () => fields.join("")),
        ),
      };
    };
    const project = new Project(api(([tag]) => tag));
    const { status, stderr } = await project.gen("ctrl --strict");
    expect(status).toBe(0);
    expect(stderr).toContain("t.ts:4:5 - note foreign-tag: @minLength is another tool's tag");
    expect(helpsIn(stderr)).toEqual(TRANSLATED.map(([, , rule]) => `write \`@v ${rule}\``));
    project.write(api(([tag, , rule]) => `${tag} @v ${rule}`));
    await project.generate();
  },
);

test("typia's tags in a type get the same notes", async () => {
  const { stderr } = await new Project({
    [FILE]: `interface Tag<Kind, Value> { "typia.tag"?: { kind: Kind; value: Value } }
      ${route(
        "post",
        "Do",
        `{
        name?: string & Tag<"minLength", 2> & Tag<"default", "ann">;
        copies: (string & Tag<"format", "email">)[] & Tag<"maxItems", 3>;
      }`,
      )}`,
  }).gen("ctrl");
  expect(helpsIn(stderr)).toEqual(
    ["min-length:2", "max-length:3", "foreach|email"].map((rule) => `write \`@v ${rule}\``),
  );
});

test("a tag with no rule says so, and packages, responses and prose get no note", async () => {
  const { stderr } = await new Project({
    "node_modules/lib/index.d.ts": "export interface Lib { /** @minLength 2 */ name: string }",
    [FILE]: `import type { Lib } from "lib";
      /** @minimum 1 */ type Count = number;
      export interface DoReq extends Lib {
        count: Count;
        /** @pattern ^(?!a) */ ahead: string;
        /** @format date-time */ text: string;
        /** @format date-time */ date: Date;
        /** @format password @type {string} \`@minLength 2\` */ secret: string;
      }
      export interface DoRes { /** @format email */ email: string }`,
  }).gen("ctrl");
  expect(helpsIn(stderr)).toEqual([
    "write `@v min:1`; an alias's rules run under `defaults: 2`",
    "no built-in rule does the same: check it with a custom rule, or in the handler",
    "declare it as a Date",
  ]);
});

test.each([
  "/** @secuirty bearer */",
  "/** @secuirty bearer Needs a login. */",
  "/** @summary Do it @secruity bearer */",
  "/** @security user\n * @midleware audit, limit */",
  "/** @Security bearer */",
  "/** @MIDDLEWARE audit */",
  "/** @middlewares audit */",
  '/** @Security("jwt") */',
  "/** @security=bearer */",
  "/** @ security bearer */",
  "/** Do it.\n **@security bearer */",
  '/** security:"bearer" */',
  "/** @secuirty bearer */\n\n/** Do it. */",
  "// @security bearer",
  "/// @secuirty bearer",
  "/* @middleware audit */",
  "/*\n * Do it.\n * @security bearer\n */",
  "type A = 1; /** @security bearer */",
  "/** @secuirty bearer */ interface Base {}",
  "interface Base {\n// @security bearer\n}",
])("%j is an error, not an open route", async (comment) => {
  const said = await new Project({ [FILE]: operation("Do", comment) }).refused();
  expect(said.match(/^\S+ - \w+ \S+/gm)).toEqual([
    expect.stringMatching(/t\.ts:\d+:\d+ - error bad-tag/),
  ]);
});

test.each(["auth", "Secured"])("@%s, another framework's guard, gets a note", async (tag) => {
  const project = new Project({ [FILE]: operation("Do", `/** @${tag} bearer */`) });
  const { status, stderr } = await project.gen("ctrl --strict");
  expect(status).toBe(0);
  expect(stderr).toMatch(/t\.ts:1:5 - note foreign-tag: .* guards nothing[^]*`@security`/);
});

test("a @default on a type alias gets a note", async () => {
  const project = new Project({
    [FILE]: `/** @default 10 */ type Size = number;${route("post", "Put", "{ size?: Size }")}`,
  });
  const { status, stderr } = await project.gen("ctrl --strict");
  expect([status, helpsIn(stderr)]).toEqual([0, ["it belongs on a field"]]);
  expect(stderr).toContain(`${FILE}:1:5 - note foreign-tag: @default has no effect on a type`);
});

test("prose about guards is no error", async () => {
  const prose = [
    "/** Write `@secuirty bearer` and see. Mail a@security.example. */",
    "// Ask the @security team before changing this.",
    "/** Needs @nestjs/security and @middleware/core to run. */",
    "/** @security bearer */\n// @auth ann",
    "// /** @security bearer */\n// export interface OldReq {}\n",
    "// /**\n//  * @middleware audit\n//  */\n// export interface OlderReq {}\n",
    '/**\n * In tsoa:\n * ```ts\n * @Security("jwt")\n * ```\n */',
    "/** Sign in. The session is made by @auth/core. */",
  ];
  const project = new Project({
    [FILE]: prose.map((one, at) => operation(`Do${at}`, one)).join(""),
  });
  expect(await project.gen("ctrl")).toMatchObject({ status: 0, stderr: "" });
});

test.each(["/** @severity high */", "// @middleware is not needed here"])(
  "%j is only a warning",
  async (comment) => {
    const { status, stderr } = await new Project({ [FILE]: operation("Do", comment) }).gen("ctrl");
    expect([status, stderr.match(/ - \w+/g)]).toEqual([0, [" - warning"]]);
  },
);

// Each of these took minutes or more while the work grew with the square of its length.
const MANY = 400_000;
test.each([
  ["lines of stars", `/**${"\n*".repeat(MANY)}*/`, "", 0],
  ["spaces in a summary", `/** a${" ".repeat(2 * MANY)}b */`, "", 0],
  ["many parts set apart", "", "/** @nv */\n\n".repeat(MANY / 5), 0],
  ["a warning for each word", "", `/** ${"@defualt ".repeat(MANY / 20)}*/`, 0],
  ["a pattern of many choices", "", `/** @v regex:${"[|".repeat(MANY / 4)} */`, 2],
])("a comment with %s is read in one pass", async (_, onReq, onField, status) => {
  const text = `${onReq}\nexport interface DoReq {\n${onField}\nid: string }\nexport interface DoRes {}`;
  expect((await new Project({ [FILE]: text }).gen("ctrl")).status).toBe(status);
});

test("a path that no file can have is a located error", async () => {
  for (const path of ["a\0.json", `${"a".repeat(300)}.json`]) {
    const files = {
      [FILE]: `export interface DoReq {}\n/** @resEg ${path} */\nexport interface DoRes {}`,
    };
    expect(await new Project(files).refused("ctrl --openapi openapi.json")).toContain(
      "t.ts:2:12 - error bad-tag",
    );
  }
  for (const key of ["srcFolder", "sdkPath", "openapi", "templates"]) {
    const project = new Project({
      [FILE]: operation("Do"),
      "hack/config.yaml": `gfcli: { gen: { ctrl: {\n  ${key}: "a\\0.json" } } }`,
    });
    expect(await project.refused()).toMatch(/config\.yaml:2:\d+ - error bad-config: .*NUL/);
  }
});
