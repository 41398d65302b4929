// `gen pb` and `gen all` in a project: where they look, and what they leave alone.
import { join } from "node:path";
import { format } from "prettier";
import { describe, expect, test } from "vitest";
import { clientOf, failureOf, listenGrpc } from "./support/grpc.js";
import { type Files, operation, Project, readTree, REPO, tsconfig } from "./support/project.js";

const PROTO = "manifest/protobuf/user/v1/user.proto";
const DIR = "internal/controller/user";
const UP_TO_DATE = ["Everything is up to date."];
const stub = (rpc: string) => `${DIR}/user_v1_${rpc}.rpc.ts`;

/** Each rpc is a name, or a whole declaration. */
function userProto(rpcs: string[], extra = "") {
  const names = rpcs.map((rpc) => /^\w+/.exec(rpc)![0]);
  const declared = rpcs.map(
    (rpc, at) =>
      `// Does ${names[at]}.\nrpc ${rpc.includes("(") ? rpc : `${rpc}(${rpc}Req) returns (${rpc}Res)`};`,
  );
  const messages = names.map(
    (name) => `message ${name}Req {\n  string name = 1; // v:required\n}\nmessage ${name}Res {}`,
  );
  return `syntax = "proto3";\npackage user.v1;\n${extra}\nservice User {\n${declared.join("\n")}\n}\n${messages.join("\n")}\n`;
}

async function projectWith(rpcs: string[], flags = "", files: Files = {}) {
  const project = new Project({ [PROTO]: userProto(rpcs), ...files });
  await project.generate(flags, "pb");
  return project;
}

const fill = (project: Project, path: string, body = "return {};") =>
  project.edit(path, (text) =>
    text.replace("throw notImplemented();", body).replace(", notImplemented", ""),
  );
const inputOf = (name: string) => readTree(join(REPO, "fixtures/cases", name, "input"));

describe("GoFrame's examples", () => {
  test("Account signs a user in, and gives an imported entity", async () => {
    const project = new Project(inputOf("proto-account"));
    await project.generate("", "pb");
    fill(
      project,
      "internal/controller/account/account_v1_user_info.rpc.ts",
      "return { user: { id: 1, username: req.token, createdAt: new Date(0) } };",
    );
    expect(project.compile("--noEmit")).toEqual([]);

    const { address } = await listenGrpc(
      (await project.import("internal/controller/services.ts")).services,
    );
    const client = clientOf(
      (await project.import("api/account/v1/account.pb.ts")).Account,
      address,
    );
    expect(await client.userInfo({ token: "ann" })).toEqual({
      user: { id: 1, username: "ann", createdAt: new Date(0) },
    });
    expect(
      (await failureOf(client.userLogin({ username: "ann", password: "short" }))).message,
    ).toBe("The password value `short` length must be equal or greater than 6");
    expect(
      await failureOf(client.userLogin({ username: "ann", password: "secret" })),
    ).toMatchObject({ grpcStatus: 12, code: 58 });
  });

  test("Greeter is found in the current folder, and its names fail only --strict", async () => {
    const project = new Project({
      "greeter/helloworld.proto": inputOf("warning-proto-greeter")["helloworld.proto"],
    });
    expect(await project.refused("pb")).toContain("there are protos in greeter: name the folder");
    expect(await project.gen("pb --strict", "greeter")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("warning rpc-naming"),
    });
    expect(project.has("api")).toBe(false);
    expect((await project.gen("pb", "greeter")).status).toBe(0);
    fill(
      project,
      "internal/controller/helloworld/greeter_say_hello.rpc.ts",
      "return { message: `Hello ${req.name}` };",
    );

    const { address } = await listenGrpc(
      (await project.import("internal/controller/services.ts")).services,
    );
    const client = clientOf((await project.import("api/helloworld.pb.ts")).Greeter, address);
    expect(await client.sayHello({ name: "World" })).toEqual({ message: "Hello World" });

    // From elsewhere the protos are out of sight, which is no reason to remove what came of them.
    expect(await project.refused("pb --clear")).toContain("error no-operations");
  });
});

