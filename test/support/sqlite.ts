import { join } from "node:path";
import { runtimeDriver } from "../../src/runtime/db/sqlite-file.js";
import type { Server } from "./database-suite.js";
import { emptyFolder } from "./project.js";

export const sqlite: Server = {
  engine: "sqlite",
  create: async () => `sqlite::@file(${join(emptyFolder(), "my app.db")})`,
};

/** Changes a file from outside gfgen's pools, and closes it. */
export function runOnSqlite(path: string, statements: string) {
  const db = new (runtimeDriver().DatabaseSync)(path, { readOnly: false });
  db.exec(statements);
  db.close();
}
