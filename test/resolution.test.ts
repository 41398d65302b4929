// An import means to gfgen what it means to the project's tsc.
import { describe, expect, test } from "vitest";
import { type Files, Project } from "./support/project.js";
import {
  config,
  DEFINITION,
  definition,
  agreedFields,
  importing,
  json,
  resFields,
  target,
} from "./support/ts-cases.js";

const utf16 = (text: string) => Buffer.from(`\uFEFF${text}`, "utf16le");

/** It has other types for each condition, and lists them in the order that would mislead. */
const dual = (...conditions: string[]): Files => ({
  "node_modules/dual/package.json": json({
    types: "legacy.d.ts",
    exports: Object.fromEntries(conditions.map((one) => [one, { types: `./${one}.d.ts` }])),
  }),
  ...Object.fromEntries(
    ["legacy", ...conditions].map((one) => [`node_modules/dual/${one}.d.ts`, target(`by_${one}`)]),
  ),
  ...importing("dual"),
});

const bundler = { module: "Preserve", moduleResolution: "Bundler" };

const built = (manifest: object, options: object = { rootDir: ".", outDir: "dist" }): Files => ({
  "package.json": json({ name: "app", type: "module", ...manifest }),
  "tsconfig.json": config(options),
  "model/user.ts": target("fresh"),
});

function withTypeScript5(files: Files) {
  const project = new Project(files);
  project.remove("node_modules/typescript");
  project.write({ "node_modules/typescript/package.json": json({ version: "5.9.3" }) });
  return project;
}

test.each<[string, Files, string]>([
  ["`require` before `import`, in an ES module", dual("require", "import"), "by_import"],
  [
    "`import` before `require`, in CommonJS",
    { ...dual("import", "require"), "package.json": "{}" },
    "by_require",
  ],
  [
    "`node`, under a bundler",
    { ...dual("node", "require", "import"), "tsconfig.json": config(bundler) },
    "by_import",
  ],
  [
    "a resolution-mode",
    {
      ...dual("import", "require"),
      [DEFINITION]: definition(
        'import type { Target } from "dual" with { "resolution-mode": "require" };',
      ),
    },
    "by_require",
  ],
  [
    "a custom condition, in a package that a CommonJS package imports",
    {
      ...dual("import", "source", "require"),
      ...importing("outer"),
      "tsconfig.json": config({ customConditions: ["source"] }),
      "node_modules/outer/package.json": "{}",
      "node_modules/outer/index.d.ts": 'export type { Target } from "dual";',
    },
    "by_source",
  ],
  [
    "resolvePackageJsonExports turned off",
    {
      ...dual("import"),
      "tsconfig.json": config({ ...bundler, resolvePackageJsonExports: false }),
    },
    "by_legacy",
  ],
  [
    "`imports` that lead to outDir",
    { ...built({ imports: { "#model/*": "./dist/model/*.js" } }), ...importing("#model/user") },
    "fresh",
  ],
  [
    "`imports` that lead to a stale build",
    {
      ...built({ imports: { "#user": { types: "./dist/model/user.d.ts" } } }),
      ...importing("#user"),
      "dist/model/user.d.ts": target("stale"),
    },
    "fresh",
  ],
  [
    "the package's own name, which leads to declarationDir",
    {
      ...built(
        { exports: { "./user": { types: "./types/model/user.d.ts" } } },
        { rootDir: ".", outDir: "dist", declaration: true, declarationDir: "types" },
      ),
      ...importing("app/user"),
    },
    "fresh",
  ],
  [
    "`paths` in a UTF-16 tsconfig that extends another",
    {
      "tsconfig.json": utf16(json({ extends: "./base.json" })),
      "base.json": utf16(config({ ...bundler, paths: { "@/*": ["./model/*"] } })).swap16(),
      "model/user/index.ts": target("aliased"),
      ...importing("@/user"),
    },
    "aliased",
  ],
  [
    "a package, beside a UTF-16 tsconfig",
    { ...dual("import"), "tsconfig.json": utf16(config()) },
    "by_import",
  ],
  [
    "a tsconfig that undoes its settings with null",
    {
      ...dual("require", "import"),
      "tsconfig.json": config(
        { types: null, moduleSuffixes: null, customConditions: null },
        { include: null, exclude: null },
      ),
    },
    "by_import",
  ],
  [
    "moduleSuffixes",
    {
      "tsconfig.json": config({ moduleSuffixes: [".server", ""] }),
      "model.ts": target("plain"),
      "model.server.ts": target("server"),
      ...importing("../../../model.js"),
    },
    "server",
  ],
])("%s", async (_, files, field) => {
  expect(await agreedFields(new Project({ "tsconfig.json": config(), ...files }))).toEqual([field]);
});