describe("options", () => {
  test("give the same bytes on three runs, from any folder, in folders that were not there", async () => {
    const project = new Project({
      "protos/user/v1/user.proto": userProto(["Get"]),
      "web/app.js": "",
    });
    const command = "pb -p=protos -a out/api -c out/ctl";
    expect((await project.gen(command, "web")).stdout).toContain(
      "created out/api/user/v1/user.pb.ts\n",
    );
    const before = project.fingerprint();
    for (const cwd of [".", "protos/user"]) {
      expect((await project.gen(command, cwd)).stdout).toBe(`${UP_TO_DATE[0]}\n`);
    }
    expect(project.fingerprint()).toEqual(before);
  });

  test("come from the config, where a flag does not say", async () => {
    const config =
      "gfcli:\n  gen:\n    ctrl: { srcFolder: api }\n    pb: { path: protos, api: no, ctrl: ctl, include: [one, two] }";
    const project = new Project({
      "hack/config.yaml": config,
      "protos/user/v1/user.proto": userProto(["Get"], 'import "a.proto"; import "b.proto";'),
      "one/a.proto": "",
      "two/b.proto": "",
    });
    expect(await project.generate("-a yes", "pb")).toEqual(
      expect.arrayContaining(["created yes/user/v1/user.pb.ts", "created ctl/services.ts"]),
    );
    expect(await project.generate("-a yes -Ione --include two", "pb")).toEqual(UP_TO_DATE);
    expect(await project.refused("pb -I one")).toContain('cannot find "b.proto"');
    expect(await project.refused("pb -I nowhere")).toContain(
      "nowhere - error bad-config: there is no such folder",
    );
    expect(await project.refused("pb -p nowhere")).toContain(
      "nowhere - error no-operations: there is no such folder",
    );
    project.write({ "hack/config.yaml": "gfcli: { gen: { pb: { pth: protos } } }" });
    expect(await project.refused("pb")).toMatch(
      /gen pb has no option "pth"[^]*did you mean `path`/,
    );
  });

  test("may name an include folder inside the protos, whose services are then not ours", async () => {
    const project = await projectWith(["Get"], "-I manifest/protobuf/vendor", {
      "manifest/protobuf/vendor/x/x.proto":
        'syntax = "proto3"; service X { rpc Y(Z) returns (Z); } message Z {}',
    });
    expect(Object.keys(project.files()).filter((path) => /\bx\b/.test(path))).toEqual([
      "manifest/protobuf/vendor/x/x.proto",
    ]);
  });

  const tsx = [join(REPO, "node_modules/tsx/dist/cli.mjs")];
  test.each([
    ["a bundler", { module: "preserve", moduleResolution: "bundler" }, "", tsx],
    [
      "type stripping",
      { allowImportingTsExtensions: true, noEmit: true },
      ".ts",
      process.features.typescript ? [] : tsx,
    ],
  ])(
    "of the compiler are followed by linked protos, which run under %s",
    async (_, options, extension, runner) => {
      const project = new Project({
        "tsconfig.json": tsconfig(options),
        "manifest/protobuf/a/v1/a.proto":
          'syntax = "proto3"; package a; import "b/v1/b.proto"; message A { b.B b = 1; }',
        "manifest/protobuf/b/v1/b.proto": 'syntax = "proto3"; package b; message B {}',
        "main.ts": `import { A } from "./api/a/v1/a.pb${extension}"; console.log(A.encode({ b: {} }).join());`,
      });
      expect((await project.gen("pb", "manifest/protobuf/a")).stdout).toBe(
        "created api/a/v1/a.pb.ts\ncreated api/b/v1/b.pb.ts\n",
      );
      expect(project.read("api/a/v1/a.pb.ts")).toContain(` from "../../b/v1/b.pb${extension}";`);
      expect(project.compile("--noEmit")).toEqual([]);
      expect(project.node(...runner, "main.ts")).toMatchObject({ status: 0, stdout: "10,0\n" });
    },
  );

  test("may replace the stub's template", async () => {
    const template =
      "export const {{handler}} = async (_: unknown, __: {{req}}): Promise<{{res}}> => ({}); // {{service}}/{{name}}\n";
    const project = await projectWith(["Get"], "--templates hbs", { "hbs/rpc-stub.hbs": template });
    expect(project.read(stub("get"))).toContain("// User/Get");
    expect(project.compile("--noEmit")).toEqual([]);
  });
});

test("a proto that is saved another way gives the same files", async () => {
  const { "manifest/protobuf/c/v1/c.proto": text } = inputOf("warning-proto-comments");
  const outputs = [
    text,
    text.replaceAll("\n", "\r"),
    `\uFEFF${text.replaceAll("\n", "\r\n")}`,
    Buffer.from(`\uFEFF${text}`, "utf16le"),
  ].map(async (saved) => {
    const project = new Project({ "manifest/protobuf/c/v1/c.proto": saved });
    const { stderr } = await project.gen("pb");
    return stderr + project.read("api/c/v1/c.pb.ts");
  });
  expect(new Set(await Promise.all(outputs)).size).toBe(1);
});

