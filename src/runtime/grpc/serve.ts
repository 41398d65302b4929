import { promisify } from "node:util";
import { Server as GrpcServer, ServerCredentials } from "@grpc/grpc-js";
import { loggerFrom } from "../logging.js";
import { withConfig } from "../server-config.js";
import type { Service } from "../service.js";
import {
  addressToCall,
  bracketed,
  type ContextIfNeeded,
  hostAndPort,
  type HandlingOptions,
  type ListeningOptions,
  open,
} from "../serving.js";
import { dispatch, type ServerInterceptor, type Target } from "./dispatch.js";
import { Health } from "./health.js";
import { reflectionServices } from "./reflection.js";
import { asIs, limitOptions, MESSAGE_LIMIT, rpcsOf } from "./rpc.js";
import type { ServerStream } from "./server-call.js";
import { type Pem, toPemBuffer } from "./tls.js";
import { Validator } from "./validate.js";

export interface ServeOptions extends HandlingOptions, ListeningOptions {
  services: readonly Service[];
  /** 50051 by default. 0 takes any free port. */
  port?: number | undefined;
  /** With `ca`, callers must show a certificate that it signed. */
  tls?: { cert: Pem; key: Pem; ca?: Pem | undefined } | undefined;
  /** The outermost first. Health and reflection calls pass through none. */
  interceptors?: readonly ServerInterceptor[] | undefined;
  /** The largest message that is taken, in bytes. 4 MiB by default. */
  messageLimit?: number | undefined;
  /** The most bytes of memory that a decoded request may take, by estimate. 40 times `messageLimit` by default, and at least 160 MiB. */
  valueMemoryLimit?: number | undefined;
  /** Whether tools such as `buf curl` may ask for the services' definitions. On by default. */
  reflection?: boolean | undefined;
}

export interface Server {
  /** As `127.0.0.1:50051`. */
  readonly address: string;
  /** Sets what health checks are told of a service, by its full name, or of them all. */
  setServing(serving: boolean, service?: string): void;
  /** Stops taking calls, and resolves once those in flight have finished or been cut off. */
  close(): Promise<void>;
}

export async function serve(given: ServeOptions & ContextIfNeeded): Promise<Server> {
  const options = withConfig(given, "grpc", 50051);
  const { services, context, interceptors = [], host, port } = options;
  if (!services.every(({ internal }) => internal?.handlers)) {
    throw new TypeError("serve takes the `services` that the generated services.ts exports");
  }
  const logger = loggerFrom(options);
  const { accessLog = false } = options;
  const closing = new AbortController();
  const health = new Health(services, closing.signal);
  const reflection =
    options.reflection === false
      ? []
      : reflectionServices([...services, health.service], closing.signal);
  // An app may implement a standard service itself.
  const standard = [health.service, ...reflection].filter(
    ({ name }) => !services.some((own) => own.name === name),
  );

  const server = new GrpcServer(limitOptions(options.messageLimit));
  const limits = decodingLimits(options);
  register(server, services, { ...limits, logger, accessLog, context, interceptors });
  register(server, standard, {
    ...limits,
    logger,
    accessLog: false,
    context: undefined,
    interceptors: [],
  });
  const bind = promisify(server.bindAsync.bind(server));
  const boundPort = await bind(hostAndPort(host, port), credentialsFor(options));

  const shutdown = {
    warn: (): void => closing.abort(),
    drain: (): Promise<void> => new Promise((resolve) => server.tryShutdown(() => resolve())),
    cutOff: (): void => server.forceShutdown(),
  };
  const listener = { host: bracketed(host), port: boundPort, metadata: { protocol: "grpc" } };
  return {
    address: addressToCall({ address: host, port: boundPort }),
    setServing: (serving, service) => health.set(serving, service),
    close: await open(listener, shutdown, options, logger),
  };
}

function decodingLimits(options: ServeOptions): Pick<Target, "fieldLimit" | "valueMemoryLimit"> {
  const size = Math.max(options.messageLimit ?? 0, MESSAGE_LIMIT);
  // Protobuf is denser than JSON: an ordinary list of 64-bit ids grows 35 times.
  const { valueMemoryLimit = 40 * size } = options;
  if (typeof valueMemoryLimit !== "number" || !(valueMemoryLimit >= 0)) {
    throw new RangeError(`valueMemoryLimit must be a number of bytes, not ${valueMemoryLimit}`);
  }
  return { fieldLimit: size / 2, valueMemoryLimit };
}

function register(
  server: GrpcServer,
  services: readonly Service[],
  shared: Omit<Target, "rpc" | "handler" | "validator">,
): void {
  const handled = services.flatMap(({ name, internal }) =>
    rpcsOf(name, internal).map((rpc) => ({ rpc, handler: internal.handlers[rpc.method] })),
  );
  const validator = new Validator(handled.map(({ rpc }) => rpc.req.node));
  for (const { rpc, handler } of handled) {
    if (!handler) throw new Error(`${rpc.operation} has no handler: run gen pb again`);
    const target = { ...shared, rpc, handler, validator };
    const onCall = (stream: ServerStream): void => void dispatch(target, stream);
    if (!server.register(`/${rpc.operation}`, onCall, asIs, asIs, "bidi")) {
      throw new Error(`${rpc.operation} is in services twice`);
    }
  }
}

function credentialsFor({ tls }: ServeOptions): ServerCredentials {
  if (!tls) return ServerCredentials.createInsecure();
  const pair = {
    cert_chain: toPemBuffer("cert", tls.cert),
    private_key: toPemBuffer("key", tls.key),
  };
  const ca = tls.ca === undefined ? null : toPemBuffer("ca", tls.ca);
  return ServerCredentials.createSsl(ca, [pair], ca !== null);
}
