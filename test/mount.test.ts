// What is particular to each framework.
import express from "express";
import { fastify } from "fastify";
import { mount as mountOnExpress } from "gfgen/express";
import { mount as mountOnFastify } from "gfgen/fastify";
import { mount as mountOnHono } from "gfgen/hono";
import { Hono } from "hono";
import { expect, test } from "vitest";
import { type Host, running, runningHono } from "./support/hosts.js";
import { generated, route, serveGenerated } from "./support/service.js";

const api = await generated(
  route("post", "Echo", "{ n: number }", "EchoReq") + route("get", "Root", "{}", "{}", "/"),
);

test.each<[string, Host]>([
  [
    "a Fastify plugin with a prefix",
    async (options) => {
      const app = fastify();
      await app.register(async (scope) => mountOnFastify(scope, options), { prefix: "/:tenant" });
      app.post("/json", async ({ body }) => body);
      await app.listen({ host: "127.0.0.1", port: 0 });
      return running(app.server);
    },
  ],
  [
    "an Express router behind body parsers",
    async (options) => {
      const router = express.Router();
      mountOnExpress(router, options);
      const app = express().use(express.json(), express.urlencoded()).use("/:tenant", router);
      return running(
        app
          .post("/json", (request, response) => response.json(request.body))
          .listen(0, "127.0.0.1"),
      );
    },
  ],
  [
    "a Hono sub-app behind a middleware that reads the body",
    async (options) => {
      const inner = new Hono();
      mountOnHono(inner, options);
      const app = new Hono()
        .use(async (c, next) => (await c.req.text(), next()))
        .route("/:tenant", inner);
      app.post("/json", async (c) => c.json(await c.req.json()));
      return runningHono(app);
    },
  ],
])("mounts in %s, and the app's own bodies are still parsed", async (_, host) => {
  const { send } = await serveGenerated(api, { Echo: (_ctx, req) => req }, { prefix: "/v1" }, host);
  expect((await send("POST /acme/v1/echo", { n: 1 })).data).toEqual({ n: 1 });
  expect(
    (
      await send("POST /acme/v1/echo", "n=2", {
        "content-type": "application/x-www-form-urlencoded",
      })
    ).data,
  ).toEqual({ n: 2 });
  expect(await send("GET /acme/v1")).toMatchObject({ code: 0 });
  expect(await send("GET /acme/v1/")).toMatchObject({ code: 0 });
  expect(await send("POST /json", { a: 1 })).toMatchObject({ a: 1 });
});

test("every option is typed, on apps as people declare them", () => {
  const { project } = api;
  for (const name of ["express", "@types/express", "fastify", "hono"]) project.install(name);
  project.write({
    "main.ts": `
      import express from "express";
      import { fastify } from "fastify";
      import { mount as onExpress } from "gfgen/express";
      import { mount as onFastify } from "gfgen/fastify";
      import { mount as onHono } from "gfgen/hono";
      import { serve } from "gfgen/http";
      import { Hono } from "hono";
      import { routes } from "./internal/controller/routes.js";
      declare module "gfgen" {
        interface Context { user?: string }
      }
      onExpress(express(), { routes });
      onExpress(express.Router(), { routes, prefix: "/api" });
      onFastify(fastify({ logger: true }), { routes });
      onFastify(fastify({ http2: true }), { routes });
      onHono(new Hono<{ Variables: { id: number } }>().basePath("/api"), { routes });
      await serve({
        routes,
        security: {
          bearer: async (ctx) => (ctx.header("authorization") ? { user: "ann" } : false),
          // @ts-expect-error: a function that says nothing lets nobody in
          silent: () => {},
        },
        middleware: { timed: async (ctx, next) => { await next(); ctx.setHeader("x-user", ctx.user ?? ""); } },
        statusHandlers: { 404: () => ({ redirect: "/" }), 500: (ctx, { error }) => ctx.log.warn({ error }) },
        logHandlers: [(record, next) => next({ ...record, level: "info" })],
        openapi: new URL("openapi.json", import.meta.url),
      });`,
  });
  expect(project.compile("--noEmit")).toEqual([]);
});

test("on Hono, a handler's headers outweigh a middleware's, and the cookies of both are sent", async () => {
  const host: Host = (options) => {
    const app = new Hono().use(async (c, next) => {
      c.res.headers.set("cache-control", "public");
      c.header("set-cookie", "csrf=1");
      await next();
    });
    mountOnHono(app, options);
    return runningHono(app);
  };
  const Root = (ctx: any) => (
    ctx.setHeader("Cache-Control", "no-store"),
    ctx.setHeader("Set-Cookie", "session=1")
  );
  const { headers } = await (await serveGenerated(api, { Root }, {}, host)).send("GET /");
  expect([headers.get("cache-control"), headers.getSetCookie()]).toEqual([
    "no-store",
    ["csrf=1", "session=1"],
  ]);
});
