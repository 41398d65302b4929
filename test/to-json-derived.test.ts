// Types that are made from one with a `toJSON`, and so have it too.
import { expect, test } from "vitest";
import { Project } from "./support/project.js";
import { generated, route, serveGenerated } from "./support/service.js";

const MODEL = `
export class User {
  id = 1;
  password = "pw";
  toJSON() { return { id: this.id, password: this.password }; }
}
export class Vault { #key = "k"; toJSON() { return { id: 1, key: this.#key }; } }
export class Decimal { digits = [9]; toJSON(): string { return this.digits.join(""); } }
export class Price extends Decimal { half(): void {} }
export interface Plain { id: number; toJSON(): { id: number } }
export interface Session extends Omit<User, "password"> { token: string }
export interface Wider extends Plain { token: string }
export class Admin extends User { token = "t"; }
export type Blank<T> = { [K in keyof T]: K extends "password" ? undefined : T[K] };
export type Without<T, Key> = { [K in keyof T as Exclude<K, Key>]: T[K] };
export type Frozen<T> = T extends Function ? T : { readonly [K in keyof T]: Frozen<T[K]> };

export class Model<Row> {
  toJSON<T extends Row>(): T;
  toJSON(): object;
  toJSON(): object { return { ...this }; }
}
export class Post extends Model<{ title: string }> { title = "a"; draft = true; }
export interface Doc<Row> {
  toJSON<Other>(options?: { other: true }): Other[];
  toJSON(): Row;
}
export interface Open { toJSON<T>(): T }
`;
const api = (types: readonly string[]) => ({
  "model.ts": MODEL,
  "api/t/v1/t.ts": `import type * as m from "../../../model.js";
export interface GetReq {}
export interface GetRes {${types.map((type, at) => `\nf${at}: ${type};`).join("")} }`,
});

const REMOVES = "leaves out or changes fields";
const ADDS = "adds token to one with a toJSON";
const REFUSED = [
  ['Omit<m.User, "password">', REMOVES],
  ['Pick<m.User, "id" | "toJSON">[]', REMOVES],
  ['Readonly<Omit<m.User, "password">> | null', REMOVES],
  ['Omit<m.Vault, "key">', REMOVES],
  ['Omit<m.Post, "title">', REMOVES],
  ["m.Blank<m.User>", REMOVES],
  ['m.Without<m.User, "password">', REMOVES],
  ["m.User & { token: string }", ADDS],
  ['{ token: "t" } & m.Plain', ADDS],
  ["m.Decimal & { token: string }", ADDS],
  ["m.Session", REMOVES],
  ["m.Wider", ADDS],
  ["m.Admin", ADDS],
  ["m.Open", "toJSON is generic"],
];

test("a type whose toJSON would send other fields than it declares is an error", async () => {
  const said = await new Project(api(REFUSED.map(([type]) => type))).refused();
  const errors = said.match(/^\S+ - error.*/gm) ?? [];
  expect(errors).toHaveLength(REFUSED.length);
  for (const [at, [type, cause]] of REFUSED.entries()) {
    const name = /^m\.(\w+)$/.exec(type)?.[1] ?? `GetRes.f${at}`;
    const error = errors.find((one) => new RegExp(`(?:${name}|GetRes.f${at})\\b`).test(one));
    expect(error, type).toContain(cause);
  }
  expect(said).toContain("api/t/v1/t.ts:4:1 - error unsupported-type: GetRes.f0");
  expect(said).toContain('Omit<ReturnType<User["toJSON"]>, "field">');
});

test("one that changes no field is sent as its toJSON gives, and so is what the error advises", async () => {
  const types = [
    "Readonly<m.Decimal>",
    "m.Frozen<m.Decimal>",
    'm.Decimal & { readonly __brand: "usd" }',
    'm.Decimal & { unit: "usd" }',
    "m.Price",
    'Readonly<m.User> & { __brand: "saved" }',
    'Omit<ReturnType<m.User["toJSON"]>, "password">',
    "m.Post",
    "m.Doc<{ name: string }> & { name: string }",
  ];
  const service = await generated({
    "model.ts": MODEL,
    "api/t/v1/t.ts":
      'import type * as m from "../../../model.js";' +
      route("get", "Get", "{}", `{ all: [${types.join()}] }`),
  });
  const { Decimal, Post, Price, User } = await service.project.import("model.ts");
  const decimals = Array.from({ length: 4 }, () => new Decimal());
  const doc = { toJSON: () => ({ name: "n" }) };
  const { send } = await serveGenerated(service, {
    Get: () => ({
      all: [...decimals, new Price(), new User(), new User().toJSON(), new Post(), doc],
    }),
  });
  const objects = [{ id: 1, password: "pw" }, { id: 1 }, { title: "a" }, { name: "n" }];
  expect((await send("GET /get")).data.all).toEqual(["9", "9", "9", "9", "9", ...objects]);
});
