// The standard service grpc.health.v1.Health.
import { EventEmitter, once } from "node:events";
import type { Context } from "../context.js";
import { ApiError, Code } from "../errors.js";
import { protoFile } from "../proto/file.js";
import { type RpcHandler, type Service, serviceOf } from "../service.js";

const ServingStatus = { UNKNOWN: 0, SERVING: 1, NOT_SERVING: 2, SERVICE_UNKNOWN: 3 };
const req = ".grpc.health.v1.HealthCheckRequest";
const res = ".grpc.health.v1.HealthCheckResponse";

const file = protoFile({
  name: "grpc/health/v1/health.proto",
  package: "grpc.health.v1",
  syntax: "proto3",
  enums: { "HealthCheckResponse.ServingStatus": ServingStatus },
  messages: {
    HealthCheckRequest: [[1, "service", "string"]],
    HealthCheckResponse: [[1, "status", `${res}.ServingStatus`]],
  },
  services: {
    Health: {
      check: { name: "Check", req, res },
      watch: { name: "Watch", req, res, resStream: true },
    },
  },
});

interface Request {
  readonly service: string;
}

interface Response {
  readonly status: number;
}

export class Health {
  readonly service: Service;
  /** By service. The empty name stands for the server as a whole. */
  readonly #serving: Map<string, boolean>;
  readonly #changes = new EventEmitter().setMaxListeners(0);
  readonly #closing: AbortSignal;

  constructor(services: readonly Service[], closing: AbortSignal) {
    this.#serving = new Map(["", ...services.map(({ name }) => name)].map((name) => [name, true]));
    this.#closing = closing;
    closing.addEventListener("abort", () => this.#changes.emit("change"));
    this.service = serviceOf(file.service<unknown, Record<string, RpcHandler>>("Health"), {
      check: (_ctx: Context, { service }: Request) => this.#check(service),
      watch: (ctx: Context, { service }: Request) => this.#watch(service, ctx.signal),
    });
  }

  set(serving: boolean, service: string | undefined): void {
    if (service !== undefined && !this.#serving.has(service)) {
      throw new RangeError(`This server has no service named ${service}: give its package too`);
    }
    for (const name of service === undefined ? this.#serving.keys() : [service]) {
      this.#serving.set(name, serving);
    }
    this.#changes.emit("change");
  }

  #statusOf(service: string): number {
    const serving = this.#serving.get(service);
    if (serving === undefined) return ServingStatus.SERVICE_UNKNOWN;
    return serving && !this.#closing.aborted ? ServingStatus.SERVING : ServingStatus.NOT_SERVING;
  }

  #check(service: string): Response {
    if (!this.#serving.has(service)) throw new ApiError(Code.NotFound, "There is no such service");
    return { status: this.#statusOf(service) };
  }

  /** Ends with the server, which would otherwise wait for every watcher to leave. */
  async *#watch(service: string, signal: AbortSignal): AsyncGenerator<Response> {
    for (let told: number | undefined; ;) {
      const status = this.#statusOf(service);
      if (status !== told) yield { status: (told = status) };
      else if (this.#closing.aborted) return;
      else await once(this.#changes, "change", { signal });
    }
  }
}
