// Calls by name, whatever the registry.
import { createServer } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import {
  type Candidate,
  discoveryFetch,
  etcdRegistry,
  fileRegistry,
  type Instance,
  leastConnections,
  random,
  type Registry,
  roundRobin,
  weighted,
  zookeeperRegistry,
} from "gfgen/discovery";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { endpointsFrom } from "../src/runtime/discovery/endpoints.js";
import { requirePeer } from "../src/runtime/peer.js";
import { end, freePort } from "./support/daemon.js";
import { clientsOf, Demo, routes, sdk, services, startInstance } from "./support/fleet.js";
import { clientOf, failureOf, listenGrpc, withHandlers } from "./support/grpc.js";
import { running } from "./support/hosts.js";
import { emptyFolder } from "./support/project.js";
import { gate, listen, withHandler } from "./support/service.js";

/** As a user might write one, with no `watch`. */
function ownRegistry(...listed: Instance[]): Registry {
  const instances = new Set(listed);
  return {
    description: "my registry",
    register: async (instance) => void instances.add(instance),
    deregister: async (instance) => void instances.delete(instance),
    find: async (name) => [...instances].filter((one) => one.name === name),
  };
}

const at = (address: string, metadata = {}) => ({ name: "demo", endpoints: [address], metadata });

/** An instance in this process, for both protocols. */
async function instanceOn(registry: Registry, id: string, options = {}, work: any = () => {}) {
  const act = async (ctx: any, req: any) => (await work(ctx, req)) ?? { id, traceId: ctx.traceId };
  const all = { name: "demo", registry, drainDelay: 0, shutdownTimeout: 50, ...options };
  return {
    http: await listen(
      routes.map((one: any) => withHandler(one, act)),
      all,
    ),
    grpc: await listenGrpc(withHandlers(services, { act, look: act }), all),
  };
}

async function idsFrom(client: any, count: number) {
  let ids = "";
  for (let left = count; left > 0; left--) ids += (await client.act({})).id;
  return ids;
}

describe("balancers", () => {
  const candidates = (...weights: number[]): Candidate[] =>
    weights.map((weight, index) => ({ address: "abcd"[index], weight, inFlight: 0, metadata: {} }));
  const picks = (balancer: any, among: Candidate[], count: number) =>
    Array.from({ length: count }, () => balancer(among).address).join("");

  test("round robin is fair to each of several services, and as instances come and go", () => {
    const [balancer, [a, b, c, d]] = [roundRobin(), candidates(1, 1, 1, 1)];
    const lists = [
      [a, b],
      [c, d],
      [a, b],
      [c, d],
      [a, b, c],
      [b, c],
      [a, b, c],
    ];
    expect(lists.map((list) => picks(balancer, list, 1)).join("")).toBe("acbdacb");
  });

  test("chance is spread evenly, or by weight", () => {
    let step = 0;
    const spy = vi.spyOn(Math, "random").mockImplementation(() => (step++ % 8) / 8);
    onTestFinished(() => spy.mockRestore());
    expect(picks(random(), candidates(9, 0), 8)).toBe("aaaabbbb");
    expect(picks(weighted(), candidates(0, 1, 0, 3), 8)).toBe("bbdddddd");
    expect(picks(weighted(), candidates(0, 0), 8)).toBe("aaaabbbb");
  });
});

