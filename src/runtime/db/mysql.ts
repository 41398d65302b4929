import type { Socket } from "node:net";
import { promisify } from "node:util";
import type * as MySql from "mysql2";
import { requirePeer } from "../peer.js";
import type { DbNode } from "./node.js";
import {
  CONNECT_TIMEOUT,
  DecimalText,
  exactInteger,
  JsonText,
  type Link,
  type Outcome,
  type Pool,
  QUOTED,
  type Row,
  tlsFor,
} from "./pool.js";
import type { Zone } from "./zone.js";

const PLACEHOLDER = new RegExp(`${QUOTED.mysql.source}|\\?`, "g");

export function mysqlPool(node: DbNode): Pool {
  const mysql = requirePeer("mysql2", "MySQL") as typeof MySql;
  const { zone, host } = node;
  const pool = mysql.createPool({
    ...(host.startsWith("/") ? { socketPath: host } : { host, port: node.port }),
    user: node.user,
    password: node.password,
    database: node.name,
    ssl: tlsFor(node) as MySql.SslOptions | undefined,
    charset: "utf8mb4",
    connectionLimit: node.maxOpen,
    connectTimeout: CONNECT_TIMEOUT,
    supportBigNumbers: true,
    jsonStrings: true,
    typeCast: (field, next) => valueOf(field, next, zone),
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
  const prepared = new WeakSet<object>();
  return {
    async acquire() {
      const connection = await promisify(pool.getConnection.bind(pool))();
      const { stream } = connection as unknown as { stream: Socket };
      stream.ref();
      const link: Link = {
        run: (sql, parameters = []) => send(connection, filledIn(sql, parameters)),
        release(broken) {
          stream.unref();
          if (broken) connection.destroy();
          else connection.release();
        },
      };
      if (!prepared.has(connection)) {
        await prepare(link, zone).catch((error: unknown) => {
          link.release(true);
          throw error;
        });
        prepared.add(connection);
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

function send(connection: MySql.PoolConnection, sql: string): Promise<Outcome> {
  return new Promise((resolve, reject) => {
    connection.query<MySql.ResultSetHeader>(sql, (error, result) => {
      // Its `sql` has the values in it, and would be logged with them.
      if (error) return reject(Object.assign(error, { sql: undefined }));
      if (Array.isArray(result)) return resolve({ rows: result as Row[] });
      const { affectedRows, insertId, info } = result;
      resolve({
        rows: [],
        numAffectedRows: BigInt(affectedRows),
        numChangedRows: BigInt(/changed: (\d+)/i.exec(info)?.[1] ?? 0),
        ...(insertId && { insertId: BigInt.asUintN(64, BigInt(insertId)) }),
      });
    });
  });
}

function valueOf(field: MySql.TypeCastField, next: () => unknown, zone: Zone): unknown {
  const { type, extendedFormat } = field as MySql.TypeCastField & { extendedFormat?: string };
  const fromText = (parse: (text: string) => unknown): unknown => {
    const text = field.string("utf8");
    return text === null ? null : parse(text);
  };
  if (type === "JSON" || extendedFormat === "json") return fromText((text) => new JsonText(text));
  if (type === "LONGLONG") return fromText(exactInteger);
  if (/^(?:(?:NEW)?DATE|DATETIME|TIMESTAMP)$/.test(type)) {
    return fromText((text) => zone.parse(text) ?? text);
  }
  if (type === "GEOMETRY") return field.buffer();
  if (type !== "BIT") return next();
  const bits = field.buffer();
  return bits && exactInteger(`0x0${bits.toString("hex")}`);
}

function toParameter(value: unknown, zone: Zone): MySql.SqlValue {
  if (value instanceof Date) return zone.print(value);
  if (value instanceof DecimalText) return { toSqlString: () => String(value) };
  if (value instanceof Uint8Array) {
    return Buffer.from(value.buffer, value.byteOffset, value.byteLength);
  }
  if (typeof value === "number" && !Number.isFinite(value)) {
    throw new RangeError(`MySQL cannot store ${value}`);
  }
  if (typeof value !== "object" || value === null) return value as MySql.SqlValue;
  throw new TypeError("MySQL takes a list or an object only for a column that is typed as JSON");
}