describe("a handler", () => {
  test("is found wherever it is moved to, however it is formatted, and Get is not BatchGet", async () => {
    const project = await projectWith(["BatchGet"]);
    const moved = await format(fill(project, stub("batch_get")), {
      parser: "typescript",
      printWidth: 40,
    });
    project.write({ [`${DIR}/all.ts`]: moved, [PROTO]: userProto(["BatchGet", "Get"]) });
    project.remove(stub("batch_get"));
    expect(
      (await project.generate("--clear", "pb")).filter((line) => !line.startsWith("updated")),
    ).toEqual([`created ${stub("get")}`]);
    expect(project.read(`${DIR}/all.ts`)).toBe(moved);
    expect(project.compile("--noEmit", "--noUnusedParameters", "false")).toEqual([]);
  });

  test("is appended to its proto's file under --merge", async () => {
    const project = await projectWith(["Get"], "--merge");
    const before = fill(project, stub("user"));
    project.write({
      [PROTO]: userProto(["Get", "Watch(stream WatchReq) returns (stream WatchRes)"]),
    });
    await project.generate("--merge", "pb");
    expect(project.read(stub("user"))).toContain(before.slice(before.indexOf("/** Does Get")));
    expect(project.compile("--noEmit")).toEqual([]);
  });

  test("with a syntax error stops the run", async () => {
    const project = await projectWith(["Get"]);
    fill(project, stub("get"), "return {;");
    expect(await project.refused("pb")).toContain(`${stub("get")}:`);
  });

  test.each([
    ["at once", 0],
    ["after a run without --clear", 1],
  ])("whose rpc is gone is cleared %s, if it is untouched", async (_, plainRuns) => {
    const project = await projectWith([
      "Get",
      "Put",
      "Watch(stream WatchReq) returns (stream WatchRes)",
    ]);
    const mine = fill(project, stub("put"));
    project.write({ [PROTO]: userProto(["Get"]) });
    for (let run = 0; run < plainRuns; run++) {
      expect((await project.gen("pb")).stderr).toMatch(
        /userWatchV1 has no rpc[^]*which --clear removes/,
      );
    }
    const { stdout, stderr } = await project.gen("pb --clear");
    expect(stdout.match(/^removed.*/gm)).toEqual([`removed ${stub("watch")}`]);
    expect(stderr).toMatch(/userPutV1 has no rpc[^]*has your work in it/);
    expect(project.read(stub("put"))).toBe(mine);
  });

  test("that is renamed to follow its rpc replaces the new stub, but a helper is no handler", async () => {
    const project = await projectWith(["Get"]);
    fill(project, stub("get"));
    project.write({ [PROTO]: userProto(["Fetch"]) });
    await project.gen("pb");
    const mine = project.edit(
      stub("get"),
      (text) => `${text.replaceAll("Get", "Fetch")}export const helperV1 = 1;\n`,
    );
    expect(await project.refused("pb")).toMatch(
      /^\S+fetch.rpc.ts:\S+ - error duplicate-handler: userFetchV1 is a stub here/,
    );
    expect(await project.generate("--clear", "pb")).toEqual([
      `updated ${DIR}/user_grpc.ts`,
      `removed ${stub("fetch")}`,
    ]);
    expect(project.read(stub("get"))).toBe(mine);
  });

  test("whose comment was edited is not untouched", async () => {
    const project = await projectWith(["Get", "Put"]);
    project.edit(stub("put"), (text) => text.replace("Does Put.", "Ask the owner first."));
    project.write({ [PROTO]: userProto(["Get"]) });
    await project.gen("pb --clear");
    expect(project.has(stub("put"))).toBe(true);
  });

  test("whose rpc has changed gets a warning, or a new stub under --clear", async () => {
    const project = await projectWith(["Get", "Put"]);
    const mine = fill(project, stub("put"));
    project.write({
      [PROTO]: userProto([
        "Get(GetReq) returns (stream GetRes)",
        "Put(stream PutReq) returns (PutRes)",
      ]),
    });
    const { stdout, stderr } = await project.gen("pb --clear");
    expect(stdout).toContain(`updated ${stub("get")}`);
    expect(project.read(stub("get"))).toContain("export async function* userGetV1(");
    expect(stderr).toContain(
      "stale-handler: userPutV1 is (PutReq): Promise<PutResInit>, and its rpc is now (AsyncIterable<PutReq>): Promise<PutResInit>",
    );
    expect(project.read(stub("put"))).toBe(mine);
  });

  test("whose proto was renamed is told where its messages are", async () => {
    const project = await projectWith(["Get"]);
    project.write({ "manifest/protobuf/user/v1/people.proto": userProto(["Get"]) });
    project.remove(PROTO);
    const { stdout, stderr } = await project.gen("pb");
    expect(stdout).toContain("removed api/user/v1/user.pb.ts");
    expect(stderr).toContain("warning stale-import: this is not where the rpc's GetReq is");
    await project.generate("--clear", "pb");
    expect(project.compile("--noEmit")).toEqual([]);
  });
});

