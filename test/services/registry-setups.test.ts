// etcd and ZooKeeper as operators set them up: locked down, on IPv6, and with tokens that expire.
import { generateKeyPairSync } from "node:crypto";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { Etcd3 } from "etcd3";
import { etcdRegistry, type Registry, zookeeperRegistry } from "gfgen/discovery";
import { ACL, createClient, Id, Permission } from "node-zookeeper-client";
import { describe, expect, test } from "vitest";
import { freePort } from "../support/daemon.js";
import { emptyFolder, writeTree } from "../support/project.js";
import { helloRecorder, identityAt } from "../support/tls.js";
import { etcdServer, zookeeperServer } from "./registries.js";

const INSTANCE = { name: "x", endpoints: ["h:1"], metadata: {} };

/** What the registry lists while the instance is registered. */
async function listedBy(registry: Registry) {
  await registry.register(INSTANCE);
  return registry.find("x").finally(() => registry.deregister(INSTANCE));
}

describe("ZooKeeper", () => {
  test("under nodes that are read-only", async () => {
    const server = await zookeeperServer();
    await server.start();
    const { hosts } = server;
    const client: any = createClient(hosts);
    client.connect();
    await once(client, "connected");
    const ask = (method: string, ...args: unknown[]) =>
      promisify(client[method].bind(client))(...args);
    const folder = "service-default-default-x-latest";
    for (const path of ["/microservices", "/teams/a", `/fixed/${folder}`]) {
      await ask("mkdirp", path);
    }
    for (const path of ["/", "/teams", "/fixed"]) {
      await ask("setACL", path, [new ACL(Permission.READ, new Id("world", "anyone"))]);
    }
    client.close();

    for (const path of [undefined, "/teams/a/new/deeper", "/fixed"]) {
      expect(await listedBy(zookeeperRegistry({ hosts, path }))).toEqual([INSTANCE]);
    }
    await expect(zookeeperRegistry({ hosts, path: "/other" }).register(INSTANCE)).rejects.toThrow(
      "NO_AUTH",
    );
    // Each of them finds the folders missing.
    const racing = [1, 2, 3].map((port) => ({
      registry: zookeeperRegistry({ hosts, path: "/teams/a/race" }),
      instance: { ...INSTANCE, endpoints: [`h:${port}`] },
    }));
    await Promise.all(racing.map(({ registry, instance }) => registry.register(instance)));
    expect(await racing[0].registry.find("x")).toHaveLength(3);
    await Promise.all(racing.map(({ registry, instance }) => registry.deregister(instance)));
  });

  test("at an IPv6 address", async () => {
    const server = await zookeeperServer("::1");
    await server.start();
    const hosts = server.hosts.replace("127.0.0.1", "[::1]");
    expect(await listedBy(zookeeperRegistry({ hosts }))).toEqual([INSTANCE]);
    expect(
      await listedBy(zookeeperRegistry({ hosts: `${hosts}@app:pw`, path: "/locked" })),
    ).toEqual([INSTANCE]);
  });
});

describe("etcd", () => {
  const login = { username: "root", password: "pw" };

  /** With a second, plain port, through which logins are turned on. */
  async function lockedEtcd(url: string, ...flags: string[]) {
    const plain = `127.0.0.1:${await freePort()}`;
    const server = await etcdServer(
      "http",
      `--listen-client-urls=http://${plain},${url}`,
      "--bcrypt-cost=4",
      ...flags,
    );
    await server.start();
    const client = new Etcd3({ hosts: plain });
    await client.role("root").create();
    await (await client.user("root").create(login.password)).addRole("root");
    await client.auth.authEnable();
    client.close();
  }

  test("the first lookup after a token has expired", async () => {
    const folder = emptyFolder();
    const { publicKey, privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
    writeTree(folder, {
      public: publicKey.export({ type: "spki", format: "pem" }),
      private: privateKey.export({ type: "pkcs1", format: "pem" }),
    });
    const jwt = `jwt,pub-key=${folder}/public,priv-key=${folder}/private,sign-method=RS256,ttl=2s`;
    for (const flag of ["--auth-token-ttl=1", `--auth-token=${jwt}`]) {
      const hosts = `127.0.0.1:${await freePort()}`;
      await lockedEtcd(`http://${hosts}`, flag);
      const registry = etcdRegistry({ hosts, ...login });
      let changes = 0;
      // A watch keeps the connection, and its token, without using them.
      const stops = ["x", "y"].map((name) => registry.watch!(name, () => changes++));
      await registry.find("y");
      await sleep(3500);
      expect(await registry.find("x")).toEqual([]);
      expect(changes).toBe(0);
      expect(await listedBy(registry)).toEqual([INSTANCE]);
      await expect.poll(() => changes).toBe(2);
      for (const stop of stops) stop();
    }
  });

  test("at an IPv6 address", async () => {
    const hosts = `[::1]:${await freePort()}`;
    await lockedEtcd(`http://${hosts}`);
    expect(await listedBy(etcdRegistry({ hosts, ...login }))).toEqual([INSTANCE]);
  });

  test("over TLS to an IP address, with a login", async () => {
    const [folder, port] = [emptyFolder(), await freePort()];
    const { cert, key } = await identityAt("127.0.0.1");
    writeTree(folder, { cert, key });
    await lockedEtcd(
      `https://127.0.0.1:${port},https://127.0.0.2:${port}`,
      `--cert-file=${folder}/cert`,
      `--key-file=${folder}/key`,
    );
    const { address, hellos } = await helloRecorder(`127.0.0.1:${port}`);
    const tls = { ca: cert };
    expect(await listedBy(etcdRegistry({ hosts: address, tls, ...login }))).toEqual([INSTANCE]);
    await expect(etcdRegistry({ hosts: `https://${address}` }).find("x")).rejects.toThrow(
      "self-signed",
    );
    expect(hellos.length).toBeGreaterThan(2);
    expect(hellos.filter((hello) => hello.includes("127.0.0.1"))).toEqual([]);
    await expect(etcdRegistry({ hosts: `127.0.0.2:${port}`, tls }).find("x")).rejects.toThrow(
      "does not match certificate's altnames",
    );
  });
});
