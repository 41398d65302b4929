// SQLite has one connection, which queries take in turn.
import { NoAnswer, within } from "../timer.js";
import type { DbNode } from "./node.js";
import { exactInteger, type Link, type Outcome, type Pool, QUOTED } from "./pool.js";
import { runtimeDriver, SqliteFile, type SqliteValue } from "./sqlite-file.js";
import { applyPragmas } from "./sqlite-pragmas.js";
import { defineSortKey, timeFormReader } from "./sqlite-times.js";
import { printPlainTime } from "./times.js";
import type { Zone } from "./zone.js";

/** In milliseconds. */
const LONGEST_WAIT = 10_000;

export function sqlitePool(
  node: DbNode,
  open: (node: DbNode) => SqliteFile = openForQueries,
): Pool {
  const { zone } = node;
  let file: SqliteFile | undefined;
  let timeFormsOf: Link["timeFormsOf"];
  let last = Promise.resolve();

  async function takeTurn(): Promise<() => void> {
    const earlier = last;
    let endTurn!: () => void;
    const own = new Promise<void>((resolve) => (endTurn = resolve));
    last = earlier.then(() => own);
    await within(LONGEST_WAIT, earlier).catch((error: unknown) => {
      endTurn();
      if (!(error instanceof NoAnswer)) throw error;
      throw new Error(
        `SQLite's one connection was busy for ${LONGEST_WAIT / 1000} seconds. Inside a transaction, query through it: use trx, or dao.with(trx)`,
      );
    });
    return endTurn;
  }

  return {
    async acquire(): Promise<Link> {
      const endTurn = await takeTurn();
      try {
        const opened = (file ??= open(node));
        timeFormsOf ??= timeFormReader(opened);
        return {
          run: async (sql, parameters = []) =>
            run(
              opened,
              sql,
              parameters.map((value) => toParameter(value, zone)),
            ),
          transactionState: () => (opened.inTransaction() ? "open" : "none"),
          timeFormsOf,
          release(broken) {
            endTurn();
            // To close it would lose a database that is in memory.
            if (broken && opened.inTransaction()) opened.run("rollback");
          },
        };
      } catch (error) {
        endTurn();
        throw error;
      }
    },
    async close() {
      const endTurn = await takeTurn();
      file?.close();
      file = timeFormsOf = undefined;
      endTurn();
    },
  };
}

function openForQueries(node: DbNode): SqliteFile {
  const file = new SqliteFile(node.name, runtimeDriver(), node.query.get("mode") === "ro");
  try {
    applyPragmas(file, node);
    defineSortKey(file, node.zone);
    return file;
  } catch (error) {
    file.close();
    throw error;
  }
}

function run(file: SqliteFile, sql: string, parameters: SqliteValue[]): Outcome {
  const words = sql.replace(QUOTED.sqlite, " ");
  // After it has been given text with no statement, Node 22.13 crashes on closing the file.
  if (/^[\s;]*$/.test(words)) return { rows: [] };
  const isChange = /^\s*(?:with\b[^]*\b)?(?:insert|update|delete|replace\s+into)\b/i.test(words);
  if (isChange && !/\breturning\b/i.test(words)) {
    const { changes, lastInsertRowid } = file.run(sql, parameters);
    return { rows: [], numAffectedRows: BigInt(changes), insertId: BigInt(lastInsertRowid) };
  }
  const rows = file.all(sql, parameters).map((stored) => {
    const row = { ...stored };
    for (const [key, value] of Object.entries(row)) {
      if (typeof value === "bigint") row[key] = exactInteger(value);
    }
    return row;
  });
  return { rows, ...(isChange && { numAffectedRows: BigInt(rows.length) }) };
}

/** Refuses what SQLite would store as something else. */
function toParameter(value: unknown, zone: Zone): SqliteValue {
  if (value instanceof Date) return printPlainTime(value, zone, "instant");
  if (value === null || value === undefined) return null;
  if (typeof value === "boolean" || Number.isSafeInteger(value)) return BigInt(value as number);
  // Node 22 stores bytes that have no memory behind them as a null.
  if (value instanceof Uint8Array && value.length === 0) return new Uint8Array(1).subarray(1);
  if (value instanceof Uint8Array || (typeof value === "number" && !Number.isNaN(value))) {
    return value;
  }
  if (typeof value === "bigint" && BigInt.asIntN(64, value) === value) return value;
  if (typeof value === "string" && !value.includes("\0")) return value;
  const kinds: Record<string, string> = {
    number: "NaN",
    bigint: "an integer of more than 64 bits",
    string: "text with a NUL in it",
  };
  throw new TypeError(
    `SQLite cannot store ${kinds[typeof value] ?? "a list or an object, unless the column is typed as JSON"}`,
  );
}
