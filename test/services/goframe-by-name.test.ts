// gfgen and a real GoFrame find each other through a registry. It needs Go and etcd.
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { ApiError, Code } from "gfgen";
import { discoveryFetch, etcdRegistry, fileRegistry } from "gfgen/discovery";
import { describe, expect, test } from "vitest";
import { end, launch, untilReady } from "../support/daemon.js";
import { clientOf, failureOf, generatedPb, listenGrpc, withHandlers } from "../support/grpc.js";
import { emptyFolder } from "../support/project.js";
import { generated, route, serveGenerated } from "../support/service.js";
import { program } from "./goframe-program.js";
import { etcdServer } from "./registries.js";

const api = await generated(route("post", "Greet", "{ name: string }", "{ text: string }"));
const { pb, services } = await generatedPb(
  "service Greeter { rpc Greet(GreetReq) returns (GreetRes); } message GreetReq { string name = 1; } message GreetRes { string text = 1; }",
);
const etcd = await etcdServer();
await etcd.start();
const path = emptyFolder();

function greet({ traceId }: any, { name }: any) {
  if (name === "nobody") throw new ApiError(Code.NotFound, "No such person");
  return { text: `Hello ${name} ${traceId}` };
}

describe.each([
  ["files", path, fileRegistry({ path })],
  ["etcd", etcd.hosts, etcdRegistry({ hosts: etcd.hosts })],
])("through %s", (_, place, registry) => {
  test("GoFrame calls us, in its own trace", async () => {
    const options = { registry, drainDelay: 0 };
    await serveGenerated(api, { Greet: greet }, { ...options, name: "ours.svc" });
    await listenGrpc(withHandlers(services, { greet }), { ...options, name: "ours" });
    const call = async (person: string) =>
      (await promisify(execFile)(program, ["find", place, "ours", person])).stdout.split("\n");
    expect(await call("ann")).toEqual([
      '{"code":0,"message":"OK","data":{"text":"Hello ann TRACE"}}',
      "Hello ann TRACE <nil>",
      "",
    ]);
    expect(await call("nobody")).toEqual([
      '{"code":65,"message":"No such person","data":null}',
      " No such person",
      "",
    ]);
  });

  test("we call GoFrame, in ours", async () => {
    const server = launch(program, ["join", place, "theirs"]);
    await untilReady(server, async () => (await registry.find("theirs")).length > 0);
    const traceId = "ab".repeat(16);
    const options = { traceparent: `00-${traceId}-${"1".repeat(16)}-01` };
    const clients = [
      api.sdk.createClient({ url: "http://theirs.svc", fetch: discoveryFetch({ registry }) }).t,
      clientOf(pb.Greeter, "theirs", { registry }),
    ];
    for (const client of clients) {
      expect(await client.greet({ name: "ann" }, options)).toEqual({
        text: `Hello ann ${traceId}`,
      });
      expect(await failureOf(client.greet({ name: "nobody" }))).toMatchObject({
        code: 65,
        message: "No such person",
      });
    }
    await end(server, "SIGTERM");
    expect(await registry.find("theirs")).toEqual([]);
  });
});
