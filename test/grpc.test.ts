// Our client and our server, on loopback.
import { execFile } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { ApiError, Code } from "gfgen";
import { connect, disconnect } from "gfgen/grpc";
import { generate } from "selfsigned";
import { describe, expect, test, vi } from "vitest";
import { Health } from "../src/runtime/grpc/health.js";
import { reflectionServices } from "../src/runtime/grpc/reflection.js";
import { CHAT, CHAT_HANDLERS } from "./support/chat.js";
import {
  clientOf,
  collect,
  failureOf,
  generatedPb,
  listenGrpc,
  withHandlers,
} from "./support/grpc.js";
import { REPO } from "./support/project.js";
import { route, startService } from "./support/service.js";

const { pb, services } = await generatedPb(CHAT);

async function chat(handlers = {}, serveOptions = {}, connectOptions = {}) {
  const served = await listenGrpc(
    withHandlers(services, { ...CHAT_HANDLERS, ...handlers }),
    serveOptions,
  );
  return { ...served, client: clientOf(pb.Chat, served.address, connectOptions) };
}

function gate<Value = void>() {
  let open!: (value: Value) => void;
  return { opened: new Promise<Value>((resolve) => (open = resolve)), open };
}

const throwing = (error: unknown) => ({ say: () => Promise.reject(error) });

