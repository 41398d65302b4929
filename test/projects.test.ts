// The many ways in which a project can be set up.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { importSpecifier } from "../src/emit/code/specifier.js";
import { RealDisk } from "../src/read/real-disk.js";
import { Formatter } from "../src/sync/formatter.js";
import { readModel } from "./support/model.js";
import { emptyFolder, operation, Project, readTree, REPO, tsconfig } from "./support/project.js";
import { listen } from "./support/service.js";

const USER = { "api/user/v1/user.ts": operation("Create", "/** 创建 a user. */") };
const ROUTES = "internal/controller/routes.ts";

const call = (extension: string) => `
  import { serve } from "gfgen/http";
  import { routes } from "./internal/controller/routes${extension}";
  import { type ApiError, createClient } from "./sdk/index${extension}";
  void serve({ routes, port: 0 }).then(async (server) => {
    await createClient({ url: server.url }).userV1.create({ id: 1 }).catch((error: ApiError) => console.log(String(error.code)));
    await server.close();
  });`;

describe("imports follow tsconfig, and the output compiles and runs", () => {
  const tsx = join(REPO, "node_modules/tsx/dist/cli.mjs");

  test.each([
    [
      "ESM under NodeNext",
      "module",
      { declaration: true, isolatedDeclarations: true },
      ".js",
      ["dist/main.js"],
    ],
    [
      "CommonJS under NodeNext",
      "commonjs",
      { verbatimModuleSyntax: false },
      ".js",
      ["dist/main.js"],
    ],
    ["no module setting", "module", { module: undefined }, ".js", ["dist/main.js"]],
    [
      "rewritten extensions",
      "module",
      { rewriteRelativeImportExtensions: true },
      ".ts",
      ["dist/main.js"],
    ],
    [
      "a bundler",
      "module",
      { module: "ESNext", moduleResolution: "bundler", noEmit: true },
      "",
      [tsx, "main.ts"],
    ],
    [
      "type stripping",
      "module",
      { allowImportingTsExtensions: true, noEmit: true },
      ".ts",
      process.features.typescript ? ["main.ts"] : [tsx, "main.ts"],
    ],
  ])("%s", async (_, type, options, extension, command) => {
    const project = new Project({
      ...USER,
      "package.json": JSON.stringify({ type }),
      "tsconfig.json": tsconfig(options),
      "main.ts": call(extension),
    });
    await project.generate("-k sdk");
    expect(project.read(ROUTES)).toContain(`from "./user/user_new${extension}";`);
    expect(project.compile()).toEqual([]);
    expect(project.node(...command)).toMatchObject({ status: 0, stdout: "58\n" });
  });

  test("through extends and references", async () => {
    const project = new Project({
      ...USER,
      "tsconfig.json":
        '{ "files": [], "references": [{ "path": "./tsconfig.web.json" }, { "path": "./tsconfig.node.json" }] }',
      "tsconfig.web.json":
        '{ "compilerOptions": { "moduleResolution": "Bundler" }, "include": ["sdk"] }',
      "tsconfig.node.json":
        '{ "extends": "./base.json", /* a comment */ "include": ["api", "internal"], }',
      "base.json": '{ "compilerOptions": { "allowImportingTsExtensions": true } }',
    });
    await project.generate("-k sdk");
    expect(project.read(ROUTES)).toContain('"./user/user_new.ts"');
    expect(project.read("sdk/index.ts")).toContain('"./user"');
  });

  test.each([
    [
      "C:\\app\\internal\\controller\\user\\a.ts",
      "C:\\app\\api\\user\\v1\\user.ts",
      "../../../api/user/v1/user.js",
    ],
    ["c:\\app\\a.ts", "C:/app/..hidden/b.tsx", "./..hidden/b.js"],
    ["\\\\host\\share\\a\\a.ts", "\\\\host\\share\\b.cts", "../b.cjs"],
  ])("from %s to %s", (from, to, specifier) => {
    expect(importSpecifier(from, to, ".js")).toBe(specifier);
  });
});

test("an SDK inside the source folder gains a second module", async () => {
  const project = new Project(USER);
  await project.generate("-k api/sdk");
  project.write({ "api/order/v1/order.ts": operation("Pay") });
  await project.generate("-k api/sdk");
  const { server } = await listen((await project.import(ROUTES)).routes);
  const client = (await project.import("api/sdk/index.ts")).createClient({ url: server.url });
  await expect(client.userV1.create({ id: 1 })).rejects.toMatchObject({ code: 58 });
  await expect(client.orderV1.pay({ id: 1 })).rejects.toMatchObject({ code: 58 });
});

test("a type that is imported directly and through a linked package is one type", async () => {
  const project = new Project({
    "packages/shared/package.json":
      '{ "name": "shared", "type": "module", "exports": "./index.ts" }',
    "packages/shared/index.ts": "export interface Money {\n/** @v min:0 */ cents: number }",
    "api/pay/v1/pay.ts": `
      import type { Money } from "shared";
      import type { Money as Direct } from "../../../packages/shared/index.js";
      export interface PayReq { a: Money; b: Direct }
      export type PayRes = Readonly<{ a: Money; b: Direct }>;`,
  });
  project.link("node_modules/shared", project.path("packages/shared"));
  await project.generate("-k sdk");
  expect(project.read("sdk/pay.ts").match(/interface Money\w*/g)).toEqual(["interface Money"]);
  expect(project.compile("--noEmit")).toEqual([]);
});

test("a type may be borrowed from another API's definitions, whose tags are not this one's", async () => {
  const project = new Project({
    "other/v1/a.ts": operation("Ban", "/** @path /ban @security admin */"),
    "api/user/v1/a.ts":
      'import type { BanRes } from "../../../other/v1/a.js";\nexport interface GetReq {}\nexport type GetRes = BanRes;',
  });
  expect(await project.generate()).toContain("created api/user/user.ts");
});

