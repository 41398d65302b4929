import { spawn } from "node:child_process";
import { once } from "node:events";
import { request } from "node:http";
import { ApiError, Code } from "gfgen";
import { describe, expect, test, vi } from "vitest";
import { operation, Project } from "./support/project.js";
import { gate, generated, listen, route, startService } from "./support/service.js";

const PING = route("post", "Ping", "{ text?: string }", "{ text?: string }");
const TRACEPARENT = "00-0af7651916cd43dd8448eb211c80319c-b7ad6b7169203331-00";

describe("the envelope", () => {
  test("an unfilled stub answers 501 with code 58, and an unknown route 404 with 65", async () => {
    const { send, logs } = await listen((await generated(PING)).routes);
    expect(await send("POST /ping")).toMatchObject({
      status: 501,
      text: '{"code":58,"message":"Not Implemented","data":null}',
    });
    for (const line of ["POST /nowhere", "GET /ping", "POST /PING"]) {
      expect(await send(line)).toMatchObject({
        status: 404,
        text: '{"code":65,"message":"Not Found","data":null}',
      });
    }
    expect(await send("POST /%zz")).toMatchObject({ status: 400, code: 66 });
    expect(logs).toEqual([]);
  });

  test("a response holds its declared fields and no others", async () => {
    const user = {
      id: 2n ** 53n + 1n,
      password: "secret",
      seen: [new Date(0)],
      note: null,
      key: Uint8Array.of(1),
    };
    const { send } = await startService(
      `interface User { id: bigint; /** @name last_seen */ seen: Date[]; note?: string; key: Uint8Array }
       export interface GetReq {}
       /** @status 201 */ export interface GetRes extends User {}`,
      { Get: () => user },
    );
    const { status, text, headers } = await send("GET /t/get");
    expect(text).toBe(
      '{"code":0,"message":"OK","data":{"id":"9007199254740993","last_seen":["1970-01-01T00:00:00.000Z"],"key":"AQ=="}}',
    );
    expect([status, headers.get("content-type")]).toEqual([201, "application/json; charset=utf-8"]);
  });

  test.each([
    [
      { list: [{ owner: { password: "secret" } }] },
      "GetRes.list[0].owner is not of its declared type",
    ],
    [{ list: [{}] }, "GetRes.list[0].owner is missing"],
    [{ list: [], score: NaN }, "GetRes.score is NaN, which JSON cannot carry"],
  ])("a result that breaks its type is logged, not sent: %j", async (result, logged) => {
    const { send, logs } = await startService(
      route("get", "Get", "{}", "{ list: { owner: string }[]; score?: number }"),
      { Get: () => result },
    );
    expect((await send("GET /get")).text).toBe(
      '{"code":50,"message":"Internal Error","data":null}',
    );
    expect(logs[0].err.message).toBe(logged);
  });

  test("a Date's subclass is sent as it says, and changes no other time", async () => {
    class Zoned extends Date {
      override toISOString = () => "1970-01-01T08:00:00.000+08:00";
    }
    const { send } = await startService(route("get", "Get", "{}", "Date[]"), {
      Get: () => [new Zoned(0), new Date(1)],
    });
    expect((await send("GET /get")).data).toEqual([
      "1970-01-01T08:00:00.000+08:00",
      "1970-01-01T00:00:00.001Z",
    ]);
  });

  test("errors", async () => {
    let thrown: unknown;
    const { send, logs } = await startService(PING, { Ping: () => Promise.reject(thrown) });
    const answerTo = async (error: unknown) => {
      thrown = error;
      const { status, code, message } = await send("POST /ping");
      return [status, code, message];
    };
    expect(await answerTo(new ApiError(Code.NotFound, "No such user"))).toEqual([
      404,
      65,
      "No such user",
    ]);
    expect(await answerTo(new ApiError(Code.NotAuthorized))).toEqual([403, 61, "Not Authorized"]);
    expect(await answerTo(new ApiError(Code.BusinessValidationFailed))).toEqual([
      422,
      300,
      "Business Validation Failed",
    ]);
    expect(await answerTo(new ApiError(1001, "Taken"))).toEqual([400, 1001, "Taken"]);
    expect(await answerTo(new ApiError(1001, "Taken", { status: 409 }))).toEqual([
      409,
      1001,
      "Taken",
    ]);
    expect(logs).toEqual([]);

    for (const error of [
      new Error("secret"),
      "secret",
      undefined,
      { code: 51, status: 400, message: "secret" },
    ]) {
      expect(await answerTo(error)).toEqual([500, 50, "Internal Error"]);
      expect(logs.pop()).toMatchObject({
        level: "error",
        err: error,
        operation: "t/v1/Ping",
        traceId: expect.stringMatching(/^[\da-f]{32}$/),
      });
    }
    expect(() => new ApiError(Code.OK)).toThrow("other than 0");
    expect(() => new ApiError(1001, "", { status: 200 })).toThrow("from 400 to 599");
  });
});