describe("an error", () => {
  test.each([
    [
      new ApiError(Code.NotFound, "没有 100%"),
      { code: 65, status: 404, grpcStatus: 5, message: "没有 100%" },
    ],
    [new ApiError(Code.BusinessValidationFailed), { code: 300, status: 422, grpcStatus: 9 }],
    [new ApiError(1001, "Taken", { status: 409 }), { code: 1001, status: 409, grpcStatus: 6 }],
    [
      new ApiError(Code.NotAuthorized, "", { status: 401 }),
      { code: 61, status: 401, grpcStatus: 16 },
    ],
    [
      new ApiError(1002, "Try again", { grpcStatus: 10 }),
      { code: 1002, status: 409, grpcStatus: 10 },
    ],
    [new ApiError(1003, "half \ud800"), { message: "half \ufffd" }],
  ])("that is meant for the caller reaches them: %s", async (thrown, expected) => {
    const { client, logs } = await chat(throwing(thrown));
    const error = await failureOf(client.say({}));
    expect(error).toBeInstanceOf(ApiError);
    expect(error).toMatchObject(expected);
    expect(logs).toEqual([]);
  });

  test("must have a gRPC status that there is", () => {
    expect(() => new ApiError(1001, "", { grpcStatus: 0 })).toThrow("from 1 to 16");
  });

  test.each([
    ["a throw", throwing(new Error("secret")), "secret"],
    [
      "a response of another type",
      { say: () => ({ least: "1" }) },
      "SayRes.least is not a valid int64",
    ],
  ])("from %s is logged, and kept from the caller", async (_, handlers, logged) => {
    const { client, logs } = await chat(handlers);
    expect(await failureOf(client.say({}))).toMatchObject({
      code: 50,
      grpcStatus: 13,
      message: "Internal Error",
    });
    expect(logs).toMatchObject([
      { level: "error", operation: "t.v1.Chat/Say", err: { message: logged } },
    ]);
  });

  test("is cut to fit the trailers, however much it says", async () => {
    const details = Array.from({ length: 100 }, (_, at) => ({
      path: `a[${at}]`,
      rule: "r",
      message: "错".repeat(50),
    }));
    const { client } = await chat(throwing(new ApiError(1001, "错".repeat(50_000), { details })));
    const error = await failureOf(client.say({}));
    expect(error.message).toBe(`${"错".repeat(341)}...`);
    expect(error.details).toEqual(details.slice(0, 15));
  });

  test("is sent whatever its details hold", async () => {
    const detail: any = { path: "id", rule: "exists", message: "No", id: 1n };
    const { client } = await chat(throwing(new ApiError(1001, "", { details: [detail] })));
    expect((await failureOf(client.say({}))).details).toMatchObject([{ path: "id" }]);
    detail.id = detail;
    expect(await failureOf(client.say({}))).toMatchObject({ code: 1001, details: [] });
  });

  test("for a small request that stands for millions of fields is RESOURCE_EXHAUSTED", async () => {
    const fields = Array.from({ length: 500 }, (_, at) => `int32 f${at} = ${at + 1};`).join(" ");
    const wide = await generatedPb(
      `service S { rpc Do(DoReq) returns (google.protobuf.Empty); } message DoReq { repeated Wide all = 1; } message Wide { ${fields} }`,
    );
    const client = clientOf(wide.pb.S, (await listenGrpc(wide.services)).address);
    const statusFor = async (length: number) =>
      (await failureOf(client.do({ all: Array.from({ length }, () => ({})) }))).grpcStatus;
    expect([await statusFor(100), await statusFor(4200)]).toEqual([12, 8]);
  });

  test("in mid-stream comes after the messages before it", async () => {
    const { client } = await chat({
      async *listen(ctx: any, req: any) {
        yield* CHAT_HANDLERS.listen(ctx, req);
        throw new ApiError(Code.NotFound);
      },
    });
    for (const count of [1, 3, 200]) {
      let heard = 0;
      const listen = async () => {
        for await (const { index } of client.listen({ count })) {
          heard = await sleep(count === 3 ? 20 : 0, index + 1);
        }
      };
      expect([(await failureOf(listen())).code, heard]).toEqual([65, count]);
    }
  });

  test("of the connection is an ApiError too, whose text a gateway does not pass on", async () => {
    const { server, client } = await chat();
    await server.close();
    const error = await failureOf(client.say({}));
    expect(error).toMatchObject({
      code: 63,
      status: 503,
      grpcStatus: 14,
      message: expect.stringContaining(server.address),
    });

    const gateway = await startService(route("get", "Via", "{}"), {
      Via: (ctx) => client.say({}, ctx),
    });
    expect(await gateway.send("GET /via")).toMatchObject({
      status: 503,
      code: 63,
      message: "Server Is Busy",
    });
    expect(gateway.logs).toMatchObject([
      { err: { message: expect.stringContaining(server.address) } },
    ]);
  });

  test("in the caller's own request is theirs, and nothing is sent", async () => {
    const say = vi.fn<() => void>();
    const { client } = await chat({ say });
    await expect(client.say({ text: 1 })).rejects.toThrow("SayReq.text is not a valid string");
    await expect(client.say({}, { metadata: { token: "sécret" } })).rejects.toThrow(
      /^Metadata token is not printable ASCII/,
    );
    expect(say).not.toHaveBeenCalled();
  });

  test("for a message past the limit is RESOURCE_EXHAUSTED, at either end", async () => {
    const load = new Uint8Array(5 * 2 ** 20);
    const { client, address } = await chat({
      async *listen() {
        yield { load };
      },
    });
    expect((await failureOf(client.tell([{ text: "a", load }]))).grpcStatus).toBe(8);
    expect((await failureOf(client.listen({}))).grpcStatus).toBe(8);
    expect(
      await collect(clientOf(pb.Chat, address, { messageLimit: Infinity }).listen({})),
    ).toHaveLength(1);
  });
});

describe("each message of a stream is validated", () => {
  const REFUSAL = { code: 51, grpcStatus: 3, message: "The text field is required" };

  test("before the handler sees it", async () => {
    const heard: string[] = [];
    const { client } = await chat();
    const talk = async () => {
      for await (const { text } of client.talk([{ text: "a" }, {}, { text: "c" }])) {
        heard.push(text);
      }
    };
    expect(await failureOf(talk())).toMatchObject(REFUSAL);
    expect(heard).toEqual(["A"]);
  });

  test("even if the handler catches the refusal", async () => {
    const { client } = await chat({
      tell: (ctx: any, req: any) => CHAT_HANDLERS.tell(ctx, req).catch(() => ({})),
    });
    expect(await failureOf(client.tell([{}]))).toMatchObject(REFUSAL);

    async function* talk(ctx: any, requests: any) {
      await collect(requests).catch(() => {});
      yield* CHAT_HANDLERS.listen(ctx, { count: Infinity });
    }
    expect(await failureOf((await chat({ talk })).client.talk([{}]))).toMatchObject(REFUSAL);
  });
});

