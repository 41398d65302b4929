export { connect, disconnect } from "./grpc/connect.js";
export { serve } from "./grpc/serve.js";
