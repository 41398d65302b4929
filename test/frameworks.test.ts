// One behaviour, under `serve` and mounted on each framework.
import { once } from "node:events";
import { type IncomingMessage, request } from "node:http";
import { text as textOf } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { ApiError, Code } from "gfgen";
import { describe, expect, test, vi } from "vitest";
import { HOSTS } from "./support/hosts.js";
import { collect } from "./support/round-trip.js";
import { gate, generated, route, serveGenerated } from "./support/service.js";

const api = await generated(
  [
    route(
      "post",
      "Echo",
      "{\n/** @v length:2,9 */ name: string; id?: bigint; tags?: string[] }",
      "EchoReq",
    ),
    route(
      "get",
      "Item",
      "{ id: string; rest: string;\n/** @in header */ token?: string }",
      "ItemReq",
      "/items/{id}.json/*rest",
    ),
    route(
      "post",
      "Upload",
      "{ avatar: File; cover?: File;\n/** @v max-length:2 */ photos: File[]; title: string; stars: number; place?: { lat: number } }",
    ),
    route("get,head", "Blob", "{}", "Blob"),
    route("get", "File", "{}", "File"),
    route("get", "Stream", "{}", "ReadableStream"),
    route("get", "Watch", "{}", "AsyncIterable<{ at: Date; text?: string }>"),
    "/** @security bearer @middleware outer, inner */ export interface GuardedReq { n: number }\nexport interface GuardedRes { user?: string }",
  ].join("\n"),
  "--openapi openapi.yaml",
);
const ALL_BYTES = Uint8Array.from({ length: 256 }, (_, at) => at);
const pass = (_: unknown, next: () => unknown) => next();
const GUARDS = { security: { bearer: () => true }, middleware: { outer: pass, inner: pass } };

function formOf(...entries: [string, string | Blob][]) {
  const form = new FormData();
  for (const [name, value] of entries) form.append(name, value);
  return form;
}

/** A request that reads nothing of the response until it is asked to. */
async function raw(url: string, options = {}): Promise<IncomingMessage> {
  return (await once(request(url, { agent: false, ...options }).end(), "response"))[0];
}

/** Resolves with a count once it has stopped growing. */
async function settled(count: () => number) {
  for (let last = -1; last !== count(); await sleep(200)) last = count();
  return count();
}