describe("metadata", () => {
  test("goes out in layers, and comes back as headers and trailers", async () => {
    const handlers = {
      async *listen({ header, setHeader, grpc }: any) {
        setHeader(
          "Seen",
          ["who", "lang", "key-bin", "none"]
            .map((name) => String(header(name.toUpperCase())))
            .join(" "),
        );
        yield {};
        setHeader("late", "1");
        grpc.setTrailer("sum-bin", "AP8=");
      },
    };
    const { client } = await chat(handlers, {}, { metadata: { Who: "all", lang: ["zh", "en"] } });
    const [onHeaders, onTrailers] = [vi.fn<() => void>(), vi.fn<() => void>()];
    await collect(
      client.listen({}, { metadata: { who: "ann", "key-bin": "AAE=" }, onHeaders, onTrailers }),
    );
    expect(onHeaders.mock.calls).toMatchObject([
      [{ seen: "ann zh, en AAE= undefined", "trace-id": expect.stringMatching(/^[\da-f]{32}$/) }],
    ]);
    expect(onTrailers.mock.calls).toEqual([[{ late: "1", "sum-bin": "AP8=" }]]);
  });

  test("has none of HTTP's own keys, and one value where HTTP/2 takes no more", async () => {
    const { client, logs } = await chat({
      say: (ctx: any) => ctx.grpc.setTrailer("etag", ["a", "b"]),
      tell: (ctx: any) => ctx.setHeader("Connection", "close"),
    });
    const onTrailers = vi.fn<() => void>();
    await client.say({}, { onTrailers });
    expect(onTrailers.mock.calls).toEqual([[{ etag: "a, b" }]]);
    expect((await failureOf(client.tell([]))).code).toBe(50);
    expect(logs[0].err.message).toBe("Connection is HTTP's own header, and cannot be metadata");
    await expect(client.say({}, { metadata: { te: "gzip" } })).rejects.toThrow("HTTP's own header");
  });

  test("of a Context is its trace alone, which the next server joins", async () => {
    const inner = await chat({
      say: (ctx: any) => ({ text: `${ctx.traceId} ${ctx.header("secret")} ${ctx.grpc.deadline}` }),
    });
    const context = () => ({ metadata: { secret: "s" }, timeout: 5000 });
    const { client } = await chat({ say: (ctx: any) => inner.client.say({}, ctx) }, { context });
    const traceparent = `00-${"a".repeat(32)}-${"b".repeat(16)}-01`;
    expect((await client.say({}, { traceparent })).text).toBe(
      `${"a".repeat(32)} undefined undefined`,
    );
  });
});

