// For the tests that `--tests` writes.
export { operationIn } from "./testing/operation.js";
export { rpcIn } from "./testing/rpc.js";
