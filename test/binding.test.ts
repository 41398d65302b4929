// What a handler receives for a request that was written by hand.
import { beforeAll, describe, expect, test } from "vitest";
import { route, type Service, startService } from "./support/service.js";

const FIFTY = Array.from({ length: 50 }, (_, index) => `"v${index}"`).join(" | ");

let service: Service;
beforeAll(async () => {
  service = await startService(`
    interface Paging { /** @default 1 */ page: number; /** @d ["id"] */ sort: string[] }
    interface Listing extends Paging { /** @default 2024-01-02 */ since: Date; /** @default all */ scope?: string | null }
    interface Item { id: number; note?: string }
    type Nest = { a?: Nest; x: 1 } | { a?: Nest; y: 1 };
    export interface ListReq extends Listing { inner?: { /** @default 5 */ size: number } }
    export interface ListRes {}
    ${route(
      "all",
      "Any",
      `{
      n?: number; s?: string; b?: boolean; big?: bigint; at?: Date; bytes?: Uint8Array; maybe?: number | null;
      list?: string[]; numbers?: number[]; pair?: [string, number]; items?: (Item | null)[]; item?: Item;
      map?: Record<string, number | null>; fifty?: ${FIFTY}; userName?: string; raw?: unknown; nest?: Nest;
      constructor?: string; contact?: { email?: string } | { phoneNumber?: string };
      pets?: ({ kind: "cat" } | { kind: "dog" })[]; open?: Record<\`x-\${string}\`, string>; id?: \`user_\${number}\`;
      figure?: { kind: "circle"; radius: number } | { kind: "box"; side: number };
    }`,
    )}
    ${route("post", "Need", "{ name: string; nothing: string | null }")}
    ${route(
      "post",
      "Placed",
      `{
      userId: number;
      /** @in header @name X-Request-Id */ trace?: string;
      /** @in header */ apiKey?: string;
      /** @in cookie */ session?: string;
    }`,
      "{}",
      "/placed/:user_id",
    )}
  `);
});

const json = (body: unknown) => service.bound("POST /any", body);
const query = (text: string) => service.bound(`GET /any?${text}`);
const refusal = (message: string) => `400 51 ${message}`;

describe("presence", () => {
  test("a field that is not optional must be there", async () => {
    expect(await service.bound("POST /need", { nothing: null })).toBe(
      refusal("The name field is required"),
    );
    expect(await service.bound("POST /need", { name: null, nothing: null })).toBe(
      refusal("The name field is required"),
    );
    expect(await service.bound("POST /need", { name: "" })).toBe(
      refusal("The nothing field is required"),
    );
    expect(await service.bound("POST /need", { name: "", nothing: null })).toStrictEqual({
      name: "",
      nothing: null,
    });
  });

  test("absent, null, zero, false and empty stay apart", async () => {
    const sent = { n: 0, s: "", b: false, maybe: null, list: [], map: { "": 0, none: null } };
    expect(await json({ ...sent, big: null })).toStrictEqual(sent);
    expect(await service.bound("POST /any")).toStrictEqual({});
  });

  test("an item of an array of nullable objects still needs its fields", async () => {
    const { details } = await service.send("POST /any", { items: [null, { note: "x" }] });
    expect(details).toEqual([
      { path: "items[1].id", rule: "required", message: "The id field is required" },
    ]);
  });

  test("defaults come through two levels of extends, at any depth, and are fresh each time", async () => {
    const defaults = { page: 1, sort: ["id"], since: new Date(2024, 0, 2), scope: "all" };
    (await service.bound("GET /t/list")).sort.push("changed");
    expect(await service.bound("GET /t/list")).toStrictEqual(defaults);
    expect(await service.bound("GET /t/list?page=0&scope&inner={}")).toStrictEqual({
      ...defaults,
      page: 0,
      scope: null,
      inner: { size: 5 },
    });
  });

  test("unknown keys are dropped at every depth", async () => {
    expect(await json({ open: { "x-a": "1", role: "admin" } })).toStrictEqual({
      open: { "x-a": "1" },
    });
    expect(await json({ admin: true, item: { id: 1, admin: true } })).toStrictEqual({
      item: { id: 1 },
    });
  });
});

describe("conversion", () => {
  test("what converts is converted", async () => {
    expect(
      await json({
        n: "1.5",
        s: 12,
        b: "OFF",
        big: 7,
        list: "one",
        item: '{"id":"3"}',
        bytes: "-_8",
      }),
    ).toStrictEqual({
      n: 1.5,
      s: "12",
      b: false,
      big: 7n,
      list: ["one"],
      item: { id: 3 },
      bytes: Uint8Array.of(251, 255),
    });
  });

  test.each([
    [{ n: "abc" }, "The n value `abc` is not of valid float type"],
    [{ n: "" }, "The n value `` is not of valid float type"],
    [{ n: "0x10" }, "The n value `0x10` is not of valid float type"],
    [{ n: true }, "The n value `true` is not of valid float type"],
    ['{"n":1e999}', "The n value `Infinity` is not of valid float type"],
    ['{"s":1e999}', "The s value `Infinity` is not of valid string type"],
    [{ b: "maybe" }, "The b value `maybe` field must be true or false"],
    [{ big: 1.5 }, "The big value `1.5` is not an integer"],
    [{ big: 1e30 }, "The big value `1e+30` is not an integer"],
    [{ s: { a: 1 } }, 'The s value `{"a":1}` is not of valid string type'],
    [{ at: "2024-13-01" }, "The at value `2024-13-01` is not a valid datetime"],
    [{ bytes: "a b" }, "The bytes value `a b` is not valid base64"],
    [{ numbers: [1, null] }, "The numbers value `null` is not of valid float type"],
    [{ list: { a: 1 } }, 'The list value `{"a":1}` is not of valid array type'],
    [{ pair: ["a"] }, 'The pair value `["a"]` length must be 2'],
    [{ item: [] }, "The item value `[]` is not of valid object type"],
    [{ id: "user_x" }, "The id value `user_x` does not match the format: user_..."],
    [{ figure: { kind: "box", radius: 1 } }, "The side field is required"],
    [{ figure: 1 }, "The figure value `1` is not of valid object type"],
  ])("%j is refused", async (body, message) => {
    expect(await json(body)).toBe(refusal(message));
  });

  test("a union's member is chosen from JSON text and from loose names too", async () => {
    expect(await query('pets={"kind":"dog"}')).toStrictEqual({ pets: [{ kind: "dog" }] });
    for (const contact of ['{"phoneNumber":"1"}', { phone_number: "1" }]) {
      expect(await json({ contact })).toStrictEqual({ contact: { phoneNumber: "1" } });
    }
  });

  test("text is unwrapped once, however often it was wrapped", async () => {
    const wrapped = (times: number, text: string): string =>
      times === 0 ? text : JSON.stringify(wrapped(times - 1, text));
    expect(await query(`raw=${wrapped(4, "1")}`)).toStrictEqual({ raw: wrapped(3, "1") });
    expect(await json({ nest: JSON.stringify({ x: 1, a: JSON.stringify({ x: 1 }) }) })).toMatch(
      /^400 51 The a value/,
    );
  });

  test("a wrong tag is answered with all the right ones", async () => {
    const { details } = await service.send("POST /any", { figure: { kind: "star" } });
    expect(details).toEqual([
      {
        path: "figure.kind",
        rule: "type",
        message: 'The kind value `star` should be in enums of: ["circle","box"]',
      },
    ]);
  });

  test("a union of 50 literals gives one failure", async () => {
    const { details } = await service.send("POST /any", { fifty: "v50" });
    expect(details).toHaveLength(1);
    expect(details[0].message).toMatch(
      /^The fifty value `v50` should be in enums of: \["v0",.*"v49"\]$/,
    );
  });

  test("a bare integer arrives exactly", async () => {
    const text =
      '{"big":-9223372036854775807,"s":18446744073709551615,"n":9007199254740993,"raw":[9007199254740993],"list":["\\"9007199254740993"]}';
    expect(await json(text)).toStrictEqual({
      big: -9223372036854775807n,
      s: "18446744073709551615",
      n: 2 ** 53,
      raw: [2 ** 53],
      list: ['"9007199254740993'],
    });
  });

  test("a time with no zone is local", async () => {
    expect(await query("at=2024-01-02+03:04:05")).toStrictEqual({
      at: new Date("2024-01-02T03:04:05+08:00"),
    });
    expect(await json({ at: 1603710586 })).toStrictEqual({ at: new Date(1603710586000) });
  });

  test("unions inside unions are chosen without trying every path", async () => {
    let nest: object = { y: 1 };
    for (let depth = 0; depth < 90; depth++) nest = { a: nest, y: 1 };
    expect(await json({ nest })).toStrictEqual({ nest });
  });
});

describe("names", () => {
  test("match exactly, then ignoring case and separators", async () => {
    expect(await json({ USER_NAME: "loose" })).toStrictEqual({ userName: "loose" });
    expect(await json({ user_name: "loose", userName: "exact" })).toStrictEqual({
      userName: "exact",
    });
    expect(await query("user-name=a&item[ID]=1")).toStrictEqual({ userName: "a", item: { id: 1 } });
  });

  test("__proto__ and constructor are data", async () => {
    const body = await json(
      '{"__proto__":{"s":"x"},"constructor":"c","map":{"__proto__":1,"constructor":2}}',
    );
    expect(Object.entries(body)).toEqual([
      ["map", expect.anything()],
      ["constructor", "c"],
    ]);
    expect(Object.entries(body.map)).toEqual([
      ["__proto__", 1],
      ["constructor", 2],
    ]);

    const fromQuery = await query(
      "__proto__[polluted]=1&map[__proto__]=3&raw[constructor][prototype][polluted]=1",
    );
    expect(Object.entries(fromQuery.map)).toEqual([["__proto__", 3]]);
    expect(Object.getPrototypeOf(fromQuery.map)).toBe(Object.prototype);
    expect("polluted" in {}).toBe(false);
  });
});

describe("queries", () => {
  test.each([
    ["list=a,b", { list: ["a,b"] }],
    ["list=a&list=b", { list: ["a", "b"] }],
    ["list[]=a&list%5B%5D=b", { list: ["a", "b"] }],
    ["list=[]", { list: [] }],
    ["list=[draft]", { list: ["[draft]"] }],
    ["numbers=[1,2]", { numbers: [1, 2] }],
    ["n=1&n=2", { n: 2 }],
    ["s=a+b%2B%26=", { s: "a b+&=" }],
    ["s=null&maybe=null", { s: "null", maybe: null }],
    ["s&maybe", { maybe: null }],
    ["item[id]=1&item[note]=x", { item: { id: 1, note: "x" } }],
    ['item={"id":1}', { item: { id: 1 } }],
    ["items[][id]=1&items[][note]=x&items[][id]=2", { items: [{ id: 1, note: "x" }, { id: 2 }] }],
    ["figure[kind]=box&figure[side]=2", { figure: { kind: "box", side: 2 } }],
  ])("%s", async (text, expected) => {
    expect(await query(text)).toStrictEqual(expected);
  });

  test.each(["s=%ff", "item=1&item[id]=1", "item[id]=1&item=1"])(
    "%s is malformed",
    async (text) => {
      expect(await query(text)).toMatch(/^400 53 Parse Query failed: /);
    },
  );

  test("the body wins over the query", async () => {
    expect(await service.bound("POST /any?n=1&s=query", { s: "body" })).toStrictEqual({
      n: 1,
      s: "body",
    });
  });
});

describe("path, header and cookie fields", () => {
  test("are filled from their place, in any case", async () => {
    const headers = {
      "x-ReQuest-ID": "r1",
      "Api-Key": "k",
      cookie: 'other=1; session="a%20b"; session=later',
    };
    expect(await service.bound("POST /placed/7", undefined, headers)).toStrictEqual({
      userId: 7,
      trace: "r1",
      apiKey: "k",
      session: "a b",
    });
  });

  test("and from nowhere else", async () => {
    const forged = {
      userId: 8,
      user_id: 8,
      trace: "x",
      "X-Request-Id": "x",
      xrequestid: "x",
      apikey: "x",
      session: "x",
    };
    expect(await service.bound("POST /placed/7?userId=9&session=x", forged)).toStrictEqual({
      userId: 7,
    });
  });
});

describe("bodies", () => {
  test.each([
    ["{oops", {}, /^400 53 Parse JSON body failed: /],
    ["[1]", {}, /^400 53 Parse JSON body failed: the body must be an object$/],
    [Uint8Array.of(0x7b, 0xff, 0x7d), {}, /^400 53 The request body is not UTF-8 text$/],
    ["<a/>", { "content-type": "text/xml" }, /^415 66 Content-Type text\/xml is not supported/],
    ["{}", { "content-encoding": "gzip" }, /^415 66 Content-Encoding gzip is not supported/],
  ])("%j with %j is refused", async (body, headers, message) => {
    expect(await service.bound("POST /any", body, headers)).toMatch(message);
  });

  test("may be a form, JSON under a form's type, or JSON with a byte-order mark", async () => {
    const form = { "content-type": "application/x-www-form-urlencoded" };
    expect(await service.bound("POST /any", "n=1&list[]=a", form)).toStrictEqual({
      n: 1,
      list: ["a"],
    });
    expect(await service.bound("POST /any", "list=a&".repeat(10_001), form)).toMatch(
      /^400 53 .* more than 10000 keys/,
    );
    expect(await service.bound("POST /any", '{"n":1}', form)).toStrictEqual({ n: 1 });
    expect(await json('\uFEFF{"n":1}')).toStrictEqual({ n: 1 });
  });

  test("may nest 100 levels and no more", async () => {
    const nested = (levels: number) => `{"raw":${"[".repeat(levels - 1)}${"]".repeat(levels - 1)}}`;
    const tooDeep = "400 53 The value is nested more than 100 levels deep";
    expect(await json(nested(100))).toHaveProperty("raw");
    expect(await json(nested(101))).toBe(tooDeep);
    expect(await json(nested(3_000_000))).toBe(tooDeep);
    expect(await json({ s: "[".repeat(500) })).toHaveProperty("s");
    expect(await query(`raw${"[a]".repeat(101)}=1`)).toBe(tooDeep);
    expect(await query(`numbers=${"[".repeat(101)}`)).toBe(tooDeep);
  });

  test("may be 8 MiB and no more", async () => {
    const sized = (bytes: number) => `{"s":"${"a".repeat(bytes - 8)}"}`;
    expect((await service.send("POST /any", sized(8 * 1024 * 1024))).code).toBe(0);
    expect(await json(sized(8 * 1024 * 1024 + 1))).toBe(
      "413 66 The request body is larger than 8388608 bytes",
    );
  });
});
