import { once } from "node:events";
import { cpSync } from "node:fs";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { ApiError as ServerError, Code } from "gfgen";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { Project, readTree, REPO, tsconfig } from "./support/project.js";
import { generated, route, type Service, startService } from "./support/service.js";
import { AWKWARD } from "./support/values.js";

const DEFINITIONS = `
  interface Stored { id: bigint; tags: string[]; times: Date[]; byKey: Record<string, number>; bytes: Uint8Array;
    at: Date; ended: Date | null; seen?: Date; state: "on" | "off" }
  ${route("get", "Find", "{ id: string; ids?: number[]; none?: string | null; /** @in header @name X-Note */ note?: string }", "Stored", "/find/{id}")}
  ${route("post", "Echo", "{ /** @v length:2,5 */ name?: string; big?: bigint[]; bytes?: Uint8Array; n?: number }", "EchoReq")}
  ${route("get", "Texts", "{ /** @in header */ head: string | null; path: string; query: string | number; sparse?: [string, number?, string?] }", "TextsReq", "/texts/{path}")}
  ${route("head", "Check", "{}")}
  ${route("post", "Wait", "{}")}`;

describe("with our server", () => {
  let service: Service;
  beforeAll(async () => {
    service = await startService(DEFINITIONS, {
      Echo: (_, req) =>
        req.name === "deny" ? Promise.reject(new ServerError(Code.NotAuthorized, "No")) : req,
      Texts: (_, req) => req,
      Wait: (ctx) => once(ctx.signal, "abort"),
    });
  });

  test("integers past 2^53 and all 256 byte values come back unchanged", async () => {
    const req = {
      big: [2n ** 53n + 1n, -(2n ** 63n), 2n ** 64n - 1n],
      bytes: Uint8Array.from({ length: 100_000 }, (_, at) => at),
    };
    expect(await service.api.echo(req)).toStrictEqual(req);
  });

  test("a failure is an ApiError with the code, status, details and body", async () => {
    const message = "The name value `a` length must be between 2 and 5";
    const invalid = await service.api.echo({ name: "a" }).catch((error: unknown) => error);
    expect(invalid).toBeInstanceOf(service.sdk.ApiError);
    expect(invalid).toMatchObject({
      name: "ApiError",
      code: 51,
      status: 400,
      message,
      details: [{ path: "name", rule: "length", message }],
    });
    await expect(service.api.echo({ name: "deny" })).rejects.toMatchObject({
      status: 403,
      details: [],
      body: { code: 61, message: "No", data: null },
    });
  });

  test("a value of the wrong type is the server's to refuse, and one that cannot be sent is not sent", async () => {
    await expect(service.api.echo({ n: "many" })).rejects.toMatchObject({ code: 51 });
    await expect(service.api.echo({ n: NaN })).rejects.toThrow(
      "EchoReq.n is NaN, which JSON cannot carry",
    );
    await expect(service.api.find({})).rejects.toThrow("FindReq.id is missing");
    await expect(service.api.find({ id: "\ud800" })).rejects.toThrow(
      "FindReq.id is not valid Unicode",
    );
  });

  test.each([...AWKWARD, "[".repeat(101)])("%j is a path, query and header value", async (text) => {
    const req = { head: text, path: text, query: text };
    expect(await service.api.texts(req)).toStrictEqual(req);
  });

  test("a tuple may skip an optional item", async () => {
    const req = { head: null, path: "p", query: 1, sparse: ["a", undefined, "c"] };
    expect(await service.api.texts(req)).toStrictEqual(req);
  });

  test("a HEAD needs no body", async () => {
    expect(await service.api.check()).toEqual({});
  });

  test("a call ends at its timeout, or when its signal does", async () => {
    const { t } = service.sdk.createClient({ url: service.server.url, timeout: 20 });
    await expect(t.wait()).rejects.toMatchObject({ name: "TimeoutError" });
    await expect(service.api.wait({}, { timeout: 20 })).rejects.toMatchObject({
      name: "TimeoutError",
    });
    await expect(
      t.wait({}, { timeout: Infinity, signal: AbortSignal.timeout(20) }),
    ).rejects.toThrow("aborted due to timeout");
    await expect(t.wait({}, { signal: AbortSignal.abort(new Error("mine")) })).rejects.toThrow(
      "mine",
    );
  });
});

