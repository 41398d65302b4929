// The settings that gfgen's statements need on PostgreSQL: time zone, formats and search path.
import type * as Pg from "pg";
import type { DbNode } from "./node.js";
import { quoteName } from "./pool.js";
import { Zone } from "./zone.js";

/**
 * Operators are found through the search path too. Without its extension's schema there, a `citext`
 * is compared as plain text, and no error says so.
 */
const SESSION = `
  select pg_backend_pid() as pid, current_setting('TimeZone') as zone,
    current_setting('DateStyle') like 'ISO%' and current_setting('bytea_output') = 'hex' as has_formats,
    array(
      select distinct nspname::text from pg_catalog.pg_operator
      join pg_catalog.pg_namespace on pg_namespace.oid = oprnamespace
      join pg_catalog.pg_depend on objid = pg_operator.oid and classid = 'pg_catalog.pg_operator'::regclass
      where exists (select from pg_catalog.pg_namespace as own where own.nspname = any($1)) and deptype = 'e' and nspname <> 'pg_catalog' order by 1
    )::text[] as extension_schemas`;

interface Session {
  pid: number;
  zone: string;
  has_formats: boolean;
  extension_schemas: { items: string[] };
}

const INVALID_PARAMETER = "22023";

export function schemasOf({ namespace }: DbNode): string[] {
  return namespace ? namespace.split(/ *, */) : [];
}

export interface Settings {
  /** Each follows `set` or `set local`. */
  readonly assignments: readonly string[];
  /** Whether the server's connection is this client's alone. A pooler such as PgBouncer shares them. */
  readonly isDirect: boolean;
  /** Whether the server's defaults are these already. */
  readonly areDefaults: boolean;
}

export async function settingsFor(client: Pg.Client, node: DbNode): Promise<Settings> {
  const schemas = schemasOf(node);
  const { rows } = await client.query<Session>(SESSION, [schemas]);
  const session = rows[0] as Session;
  const path = new Set([...schemas, ...session.extension_schemas.items]);
  const assignments = [
    `time zone ${await zoneLiteral(client, node.zone)}`,
    "datestyle = ISO",
    "bytea_output = hex",
    ...(path.size > 0
      ? [`search_path = ${[...path].map((one) => quoteName(one, "pgsql")).join()}`]
      : []),
  ];
  return {
    assignments,
    // A pooler greets its clients with a process id of its own making.
    isDirect: session.pid === (client as Pg.Client & { processID?: number }).processID,
    areDefaults:
      path.size === 0 && session.has_formats && Zone.named(session.zone)?.name === node.zone.name,
  };
}

/** Node may call a zone by an old name that the server lacks, as Asia/Calcutta for Asia/Kolkata. */
async function zoneLiteral(client: Pg.Client, zone: Zone): Promise<string> {
  if (zone.isFixed) return `interval '${zone.name}' hour to minute`;
  try {
    await client.query("select set_config('TimeZone', $1, true)", [zone.name]);
    return client.escapeLiteral(zone.name);
  } catch (error) {
    if ((error as Pg.DatabaseError).code !== INVALID_PARAMETER) throw error;
  }
  const { rows } = await client.query<{ name: string }>(
    "select name from pg_catalog.pg_timezone_names where utc_offset = $1::interval order by name",
    [zone.offsetAt(Date.now())],
  );
  const twin = rows.find(({ name }) => Zone.named(name)?.keepsTimeWith(zone));
  if (twin) return client.escapeLiteral(twin.name);
  throw new Error(`it does not know the timezone ${zone.name}: give another name, or an offset`);
}
