// One connection to PostgreSQL, or to a pooler in front of it.
import type * as Pg from "pg";
import type { DbNode } from "./node.js";
import type { Row, TransactionState } from "./pool.js";
import { settingsFor } from "./postgres-settings.js";

type Result = Pg.QueryResult<Row>;

const STATES: Readonly<Record<string, TransactionState>> = { I: "none", T: "open", E: "aborted" };
const LONE_BEGIN = /^\s*(?:begin|start\s+transaction)\b[\w\s,]*$/i;
/** The errors of a statement that cannot run inside a transaction, such as `vacuum`. */
const NEEDS_NO_TRANSACTION = ["25001", "2D000"];

/** What the sessions of one pool share. */
export interface Server {
  /** Goes up when a new schema or extension may have changed the settings. */
  version: number;
  /** Undefined until a pooler has been asked. One in statement mode has none. */
  hasTransactions?: boolean;
}

/** The pooler has ended the connection for it, and the next one will not ask. */
export class NoTransactions extends Error {}

export class PostgresSession {
  #state: TransactionState = "none";
  isLost = false;
  readonly #client: Pg.Client;
  readonly #node: DbNode;
  readonly #server: Server;
  #version: number | undefined;
  /** Behind a pooler, what each transaction begins with. */
  #localSettings: string | undefined;

  constructor(client: Pg.Client, node: DbNode, server: Server) {
    this.#client = client;
    this.#server = server;
    this.#node = node;
    // First, because pg's own listener lets the next query start.
    client.connection.prependListener("readyForQuery", ({ status }: { status: string }) => {
      this.#state = STATES[status] ?? "none";
    });
  }

  get transactionState(): TransactionState {
    return this.#server.hasTransactions === false ? "forbidden" : this.#state;
  }

  /** Does nothing if it is up to date. */
  async setUp(): Promise<void> {
    const server = this.#server;
    const { version } = server;
    if (this.#version === version) return;
    const { assignments, isDirect, areDefaults } = await settingsFor(this.#client, this.#node);
    const statements = (verb: string): string =>
      assignments.map((one) => `${verb} ${one}`).join(";");
    if (!isDirect && server.hasTransactions === undefined) await this.#tryTransaction();
    if (server.hasTransactions === false && this.#node.namespace) {
      throw new Error(
        "a namespace cannot hold behind a pooler in statement mode: set the role's search_path instead",
      );
    }
    // In statement mode there is no other way, and PgBouncer itself keeps each client's zone and date style.
    if (isDirect || (server.hasTransactions === false && !areDefaults)) {
      await this.#send(statements("set"));
    } else this.#localSettings = areDefaults ? undefined : statements("set local");
    this.#version = version;
  }

  /** Gives a result for each statement in the text. */
  async run(sql: string, values: unknown[]): Promise<Result[]> {
    const settings = this.#localSettings;
    if (!settings || this.transactionState !== "none") return this.#send(sql, values);
    if (LONE_BEGIN.test(sql)) return this.#send(`${sql};${settings}`);
    try {
      await this.#send(`begin;${settings}`);
      const results = await this.#send(sql, values);
      const isUsersOwn = results.some(({ command }) => command === "BEGIN" || command === "START");
      if (!isUsersOwn) await this.#send("commit");
      return results;
    } catch (error) {
      if (!this.isLost) await this.#send("rollback").catch(() => {});
      if (!NEEDS_NO_TRANSACTION.includes((error as Pg.DatabaseError).code ?? "")) throw error;
      if (!this.#node.namespace) return this.#send(sql, values);
      throw new Error(
        `${(error as Error).message}, and behind a pooler a namespace holds only inside one: run it on a group that connects directly, or that has no namespace`,
        { cause: error },
      );
    }
  }

  async #tryTransaction(): Promise<void> {
    try {
      await this.#client.query("begin");
      await this.#client.query("rollback");
      this.#server.hasTransactions = true;
    } catch (error) {
      if (!/statement pooling/.test((error as Error).message)) throw error;
      this.#server.hasTransactions = false;
      throw new NoTransactions("its pooler refuses transactions", { cause: error });
    }
  }

  async #send(sql: string, values?: unknown[]): Promise<Result[]> {
    try {
      return [await this.#client.query<Row>(sql, values)].flat();
    } catch (error) {
      // A server that ends a connection sends its error before it closes the socket.
      await this.#client.query("").catch(() => (this.isLost = true));
      throw error;
    }
  }
}
