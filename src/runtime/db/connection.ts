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
}

/** What makes a select lock or write. `update` is also in `for update`. */
const NEEDS_MASTER =
  /\b(?:insert|update|delete|merge|for\s+(?:key\s+)?share|share\s+mode|(?:next|set|curr|last)val|next\s+value|last_insert_id|pg_notify|\w+_(?:un)?lock\w*)\b/i;

export class GroupConnection implements K.DatabaseConnection {
  readonly #group: Group;
  /** Once it has a master it keeps to that, so that it reads what it wrote. */
  readonly #held = new Map<DbNode["role"], Promise<{ link: Link; node: DbNode }>>();
  readonly #finished: (() => Promise<void>)[] = [];
  #isBroken = false;

  constructor(group: Group) {
    this.#group = group;
  }

  async executeQuery<Row>(compiled: TranslatedQuery): Promise<K.QueryResult<Row>> {
    const hooks = applicable(this.#group.hooks);
    const query: Query = {
      sql: compiled.sql,
      parameters: [...compiled.parameters],
      group: this.#group.name,
    };
    await runBefore(hooks, query);

    const isRead =
      compiled.query.kind === "SelectQueryNode" &&
      !NEEDS_MASTER.test(query.sql.replace(QUOTED[this.#group.master.engine], " "));
    const role = isRead && !this.#held.has("master") && this.#group.hasSlaves ? "slave" : "master";
    let started = performance.now();
    let error: Error | undefined;
    try {
      const { link, node } = await this.#take(role);
      started = performance.now();
      return withTypes(
        await link.run(query.sql, query.parameters),
        compiled.outputs,
        node,
      ) as K.QueryResult<Row>;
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
