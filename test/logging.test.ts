import { ApiError, Code } from "gfgen";
import { connect, disconnect, serve } from "gfgen/grpc";
import { pino } from "pino";
import { expect, onTestFinished, test, vi } from "vitest";
import { Project, service } from "./support/project.js";
import { generated, recordingLogger, route, serveGenerated } from "./support/service.js";

const api = await generated(route("post", "Ping", "{}"));

/** What pino writes of one request whose handler logs. */
async function written(log: (logger: any) => void, logHandlers: unknown[]) {
  const lines: any[] = [];
  const logger = pino(
    { base: null, timestamp: false },
    { write: (line) => lines.push(JSON.parse(line)) },
  );
  const { send } = await serveGenerated(
    api,
    { Ping: (ctx) => log(ctx.log) },
    { logger, logHandlers },
  );
  expect((await send("POST /ping")).code).toBe(0);
  return lines;
}

test("log handlers run in turn, and may change a record, copy it elsewhere or drop it", async () => {
  const elsewhere: any[] = [];
  const lines = await written(
    (log) => {
      log.debug("below the logger's level");
      log.info("noise");
      log.child({ job: 1 }).warn({ password: "secret" }, "kept");
      log.error(new Error("broke"));
    },
    [
      (record: any, next: any) => record.message === "noise" || next(),
      (record: any, next: any) =>
        next({ ...record, fields: { ...record.fields, password: undefined } }),
      (record: any, next: any) => (elsewhere.push(record), next()),
    ],
  );
  const request = { traceId: expect.stringMatching(/^\w{32}$/), operation: "t/v1/Ping" };
  expect(lines).toEqual([
    { level: 40, ...request, job: 1, msg: "kept" },
    {
      level: 50,
      ...request,
      err: expect.objectContaining({ stack: expect.stringContaining("broke") }),
      msg: "broke",
    },
  ]);
  expect(elsewhere).toMatchObject([
    { level: "warn", time: expect.any(Date), fields: request },
    { level: "error" },
  ]);
});

test.each([
  ["throws", () => JSON.parse("")],
  ["rejects", () => Promise.reject(new Error("down"))],
])("a log handler that %s fails no request, and its record is not written", async (_, handler) => {
  const lines = await written((log) => log.info("secret"), [handler]);
  expect(lines.map(({ msg }) => msg)).toEqual(["A log handler failed"]);
});

test("an unknown path is logged only as far as its first step", async () => {
  const { send, logs } = await serveGenerated(api, {}, { accessLog: true });
  await send("GET /reset/secret?token=secret");
  expect(logs).toMatchObject([{ route: "/reset...", status: 404, code: 65 }]);
});

test("gRPC has the same access and error logs, through the same handlers", async () => {
  const project = new Project({ "manifest/protobuf/a.proto": service("A", "Call") });
  await project.generate("", "pb");
  const [{ A }, { services }] = [
    await project.import("api/a.pb.ts"),
    await project.import("internal/controller/services.ts"),
  ];
  const logs: any[] = [];
  const server = await serve({
    services,
    port: 0,
    handleSignals: false,
    accessLog: true,
    logger: recordingLogger(logs),
    logHandlers: [(record, next) => next({ ...record, message: record.message.toUpperCase() })],
    interceptors: [
      (_, { id }: any) => (id === 1 ? {} : Promise.reject(new ApiError(Code.DbOperationError))),
    ],
  });
  const client: any = connect(A, server.address);
  onTestFinished(() => (disconnect(client), server.close()));

  await client.call({ id: 1 });
  await client.call({ id: 987_654_321 }).catch(() => {});
  await vi.waitFor(() => expect(logs).toHaveLength(3));
  expect(logs).toMatchObject([
    {
      message: "ACCESS",
      operation: "a.A/Call",
      grpcStatus: 0,
      code: 0,
      durationMs: expect.any(Number),
    },
    { message: "THE REQUEST FAILED", traceId: logs[2].traceId },
    { message: "ACCESS", grpcStatus: 13, code: 52, traceId: expect.stringMatching(/^\w{32}$/) },
  ]);
  expect(JSON.stringify(logs)).not.toContain("987654321");
});
