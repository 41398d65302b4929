// One connection to PostgreSQL, or to a pooler in front of it.
import type * as Pg from "pg";
import type { DbNode } from "./node.js";
import type { Row, TransactionState } from "./pool.js";
import { applySettings } from "./postgres-settings.js";

type Result = Pg.QueryResult<Row>;

const STATES: Readonly<Record<string, TransactionState>> = { I: "none", T: "open", E: "aborted" };
const LONE_BEGIN = /^\s*(?:begin|start\s+transaction)\b[\w\s,]*$/i;
/** The errors of a statement that cannot run inside a transaction, such as `vacuum`. */
const NEEDS_NO_TRANSACTION = ["25001", "2D000"];

export class PostgresSession {
  transactionState: TransactionState = "none";
  isLost = false;
  readonly #client: Pg.Client;
  readonly #node: DbNode;
  #version: number | undefined;
  /** Behind a pooler, what each transaction begins with. */
  #localSettings: string | undefined;

  constructor(client: Pg.Client, node: DbNode) {
    this.#client = client;
    this.#node = node;
    // First, because pg's own listener lets the next query start.
    client.connection.prependListener("readyForQuery", ({ status }: { status: string }) => {
      this.transactionState = STATES[status] ?? "none";
    });
  }

  /** Does nothing if it was last set up with this `version`. */
  async setUp(version: number): Promise<void> {
    if (this.#version === version) return;
    this.#localSettings = await applySettings(this.#client, this.#node);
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
