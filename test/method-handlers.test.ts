// A handler that has become a method, or the like, is reported. No stub takes its place.
import { expect, test } from "vitest";
import { operation, Project, service } from "./support/project.js";

const DIR = "internal/controller/user";
const CREATE = `${DIR}/user_v1_create.ts`;
const IMPORTS = `import type { Context } from "gfgen";
import type { CreateReq, CreateReq as Input, ListReq } from "../../../api/user/v1/user.js";
import type * as v1 from "../../../api/user/v1/user.js";
import type { CreateReq as OrderReq } from "../../../api/order/v1/order.js";
`;
const PARAMS = "(ctx: Context, req: CreateReq)";
const CLASS = `export class UserController { async createV1${PARAMS} {} }`;

async function replacedBy(code: string, path = `${DIR}/controller.ts`) {
  const project = new Project({
    "api/user/v1/user.ts": `${operation("Create")}export interface ListReq {}\nexport interface ListRes {}\n`,
    "api/order/v1/order.ts": operation("Create"),
  });
  await project.generate();
  project.remove(CREATE);
  project.write({ [path]: IMPORTS + code });
  return project;
}

test.each([
  CLASS,
  `export class C { static createV1${PARAMS} {} }`,
  `export class C { createV1 = async ${PARAMS} => {} }`,
  `export const c = { createV1${PARAMS} {} };`,
  `export const c = { "createV1": guarded(async ${PARAMS} => {}) };`,
  "export const c: IUserV1 = { async createV1(ctx, req) {} };",
  "export const c = { createV1(req: Readonly<Input>) {} };",
  "export const c = { createV1(ctx: Context, { name }: v1.CreateReq) {} };",
  `export namespace c { export function createV1${PARAMS} {} }`,
  `export function make() { const createV1 = ${PARAMS} => {}; return { createV1 }; }`,
  `c.createV1 = function ${PARAMS} {};`,
  `export default async function ${PARAMS} {}`,
  `const handle = ${PARAMS} => {}; export default handle;`,
])("no stub is written beside %s", async (code) => {
  const project = await replacedBy(code);
  const said = await project.refused();
  expect(said).toMatch(/controller.ts:5:\d+.* error not-exported: [^]*export const createV1 =/);
  expect(said).toContain("Found 1 error.");
});

test("a method is wired once it is exported as the message advises", async () => {
  const project = await replacedBy(CLASS);
  const [, advice] = /`(export const .*?)`/.exec(await project.refused()) ?? [];
  project.edit(
    `${DIR}/controller.ts`,
    (text) =>
      `${text.replace(/.*OrderReq.*/, "")}\nconst controller = new UserController();\n${advice}`,
  );
  expect(await project.generate()).toEqual([`updated ${DIR}/user_new.ts`]);
});

test("a class outside the module's folder is reported, and a service there is not", async () => {
  const path = "internal/logic/user/controller.ts";
  const project = await replacedBy(CLASS, path);
  expect(await project.refused()).toContain("error unreachable-handler: createV1");
  project.edit(path, (text) => text.replace("ctx: Context, ", ""));
  expect(await project.generate()).toEqual([`created ${CREATE}`]);
});

test("an rpc's handler that is a method is reported", async () => {
  const project = new Project({ "manifest/protobuf/user/v1/auth.proto": service("Auth", "Login") });
  await project.generate("", "pb");
  project.edit(
    `${DIR}/auth_v1_login.rpc.ts`,
    (text) => `${text.replace("export async function", "export class Auth { async")}}`,
  );
  expect(await project.refused("pb")).toContain("error not-exported");
});

test("a mention, or a function that takes something else, still gets its stub", async () => {
  const project = await replacedBy(`
    export const call = ${PARAMS} => client.createV1(ctx, req);
    export const names = { createV1: "createV1" };
    export interface Port { createV1${PARAMS}: void }
    export abstract class Base { abstract createV1${PARAMS}: void }
    export class Ids { createV1(seed: string) {} static createV1() {} }
    export class Orders { createV1(ctx: Context, req: OrderReq) {} }
    export class Lists { createV1(ctx: Context, req: ListReq) {} }
    export default function validate(req: CreateReq) {}`);
  expect(await project.generate()).toEqual([`created ${CREATE}`]);
});
