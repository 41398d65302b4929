// `gen mock`
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { clientOf, collect, failureOf, PROTO, proto } from "./support/grpc.js";
import { running } from "./support/hosts.js";
import { type Files, Project } from "./support/project.js";
import { route } from "./support/service.js";

const DEFINITIONS = "api/t/v1/t.ts";
const FILES = {
  "hack/config.yaml": "gfcli: { gen: { ctrl: { sdkPath: sdk, sdkNoV1: true, rules: [unique] } } }",
  [DEFINITIONS]:
    `interface User {
      id: bigint; /** @example Zoë */ name: string; /** @v email */ contact?: string; /** @v between:18,20 */ age: number;
      role: "admin" | "guest"; at: Date; friends: User[]; boss: User | null;
    }` +
    route("post", "Create", "{ /** @v length:2,30|unique */ name: string }", "User").replace(
      "/** @method",
      "/** @security token @method",
    ) +
    route("get", "Watch", "{}", "AsyncIterable<User>") +
    route("get", "Photo", "{}", "Blob").replace(
      "export type PhotoRes",
      "/** @mime image/png */ $&",
    ),
  [PROTO]: proto(`
    service S { rpc Get(GetReq) returns (GetRes); rpc Talk(stream TalkReq) returns (stream TalkRes); }
    message GetReq { int32 id = 1; // v:min:1
    }
    message GetRes {
      string name = 1; // eg:Zoë
      google.protobuf.Timestamp at = 2; map<int32, GetRes> others = 3; oneof pet { uint32 cats = 4; }
      google.protobuf.Any any = 5; google.protobuf.Struct extra = 6; google.protobuf.Duration wait = 7;
    }
    message TalkReq {} message TalkRes { int64 n = 1; }`),
};

async function mocking(files: Files, flags = "") {
  const project = new Project(files);
  const [stop, result] = [new AbortController(), { status: -1, stdout: "", stderr: "" }];
  const done = project.gen(`mock --port 0 --grpc-port 0 ${flags}`, ".", {
    stop: stop.signal,
    result,
  });
  onTestFinished(async () => {
    stop.abort();
    expect((await done).status).toBe(0);
  });
  await expect.poll(() => result.stdout, { timeout: 20_000 }).toContain("Mocking");
  return {
    project,
    result,
    url: /http:\S+/.exec(result.stdout)?.[0] ?? "",
    address: /rpcs? on (\S+)/.exec(result.stdout)?.[1] ?? "",
  };
}

test("it serves what nothing was generated for, to the clients that would be", async () => {
  const { project, url, address, result } = await mocking(FILES);
  expect([Object.keys(project.files()).length, url, result.stderr]).toEqual([
    5,
    expect.stringContaining("127.0.0.1"),
    "",
  ]);
  const twin = new Project(FILES);
  await twin.generate("", "all");
  const { t } = (await twin.import("sdk/index.ts")).createClient({ url });
  const user = await t.create({ name: "ann" });
  expect(user).toMatchObject({
    id: expect.any(BigInt),
    name: "Zoë",
    contact: expect.stringContaining("@"),
    at: expect.any(Date),
    friends: [],
    boss: null,
  });
  expect([18, 19, 20]).toContain(user.age);
  expect(await t.create({ name: "bob" })).toEqual(user);
  expect(await failureOf(t.create({ name: "a" }))).toMatchObject({ status: 400, code: 51 });
  expect(await collect(t.watch())).toHaveLength(3);
  expect((await t.photo()).type).toBe("image/png");

  const grpc = clientOf((await twin.import("api/t/v1/t.pb.ts")).S, address);
  expect(await grpc.get({ id: 1 })).toMatchObject({
    name: "Zoë",
    at: expect.any(Date),
    pet: { case: "cats" },
  });
  expect((await failureOf(grpc.get({}))).grpcStatus).toBe(3);
  expect(await collect(grpc.talk([{}, {}]))).toHaveLength(2);
  expect(result.stdout).toMatch(/POST \/create 200\n[^]*POST \/create 400\n[^]*t.v1.S\/Get 0\n/);
});

test("a seed gives the same responses each time, and another gives others", async () => {
  const answerFor = async (seed: string) => {
    const { url } = await mocking(
      { [DEFINITIONS]: route("get", "Get", "{}", "{ a: number[]; b: string[] }") },
      `--seed ${seed}`,
    );
    return (await fetch(`${url}/get`)).text();
  };
  const [first, again, other] = await Promise.all(["1", "1", "2"].map(answerFor));
  expect([again === first, other === first]).toEqual([true, false]);
});

test("a local front end may call it, and another site may not", async () => {
  const { url } = await mocking({ [DEFINITIONS]: route("put", "Save", "{}") }, "--quiet");
  const ask = (origin: string) =>
    fetch(`${url}/save`, {
      method: "OPTIONS",
      headers: {
        origin,
        "access-control-request-method": "PUT",
        "access-control-request-headers": "authorization",
      },
    });
  expect(Object.fromEntries((await ask("http://localhost:5173")).headers)).toMatchObject({
    "access-control-allow-origin": "http://localhost:5173",
    "access-control-allow-methods": "PUT",
    "access-control-allow-headers": "authorization",
  });
  const missing = await fetch(`${url}/nowhere`, { headers: { origin: "http://127.0.0.1:3000" } });
  expect([missing.status, missing.headers.get("access-control-allow-origin")]).toEqual([
    404,
    "http://127.0.0.1:3000",
  ]);
  expect(
    (await ask("http://localhost.example.com")).headers.has("access-control-allow-origin"),
  ).toBe(false);
});

test("it reloads on save, and goes on through an error", async () => {
  const { project, url, address, result } = await mocking({
    [DEFINITIONS]: route("get", "Get", "{}", "{ n: 1 }"),
    [PROTO]: FILES[PROTO],
  });
  const answer = async () => ((await (await fetch(`${url}/get`)).json()) as any).data;
  const SOON = { timeout: 20_000 };
  project.write({ [DEFINITIONS]: "export interface GetReq {" });
  await expect.poll(() => result.stderr, SOON).toMatch(/error syntax[^]*Still serving/);
  expect(await answer()).toEqual({ n: 1 });

  project.edit(PROTO, (text) => text.replace("eg:Zoë", "eg:Yan"));
  project.write({
    [DEFINITIONS]: route("get", "Get", "{}", "{ n: 2; /** @v regex:^z+$ */ code?: string }"),
  });
  await expect.poll(answer, SOON).toEqual({ n: 2 });
  await expect.poll(() => result.stderr, SOON).toContain("give the field an @example");
  const twin = new Project({ [PROTO]: FILES[PROTO] });
  await twin.generate("", "pb");
  expect(
    (await clientOf((await twin.import("api/t/v1/t.pb.ts")).S, address).get({ id: 1 })).name,
  ).toBe("Yan");
});

test("it says why it cannot start", async () => {
  expect(await new Project().refused("mock --port 0")).toContain(
    "there is no operation and no rpc",
  );
  expect(
    await new Project({ [DEFINITIONS]: "export interface LoneReq {}" }).refused("mock --port 0"),
  ).toContain("missing-res");
  const { url, close } = await running(createServer().listen(0, "127.0.0.1"));
  onTestFinished(close);
  const project = new Project({ [DEFINITIONS]: route("get", "Get", "{}") });
  expect(await project.refused(`mock --port ${new URL(url).port}`)).toContain(
    "choose another with --port",
  );
  expect(await project.refused("mock --port x")).toContain("a number from 0 to 65535");
});