test("the most specific route wins, whatever the order of declaration", async () => {
  const paths = [
    "/*all",
    "/u/*rest",
    "/{kind}/me",
    "/u/{id}",
    "/u/{id}.html",
    "/u/me",
    "/u",
    "/u/{id}/x",
    "/",
  ];
  const fields = "{ all?: string; rest?: string; kind?: string; id?: string }";
  const service = await startService(
    paths.map((path, index) => route("get", `R${index}`, fields, "{}", path)).join("") +
      route("all", "Any", fields, "{}", "/u/me"),
  );
  const routed = async (line: string) => {
    const req = await service.bound(line);
    return [paths[Number(service.seen().operation.at(-1))] ?? "any", req];
  };
  expect(await routed("GET /u/me")).toEqual(["/u/me", {}]);
  expect(await routed("PUT /u/me")).toEqual(["any", {}]);
  expect(await routed("GET //u///me/")).toEqual(["/u/me", {}]);
  expect(await routed("GET /%75/me")).toEqual(["/u/me", {}]);
  expect(await routed("GET /u")).toEqual(["/u", {}]);
  expect(await routed("GET /")).toEqual(["/", {}]);
  expect(await routed("GET /v/me")).toEqual(["/{kind}/me", { kind: "v" }]);
  expect(await routed("GET /u/a+b%2F%2525")).toEqual(["/u/{id}", { id: "a+b/%25" }]);
  expect(await routed("GET /u/a.b.html")).toEqual(["/u/{id}.html", { id: "a.b" }]);
  expect(await routed("GET /u/1/x")).toEqual(["/u/{id}/x", { id: "1" }]);
  expect(await routed("GET /u/1/y")).toEqual(["/u/*rest", { rest: "1/y" }]);
  expect(await routed("GET /v/1/y")).toEqual(["/*all", { all: "v/1/y" }]);
});

describe("start-up refuses", () => {
  test("a route that two versions claim", async () => {
    const project = new Project({
      "api/user/v1/a.ts": operation("Create"),
      "api/user/v2/a.ts": operation("Create"),
    });
    expect((await project.gen("ctrl")).stderr).toContain("--sdkStdVersion");
    const { routes } = await project.import("internal/controller/routes.ts");
    await expect(listen(routes)).rejects.toThrow(
      "user/v1/Create and user/v2/Create both claim POST /user/create",
    );
  });
});

describe("the context", () => {
  test("has the request's headers and trace, and sets the response's", async () => {
    let seen: any;
    const { send, logs } = await startService(PING, {
      Ping: ({ header, setHeader, setStatus, log, traceId, traceparent }) => {
        seen = { token: header("X-Token"), inherited: header("constructor"), traceId, traceparent };
        setHeader("Set-Cookie", ["a=1", "b=2"]);
        setStatus(202);
        log.info("hello");
      },
    });
    const { status, headers } = await send(
      "POST /ping",
      {},
      { "x-token": "t", traceparent: TRACEPARENT },
    );
    const traceId = TRACEPARENT.split("-")[1];
    expect(seen).toEqual({
      token: "t",
      inherited: undefined,
      traceId,
      traceparent: expect.stringMatching(`^00-${traceId}-(?!b7ad6b)[\\da-f]{16}-00$`),
    });
    expect([status, headers.getSetCookie(), headers.get("trace-id")]).toEqual([
      202,
      ["a=1", "b=2"],
      traceId,
    ]);
    expect(logs).toEqual([{ level: "info", message: "hello", traceId, operation: "t/v1/Ping" }]);

    await send("POST /ping", {}, { traceparent: `00-${"0".repeat(32)}-b7ad6b7169203331-01` });
    expect(seen.traceId).toMatch(/^(?!0{32})[\da-f]{32}$/);
  });

  test("refuses a header value that would start another header", async () => {
    const { send } = await startService(PING, {
      Ping: (ctx, req) => ctx.setHeader("X-Echo", req.text),
    });
    const { code, headers } = await send("POST /ping", { text: "a\r\nX-Evil: 1" });
    expect([code, headers.get("x-evil")]).toEqual([50, null]);
  });

  test("gains what the context option gives, which may refuse before validation", async () => {
    const context = async (ctx: any) => {
      if (!ctx.header("authorization")) {
        throw new ApiError(Code.NotAuthorized, "Sign in", { status: 401 });
      }
      return { user: ctx.header("authorization") };
    };
    const { send } = await startService(PING, { Ping: (ctx) => ({ text: ctx.user }) }, { context });
    expect(await send("POST /ping", "{malformed")).toMatchObject({ status: 401, code: 61 });
    expect((await send("POST /ping", {}, { authorization: "ann" })).data).toEqual({ text: "ann" });
  });

  test("is typed by declaration merging, and is any call's options", async () => {
    const { project } = await generated(PING);
    project.write({
      "main.ts": `
        import type { Context } from "gfgen";
        import { serve } from "gfgen/http";
        import { routes } from "./internal/controller/routes.js";
        import { createClient } from "./sdk/index.js";
        declare module "gfgen" {
          interface Context { user: string; headers: number; timeout: Date }
        }
        export const relay = (ctx: Context) => createClient({ url: ctx.user, fetch }).t.ping({}, ctx);
        await serve({ routes, context: (ctx) => ({ user: ctx.traceId, headers: 1, timeout: new Date() }) });
        // @ts-expect-error: what was added must be given
        await serve({ routes, context: () => ({}) });
        // @ts-expect-error: and so must the option
        await serve({ routes });`,
    });
    expect(project.compile("--noEmit")).toEqual([]);
  });

  test("is aborted when the caller goes away, and not when it is answered", async () => {
    const started = gate<AbortSignal>();
    let answered!: AbortSignal;
    const { api, logs } = await startService(PING, {
      Ping: async ({ signal }, req) => {
        if (!req.text) return void (answered = signal);
        started.open(signal);
        await once(signal, "abort");
        signal.throwIfAborted();
      },
    });
    await api.ping({});
    const caller = new AbortController();
    const call = api
      .ping({ text: "wait" }, { signal: caller.signal })
      .catch((error: Error) => error.name);
    const signal = await started.opened;
    expect(signal.aborted).toBe(false);
    caller.abort();
    await once(signal, "abort");
    expect([await call, answered.aborted, logs]).toEqual(["AbortError", false, []]);
  });
});

