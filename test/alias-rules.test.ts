// Rules on a type alias, and the config key that turns them on.
import { expect, test } from "vitest";
import { registerRule } from "../src/runtime/index.js";
import { Project } from "./support/project.js";
import { generated, route, serveGenerated } from "./support/service.js";

const ON = "gfcli:\n  gen:\n    defaults: 2\n    ctrl: { rules: [free] }\n";
const MODEL = `
/** @v regex:^[a-z]+$ */ export type Slug = string;
/** @v max-length:3 */ export type Short = Slug;
/** @v email */ export type Email = string;
/** @v Age@between:1,120#{field} is not an age */ export type Age = number;
/** @v required */ export type Name = string;
/** @v max-length:2 */ export type Tags = Slug[];
/** @v free */ export type Handle = string;
/** @v min-length:1 */ export type Some<T> = T[];
/** @v alpha */ export type Id = string & { readonly brand: "id" };
export type Tree = Slug | Tree[];
export interface Box<T> { value: T; note?: string }
export interface SlugBox extends Box<Slug> {}
export interface Post { slug: Slug; tags: Tags; title: string }
export type Nest<T> = { value: T; more?: Nest<T>[] };
export type Result<T> = { ok: true; value: T } | { ok: false; value: string };
export type Deep<T> = T extends (infer U)[] ? Deep<U>[] : T extends object ? { [K in keyof T]?: Deep<T[K]> } : T;
export type Loose<T> = { [K in keyof T]?: Loose<T[K]> };
export type Dates<T> = { [K in keyof T]: T[K] extends Date ? string : T[K] };
export type Frozen<T> = { [K in keyof T]: T[K] extends infer V ? Readonly<V> : never };
export declare class Row { slug: Slug }
export class Made<T = string> { constructor(public slug: Slug, readonly more?: T[]) {} }
`;

/** A type, a value that passes, and one that does not, with where it fails. */
type Case = readonly [type: string, good: unknown, bad?: unknown, path?: string];
const WRITTEN: Case[] = [
  ["m.Slug", "ab", "A"],
  ["m.Slug | null", null, "A"],
  ["m.Short", "abc", "abcd"],
  ["m.Short", "abc", "A"],
  ["m.Name", "a", ""],
  ["m.Slug[]", ["a"], ["a", "B"], "[1]"],
  ["m.Slug[]", [], [""], "[0]"],
  ["readonly m.Slug[][]", [["a"]], [["B"]], "[0][0]"],
  ["Record<string, Array<m.Slug>>", { A: ["a"] }, { k: ["B"] }, ".k[0]"],
  ["[string, m.Slug?, ...m.Age[]]", ["A", "a", 1], ["A", "a", 0], "[2]"],
  ["m.Tags", ["a"], ["a", "b", "c"]],
  ["m.Slug | m.Email | 'NONE'", "a@example.com", "A"],
  ["m.Slug | m.Email | 'NONE'", "NONE"],
  ["m.Slug | m.Age", 3, 0],
  ["m.Tree", [["a"], "b"], [["B"]], "[0][0]"],
  ["m.Handle[]", ["ann"], ["root"], "[0]"],
];
const COMPUTED: Case[] = [
  ["m.Id", "a", "1"],
  ["m.Slug & { brand?: 1 }", "a", "A"],
  ["m.Some<m.Slug>", ["a"], []],
  ["m.Some<string>", ["A"], []],
  ["m.Box<string>", { value: "A" }],
  ["m.Box<m.Slug>", { value: "a", note: "A" }, { value: "A" }, ".value"],
  [
    "m.Box<m.Box<m.Tags | null>>",
    { value: { value: null } },
    { value: { value: ["A"] } },
    ".value.value[0]",
  ],
  ["Omit<m.SlugBox, 'note'>", { value: "a" }, { value: "A" }, ".value"],
  ["Pick<m.Post, 'slug' | 'title'>", { slug: "a", title: "A" }, { slug: "A", title: "A" }, ".slug"],
  ["Partial<m.Post>", {}, { tags: ["A"] }, ".tags[0]"],
  ["m.Deep<{ post: m.Post }>", { post: {} }, { post: { tags: ["A"] } }, ".post.tags[0]"],
  ["m.Deep<m.Post>", { title: "A" }, { tags: ["a", "b", "c"] }, ".tags"],
  ["m.Loose<m.Post>", { title: "A" }, { tags: ["A"] }, ".tags[0]"],
  ["m.Dates<m.Box<m.Slug>>", { value: "a" }, { value: "A" }, ".value"],
  ["m.Post['slug']", "a", "A"],
  ["m.Tags[number]", "a", "A"],
  ["NonNullable<m.Slug | null>", "a", "A"],
  ["Exclude<m.Slug | m.Age, number>", "a", "A"],
  ["Record<'a', m.Slug>", { a: "a" }, { a: "A" }, ".a"],
  ["Record<m.Slug, number>", { a: 1 }, { A: 1 }, ".A"],
  ["m.Nest<m.Slug>", { value: "a" }, { value: "a", more: [{ value: "A" }] }, ".more[0].value"],
  ["m.Result<m.Slug>", { ok: false, value: "A" }, { ok: true, value: "A" }, ".value"],
  ["{ [K in keyof m.Post]?: string }", { slug: "A" }],
  ["{ [K in keyof m.Post]?: m.Email }", {}, { title: "a" }, ".title"],
  ["m.Frozen<{ all: m.Slug[] }>", { all: ["a"] }, { all: ["A"] }, ".all[0]"],
  ["m.Row", { slug: "a" }, { slug: "A" }, ".slug"],
  ["m.Made", { slug: "a", more: ["A"] }, { slug: "A" }, ".slug"],
  ["m.Made<m.Slug>", { slug: "a" }, { slug: "a", more: ["A"] }, ".more[0]"],
];
// The written types again, as a generic's argument, where the checker must read them.
const CASES = [
  ...WRITTEN,
  ...WRITTEN.map(([type, ...rest]): Case => [`m.Box<${type}>["value"]`, ...rest]),
  ...COMPUTED,
];

