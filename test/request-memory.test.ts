// A request's memory follows its size, whatever is in it.
import { once } from "node:events";
import { connect } from "node:net";
import { pathToFileURL } from "node:url";
import { createGunzip, gzipSync } from "node:zlib";
import fc from "fast-check";
import { fastify } from "fastify";
import { mount } from "gfgen/fastify";
import { beforeAll, describe, expect, test } from "vitest";
import { bind } from "../src/runtime/bind/binder.js";
import { Rulebook } from "../src/runtime/bind/rulebook.js";
import { isLongJson } from "../src/runtime/rules/is-json.js";
import { parseJson } from "../src/runtime/wire/json.js";
import { Linker } from "../src/runtime/wire/link.js";
import type { FieldSchema } from "../src/runtime/wire/table.js";
import { launch, untilReady } from "./support/daemon.js";
import { clientOf, failureOf, generatedPb, listenGrpc } from "./support/grpc.js";
import { type Heavy, HOSTILE, ORDINARY, SIZE } from "./support/heavy-requests.js";
import { HOSTS, running } from "./support/hosts.js";
import { emptyFolder, REPO, writeTree } from "./support/project.js";
import { SEED } from "./support/round-trip.js";
import { generated, listen, route, serveGenerated } from "./support/service.js";

/** A server of the built package, in a process whose heap has room for 20 times a request's size. */
async function cappedServer(cases: readonly Heavy[], size: number) {
  const folder = emptyFolder();
  const schemas = cases.map(({ type, options = {} }, at) => ({
    name: `R${at}`,
    methods: ["POST"],
    path: `/${at}`,
    req: { fields: [["v", type, options]] },
    res: { fields: [] },
  }));
  writeTree(folder, {
    "server.mjs": `
      import { serve } from "${pathToFileURL(`${REPO}/dist/runtime/http.js`).href}";
      const routes = ${JSON.stringify(schemas)}.map((schema) => ({
        operation: schema.name,
        internal: { schema, handler: () => ({}) },
      }));
      console.log((await serve({ routes, port: 0, config: false })).url);`,
  });
  // An idle server takes about 12 MB.
  const heap = `--max-old-space-size=${Math.ceil((20 * size) / 2 ** 20) + 12}`;
  const child = launch(process.execPath, [heap, `${folder}/server.mjs`]);
  await untilReady(child, () => child.output().includes("\n"));
  const url = child.output().trim();
  async function post(one: Heavy) {
    const headers = { "content-type": one.contentType ?? "application/json" };
    const response = await fetch(`${url}/${cases.indexOf(one)}`, {
      method: "POST",
      headers,
      body: one.body(),
    });
    return { status: response.status, text: await response.text() };
  }
  return { child, url, post };
}

describe("in a heap of 20 times the request's size", () => {
  const cases = { ...ORDINARY, ...HOSTILE };
  let server: Awaited<ReturnType<typeof cappedServer>>;
  const start = async () => void (server = await cappedServer(Object.values(cases), SIZE));
  beforeAll(start);

  test.each(Object.entries(cases))("%s", async (_, one) => {
    const { status, text } = await server.post(one).catch(async (error: unknown) => {
      await start();
      throw error;
    });
    expect(status, text.slice(0, 200)).toBe(one.status);
    expect(text.length).toBeLessThan(100_000);
  });

  test.each([
    ["application/json", '{"v":"', '"}'],
    [
      "multipart/form-data; boundary=b",
      '--b\r\nContent-Disposition: form-data; name="v"\r\n\r\n',
      "\r\n--b--\r\n",
    ],
  ])("%s in chunks of one byte", async (type, head, tail) => {
    const socket = connect(Number(new URL(server.url).port), "127.0.0.1");
    const at = Object.keys(cases).indexOf("plus signs in a form");
    const chunk = (text: string) => `${text.length.toString(16)}\r\n${text}\r\n`;
    socket.write(
      `POST /${at} HTTP/1.1\r\nHost: x\r\nContent-Type: ${type}\r\nTransfer-Encoding: chunked\r\n\r\n`,
    );
    socket.write(chunk(head) + chunk("a").repeat(400_000) + chunk(tail) + chunk(""));
    const [reply] = await Promise.race([once(socket, "data"), once(socket, "close")]);
    socket.destroy();
    expect(String(reply)).toContain("200 OK");
  });
});

