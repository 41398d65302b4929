// Generated services, served on loopback with handlers that a test supplies.
import { connect, disconnect, serve } from "gfgen/grpc";
import { afterAll } from "vitest";
import type { Service } from "../../src/runtime/service.js";
import { type Files, Project } from "./project.js";
import { recordingLogger } from "./service.js";

type Handlers = Record<string, (ctx: any, req: any) => unknown>;

const cleanUps: (() => unknown)[] = [];
afterAll(async () => {
  for (const cleanUp of cleanUps.reverse()) await cleanUp();
});

export const PROTO = "manifest/protobuf/t/v1/t.proto";

/** A proto3 file of the package t.v1, which may use any well-known type. */
export function proto(body: string) {
  const names = ["any", "duration", "empty", "field_mask", "struct", "timestamp", "wrappers"];
  const imports = names.map((name) => `import "google/protobuf/${name}.proto";`).join(" ");
  return `syntax = "proto3"; package t.v1; ${imports}\n${body}\n`;
}

export async function generatedPb(files: string | Files) {
  const project = new Project(typeof files === "string" ? { [PROTO]: proto(files) } : files);
  await project.generate("", "pb");
  const wiring = "internal/controller/services.ts";
  return {
    project,
    pb: await project.import("api/t/v1/t.pb.ts"),
    services: (project.has(wiring) ? (await project.import(wiring)).services : []) as Service[],
  };
}

/** An rpc that is given no handler keeps its stub. */
export function withHandlers(services: readonly Service[], handlers: Handlers): Service[] {
  return services.map(({ name, internal }) => ({
    name,
    internal: { ...internal, handlers: { ...internal.handlers, ...handlers } },
  }));
}

export function withoutRules({ name, internal }: Service): Service {
  const file = JSON.parse(
    JSON.stringify(internal.file, (key, value) =>
      key === "v" && Array.isArray(value) && typeof value[0] === "string" ? undefined : value,
    ),
  );
  return { name, internal: { ...internal, file } };
}

export async function listenGrpc(services: readonly Service[], options = {}) {
  const logs: any[] = [];
  const logger = recordingLogger(logs);
  const server = await serve({
    services,
    port: 0,
    handleSignals: false,
    shutdownTimeout: 200,
    logger,
    ...options,
  });
  cleanUps.push(() => server.close());
  return { server, address: server.address, logs };
}

export function clientOf(service: any, address: string, options = {}): any {
  const client: object = connect(service, address, options);
  cleanUps.push(() => disconnect(client));
  return client;
}

export async function collect(messages: AsyncIterable<any>) {
  const all: any[] = [];
  for await (const message of messages) all.push(message);
  return all;
}

/** The error that a call fails with. */
export function failureOf(call: Promise<unknown> | AsyncIterable<unknown>): Promise<any> {
  return (call instanceof Promise ? call : collect(call)).then(
    () => Promise.reject(new Error("The call did not fail")),
    (error) => error,
  );
}

/** Calls each rpc with nothing in the request, and gives the gRPC status that it fails with. */
export function callEach({ name, internal }: Service, address: string) {
  const client = clientOf({ typeName: name, internal }, address);
  return Object.entries(internal.rpcs).map(async ([method, { reqStream }]) => {
    return (await failureOf(client[method](reqStream ? [] : {}))).grpcStatus;
  });
}