describe.each(Object.entries(HOSTS))("%s", (name, host) => {
  const start = (handlers: Record<string, (ctx: any, req: any) => unknown> = {}, options = {}) =>
    serveGenerated(
      api,
      { Echo: (_, req) => req, Item: (_, req) => req, ...handlers },
      { ...GUARDS, ...options },
      host,
    );
  const isMounted = name !== "serve";

  test("binds JSON, forms, paths and headers, and answers in the envelope", async () => {
    const { send, api: client } = await start();
    const big = await send("POST /echo", '{ "name": "ann", "id": 9007199254740993 }');
    expect(big.text).toBe(
      '{"code":0,"message":"OK","data":{"name":"ann","id":"9007199254740993"}}',
    );
    expect(big.headers.get("trace-id")).toMatch(/^[\da-f]{32}$/);
    const form = await send("POST /echo", "name=a+b&tags=1&tags=2", {
      "content-type": "application/x-www-form-urlencoded",
    });
    expect(form.data).toEqual({ name: "a b", tags: ["1", "2"] });
    expect((await send("POST /echo", formOf(["name", "ann"], ["tags[]", "1"]))).data).toEqual({
      name: "ann",
      tags: ["1"],
    });
    const item = { id: `a/b %你好${"x".repeat(200)}`, rest: "c/d", token: "é" };
    expect(await client.item(item)).toEqual(item);
  });

  test("refuses what is invalid, malformed or too large, and hides a fault", async () => {
    const { send, logs } = await start(
      { Item: () => Promise.reject(new Error("secret")) },
      { bodyLimit: 50 },
    );
    expect(await send("POST /echo", { name: "a" })).toMatchObject({
      status: 400,
      code: 51,
      details: [{ path: "name" }],
    });
    expect(await send("POST /echo", "")).toMatchObject({ status: 400, code: 51 });
    expect(await send("POST /echo", "{")).toMatchObject({ status: 400, code: 53 });
    expect(await send("POST /echo", "<a/>", { "content-type": "text/xml" })).toMatchObject({
      status: 415,
      code: 66,
    });
    expect(await send("POST /echo", { name: "a".repeat(50) })).toMatchObject({
      status: 413,
      code: 66,
    });
    expect(await send("GET /items/1.json")).toMatchObject({
      status: 500,
      message: "Internal Error",
    });
    expect(logs).toMatchObject([{ level: "error", err: { message: "secret" } }]);
  });

  test("sends the status and the headers that a handler sets, beside the app's", async () => {
    const { send } = await start({
      Echo(ctx, req) {
        ctx.setStatus(202);
        ctx.setHeader("Set-Cookie", ["a=1", "b=2"]);
        ctx.setHeader("Vary", "X-Key");
        return req;
      },
    });
    const { status, headers } = await send("POST /echo", { name: "ann" });
    expect([status, headers.getSetCookie(), headers.get("vary")]).toEqual(
      isMounted ? [202, ["app=1", "a=1", "b=2"], "Origin, X-Key"] : [202, ["a=1", "b=2"], "X-Key"],
    );
  });

  test("survives a header that Node refuses only in sending", async () => {
    const { send } = await start({
      Echo: (ctx, req) => (ctx.setHeader("Trailer", "x"), req),
      Stream(ctx) {
        ctx.setHeader("Content-Length", "1");
        ctx.setHeader("Content-Disposition", 'attachment; filename="résumé"');
        return new Blob(["x"]).stream();
      },
    });
    await Promise.allSettled([send("POST /echo", { name: "ann" }), send("GET /stream")]);
    expect(await send("GET /items/1.json")).toMatchObject({ code: 0 });
  });

  test("takes a path that is spelled oddly only where no app's middleware could miss it", async () => {
    const { server } = await start({}, { prefix: "/api" });
    const base = isMounted ? "/api" : "";
    for (const path of ["//items/1.json", "/%69tems/1.json", "/items//1.json"]) {
      expect((await raw(server.url, { path: base + path })).resume().statusCode, path).toBe(
        isMounted ? 404 : 200,
      );
    }
  });

  test("aborts the context when the caller goes away", async () => {
    const started = gate<AbortSignal>();
    const { api: client } = await start({
      Echo: (ctx) => (started.open(ctx.signal), once(ctx.signal, "abort")),
    });
    const caller = new AbortController();
    client.echo({ name: "ann" }, { signal: caller.signal }).catch(() => {});
    const signal = await started.opened;
    expect(signal.aborted).toBe(false);
    caller.abort();
    await vi.waitFor(() => expect(signal.aborted).toBe(true), 10_000);
  });

  describe("files", () => {
    const described = async (file: File) => [
      file.name,
      file.type,
      new Uint8Array(await file.arrayBuffer()),
    ];
    const FIELDS: [string, string][] = [
      ["title", "t"],
      ["stars", "3"],
    ];

    test("go from the SDK beside ordinary fields, and arrive as they were", async () => {
      const { api: client, seen } = await start();
      const avatar = new File([ALL_BYTES], '头像 "1".png', { type: "image/png" });
      const fields = { title: "one\ntwo\r\n", stars: 4.5, place: { lat: 1 } };
      await client.upload({
        avatar,
        cover: new File([], "empty", { type: "a/b" }),
        photos: [avatar],
        ...fields,
      });
      const { req } = seen();
      expect(req).toMatchObject(fields);
      expect(await Promise.all([req.avatar, req.cover, ...req.photos].map(described))).toEqual([
        [avatar.name, "image/png", ALL_BYTES],
        ["empty", "a/b", new Uint8Array()],
        [avatar.name, "image/png", ALL_BYTES],
      ]);
    });

    test("come from a browser's form, with inputs that are empty, and lose any folder", async () => {
      const { bound } = await start();
      const req = await bound(
        "POST /upload",
        formOf(
          ["Avatar", new File(["a"], "../../up.png")],
          ["cover", new File([], "")],
          ["place[lat]", "2"],
          ["other", new File(["x"], "x")],
          ...FIELDS,
        ),
      );
      expect({ ...req, avatar: req.avatar.name }).toEqual({
        avatar: "up.png",
        photos: [],
        title: "t",
        stars: 3,
        place: { lat: 2 },
      });
    });

    test("are refused past a rule or a limit, and when the form is broken", async () => {
      const { bound } = await start(
        {},
        { fileSizeLimit: 1000, fileCountLimit: 4, bodyLimit: 2000 },
      );
      const upload = (avatar: string | Blob, photos: number, ...more: [string, string][]) =>
        bound(
          "POST /upload",
          formOf(
            ["avatar", avatar],
            ...Array.from({ length: photos }, (_, at): [string, File] => [
              `photos[${at}]`,
              new File(["p"], "p"),
            ]),
            ...FIELDS,
            ...more,
          ),
        );
      const sized = (bytes: number) => new File([new Uint8Array(bytes)], "a.png");
      expect((await upload(sized(1000), 2)).photos).toHaveLength(2);
      expect(await upload(sized(1001), 0)).toBe(
        '413 66 The file "a.png" is larger than 1000 bytes',
      );
      expect(await upload(sized(1), 3)).toMatch(/^400 51 The photos value .* lesser than 2$/);
      expect(await upload(sized(1), 4)).toBe("413 66 The request has more than 4 files");
      expect(await upload(sized(1), 0, ["x", "y".repeat(2001)])).toBe(
        "413 66 The request body is larger than 2000 bytes",
      );
      expect(await upload("text", 0)).toBe(
        "400 51 The avatar value `text` is not an uploaded file",
      );

      const broken =
        '--b\r\nContent-Disposition: form-data; name="avatar"; filename="a"\r\n\r\ncut';
      for (const [body, type] of [
        [broken, "; boundary=b"],
        [broken.replace('; filename="a"', ""), "; boundary=b"],
        ["x", "; boundary=b"],
        [broken, ""],
      ]) {
        expect(
          await bound("POST /upload", body, { "content-type": `multipart/form-data${type}` }),
        ).toMatch(/^400 53 Parse multipart/);
      }
    });
  });

  describe("a download", () => {
    test("has all of its bytes, its type, its length and its name", async () => {
      const file = new File([ALL_BYTES, new Uint8Array(600_000)], "报告 1.pdf", {
        type: "application/pdf",
      });
      const { api: client, send } = await start({
        File: () => file,
        Blob: () => new Blob([ALL_BYTES]),
        Stream: () => file.stream(),
      });
      const got = await client.file();
      expect([got.name, got.type]).toEqual([file.name, file.type]);
      const whole = Buffer.from(await file.arrayBuffer());
      for (const one of [got, await client.stream()]) {
        expect(whole.equals(Buffer.from(await new Response(one).arrayBuffer()))).toBe(true);
      }
      expect(new Uint8Array(await (await client.blob()).arrayBuffer())).toEqual(ALL_BYTES);
      const { headers, text } = await send("HEAD /blob");
      expect([headers.get("content-length"), headers.get("content-type"), text]).toEqual([
        "256",
        "application/octet-stream",
        "",
      ]);
    });

    test("that fails at once is an error, and later is cut off", async () => {
      let chunks = 0;
      const { api: client, logs } = await start({
        Stream: (ctx) => {
          ctx.setHeader("Content-Disposition", "attachment");
          let left = chunks;
          return new ReadableStream({
            async pull(controller) {
              await sleep(50);
              if (left-- === 0) throw new ApiError(Code.DbOperationError);
              controller.enqueue(ALL_BYTES);
            },
          });
        },
      });
      await expect(client.stream()).rejects.toMatchObject({ status: 500, code: 52 });
      chunks = 3;
      await expect(new Response(await client.stream()).arrayBuffer()).rejects.toThrow("terminated");
      expect(logs.map(({ err }) => err.code)).toEqual([52, 52]);
    });

    test("is cancelled when the caller goes before its first byte", async () => {
      const [asked, cancelled] = [gate(), gate()];
      const { api: client } = await start({
        Stream: () => new ReadableStream({ pull: () => asked.open(), cancel: cancelled.open }),
      });
      const caller = new AbortController();
      const call = client.stream({}, { signal: caller.signal });
      await asked.opened;
      caller.abort();
      await expect(call).rejects.toMatchObject({ name: "AbortError" });
      await cancelled.opened;
    });

    test("is read no faster than it is taken, and cancelled when the caller goes", async () => {
      let pulled = 0;
      const cancelled = gate();
      const stream = new ReadableStream({
        pull: (controller) => (pulled++, controller.enqueue(new Uint8Array(100_000))),
        cancel: cancelled.open,
      });
      const { server } = await start({ Stream: () => stream });
      const response = await raw(`${server.url}/stream`);
      expect(await settled(() => pulled)).toBeLessThan(200);
      response.destroy();
      await cancelled.opened;
    });
  });

  describe("events", () => {
    const EVENTS = [{ at: new Date(0), text: "one\ntwo\r\n\ndata: x" }, { at: new Date(1) }];

    test("are standard on the wire, and a typed loop in the SDK", async () => {
      const { api: client, send } = await start({
        async *Watch() {
          for (const event of EVENTS) yield { ...event, secret: 1 };
        },
      });
      expect(await collect(client.watch())).toEqual(EVENTS);
      const { headers, text } = await send("GET /watch");
      expect(headers.get("content-type")).toBe("text/event-stream");
      expect(text.replace(/^:\n\n/, "")).toBe(
        EVENTS.map((event) => `data: ${JSON.stringify(event)}\n\n`).join(""),
      );
    });

    test("have a failure's own status before the first, and the same error after it", async () => {
      let [count, thrown]: [number, unknown] = [0, new ApiError(Code.NotFound, "Gone")];
      const {
        api: client,
        send,
        logs,
      } = await start({
        async *Watch() {
          yield* EVENTS.slice(0, count);
          throw thrown;
        },
      });
      const outcome = async () => {
        const seen = [];
        try {
          for await (const event of client.watch()) seen.push(event);
        } catch (error: any) {
          seen.push([error.name, error.status, error.code, error.message]);
        }
        return seen;
      };
      expect(await send("GET /watch")).toMatchObject({ status: 404, code: 65 });
      expect(await outcome()).toEqual([["ApiError", 404, 65, "Gone"]]);
      count = 2;
      expect(await outcome()).toEqual([...EVENTS, ["ApiError", 404, 65, "Gone"]]);
      thrown = new Error("secret");
      expect((await outcome()).at(-1)).toEqual(["ApiError", 500, 50, "Internal Error"]);
      expect(logs).toMatchObject([{ err: thrown }]);
    });

    test("come as they happen, and end the handler when the loop is left", async () => {
      const ended = gate<boolean>();
      const { api: client, logs } = await start({
        async *Watch({ signal }) {
          try {
            yield EVENTS[0];
            await sleep(60_000, undefined, { signal });
          } finally {
            ended.open(signal.aborted);
          }
        },
      });
      for await (const event of client.watch()) if (event) break;
      expect([await ended.opened, logs]).toEqual([true, []]);
    });

    test("wait for a slow reader", async () => {
      let made = 0;
      const ended = gate();
      const { server } = await start({
        async *Watch() {
          try {
            for (; ; made++) yield { at: new Date(0), text: "x".repeat(10_000) };
          } finally {
            ended.open();
          }
        },
      });
      const response = await raw(`${server.url}/watch`);
      expect(await settled(() => made)).toBeLessThan(2000);
      response.destroy();
      await ended.opened;
    });
  });

  describe("guards", () => {
    test("run in order before the body is read, and may add to the context", async () => {
      const steps: string[] = [];
      const around = (step: string) => async (_: unknown, next: () => Promise<unknown>) => {
        steps.push(`${step} in`);
        await next().finally(() => steps.push(`${step} out`));
      };
      const { send } = await start(
        { Guarded: (ctx) => (steps.push("handler"), { user: ctx.user }) },
        {
          security: {
            bearer: (ctx: any) =>
              ctx.header("authorization") && { user: ctx.header("authorization") },
          },
          middleware: { inner: around("inner"), outer: around("outer") },
        },
      );
      expect(await send("POST /t/guarded", "{ malformed")).toMatchObject({ status: 401, code: 61 });
      expect(steps).toEqual([]);
      expect((await send("POST /t/guarded", { n: 1 }, { authorization: "ann" })).data).toEqual({
        user: "ann",
      });
      expect(steps.splice(0)).toEqual([
        "outer in",
        "inner in",
        "handler",
        "inner out",
        "outer out",
      ]);
      expect(await send("POST /t/guarded", {}, { authorization: "ann" })).toMatchObject({
        code: 51,
      });
      expect(steps).toEqual(["outer in", "inner in", "inner out", "outer out"]);
    });

    test.each([
      [
        { security: {} },
        "t/v1/Guarded has @security bearer, and there is no function of that name",
      ],
      [
        { middleware: { outer: pass, iner: pass } },
        "@middleware inner, and there is no function of that name: add it to the `middleware` option, which has outer, iner",
      ],
    ])("that are missing stop start-up: %j", async (options, message) => {
      await expect(start({}, options)).rejects.toThrow(message);
    });
  });

  test("status handlers replace a body or redirect, by host, for unknown routes too", async () => {
    const { send, server, logs } = await start(
      {
        Item: () => Promise.reject(new ApiError(Code.NotAuthorized)),
        Blob: () => Promise.reject(new ApiError(Code.ServerBusy)),
      },
      {
        statusHandlers: {
          404: (_: unknown, { url }: any) => `No ${url}`,
          400: (ctx: any, { error }: any) => (
            ctx.setHeader("x-why", "rules"),
            { json: error.details[0].path, status: 422 }
          ),
          403: () => ({ redirect: "/登录?next=a" }),
          503: () => Promise.reject(new Error("broken")),
        },
        statusHandlersByHost: {
          "Admin.example.com": { 404: () => ({ body: "<h1>404</h1>", type: "text/html" }) },
        },
      },
    );
    const seen = async (line: string, ...names: string[]) => {
      const { status, text, headers } = await send(line);
      return [status, text, ...names.map((one) => headers.get(one))];
    };
    expect(await seen("GET /nowhere?a=1", "content-type")).toEqual([
      404,
      "No /nowhere?a=1",
      "text/plain; charset=utf-8",
    ]);
    expect(await seen("POST /echo", "x-why")).toEqual([422, '"name"', "rules"]);
    expect(await seen("GET /items/1.json", "location")).toEqual([
      302,
      "",
      "/%E7%99%BB%E5%BD%95?next=a",
    ]);
    expect(await send("GET /blob")).toMatchObject({ status: 503, code: 63 });
    expect(logs.at(-1)).toMatchObject({ message: "A status handler failed" });
    const admin = await raw(`${server.url}/nowhere`, {
      headers: { host: "admin.example.com:8000" },
    });
    expect([admin.statusCode, admin.headers["content-type"], await textOf(admin)]).toEqual([
      404,
      "text/html",
      "<h1>404</h1>",
    ]);
    expect(await seen("GET /own")).toEqual(isMounted ? [200, "the app's"] : [404, "No /own"]);
  });

  test("the access log has each request's route and trace, and none of its values", async () => {
    const { send, logs } = await start(
      {
        async *Watch() {
          yield { at: new Date(0) };
          throw new ApiError(1001);
        },
      },
      { accessLog: true },
    );
    const { headers } = await send("GET /items/secret.json/secret?q=secret", undefined, {
      token: "secret",
    });
    await send("POST /echo", { name: "secret, and too long" });
    await send("GET /watch");
    await vi.waitFor(() => expect(logs).toHaveLength(3));
    expect(logs).toMatchObject([
      {
        message: "access",
        method: "GET",
        route: "/items/{id}.json/*rest",
        status: 200,
        code: 0,
        operation: "t/v1/Item",
        traceId: headers.get("trace-id"),
        durationMs: expect.any(Number),
      },
      { route: "/echo", status: 400, code: 51 },
      { route: "/watch", status: 200, code: 1001 },
    ]);
    expect(JSON.stringify(logs)).not.toContain("secret");
  });

  test("serves the document, and a page with all that it needs", async () => {
    const prefix = isMounted ? "/api" : "";
    const { send, server } = await start({}, { openapi: api.project.path("openapi.yaml"), prefix });
    const document = await send(`GET ${prefix}/api.json`);
    expect([document.openapi, document.servers]).toEqual([
      "3.1.0",
      isMounted ? [{ url: "/api" }] : undefined,
    ]);
    expect(await send(`POST ${prefix}/echo`, { name: "ann" })).toMatchObject({ code: 0 });

    const page = `${server.url}${prefix}/swagger`;
    const links = [
      ...(await send(`GET ${prefix}/swagger`)).text.matchAll(/(?:src|href|url)="(?!data:)(.*?)"/g),
    ];
    const statuses = links.map(async ([, link]) => (await fetch(new URL(link, page))).status);
    expect(await Promise.all(statuses)).toEqual([200, 200, 200, 200]);
  });

  test("leaves other requests to the app", async () => {
    const { send } = await start();
    for (const line of ["GET /nowhere", "GET /echo", "GET /items/no-such"]) {
      const { status, code } = await send(line);
      expect([status, code], line).toEqual([404, isMounted ? undefined : 65]);
    }
    expect((await send("GET /own")).status).toBe(isMounted ? 200 : 404);
  });
});
