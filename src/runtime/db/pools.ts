import { reasonOf } from "../reason.js";
import { mysqlPool } from "./mysql.js";
import type { DbNode } from "./node.js";
import type { Link, Pool } from "./pool.js";
import { postgresPool } from "./postgres.js";
import { sqlitePool } from "./sqlite.js";

const POOLS = { sqlite: sqlitePool, pgsql: postgresPool, mysql: mysqlPool };

export function poolFor(node: DbNode): Pool {
  return POOLS[node.engine](node);
}

export function linkTo(pool: Pool, { description }: DbNode): Promise<Link> {
  return pool.acquire().catch((cause: unknown) => {
    throw new Error(`Cannot connect to ${description}: ${reasonOf(cause)}`, { cause });
  });
}