test("8 MB of zeros for a list of lists is refused", async () => {
  const one = { ...HOSTILE["zeros for number[][]"], body: () => `{"v":[${"0,".repeat(4e6)}0]}` };
  const { status, text } = await (await cappedServer([one], 8e6)).post(one);
  expect([status, JSON.parse(text)]).toEqual([
    413,
    {
      code: 66,
      message:
        "The request has too many values: they would take more than 80000090 bytes of memory",
      data: null,
    },
  ]);
});

const api = await generated(
  route("post", "Put", "{ v: { a?: number }[] }") +
    route("get", "Find", "{ v: Date[] }") +
    route(
      "post",
      "Fill",
      '{\n/** @default [1] */ list: number[];\n/** @default {"a":[1]} */ any: unknown }',
    ),
);
const objects = (count: number) => `{"v":[${"{},".repeat(count - 1)}{}]}`;

describe.each(Object.entries(HOSTS))("valueMemoryLimit on %s", (_, host) => {
  test("has a default, and can be raised", async () => {
    const [usual, raised] = [
      await serveGenerated(api, {}, {}, host),
      await serveGenerated(api, {}, { valueMemoryLimit: Infinity }, host),
    ];
    expect(await usual.bound("POST /put", objects(400_000))).toMatch(/^413 66 .* 20971520 bytes/);
    expect((await raised.bound("POST /put", objects(400_000))).v).toHaveLength(400_000);
  });

  test("can be lowered, and holds for a query too", async () => {
    const { bound } = await serveGenerated(api, {}, { valueMemoryLimit: 10_000 }, host);
    expect((await bound("POST /put", objects(50))).v).toHaveLength(50);
    expect(await bound("POST /put", objects(100))).toMatch(/^413 66/);
    expect(await bound(`GET /find?${"v=1&".repeat(100)}`)).toMatch(/^413 66/);
  });
});

test("a valueMemoryLimit that is no number stops start-up", async () => {
  await expect(listen(api.routes, { valueMemoryLimit: "1mb" })).rejects.toThrow(
    "valueMemoryLimit must be a number of bytes, not 1mb",
  );
});

test("a body that the app decompresses is limited by what it becomes", async () => {
  const { send } = await listen(api.routes, {}, async (options) => {
    const app = fastify();
    app.addHook("preParsing", async (_request, _reply, payload) => payload.pipe(createGunzip()));
    mount(app, options);
    await app.listen({ host: "127.0.0.1", port: 0 });
    return running(app.server);
  });
  const refusal = async (count: number) =>
    (await send("POST /put", gzipSync(objects(count)), { "content-encoding": "gzip" })).message;
  expect(await refusal(1e6)).toContain("too many values");
  expect(await refusal(1e7)).toContain("larger than 8388608 bytes");
});

test("a handler that changes a default does not change the next request's", async () => {
  const seen: string[] = [];
  function Fill(_: unknown, req: any) {
    seen.push(JSON.stringify(req));
    req.list.push(2);
    req.any.a.push(2);
  }
  const { send } = await serveGenerated(api, { Fill });
  for (const body of [{}, {}, { other: 1 }, { other: 1 }]) await send("POST /fill", body);
  expect(seen).toEqual(Array(4).fill('{"list":[1],"any":{"a":[1]}}'));
});

