import { reasonOf } from "../reason.js";
import { mysqlPool } from "./mysql.js";
import type { DbNode } from "./node.js";
import type { Link, Pool } from "./pool.js";
import { postgresPool } from "./postgres.js";
import { sqlitePool } from "./sqlite.js";
import { isTransportRefused, transportsFor } from "./tls.js";

export function poolFor(node: DbNode): Pool {
  if (node.engine === "sqlite") return sqlitePool(node);
  const open = node.engine === "pgsql" ? postgresPool : mysqlPool;
  const [first, second] = transportsFor(node);
  if (second === undefined) return open(node, first);
  return withFallback(open(node, first), open(node, second), (error) =>
    isTransportRefused(error, first),
  );
}

export function linkTo(pool: Pool, { description }: DbNode): Promise<Link> {
  return pool.acquire().catch((cause: unknown) => {
    throw new Error(`Cannot connect to ${description}: ${reasonOf(cause)}`, { cause });
  });
}

/** Keeps to the fallback for as long as that works, so that a query does not try both. */
function withFallback(usual: Pool, fallback: Pool, isRefusal: (error: unknown) => boolean): Pool {
  let isRefused = false;
  return {
    async acquire() {
      if (!isRefused) {
        try {
          return await usual.acquire();
        } catch (error) {
          if (!isRefusal(error)) throw error;
          isRefused = true;
        }
      }
      return fallback.acquire().catch((error: unknown) => {
        isRefused = false;
        throw error;
      });
    },
    async close() {
      await Promise.all([usual.close(), fallback.close()]);
    },
  };
}
