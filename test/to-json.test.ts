// Classes that say, with `toJSON`, how they are sent.
import { expect, test } from "vitest";
import { Project } from "./support/project.js";
import { generated, route, serveGenerated } from "./support/service.js";

const MODEL = `
export class Decimal {
  #digits: string;
  constructor(digits: string) { this.#digits = digits; }
  absoluteValue(): Decimal { return new Decimal(this.#digits.replace("-", "")); }
  toJSON(): string { return this.#digits; }
}
export class Money {
  private cents = 150;
  toJSON() { return { amount: new Decimal(String(this.cents / 100)), at: new Date(0) }; }
}
export class Bag<T> {
  #items: T[];
  constructor(...items: T[]) { this.#items = items; }
  toJSON(): T[] { return this.#items; }
}
export interface Time { toJSON: () => string | null }
`;
const IMPORT = 'import type { Bag, Decimal, Money, Time } from "../../../model.js";';
const RES = `{
  price: Decimal; old: Decimal | null; tax?: Decimal; all: Record<string, Decimal[]>;
  money: Money | Date; when: Money | Date; bag: Bag<Decimal>; time: Time; link: URL; again: URL;
  either: { cost: string } | { cost: Money };
}`;

const service = await generated(
  {
    "model.ts": MODEL,
    "api/t/v1/t.ts":
      IMPORT +
      route("get", "Get", "{}", RES) +
      route("get", "Sum", "{}", "Decimal") +
      route("get", "Plain", "{}", "{ user: { id: number } }"),
  },
  "--openapi openapi.json",
);
const { Bag, Decimal, Money } = await service.project.import("model.ts");
const price = new Decimal("9.90");
const link = new URL("https://example.com/a");
const { send, api, project } = await serveGenerated(service, {
  Get: () => ({
    price,
    old: null,
    all: { a: [price] },
    money: new Money(),
    when: new Date(0),
    bag: new Bag(price),
    time: { toJSON: () => null },
    link,
    again: link,
    either: { cost: new Money() },
  }),
  Sum: () => price,
  Plain: () => ({ user: { id: 1, toJSON: () => "other" } }),
});

test("a response has what toJSON gives, and the SDK reads it as that type", async () => {
  const money = { amount: "1.5", at: new Date(0) };
  expect(await api.get()).toEqual({
    price: "9.90",
    old: null,
    all: { a: ["9.90"] },
    money,
    when: new Date(0),
    bag: ["9.90"],
    time: null,
    link: link.href,
    again: link.href,
    either: { cost: money },
  });
  expect(await api.sum()).toBe("9.90");
});

test("toJSON is not called where the declared type has none", async () => {
  expect((await send("GET /plain")).data).toEqual({ user: { id: 1 } });
});

test("the SDK and OpenAPI have the type that toJSON gives", () => {
  const sdk = project.read("sdk/t.ts");
  for (const line of ["type Decimal = string;", "bag: Decimal[];", "again: string;"]) {
    expect(sdk).toContain(line);
  }
  const { schemas } = JSON.parse(project.read("openapi.json")).components;
  expect(schemas["model.Decimal"]).toEqual({ type: "string" });
  expect(schemas["model.Time"]).toEqual({ type: ["string", "null"] });
  expect(schemas["model.Money"].required).toEqual(["amount", "at"]);
});

test("in a request, each use is an error that names the class", async () => {
  const said = await new Project({
    "model.ts": MODEL,
    "api/t/v1/t.ts":
      IMPORT + route("post", "Set", "{\nprice: Decimal;\nmore: (Decimal | null)[];\nlink?: URL }"),
  }).refused();
  expect(said.match(/^\S+ - error.*/gm)).toEqual(
    [
      ["4", "price", "Decimal"],
      ["5", "more", "Decimal"],
      ["6", "link", "URL"],
    ].map(
      ([line, field, name]) =>
        `api/t/v1/t.ts:${line}:1 - error unsupported-type: SetReq.${field} cannot travel in a request: it is of type ${name}, which cannot be made from JSON`,
    ),
  );
});
