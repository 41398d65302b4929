import type * as Pg from "pg";
import { requirePeer } from "../peer.js";
import type { DbNode } from "./node.js";
import { CONNECT_TIMEOUT, exactInteger, JsonText, type Pool, type Row, tlsFor } from "./pool.js";
import type { Zone } from "./zone.js";

type Parser = (text: string) => unknown;

/** The greatest time that a Date holds. */
const INFINITY = 8.64e15;

export function postgresPool(node: DbNode): Pool {
  const pg = requirePeer("pg", "PostgreSQL") as typeof Pg;
  const { zone, namespace } = node;
  const parsers = parsersFor(zone);
  const pool = new pg.Pool({
    host: node.host,
    port: node.port,
    user: node.user,
    password: node.password,
    database: node.name,
    ssl: tlsFor(node),
    max: node.maxOpen,
    allowExitOnIdle: true,
    // The pool's own timeout would also end a wait for a busy connection.
    Client: class extends pg.Client {
      constructor(config?: Pg.ClientConfig) {
        super({
          ...config,
          password: node.password,
          ssl: tlsFor(node),
          connectionTimeoutMillis: CONNECT_TIMEOUT,
        });
        // The query that is running is told too, and unheard this would end the process.
        this.on("error", () => {});
      }
    },
    types: { getTypeParser: (type: number) => parsers.get(type) ?? String } as Pg.CustomTypesConfig,
  });
  pool.on("error", () => {});

  const settings = [
    `set time zone ${zone.isFixed ? `interval '${zone.name}' hour to minute` : pg.escapeLiteral(zone.name)}`,
    "set datestyle = ISO",
    "set bytea_output = hex",
    ...(namespace
      ? [`set search_path = ${namespace.split(/ *, */).map(pg.escapeIdentifier).join()}`]
      : []),
  ];
  const prepared = new WeakSet<object>();
  return {
    async acquire() {
      const client = await pool.connect();
      if (!prepared.has(client)) {
        await client.query(settings.join(";")).catch((error: unknown) => {
          client.release(true);
          throw error;
        });
        prepared.add(client);
      }
      return {
        async run(sql, parameters = []) {
          const results = await client.query<Row>(
            sql,
            parameters.map((value) => toParameter(value, zone)),
          );
          const { command, rowCount, rows } = [results].flat().at(-1) ?? results;
          const isChange = /^(?:INSERT|UPDATE|DELETE|MERGE)$/.test(command);
          return { rows, ...(isChange && { numAffectedRows: BigInt(rowCount ?? 0) }) };
        },
        release: (broken) => client.release(broken),
      };
    },
    close: () => pool.end(),
  };
}

/** By the ids of a type and of its array. Any other stays text, which is exact. */
function parsersFor(zone: Zone): Map<number, Parser> {
  const time: Parser = (text) =>
    zone.parse(text) ?? new Date(text.startsWith("-") ? -INFINITY : INFINITY);
  const types: [parser: Parser, ...ids: [own: number, array: number][]][] = [
    [(text) => text === "t", [16, 1000]],
    [Number, [21, 1005], [23, 1007], [700, 1021], [701, 1022]],
    [exactInteger, [20, 1016]],
    [(text) => Buffer.from(text.slice(2), "hex"), [17, 1001]],
    [time, [1082, 1182], [1114, 1115], [1184, 1185]],
    [(text) => new JsonText(text), [114, 199], [3802, 3807]],
    [String, [25, 1009], [1043, 1015], [1042, 1014], [1700, 1231], [2950, 2951]],
  ];
  return new Map(
    types.flatMap(([parser, ...ids]) =>
      ids.flatMap(([own, array]): [number, Parser][] => [
        [own, parser],
        [array, (text) => parseArray(text, parser)],
      ]),
    ),
  );
}

export function parseArray(text: string, parser: Parser = String): unknown[] {
  const open: unknown[][] = [[]];
  for (const [token] of text
    .slice(text.indexOf("{"))
    .matchAll(/[{}]|"[^"\\]*(?:\\[^][^"\\]*)*"|[^{},]+/g)) {
    const list = open.at(-1) ?? [];
    if (token === "{") open.push((list[list.length] = []));
    else if (token === "}") open.pop();
    else if (token.startsWith('"')) list.push(parser(token.slice(1, -1).replace(/\\([^])/g, "$1")));
    else list.push(token === "NULL" ? null : parser(token));
  }
  return open[0]?.[0] as unknown[];
}

function toParameter(value: unknown, zone: Zone): unknown {
  if (Array.isArray(value)) return value.map((item) => toParameter(item, zone));
  // A boolean, a bit and an integer all take these.
  if (typeof value === "boolean") return value ? "1" : "0";
  if (!(value instanceof Date)) return value;
  const time = value.getTime();
  if (Math.abs(time) === INFINITY) return time > 0 ? "infinity" : "-infinity";
  return zone.print(value) + zone.offsetAt(time);
}
