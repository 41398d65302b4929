// What a mapped type with a `?` does to defaults and rules.
import { expect, test } from "vitest";
import { registerRule } from "../src/runtime/index.js";
import { Project } from "./support/project.js";
import { generated, route, serveGenerated } from "./support/service.js";

const MODEL = `
import type { z } from "zod";
import type { Schema } from "../../../schema.js";
interface Home { /** @v required */ city: string; /** @default NZ */ country: string }
interface Post {
  /** @v required|max-length:5 */ title: string;
  /** @default public */ visibility: string;
  /** @default 10 */ size?: number;
  home?: Home;
}
interface Terms {
  /** @v required */ note: string | null;
  kind: string;
  /** @v required-if:kind,firm */ vat?: string;
  /** @v required-without:kind */ phone?: string;
  /** @v lte:max */ min: number;
  max: number;
  /** @v never */ code: string;
}
type Loose<T> = { [K in keyof T]+?: T[K] };
type Deep<T> = T extends object ? { [K in keyof T]?: Deep<T[K]> } : T;
type But<T, Key> = { [K in Exclude<keyof T, Key>]?: T[K] };
interface Heir extends Partial<Post> { id?: number }
interface Again extends Partial<Post> { /** The title. */ title?: string }
interface Strict extends Partial<Post> { visibility: string; /** @v required */ title?: string }
`;
const PARTIALS = {
  Plain: "Partial<Post>",
  Loose: "Loose<Post>",
  Deep: "Deep<Post>",
  But: 'But<Post, "home">',
  Picked: 'Partial<Pick<Post, "title" | "visibility">>',
  Omitted: 'Omit<Partial<Post>, "home">',
  Heir: "Heir",
  Again: "Again",
  Joined: "Partial<Post> & { id?: number }",
  Overlap: "Partial<Post> & { /** @v alpha */ title?: string }",
  Twice: 'Readonly<Partial<Post> & Partial<Pick<Post, "title" | "size">>>',
  Inferred: "Partial<z.infer<typeof Schema>>",
};
const OTHERS = {
  Create: "Post",
  Restored: 'Required<Partial<Omit<Post, "home">>>',
  Pinned: 'Partial<Post> & Pick<Post, "title" | "visibility">',
  Strict: "Strict",
  Terms: "Partial<Terms>",
  Zod: "z.infer<typeof Schema>",
};

registerRule("never", () => false);
const routes = Object.entries({ ...PARTIALS, ...OTHERS }).map(([name, type]) =>
  route("patch", name, type),
);
const { bound, project } = await serveGenerated(
  await generated(
    {
      "api/t/v1/t.ts": MODEL + routes.join(""),
      "hack/config.yaml": "gfcli: { gen: { ctrl: { rules: [never] } } }",
      "schema.ts": `import { z } from "zod";
        export const Schema = z.object({
          /** @v required|max-length:5 */ title: z.string(),
          /** @default 10 */ size: z.number().optional(),
        });`,
    },
    "--openapi openapi.json",
  ),
);
const NO_TITLE = "400 51 The title field is required";

test.each(Object.entries(PARTIALS))("%s, %s, fills in and demands nothing", async (name) => {
  const line = `PATCH /${name.toLowerCase()}`;
  expect(await bound(line, {})).toEqual({});
  expect(await bound(line, { title: null })).toEqual({});
  expect(await bound(line, { title: "hi" })).toEqual({ title: "hi" });
  expect(await bound(line, { title: "" })).toBe(NO_TITLE);
  expect(await bound(line, { title: "toolong" })).toContain("lesser than 5");
});

test("a field that is not partial, or is required again, has its default and its rules", async () => {
  const title = "hi";
  for (const name of ["create", "restored", "pinned", "strict", "zod"]) {
    expect(await bound(`PATCH /${name}`, {}), name).toBe(NO_TITLE);
  }
  const visibility = "public";
  expect(await bound("PATCH /create", { title })).toEqual({ title, visibility, size: 10 });
  expect(await bound("PATCH /restored", { title })).toEqual({ title, visibility, size: 10 });
  expect(await bound("PATCH /pinned", { title })).toEqual({ title, visibility });
  expect(await bound("PATCH /strict", { title })).toEqual({ title, visibility });
  expect(await bound("PATCH /zod", { title })).toEqual({ title, size: 10 });
});

test("a nested object is partial only if the mapped type goes into it", async () => {
  expect(await bound("PATCH /deep", { home: {} })).toEqual({ home: {} });
  expect(await bound("PATCH /plain", { home: {} })).toBe("400 51 The city field is required");
  expect(await bound("PATCH /plain", { home: { city: "A" } })).toEqual({
    home: { city: "A", country: "NZ" },
  });
});

test("conditional, comparing and custom rules judge only what is sent", async () => {
  for (const body of [{}, { kind: "firm" }, { min: 3 }, { kind: "own", vat: "" }]) {
    expect(await bound("PATCH /terms", body)).toEqual(body);
  }
  expect(await bound("PATCH /terms", { kind: "firm", vat: "" })).toContain("vat field is required");
  expect(await bound("PATCH /terms", { note: null })).toContain("note field is required");
  expect(await bound("PATCH /terms", { min: 3, max: 2 })).toContain("lesser than or equal");
  expect(await bound("PATCH /terms", { code: "x" })).toContain("is invalid");
});

test("OpenAPI and the SDK show no default and nothing required", () => {
  const { required, properties } = JSON.parse(project.read("openapi.json")).components.schemas[
    "t.v1.PickedReq"
  ];
  expect(required).toBeUndefined();
  expect(properties).toEqual({
    title: { type: "string", minLength: 1, maxLength: 5 },
    visibility: { type: "string" },
  });
  expect(project.read("sdk/t.ts")).toContain(
    "interface PickedReq {\n  title?: string;\n  visibility?: string;\n}",
  );
});

test("gen breaking lets a partial update gain a field, but not stop being partial", async () => {
  const api = (fields: string, req: string) => ({
    "api/t/v1/t.ts": `interface Post { ${fields} }${route("patch", "Update", req)}`,
  });
  const title = "/** @v required */ title?: string;";
  const before = new Project(api(title, "Partial<Post>"));
  const against = (files: Record<string, string>) =>
    new Project(files).gen(["breaking", "--against", before.root]);
  const grown = await against(api(`${title} /** @v required */ body: string`, "Partial<Post>"));
  expect(grown).toMatchObject({ status: 0, stderr: "" });
  expect((await against(api(title, "Post"))).stderr).toContain("title is now required");
});
