import type { BaseContext, GrpcCall, Logger } from "../context.js";
import { TracedContext } from "../traced-context.js";
import type { ServerCall } from "./server-call.js";

/** Its methods are bound, so they can be destructured. */
export class RpcContext extends TracedContext implements BaseContext {
  readonly #call: ServerCall;
  #grpc: GrpcCall | undefined;

  constructor(operation: string, call: ServerCall, logger: Logger) {
    super(operation, call.trace, logger);
    this.#call = call;
  }

  get signal(): AbortSignal {
    return this.#call.signal;
  }

  get grpc(): GrpcCall {
    const call = this.#call;
    return (this.#grpc ??= {
      deadline: call.deadline,
      peer: call.peer,
      setTrailer: (name, value) => call.setTrailer(name, value),
    });
  }

  readonly header = (name: string): string | undefined => this.#call.header(name);

  readonly setHeader = (name: string, value: string | readonly string[]): void =>
    this.#call.setHeader(name, value);

  /** Code that HTTP and gRPC handlers share may call it, and here it means nothing. */
  readonly setStatus = (): void => {};
}
