// For the code of `gen dao` only. It is apart from `gfgen/internal`, which must load without Kysely.
export { TableDao } from "./db/dao.js";
export { databaseOf, type SchemaOf } from "./db/database.js";
export type { DbTable } from "./db/table.js";
