// For generated code only. What an older release generated must keep working against this.
export { type Route, routesOf } from "./route.js";
export type { Table } from "./wire/table.js";
