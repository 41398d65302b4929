import { isIP } from "node:net";
import { checkServerIdentity, type ConnectionOptions, type PeerCertificate } from "node:tls";
import type * as Pg from "pg";
import { requirePeer } from "../peer.js";
import type { DbNode } from "./node.js";
import { CONNECT_TIMEOUT, exactInteger, type Outcome, type Pool } from "./pool.js";
import { parseArray } from "./postgres-arrays.js";
import { NoTransactions, PostgresSession, type Server } from "./postgres-session.js";
import { ArrayText, asBuffer, JsonText, TimeText } from "./stored.js";
import { printPostgresTime } from "./times.js";
import type { Transport } from "./tls.js";
import type { Zone } from "./zone.js";

type Parser = (text: string) => unknown;

/** With the ids of a type and of its array. Any other type stays text, which is exact. */
const TYPES: [parser: Parser, ...ids: [own: number, array: number][]][] = [
  [(text) => text === "t", [16, 1000]],
  [Number, [21, 1005], [23, 1007], [700, 1021], [701, 1022]],
  [exactInteger, [20, 1016]],
  [(text) => Buffer.from(text.slice(2), "hex"), [17, 1001]],
  [(text) => new TimeText(text), [1082, 1182], [1114, 1115], [1184, 1185]],
  [(text) => new JsonText(text), [114, 199], [3802, 3807]],
  [String, [25, 1009], [1043, 1015], [1042, 1014], [1700, 1231], [2950, 2951]],
];

const PARSERS = new Map(
  TYPES.flatMap(([parser, ...ids]) =>
    ids.flatMap(([own, array]): [number, Parser][] => [
      [own, parser],
      [array, (text) => new ArrayText(text, parseArray(text, parser))],
    ]),
  ),
);

export function postgresPool(node: DbNode, transport: Transport): Pool {
  const pg = requirePeer("pg", "PostgreSQL") as typeof Pg;
  const pool = new pg.Pool({
    host: node.host,
    port: node.port,
    user: node.user,
    database: node.name,
    max: node.maxOpen,
    allowExitOnIdle: true,
    // The pool's own timeout would also end a wait for a busy connection.
    Client: class extends pg.Client {
      constructor(config?: Pg.ClientConfig) {
        super({
          ...config,
          password: node.password,
          ssl: sslOptionsOf(transport, node.host),
          connectionTimeoutMillis: CONNECT_TIMEOUT,
        });
        // The query that is running is told too, and unheard this would end the process.
        this.on("error", () => {});
      }
    },
    types: { getTypeParser: (type: number) => PARSERS.get(type) ?? String } as Pg.CustomTypesConfig,
  });
  pool.on("error", () => {});

  const sessions = new WeakMap<Pg.PoolClient, PostgresSession>();
  const server: Server = { version: 0 };
  async function connect(): Promise<[Pg.PoolClient, PostgresSession]> {
    const client = await pool.connect();
    const session =
      sessions.get(client) ??
      new PostgresSession(client as Pg.PoolClient & Pg.Client, node, server);
    sessions.set(client, session);
    try {
      await session.setUp();
      return [client, session];
    } catch (error) {
      client.release(true);
      if (error instanceof NoTransactions) return connect();
      throw error;
    }
  }

  return {
    async acquire() {
      const [client, session] = await connect();
      let hasChangedPath = false;
      return {
        async run(sql, parameters = []): Promise<Outcome> {
          const values = parameters.map((value) => toParameter(value, node.zone));
          const results = await session.run(sql, values);
          hasChangedPath ||=
            results.some(({ command }) => command === "CREATE") &&
            /\b(?:extension|schema)\b/i.test(sql);
          const { command = "", rowCount, rows = [] } = results.at(-1) ?? {};
          const isChange = /^(?:INSERT|UPDATE|DELETE|MERGE)$/.test(command);
          return { rows, ...(isChange && { numAffectedRows: BigInt(rowCount ?? 0) }) };
        },
        transactionState: () => session.transactionState,
        release(broken) {
          if (hasChangedPath) server.version++;
          client.release(broken || session.isLost);
        },
      };
    },
    close: () => pool.end(),
  };
}

function sslOptionsOf(transport: Transport, host: string): ConnectionOptions | false | undefined {
  return (
    transport && {
      ...transport.credentials,
      rejectUnauthorized: transport.verifies !== "nothing",
      checkServerIdentity: (_, certificate) =>
        transport.verifies === "host" ? checkHost(host, certificate) : undefined,
    }
  );
}

/** As in libpq, an address may also match a name, unless the certificate lists addresses. */
function checkHost(host: string, certificate: PeerCertificate): Error | undefined {
  const others = certificate.subjectaltname?.split(", ") ?? [];
  const isNamed =
    isIP(host) !== 0 &&
    !others.some((name) => name.startsWith("IP Address:")) &&
    (others.includes(`DNS:${host}`) || certificate.subject.CN === host);
  return isNamed ? undefined : checkServerIdentity(host, certificate);
}

function toParameter(value: unknown, zone: Zone): unknown {
  if (Array.isArray(value)) return value.map((item) => toParameter(item, zone));
  // A boolean, a bit and an integer all take these.
  if (typeof value === "boolean") return value ? "1" : "0";
  // In an array, older versions of pg take only a Buffer, and hang on other bytes.
  if (value instanceof Uint8Array) return asBuffer(value);
  if (Object.is(value, -0)) return "-0";
  return value instanceof Date ? printPostgresTime(value, zone, "instant") : value;
}
