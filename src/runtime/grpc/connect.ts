import { DEFAULT_TIMEOUT } from "../discovery/directory.js";
import { Code } from "../errors.js";
import { UpstreamError } from "../for-caller.js";
import type { ServiceType } from "../proto/file.js";
import { type CallOptions, type MetadataValues, ownOptions } from "./call-options.js";
import { Connection, type ConnectionOptions } from "./connection.js";
import { exchange, type OutgoingCall } from "./exchange.js";
import { intercept } from "../intercept.js";
import { pull } from "./pull.js";
import { type Rpc, rpcsOf } from "./rpc.js";

/**
 * Runs around a call. `next` makes it, and may be called again to retry. It resolves with the
 * response, or once the last of a stream is read. Whatever the interceptor returns replaces that.
 */
export type ClientInterceptor = (call: OutgoingCall, next: () => Promise<unknown>) => unknown;

export interface ConnectOptions extends ConnectionOptions {
  /** Sent with every call. */
  metadata?: MetadataValues | undefined;
  /** Milliseconds from the start of each call to its deadline. By default none, or 30 seconds for a unary call by name. */
  timeout?: number | undefined;
  /** The outermost first. */
  interceptors?: readonly ClientInterceptor[] | undefined;
}

const connections = new WeakMap<object, Connection>();

/** `target` is `host:port`, or the name of a service. It connects at the first call, and again whenever it has to. */
export function connect<Client>(
  service: ServiceType<Client, unknown>,
  target: string,
  options: ConnectOptions = {},
): Client {
  const rpcs = rpcsOf(service.typeName, service.internal);
  const connection = new Connection(target, rpcs, options);
  const client = Object.fromEntries(
    rpcs.map((rpc) => [rpc.method, methodFor(rpc, connection, options)]),
  );
  connections.set(client, connection);
  return client as Client;
}

/** Closes the client's connection, once the calls that are under way have ended. */
export function disconnect(client: object): void {
  const connection = connections.get(client);
  if (!connection) throw new TypeError("disconnect takes what connect returned");
  connection.close();
}

function methodFor(
  rpc: Rpc,
  connection: Connection,
  shared: ConnectOptions,
): (req: unknown, options?: CallOptions) => unknown {
  const { interceptors = [] } = shared;
  const isUnary = !rpc.reqStream && !rpc.resStream;
  const { timeout = connection.isByName && isUnary ? DEFAULT_TIMEOUT : undefined } = shared;

  /** `take` is given the responses of each attempt. */
  async function run(
    req: unknown,
    given: CallOptions,
    take: (responses: AsyncGenerator) => Promise<unknown>,
  ): Promise<unknown> {
    const options = ownOptions(given);
    const call: OutgoingCall = {
      operation: rpc.operation,
      req,
      metadata: mergeMetadata([
        shared.metadata,
        { traceparent: options.traceparent },
        options.metadata,
      ]),
      timeout: options.timeout ?? timeout,
    };
    const sources = new Set<unknown>();
    const cancels = new Set<() => void>();
    const passOn = async (index: number): Promise<unknown> => {
      const interceptor = interceptors[index];
      if (interceptor) {
        return intercept(
          (next) => interceptor(call, next),
          () => passOn(index + 1),
        );
      }
      if (rpc.reqStream) claimSource(call.req, sources, rpc);
      return take(exchange(connection, rpc, call, options, cancels));
    };
    try {
      return await connection.during(() => passOn(0));
    } finally {
      // An interceptor may have answered without waiting for its attempt.
      for (const cancel of cancels) cancel();
    }
  }

  if (!rpc.resStream) {
    return (req, options = {}) => run(req, options, (responses) => onlyOne(responses, rpc));
  }
  return (req, options = {}) =>
    pull((emit) =>
      run(req, options, async (responses) => {
        for await (const message of responses) if (!(await emit(message))) break;
      }),
    );
}

/** A source that an earlier attempt has read from would give only what is left of it. */
function claimSource(req: unknown, claimed: Set<unknown>, { operation }: Rpc): void {
  const isIterable =
    typeof req === "object" &&
    req !== null &&
    (Symbol.asyncIterator in req || Symbol.iterator in req);
  if (!isIterable) throw new TypeError(`${operation} takes an array or an iterable of messages`);
  if (claimed.has(req) && !Array.isArray(req)) {
    throw new TypeError(
      `${operation} cannot send its messages again: set call.req to a new source`,
    );
  }
  claimed.add(req);
}

function mergeMetadata(layers: readonly (MetadataValues | undefined)[]): OutgoingCall["metadata"] {
  const entries = layers
    .flatMap((layer) => Object.entries(layer ?? {}))
    .filter(([, value]) => value !== undefined);
  return Object.fromEntries(entries.map(([key, value]) => [key.toLowerCase(), value]));
}

async function onlyOne(responses: AsyncIterable<unknown>, { operation }: Rpc): Promise<unknown> {
  const received: unknown[] = [];
  for await (const message of responses) if (received.push(message) > 1) break;
  if (received.length === 1) return received[0];
  throw new UpstreamError(Code.InternalError, `${operation} did not answer with one message`);
}
