// Connections that drop, say nothing, crawl, or go to an IP address over TLS.
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { once } from "node:events";
import { createServer, type Server } from "node:http";
import { connect } from "node:net";
import { setImmediate } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { discoveryFetch } from "gfgen/discovery";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { CHAT, CHAT_HANDLERS } from "./support/chat.js";
import { clientOf, failureOf, generatedPb, listenGrpc, withHandlers } from "./support/grpc.js";
import { HOSTS, running } from "./support/hosts.js";
import { gate, generated, route, serveGenerated } from "./support/service.js";
import { helloRecorder, identityAt } from "./support/tls.js";

const api = await generated(
  route("get", "Watch", "{}", "AsyncIterable<number>") +
    route("get", "Fetch", "{}", "ReadableStream<Uint8Array>") +
    route("get", "Wait", "{}") +
    route("get", "Get", "{}", "{ id: number }") +
    route("post", "Put", "{}"),
);
const { pb, services } = await generatedPb(CHAT);
const chat = withHandlers(services, CHAT_HANDLERS);
const identity = await identityAt("127.0.0.1");

const portOf = (address: string) => Number(address.split(":").at(-1));
const get = (path: string) => `GET ${path} HTTP/1.1\r\nHost: x\r\n\r\n`;

/** It keeps its own side open, as a client that has frozen does. */
async function socketTo(address: string) {
  const socket = connect({ port: portOf(address), host: "127.0.0.1", allowHalfOpen: true });
  let received = "";
  socket.on("data", (bytes) => (received += bytes)).on("error", () => {});
  onTestFinished(() => void socket.destroy());
  await once(socket, "connect");
  return Object.assign(socket, { received: () => received });
}

describe.each(Object.entries(HOSTS))("on %s", (_, host) => {
  test.each(["/watch", "/fetch", "/wait"])(
    "a dropped connection cancels every handler of %s that was pipelined on it",
    async (path) => {
      const count = { started: 0, aborted: 0, released: 0 };
      const start = (signal: AbortSignal) => {
        count.started++;
        return once(signal, "abort").then(() => count.aborted++);
      };
      const handlers = {
        async *Watch({ signal }: any) {
          const aborted = start(signal);
          try {
            yield 1;
            await aborted;
            for (;;) yield 2;
          } finally {
            count.released++;
          }
        },
        Fetch({ signal }: any) {
          void start(signal);
          return new ReadableStream({
            start: (controller) => controller.enqueue(new Uint8Array(1)),
            cancel() {
              count.released++;
            },
          });
        },
        Wait: ({ signal }: any) => start(signal).then(() => ({ released: count.released++ })),
      };
      const warn = vi.spyOn(process, "emitWarning");
      onTestFinished(() => warn.mockRestore());
      const { server } = await serveGenerated(api, handlers, {}, host);
      const socket = await socketTo(server.url);
      socket.write(get(path).repeat(15));
      await expect.poll(() => count.started).toBe(15);
      expect(count.aborted).toBe(0);

      socket.destroy();
      await expect.poll(() => count).toEqual({ started: 15, aborted: 15, released: 15 });
      expect(warn).not.toHaveBeenCalled();
    },
  );

  test("pipelined requests that were answered are not cancelled", async () => {
    const signals: AbortSignal[] = [];
    const Wait = ({ signal }: any) => void signals.push(signal);
    const { server } = await serveGenerated(api, { Wait }, {}, host);
    const socket = await socketTo(server.url);
    socket.write(get("/wait").repeat(3));
    await expect.poll(() => socket.received().match(/200 OK/g)?.length).toBe(3);
    await once(socket.end(), "close");
    expect(signals.map(({ aborted }) => aborted)).toEqual([false, false, false]);
  });
});

describe("a shutdown does not wait for a connection that has sent nothing", () => {
  const patient = { shutdownTimeout: Infinity };

  test("over HTTP, where a request in flight is still answered", async () => {
    const [entered, finish] = [gate(), gate()];
    const Wait = () => (entered.open(), finish.opened);
    const { server, send } = await serveGenerated(api, { Wait }, patient);
    const silent = await socketTo(server.url);
    const reply = send("GET /wait");
    await entered.opened;

    const closed = server.close();
    await once(silent, "end");
    finish.open();
    expect((await reply).status).toBe(200);
    await closed;
  }, 20_000);

  test.each([
    ["plain", {}],
    ["with TLS", { tls: identity }],
  ])(
    "over gRPC, %s",
    async (_, options) => {
      const { server, address } = await listenGrpc(chat, { ...patient, ...options });
      const silent = await socketTo(address);
      await clientOf(pb.Chat, address, "tls" in options ? { tls: { ca: identity.cert } } : {}).say(
        {},
      );
      await Promise.all([server.close(), once(silent, "end")]);
      expect(silent.readableEnded).toBe(true);
    },
    20_000,
  );

  test.each(["localhost", "0:0::ffff:127.0.0.1"])(
    "on the host %s",
    async (host) => {
      const { server, send } = await serveGenerated(api, {}, { ...patient, host });
      const silent = await socketTo(server.url);
      await send("GET /wait");
      await Promise.all([server.close(), once(silent, "end")]);
      expect(silent.received()).toBe("");
    },
    20_000,
  );

  test("and leaves alone those of another server on the same port", async () => {
    const other = await serveGenerated(api);
    const one = await serveGenerated(
      api,
      {},
      { host: "127.0.0.2", port: portOf(other.server.url) },
    );
    const silent = await socketTo(other.server.url);
    await other.send("GET /wait");
    await one.server.close();
    silent.write(get("/wait"));
    await expect.poll(silent.received).toContain("200 OK");
  });
});

