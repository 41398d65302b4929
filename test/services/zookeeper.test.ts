import { once } from "node:events";
import { promisify } from "node:util";
import { zookeeperRegistry } from "gfgen/discovery";
import { createClient } from "node-zookeeper-client";
import { expect, test } from "vitest";
import { freePort } from "../support/daemon.js";
import { registrySuite } from "../support/registry-suite.js";
import { successorTest, zookeeperServer } from "./registries.js";

const server = await zookeeperServer();
await server.start();
const { hosts } = server;
const folderOf = (name: string) => `/microservices/service-default-default-${name}-latest`;
const dataOf = (name: string, endpoints: string, Value: string) =>
  JSON.stringify({ Key: `/service/default/default/${name}/latest/${endpoints}`, Value });
const INSTANCE = { name: "x", endpoints: ["h:1"], metadata: {} };

async function ask(method: string, ...args: unknown[]): Promise<any> {
  const client: any = createClient(hosts);
  client.connect();
  await once(client, "connected");
  return promisify(client[method].bind(client))(...args).finally(() => client.close());
}

registrySuite({
  ...server,
  setting: ["zookeeperRegistry", { hosts }],
  description: `ZooKeeper at ${hosts}`,
  async plant(name, endpoints, value) {
    await ask("mkdirp", folderOf(name));
    await ask(
      "create",
      `${folderOf(name)}/${endpoints}`,
      Buffer.from(dataOf(name, endpoints, value)),
    );
  },
  async stored(name) {
    const nodes: string[] = await ask("getChildren", folderOf(name));
    const read = async (node: string) => [
      node,
      String(await ask("getData", `${folderOf(name)}/${node}`)),
    ];
    return Object.fromEntries(await Promise.all(nodes.map(read)));
  },
  format: (name, endpoints, value) => ({ [endpoints]: dataOf(name, endpoints, value) }),
});

test("a node that is named as GoFrame names it is read, and one with no data is skipped", async () => {
  await ask("mkdirp", `${folderOf("gf")}/empty`);
  await ask("create", `${folderOf("gf")}/gf`, Buffer.from(dataOf("gf", "h:1", "{}")));
  expect(await zookeeperRegistry({ hosts }).find("gf")).toEqual([{ ...INSTANCE, name: "gf" }]);
});

successorTest(() => zookeeperRegistry({ hosts }));

test("a host that is down is passed over, and one that is frozen is given up on", async () => {
  const registry = zookeeperRegistry({ hosts: [`127.0.0.1:${await freePort()}`, hosts] });
  await registry.register(INSTANCE);
  await server.freeze();
  await expect(registry.find("x")).rejects.toThrow("ECONNREFUSED");
  server.thaw();
  await registry.register(INSTANCE);
  expect(await registry.find("x")).toEqual([INSTANCE]);
  await registry.deregister(INSTANCE);
});

test("with a login, only that login can read the entries", async () => {
  const registry = zookeeperRegistry({ hosts, path: "/locked", username: "app", password: "pw" });
  await registry.register(INSTANCE);
  expect(await zookeeperRegistry({ hosts: `${hosts}@app:pw`, path: "/locked" }).find("x")).toEqual([
    INSTANCE,
  ]);
  await expect(zookeeperRegistry({ hosts, path: "/locked" }).find("x")).rejects.toThrow("NO_AUTH");

  const [open, other] = [zookeeperRegistry({ hosts, path: "/locked" }), { ...INSTANCE, name: "y" }];
  await open.register(other);
  await registry.register({ ...other, endpoints: ["h:2"] });
  expect(await open.find("y")).toEqual([other]);
  await registry.deregister(INSTANCE);
});
