// `gen rename`
import * as fs from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { carryOut } from "../src/generate/carry-out.js";
import { PROTO, proto } from "./support/grpc.js";
import { type Files, filled, operation, Project, readTree, REPO } from "./support/project.js";
import { vitestIn } from "./support/shell.js";

const DEFINITIONS = "api/t/v1/t.ts";
const CONFIG = { "hack/config.yaml": "gfcli: { gen: { ctrl: { sdkPath: sdk } } }" };

async function generatedProject(files: Files, flags = "") {
  const project = new Project({ ...CONFIG, ...files });
  project.install("vitest");
  await project.generate(flags, "all");
  return { project, baseline: new Project(project.files()).root };
}

async function expectSound(project: Project, baseline: string) {
  expect(project.compile("--noEmit")).toEqual([]);
  expect(await project.generate("--check", "all")).toEqual(["Everything is up to date."]);
  expect(await project.generate(`--against ${baseline}`, "breaking")).toEqual([
    "No client would break.",
  ]);
}

test("after it, the example compiles, passes its tests, has no drift and breaks no client", async () => {
  const sources = Object.entries(readTree(join(REPO, "fixtures/example"))).filter(
    ([path]) => !path.startsWith("dist/"),
  );
  const { project, baseline } = await generatedProject(Object.fromEntries(sources));
  const before = project.fingerprint();
  const preview = await project.gen("rename user/v1 Create Register --dry-run");
  expect(preview.stdout).toMatch(
    /\+export interface RegisterReq[^]*\+ {2}const ann = await userV1\.register\([^]*Nothing was written/,
  );
  expect([preview.status, project.fingerprint()]).toEqual([0, before]);

  const handler = project.read("internal/controller/user/user_v1_create.ts");
  await project.generate("user/v1 Create Register", "rename");
  await project.generate("user/v1 GetList Browse", "rename");
  expect(project.read("internal/controller/user/user_v1_register.ts")).toBe(
    handler.replaceAll("CreateRe", "RegisterRe").replace("createV1", "registerV1"),
  );
  expect(project.read("api/user/v1/user.ts")).toContain(
    " * @path /user\n * @method get\n */\nexport interface BrowseReq",
  );
  expect(Object.keys(project.files()).filter((path) => /create|get_list/.test(path))).toEqual([]);
  await expectSound(project, baseline);
  const tests = vitestIn(project);
  expect(tests.filter(({ status }) => status !== "passed")).toEqual([]);
  expect(tests.map(({ ancestorTitles }) => ancestorTitles[0])).toContain("user/v1/Register");

  const { stderr } = await project.gen("rename user/v1 Find LookUp");
  expect(stderr).toContain("a client that calls user.v1.Directory/Find will now fail");
  expect(project.read("manifest/protobuf/user/v1/directory.proto")).toContain(
    "rpc LookUp(LookUpReq) returns (LookUpRes);",
  );
  expect(project.compile()).toEqual([]);
  expect(project.node("dist/main.js").stdout).toContain("gRPC user.v1.Directory/LookUp");
  expect(vitestIn(project).filter(({ status }) => status !== "passed")).toEqual([]);
});

test("it follows every use, and touches no namesake", async () => {
  const { project, baseline } = await generatedProject(
    {
      [DEFINITIONS]: `interface GetReq { id: number }\n/** @response 202 GetRes */\ninterface GetRes { ok: boolean }\nexport type { GetReq, GetRes };\nexport type Both = [GetReq, GetRes];\n`,
      "api/t/v2/t.ts": operation("Get", "/** @path /v2/get */"),
    },
    "--tests",
  );
  const HANDLER = "internal/controller/t/t_v1_get.ts";
  project.edit(HANDLER, (stub) =>
    filled(stub).replace(", notImplemented", "").replaceAll("\n", "\r\n"),
  );
  const caller = (get: string, Get: string, v2: string) => `
    import { createClient } from "./sdk/index.js";
    import type { ${Get}Req as Sent, ${v2} } from "./sdk/t.js";
    import type * as v1 from "./api/t/v1/t.js";
    import { ${get}V1 } from "./internal/controller/t/t_v1_${get}.js";
    const client = createClient({ url: "" });
    const { ${get === "get" ? "get" : `${get}: get`} } = client.tV1;
    // get, GetReq and getV1 are only words here.
    export const all = [get, client.tV1.${get}, client.tV1["${get}"], client.tV2.get, new Map().get, ${get}V1, "GetReq"];
    export type All = [Sent, v1.${Get}Res, ${v2}];`;
  const v2 = () => /interface ITV2 \{\s+get: \(req: (\w+)/.exec(project.read("sdk/t.ts"))![1];
  project.write({ "use.ts": caller("get", "Get", v2()), "page.vue": "api.get({})" });
  expect(project.compile("--noEmit")).toEqual([]);

  const { stderr } = await project.gen("rename t/v1 Get Fetch");
  expect(stderr).toMatch(/^page.vue:1:5 - warning not-renamed/);
  expect(project.read("use.ts")).toBe(caller("fetch", "Fetch", v2()));
  expect(project.read(DEFINITIONS)).toMatch(
    /^\/\*\*\n \* @path \/t\/get\n \* @method get\n \*\/\ninterface FetchReq[^]*@response 202 FetchRes/,
  );
  expect(project.read(HANDLER.replace("get", "fetch"))).toMatch(
    /\r\n {2}throw new Error\("written by a person"\)/,
  );
  await expectSound(project, baseline);
  // The test is as untouched as it was.
  expect(await project.generate("--tests --clear --check")).toEqual(["Everything is up to date."]);
  project.remove("api/t/v1");
  expect((await project.gen("ctrl --clear")).stdout).toContain(
    "removed internal/controller/t/t_v1_fetch.test.ts",
  );
});

test("it keeps an object's keys, and warns of what it cannot know or follow", async () => {
  const { project } = await generatedProject({ [DEFINITIONS]: operation("Create") });
  const from = '"./internal/controller/t/t_v1_create.js"';
  project.write({
    "jobs.ts": `import { createV1 } from ${from};\nexport const jobs = { createV1 };\nexport const stored = "t/v1/Create";`,
    "picked.ts":
      'import type { ITV1 } from "./sdk/t.js";\nexport type Some = Pick<ITV1, "create">;',
    "broken.ts": 'export const create: number = "already wrong";',
    "mocked.ts": `import { vi } from "vitest";\nvi.mock(${from}, () => ({ createV1: vi.fn() }));`,
    "admin.js": 'export const isOpen = (ctx) => ctx.operation !== "t/v1/Create";',
    "page.vue": "const { create } = api; let res: CreateRes; // create",
    "__tests__/call.ts":
      'import { createClient } from "../sdk/index.js";\ncreateClient({ url: "" }).tV1.create;',
  });
  const { stdout } = await project.gen("rename t/v1 Create Add --reporter json");
  expect(
    JSON.parse(stdout).diagnostics.map(
      ({ file, line, message }: any) => `${file}:${line} ${message.slice(0, 17)}`,
    ),
  ).toEqual([
    "admin.js:1 the id is now t/v",
    "jobs.ts:3 the id is now t/v",
    "mocked.ts:2 this may mean the",
    "page.vue:1 this may be a use",
    "page.vue:1 this may be a use",
    "picked.ts:2 this no longer co",
  ]);
  expect(project.read("jobs.ts")).toMatch(/jobs = \{ createV1: addV1 \}[^]*"t\/v1\/Create"/);
  expect(project.read("__tests__/call.ts")).toContain("tV1.add;");
});

test("a handler keeps its mode and encoding as it moves, and a link stays a link", async () => {
  const { project } = await generatedProject({
    [DEFINITIONS]: operation("Create") + operation("Get"),
    "hack/config.yaml": "gfcli: { gen: { ctrl: { sdkPath: ../sdk-outside } } }",
  });
  const handler = (name: string) => project.path(`internal/controller/t/t_v1_${name}.ts`);
  fs.writeFileSync(handler("create"), `\uFEFF${fs.readFileSync(handler("create"), "utf8")}`);
  fs.chmodSync(handler("create"), 0o600);
  fs.renameSync(handler("get"), handler("real").replace(/\.ts$/, ".txt"));
  fs.symlinkSync("t_v1_real.txt", handler("get"));

  expect((await project.gen("rename t/v1 Create Add")).stderr).toContain(
    "its callers are not renamed",
  );
  expect(fs.statSync(handler("add")).mode & 0o777).toBe(0o600);
  expect(fs.readFileSync(handler("add"), "utf8")).toMatch(/^\uFEFFimport[^]*addV1/);
  await project.gen("rename t/v1 Get Read");
  expect(fs.readlinkSync(handler("get"))).toBe("t_v1_real.txt");
  expect(fs.readFileSync(handler("get"), "utf8")).toContain("readV1");
});

test("it leaves a shared file where it is, and a type that is declared elsewhere as it is", async () => {
  const { project, baseline } = await generatedProject(
    {
      "model/t.ts": operation("Create", "/** Makes one. */"),
      [DEFINITIONS]: `export type { CreateReq, CreateRes } from "../../../model/t.js";${operation("Other")}`,
    },
    "--merge",
  );
  await project.generate("t/v1 Create Add", "rename");
  expect(project.read(DEFINITIONS)).toContain("{ CreateReq as AddReq, CreateRes as AddRes }");
  expect(project.read("model/t.ts")).toContain(
    "/**\n * Makes one.\n * @path /t/create\n * @method post\n */\nexport interface CreateReq",
  );
  expect(project.read("internal/controller/t/t_v1_t.ts")).toMatch(/otherV1[^]*addV1/);
  await expectSound(project, baseline);
});

test("an rpc's messages are renamed wherever they are used", async () => {
  const { project } = await generatedProject({
    [PROTO]: proto(`
      service A { rpc Get(GetReq) returns (.t.v1.GetRes); }
      service B { rpc Get(google.protobuf.Empty) returns (google.protobuf.Empty); }
      message GetReq { enum Kind { ANY = 0; } Kind kind = 1; }
      message GetRes { GetReq.Kind kind = 1; int32 GetReq = 2; }
 message Log { message GetRes {} GetRes own = 1; map<string, v1.GetRes> all = 2; }`).replace(
      "GetReq.Kind kind",
      "t.v1.GetReq.Kind kind",
    ),
    "manifest/protobuf/u/v1/u.proto":
      'syntax = "proto3"; package u.v1; import "t/v1/t.proto"; message GetReq { t.v1.GetReq inner = 1; GetReq own = 2; }',
    "use.ts":
      'import { GetReq, GetReq_Kind, type GetResInit } from "./api/t/v1/t.pb.js";\nexport const all: [unknown, GetResInit] = [GetReq.encode({}), { kind: GetReq_Kind.ANY }];',
  });
  expect(await project.refused("rename t/v1 Get Read")).toContain("say which, as in A.Get");
  expect((await project.gen("rename t/v1 A.Get Read")).status).toBe(0);
  expect(project.read(PROTO)).toMatch(
    /rpc Read\(ReadReq\) returns \(.t.v1.ReadRes\)[^]*rpc Get\([^]*t.v1.ReadReq.Kind kind = 1; int32 GetReq = 2/,
  );
  expect(project.read("manifest/protobuf/u/v1/u.proto")).toContain(
    "message GetReq { t.v1.ReadReq inner = 1; GetReq own = 2; }",
  );
  expect(project.read(PROTO)).toContain("GetRes own = 1; map<string, v1.ReadRes> all");
  expect(project.read("use.ts")).not.toContain("Get");
  expect(project.compile("--noEmit")).toEqual([]);
});

describe("it changes nothing", () => {
  test.each([
    ["t/v2 Create Add", {}, "did you mean `t/v1`"],
    ["t/v1 CreateReq Add", {}, "did you mean `Create`"],
    ["t/v1 Create add", {}, "add cannot name an operation"],
    ["t/v1 Create AddReq", {}, "with no Req or Res"],
    ["t/v1 Create OTHER", {}, "t/v1 has OTHER already"],
    ["t/v1 Create Create", {}, "t/v1 has Create already"],
    ["t/v1 Create Add", { "api/u/v1/u.ts": "export interface LoneReq {}" }, "missing-res"],
    [
      "t/v1 Create Add",
      { "internal/controller/t/t_v1_add.ts": "export const mine = 1;" },
      "cannot be moved here",
    ],
    [
      "t/v1 Create Add",
      {
        "use.ts":
          'import type { CreateReq } from "./api/t/v1/t.js"; export type AddReq = CreateReq[];',
      },
      "use.ts:1:63 - error name-clash",
    ],
    [
      "t/v1 Create Add",
      { "api/u/v1/u.ts": 'export * from "../../t/v1/t.js";' },
      "t/v1/Add and u/v1/Add both claim",
    ],
    [
      "t/v1 Create Add",
      {
        "api/u/v1/u.ts":
          'export type { CreateRes } from "../../t/v1/t.js"; import type { CreateReq as Base } from "../../t/v1/t.js"; export interface CreateReq extends Base {}',
      },
      "u/v1",
    ],
    ["t/v1 Create Add", { "hack/config.yaml": "" }, "this SDK is not in the config"],
    [
      "t/v1 Create Add",
      {
        "use.ts": Buffer.from(
          'import type { CreateReq } from "./api/t/v1/t.js"; // \xd3\xc3',
          "latin1",
        ),
      },
      "bad-encoding",
    ],
  ])("for %s, with %o", async (args, files, message) => {
    const { project } = await generatedProject({
      [DEFINITIONS]: operation("Create") + operation("Other"),
    });
    project.write(files);
    expect(await project.refused(`rename ${args}`)).toContain(message);
  });

  test("if a write fails part of the way", () => {
    const project = new Project({ "a.ts": "old", "folder/inside.ts": "" });
    const file = (text: string) => ({ text, encoding: "utf8", size: text.length });
    const changes = [
      { path: project.path("a.ts"), before: file("old"), after: file("new") },
      { path: project.path("b.ts"), before: undefined, after: file("new") },
      // A folder cannot be removed as a file is, which shows only once the others are written.
      { path: project.path("folder"), before: undefined, after: undefined },
    ];
    const outcome = carryOut({ changes, diagnostics: [] } as any, { undoesOnFailure: true });
    expect([
      outcome.failed,
      outcome.changes,
      project.read("a.ts"),
      fs.existsSync(project.path("b.ts")),
    ]).toEqual([true, [], "old", false]);
  });
});
