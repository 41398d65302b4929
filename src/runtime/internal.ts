// For generated code only. What an older release generated must keep working against this.
export { type Route, routesOf } from "./route.js";
export type { Table, Types } from "./wire/table.js";
