/** The part of a pino logger that handlers can count on. */
export interface Logger {
  debug: LogMethod;
  info: LogMethod;
  warn: LogMethod;
  error: LogMethod;
  child(fields: Record<string, unknown>): Logger;
}

interface LogMethod {
  (message: string): void;
  (fields: object, message?: string): void;
}

/** What only a gRPC call has. */
export interface GrpcCall {
  /** When the caller will give up, if they said. */
  readonly deadline: Date | undefined;
  /** The caller's address. */
  readonly peer: string;
  setTrailer(name: string, value: string | readonly string[]): void;
}

/** What gfgen itself puts in a `Context`. */
export interface BaseContext {
  /** Aborted when the caller goes away or their deadline passes, or a shutdown runs out of time. */
  readonly signal: AbortSignal;
  /** The operation being served, as `user/v1/Create` or `account.v1.Account/UserLogin`. */
  readonly operation: string;
  /** 32 hex digits: the caller's trace, or a new one. */
  readonly traceId: string;
  /** The W3C header to send on calls made for this request. */
  readonly traceparent: string;
  /** Adds the trace id and the operation to each record. */
  readonly log: Logger;
  /** Undefined over HTTP. */
  readonly grpc?: GrpcCall | undefined;
  /** A request header or a piece of gRPC metadata, by its name in any case. */
  header(name: string): string | undefined;
  /** Sets a response header. A list sends it once per item, as `Set-Cookie` needs. */
  setHeader(name: string, value: string | readonly string[]): void;
  /** Sets the HTTP status of a successful response. */
  setStatus(status: number): void;
}

/** A handler's first argument. Add to it by declaration merging and `serve`'s `context` option. */
export interface Context extends BaseContext {}

/** What an app has added to `Context`. */
export type ContextAdditions = Omit<Context, keyof BaseContext>;

export type ContextHook = (ctx: BaseContext) => ContextAdditions | Promise<ContextAdditions>;
