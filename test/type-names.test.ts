// Two types of one name, in the SDK and in OpenAPI.
import { expect, test } from "vitest";
import { Project } from "./support/project.js";

const FILE = "api/t/v1/t.ts";
const MODELS = {
  "model/billing.ts": "export interface Address { vat: string }",
  "model/shipping.ts": "export interface Address { street: string }",
};
const BILL = "bill: billing.Address;";
const SHIP = "ship: shipping.Address;";
const api = (fields: string, name = "Get") => `
import type * as billing from "../../../model/billing.js";
import type * as shipping from "../../../model/shipping.js";
export interface ${name}Req {}
export interface ${name}Res { ${fields} }`;

/** The first field of each exported type whose name matches. */
async function namesAfter(project: Project, files: Record<string, string> = {}, names = /Address/) {
  project.write(files);
  await project.generate("-k sdk -v --openapi openapi.json");
  const all = project
    .read("sdk/t.ts")
    .matchAll(/export interface (\w+) \{\n(?: *\/\*.*\n)? +(\w+)/g);
  return Object.fromEntries(
    [...all].filter(([, name]) => names.test(name)).map(([, name, field]) => [name, field]),
  );
}

function schemasOf(project: Project) {
  const { schemas } = JSON.parse(project.read("openapi.json")).components;
  return Object.fromEntries(
    Object.entries<any>(schemas)
      .filter(([name]) => name.includes("Address"))
      .map(([name, { required }]) => [name, required[0]]),
  );
}
const BY_FILE = { "model.billing.Address": "vat", "model.shipping.Address": "street" };

test.each([BILL + SHIP, SHIP + BILL])("the order of %s decides no name", async (fields) => {
  const project = new Project({ ...MODELS, [FILE]: api(fields) });
  expect(await namesAfter(project)).toEqual({
    ModelBillingAddress: "vat",
    ModelShippingAddress: "street",
  });
  expect(schemasOf(project)).toEqual(BY_FILE);
});

test("an exported name stays with its type as fields are added, reordered and edited", async () => {
  const project = new Project({ ...MODELS, [FILE]: api(SHIP) });
  expect(await namesAfter(project)).toEqual({ Address: "street" });
  const both = { Address: "street", ModelBillingAddress: "vat" };
  expect(await namesAfter(project, { [FILE]: api(BILL + SHIP) })).toEqual(both);
  expect(await namesAfter(project, { [FILE]: api(SHIP + BILL) })).toEqual(both);
  const swapped = {
    "model/billing.ts": MODELS["model/shipping.ts"],
    "model/shipping.ts": MODELS["model/billing.ts"],
  };
  expect(await namesAfter(project, swapped)).toEqual({
    Address: "vat",
    ModelBillingAddress: "street",
  });

  project.remove("node_modules/.cache");
  expect((await project.gen("ctrl -k sdk -v --openapi openapi.json --check")).status).toBe(0);
});

test("a name stays with its type when its namesake goes, and when it comes back", async () => {
  const project = new Project({ ...MODELS, [FILE]: api(BILL) });
  await namesAfter(project);
  const both = { Address: "vat", ModelShippingAddress: "street" };
  expect(await namesAfter(project, { [FILE]: api(SHIP + BILL) })).toEqual(both);
  for (const fields of [SHIP, `${SHIP} id: 1`]) {
    expect(await namesAfter(project, { [FILE]: api(fields) })).toEqual({
      ModelShippingAddress: "street",
    });
  }
  expect(await namesAfter(project, { [FILE]: api(SHIP + BILL) })).toEqual({
    ModelBillingAddress: "vat",
    ModelShippingAddress: "street",
  });
});

test("a computed type keeps its name when another use of it comes first", async () => {
  const paged = (fields: string) =>
    `${api(fields)}
    interface Page<T> { items: T[]; next?: Page<T>; tree: Tree<T> }
    interface Tree<T> { leaf: T; more: Tree<T>[] }`;
  const project = new Project({ ...MODELS, [FILE]: paged("a: Page<string>") });
  const names = { GetResA: "items", GetResTree: "leaf" };
  expect(await namesAfter(project, {}, /Res./)).toEqual(names);
  const first = paged("first: Page<string>; a: Page<string>");
  expect(await namesAfter(project, { [FILE]: first }, /Res./)).toEqual(names);
  const earlier = `export interface AllReq {} export interface AllRes { all: Page<string> }${first}`;
  expect(await namesAfter(project, { [FILE]: earlier }, /Res./)).toEqual(names);
});

test("the names that the first release gave are kept", async () => {
  const project = new Project({ ...MODELS, [FILE]: api(SHIP + BILL) });
  await namesAfter(project);
  project.edit("sdk/t.ts", (text) =>
    text
      .replaceAll(/\/\/ Declared as.*\n/g, "")
      .replaceAll("ModelShippingAddress", "Address")
      .replaceAll("ModelBillingAddress", "Address_2"),
  );
  expect(await namesAfter(project, { [FILE]: api(BILL + SHIP) })).toEqual({
    Address: "street",
    Address_2: "vat",
  });
});

test("an operation that is added to an earlier version takes no name from a later one", async () => {
  const project = new Project({
    ...MODELS,
    [FILE]: api("id: 1", "List"),
    "api/t/v2/t.ts": api(SHIP),
  });
  expect(await namesAfter(project, {}, /GetRes|Address/)).toEqual({
    GetRes: "ship",
    Address: "street",
  });
  expect(await namesAfter(project, { "api/t/v1/get.ts": api(BILL) }, /GetRes|Address/)).toEqual({
    GetRes: "ship",
    Address: "street",
    GetResV1: "bill",
    AddressV1: "vat",
  });
});

test("the order of modules decides no schema's name", async () => {
  const project = new Project({ ...MODELS, [FILE]: api(BILL), "api/a/v1/a.ts": api(SHIP) });
  await namesAfter(project);
  expect(schemasOf(project)).toEqual(BY_FILE);
});

test("namespaces tell types apart too", async () => {
  const project = new Project({
    [FILE]: `declare namespace Home { interface Address { room: string } }
      declare namespace Work { interface Address { desk: string } }
      export interface GetReq {}
      export interface GetRes { work: Work.Address; home: Home.Address }`,
  });
  expect(await namesAfter(project)).toEqual({ TV1THomeAddress: "room", TV1TWorkAddress: "desk" });
  expect(schemasOf(project)).toEqual({
    "t.v1.t.Home.Address": "room",
    "t.v1.t.Work.Address": "desk",
  });
});