test("a gRPC client that has frozen is cut off when the shutdown's time is up", async () => {
  const { server, address } = await listenGrpc(chat, { shutdownTimeout: 50 });
  const socket = await socketTo(address);
  socket.write("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n");
  await clientOf(pb.Chat, address).say({});
  await expect(server.close()).resolves.toBeUndefined();
}, 20_000);

test.each([
  ["nothing", ""],
  ["half of its headers", "POST /put HTTP/1.1\r\nHost"],
  ["half of its body", "POST /put HTTP/1.1\r\nHost: x\r\nContent-Length: 2\r\n\r\n{"],
])("a client that sends %s is cut once its time is up", async (_, text) => {
  const { server } = await serveGenerated(api);
  const accepted = gate<Server>();
  const onSocket = ({ socket }: any) => accepted.open(socket.server);
  subscribe("net.server.socket", onSocket);
  const socket = await socketTo(server.url);
  const inner = await accepted.opened;
  unsubscribe("net.server.socket", onSocket);
  expect(inner).toMatchObject({
    requestTimeout: 60_000,
    headersTimeout: 60_000,
    connectionsCheckingInterval: 1000,
  });

  // The test does not wait for the minute.
  Object.assign(inner, { requestTimeout: 1, headersTimeout: 1 });
  socket.write(text);
  await once(socket, "end");
  expect(socket.received()).toContain("408 Request Timeout");
});

describe("gRPC over TLS to an IP address", () => {
  test.each([{}, { serverName: "127.0.0.1" }])("sends no server name, with %j", async (more) => {
    const { address, hellos } = await helloRecorder(
      (await listenGrpc(chat, { tls: identity })).address,
    );
    const client = clientOf(pb.Chat, address, { tls: { ca: identity.cert, ...more } });
    expect((await client.say({ text: "a" })).text).toBe("a");
    expect(hellos).toEqual([expect.not.stringContaining("127.0.0.1")]);
  });

  test("refuses a certificate for another address", async () => {
    const other = await identityAt("127.0.0.2");
    const { address } = await listenGrpc(chat, { tls: other });
    const failure = await failureOf(
      clientOf(pb.Chat, address, { tls: { ca: other.cert } }).say({}),
    );
    expect(failure.message).toContain("127.0.0.1 is not in the cert's list");
  });
});

describe("discoveryFetch", () => {
  setFlagsFromString("--expose-gc");
  const collectGarbage: () => void = runInNewContext("gc");
  const fetchFrom = (url: string) =>
    discoveryFetch({
      registry: {
        description: "one instance",
        register: async () => {},
        deregister: async () => {},
        find: async (name) => [{ name, endpoints: [new URL(url).host], metadata: {} }],
      },
    });

  test("clones no response, so that an async onResponse cannot lose the body", async () => {
    const { server } = await serveGenerated(api, { Get: () => ({ id: 7 }) });
    const clone = vi.spyOn(Response.prototype, "clone");
    onTestFinished(() => clone.mockRestore());
    let seen: unknown;
    async function onResponse(response: Response) {
      const { url, status, statusText, ok, type, headers } = response;
      seen = [
        url,
        status,
        statusText,
        ok,
        type,
        headers.has("trace-id"),
        await response.clone().json(),
      ];
      for (let turn = 0; turn < 3; turn++) await setImmediate(collectGarbage());
    }
    const { t } = api.sdk.createClient({
      url: "http://t",
      fetch: fetchFrom(server.url),
      hooks: { onResponse },
    });
    expect(await t.get({})).toEqual({ id: 7 });
    expect(seen).toEqual([
      `${server.url}/get`,
      200,
      "OK",
      true,
      "basic",
      true,
      { code: 0, message: "OK", data: { id: 7 } },
    ]);
    expect(clone).not.toHaveBeenCalled();
  });

  test.each([
    [204, ""],
    [205, ""],
    [500, "{}"],
    [999, "{}"],
  ])("passes on a status of %d", async (status, body) => {
    const server = await running(
      createServer((_, response) =>
        response.writeHead(status, { "content-type": "application/json" }).end(body),
      ).listen(0, "127.0.0.1"),
    );
    onTestFinished(server.close);
    const response = await fetchFrom(server.url)("http://t/", {
      headers: { accept: "application/json" },
    });
    expect([response.status, await response.text()]).toEqual([status, body]);
  });
});