describe("with any other server", () => {
  let sdk: any;
  let url: string;
  let reply: [status: number, body: string];
  let received: IncomingMessage;
  const server = createServer((request, response) => {
    received = request;
    response.writeHead(reply[0]).end(reply[1]);
  });
  beforeAll(async () => {
    ({ sdk } = await generated(DEFINITIONS));
    await once(server.listen(0, "127.0.0.1"), "listening");
    url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  });
  afterAll(() => server.close());

  test("sends lists and reads replies in GoFrame's forms", async () => {
    const data =
      '"id":18446744073709551615,"tags":null,"times":["2024-01-02 15:04:05"],"byKey":null,"bytes":null,"at":"","ended":"","seen":"","state":"new","extra":1';
    reply = [200, `{"code":0,"message":"","data":{${data}}}`];
    const res = await sdk
      .createClient({ url: `${url}/base/` })
      .t.find({ id: "a/b", ids: [1, 2], none: null, note: "plain 100%" });
    expect([received.url, received.headers["x-note"]]).toEqual([
      "/base/find/a%2Fb?ids=%5B1%2C2%5D&none",
      "plain 100%",
    ]);
    expect(res).toStrictEqual({
      id: 2n ** 64n - 1n,
      tags: [],
      times: [new Date(2024, 0, 2, 15, 4, 5)],
      byKey: {},
      bytes: new Uint8Array(),
      at: new Date("0001-01-01T00:00:00Z"),
      ended: null,
      state: "new",
    });
  });

  test.each<[number, string, object]>([
    [200, '{"code":51,"message":"Bad name","data":null}', { code: 51, message: "Bad name" }],
    [
      200,
      "<html>Sign in</html>",
      { code: 64, message: "Unexpected reply (HTTP 200): <html>Sign in</html>" },
    ],
    [200, "", { code: 64 }],
    [200, "null", { code: 64, body: null }],
    [200, '{"code":0,"data":{"na', { code: 64 }],
    [200, '{"name":"no envelope"}', { code: 64 }],
    [
      403,
      '{"message":"Forbidden","reason":"ip"}',
      { code: 61, message: "Forbidden", body: { reason: "ip" } },
    ],
    [404, "Not Found", { code: 65, body: "Not Found" }],
    [500, '{"code":0,"message":"OK","data":{}}', { code: 64 }],
    [502, `{"code":"BAD_GATEWAY","details":[1]}`, { code: 64, details: [] }],
    [
      503,
      "x".repeat(5000),
      { code: 63, message: `Unexpected reply (HTTP 503): ${"x".repeat(200)}...` },
    ],
  ])("reply %# (%i) is an ApiError", async (status, body, expected) => {
    reply = [status, body];
    const error = await sdk
      .createClient({ url })
      .t.echo()
      .catch((thrown: unknown) => thrown);
    expect(error).toBeInstanceOf(sdk.ApiError);
    expect(error).toMatchObject({ status, ...expected });
  });

  test("an empty success is an error where fields were promised", async () => {
    for (reply of [
      [204, ""],
      [200, '{"code":0}'],
      [200, '{"code":0,"data":"text"}'],
    ] as (typeof reply)[]) {
      await expect(sdk.createClient({ url }).t.find({ id: "1" })).rejects.toMatchObject({
        name: "ApiError",
        code: 64,
      });
    }
    reply = [200, '{"code":0,"message":"","data":null}'];
    expect(await sdk.createClient({ url }).t.wait()).toEqual({});
  });

  test("takes headers, hooks and a fetch of the caller's", async () => {
    reply = [200, '{"code":0,"data":{}}'];
    const steps: string[] = [];
    const { t } = sdk.createClient({
      url,
      headers: async () => ({ Authorization: "client", "X-Both": "client", "X-None": undefined }),
      fetch: (target: string, init: RequestInit) => (steps.push("fetch"), fetch(target, init)),
      hooks: {
        onRequest: async (request: any) => request.headers.set("x-hook", request.method),
        onResponse: (response: Response) => steps.push(`response ${response.status}`),
      },
    });
    await t.echo({}, { headers: { "x-both": "call" } });
    expect(received.headers).toMatchObject({
      authorization: "client",
      "x-both": "call",
      "x-hook": "POST",
      "content-type": "application/json",
    });
    expect([steps, "x-none" in received.headers]).toEqual([["fetch", "response 200"], false]);
  });

  test("a handler's context passes on its trace, and nothing that the app added", async () => {
    reply = [200, '{"code":0,"data":{}}'];
    const relay = await startService(
      route("post", "Relay", "{}"),
      { Relay: (ctx) => sdk.createClient({ url }).t.echo({}, ctx) },
      { context: () => ({ headers: { authorization: "secret" } }) },
    );
    const { headers } = await relay.send("POST /relay");
    expect(received.headers.traceparent).toContain(headers.get("trace-id"));
    expect(received.headers.authorization).toBeUndefined();
  });
});

test("moved away from its project and packages, it compiles for a browser", async () => {
  const input = join(REPO, "fixtures/cases/imports");
  const project = new Project(readTree(join(input, "input")));
  cpSync(join(input, "packages"), project.path("node_modules"), { recursive: true });
  await project.generate("-k sdk");

  const options = {
    target: "ES2020",
    lib: ["ES2020", "DOM"],
    types: [],
    module: "preserve",
    declaration: true,
    isolatedDeclarations: true,
  };
  const elsewhere = new Project({
    "tsconfig.json": tsconfig(options),
    ...readTree(project.path("sdk")),
  });
  elsewhere.remove("node_modules");
  expect(elsewhere.compile("--noEmit")).toEqual([]);
});
