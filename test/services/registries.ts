// etcd and ZooKeeper, from Debian's packages.
import { rmSync } from "node:fs";
import { join } from "node:path";
import type { Registry } from "gfgen/discovery";
import { expect, test } from "vitest";
import { answerOf, end, freePort, freeze, launch, untilReady } from "../support/daemon.js";
import { emptyFolder, writeTree } from "../support/project.js";

/** Each start is with no data. */
function restartable(
  port: number,
  start: (data: string) => ReturnType<typeof launch>,
  isReady: () => unknown,
) {
  const data = emptyFolder("data");
  let child: ReturnType<typeof launch>;
  return {
    hosts: `127.0.0.1:${port}`,
    async start() {
      rmSync(data, { recursive: true });
      await untilReady((child = start(data)), isReady);
    },
    stop: () => end(child),
    freeze: () => freeze(child),
    thaw: () => child.kill("SIGCONT"),
  };
}

export async function etcdServer(scheme = "http", ...more: string[]) {
  const port = await freePort();
  const [url, peers] = [`${scheme}://127.0.0.1:${port}`, `http://127.0.0.1:${await freePort()}`];
  let child: ReturnType<typeof launch>;
  const start = (data: string) =>
    (child = launch("etcd", [
      `--data-dir=${data}`,
      `--listen-client-urls=${url}`,
      `--advertise-client-urls=${url}`,
      `--listen-peer-urls=${peers}`,
      `--initial-advertise-peer-urls=${peers}`,
      `--initial-cluster=default=${peers}`,
      ...more,
    ]));
  return restartable(port, start, () =>
    /serving (?:insecure )?client (?:requests|traffic)/.test(child.output()),
  );
}

export async function zookeeperServer(host = "127.0.0.1") {
  const port = await freePort();
  const start = (data: string) => {
    const settings = [`dataDir=${data}`, `clientPort=${port}`, `clientPortAddress=${host}`];
    writeTree(data, {
      "zoo.cfg": [...settings, "tickTime=1000", "admin.enableServer=false"].join("\n"),
    });
    return launch("java", [
      "-XX:TieredStopAtLevel=1",
      "-cp",
      process.env["ZOOKEEPER_CLASSPATH"] ?? "/usr/share/java/zookeeper.jar",
      "org.apache.zookeeper.server.ZooKeeperServerMain",
      join(data, "zoo.cfg"),
    ]);
  };
  return restartable(port, start, async () =>
    (await answerOf(port, "srvr", host)).includes("Mode:"),
  );
}

/** Only a registry with sessions can tell whose an entry is. */
export function successorTest(open: () => Registry) {
  test("an instance that leaves does not take its successor's entry along", async () => {
    const instance = { name: "x", endpoints: ["h:1"], metadata: {} };
    const [old, successor] = [open(), open()];
    await old.register(instance);
    await successor.register(instance);
    await old.deregister(instance);
    expect(await old.find("x")).toEqual([instance]);
    await successor.deregister(instance);
    expect(await old.find("x")).toEqual([]);
  });
}