test("500 files that share a model give the same for each as 50 do, without the checker", async () => {
  const outputs = [];
  for (const count of [50, 500]) {
    const definition =
      'import type { Page } from "../../../model.js";\nexport interface ListReq extends Page {}\nexport type ListRes = Page[];';
    const files = Array.from({ length: count }, (_, index) => [
      `api/m${index}/v1/a.ts`,
      definition,
    ]);
    const project = new Project({
      "model.ts": "export interface Page {\n/** @v min:1 */ page: number }",
      ...Object.fromEntries(files),
    });
    expect(await project.generate()).toHaveLength(count * 4 + 1);
    expect((await readModel(project.root, false)).usedChecker).toBe(false);
    outputs.push(readTree(project.path("api")));
  }
  expect(outputs[1]).toMatchObject(outputs[0]);
});

describe("a definition as people save it", () => {
  const text =
    "/**\n * 创建 a user.\n * @path /a\n */\nexport type CreateReq = Partial<{\n  /** 名字 @v length:1,2 */\n  name: string;\n}>;\nexport interface CreateRes {}\n";
  const outputFor = async (content: string | Uint8Array, root = emptyFolder()) => {
    const project = new Project({ "api/user/v1/user.ts": content }, { root });
    await project.generate();
    return project.read("api/user/user.ts");
  };

  test("gives the same output in any Unicode encoding, in any folder", async () => {
    const plain = await outputFor(text);
    expect(plain).toContain('v: ["length:1,2"]');
    const utf16 = () => Buffer.from(`\uFEFF${text}`, "utf16le");
    for (const content of [
      `\uFEFF${text}`,
      text.replaceAll("\n", "\r\n"),
      text.replaceAll("\n", "\r"),
      utf16(),
      utf16().swap16(),
    ]) {
      expect(await outputFor(content, emptyFolder("我的 project [1]"))).toBe(plain);
    }
  });

  test("in a legacy code page is refused by name", async () => {
    const project = new Project({
      "api/user/v1/user.ts": Buffer.from(operation("Create", "/** Créer */"), "latin1"),
    });
    expect(await project.refused()).toMatch(/^api\/user\/v1\/user.ts:1:7 - error bad-encoding/);
  });
});

describe("formatting", () => {
  test.each([
    { printWidth: 100 },
    {
      printWidth: 120,
      useTabs: true,
      semi: false,
      singleQuote: true,
      trailingComma: "none",
      arrowParens: "avoid",
    },
    {
      printWidth: 60,
      tabWidth: 4,
      bracketSpacing: false,
      quoteProps: "consistent",
      trailingComma: "es5",
      endOfLine: "crlf",
    },
    { objectWrap: "collapse", quoteProps: "preserve" },
    { experimentalTernaries: true },
  ])("with %j is Prettier's", async (options) => {
    const input = (name: string) => readTree(join(REPO, "fixtures/cases", name, "input"));
    const sources = {
      ...input("written-types"),
      ...input("awkward-names"),
      ...input("text-stays-text"),
    };
    const project = new Project({ ...sources, ".prettierrc": JSON.stringify(options) });
    const formatter = new Formatter(project.root, new RealDisk());
    for (const line of await project.generate("-k sdk")) {
      const path = line.replace("created ", "");
      expect(project.read(path), path).toBe(
        await formatter.format(project.path(path), project.read(path), "prettier"),
      );
    }
  });

  test("follows overrides, the ignore file and plugins", () => {
    const project = new Project({
      ...USER,
      ".prettierignore": "sdk\n",
      ".prettierrc": JSON.stringify({
        semi: false,
        overrides: [{ files: "routes.ts", options: { plugins: ["./plugin.js"] } }],
      }),
      "plugin.js": `
        import { parsers as usual } from "prettier/plugins/typescript";
        export const parsers = { typescript: { ...usual.typescript, preprocess: (text) => "// by plugin\\n" + text } };`,
    });
    project.install("prettier");
    expect(
      spawnSync(process.execPath, [join(REPO, "bin/gen.js"), "ctrl", "-k", "sdk"], {
        cwd: project.root,
      }).status,
    ).toBe(0);
    expect(project.read("api/user/user.ts")).toContain('from "gfgen"\n');
    expect(project.read("sdk/index.ts")).toContain('from "./user.js";\n');
    expect(project.read(ROUTES)).toMatch(/^\/\/ Code generated by gfgen.*\n.*\n\n\/\/ by plugin\n/);
  });
});

test("a field that is declared twice is refused", async () => {
  const project = new Project({
    "api/user/v1/user.ts":
      "export interface AddReq { a: string; a: number }\nexport interface AddRes {}",
  });
  expect(await project.refused()).toContain("api/user/v1/user.ts:1:38 - error name-clash");
});

test("tags follow a field through a mapped type only where its value does", async () => {
  const project = new Project(readTree(join(REPO, "fixtures/cases/computed-types/input")));
  const { operations } = await readModel(project.root, false);
  const rulesOf = (id: string) =>
    operations[`user/v1/${id}`].req.fields.map(({ key, notes }: any) =>
      [key, ...(notes?.rules.map(({ name }: any) => name) ?? [])].join(" "),
    );
  for (const id of ["Create", "Clear"]) {
    expect(rulesOf(id)).toEqual(["name required length", "email email", "role"]);
  }
  expect(rulesOf("Invite")).toEqual(["to email", "days", "seats"]);
  expect(rulesOf("Show")).toEqual(["name", "email", "role"]);
});