registerRule("free", ({ value }) => value !== "root");
const files = {
  "model.ts": MODEL,
  "hack/config.yaml": ON,
  "api/t/v1/t.ts": [
    'import type * as m from "../../../model.js";',
    ...CASES.map(([type], at) => route("post", `Case${at}`, `{ v: ${type} }`)),
    route(
      "get",
      "Find",
      "{ name?: m.Name; age?: m.Age; /** @nv */ raw?: m.Slug }",
      "{ slug: m.Slug }",
    ),
  ].join(""),
};
const { send, bound, project } = await serveGenerated(
  await generated(files, "--openapi openapi.json"),
  { Find: () => ({ slug: "NOT CHECKED" }) },
);

test.each(CASES.map((one, at) => [one[0], at] as const))("%s (%i)", async (_, at) => {
  const [, good, bad, path = ""] = CASES[at];
  expect(await bound(`POST /case${at}`, { v: good })).toEqual({ v: good });
  if (bad === undefined) return;
  const { status, details } = await send(`POST /case${at}`, { v: bad });
  expect({ status, paths: details?.map((one: any) => one.path) }).toEqual({
    status: 400,
    paths: [`v${path}`],
  });
});

test("an alias judges a value that is sent, with its own label and message", async () => {
  expect(await bound("GET /find?raw=A")).toEqual({ raw: "A" });
  expect(await bound("GET /find?name=")).toBe("400 51 The name field is required");
  expect(await bound("GET /find?age=0")).toBe("400 51 Age is not an age");
});

test("OpenAPI has the rules in requests alone, and the SDK has none", () => {
  const { schemas } = JSON.parse(project.read("openapi.json")).components;
  expect(schemas["model.SlugInput"]).toEqual({ type: "string", pattern: "^[a-z]+$" });
  expect(schemas["model.Slug"]).toEqual({ type: "string" });
  const at = CASES.findIndex(([type]) => type === "m.Some<m.Slug>");
  expect(schemas[`t.v1.Case${at}Req`].properties.v).toEqual({
    type: "array",
    items: { type: "string", pattern: "^[a-z]+$" },
    minItems: 1,
  });
  expect(project.read("sdk/t.ts")).not.toContain("a-z");
});

