// Events and downloads, where no framework has a say.
import { once } from "node:events";
import { createServer } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { running } from "./support/hosts.js";
import { Project } from "./support/project.js";
import { collect } from "./support/round-trip.js";
import { generated, listen, route, serveGenerated } from "./support/service.js";

const WATCH = route("get", "Watch", "{}", "AsyncIterable<{ n: number } | string>");
const api = await generated(WATCH + route("get", "Get", "{}", "File"));

async function* forever({ signal }: any) {
  yield { n: 1 };
  await once(signal, "abort");
}

/** The SDK, on a server that sends these chunks one at a time. */
async function clientOf(chunks: (string | Buffer)[], headers: Record<string, string>) {
  const server = await running(
    createServer(async (_, response) => {
      response.writeHead(200, headers);
      for (const chunk of chunks) await sleep(5, response.write(chunk));
      response.end();
    }).listen(0, "127.0.0.1"),
  );
  onTestFinished(() => server.close());
  return api.sdk.createClient({ url: server.url }).t;
}

test("the stub is a generator that answers 501, and --clear knows it for untouched", async () => {
  const { send } = await listen(api.routes);
  expect(await send("GET /watch")).toMatchObject({ status: 501, code: 58 });
  const project = new Project({ "api/t/v1/t.ts": WATCH });
  await project.generate();
  project.write({ "api/t/v1/t.ts": route("get", "Other", "{}") });
  expect(await project.generate("--clear")).toContain(
    "removed internal/controller/t/t_v1_watch.ts",
  );
});

test("the SDK reads events however another server writes and splits them", async () => {
  const text = Buffer.from(
    '\uFEFF: hi\r\n\r\nid: 1\r\nevent: tick\r\ndata: {"n":\r\ndata:1}\r\n\r\nretry: 5\n\ndata: 你好\r\rdata: cut',
  );
  const client = await clientOf(
    [...text].map((byte) => Buffer.of(byte)),
    { "content-type": "text/event-stream; charset=utf-8" },
  );
  expect(await collect(client.watch())).toEqual([{ n: 1 }, "你好"]);
});

test("a reply that is no stream of events is an ApiError", async () => {
  const client = await clientOf(["<h1>Sign in</h1>"], { "content-type": "text/html" });
  await expect(collect(client.watch())).rejects.toMatchObject({ name: "ApiError", code: 64 });
});

test("a download's name cannot lead out of a folder", async () => {
  const client = await clientOf(["x"], {
    "content-disposition": "attachment; filename*=UTF-8''..%2F..%5Cup.sh",
  });
  expect((await client.get()).name).toBe("up.sh");
});

test("the timeout covers only the wait for a stream, and the signal all of it", async () => {
  const { api: client } = await serveGenerated(api, {
    async *Watch(ctx) {
      yield "first";
      await sleep(700);
      yield* forever(ctx);
    },
  });
  const caller = new AbortController();
  const events = client.watch({}, { timeout: 500, signal: caller.signal })[Symbol.asyncIterator]();
  expect([(await events.next()).value, (await events.next()).value]).toEqual(["first", { n: 1 }]);
  const waiting = events.next();
  caller.abort();
  await expect(waiting).rejects.toMatchObject({ name: "AbortError" });
});

test("the headers do not wait for a first event that is long in coming", async () => {
  const { server } = await serveGenerated(api, {
    async *Watch({ signal }) {
      yield await once(signal, "abort");
    },
  });
  const response = await fetch(`${server.url}/watch`);
  expect(response.headers.get("content-type")).toBe("text/event-stream");
  await response.body?.cancel();
});

test("an event that breaks its type is logged, not sent", async () => {
  const { api: client, logs } = await serveGenerated(api, {
    async *Watch() {
      yield* ["first", { n: "secret" }];
    },
  });
  await expect(collect(client.watch())).rejects.toMatchObject({ code: 50 });
  expect(logs).toMatchObject([{ err: { message: "WatchRes.n is not of its declared type" } }]);
});

test("a shutdown ends a stream of events at once, and tells its reader", async () => {
  const {
    api: client,
    server,
    logs,
  } = await serveGenerated(api, { Watch: forever }, { shutdownTimeout: Infinity });
  const events = client.watch()[Symbol.asyncIterator]();
  await events.next();
  await server.close();
  await expect(events.next()).rejects.toMatchObject({ status: 503, code: 63 });
  expect(logs).toEqual([]);
});
