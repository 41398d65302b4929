// The mock's listeners, which stay up while what they serve is replaced.
import { once } from "node:events";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { counted } from "../model/counted.js";
import { type Diagnostics, messageOf, Refusal } from "../model/diagnostic.js";
import type { Whole } from "../model/whole.js";
import type { Server as GrpcServer } from "../runtime/grpc/serve.js";
import { Dispatcher } from "../runtime/http/dispatch.js";
import { NodeRequest, sendToNode } from "../runtime/http/node-adapter.js";
import type { LoggingOptions, LogHandler } from "../runtime/logging.js";
import { registerRule } from "../runtime/rules/custom.js";
import type { Service } from "../runtime/service.js";
import { allowLocalOrigins } from "./cors.js";
import { mockRoutes, mockServices } from "./handlers.js";

export interface MockOptions {
  readonly port: number;
  readonly grpcPort: number;
  readonly seed: string;
  readonly onLog: LogHandler;
}

const HOST = "127.0.0.1";

export class MockServer {
  readonly #options: MockOptions;
  #dispatcher: Dispatcher | undefined;
  #http: Server | undefined;
  #grpc: GrpcServer | undefined;

  constructor(options: MockOptions) {
    this.#options = options;
  }

  /** Returns a line about each listener. If it throws, what was being served still is. */
  async serve(whole: Whole, diagnostics: Diagnostics): Promise<string[]> {
    const { seed, onLog } = this.#options;
    for (const { options } of [...whole.http, ...whole.grpc]) {
      for (const name of options.rules) registerRule(name, () => true);
    }
    const routes = whole.http.flatMap((api) => mockRoutes(api, seed, diagnostics));
    const services = whole.grpc.flatMap((api) => mockServices(api, seed, diagnostics));
    const logging = { accessLog: true, logHandlers: [onLog] };
    try {
      this.#dispatcher = new Dispatcher({ routes, ...logging });
    } catch (error) {
      throw new Refusal({ code: "duplicate-route", message: messageOf(error) });
    }
    if (routes.length > 0) this.#http ??= await this.#listen();
    if (services.length > 0 || this.#grpc) await this.#serveGrpc(services, logging);

    const rpcs = services.flatMap(({ internal }) => Object.keys(internal.rpcs));
    return [
      ...(this.#http
        ? [
            `Mocking ${counted(routes.length, "operation")} on http://${HOST}:${(this.#http.address() as AddressInfo).port}`,
          ]
        : []),
      ...(this.#grpc ? [`Mocking ${counted(rpcs.length, "rpc")} on ${this.#grpc.address}`] : []),
    ];
  }

  async close(): Promise<void> {
    this.#http?.close().closeAllConnections();
    await this.#grpc?.close();
  }

  async #listen(): Promise<Server> {
    const server = createServer((raw, response) => {
      const dispatcher = this.#dispatcher as Dispatcher;
      if (allowLocalOrigins(raw, response)) return;
      const request = new NodeRequest(raw, response);
      void dispatcher
        .answer(request, dispatcher.find(request))
        .then((answer) => sendToNode(response, answer, dispatcher.logger));
    });
    const { port } = this.#options;
    await once(server.listen(port, HOST), "listening").catch((error: unknown) =>
      refusePort(error, port, "--port"),
    );
    return server;
  }

  /** grpc-js takes no new rpc once it runs, so it starts again on the same port. */
  async #serveGrpc(services: readonly Service[], logging: LoggingOptions): Promise<void> {
    const { serve } = await import("../runtime/grpc/serve.js");
    const port = this.#grpc ? Number(this.#grpc.address.split(":")[1]) : this.#options.grpcPort;
    await this.#grpc?.close();
    const options = {
      services,
      host: HOST,
      port,
      config: false,
      handleSignals: false,
      shutdownTimeout: 0,
      ...logging,
    } as const;
    this.#grpc = await serve(options).catch((error: unknown) =>
      refusePort(error, port, "--grpcPort"),
    );
  }
}

function refusePort(error: unknown, port: number, flag: string): never {
  throw new Refusal({
    code: "bad-port",
    message: `cannot listen on port ${port}: ${messageOf(error)}`,
    help: `choose another with ${flag}; 0 is any free one`,
  });
}