const SLUG = "/** @v regex:^[a-z]+$ */ type Slug = string;";
const small = (aliases: string, req: string, config = ON) =>
  new Project({ "api/t/v1/t.ts": aliases + route("post", "Do", req), "hack/config.yaml": config });

test("a generated test's request passes the rules, and its other breaks one", async () => {
  const tested = small(
    "/** @v numeric|size:4 */ type Pin = string; /** @v free */ type Handle = string;",
    "{ pin: Pin; deep: Pin[][]; handle: Handle }",
  );
  await tested.gen("ctrl --tests");
  const text = tested.read("internal/controller/t/t_v1_do.test.ts");
  expect(text).toMatch(/pin: "\d{4}",\s+deep: \[\["\d{4}"\]\]/);
  expect(text).toContain("whose pin breaks numeric");
  expect(text).toContain('registerRule("free"');
});

test("without the key, a warning says how to turn the rules on, and adding it regenerates", async () => {
  const old = small(SLUG, "{ slug: Slug }", "");
  const { status, stderr } = await old.gen("ctrl");
  expect(status).toBe(0);
  expect(stderr).toMatch(/t\.ts:1:5 - warning ignored-tag[^]*add `defaults: 2`/);
  const hasRule = () =>
    Object.entries(old.files()).some(
      ([path, text]) => path !== "api/t/v1/t.ts" && text.includes("regex:"),
    );
  expect(hasRule()).toBe(false);
  old.write({ "hack/config.yaml": "gfcli: { gen: { ctrl: { defaults: 2 } } }" });
  await old.generate();
  expect(hasRule()).toBe(true);

  const generic = small(`${SLUG} type Box<T> = { value: T };`, "Box<Slug>", "");
  expect((await generic.gen("ctrl")).stderr).toContain("add `defaults: 2`");
});

test("the key takes 1 or 2, and gen init writes it", async () => {
  expect(await small("", "{}", ON.replace("2", "3")).refused()).toContain(
    "hack/config.yaml:3:15 - error bad-config: defaults takes 1 or 2",
  );
  await small(
    "",
    "{}",
    "defaults: &all { quiet: false }\ngfcli: { gen: { ctrl: *all } }",
  ).generate();
  const fresh = new Project();
  await fresh.gen("init");
  expect(fresh.read("hack/config.yaml")).toContain("  gen:\n    defaults: 2\n");
});

test("an alias's rules are checked as a field's are", async () => {
  const said = await small(
    "/** @v emial */ type A = string; /** @v same:a */ type B = string; /** @v email */ type C = string[]; /** @v required */ type D = { a: 1 };",
    "{ a: A; b: B; c: C; d: D }",
  ).refused();
  for (const text of [
    "did you mean `email`",
    "has none beside it",
    "foreach|email",
    "belongs on a field",
  ]) {
    expect(said).toContain(text);
  }
  expect(await small(SLUG, '{ /** @default ["A"] */ slugs: Slug[] }').refused()).toContain(
    "bad-default",
  );
});

test("gen breaking finds a tighter alias, and lets a rule move between field and alias", async () => {
  const alias = (most: number) => `/** @v max-length:${most} */ type Code = string;`;
  const BY_ALIAS = "{ one: Code; many: Code[] }";
  const BY_FIELD =
    "{ /** @v max-length:5 */ one: string; /** @v foreach|max-length:5 */ many: string[] }";
  const compare = async (before: Project, after: Project) =>
    (await after.gen(["breaking", "--against", before.root])).stderr.match(
      /\S+ must now pass \S+/g,
    );
  const [five, byField] = [small(alias(5), BY_ALIAS), small("", BY_FIELD)];
  expect(await compare(five, small(alias(4), BY_ALIAS))).toEqual([
    "DoReq.one must now pass max-length:4",
    "DoReq.many[] must now pass max-length:4",
  ]);
  expect(await compare(small(alias(5), BY_ALIAS, ""), five)).toHaveLength(2);
  expect(await compare(five, small(alias(6), BY_ALIAS))).toBeNull();
  expect(await compare(five, byField)).toBeNull();
  expect(await compare(byField, five)).toBeNull();
});
