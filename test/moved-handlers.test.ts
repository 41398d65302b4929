// A handler that the user has moved is found. Where it cannot be used, no stub takes its place.
import { cpSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { type Files, filled, operation, Project, service } from "./support/project.js";

const DIR = "internal/controller/user";
const CREATE = `${DIR}/user_v1_create.ts`;
const INIT = `${DIR}/user_new.ts`;
const UP_TO_DATE = ["Everything is up to date."];
const UNTYPED = "export const createV1 = async () => ({ ok: true });\n";

/** With `createV1` written. */
async function started(files: Files = {}) {
  const project = new Project({ "api/user/v1/user.ts": operation("Create"), ...files });
  await project.generate("", "all");
  project.edit(CREATE, filled);
  return project;
}

describe("a handler in a subfolder stays wired", () => {
  test.each([
    ["a helper named after the folder", "auth", "auth/auth_utils.ts"],
    ["a helper named after a folder above", "auth/write", "auth/auth_utils.ts"],
    ["a helper in a folder named after the version", "v1", "v1/v1_utils.ts"],
    ["a file that is named as wiring is", "auth", "auth/auth_new.ts"],
    ["a file that is named as a stub is", "auth", "auth/auth_v1_helpers.ts"],
    ["an rpc's handler", "auth", "auth/login.rpc.ts"],
    ["a note", "auth", "auth/auth_notes.md"],
  ])("beside %s", async (_, folder, other) => {
    const project = await started();
    project.move(CREATE, `${DIR}/${folder}/create.ts`);
    project.edit(`${DIR}/${folder}/create.ts`, (text) => text.replace(/"[./]*api/, '"@/api'));
    project.write({
      "tsconfig.json": '{ "compilerOptions": { "paths": { "@/*": ["./*"] } } }',
      [`${DIR}/${other}`]: "export const helper = 1;\n",
    });
    await project.generate("--clear");
    expect(project.read(INIT)).toContain(`"./${folder}/create.js"`);
    project.remove(INIT);
    expect(await project.generate("--clear")).toEqual([`created ${INIT}`]);
  });

  test("with no types, under a stub's name, or wrapped", async () => {
    const project = await started();
    project.remove(CREATE);
    project.write({ [`${DIR}/auth/auth_create.ts`]: UNTYPED });
    expect(await project.generate()).toEqual([`updated ${INIT}`]);
    project.write({
      [`${DIR}/auth/auth_guard.ts`]:
        'import { createV1 as raw } from "./auth_create.js";\nexport const createV1 = () => raw();',
    });
    await project.generate();
    expect(project.read(INIT)).toContain("./auth/auth_guard.js");
  });

  test("if it is an rpc's, and keeps its file's name", async () => {
    const project = await started({
      "manifest/protobuf/user/v1/auth.proto": service("Auth", "Login"),
    });
    const moved = `${DIR}/auth/auth_v1_login.rpc.ts`;
    project.move(`${DIR}/auth_v1_login.rpc.ts`, moved);
    project.edit(moved, (text) => text.replace("../api", "../../api"));
    expect(await project.generate("--clear", "all")).toEqual([`updated ${DIR}/user_grpc.ts`]);
    expect(await project.generate("--clear", "all")).toEqual(UP_TO_DATE);
  });
});

test("a module does not adopt the handlers of a nested one that is gone", async () => {
  const project = await started({ "api/user/admin/v1/a.ts": operation("Ban") });
  project.edit(`${DIR}/admin/admin_v1_ban.ts`, filled);
  project.remove("api/user/admin/v1");
  await project.gen("ctrl");
  project.write({ "api/user/v1/ban.ts": operation("Ban") });
  const { status, stderr } = await project.gen("ctrl");
  expect([status, project.has(`${DIR}/user_v1_ban.ts`)]).toEqual([0, true]);
  expect(stderr).toMatch(/admin_v1_ban.ts:.* warning orphan-handler/);
});

describe("no stub is written for a handler that is", () => {
  test.each([
    "internal/controller/create.ts",
    "internal/controller/shared/create.ts",
    "internal/controller/order/create.ts",
    "internal/logic/create.ts",
    `${DIR}/admin/create.ts`,
  ])("moved to %s", async (path) => {
    const project = await started({
      "api/order/v1/a.ts": operation("Pay"),
      "api/user/admin/v1/a.ts": operation("Ban"),
    });
    project.move(CREATE, path);
    expect(await project.refused("ctrl --clear")).toMatch(
      new RegExp(`^${path}:.* error unreachable-handler: createV1`, "m"),
    );
    // As the message advises.
    project.write({ [`${DIR}/more.ts`]: `export { createV1 } from "../../../${path}";` });
    expect((await project.gen("ctrl")).status).toBe(0);
    expect([project.has(CREATE), project.read(INIT).includes("./more.js")]).toEqual([false, true]);
  });

  test("moved, in a clone that has no generated files", async () => {
    const project = await started();
    project.move(CREATE, "internal/controller/shared/create.ts");
    project.remove(INIT);
    expect(await project.refused()).toContain("error unreachable-handler");
  });

  test("turned into JavaScript", async () => {
    const project = await started();
    project.remove(CREATE);
    project.write({ [`${DIR}/create.js`]: UNTYPED });
    expect(await project.refused()).toContain("error unreachable-handler");
  });

  test.each(["async function", "export default async function"])("a bare %s", async (start) => {
    const project = await started();
    project.move(CREATE, `${DIR}/create.ts`);
    project.edit(`${DIR}/create.ts`, (text) => text.replace("export async function", start));
    expect(await project.refused()).toContain("error not-exported");
  });

  test("half typed, in a subfolder with a helper", async () => {
    const project = await started();
    project.remove(CREATE);
    project.write({ [`${DIR}/auth/auth_create.ts`]: "export async function createV1( {" });
    expect(await project.refused()).toContain("error syntax");
  });
});

test("a deleted handler gets a stub, whatever other modules, backups and packages have", async () => {
  const project = await started({ "api/order/v1/a.ts": operation("Create") });
  const handler = project.read(CREATE);
  cpSync(project.path("internal"), project.path("backup"), { recursive: true });
  project.write({
    "internal/controller/order/order_v1_create.ts": UNTYPED,
    "examples/one/package.json": "{}",
    "examples/one/create.ts": handler,
    "lib/other.ts": UNTYPED,
    "lib/broken.ts": "createV1(",
  });
  project.remove(CREATE);
  expect(await project.generate()).toEqual([`created ${CREATE}`]);
});

test("a copy does not take over from the handler that is in use", async () => {
  const project = await started();
  project.move(CREATE, `${DIR}/auth/create.ts`);
  await project.gen("ctrl");
  project.write({ [`${DIR}/copy.ts`]: project.read(`${DIR}/auth/create.ts`) });
  expect(await project.refused()).toContain("exported by both copy.ts and auth/create.ts");
});

test.each<[string, Files]>([
  ["in a subfolder", { [`${DIR}/auth/create.ts`]: UNTYPED }],
  [
    "re-exported",
    { "logic.ts": UNTYPED, [`${DIR}/a.ts`]: 'export { createV1 } from "../../../logic.js";' },
  ],
])("a stub that shares its file does not hide a handler that is %s", async (_, files) => {
  const project = new Project({ "api/user/v1/user.ts": operation("Create") });
  await project.generate();
  project.write({ ...files, [CREATE]: `${project.read(CREATE)}export const helper = 1;\n` });
  expect(await project.refused()).toContain("error duplicate-handler");
});

test("a rename leaves a nested module's handler of the same name alone", async () => {
  const project = await started({ "api/user/admin/v1/a.ts": operation("Create") });
  const theirs = project.edit(`${DIR}/admin/admin_v1_create.ts`, filled);
  expect(await project.gen("rename user/v1 Create Add")).toMatchObject({ status: 0, stderr: "" });
  expect(project.read(`${DIR}/admin/admin_v1_create.ts`)).toBe(theirs);
});
