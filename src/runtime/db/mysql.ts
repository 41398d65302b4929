import { connect, isIP, type Socket } from "node:net";
import { promisify } from "node:util";
import type * as MySql from "mysql2";
import { requirePeer } from "../peer.js";
import { MysqlSession } from "./mysql-session.js";
import type { DbNode } from "./node.js";
import { CONNECT_TIMEOUT, exactInteger, type Link, type Pool, QUOTED } from "./pool.js";
import { asBuffer, DecimalText, JsonText, TimeText } from "./stored.js";
import { isZeroDate, printPlainTime } from "./times.js";
import type { Transport } from "./tls.js";
import type { Zone } from "./zone.js";

const PLACEHOLDER = new RegExp(`${QUOTED.mysql.source}|\\?`, "g");

/** MySQL 8 keeps the zero dates that it has, but by default refuses to be sent one. */
const ALLOW_ZERO_DATES =
  "set @gfgen_mode = @@sql_mode, sql_mode = replace(replace(replace(@@sql_mode, 'TRADITIONAL', ''), 'NO_ZERO_DATE', ''), 'NO_ZERO_IN_DATE', '')";

export function mysqlPool(node: DbNode, transport: Transport): Pool {
  const mysql = requirePeer("mysql2", "MySQL") as typeof MySql;
  const { zone, host } = node;
  const pool = mysql.createPool({
    ...(host.startsWith("/") ? { socketPath: host } : { host, port: node.port }),
    user: node.user,
    password: node.password,
    database: node.name,
    ...tlsOptionsOf(transport, node),
    charset: "utf8mb4",
    connectionLimit: node.maxOpen,
    connectTimeout: CONNECT_TIMEOUT,
    supportBigNumbers: true,
    jsonStrings: true,
    typeCast: valueOf,
  });

  // The driver would also fill in a `?` that is in a column's name, and make SQL of an object.
  const filledIn = (sql: string, parameters: readonly unknown[]): string => {
    let next = 0;
    const fill = (piece: string): string =>
      piece === "?" && next < parameters.length
        ? mysql.escape(toParameter(parameters[next++], zone))
        : piece;
    return parameters.length > 0 ? sql.replace(PLACEHOLDER, fill) : sql;
  };
  const sessions = new WeakMap<object, MysqlSession>();
  return {
    async acquire() {
      const connection = await promisify(pool.getConnection.bind(pool))();
      const { stream } = connection as unknown as { stream: Socket };
      stream.ref();
      const known = sessions.get(connection);
      const session = known ?? new MysqlSession(connection);
      const link: Link = {
        async run(sql, parameters = []) {
          const text = filledIn(sql, parameters);
          if (!parameters.some((value) => typeof value === "string" && isZeroDate(value))) {
            return session.send(text);
          }
          await session.send(ALLOW_ZERO_DATES);
          return session.send(text).finally(() => session.send("set sql_mode = @gfgen_mode"));
        },
        transactionState: () => session.transactionState,
        release(broken) {
          stream.unref();
          if (broken || session.isLost) connection.destroy();
          else connection.release();
        },
      };
      if (!known) {
        await prepare(link, zone).catch((error: unknown) => {
          link.release(true);
          throw error;
        });
        sessions.set(connection, session);
      }
      return link;
    },
    async close() {
      // Its sockets no longer keep the process alive, and whoever waits for this must go on.
      const alive = setInterval(() => {}, 1000);
      await new Promise((resolve) => pool.end(resolve));
      clearInterval(alive);
    },
  };
}

async function prepare(link: Link, zone: Zone): Promise<void> {
  // Values are escaped with backslashes.
  await link.run("set sql_mode = replace(@@sql_mode, 'NO_BACKSLASH_ESCAPES', '')");
  // A server knows zones by name only if their tables were loaded.
  await link
    .run("set time_zone = ?", [zone.name])
    .catch(() => link.run("set time_zone = ?", [zone.offsetAt(Date.now())]));
}

function tlsOptionsOf(transport: Transport, { host, port }: DbNode): MySql.PoolOptions {
  if (!transport) return {};
  const { credentials, verifies } = transport;
  const verifyIdentity = verifies === "host" && !host.startsWith("/");
  const ssl = { ...credentials, rejectUnauthorized: verifies !== "nothing", verifyIdentity };
  if (!verifyIdentity || !isIP(host)) return { ssl };
  // For an address, mysql2 gives Node no host to check. Node then takes the socket's `_host`, or else
  // "localhost". No option reaches this check, and it must come before the password is sent.
  const stream = (): Socket =>
    Object.assign(connect({ host, port, noDelay: true, keepAlive: true }), { _host: host });
  return { ssl, stream };
}

function valueOf(field: MySql.TypeCastField, next: () => unknown): unknown {
  const { type, extendedFormat } = field as MySql.TypeCastField & { extendedFormat?: string };
  const fromText = (parse: (text: string) => unknown): unknown => {
    const text = field.string("utf8");
    return text === null ? null : parse(text);
  };
  if (type === "JSON" || extendedFormat === "json") return fromText((text) => new JsonText(text));
  if (type === "LONGLONG") return fromText(exactInteger);
  if (/^(?:(?:NEW)?DATE|DATETIME|TIMESTAMP)$/.test(type)) {
    return fromText((text) => new TimeText(text));
  }
  if (type === "GEOMETRY") return field.buffer();
  if (type !== "BIT") return next();
  const bits = field.buffer();
  return bits && exactInteger(`0x0${bits.toString("hex")}`);
}

function toParameter(value: unknown, zone: Zone): MySql.SqlValue {
  if (value instanceof Date) return printPlainTime(value, zone, "instant");
  // Older versions of mysql2 put a bigint in quotes, and MySQL then adds it as a float.
  if (value instanceof DecimalText || typeof value === "bigint") {
    return { toSqlString: () => String(value) };
  }
  if (value instanceof Uint8Array) return asBuffer(value);
  if (typeof value === "number" && !Number.isFinite(value)) {
    throw new RangeError(`MySQL cannot store ${value}`);
  }
  if (typeof value !== "object" || value === null) return value as MySql.SqlValue;
  throw new TypeError("MySQL takes a list or an object only for a column that is typed as JSON");
}
