// What `declare module` and `declare global` add to a type travels like the rest of it.
import { expect, test } from "vitest";
import { readModel } from "./support/model.js";
import { type Files, Project } from "./support/project.js";
import { listen } from "./support/service.js";
import {
  config,
  DEFINITION,
  definition,
  agreedFields,
  importing,
  target,
} from "./support/ts-cases.js";
import { startWatching } from "./support/watching.js";

const adding = (specifier: string, name = "Target") =>
  `export {};\ndeclare module "${specifier}" {\n  /** A brace: } */\n  interface Other { a: "}" }\n  interface ${name} { added: string }\n}\n`;

const OWN = { "model.ts": target("own"), ...importing("../../../model.js") };
const CORE = {
  "node_modules/core/package.json": '{ "types": "index.d.ts" }',
  "node_modules/core/index.d.ts": target("own"),
  ...importing("core"),
};
const PLUGIN = {
  "node_modules/plugin/package.json": '{ "types": "index.d.ts" }',
  "node_modules/plugin/index.d.ts": 'export * from "./types.js";\nexport interface Extra {}',
  "node_modules/plugin/types.d.ts": adding("core"),
};
const imported = (specifier: string) => ({
  [DEFINITION]: definition(
    `import "${specifier}";\nimport type { Target } from "../../../model.js";`,
  ),
});
const ONLY_API = { "tsconfig.json": config({}, { include: ["api"] }) };

test.each<[string, Files]>([
  [
    "a file that the definition imports",
    { ...OWN, ...ONLY_API, ...imported("../../../more.js"), "more.ts": adding("./model.js") },
  ],
  [
    "a file that an imported file imports",
    {
      ...OWN,
      ...ONLY_API,
      ...imported("../../../a.js"),
      "a.ts": 'export * from "./more.js";',
      "more.ts": adding("./model.js"),
    },
  ],
  ["a file that nothing imports", { ...OWN, "src/more.ts": adding("../model.js") }],
  [
    "a declaration file that tsconfig lists",
    {
      ...OWN,
      "tsconfig.json": config({}, { include: ["api"], files: [".types/more.d.ts"] }),
      ".types/more.d.ts": adding("../model.js"),
    },
  ],
  [
    "a file that names a barrel",
    {
      ...OWN,
      "index.ts": 'export type { Target as Renamed } from "./model.js";',
      "more.ts": adding("./index.js", "Renamed"),
    },
  ],
  [
    "a file that adds to a base",
    {
      ...OWN,
      "model.ts": "export interface Base { own: string }\nexport interface Target extends Base {}",
      "more.ts": adding("./model.js", "Base"),
    },
  ],
  [
    "declare global",
    {
      [DEFINITION]: definition(""),
      "globals.d.ts": "interface Target { own: string }",
      "more.ts": "export {};\ndeclare global { interface Target { added: string } }",
    },
  ],
  ["the project, to a package", { ...CORE, "more.d.ts": adding("core") }],
  ["a package that other code imports", { ...CORE, ...PLUGIN, "main.ts": 'import "plugin";' }],
  ["a package in `types`", { ...CORE, ...PLUGIN, "tsconfig.json": config({ types: ["plugin"] }) }],
  [
    "a package that is reached after the type was read",
    {
      ...CORE,
      ...PLUGIN,
      [DEFINITION]: `import type { Target } from "core";
        import type { Outer } from "../../../a.js";
        export type GetReq = Outer;
        export interface GetRes extends Target {}\n`,
      "a.ts": 'import type { Inner } from "./b.js";\nexport interface Outer { inner: Inner }',
      "b.ts": 'import type { Extra } from "plugin";\nexport interface Inner { extra: Extra }',
    },
  ],
])("a field is added by %s", async (_, files) => {
  expect(await agreedFields(new Project({ "tsconfig.json": config(), ...files }))).toEqual([
    "added",
    "own",
  ]);
});

test("a module that is declared in the project replaces the installed one", async () => {
  const declared = `declare module "core" {\n${target("declared")}}`;
  expect(
    await agreedFields(new Project({ "tsconfig.json": config(), ...CORE, "core.d.ts": declared })),
  ).toEqual(["declared"]);
});

test("what tsc does not see, or what adds to other types, changes nothing and needs no checker", async () => {
  const project = new Project({
    ...CORE,
    ...OWN,
    "tsconfig.json": config({ outDir: "dist", rootDir: "." }, { exclude: ["**/*.old.ts"] }),
    "more.old.ts": adding("./model.js"),
    "other.ts": target("other"),
    "main.ts": `import "core";\n${adding("./other.js")}declare module "core" { interface Target {} }`,
  });
  expect((await readModel(project.root, false)).usedChecker).toBe(false);
  expect(await agreedFields(project)).toEqual(["own"]);
});

test("an added field is validated and sent, and an added enum member is allowed", async () => {
  const project = new Project({
    [DEFINITION]: `export enum Role { User = "user" }
      export interface User { role: Role }
      export interface EchoReq { user: User }
      export type EchoRes = Readonly<{ user: User }>;`,
    "tenants.ts": `export {};
      declare module "./api/user/v1/user.js" {
        enum Role { Admin = "admin" }
        interface User {
          /** @v length:2,5 */
          tenant: string;
        }
      }`,
  });
  await project.generate("-k sdk");
  expect(
    project
      .read("sdk/user.ts")
      .match(/interface User\d*\b|Admin/g)
      ?.sort(),
  ).toEqual(["Admin", "interface User"]);
  project.edit("internal/controller/user/user_v1_echo.ts", (stub) =>
    stub.replace("throw notImplemented()", "return req"),
  );
  const { server } = await listen((await project.import("internal/controller/routes.ts")).routes);
  const { userV1 } = (await project.import("sdk/index.ts")).createClient({ url: server.url });
  const user = { role: "admin", tenant: "acme" };
  expect(await userV1.echo({ user })).toEqual({ user });
  await expect(userV1.echo({ user: { ...user, tenant: "a" } })).rejects.toMatchObject({ code: 51 });
});

test("the cache notices an augmentation that comes, changes and goes", async () => {
  const project = new Project({ ...OWN, "src/more.ts": "export {};" });
  const tableAfter = async (text: string, flags = "") => {
    project.write({ "src/more.ts": text });
    await project.generate(flags);
    return project.read("api/user/user.ts");
  };
  const plain = await tableAfter("export {};");
  expect(await tableAfter(adding("../model.js"), "-w src/more.ts")).toContain("added");
  expect(await tableAfter(adding("../model.js").replace("added", "changed"))).toContain("changed");
  expect(await tableAfter("export {};", "-w src/more.ts")).toBe(plain);
});

test("the watcher notices an augmentation in a new folder", async () => {
  const project = new Project(OWN);
  const watcher = await startWatching(project, "ctrl");
  const { files } = await watcher.after(() =>
    project.write({ "src/plugins/more.ts": adding("../../model.js") }),
  );
  expect(files).toEqual(["updated api/user/user.ts"]);
  expect(project.read("api/user/user.ts")).toContain("added");
});