describe("the body limit", () => {
  test("is configurable, and holds for a body with no length, before its end", async () => {
    const { server, bound } = await startService(PING, {}, { bodyLimit: 20 });
    expect(await bound("POST /ping", { text: "short" })).toEqual({ text: "short" });

    const upload = request(`${server.url}/ping`, { method: "POST" });
    upload.write(`{"text":"${"a".repeat(20)}`);
    const [response] = await once(upload, "response");
    const [body] = await response.setEncoding("utf8").toArray();
    upload.destroy();
    expect([response.statusCode, JSON.parse(body)]).toEqual([
      413,
      { code: 66, message: "The request body is larger than 20 bytes", data: null },
    ]);
  });
});

describe("shutdown", () => {
  test("lets a request in flight finish, and takes no new one", async () => {
    const [started, finish] = [gate(), gate()];
    const { server, api } = await startService(
      PING,
      {
        Ping: async (_, req) => {
          started.open();
          await finish.opened;
          return req;
        },
      },
      { shutdownTimeout: Infinity },
    );
    const call = api.ping({ text: "in flight" });
    await started.opened;
    const closed = server.close();
    await vi.waitFor(() => expect(fetch(`${server.url}/none`)).rejects.toThrow("fetch failed"));
    finish.open();
    expect(await call).toEqual({ text: "in flight" });
    await closed;
  });

  test("cuts off a request that outlasts the timeout, and aborts its signal", async () => {
    const started = gate<AbortSignal>();
    const { server, api } = await startService(
      PING,
      { Ping: (ctx) => new Promise(() => started.open(ctx.signal)) },
      { shutdownTimeout: 1 },
    );
    const call = api.ping({}).catch(() => "cut off");
    const signal = await started.opened;
    await server.close();
    expect(await call).toBe("cut off");
    await vi.waitFor(() => expect(signal.aborted).toBe(true));
  });

  test.skipIf(process.platform === "win32")(
    "on SIGTERM, finishes the request and exits",
    async () => {
      const { project } = await generated(PING);
      project.edit("internal/controller/t/t_v1_ping.ts", (text) =>
        text.replace(
          "throw notImplemented()",
          "process.kill(process.pid); await new Promise((done) => setTimeout(done, 100)); return req ?? notImplemented()",
        ),
      );
      project.write({
        "main.ts": `
        import { serve } from "gfgen/http";
        import { routes } from "./internal/controller/routes.js";
        setInterval(() => {}, 1000);
        console.log((await serve({ routes, port: 0 })).url);`,
      });
      expect(project.compile()).toEqual([]);
      const child = spawn(process.execPath, ["dist/main.js"], { cwd: project.root });
      try {
        const exited = once(child, "exit");
        const [url] = await once(child.stdout.setEncoding("utf8"), "data");
        expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+/);
        const response = await fetch(`${url.trim()}/ping?text=last`, { method: "POST" });
        expect(await response.json()).toMatchObject({ data: { text: "last" } });
        expect(await exited).toEqual([0, null]);
      } finally {
        child.kill("SIGKILL");
      }
    },
  );
});