describe("a call that is given up", () => {
  async function hanging(serveOptions = {}) {
    const [started, ended] = [gate<any>(), gate()];
    const say = async (ctx: any) => {
      started.open(ctx);
      await sleep(1e6, undefined, { signal: ctx.signal }).finally(ended.open);
    };
    return { ...(await chat({ say }, serveOptions)), started: started.opened, ended: ended.opened };
  }

  test("at its deadline fails, and aborts the handler", async () => {
    const { client, started, ended, logs } = await hanging();
    await client.tell([]);
    const failure = failureOf(client.say({}, { timeout: 1000 }));
    expect((await started).grpc).toMatchObject({
      deadline: expect.any(Date),
      peer: expect.stringMatching(/^127\.0\.0\.1:/),
    });
    expect(await failure).toMatchObject({ grpcStatus: 4, status: 504 });
    await ended;
    await client.tell([]);
    expect(logs).toEqual([]);
  });

  test("by its signal fails with the reason, and aborts the handler", async () => {
    const { client, started, ended } = await hanging();
    const controller = new AbortController();
    const failure = failureOf(client.say({}, { signal: controller.signal }));
    await started;
    controller.abort("enough");
    expect(await failure).toBe("enough");
    await ended;
    expect(await failureOf(client.say({}, { signal: controller.signal }))).toBe("enough");
  });

  test("by leaving its loop ends the handler's generator", async () => {
    const ended = gate<boolean>();
    const { client, logs } = await chat({
      async *listen(ctx: any) {
        try {
          yield* CHAT_HANDLERS.listen(ctx, { count: Infinity });
        } finally {
          ended.open(ctx.signal.aborted);
        }
      },
    });
    for await (const { index } of client.listen({})) if (index === 2) break;
    expect(await ended.opened).toBe(true);
    expect(logs).toEqual([]);
  });

  test("halfway through an upload never looks complete to the handler", async () => {
    const outcomes: string[] = [];
    const { address } = await chat({
      async tell(_: any, requests: any) {
        outcomes.push(
          await collect(requests).then(
            () => "complete",
            (error) => error.name,
          ),
        );
      },
    });
    const script = join(REPO, "test/support/cancelling-client.js");
    await promisify(execFile)(process.execPath, [script, address, JSON.stringify(pb.Chat), "10"]);
    // Its first call is a whole one. On a busy machine, a call may be cancelled before it starts.
    expect(outcomes.length).toBeGreaterThan(15);
    expect(outcomes.slice(1).filter((outcome) => outcome !== "AbortError")).toEqual([]);
  });

  test("is not one that finished", async () => {
    let signal!: AbortSignal;
    const { client, server } = await chat({ say: (ctx: any) => void ({ signal } = ctx) });
    await client.say({});
    await server.close();
    expect(signal.aborted).toBe(false);
  });

  test("at the end of a shutdown's patience is cut off", async () => {
    const { client, server, started, ended } = await hanging({ shutdownTimeout: 10 });
    const failure = failureOf(client.say({}));
    await started;
    await server.close();
    await ended;
    expect(await failure).toBeInstanceOf(ApiError);
  });
});

describe("a stream waits for a reader that is behind", () => {
  const load = new Uint8Array(2 ** 16);
  function counted() {
    const state = { made: 0, ended: gate() };
    async function* endless() {
      try {
        for (; state.made < 5000; state.made++) yield { text: "a", load };
      } finally {
        state.ended.open();
      }
    }
    /** How many were made by the time that no more are. */
    const stalled = async () => {
      for (let before = -1; before !== state.made; await sleep(200)) before = state.made;
      return state.made;
    };
    return { endless, stalled, ended: state.ended.opened };
  }

  test("on the server", async () => {
    const { endless, stalled, ended } = counted();
    const { client } = await chat({ listen: endless });
    for await (const _ of client.listen({})) {
      expect(await stalled()).toBeLessThan(200);
      break;
    }
    await ended;
  });

  test("on the client, and stops when the server has answered", async () => {
    const { endless, stalled, ended } = counted();
    const { client } = await chat({
      async tell(_: any, requests: any) {
        for await (const _req of requests) return { text: String(await stalled()) };
      },
    });
    expect(Number((await client.tell(endless())).text)).toBeLessThan(200);
    await ended;
  });
});

