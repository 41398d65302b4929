// What every registry must do.
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { end } from "./daemon.js";
import {
  CALLERS,
  clientsOf,
  registryOf,
  type RegistrySetting,
  routes,
  runScript,
  startInstance,
  steadyCalls,
} from "./fleet.js";
import { failureOf } from "./grpc.js";
import { listen } from "./service.js";

export interface Backend {
  readonly setting: RegistrySetting;
  /** How errors name it. */
  readonly description: string;
  stop(): unknown;
  /** With nothing that it held before. */
  start(): unknown;
  /** Stores these as they are, where the entries of the service go. */
  plant(name: string, endpoints: string, value: string): unknown;
  /** The service's entries, read without gfgen. */
  stored(name: string): Promise<object>;
  /** What those should be for one instance. */
  format(name: string, endpoints: string, value: string): object;
}

const SOON = { timeout: 20_000 };

export function registrySuite(backend: Backend) {
  const { setting, description } = backend;
  const registry = registryOf(setting);
  const countOf = (name: string) => registry.find(name).then(({ length }) => length, String);

  async function fleetOf(name: string, ...ids: string[]) {
    const instances = await Promise.all(ids.map((id) => startInstance(name, setting, id)));
    const clients = clientsOf(name, { registry });
    const calls = steadyCalls(clients);
    onTestFinished(async () => {
      await calls.stop();
      await Promise.all(instances.map((instance) => end(instance)));
    });
    await calls.reach(...ids);
    return { instances, clients, calls };
  }

  test("an entry is in GoFrame's format, and goes when its server closes", async () => {
    const endpoints = ["my-host-2:81", "10.0.0.5:82"];
    const options = { name: "my-svc-1", registry, endpoints, weight: 3, drainDelay: 0 };
    const { server } = await listen(routes, options);
    const metadata = { insecure: true, protocol: "http", weight: 3 };
    expect(await backend.stored("my-svc-1")).toEqual(
      backend.format("my-svc-1", endpoints.join(","), JSON.stringify(metadata)),
    );
    expect(await registry.find("my-svc-1")).toEqual([{ name: "my-svc-1", endpoints, metadata }]);
    expect([await countOf("my-svc"), await countOf("my")]).toEqual([0, 0]);
    expect(await clientsOf("my-svc-1", { registry }).grpc.act({}).catch(String)).toContain(
      `The service my-svc-1 is in ${description}, but no instance of it speaks gRPC`,
    );
    await server.close();
    expect(await backend.stored("my-svc-1")).toEqual({});
  });

  test("a change is told at once", async () => {
    let changes = 0;
    onTestFinished(registry.watch!("watched", () => changes++));
    const instance = { name: "watched", endpoints: ["127.0.0.1:1"], metadata: {} };
    for (const change of ["register", "deregister", "register", "deregister"] as const) {
      await registry.find("watched");
      await sleep(50);
      changes = 0;
      await registry[change](instance);
      await expect.poll(() => changes, SOON).toBeGreaterThan(0);
    }
  });

  test("under steady calls, a new instance gets some, and one that stops loses none", async () => {
    const { instances, calls } = await fleetOf("rolling.svc", "a", "b", "c");
    instances.push(await startInstance("rolling.svc", setting, "d"));
    await calls.reach("a", "b", "c", "d");
    await Promise.all([end(instances[0], "SIGTERM"), end(instances[1], "SIGTERM")]);
    expect(await countOf("rolling.svc")).toBe(4);
    await calls.reach("c", "d");
    expect(calls.failures).toEqual([]);
  });

  test("an instance that is killed loses only the calls that it has, and its entry lapses", async () => {
    const { instances, calls } = await fleetOf("killed", "a", "b", "c");
    await end(instances[0]);
    await calls.reach("b", "c");
    for (const protocol of ["http", "grpc"]) {
      const own = calls.failures.filter((failure) => failure.startsWith(protocol));
      expect(own.length, String(own)).toBeLessThanOrEqual(CALLERS);
    }
    calls.failures.length = 0;
    await calls.reach("b", "c");
    await calls.stop();
    expect(calls.failures).toEqual([]);
    await expect.poll(() => countOf("killed"), { timeout: 40_000, interval: 500 }).toBe(4);
  });

  test("through an outage the known instances are used, and then their entries return", async () => {
    const { instances, calls } = await fleetOf("outage", "a", "b", "c");
    await backend.stop();
    for (const instance of instances) {
      await expect.poll(instance.output, SOON).toContain("The registry cannot be reached");
    }
    await calls.reach("a", "b", "c");
    for (const client of Object.values(clientsOf("never-seen", { registry }))) {
      const { message } = await failureOf(client.act({}));
      expect(message).toContain(`The service never-seen cannot be looked up in ${description}: `);
    }
    await expect(listen(routes, { name: "late", registry })).rejects.toThrow(
      `late cannot be registered in ${description}: `,
    );

    await backend.start();
    await expect.poll(() => countOf("outage"), SOON).toBe(6);
    instances.push(await startInstance("outage", setting, "d"));
    await calls.reach("a", "b", "c", "d");
    expect(calls.failures).toEqual([]);
  });

  test("an unknown name fails, until it is known; a script that calls it then ends by itself", async () => {
    const clients = Object.values(clientsOf("Soon-用户", { registry }));
    for (const client of clients) {
      expect(await failureOf(client.act({}, { timeout: 2500 }))).toMatchObject({
        code: 63,
        message: `No service named Soon-用户 is in ${description}: start it with that name and that registry`,
      });
    }
    const instance = await startInstance("Soon-用户", setting, "a");
    for (const client of clients) expect((await client.act({})).id).toBe("a");

    const script = runScript("client", "Soon-用户", setting);
    expect([await once(script, "close"), script.output()]).toEqual([[0, null], "a a\n"]);
    await end(instance);
  });

  test("stray and corrupt entries are skipped", async () => {
    const good = '{"protocol":"http"}';
    const entries = [
      ["127.0.0.1:1", "{not json"],
      ["127.0.0.1:2", "[1]"],
      ["no-port", good],
      ["127.0.0.1:99999", good],
      ["127.0.0.1:3,", good],
      ["a@b:4", good],
    ];
    for (const [endpoints, value] of entries) await backend.plant("littered", endpoints, value);
    await listen(routes, { name: "littered", registry, drainDelay: 0 });
    expect(Object.keys(await backend.stored("littered"))).toHaveLength(entries.length + 1);
    expect(await countOf("littered")).toBe(1);
    expect(await clientsOf("littered", { registry }).http.act({})).toHaveProperty("id");

    await backend.plant("littered", "127.0.0.1:5", good);
    expect(await countOf("littered")).toBe(2);
  });
}
