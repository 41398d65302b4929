// gfgen and a real GoFrame, each as the other's server. It needs Go.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";

import { createInterface } from "node:readline";
import { promisify } from "node:util";
import { ApiError, Code } from "gfgen";
import { afterAll, beforeAll, describe, expect, test } from "vitest";

import { generated, route, serveGenerated } from "../support/service.js";
import { program } from "./goframe-program.js";

const api = await generated(
  `interface Values {
    /** @v length:2,30 */ name: string;
    ids?: bigint[]; words?: string[]; at?: Date; least: bigint; most: bigint;
  }` +
    route("get", "Find", "Values", "Values", "/things/{name}") +
    route("put", "Save", "Values", "Values", "/things/{name}") +
    route(
      "post",
      "Upload",
      "{ files: File[]; title: string }",
      "{ names: string[]; bytes: number; title: string }",
    ),
);

const VALUES = {
  name: "a&你好",
  ids: [1n, 2n ** 53n + 1n],
  words: ["a,b", "c d"],
  at: new Date(2024, 1, 29, 23, 59, 58),
  least: -(2n ** 63n),
  most: 2n ** 64n - 1n,
};
const TOO_SHORT = "The name value `x` length must be between 2 and 30";

test("GoFrame's client calls our server", async () => {
  const received: unknown[] = [];
  const echo = (_: unknown, req: any) => {
    if (req.name === "gone") throw new ApiError(Code.NotFound, "No such thing");
    received.push(req);
    return req;
  };
  const { server } = await serveGenerated(api, { Find: echo, Save: echo });
  const { stdout } = await promisify(execFile)(program, ["call", server.url]);
  const echoed =
    'a&你好 [1 9007199254740993] ["a,b" "c d"] 2024-02-29 23:59:58 -9223372036854775808 18446744073709551615';
  expect(stdout.trimEnd().split("\n")).toEqual([
    echoed,
    echoed,
    "65 No such thing",
    `51 ${TOO_SHORT}`,
  ]);
  expect(received).toEqual([VALUES, VALUES]);
});

describe("our SDK calls GoFrame's server", () => {
  let client: any;
  let stop: () => void;
  beforeAll(async () => {
    const server = spawn(program, ["serve"], { stdio: ["ignore", "pipe", "inherit"] });
    stop = () => server.kill("SIGKILL");
    const [url] = await once(createInterface(server.stdout), "line");
    client = api.sdk.createClient({ url }).t;
  });
  afterAll(() => stop());

  test.each(["find", "save"])(
    "%s, with lists, a path value, a time and large integers",
    async (method) => {
      expect(await client[method](VALUES)).toEqual(VALUES);
      expect(await client[method]({ name: "a b", words: ["one"], least: 0n, most: 0n })).toEqual({
        name: "a b",
        words: ["one"],
        least: 0n,
        most: 0n,
      });
    },
  );

  test("with its errors", async () => {
    await expect(client.find({ ...VALUES, name: "gone" })).rejects.toMatchObject({
      name: "ApiError",
      code: 65,
      message: "No such thing",
    });
    await expect(client.save({ ...VALUES, name: "x" })).rejects.toMatchObject({
      code: 51,
      message: TOO_SHORT,
    });
  });

  test("with files", async () => {
    const files = [new File(["abc"], "一.txt"), new File(["de"], 'b "2".txt')];
    expect(await client.upload({ files, title: "a\nb" })).toEqual({
      names: files.map(({ name }) => name),
      bytes: 5,
      title: "a\nb",
    });
  });
});
