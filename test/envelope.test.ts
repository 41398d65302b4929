// The config's envelope, as the server, the SDK and the OpenAPI document each have it.
import { ApiError, Code } from "gfgen";
import { describe, expect, test } from "vitest";
import { conformingTo } from "./support/openapi.js";
import { Project } from "./support/project.js";
import { generated, route, serveGenerated } from "./support/service.js";

const DEFINITIONS = `
  interface Taken { since: Date; /** @name by_id */ byId: bigint }
  export interface AddReq { /** @v min:1 */ n: number }
  /** @status 201 \n * @response 409 Taken \n * @response 400 */
  export interface AddRes { n: number }
  ${route("get", "Get", "{}", "Blob")}`;
const TAKEN = { since: new Date(0), byId: 2n ** 60n };
const TAKEN_JSON = { since: "1970-01-01T00:00:00.000Z", by_id: "1152921504606846976" };

describe.each([
  [
    "{}",
    [201, { code: 0, message: "OK", data: { n: 1 } }],
    [409, { code: 1001, message: "Taken", data: TAKEN_JSON }],
  ],
  [
    "{ always200: true }",
    [200, { code: 0, message: "OK", data: { n: 1 } }],
    [200, { code: 1001, message: "Taken", data: TAKEN_JSON }],
  ],
  [
    "{ envelope: none }",
    [201, { n: 1 }],
    [409, { code: 1001, message: "Taken", data: TAKEN_JSON }],
  ],
  [
    "{ envelope: { code: errno, message: msg, data: result, details: why, traceId: id, ok: 200 } }",
    [201, { errno: 200, msg: "OK", result: { n: 1 }, id: expect.stringMatching(/^\w{32}$/) }],
    [409, { errno: 1001, msg: "Taken", result: TAKEN_JSON, id: expect.any(String) }],
  ],
] as const)("%s", async (config, success, failure) => {
  const api = await generated(
    { "api/t/v1/t.ts": DEFINITIONS, "hack/config.yaml": `gfcli: { gen: { ctrl: ${config} } }` },
    "--openapi openapi.json",
  );
  const { send, server, logs } = await serveGenerated(api, {
    Add(_, { n }) {
      if (n === 2) {
        throw new ApiError(1001, "Taken", { status: 409, data: { ...TAKEN, secret: 1 } });
      }
      if (n === 3) throw new ApiError(1001, "Taken", { status: 409, data: "not of its type" });
      return { n };
    },
    Get: () => Promise.reject(new ApiError(Code.NotFound)),
  });
  const hooks = conformingTo(JSON.parse(api.project.read("openapi.json")));
  const client = api.sdk.createClient({ url: server.url, hooks }).t;

  test("is on the wire", async () => {
    const wire = async (n: number) => {
      const { status, text } = await send("POST /t/add", { n });
      return [status, JSON.parse(text)];
    };
    expect([await wire(1), await wire(2)]).toEqual([success, failure]);
    expect((await send("GET /nowhere")).status).toBe(404);
    expect(Object.values((await wire(3))[1])).toContain("Internal Error");
    expect(logs).toMatchObject([
      { err: { message: "The data of a 409 is not of its declared type" } },
    ]);
  });

  test("is opened by the SDK, and is what the document says", async () => {
    expect(await client.add({ n: 1 })).toEqual({ n: 1 });
    await expect(client.add({ n: 2 })).rejects.toMatchObject({
      code: 1001,
      message: "Taken",
      data: TAKEN,
    });
    await expect(client.add({ n: 0 })).rejects.toMatchObject({
      code: 51,
      details: [{ rule: "min" }],
      data: undefined,
    });
  });

  test("leaves a download's failure its status", async () => {
    await expect(api.sdk.createClient({ url: server.url }).t.get()).rejects.toMatchObject({
      status: 404,
      code: 65,
    });
  });
});

test("always200 needs an envelope", async () => {
  const project = new Project({
    "api/t/v1/t.ts": DEFINITIONS,
    "hack/config.yaml": "gfcli: { gen: { ctrl: { always200: true, envelope: none } } }",
  });
  expect(await project.refused()).toContain("nothing would tell a failure from a success");
});
