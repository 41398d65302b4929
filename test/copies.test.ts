// A header is copied with its file. gfgen removes and overwrites only what it wrote at that path.
import { cpSync } from "node:fs";
import { expect, test } from "vitest";
import { operation, Project, service } from "./support/project.js";

const CONTROLLERS = "internal/controller";
const PROTO = "manifest/protobuf/account/v1/account.proto";

async function generated() {
  const project = new Project({
    "hack/config.yaml": "gfcli:\n  gen:\n    ctrl: { sdkPath: sdk }\n",
    "api/user/v1/user.ts": operation("Create"),
    "api/ping/v1/ping.ts": operation("Ping"),
    [PROTO]: `${service("Account", "Login")}import "google/protobuf/empty.proto";
      message Nothing { google.protobuf.Empty empty = 1; }`,
  });
  await project.generate("", "all");
  return project;
}

const copiesIn = (stderr: string) => (stderr.match(/\S+(?= - warning copied-file)/g) ?? []).sort();

test("an edited copy of any generated file stays, with a warning, even once its source is gone", async () => {
  const project = await generated();
  const originals = {
    "sdk/user-patched.ts": "sdk/user.ts",
    "sdk/user_.ts": "sdk/user.ts",
    "sdk/client.ts": "sdk/core/client.ts",
    "sdk/main.ts": "sdk/index.ts",
    "sdk/core/client2.ts": "sdk/core/client.ts",
    "api/user/old.ts": "api/user/user.ts",
    "api/ping/user.ts": "api/user/user.ts",
    [`${CONTROLLERS}/admin-routes.ts`]: `${CONTROLLERS}/routes.ts`,
    [`${CONTROLLERS}/user/routes.ts`]: `${CONTROLLERS}/routes.ts`,
    [`${CONTROLLERS}/user/mock_new.ts`]: `${CONTROLLERS}/user/user_new.ts`,
    [`${CONTROLLERS}/backup/user/user_new.ts`]: `${CONTROLLERS}/user/user_new.ts`,
    [`${CONTROLLERS}/test-services.ts`]: `${CONTROLLERS}/services.ts`,
    [`${CONTROLLERS}/backup/account/account_grpc.ts`]: `${CONTROLLERS}/account/account_grpc.ts`,
    "api/account/v1/old.pb.ts": "api/account/v1/account.pb.ts",
    "api/account.pb.ts": "api/account/v1/account.pb.ts",
    "api/empty.pb.ts": "api/google/protobuf/empty.pb.ts",
  };
  const copies = Object.fromEntries(
    Object.entries(originals).map(([to, from]) => [to, `${project.read(from)}// patched\n`]),
  );
  project.write(copies);

  const expectKept = async (command: string) => {
    const { status, stderr } = await project.gen(command);
    expect([status, copiesIn(stderr)], stderr).toEqual([0, Object.keys(copies).sort()]);
    expect(project.files()).toMatchObject(copies);
  };
  await expectKept("all");
  await expectKept("all");
  project.remove("api/user/v1");
  project.remove(PROTO);
  await expectKept("all --clear");
  const left = Object.values(originals).filter((path) => project.has(path));
  expect([...new Set(left)]).toEqual([
    "sdk/core/client.ts",
    "sdk/index.ts",
    `${CONTROLLERS}/routes.ts`,
  ]);
});

test("an edited copy is not overwritten when a new module or stub needs its path", async () => {
  const project = await generated();
  project.write({
    "sdk/order.ts": `${project.read("sdk/user.ts")}// patched\n`,
    "api/order/v1/order.ts": operation("Pay"),
  });
  expect(await project.refused()).toMatch(/^sdk\/order.ts - error file-conflict: .* edited copy/);

  project.write({ "sdk/order.ts": project.read("sdk/user.ts") });
  expect(await project.generate()).toContain("updated sdk/order.ts");

  project.write({
    [`${CONTROLLERS}/order/order_v1_refund.ts`]: `${project.read("sdk/user.ts")}// patched\n`,
    "api/order/v1/refund.ts": operation("Refund"),
  });
  expect(await project.refused()).toContain("order_v1_refund.ts - error file-conflict");
});

test("a module that is renamed with its folders leaves no copy, and one that is copied does", async () => {
  const project = await generated();
  project.move("api/user", "api/member");
  project.move(`${CONTROLLERS}/user`, `${CONTROLLERS}/member`);
  project.move("manifest/protobuf/account", "manifest/protobuf/login");
  project.move(`${CONTROLLERS}/account`, `${CONTROLLERS}/login`);
  const { stdout, stderr } = await project.gen("all");
  expect(copiesIn(stderr)).toEqual([]);
  expect(stdout.match(/(?<=removed ).*/g)).toEqual([
    "api/account/v1/account.pb.ts",
    "api/member/user.ts",
    `${CONTROLLERS}/login/account_grpc.ts`,
    `${CONTROLLERS}/member/user_new.ts`,
    "sdk/user.ts",
  ]);

  cpSync(project.path("api/ping"), project.path("api/pong"), { recursive: true });
  expect(copiesIn((await project.gen("all")).stderr)).toEqual(["api/pong/ping.ts"]);
});

test("a *.pb.ts file that moved with a version folder is written again in its place", async () => {
  const project = new Project({
    "api/account/v1/account.ts": operation("Get"),
    [PROTO]: service("Account", "Login"),
  });
  await project.generate("", "all");
  project.move("api/account", "api/member");
  project.write({ [PROTO]: service("Account", "Login", "Logout") });
  expect((await project.gen("all")).stdout).toContain("removed api/member/v1/account.pb.ts");
  expect(project.has("api/account/v1/account.pb.ts")).toBe(true);
});

test("what was written under another source folder is still removed", async () => {
  const project = new Project({
    "api/shop/user/v1/user.ts": operation("Create"),
    "protos/main/account/v1/account.proto": 'syntax = "proto3"; message A {}',
  });
  await project.generate("-k sdk");
  await project.generate("-p protos", "pb");
  expect((await project.gen("ctrl -k sdk -s api/shop")).stdout).toContain(
    "removed sdk/shop_user.ts",
  );
  expect(await project.generate("-p protos/main", "pb")).toContain(
    "removed api/main/account/v1/account.pb.ts",
  );
});

test("a copy of an SDK file does not stop a rename", async () => {
  const project = await generated();
  const copy = { "lib/patched.ts": `${project.read("sdk/user.ts")}// patched\n` };
  project.write(copy);
  expect(await project.gen("rename user/v1 Create Add")).toMatchObject({ status: 0 });
  expect(project.files()).toMatchObject(copy);
});
