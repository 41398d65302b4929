// A registry in ZooKeeper: a node for each instance, which lasts as long as its session.
import { createHash } from "node:crypto";
import { posix } from "node:path";
import type * as ZooKeeper from "node-zookeeper-client";
import { requirePeer } from "../peer.js";
import { type Entry, objectIn } from "./entries.js";
import type { Registry } from "./registry.js";
import { type ServerOptions, type Servers, serversIn } from "./servers.js";
import { type Session, type SessionEvents, Store } from "./store.js";
import { connectOnce } from "./zookeeper-connection.js";

export interface ZooKeeperOptions extends ServerOptions {
  /** The node that all services are below. `/microservices` by default, as in GoFrame. */
  path?: string | undefined;
}

const SESSION_TIMEOUT = 10_000;
const NO_NODE = -101;
const NO_AUTH = -102;
const NODE_EXISTS = -110;

export function zookeeperRegistry(options: ZooKeeperOptions): Registry {
  const { hosts, login } = serversIn(options, "zookeeperRegistry", "127.0.0.1:2181");
  const library = requirePeer("node-zookeeper-client", "zookeeperRegistry") as typeof ZooKeeper;
  const root = posix.resolve("/", options.path ?? "microservices");
  return new Store(
    `ZooKeeper at ${hosts.join(",")}`,
    hosts.map((host) => (events) => new ZooKeeperSession({ library, host, login, root }, events)),
  );
}

interface Settings {
  readonly library: typeof ZooKeeper;
  readonly host: string;
  readonly login: Servers["login"];
  readonly root: string;
}

type Done<Result> = (error: Error | ZooKeeper.Exception | null, result?: Result) => void;

class ZooKeeperSession implements Session {
  readonly close: () => void;
  readonly #settings: Settings;
  readonly #events: SessionEvents;
  readonly #client: ZooKeeper.Client;
  readonly #written = new Set<string>();
  /** The client tells a watcher once, however often it was given. */
  readonly #watchers = new Map<string, () => void>();

  constructor(settings: Settings, events: SessionEvents) {
    const { library, host, login } = settings;
    this.#settings = settings;
    this.#events = events;
    this.#client = library.createClient(host, { sessionTimeout: SESSION_TIMEOUT });
    if (login) {
      this.#client.addAuthInfo("digest", Buffer.from(`${login.username}:${login.password}`));
    }
    this.close = connectOnce(this.#client, host, events.broke);
  }

  async put(entry: Entry): Promise<void> {
    const { key, value } = entry;
    const client = this.#client;
    const path = this.#pathOf(entry);
    const isThere = await ask<ZooKeeper.Stat>((done) => client.exists(path, done));
    if (isThere && this.#written.has(key + value)) return;

    const { library, root, login } = this.#settings;
    const { CreateMode } = library;
    const acls = this.#acls(login);
    await this.#makeFolder(root, this.#acls(undefined));
    await this.#makeFolder(posix.dirname(path), acls);
    // One that is there is an earlier session's, and would go with that.
    const change = client.transaction();
    if (isThere) change.remove(path, -1);
    const data = Buffer.from(JSON.stringify({ Key: key, Value: value }));
    await ask((done) => change.create(path, data, acls, CreateMode.EPHEMERAL).commit(done));
    this.#written.add(key + value);
  }

  async remove(entry: Entry): Promise<void> {
    this.#written.delete(entry.key + entry.value);
    const [client, path] = [this.#client, this.#pathOf(entry)];
    const stat = await ask<ZooKeeper.Stat>((done) => client.exists(path, done));
    // A successor with the same endpoints may have taken it over.
    if (!stat?.ephemeralOwner.equals(client.getSessionId())) return;
    await ask((done) => client.remove(path, -1, done)).catch(ifMissing);
  }

  async list(prefix: string): Promise<Entry[]> {
    const client = this.#client;
    const folder = this.#folderOf(prefix);
    const watcher = this.#watchers.get(prefix) ?? ((): void => this.#events.changed(prefix));
    this.#watchers.set(prefix, watcher);
    if (!(await ask((done) => client.exists(folder, watcher, done)))) return [];

    const names = await ask<string[]>((done) => client.getChildren(folder, watcher, done));
    const entries = (names ?? []).map(async (name): Promise<Entry[]> => {
      const data = await ask<Buffer>((done) => client.getData(`${folder}/${name}`, done)).catch(
        ifMissing,
      );
      const { Key: key, Value: value } = objectIn(String(data)) ?? {};
      return typeof key === "string" && typeof value === "string" ? [{ key, value }] : [];
    });
    return (await Promise.all(entries)).flat();
  }

  /** A watch ends with the next change. */
  forget(): void {}

  /** The client's `mkdirp` creates each ancestor, which is refused under a read-only node even if it is there. */
  async #makeFolder(path: string, acls: ZooKeeper.ACL[]): Promise<void> {
    const client = this.#client;
    const isThere = await ask((done) => client.exists(path, done)).catch((error: unknown) => {
      if (codeOf(error) !== NO_AUTH) throw error;
      return true;
    });
    if (isThere) return;
    await this.#makeFolder(posix.dirname(path), acls);
    const { PERSISTENT } = this.#settings.library.CreateMode;
    await ask((done) => client.create(path, acls, PERSISTENT, done)).catch((error: unknown) => {
      if (codeOf(error) !== NODE_EXISTS) throw error;
    });
  }

  #folderOf(prefix: string): string {
    return posix.join(this.#settings.root, prefix.slice(1, -1).replaceAll("/", "-"));
  }

  /** GoFrame names the node after the service, so that a second instance takes the first one's. */
  #pathOf({ key }: Entry): string {
    const end = key.lastIndexOf("/") + 1;
    return `${this.#folderOf(key.slice(0, end))}/${key.slice(end)}`;
  }

  #acls(login: Servers["login"]): ZooKeeper.ACL[] {
    const { ACL, Id, Permission } = this.#settings.library;
    const digest =
      login && createHash("sha1").update(`${login.username}:${login.password}`).digest("base64");
    const id = login ? new Id("digest", `${login.username}:${digest}`) : new Id("world", "anyone");
    return [new ACL(Permission.ALL, id)];
  }
}

function ask<Result>(send: (done: Done<Result>) => void): Promise<Result | undefined> {
  return new Promise((resolve, reject) => {
    send((error, result) => (error ? reject(error as Error) : resolve(result)));
  });
}

function codeOf(error: unknown): number {
  return (error as ZooKeeper.Exception).code;
}

/** There is no such node, or it is not for this login. */
function ifMissing(error: unknown): undefined {
  if (![NO_NODE, NO_AUTH].includes(codeOf(error))) throw error;
}
