// A registry in etcd: a key for each instance, on a lease.
import { once } from "node:events";
import type { ChannelCredentials } from "@grpc/grpc-js";
import type * as Etcd from "etcd3";
import { http2StreamsOf, omitIpServerName } from "../grpc/internals.js";
import { proxyOptionsFor } from "../grpc/proxy.js";
import { type Pem, toPemBuffer } from "../grpc/tls.js";
import { requirePeer } from "../peer.js";
import type { Entry } from "./entries.js";
import type { Registry } from "./registry.js";
import { type ServerOptions, serversIn } from "./servers.js";
import { SERVER_TIMEOUT, type Session, type SessionEvents, Store } from "./store.js";

export interface EtcdOptions extends ServerOptions {
  /** For an authority of your own. A host that begins `https://` is enough for the system's. */
  tls?: { ca: Pem; cert?: Pem | undefined; key?: Pem | undefined } | undefined;
}

const LEASE_SECONDS = 10;

export function etcdRegistry(options: EtcdOptions): Registry {
  const { hosts, login } = serversIn(options, "etcdRegistry", "127.0.0.1:2379");
  const etcd = requirePeer("etcd3", "etcdRegistry") as typeof Etcd;
  const { tls } = options;
  const shared: Omit<Etcd.IOptions, "hosts"> = {
    ...(login && { auth: login }),
    ...(tls && {
      credentials: {
        rootCertificate: toPemBuffer("ca", tls.ca),
        ...(tls.cert && { certChain: toPemBuffer("cert", tls.cert) }),
        ...(tls.key && { privateKey: toPemBuffer("key", tls.key) }),
      },
    }),
    defaultCallOptions: ({ isStream }) => (isStream ? {} : soon()),
  };
  const openerFor = (host: string) => (events: SessionEvents) => {
    // A connection from the shared pool would still be backing off after an outage.
    const grpcOptions = { "grpc.use_local_subchannel_pool": 1, ...proxyOptionsFor(host) };
    const client = new etcd.Etcd3({ ...shared, hosts: host, grpcOptions });
    if (tls || host.startsWith("https:")) omitIpServerName(credentialsOf(client));
    return new EtcdSession(client, etcd, events);
  };
  return new Store(`etcd at ${hosts.join(",")}`, hosts.map(openerFor));
}

/** The client makes them itself, and logs in over a channel that takes no options. Tests fail if this changes. */
function credentialsOf(client: Etcd.Etcd3): ChannelCredentials {
  type Inside = { pool: { authenticator: { credentials: ChannelCredentials } } };
  return (client as unknown as Inside).pool.authenticator.credentials;
}

function soon(): { deadline: number } {
  return { deadline: Date.now() + SERVER_TIMEOUT };
}

/** It uses the client's plain calls, since its leases and watchers retry for ever on timers of their own. */
class EtcdSession implements Session {
  readonly #client: Etcd.Etcd3;
  readonly #etcd: typeof Etcd;
  readonly #events: SessionEvents;
  /** By an entry's key and value. */
  readonly #leases = new Map<string, string>();
  readonly #watches = new Map<string, Promise<void>>();
  readonly #streams = new Map<string, { end(): void; cancel(): void }>();

  constructor(client: Etcd.Etcd3, etcd: typeof Etcd, events: SessionEvents) {
    this.#client = client;
    this.#etcd = etcd;
    this.#events = events;
  }

  put({ key, value }: Entry): Promise<void> {
    return this.#attempt(async ({ kv, leaseClient }) => {
      const held = this.#leases.get(key + value);
      // Unlike a stream, this call logs in again when it has to.
      const isThere = held && (await kv.range({ key: Buffer.from(key) })).kvs.length > 0;
      if (isThere && (await this.#renew(held))) return;
      const { ID: lease } = await leaseClient.leaseGrant({ TTL: LEASE_SECONDS });
      await kv.put({ key: Buffer.from(key), value: Buffer.from(value), lease });
      this.#leases.set(key + value, lease);
    });
  }

  async remove({ key, value }: Entry): Promise<void> {
    const lease = this.#leases.get(key + value);
    this.#leases.delete(key + value);
    await this.#attempt(async ({ kv }) => {
      const [there] = (await kv.range({ key: Buffer.from(key) })).kvs;
      // A successor with the same endpoints may have taken it over.
      if (there?.lease === (lease ?? there?.lease)) await kv.deleteRange({ key: Buffer.from(key) });
    });
  }

  list(prefix: string): Promise<Entry[]> {
    const range = { key: Buffer.from(prefix), range_end: Buffer.from(prefix.replace(/\/$/, "0")) };
    return this.#attempt(async ({ kv }) => {
      const watching = this.#watches.get(prefix) ?? this.#watch(prefix, range);
      this.#watches.set(prefix, watching);
      await watching.catch((error: unknown) => {
        this.forget(prefix);
        throw error;
      });
      const { kvs } = await kv.range(range);
      return kvs.map(({ key, value }) => ({ key: String(key), value: String(value) }));
    });
  }

  forget(prefix: string): void {
    const stream = this.#streams.get(prefix);
    this.#streams.delete(prefix);
    this.#watches.delete(prefix);
    // The client takes the cancelling of a stream that has not ended for a fault of the server's.
    stream?.end();
    stream?.cancel();
  }

  close(): void {
    for (const prefix of this.#streams.keys()) this.forget(prefix);
    this.#client.close();
  }

  async #attempt<Result>(action: (client: Etcd.Etcd3) => Promise<Result>): Promise<Result> {
    try {
      return await action(this.#client);
    } catch (error) {
      if (!(error instanceof this.#etcd.EtcdError)) this.#events.broke(error);
      throw error;
    }
  }

  async #renew(lease: string): Promise<boolean> {
    const stream = await this.#client.leaseClient.leaseKeepAlive(soon());
    const answer = once(stream as unknown as NodeJS.EventEmitter, "data");
    stream.write({ ID: lease });
    const [{ TTL }] = (await answer) as [Etcd.ILeaseKeepAliveResponse];
    stream.end();
    return Number(TTL) > 0;
  }

  async #watch(prefix: string, range: { key: Buffer; range_end: Buffer }): Promise<void> {
    // A stream does not log in again when the token has expired, and this call does. Any other
    // refusal of etcd's is the watch's to report.
    await this.#client.kv.range({ ...range, count_only: true }).catch((error: unknown) => {
      const { EtcdError, GRPCInvalidArgumentError } = this.#etcd;
      if (!(error instanceof EtcdError || error instanceof GRPCInvalidArgumentError)) throw error;
    });
    const stream = await this.#client.watchClient.watch();
    this.#streams.set(prefix, stream);
    stream.write({ create_request: range });
    await new Promise<void>((resolve, reject) => {
      const fail = (error: Error): void => {
        if (this.#streams.get(prefix) === stream) this.#events.broke(error);
        reject(error);
      };
      stream.on("error", fail);
      stream.on("end", () => fail(new Error("it ended the watch")));
      stream.on("data", ({ created, canceled, cancel_reason: reason }) => {
        if (canceled) fail(new Error(`it refused the watch: ${reason}`));
        else if (created) resolve();
        else this.#events.changed(prefix);
      });
    });
    for (const { session } of http2StreamsOf(stream)) session?.unref();
  }
}
