export type { Context } from "./context.js";
export { ApiError, Code, notImplemented } from "./errors.js";
export { registerRule } from "./rules/custom.js";
export { formatTime } from "./time/format.js";
export { parseTime } from "./time/parse.js";
