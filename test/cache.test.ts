import { chmodSync, readdirSync, rmSync, statSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { RealDisk } from "../src/read/real-disk.js";
import { parseTypeScript } from "../src/read/typescript/parse.js";
import { type Files, operation, Project, REPO, service } from "./support/project.js";

vi.mock("../src/read/typescript/parse.js", { spy: true });

const API = "api/user/v1/user.ts";
const CACHE = "node_modules/.cache/gfgen";
const FILES = {
  [API]: `import type { Page } from "#page"; import type { Money } from "money";
    export interface ListReq { page: Page; price: Money }\nexport interface ListRes {}`,
  "api/order/v1/order.ts": operation("Pay"),
  "api/cart/v1/cart.ts":
    "export interface AddReq { item: Partial<Item> }\nexport interface AddRes {}",
  "types/global.d.ts": "interface Item { id: number }",
  "lib/page.ts": "export interface Page { size: number }",
  "lib/page2.ts": "export interface Page { offset: number }",
  "package.json": '{ "type": "module", "imports": { "#page": "./lib/page.ts" } }',
  "node_modules/money/package.json": '{ "name": "money", "types": "a.d.ts" }',
  "node_modules/money/a.d.ts": "export interface Money { cents: number }",
  "node_modules/money/b.d.ts": "export interface Money { pence: number }",
  "tsconfig.json": '{ "extends": "./base.json" }',
  "base.json": '{ "compilerOptions": { "module": "NodeNext", "types": [] } }',
  ".prettierrc": "{}",
  "hack/config.yaml": "gfcli: { gen: { ctrl: { templates: hack }, pb: { include: [one, two] } } }",
  "hack/routes.hbs": "export const routes = [];",
  "manifest/protobuf/a.proto": `${service("A", "Call")}import "b.proto"; message Uses { B b = 1; }`,
  "one/README": "",
  "two/b.proto": 'syntax = "proto3"; message B {}',
};

async function cached(files: Files = FILES) {
  const project = new Project(files);
  await project.generate("", "all");
  return project;
}

async function parsedBy(project: Project) {
  vi.mocked(parseTypeScript).mockClear();
  await project.generate("", "all");
  return vi.mocked(parseTypeScript).mock.calls.map(([path]) => path.slice(project.root.length + 1));
}

test("a rerun parses nothing, and one after an edit only the files of that module", async () => {
  const project = await cached();
  expect(await parsedBy(project)).toEqual([]);
  for (const added of ["Refund", "Cancel"]) {
    project.edit("api/order/v1/order.ts", (text) => text + operation(added));
    const parsed = await parsedBy(project);
    expect(parsed).toContain("api/order/v1/order.ts");
    expect(parsed.filter((path) => !path.includes("/order/"))).toEqual([]);
  }
});

test("a file that goes between being listed and being read takes nothing else with it", async () => {
  const project = await cached({ [API]: operation("Create"), "api/user/v1/gone.ts": "" });
  const realList = Reflect.get(RealDisk.prototype, "list");
  const list = vi.spyOn(RealDisk.prototype, "list").mockImplementation(function (
    this: RealDisk,
    folder,
  ) {
    const listing = realList.call(this, folder);
    if (folder.endsWith("v1")) rmSync(project.path("api/user/v1/gone.ts"), { force: true });
    return listing;
  });
  onTestFinished(() => list.mockRestore());
  project.remove(CACHE);
  expect(await project.generate("--clear")).toEqual(["Everything is up to date."]);
});

test("a rerun repeats the warnings", async () => {
  const project = new Project({ [API]: operation("Create", "/** @mehtod get */") });
  const { stderr } = await project.gen("ctrl");
  expect(stderr).toContain("warning");
  expect((await project.gen("ctrl")).stderr).toBe(stderr);
});

test.each<[string, Files]>([
  ["an imported model", { "lib/page.ts": "export interface Page { size: bigint }" }],
  [
    "where an import leads",
    { "package.json": FILES["package.json"].replace("page.ts", "page2.ts") },
  ],
  ["an installed package", { "node_modules/money/a.d.ts": "export interface Money {}" }],
  ["a package's entry", { "node_modules/money/package.json": '{ "types": "b.d.ts" }' }],
  ["a global type", { "types/global.d.ts": "interface Item { id: string }" }],
  ["a new file of global types", { "types/more/more.d.ts": "interface Item { more: string }" }],
  [
    "the tsconfig's base",
    { "base.json": '{ "compilerOptions": { "module": "Preserve", "types": [] } }' },
  ],
  [
    "a nearer tsconfig",
    { "internal/tsconfig.json": '{ "compilerOptions": { "module": "Preserve" } }' },
  ],
  ["Prettier's config", { ".prettierrc": '{ "semi": false }' }],
  ["a nearer one", { "internal/controller/user/.prettierrc.yaml": "semi: false" }],
  [".editorconfig", { ".editorconfig": "[*]\nindent_style = tab" }],
  ["a template", { "hack/routes.hbs": "export const routes = [1];" }],
  ["a new template", { "hack/init.hbs": "export {};" }],
  ["the config", { "hack/config.yaml": FILES["hack/config.yaml"].replace("templates", "sdkPath") }],
  ["an imported proto", { "two/b.proto": 'syntax = "proto3"; message B { bool b = 1; }' }],
  ["a proto that hides another", { "one/b.proto": 'syntax = "proto3"; message B { bool c = 1; }' }],
])("is keyed on %s", async (_, change) => {
  const project = await cached();
  project.write(change);
  expect(await project.generate("", "all")).not.toEqual(["Everything is up to date."]);
  project.remove(CACHE);
  expect(await project.generate("", "all")).toEqual(["Everything is up to date."]);
});

test("is keyed on a workspace's Prettier config that can only be imported", async () => {
  const project = new Project({
    [API]: operation("Create"),
    ".prettierrc": '"style"',
    "packages/style/package.json": '{ "type": "module", "exports": { "import": "./index.js" } }',
    "packages/style/index.js": "export default { semi: true };",
  });
  project.link("node_modules/style", project.path("packages/style"));
  // In processes of their own, since Node loads a module once.
  const gen = (...flags: string[]) =>
    project.node(join(REPO, "bin/gen.js"), "ctrl", ...flags).status;
  expect(gen()).toBe(0);
  project.edit("packages/style/index.js", (text) => text.replace("true", "false"));
  expect(gen("--check")).toBe(1);
});

test("notices an edit that keeps the file's size and time of modification", async () => {
  const project = new Project({ [API]: operation("Create") });
  utimesSync(project.path(API), 1e9, 1e9);
  // A file that has only just changed is never trusted by its times.
  await sleep(100);
  await project.generate();
  project.edit(API, (text) => text.replace("number", "string"));
  utimesSync(project.path(API), 1e9, 1e9);
  expect(await project.generate()).toEqual(["updated api/user/user.ts"]);
});

describe("costs only time when it", () => {
  const rewrite = (change: (text: string) => string) => (project: Project) => {
    for (const name of readdirSync(project.path(CACHE))) project.edit(`${CACHE}/${name}`, change);
  };
  test.each<[string, (project: Project) => unknown]>([
    ["is missing", (project) => project.remove(CACHE)],
    ["is cut short", rewrite((text) => text.slice(0, text.length / 2))],
    ["holds other JSON", rewrite((text) => text.replace(/\n.*/, "\n[[1]]"))],
    ["is a file", (project) => (project.remove(CACHE), project.write({ [CACHE]: "" }))],
    ["cannot be replaced", (project) => project.write({ [`${CACHE}/writing/file`]: "" })],
    ["is read-only", (project) => chmodSync(project.path(CACHE), 0o555)],
  ])("%s", async (_, damage) => {
    const project = await cached({ [API]: operation("Create") });
    damage(project);
    expect(await project.generate("", "all")).toEqual(["Everything is up to date."]);
    project.edit(API, (text) => text.replace("number", "string"));
    expect(await project.generate("", "all")).toEqual(["updated api/user/user.ts"]);
    chmodSync(project.path(CACHE), statSync(project.root).mode);
  });
});