describe("generated files", () => {
  const TIMED =
    'import "google/protobuf/timestamp.proto"; message Timed { google.protobuf.Timestamp at = 1; }';
  const TIMESTAMP = "api/google/protobuf/timestamp.pb.ts";

  test("go with their protos, and leave nothing behind under --clear", async () => {
    const project = await projectWith([], "", { [PROTO]: userProto(["Get"], TIMED) });
    project.write({ [PROTO]: userProto(["Get"]) });
    expect(await project.generate("", "pb")).toContain(`removed ${TIMESTAMP}`);
    project.remove("manifest");
    await project.generate("--clear", "pb");
    expect(Object.keys(project.files())).toEqual(["package.json", "tsconfig.json"]);
  });

  test("of another source folder, or of a nested project, stay, and so do their stubs", async () => {
    const empty = 'import "google/protobuf/empty.proto";';
    const project = new Project({
      [PROTO]: userProto(["Get(google.protobuf.Empty) returns (google.protobuf.Empty)"], empty),
      "other/o.proto": 'syntax = "proto3"; message O {}',
      "api/sub/package.json": "{}",
      "api/sub/manifest/protobuf/s.proto": 'syntax = "proto3"; message S {}',
    });
    await project.gen("pb", "api/sub");
    await project.generate("", "pb");
    expect(await project.generate("-p other --clear", "pb")).toEqual(["created api/o.pb.ts"]);
    expect(project.has("api/sub/api/s.pb.ts")).toBe(true);

    project.write({
      "other/o.proto": `syntax = "proto3"; ${empty} service O { rpc Do(google.protobuf.Empty) returns (google.protobuf.Empty); }`,
    });
    expect(await project.refused("pb -p other --strict")).toContain(
      "services.ts - warning other-source: this was made from manifest/protobuf",
    );
  });

  test("never take the place of a file of the user's", async () => {
    const project = new Project({
      [PROTO]: userProto(["Get"]),
      "api/user/v1/user.pb.ts": "// mine",
    });
    expect(await project.refused("pb")).toContain("api/user/v1/user.pb.ts - error file-conflict");
  });

  test("of two entries share what both import, in either order, and one's own proto", async () => {
    const entries = [
      "{ path: front, ctrl: front-ctl, include: manifest/protobuf }",
      "{ path: manifest/protobuf }",
    ];
    const front =
      'syntax = "proto3"; import "user/v1/user.proto"; message Front { user.v1.Timed timed = 1; }';
    const outputs = [entries, entries.toReversed()].map(async (list) => {
      const project = await projectWith([], "", {
        [PROTO]: userProto(["Get"], TIMED),
        "front/front.proto": front,
        "hack/config.yaml": `gfcli: { gen: { pb: [${list.join(", ")}] } }`,
      });
      expect(await project.generate("", "pb")).toEqual(UP_TO_DATE);
      project.remove("hack");
      expect(await project.generate("-p front -I manifest/protobuf --clear", "pb")).toEqual(
        UP_TO_DATE,
      );
      return project.files();
    });
    expect(await outputs[0]).toEqual(await outputs[1]);
  });
});