test("of a wide type, only the fields that are sent or matter are read", () => {
  const node = new Linker().link({
    fields: [
      ...Array.from({ length: 200 }, (_, at): FieldSchema => [
        `f${at}`,
        "number",
        { optional: true, v: ["min:1"] },
      ]),
      ["with", "string", { optional: true, v: ["required-with:f9"] }],
      ["without", "string", { optional: true, v: ["required-without:f8"] }],
      ["filled", "number", { optional: true, default: "7" }],
      ["needed", "string"],
    ],
  });
  const rulebook = new Rulebook();
  rulebook.add(node);
  let reads = 0;
  const wire = new Proxy(
    { f100: 0, f9: 1, f20: 0 },
    { get: (sent, key) => (reads++, Reflect.get(sent, key)) },
  );
  const { value, report } = bind(node, wire, "", rulebook);
  expect(JSON.stringify(value)).toBe('{"f9":1,"f20":0,"f100":0,"filled":7}');
  expect(report.known().map(({ path }) => path)).toEqual([
    "f20",
    "f100",
    "with",
    "without",
    "needed",
  ]);
  expect(reads).toBeLessThan(20);
});

test("JSON is told from other text as JSON.parse tells it", () => {
  const parses = (text: string, parse: (text: string) => unknown) => {
    try {
      parse(text);
      return true;
    } catch {
      return false;
    }
  };
  const token = fc.constantFrom(
    ...'[ ] { } , : " \\ "a" 0 1 - .5 e1 null \t \u00a0 9007199254740993 9007199254740993:'.split(
      " ",
    ),
    " ",
    "",
  );
  const edited = fc
    .tuple(fc.json({ maxDepth: 3 }), fc.nat(), fc.nat(2), token)
    .map(([text, place, cut, added]) => {
      const at = place % (text.length + 1);
      return text.slice(0, at) + added + text.slice(at + cut);
    });
  const texts = fc.oneof(
    edited,
    fc.array(token, { maxLength: 6 }).map((parts) => parts.join("")),
  );
  const property = fc.property(texts, (text) => {
    const expected = parses(text, JSON.parse);
    expect([isLongJson(text), parses(text, parseJson)]).toEqual([expected, expected]);
  });
  fc.assert(property, {
    seed: SEED,
    numRuns: 5000,
    examples: [["{9007199254740993:1}"], ["[09007199254740993]"]],
  });
});

describe("over gRPC", async () => {
  const unset = Array.from({ length: 100 }, (_, at) => `bytes f${at} = ${at + 1};`).join(" ");
  const { pb, services } = await generatedPb(`
    service S { rpc Do(DoReq) returns (google.protobuf.Empty); }
    message Wide { ${unset} }
    message Counts { map<int32, int32> by_id = 1; map<string, Wide> by_name = 2; }
    message DoReq {
      repeated bytes blobs = 1;
      repeated int64 ids = 2;
      repeated Wide wide = 3;
      repeated Counts counts = 4;
      repeated double numbers = 5;
    }`);
  const many = (length: number, item: (at: number) => unknown) =>
    Array.from({ length }, (_, at) => item(at));
  const statusOf = async (req: object, options = {}) =>
    (await failureOf(clientOf(pb.S, (await listenGrpc(services, options)).address).do(req)))
      .grpcStatus;
  const [REFUSED, HANDLED] = [8, 12];

  test.each<[string, (count: number) => object]>([
    ["empty bytes", (count) => ({ blobs: many(count * 100, () => new Uint8Array()) })],
    ["64-bit integers", (count) => ({ ids: many(count * 300, () => 0n) })],
    ["fields that are not set", (count) => ({ wide: many(count, () => ({})) })],
    ["integer keys", (count) => ({ counts: many(count, () => ({ byId: { 1000: 1 } })) })],
    [
      "the values of a map",
      (count) => ({
        counts: [{ byName: Object.fromEntries(many(count, (at) => [`k${at}`, {}]) as []) }],
      }),
    ],
    ["packed numbers", (count) => ({ numbers: many(count * 1000, () => 1) })],
  ])("valueMemoryLimit counts %s", async (_, request) => {
    const options = { valueMemoryLimit: 1_000_000 };
    expect([await statusOf(request(10), options), await statusOf(request(50), options)]).toEqual([
      HANDLED,
      REFUSED,
    ]);
  });

  test("by default, 40 kB cannot take 500 MB, and 4 MB of ids is taken", async () => {
    expect(await statusOf({ wide: many(20_000, () => ({})) })).toBe(REFUSED);
    expect(await statusOf({ ids: many(1_000_000, () => 10_000_000n) })).toBe(HANDLED);
  });
});