describe.each(["http", "grpc"] as const)("over %s", (protocol) => {
  const clientFor = (options: object) => clientsOf("demo", options)[protocol];
  const untilBoth = (client: any) => expect.poll(() => idsFrom(client, 2)).toMatch(/ab|ba/);

  test("instances take turns, on connections that are kept", async () => {
    const registry = ownRegistry();
    const peers = new Set();
    const note = (ctx: any) => void peers.add(ctx.grpc?.peer);
    await Promise.all(["a", "b"].map((id) => instanceOn(registry, id, {}, note)));
    const client = clientFor({ registry });
    await untilBoth(client);
    expect(await idsFrom(client, 20)).toMatch(/^(?:(?:ab){10}|(?:ba){10})$/);
    expect(peers.size).toBeLessThanOrEqual(2);
  });

  test("weights reach the balancer, and so does one's own choice", async () => {
    const registry = ownRegistry();
    await instanceOn(registry, "a", { weight: 0 });
    await instanceOn(registry, "b");
    await untilBoth(clientFor({ registry }));
    expect(await idsFrom(clientFor({ registry, balancer: weighted() }), 9)).toBe("b".repeat(9));
    const balancer = (all: Candidate[]) => all.find(({ weight }) => weight === 0);
    expect(await idsFrom(clientFor({ registry, balancer }), 3)).toBe("aaa");
    const { message } = await failureOf(clientFor({ registry, balancer: () => ({}) }).act({}));
    expect(message).toBe("A balancer must return one of the candidates that it is given");
  });

  test("a new client's first calls are shared out too", async () => {
    const registry = ownRegistry();
    for (const id of ["a", "b", "c"]) await instanceOn(registry, id);
    const client = clientFor({ registry });
    const answers = await Promise.all(Array.from({ length: 6 }, () => idsFrom(client, 1)));
    expect(new Set(answers).size).toBeGreaterThan(1);
  });

  test("a registry that tells of a change at each look does not hold up the process", async () => {
    let tell = () => {};
    const registry: Registry = {
      ...ownRegistry(),
      find: async () => (tell(), []),
      watch: (_, onChange) => ((tell = onChange), () => {}),
    };
    expect((await failureOf(clientFor({ registry }).act({}))).message).toContain(
      "No service named",
    );
    tell = () => {};
  });

  test("least connections keeps away from an instance that is busy", async () => {
    const registry = ownRegistry();
    const [busy, done] = [gate<string>(), gate()];
    for (const id of ["a", "b"]) {
      await instanceOn(registry, id, {}, (_: any, { wait }: any) =>
        wait ? (busy.open(id), done.opened) : undefined,
      );
    }
    const client = clientFor({ registry, balancer: leastConnections() });
    await untilBoth(client);
    const slow = client.act({ wait: 1 });
    const other = (await busy.opened) === "a" ? "b" : "a";
    expect(await idsFrom(client, 6)).toBe(other.repeat(6));
    done.open();
    await slow;
    await untilBoth(client);
  });

  test("a call that was never sent goes to another instance, if there is one", async () => {
    const dead = async () => ownRegistry(at(`127.0.0.1:${await freePort()}`));
    const registry = await dead();
    await instanceOn(registry, "a");
    expect(await idsFrom(clientFor({ registry }), 4)).toBe("aaaa");
    const failure = await failureOf(clientFor({ registry: await dead() }).act({}));
    expect(failure).toMatchObject({
      code: 63,
      message: expect.stringMatching(/demo.*ECONNREFUSED/),
    });
  });

  test.each([
    ["look", "goes to another"],
    ["act", "fails"],
  ])("%s, in flight on an instance that is killed, %s", async (method) => {
    const setting = ["fileRegistry", { path: emptyFolder() }] as const;
    const [a, b] = await Promise.all(["a", "b"].map((id) => startInstance("demo", setting, id)));
    const client = clientFor({ registry: fileRegistry(setting[1]) });
    await untilBoth(client);
    const outcome = client[method]({ wait: 1000 }).catch((error: any) => error);
    const hasIt = (one: typeof a) => one.output().includes("waiting");
    await expect.poll(() => [a, b].some(hasIt), { interval: 5 }).toBe(true);
    const [victim, survivor] = hasIt(a) ? [a, b] : [b, a];
    await end(victim);
    const isRepeated = method === "look";
    expect(await outcome).toMatchObject(
      isRepeated ? { id: survivor === a ? "a" : "b" } : { code: 63 },
    );
    expect(hasIt(survivor)).toBe(isRepeated);
    await end(survivor);
  });

  test("a timeout or a signal ends a call that is still being looked up", async () => {
    const client = clientFor({ registry: { ...ownRegistry(), find: () => new Promise(() => {}) } });
    expect((await failureOf(client.act({}, { timeout: 20 }))).message).toMatch(/Deadline|20 ms/);
    const reason = new Error("no longer wanted");
    const controller = new AbortController();
    setTimeout(() => controller.abort(reason), 20);
    expect(await failureOf(client.act({}, { signal: controller.signal }))).toBe(reason);
  });

  test("a registry that throws leaves the known instances in use, also if it comes back empty", async () => {
    const inner = ownRegistry();
    await instanceOn(inner, "a");
    const answers = [() => inner.find("demo"), () => Promise.reject(new Error("down"))];
    let [tell, looks] = [() => {}, 0];
    const registry: Registry = {
      ...inner,
      find: () => answers[looks++]?.() ?? Promise.resolve([]),
      watch: (_, onChange) => ((tell = onChange), () => {}),
    };
    const client = clientFor({ registry });
    await client.act({});
    tell();
    await expect.poll(() => looks, { timeout: 10_000 }).toBe(3);
    expect(await idsFrom(client, 2)).toBe("aa");
    expect(looks).toBe(3);
  });
});