describe("HTTP and gRPC in one module", () => {
  const API = "api/user/v1/http.ts";

  test("leave each other alone under --clear, whatever is gone", async () => {
    const project = new Project({ [PROTO]: userProto(["Get"]), [API]: operation("Get") });
    await project.generate("", "all");
    for (const command of ["ctrl", "pb", "all"]) {
      expect(await project.generate("--clear", command)).toEqual(UP_TO_DATE);
    }
    expect(project.compile("--noEmit")).toEqual([]);

    const removedBy = async (command: string) =>
      (await project.generate("--clear", command)).map((line) => line.replace(/^removed .*\//, ""));
    project.remove(API);
    expect(await removedBy("ctrl")).toEqual([
      "user.ts",
      "routes.ts",
      "user_new.ts",
      "user_v1_get.ts",
    ]);
    project.remove(PROTO);
    expect(await removedBy("all")).toEqual([
      "user.pb.ts",
      "services.ts",
      "user.ts",
      "user_grpc.ts",
      "user_v1_get.rpc.ts",
    ]);
  });

  test("an rpc's stub is no orphan to gen ctrl, even with an operation's kind of name", async () => {
    const proto =
      'syntax = "proto3"; service User { rpc Get(UserGetReq) returns (UserGetReq); } message UserGetReq {}';
    const project = new Project({ [PROTO]: proto, [API]: operation("List") });
    await project.gen("all");
    project.remove(`${DIR}/user_grpc.ts`);
    expect(await project.generate("--clear")).toEqual(UP_TO_DATE);
  });

  test.each([["all"], ["ctrl", "pb"], ["pb", "ctrl"]])(
    "cannot share a handler: %s",
    async (...commands) => {
      const project = new Project({ [PROTO]: userProto(["Get"]), [API]: operation("UserGet") });
      for (const command of commands.slice(0, -1)) await project.generate("", command);
      expect(await project.refused(commands.at(-1))).toContain(
        "an operation and an rpc of user would both have the handler userGetV1",
      );
    },
  );
});

describe("gen all", () => {
  test("runs whichever have sources, and fails if neither has", async () => {
    expect(await new Project({ [PROTO]: userProto(["Get"]) }).generate("", "all")).toContain(
      "created internal/controller/services.ts",
    );
    expect(await new Project({ "api/a/v1/a.ts": operation("Get") }).generate("", "all")).toContain(
      "created internal/controller/routes.ts",
    );
    expect(await new Project().refused("all")).toContain("there is no definition and no proto");
  });

  test("cleans up after protos that the config still names, and then says that they are gone", async () => {
    const config = { "hack/config.yaml": "gfcli: { gen: { pb: { path: manifest/protobuf } } }" };
    const project = await projectWith(["Get"], "", {
      ...config,
      "api/a/v1/a.ts": operation("Get"),
    });
    project.remove("manifest");
    expect(await project.generate("--clear", "all")).toContain(
      "removed internal/controller/services.ts",
    );
    expect(await project.gen("all")).toMatchObject({
      status: 0,
      stderr: expect.stringContaining(
        "manifest/protobuf - warning near-miss: there is no such folder",
      ),
    });
  });

  test("reports the errors of both, and writes nothing", async () => {
    const project = new Project({
      [PROTO]: "message {",
      "api/a/v1/a.ts": "export interface GetReq {}",
    });
    expect((await project.refused("all")).match(/error [\w-]+:/g)).toEqual([
      "error missing-res:",
      "error syntax:",
    ]);
  });

  test.each(["GetReq", 'Pick<GetReq, "name">'])(
    "lets a definition use a message that is not written yet: %s",
    async (type) => {
      const project = new Project({
        [PROTO]: userProto(["Get"]),
        "api/gate/v1/gate.ts": `import type { GetReq } from "../../user/v1/user.pb.js";\nexport type FindReq = ${type};\nexport interface FindRes {}`,
      });
      await project.generate("", "all");
      expect(project.read("api/gate/gate.ts")).toContain('["name", "string", { v: ["required"] }]');
      project.edit(PROTO, (text) => text.replace("v:required", "v:email"));
      expect(await project.generate("", "all")).toEqual([
        "updated api/gate/gate.ts",
        "updated api/user/v1/user.pb.ts",
      ]);

      project.edit(
        PROTO,
        (text) =>
          `${text.replace("string name = 1; // v:email", "Kind name = 1; // v:in:B")}enum Kind { A = 0; B = 1; }`,
      );
      await project.generate("", "all");
      expect(project.read("api/gate/gate.ts")).toContain('v: ["in:1"]');

      project.write({ "manifest/protobuf/user/v1/renamed.proto": project.read(PROTO) });
      project.remove(PROTO);
      expect(await project.refused("all")).toContain(
        'cannot find the module "../../user/v1/user.pb.js"',
      );
    },
  );
});

test("gen all lets a definition import, by an alias, a message that is not written yet", async () => {
  const project = new Project({
    "tsconfig.json": JSON.stringify({ compilerOptions: { paths: { "@/*": ["./*"] } } }),
    "manifest/protobuf/money.proto": 'syntax = "proto3"; message Money { int64 cents = 1; }',
    "api/shop/v1/shop.ts": `import type { Money } from "@/api/money.pb.js";
      export interface PayReq { amount: Money }\nexport interface PayRes {}`,
  });
  await project.generate("", "all");
  expect(project.read("api/shop/shop.ts")).toContain("cents");
});
