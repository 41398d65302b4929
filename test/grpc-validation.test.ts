import { registerRule } from "gfgen";
import { expect, test } from "vitest";
import { clientOf, generatedPb, listenGrpc, PROTO, proto, withHandlers } from "./support/grpc.js";
import { route, startService } from "./support/service.js";

/** `check` gives each failure of a request, as `path: message`. */
async function checker(fields: string, others = "", config = "") {
  const body = `service S { rpc Do(DoReq) returns (google.protobuf.Empty); }\nmessage DoReq {\n${fields}\n}\n${others}`;
  const { pb, services } = await generatedPb({ [PROTO]: proto(body), "hack/config.yaml": config });
  const { address } = await listenGrpc(withHandlers(services, { do: () => {} }));
  const client = clientOf(pb.S, address);
  const check = (req: object) =>
    client.do(req).then(
      () => [],
      (error: any) => error.details.map(({ path, message }: any) => `${path}: ${message}`),
    );
  return { client, check };
}

test("says what HTTP says of the same rules", async () => {
  const { client } = await checker(
    `string user_name = 1; // v:required|length:2,30
     string password = 2; // v:Password@required|password2#|{field} is weak
     string again = 3; // v:same:password
     repeated string copies = 4; // v:max-length:1|foreach|email
     int64 id = 5; // v:max:9007199254740992
     repeated Item items = 6;`,
    "message Item { int32 count = 1; /* v:between:1,9 */ }",
  );
  const http = await startService(
    route(
      "post",
      "Do",
      `{
      /** @v required|length:2,30 */ userName?: string;
      /** @v Password@required|password2#|{field} is weak */ password?: string;
      /** @v same:password */ again?: string;
      /** @v max-length:1|foreach|email */ copies?: string[];
      /** @v max:9007199254740992 */ id?: bigint;
      items?: { /** @v between:1,9 */ count: number }[] }`,
    ),
  );
  const flawed = {
    userName: "a",
    password: "weak",
    again: "x",
    copies: ["a@b.c", "no"],
    id: 2n ** 53n + 1n,
    items: [{ count: 1 }, { count: 10 }],
  };
  for (const [req, count] of [
    [{}, 2],
    [flawed, 7],
  ] as const) {
    const [overGrpc, overHttp] = await Promise.all(
      [client, http.api].map((api) => api.do(req).catch((error: any) => error)),
    );
    expect(overGrpc.details).toHaveLength(count);
    expect(overGrpc).toMatchObject({
      grpcStatus: 3,
      code: 51,
      message: overHttp.message,
      details: overHttp.details,
    });
  }
});

test("takes an unset field for its zero, unless it has presence", async () => {
  const { check } = await checker(`
    int32 plain = 1; // v:required|min:1
    optional int32 needed = 2; // v:required
    optional int32 free = 3; // v:min:1
    string email = 4; // v:email
    google.protobuf.Int32Value wrapped = 5; // v:required|max:0
    google.protobuf.Timestamp start = 6; // v:required
    google.protobuf.Timestamp end = 7; // v:after:start
    repeated string tags = 8; // v:required`);
  expect(await check({})).toEqual([
    "plain: The plain value `0` must be equal or greater than 1",
    ...["needed", "wrapped", "start", "tags"].map((key) => `${key}: The ${key} field is required`),
  ]);
  const least = { plain: 1, needed: 0, wrapped: 0, start: new Date(0), tags: [""] };
  expect(await check(least)).toEqual([]);
  expect(
    (await check({ ...least, free: 0, end: new Date(-1) })).map(
      (line: string) => line.split(":")[0],
    ),
  ).toEqual(["free", "end"]);
});

test("goes into lists, maps, oneofs and recursive messages, but not past nv", async () => {
  const { check } = await checker(
    `map<string, Holder> by_name = 1;
     Node unchecked = 2; // nv
     // v:required
     oneof target {
       Node node = 3;
       string email = 4; // v:required|email
     }
     string note = 5; // v:required-with:email`,
    "message Holder { repeated Node nodes = 1; }\nmessage Node { Node next = 1; string name = 2; /* v:required */ }",
  );
  expect(
    await check({ byName: { a: { nodes: [{ name: "n", next: {} }] } }, unchecked: {} }),
  ).toEqual([
    "byName.a.nodes[0].next.name: The name field is required",
    "target: The target field is required",
  ]);
  expect(await check({ target: { case: "node", value: {} } })).toEqual([
    "node.name: The name field is required",
  ]);
  expect(await check({ target: { case: "email", value: "" } })).toEqual([
    "email: The email field is required",
  ]);
  expect(await check({ target: { case: "email", value: "a@b.c" } })).toEqual([
    "note: The note field is required",
  ]);
});

test("knows an enum's values by name, and a float as it was written", async () => {
  const { check } = await checker(
    `Kind kind = 1; // v:enums|not-in:KIND_UNSPECIFIED
     string company = 2; // v:required-if:kind,COMPANY
     repeated Kind kinds = 3; // v:foreach|enums
     float share = 4; // v:max:0.1`,
    "enum Kind { KIND_UNSPECIFIED = 0; PERSON = 1; COMPANY = 2; }",
  );
  expect(await check({ kind: 1, share: 0.1, kinds: [2] })).toEqual([]);
  expect(await check({})).toEqual(["kind: The kind value `0` must not be in range: 0"]);
  expect(await check({ kind: 2, kinds: [7], share: 0.11 })).toEqual([
    "company: The company field is required",
    "kinds[0]: The kinds value `7` should be in enums of: [0,1,2]",
    "share: The share value `0.11` must be equal or lesser than 0.1",
  ]);
});

test.each(["pb", "ctrl"])(
  "runs a custom rule that %s's config names, once it is registered",
  async (command) => {
    const name = `free-${command}`;
    const start = () =>
      checker(
        `string name = 1; // v:${name}`,
        "",
        `gfcli: { gen: { ${command}: { rules: [${name}] } } }`,
      );
    await expect(start()).rejects.toThrow(`The rule "${name}" is not registered`);
    registerRule(name, async ({ value, ctx }) => value !== "ann" || `Taken, says ${ctx.operation}`);
    const { check } = await start();
    expect([await check({ name: "bo" }), await check({ name: "ann" })]).toEqual([
      [],
      ["name: Taken, says t.v1.S/Do"],
    ]);
  },
);