describe("discoveryFetch", () => {
  async function plainServer(handle: Parameters<typeof createServer>[1]) {
    const server = createServer(handle).listen(0, "127.0.0.1");
    let connections = 0;
    server.on("connection", () => connections++);
    const { url, close } = await running(server);
    onTestFinished(close);
    return { url, instance: at(url.slice("http://".length)), connections: () => connections };
  }

  test("takes a Request, reuses its connections, and leaves a URL with a port alone", async () => {
    const server = await plainServer(async (request, response) => {
      response.end(`${request.method} ${request.url} ${(await request.toArray()).join("")}`);
    });
    const send = discoveryFetch({ registry: ownRegistry(server.instance) });
    const textOf = async (input: any) => (await send(input)).text();
    for (let left = 20; left > 0; left--) expect(await textOf("http://demo")).toBe("GET / ");
    expect(server.connections()).toBeLessThanOrEqual(2);
    expect(await textOf(new Request("http://demo/a?b", { method: "PUT", body: "c" }))).toBe(
      "PUT /a?b c",
    );
    expect(await textOf(new URL(`${server.url}/d`))).toBe("GET /d ");
  });

  test("does not repeat a POST whose redirect leads nowhere, and follows one that leads somewhere", async () => {
    let posts = 0;
    const nowhere = `http://127.0.0.1:${await freePort()}/`;
    const other = await plainServer((request, response) =>
      response.end(`${request.method} ${request.headers.authorization}`),
    );
    const redirect = (request: any, response: any) => {
      posts++;
      const [, status, where] = request.url.split("/");
      response.writeHead(Number(status), { location: where ? other.url : nowhere }).end();
    };
    const instances = [await plainServer(redirect), await plainServer(redirect)];
    const send = discoveryFetch({
      registry: ownRegistry(...instances.map(({ instance }) => instance)),
    });
    const post = (path: string) =>
      send(`http://demo/${path}`, { method: "POST", body: "x", headers: { authorization: "a" } });
    await expect(post("303")).rejects.toThrow("fetch failed");
    await expect(send("http://demo/303", { method: "DELETE" })).rejects.toThrow("fetch failed");
    await expect(send("http://demo/303", { method: "PUT", redirect: "error" })).rejects.toThrow(
      "redirect",
    );
    expect(posts).toBe(3);
    expect(await (await post("303/on")).text()).toBe("GET undefined");
    expect(await (await post("307/on")).text()).toBe("POST undefined");
  });

  test("sends a request that breaks its instances to three at most", async () => {
    let sent = 0;
    const servers = await Promise.all(
      [1, 2, 3, 4, 5].map(() => plainServer((request) => (sent++, request.socket.destroy()))),
    );
    const send = discoveryFetch({
      registry: ownRegistry(...servers.map(({ instance }) => instance)),
    });
    await expect(send("http://demo/")).rejects.toThrow("The call to demo at 127.0.0.1:");
    expect(sent).toBe(3);
  });

  test("times a JSON reply to its end, and takes one that breaks off for a failure", async () => {
    const half = (request: any, response: any) => {
      response.writeHead(200, { "content-type": "application/json" });
      response.write("{", () => request.method === "GET" && request.socket.destroy());
    };
    const registry = ownRegistry((await plainServer(half)).instance);
    const { t } = sdk.createClient({
      url: "http://demo",
      fetch: discoveryFetch({ registry, timeout: 500 }),
    });
    expect(await failureOf(t.act({}))).toMatchObject({ name: "TimeoutError" });
    expect(await failureOf(t.look({}))).toMatchObject({ code: 63 });
  });

  test("has a timeout, which gives way to the SDK's", async () => {
    const registry = ownRegistry();
    await instanceOn(registry, "a", {}, () => sleep(150));
    const { t } = sdk.createClient({
      url: "http://demo",
      fetch: discoveryFetch({ registry, timeout: 30 }),
    });
    expect(await failureOf(t.act({}))).toMatchObject({
      name: "TimeoutError",
      message: "demo did not answer in 30 ms",
    });
    for (const timeout of [0, 20_000]) expect((await t.act({}, { timeout })).id).toBe("a");
  });
});

test("a gRPC call by name has a deadline, unless it is given none", async () => {
  const registry = ownRegistry();
  const secondsLeft = ({ grpc }: any) => ({
    id: String(Math.round((grpc.deadline - Date.now()) / 10_000) * 10),
  });
  const { grpc } = await instanceOn(registry, "a", {}, secondsLeft);
  expect(await idsFrom(clientOf(Demo, "demo", { registry }), 1)).toBe("30");
  expect(await idsFrom(clientOf(Demo, "demo", { registry, timeout: 0 }), 1)).toBe("NaN");
  expect(await idsFrom(clientOf(Demo, grpc.address), 1)).toBe("NaN");
});

