export { database } from "./db/database.js";
export type { QueryHook } from "./db/hooks.js";
