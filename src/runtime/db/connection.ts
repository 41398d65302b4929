// What Kysely takes for a connection. It takes a real one only when it knows which kind of node it needs.
import type * as K from "kysely";
import type { Group } from "./group.js";
import { applicable, type FinishedQuery, type Query, runAfter, runBefore } from "./hooks.js";
import type { DbNode } from "./node.js";
import { type Link, type Outcome, QUOTED } from "./pool.js";
import type { Outputs } from "./scope.js";
import { fromStored } from "./values.js";

export interface TranslatedQuery extends K.CompiledQuery {
  readonly outputs?: Outputs | undefined;
  /** For a query that depends on what the database holds: gives the query to run. */
  readonly fitTo?: (link: Link) => TranslatedQuery;
}

const TRANSACTION = { begin: "begin", commit: "commit", rollback: ["rollback"] };
/** On MySQL, `begin` would release the user's `lock tables`. Turning autocommit on again commits. */
const MYSQL_TRANSACTION = {
  begin: "set autocommit = 0",
  commit: "set autocommit = 1",
  rollback: ["rollback", "set autocommit = 1"],
};
const SAVEPOINT = {
  begin: "savepoint gfgen",
  commit: "release savepoint gfgen",
  rollback: ["rollback to savepoint gfgen", "release savepoint gfgen"],
};

/** What makes a select lock or write. `update` is also in `for update`. */
const NEEDS_MASTER =
  /\b(?:insert|update|delete|merge|for\s+(?:key\s+)?share|share\s+mode|(?:next|set|curr|last)val|next\s+value|last_insert_id|pg_notify|\w+_(?:un)?lock\w*)\b/i;

export class GroupConnection implements K.DatabaseConnection {
  readonly #group: Group;
  /** Once it has a master it keeps to that, so that it reads what it wrote. */
  readonly #held = new Map<DbNode["role"], Promise<{ link: Link; node: DbNode }>>();
  readonly #finished: (() => Promise<void>)[] = [];
  #isBroken = false;
  #isInAtomicWork = false;

  constructor(group: Group) {
    this.#group = group;
  }

  get engine(): DbNode["engine"] {
    return this.#group.master.engine;
  }

  async executeQuery<Row>(given: TranslatedQuery): Promise<K.QueryResult<Row>> {
    const hooks = applicable(this.#group.hooks);
    const compiled =
      given.fitTo?.((await this.#take(this.#roleFor(given, given.sql))).link) ?? given;
    const query: Query = {
      sql: compiled.sql,
      parameters: [...compiled.parameters],
      group: this.#group.name,
    };
    await runBefore(hooks, query);

    const role = this.#roleFor(compiled, query.sql);
    let started = performance.now();
    let error: Error | undefined;
    try {
      const { link, node } = await this.#take(role);
      started = performance.now();
      const run = async (): Promise<Outcome> =>
        withTypes(await link.run(query.sql, query.parameters), compiled.outputs, node);
      // A returned row may not fit its types, and by then it has been written.
      const mayFailLate =
        compiled.query.kind !== "SelectQueryNode" &&
        [...(compiled.outputs?.values() ?? [])].some(Boolean);
      return (await (mayFailLate ? this.atomically(run) : run())) as K.QueryResult<Row>;
    } catch (thrown) {
      throw (error = thrown as Error);
    } finally {
      const finished: FinishedQuery = {
        ...query,
        role,
        durationMs: performance.now() - started,
        error,
      };
      if (hooks.length > 0) this.#finished.push(() => runAfter(hooks, finished));
    }
  }

  /** The rows are all read first. */
  async *streamQuery<Row>(compiled: TranslatedQuery): AsyncIterableIterator<K.QueryResult<Row>> {
    yield await this.executeQuery(compiled);
  }

  /** Undoes what `work` wrote if it throws. The caller must have this connection to itself. */
  async atomically<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.#isInAtomicWork) return work();
    // A before hook that queries must get its error here, and not wait for the connection.
    applicable(this.#group.hooks);
    const { link } = await this.#take("master");
    if (link.transactionState() === "forbidden") return work();
    const isNested = link.transactionState() !== "none";
    const own = this.engine === "mysql" ? MYSQL_TRANSACTION : TRANSACTION;
    const { begin, commit, rollback } = isNested ? SAVEPOINT : own;
    await this.control(begin);
    this.#isInAtomicWork = true;
    try {
      const result = await work();
      await link.run(commit);
      return result;
    } catch (error) {
      const state = link.transactionState();
      // The user's own transaction stays aborted, as after any statement that fails.
      const needsUndoing = state === "open" || (state === "aborted" && !isNested);
      if (needsUndoing) for (const sql of rollback) await this.control(sql).catch(() => {});
      throw error;
    } finally {
      this.#isInAtomicWork = false;
    }
  }

  /** For the statements that begin and end a transaction, which no hook sees. */
  async control(sql: string): Promise<void> {
    const { link } = await this.#take("master");
    await link.run(sql).catch((error: unknown) => {
      // It may be left inside the transaction, which the next query must not join.
      this.#isBroken ||= !sql.includes("savepoint");
      throw error;
    });
  }

  async release(): Promise<void> {
    for (const held of this.#held.values()) {
      (await held.catch(() => undefined))?.link.release(this.#isBroken);
    }
    for (const tell of this.#finished) await tell();
  }

  #roleFor({ query }: TranslatedQuery, sql: string): DbNode["role"] {
    const mayUseSlave =
      this.#group.hasSlaves &&
      !this.#held.has("master") &&
      query.kind === "SelectQueryNode" &&
      !NEEDS_MASTER.test(sql.replace(QUOTED[this.engine], " "));
    return mayUseSlave ? "slave" : "master";
  }

  #take(role: DbNode["role"]): Promise<{ link: Link; node: DbNode }> {
    const held = this.#held.get(role) ?? this.#group.acquire(role);
    this.#held.set(role, held);
    return held;
  }
}

function withTypes(outcome: Outcome, outputs: Outputs | undefined, node: DbNode): Outcome {
  for (const row of outcome.rows) {
    for (const key of Object.keys(row)) {
      row[key] = fromStored(row[key], outputs?.get(key), key, node);
    }
  }
  return outcome;
}
