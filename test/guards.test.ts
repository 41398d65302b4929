import { ApiError, Code } from "gfgen";
import { expect, test } from "vitest";
import { gate, generated, listen, serveGenerated } from "./support/service.js";

const api = await generated(`
  /** @security key, constructor */ export interface SecuredReq {}
  export interface SecuredRes {}
  /** @middleware cache */ export interface CachedReq { n: number }
  export interface CachedRes { n: number }`);

const start = (
  key: () => unknown,
  cache = (_: any, next: any) => next(),
  handler = (_: any, req: any) => req,
) =>
  serveGenerated(
    api,
    { Cached: handler },
    { security: { key, constructor: () => true }, middleware: { cache } },
  );

test.each([undefined, null, false, 0, "", "yes", new Error("no")])(
  "a security function that returns %j lets nobody in",
  async (verdict) => {
    const { send, seen } = await start(async () => verdict);
    expect([await send("POST /t/secured"), seen()]).toMatchObject([
      { status: 401, code: 61 },
      undefined,
    ]);
  },
);

test("a security function may refuse in its own words", async () => {
  const { send } = await start(() => Promise.reject(new ApiError(Code.SecurityReason, "Locked")));
  expect(await send("POST /t/secured")).toMatchObject({ status: 403, message: "Locked" });
});

test("a name that every object has is no function of the app's", async () => {
  await expect(
    listen(api.routes, { security: { key: () => true }, middleware: { cache() {} } }),
  ).rejects.toThrow("@security constructor");
});

test.each([
  ["answers by itself", () => ({ n: 7, secret: 1 }), { data: { n: 7 } }, 0],
  ["forgets to wait", (_: any, next: any) => void next(), { data: { n: 1 } }, 1],
  [
    "changes the result",
    async (_: any, next: any) => ({ n: (await next()).n + 1 }),
    { data: { n: 2 } },
    1,
  ],
  ["calls next twice", async (_: any, next: any) => (await next(), next()), { data: { n: 1 } }, 1],
])("a middleware that %s", async (_, cache, expected, runs) => {
  let count = 0;
  const { send } = await start(
    () => true,
    cache,
    (_ctx, req) => (count++, req),
  );
  expect([await send("POST /t/cached", { n: 1 }), count]).toMatchObject([expected, runs]);
});

test("a download that a middleware does not pass on is cancelled", async () => {
  const cancelled = gate();
  const refusing = async (_: unknown, next: any) =>
    Promise.reject(await next().then(() => new ApiError(1001)));
  const { send } = await start(
    () => true,
    refusing,
    () => new ReadableStream({ cancel: cancelled.open }),
  );
  expect(await send("POST /t/cached", { n: 1 })).toMatchObject({ code: 1001 });
  await cancelled.opened;
});
