// Our server and our client, each with a peer that has read the proto for itself.
import { once } from "node:events";
import { promisify } from "node:util";
import * as grpc from "@grpc/grpc-js";
import { loadSync } from "@grpc/proto-loader";
import { afterAll, describe, expect, test } from "vitest";
import { buf } from "./support/buf.js";
import { CHAT, CHAT_HANDLERS } from "./support/chat.js";
import {
  clientOf,
  collect,
  failureOf,
  generatedPb,
  listenGrpc,
  withHandlers,
} from "./support/grpc.js";

const { project, pb, services } = await generatedPb(CHAT);
const definition = loadSync("t/v1/t.proto", {
  includeDirs: [project.path("manifest/protobuf")],
  longs: String,
  defaults: true,
});
const TheirChat = (grpc.loadPackageDefinition(definition) as any).t.v1.Chat;
const ours = await listenGrpc(withHandlers(services, CHAT_HANDLERS));

const LIMITS = { least: "-9223372036854775808", most: "18446744073709551615" };
const THEIR_STRUCT = {
  fields: {
    object: {
      structValue: {
        fields: { list: { listValue: { values: [{ numberValue: 1 }, { nullValue: 0 }] } } },
      },
    },
  },
};

describe("their client calls our server", () => {
  const client = new TheirChat(ours.address, grpc.credentials.createInsecure(), {
    "grpc.enable_http_proxy": 0,
  });
  afterAll(() => client.close());
  const say = promisify(client.say.bind(client));

  test("unary", async () => {
    const req = { text: "héllo", ...LIMITS, data: THEIR_STRUCT, at: { seconds: "-1", nanos: 5e6 } };
    expect(await say(req)).toMatchObject(req);
  });

  test("with a stream from the server", async () => {
    expect((await collect(client.listen({ count: 3 }))).map(({ index }) => index)).toEqual([
      0, 1, 2,
    ]);
  });

  test("with a stream from the client", async () => {
    const res = await new Promise((resolve, reject) => {
      const call = client.tell((error: unknown, value: unknown) =>
        error ? reject(error) : resolve(value),
      );
      for (const text of ["a", "b"]) call.write({ text });
      call.end();
    });
    expect(res).toEqual({ text: "ab" });
  });

  test("with both, in turns", async () => {
    const call = client.talk();
    for (const text of ["a", "b"]) {
      call.write({ text });
      expect(await once(call, "data")).toEqual([{ text: text.toUpperCase() }]);
    }
    call.end();
    expect(await once(call, "status")).toMatchObject([{ code: grpc.status.OK }]);
  });

  test("and is refused with a standard status, and the gcode in a trailer", async () => {
    const error = await failureOf(say({ text: "far too long to pass" }));
    expect([error.code, error.details, error.metadata.get("gcode")]).toEqual([
      grpc.status.INVALID_ARGUMENT,
      "The text value `far too long to pass` length must be equal or lesser than 10",
      ["51"],
    ]);
  });

  test.each([
    ["bytes that are no message", [Buffer.of(10, 5)], "The bytes are not a valid t.v1.SayReq"],
    ["no message", [], "t.v1.Chat/Say takes exactly one message"],
    ["two messages", [Buffer.of(), Buffer.of()], "t.v1.Chat/Say takes exactly one message"],
  ])("and is refused for %s", async (_, sent, message) => {
    const call = client.makeBidiStreamRequest("/t.v1.Chat/Say", (bytes: Buffer) => bytes, String);
    for (const bytes of sent) call.write(bytes);
    expect(await failureOf(call.end())).toMatchObject({
      code: 3,
      details: expect.stringContaining(message),
    });
  });
});