describe("a referenced project that is not built", () => {
  const library = (name: string, manifest: object, options: object = {}, more: object = {}) => ({
    [`${name}/package.json`]: json({ name: `@acme/${name}`, type: "module", ...manifest }),
    [`${name}/tsconfig.json`]: config(
      { composite: true, rootDir: "src", outDir: "lib", ...options },
      more,
    ),
  });
  const workspace = (files: Files, options: object = {}) => {
    const project = new Project({
      "tsconfig.json": config(
        { rootDir: ".", outDir: "dist", ...options },
        { include: ["api"], references: [{ path: "shared" }] },
      ),
      "shared/src/index.ts": target("fresh"),
      ...importing("@acme/shared"),
      ...files,
    });
    for (const name of ["shared", "base"]) {
      project.link(`node_modules/@acme/${name}`, project.path(name));
    }
    return project;
  };

  test.each<[string, Files, object?]>([
    ["by `main`", library("shared", { main: "lib/index.js" })],
    [
      "by a path into its outDir",
      { ...library("shared", {}), ...importing("../../../shared/lib/index.js") },
    ],
    [
      "by `paths`",
      { ...library("shared", {}), ...importing("~shared") },
      { ...bundler, paths: { "~shared": ["./shared/lib"] } },
    ],
    [
      "by `exports`, through another, with its own `imports`",
      {
        ...library(
          "shared",
          { exports: "./lib/index.js" },
          {},
          { references: [{ path: "../base" }] },
        ),
        "shared/src/index.ts": 'export type { Target } from "@acme/base/user";',
        ...library("base", { exports: { "./*": "./lib/*.mjs" }, imports: { "#a": "./lib/a.js" } }),
        "base/src/user.mts": 'export type { Target } from "#a";',
        "base/src/a.ts": target("fresh"),
      },
    ],
  ])("%s", async (_, files, options) => {
    expect(await agreedFields(workspace(files, options), "--build")).toEqual(["fresh"]);
  });

  test("is read from its source once it is built, unless the build hides fields", async () => {
    const stale = { "shared/lib/index.d.ts": target("built") };
    const manifest = { types: "lib/index.d.ts" };
    expect(await resFields(workspace({ ...library("shared", manifest), ...stale }))).toEqual([
      "fresh",
    ]);
    const stripped = library("shared", manifest, { stripInternal: true });
    expect(await resFields(workspace({ ...stripped, ...stale }))).toEqual(["built"]);
  });
});

test("a change of package.json's type is noticed", async () => {
  const project = new Project(dual("require", "import"));
  await project.generate();
  expect(project.read("api/user/user.ts")).toContain("by_import");
  project.write({ "package.json": "{}" });
  await project.generate();
  expect(project.read("api/user/user.ts")).toContain("by_require");
});

describe("global types", () => {
  const upload = (type: string) => ({
    [DEFINITION]: `interface Form { file: ${type}; secret: string }
      export type PutReq = Omit<Form, "secret">;
      export interface PutRes {}
      ${definition('interface Target { a: Omit<Form, "file"> }')}`,
  });

  test("TypeScript 5 takes every @types package, even for a package's own use", async () => {
    const project = withTypeScript5({
      "tsconfig.json": config(),
      "node_modules/forms/index.d.ts": "export interface Photo { file: File }",
      ...upload('import("forms").Photo["file"]'),
    });
    await project.generate();
    project.write(upload("File"));
    await project.generate();
    expect(project.read("api/user/user.ts")).toContain('"file"');
  });

  test.each<[string, Files, string]>([
    [
      "what another file imports",
      {
        "main.ts": 'import type { Server } from "node-based";\nexport type A = Server;',
        "node_modules/node-based/index.d.ts":
          '/// <reference types="node" />\nexport interface Server {}',
      },
      "File",
    ],
    ["a file with no exports", { "package.json": "{}", "globals.ts": "type Id = string;" }, "Id"],
  ])("come from %s", async (_, files, type) => {
    const tsconfig = config({ ...bundler, skipLibCheck: true });
    expect(
      await agreedFields(new Project({ "tsconfig.json": tsconfig, ...files, ...upload(type) })),
    ).toEqual(["a"]);
  });

  test("one that tsc cannot find either is an error", async () => {
    const project = new Project({ "tsconfig.json": config(), ...upload("Nothing") });
    expect(await project.refused()).toContain(
      "user.ts:1:24 - error unresolved-type: Cannot find name 'Nothing'",
    );
  });
});

describe("TypeScript 5's defaults", () => {
  test("CommonJS ignores `exports`", async () => {
    const files = { ...dual("require"), "tsconfig.json": config({ module: "CommonJS" }) };
    expect(await resFields(withTypeScript5(files))).toEqual(["by_legacy"]);
    expect(await agreedFields(new Project(files))).toEqual(["by_require"]);
  });

  test("null fits any type, unless the project is strict", async () => {
    const files = (strict?: boolean) => ({
      "tsconfig.json": config({ strict, types: [] }),
      [DEFINITION]: definition(`interface Base { a: string; b: string }
        interface Target extends Omit<Base, "b"> { a: string | null }`),
    });
    expect(await resFields(withTypeScript5(files()))).toEqual(["a"]);
    expect(await withTypeScript5(files(true)).refused()).toContain("incorrectly extends");
  });
});

test("an import that can be no path is not found", async () => {
  const project = new Project({ "tsconfig.json": config(), ...importing("./a\\0b.js") });
  expect(await project.refused()).toContain(
    "user.ts:1:29 - error unresolved-type: cannot find the module",
  );
});
