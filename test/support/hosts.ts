// Each way of serving routes, on loopback.
import { once } from "node:events";
import type { Server } from "node:http";
import type { AddressInfo } from "node:net";
import { serve as serveHono } from "@hono/node-server";
import express from "express";
import { fastify } from "fastify";
import { mount as mountOnExpress } from "gfgen/express";
import { mount as mountOnFastify } from "gfgen/fastify";
import { mount as mountOnHono } from "gfgen/hono";
import { serve } from "gfgen/http";
import { Hono } from "hono";

export type Host = (options: any) => Promise<{ url: string; close(): Promise<void> }>;

export async function running(server: Server) {
  if (!server.listening) await once(server, "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close: async () => {
      server.close();
      server.closeAllConnections();
    },
  };
}

export const runningHono = ({ fetch }: Pick<Hono, "fetch">) =>
  running(
    serveHono({ fetch, hostname: "127.0.0.1", port: 0, overrideGlobalObjects: false }) as Server,
  );

const APP_HEADERS = { "set-cookie": "app=1", vary: "Origin" };

/** Each app has a middleware that sets those before gfgen's routes, and a route GET /own after them. */
export const HOSTS = {
  serve: (options) => serve({ port: 0, handleSignals: false, ...options }),

  async fastify(options) {
    const app = fastify();
    app.addHook("preHandler", async (_, reply) => void reply.headers(APP_HEADERS));
    mountOnFastify(app, options);
    app.get("/own", async () => "the app's");
    await app.listen({ host: "127.0.0.1", port: 0 });
    return running(app.server);
  },

  async express(options) {
    const app = express();
    app.use((_, response, next) => (response.set(APP_HEADERS), next()));
    mountOnExpress(app, options);
    app.get("/own", (_, response) => response.send("the app's"));
    return running(app.listen(0, "127.0.0.1"));
  },

  async hono(options) {
    const app = new Hono();
    app.use(
      (c, next) => (
        Object.entries(APP_HEADERS).forEach(([name, value]) => c.header(name, value)),
        next()
      ),
    );
    mountOnHono(app, options);
    app.get("/own", (c) => c.text("the app's"));
    return runningHono(app);
  },
} satisfies Record<string, Host>;