describe("interceptors", () => {
  const recording =
    (events: string[], name: string) => async (operation: string, next: () => Promise<unknown>) => {
      events.push(`${name} ${operation}`);
      try {
        return await next();
      } catch (error: any) {
        events.push(`${name} saw ${error.code}`);
        throw error;
      } finally {
        events.push(`${name} done`);
      }
    };

  test("run around the whole of a call, the first outermost, at both ends", async () => {
    const events: string[] = [];
    const { client } = await chat(
      {},
      {
        interceptors: ["s1", "s2"].map(
          (name) => (ctx: any, _: any, next: any) => recording(events, name)(ctx.operation, next),
        ),
      },
      {
        interceptors: ["c1", "c2"].map(
          (name) => (call: any, next: any) => recording(events, name)(call.operation, next),
        ),
      },
    );
    for await (const { index } of client.listen({ count: 2 })) events.push(`got ${index}`);
    const of = (side: RegExp) =>
      events
        .filter((event) => side.test(event))
        .join(", ")
        .replaceAll("t.v1.Chat/", "");
    expect(of(/^[cg]/)).toBe("c1 Listen, c2 Listen, got 0, got 1, c2 done, c1 done");
    expect(of(/^s/)).toBe("s1 Listen, s2 Listen, s2 done, s1 done");

    events.length = 0;
    await failureOf(client.talk([{}]));
    expect(of(/^.1/)).toBe("c1 Talk, s1 Talk, s1 saw 51, s1 done, c1 saw 51, c1 done");

    events.length = 0;
    for await (const _ of client.listen({ count: 1000 })) break;
    expect(of(/^c1/)).toBe("c1 Listen, c1 done");
  });

  test("on the server come after the context and before the rules, and may replace a message", async () => {
    const context = (ctx: any) => ({ user: ctx.header("user") });
    const guard = async (ctx: any, req: any, next: any) => {
      if (!ctx.user) throw new ApiError(Code.NotAuthorized);
      return { text: `${(await next({ ...req, text: req.text.trim() })).text} from ${ctx.user}` };
    };
    const { client } = await chat({}, { context, interceptors: [guard] });
    const req = { text: " hi ".padEnd(20) };
    expect((await failureOf(client.say(req))).grpcStatus).toBe(7);
    expect((await client.say(req, { metadata: { user: "ann" } })).text).toBe("hi from ann");
  });

  test.each([
    [
      "return",
      async (next: any) => {
        await next();
      },
    ],
    ["await", (next: any) => void next()],
  ])("that forget to %s lose neither a response nor an error", async (_, careless) => {
    const { client } = await chat(
      {},
      { interceptors: [(_ctx: any, _req: any, next: any) => careless(next)] },
      { interceptors: [(_call: any, next: any) => careless(next)] },
    );
    expect((await client.say({ text: "a" })).text).toBe("a");
    expect(await collect(client.listen({ count: 2 }))).toHaveLength(2);
    expect((await failureOf(client.tell([{}]))).code).toBe(51);
  });

  test.each(["server", "client"])(
    "on the %s that give up on a stream end its handler",
    async (side) => {
      const [started, ended] = [gate(), gate()];
      async function* listen(ctx: any) {
        try {
          started.open();
          yield* CHAT_HANDLERS.listen(ctx, { count: Infinity });
        } finally {
          ended.open();
        }
      }
      const tooSlow = () =>
        started.opened.then(() => Promise.reject(new ApiError(Code.ServerBusy)));
      const options = {
        interceptors: [(...args: any[]) => Promise.race([args.at(-1)(), tooSlow()])],
      };
      const { client } = await chat(
        { listen },
        side === "server" ? options : {},
        side === "client" ? options : {},
      );
      expect((await failureOf(client.listen({}))).code).toBe(63);
      await ended.opened;
    },
  );

  test("on the client cannot send again what a generator has already given", async () => {
    const twice = async (_: any, again: any) => (await again(), again());
    const { client } = await chat({}, {}, { interceptors: [twice] });
    expect(await client.tell([{ text: "a" }])).toEqual({ text: "a" });
    await expect(client.tell([{ text: "a" }].values())).rejects.toThrow(
      "cannot send its messages again",
    );
    await expect(client.tell({ text: "a" })).rejects.toThrow("takes an array or an iterable");
  });

  test("on the client may change a call, and make it again", async () => {
    const check = (ctx: any) => {
      if (ctx.header("token") !== "new") throw new ApiError(Code.NotAuthorized);
    };
    async function refresh(call: any, next: any) {
      try {
        return await next();
      } catch {
        call.metadata.token = "new";
        return next();
      }
    }
    const { client } = await chat({}, { context: check }, { interceptors: [refresh] });
    expect((await client.say({ text: "a" })).text).toBe("a");
    expect(await collect(client.listen({ count: 2 }))).toHaveLength(2);
  });
});

