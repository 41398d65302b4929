// One connection to MySQL or MariaDB.
import type * as MySql from "mysql2";
import type { Outcome, Row, TransactionState } from "./pool.js";

/** Bits of the status that the server sends after a statement that returns no rows. */
const IN_TRANSACTION = 1;
const AUTOCOMMIT = 2;

export class MysqlSession {
  transactionState: TransactionState = "none";
  isLost = false;
  readonly #connection: MySql.PoolConnection;

  constructor(connection: MySql.PoolConnection) {
    this.#connection = connection;
  }

  async send(sql: string): Promise<Outcome> {
    try {
      return await this.#query(sql);
    } catch (error) {
      // An error may have ended the transaction, or the connection, and does not say so.
      await this.#query("do 0").catch(() => (this.isLost = true));
      throw error;
    }
  }

  #query(sql: string): Promise<Outcome> {
    return new Promise((resolve, reject) => {
      this.#connection.query<MySql.ResultSetHeader>(sql, (error, result) => {
        // Its `sql` has the values in it, and would be logged with them.
        if (error) return reject(Object.assign(error, { sql: undefined }));
        if (Array.isArray(result)) return resolve({ rows: result as Row[] });
        const { affectedRows, insertId, info, serverStatus } = result;
        const commitsAtOnce = (serverStatus & (IN_TRANSACTION | AUTOCOMMIT)) === AUTOCOMMIT;
        this.transactionState = commitsAtOnce ? "none" : "open";
        resolve({
          rows: [],
          numAffectedRows: BigInt(affectedRows),
          numChangedRows: BigInt(/changed: (\d+)/i.exec(info)?.[1] ?? 0),
          ...(insertId && { insertId: BigInt.asUintN(64, BigInt(insertId)) }),
        });
      });
    });
  }
}
