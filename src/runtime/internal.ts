// For generated code only. What an older release generated must keep working against this.
export type { CallOptions } from "./grpc/call-options.js";
export { type MessageType, type ProtoFile, protoFile, type ServiceType } from "./proto/file.js";
export type { Init } from "./proto/init.js";
export { type Route, routesOf } from "./route.js";
export { type Service, serviceOf } from "./service.js";
export type { Table } from "./wire/table.js";
