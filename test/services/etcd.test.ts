import { Etcd3 } from "etcd3";
import { etcdRegistry } from "gfgen/discovery";
import { generate } from "selfsigned";
import { expect, test } from "vitest";
import { freePort } from "../support/daemon.js";
import { emptyFolder, writeTree } from "../support/project.js";
import { registrySuite } from "../support/registry-suite.js";
import { etcdServer, successorTest } from "./registries.js";

const server = await etcdServer();
await server.start();
const { hosts } = server;
const prefixOf = (name: string) => `/service/default/default/${name}/latest/`;
const INSTANCE = { name: "x", endpoints: ["h:1"], metadata: {} };

async function withClient<Result>(use: (client: Etcd3) => PromiseLike<Result>, at = hosts) {
  const client = new Etcd3({ hosts: at, grpcOptions: { "grpc.use_local_subchannel_pool": 1 } });
  try {
    return await use(client);
  } finally {
    client.close();
  }
}

registrySuite({
  ...server,
  setting: ["etcdRegistry", { hosts }],
  description: `etcd at ${hosts}`,
  plant: (name, endpoints, value) =>
    withClient((client) => client.put(prefixOf(name) + endpoints).value(value)),
  stored: (name) => withClient((client) => client.getAll().prefix(prefixOf(name)).strings()),
  format: (name, endpoints, value) => ({ [prefixOf(name) + endpoints]: value }),
});

successorTest(() => etcdRegistry({ hosts }));

test("a watch ends with its last user, and the others go on", async () => {
  const count = async () =>
    Number(
      /mvcc_watcher_total (\d+)/.exec(await (await fetch(`http://${hosts}/metrics`)).text())?.[1],
    );
  const registry = etcdRegistry({ hosts });
  let changes = 0;
  const stops = ["x", "y"].map((name) => registry.watch!(name, () => changes++));
  await Promise.all([registry.find("x"), registry.find("y")]);
  const before = await count();
  stops[1]();
  await expect.poll(count).toBeLessThan(before);
  expect(changes).toBe(0);
  await registry.register(INSTANCE);
  await expect.poll(() => changes).toBe(1);
  await registry.deregister(INSTANCE);
  stops[0]();
});

test("a host that is down is passed over, and one that is frozen is given up on", async () => {
  const registry = etcdRegistry({ hosts: [`127.0.0.1:${await freePort()}`, hosts] });
  await registry.register(INSTANCE);
  await server.freeze();
  await expect(registry.find("x")).rejects.toThrow("ECONNREFUSED");
  server.thaw();
  expect(await registry.find("x")).toEqual([INSTANCE]);
  await registry.deregister(INSTANCE);
});

test("a login is taken in GoFrame's form too, and its password is never shown", async () => {
  const locked = await etcdServer();
  await locked.start();
  await withClient(async (client) => {
    await client.role("root").create();
    await (await client.user("root").create("s3:c@ret")).addRole("root");
    await client.auth.authEnable();
  }, locked.hosts);

  const registry = etcdRegistry({ hosts: `${locked.hosts}@root:s3:c@ret` });
  await registry.register(INSTANCE);
  await registry.register(INSTANCE);
  expect(registry.description).toBe(`etcd at ${locked.hosts}`);
  const login = { hosts: locked.hosts, username: "root", password: "s3:c@ret" };
  expect(await etcdRegistry(login).find("x")).toEqual([INSTANCE]);
  await expect(etcdRegistry({ ...login, password: "no" }).find("x")).rejects.toThrow(
    "invalid user ID or password",
  );
  await expect(etcdRegistry({ hosts: locked.hosts }).find("x")).rejects.toThrow(
    "refused the watch",
  );
});

test("over TLS", async () => {
  const { cert, private: key } = await generate([{ name: "commonName", value: "localhost" }], {
    algorithm: "sha256",
    keySize: 2048,
    extensions: [{ name: "subjectAltName", altNames: [{ type: 2, value: "localhost" }] }],
  });
  const folder = emptyFolder();
  writeTree(folder, { cert, key });
  const secure = await etcdServer(
    "https",
    `--cert-file=${folder}/cert`,
    `--key-file=${folder}/key`,
  );
  await secure.start();
  const at = secure.hosts.replace("127.0.0.1", "https://localhost");
  expect(await etcdRegistry({ hosts: at, tls: { ca: cert } }).find("x")).toEqual([]);
  await expect(etcdRegistry({ hosts: at }).find("x")).rejects.toThrow("self-signed");
});