describe("TLS", async () => {
  const identity = async (name: string) => {
    const extensions = [
      { name: "subjectAltName" as const, altNames: [{ type: 2 as const, value: name }] },
    ];
    const pems = await generate([{ name: "commonName", value: name }], {
      keyType: "ec",
      algorithm: "sha256",
      extensions,
    });
    return { cert: pems.cert, key: pems.private };
  };
  const [host, caller] = [await identity("chat.test"), await identity("caller.test")];
  const trusting = { ca: host.cert, serverName: "chat.test" };
  const outcome = (address: string, tls: unknown) =>
    clientOf(pb.Chat, address, { tls })
      .say({})
      .then(
        () => "ok",
        (error: any) => error.grpcStatus,
      );

  test("serves only a client that trusts the certificate", async () => {
    const { address } = await chat({}, { tls: host });
    const tries = [
      trusting,
      { ...trusting, serverName: "other.test" },
      { serverName: "chat.test" },
      false,
    ];
    expect(await Promise.all(tries.map((tls) => outcome(address, tls)))).toEqual([
      "ok",
      14,
      14,
      14,
    ]);
  });

  test("with an authority, serves only a client whose certificate it signed", async () => {
    const { address } = await chat({}, { tls: { ...host, ca: caller.cert } });
    const tries = [{ ...trusting, ...caller }, { ...trusting, ...host }, trusting];
    expect(await Promise.all(tries.map((tls) => outcome(address, tls)))).toEqual(["ok", 14, 14]);
  });

  test("says so when it is given a path", async () => {
    await expect(chat({}, { tls: { ...host, key: "key.pem" } })).rejects.toThrow(
      "tls.key takes the contents of a PEM file",
    );
  });
});

describe("the server", () => {
  const standard = ({ name, internal }: any, address: string) =>
    clientOf({ typeName: name, internal }, address);
  const idle = new AbortController().signal;
  const health = (address: string) => standard(new Health([], idle).service, address);

  test("tells its health, past any interceptor", async () => {
    const { server, address } = await chat(
      {},
      { interceptors: [() => Promise.reject(new Error("No"))] },
    );
    const client = health(address);
    const statuses = () =>
      Promise.all(
        ["", "t.v1.Chat"].map(async (service) => (await client.check({ service })).status),
      );
    expect(await statuses()).toEqual([1, 1]);
    server.setServing(false, "t.v1.Chat");
    expect(await statuses()).toEqual([1, 2]);
    server.setServing(false);
    expect(await statuses()).toEqual([2, 2]);
    expect((await failureOf(client.check({ service: "Chat" }))).grpcStatus).toBe(5);
    expect(() => server.setServing(true, "Chat")).toThrow("no service named Chat");
  });

  test("closes once its calls are done, and does not wait for watchers or tools", async () => {
    const [started, finish] = [gate(), gate()];
    const say = () => (started.open(), finish.opened.then(() => ({ text: "done" })));
    const { server, address, client } = await chat({ say }, { shutdownTimeout: Infinity });
    const watch = health(address).watch({})[Symbol.asyncIterator]();
    async function* questions() {
      yield { messageRequest: { case: "listServices", value: "" } };
      await once(new EventTarget(), "never");
    }
    const answers = standard(reflectionServices([], idle)[0], address)
      .info(questions())
      [Symbol.asyncIterator]();
    const call = client.say({});
    await Promise.all([started.opened, watch.next(), answers.next()]);

    let closed = false;
    const closing = server.close().then(() => (closed = true));
    expect(await collect(watch)).toEqual([{ status: 2 }]);
    expect(await collect(answers)).toEqual([]);
    expect((await failureOf(clientOf(pb.Chat, address).tell([]))).grpcStatus).toBe(14);
    expect(closed).toBe(false);
    finish.open();
    expect((await call).text).toBe("done");
    await closing;
  });

  test("refuses to start on a port that is taken, or with a service twice", async () => {
    const { address } = await chat();
    await expect(chat({}, { port: Number(address.split(":")[1]) })).rejects.toThrow("EADDRINUSE");
    await expect(listenGrpc([...services, ...services])).rejects.toThrow(
      "t.v1.Chat/Say is in services twice",
    );
  });
});

describe("the client", () => {
  test("finishes its calls after disconnect, and makes no more", async () => {
    const client: any = connect(pb.Chat, (await chat()).address);
    const call = client.say({ text: "a" });
    disconnect(client);
    expect((await call).text).toBe("a");
    await expect(client.say({})).rejects.toThrow("This client has been disconnected");
    expect(() => disconnect({})).toThrow("disconnect takes what connect returned");
  });

  test("refuses a target that is neither an address nor a name", () => {
    expect(() => connect(pb.Chat, "http://127.0.0.1:50051")).toThrow("write host:port");
    expect(() => connect(pb.Chat, "a/b")).toThrow("is not a service name");
  });
});