test("one trace id is in every service's log, and in the response", async () => {
  const registry = ownRegistry();
  const start = (name: string, work?: any) =>
    instanceOn(registry, name, { name, accessLog: true }, work);
  const [toSecond, toThird] = ["second", "third"].map((name) => clientsOf(name, { registry }));
  const first = await start("first", (ctx: any) => toSecond.grpc.act({}, ctx));
  const second = await start("second", (ctx: any) => toThird.http.act({}, ctx));
  const third = await start("third");

  const { headers, data } = await first.http.send("POST /act", {});
  const traceId = headers.get("trace-id");
  expect(data).toEqual({ id: "third", traceId });
  for (const { logs } of [first.http, second.grpc, third.http]) {
    await expect
      .poll(() => logs.find(({ message }) => message === "access"))
      .toMatchObject({ traceId });
  }
});

test("a caller is not told of the registry behind a handler", async () => {
  const registry = ownRegistry();
  const missing = clientsOf("missing", { registry }).http;
  const { http } = await instanceOn(registry, "a", {}, (ctx: any) => missing.act({}, ctx));
  expect(await http.send("POST /act", {})).toMatchObject({
    status: 503,
    message: "Server Is Busy",
  });
  expect(http.logs.at(-1).err.message).toContain("No service named missing is in my registry");
});

describe("serve", () => {
  test("deregisters first, serves on for a while, and then drains", async () => {
    const inner = ownRegistry();
    const gone = gate();
    const registry = {
      ...inner,
      deregister: (one: Instance) => inner.deregister(one).then(gone.open),
    };
    const { server, send } = await listen(routes, { name: "demo", registry });
    const closed = server.close();
    await gone.opened;
    expect(await inner.find("demo")).toEqual([]);
    const late = await send("POST /act", {});
    expect([late.code, late.headers.get("connection")]).toEqual([0, "close"]);
    await closed;
    await expect(send("POST /act", {})).rejects.toThrow("fetch failed");
  });

  test("closes even if it cannot deregister, and does not stay open if it cannot register", async () => {
    const fail = () => Promise.reject(new Error("down"));
    const options = { name: "demo", drainDelay: 0, port: await freePort() };
    for (const start of [listen.bind(null, routes), listenGrpc.bind(null, services)]) {
      await expect(
        start({ ...options, registry: { ...ownRegistry(), register: fail } }),
      ).rejects.toThrow("demo cannot be registered in my registry: down");
      const { server, logs } = await start({
        ...options,
        registry: { ...ownRegistry(), deregister: fail },
      });
      await server.close();
      expect(logs.at(-1)).toMatchObject({ level: "warn", reason: "down" });
    }
  });

  test("and its clients use GoFrame's folder when they are given no registry", async () => {
    onTestFinished(() => void vi.unstubAllEnvs());
    const temporary = emptyFolder();
    vi.stubEnv("TMPDIR", temporary).stubEnv("TEMP", temporary);
    await instanceOn(undefined as any, "a");
    expect(await fileRegistry({ path: `${temporary}/gsvc` }).find("demo")).toHaveLength(2);
    for (const client of Object.values(clientsOf("demo", {}))) {
      expect(await idsFrom(client, 1)).toBe("a");
    }
  });

  test.each([
    [{ name: "a/b" }, '"a/b" is not a service name'],
    [{ name: "" }, '"" is not a service name'],
    [{ name: undefined }, "A server with a registry needs a name"],
    [{ registry: fileRegistry }, "registry takes what fileRegistry()"],
    [{ weight: -1 }, "weight must be a whole number"],
    [{ endpoints: "h:1" }, "endpoints takes a list"],
    [{ endpoints: ["[::1]:80"] }, '"[::1]:80" cannot be registered'],
    [{ endpoints: ["../x:80"] }, '"../x:80" cannot be registered'],
  ])("refuses %o", async (options, message) => {
    await expect(
      listen(routes, { name: "demo", registry: ownRegistry(), ...options }),
    ).rejects.toThrow(message);
  });
});

test("endpoints are completed from the listener and the machine", () => {
  expect(endpointsFrom(["a-b", " c:0", "d:81", "d:81"], 80)).toEqual(["a-b:80", "c:80", "d:81"]);
  for (const any of ["0.0.0.0", "[::]", ":80"]) {
    expect(endpointsFrom([any], 80).join()).toMatch(/^(?:[1-9]\d*(?:\.\d+){3}:80,?)+$/);
  }
});

test("a registry says what it lacks, and repeats no password", () => {
  expect(() => etcdRegistry({ hosts: "no-port@root:secret" })).toThrow(
    /^etcdRegistry takes hosts as host:port, as in \{ hosts: "127.0.0.1:2379" \}$/,
  );
  for (const hosts of [[], undefined, "h:71810", ["a:1@u:pw", "b:2"], "root:12345@host:2379"]) {
    expect(() => zookeeperRegistry({ hosts } as any)).toThrow("zookeeperRegistry takes hosts");
  }
  expect(() => requirePeer("not-installed", "This")).toThrow("run `npm install not-installed`");
});