describe("our client calls their server", async () => {
  const server = new grpc.Server();
  afterAll(() => server.forceShutdown());
  server.addService(TheirChat.service, {
    say: ({ request }: any, done: any) =>
      /^\d+$/.test(request.text)
        ? done({ code: Number(request.text), details: "Refused" })
        : done(null, request),
    listen(call: any) {
      for (let index = 0; index < call.request.count; index++) call.write({ index });
      call.end();
    },
    async tell(call: any, done: any) {
      done(null, { text: (await collect(call)).map(({ text }) => text).join("") });
    },
    talk(call: any) {
      call.on("data", ({ text }: any) => call.write({ text: text.toUpperCase() }));
      call.on("end", () => call.end());
    },
  });
  const port = await promisify(server.bindAsync.bind(server))(
    "127.0.0.1:0",
    grpc.ServerCredentials.createInsecure(),
  );
  const client = clientOf(pb.Chat, `127.0.0.1:${port}`);

  test("unary", async () => {
    const data = { object: { list: [1, null] }, none: null };
    const req = {
      text: "héllo",
      least: BigInt(LIMITS.least),
      most: BigInt(LIMITS.most),
      data,
      at: new Date(-995),
    };
    expect(await client.say(req)).toEqual(req);
  });

  test("with a stream from the server", async () => {
    expect((await collect(client.listen({ count: 3 }))).map(({ index }) => index)).toEqual([
      0, 1, 2,
    ]);
  });

  test("with a stream from the client", async () => {
    expect(await client.tell([{ text: "a" }, { text: "b" }])).toEqual({ text: "ab" });
  });

  test("with both, in turns", async () => {
    const heard: string[] = [];
    const turns = new EventTarget();
    async function* requests() {
      for (const text of ["a", "b"]) {
        const answered = once(turns, "answer");
        yield { text: heard.join("") + text };
        await answered;
      }
    }
    for await (const { text } of client.talk(requests())) {
      heard.push(text);
      turns.dispatchEvent(new Event("answer"));
    }
    expect(heard).toEqual(["A", "AB"]);
  });

  test.each([
    ["a standard status", 5, { code: 65, status: 404, grpcStatus: 5 }],
    ["a standard status", 16, { code: 61, status: 401, grpcStatus: 16 }],
    ["GoFrame's code as the status", 65, { code: 65, status: 404, grpcStatus: 5 }],
    ["an app's own code as the status", 10001, { code: 10001, status: 400, grpcStatus: 3 }],
  ])("and reads %s: %i", async (_, status, expected) => {
    expect(await failureOf(client.say({ text: String(status) }))).toMatchObject({
      name: "ApiError",
      message: "Refused",
      ...expected,
    });
  });
});

describe("buf curl, which has only reflection to go by,", () => {
  const curl = (path: string, ...args: string[]) =>
    buf(
      "curl",
      "--protocol",
      "grpc",
      "--http2-prior-knowledge",
      ...args,
      `http://${ours.address}${path}`,
    );

  test.each(["grpc-v1", "grpc-v1alpha"])("lists the methods, over %s", async (version) => {
    expect(
      (await curl("", "--list-methods", "--reflect-protocol", version)).trim().split("\n"),
    ).toEqual([
      "grpc.health.v1.Health/Check",
      "grpc.health.v1.Health/Watch",
      "grpc.reflection.v1.ServerReflection/ServerReflectionInfo",
      "grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo",
      ...["Listen", "Say", "Talk", "Tell"].map((rpc) => `t.v1.Chat/${rpc}`),
    ]);
  });

  test("calls a service, with and without streams", async () => {
    const req = { text: "hi", ...LIMITS, data: { list: [null] }, at: "2024-01-02T03:04:05.006Z" };
    expect(JSON.parse(await curl("/t.v1.Chat/Say", "-d", JSON.stringify(req)))).toEqual(req);
    expect(
      (await curl("/t.v1.Chat/Talk", "-d", '{"text":"a"} {"text":"b"}')).replace(/\s/g, ""),
    ).toBe('{"text":"A"}{"text":"B"}');
  });

  test("checks the server's health", async () => {
    expect(JSON.parse(await curl("/grpc.health.v1.Health/Check"))).toEqual({ status: "SERVING" });
  });

  test("is told of a service that is not there, and of reflection that is off", async () => {
    await expect(curl("/t.v1.Other/Say")).rejects.toThrow("failed to find service");
    const { address } = await listenGrpc(services, { reflection: false });
    const args = [
      "--protocol",
      "grpc",
      "--http2-prior-knowledge",
      "--list-services",
      `http://${address}`,
    ];
    await expect(buf("curl", ...args)).rejects.toThrow(/unimplemented/i);
  });
});
