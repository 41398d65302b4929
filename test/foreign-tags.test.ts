// The rule that is advised for another tool's tag, where the tag refuses an empty string.
import { expect, test } from "vitest";
import { Project } from "./support/project.js";
import { generated, route, serveGenerated } from "./support/service.js";

const ADVISED = [
  ["@minLength 1", ": string", "required|min-length:1"],
  ["@minLength 2 Short", ": string", "required|min-length:2#Short|Short"],
  ["@format email", ": string", "required|email"],
  ["@pattern ^a+$", ": string", "required|regex:^a+$"],
  ["@pattern ^a*$", ": string", "regex:^a*$"],
  ["@minLength 0", ": string", "min-length:0"],
  ["@maxLength 3", ": string", "max-length:3"],
  ["@format email", "?: string", "email"],
  ["@format email", ": string | null", "email"],
  ["@v required @format email", ": string", "email"],
];
const api = (commentOf: (row: string[]) => string) => ({
  "api/t/v1/t.ts": ADVISED.map((row, at) =>
    route("post", `Do${at}`, `{ /** ${commentOf(row)} */ v${row[1]} }`),
  ).join(""),
});

test("the advice begins with required where the tag refuses an empty string", async () => {
  const { stderr } = await new Project(api(([tag]) => tag)).gen("ctrl");
  expect(stderr.match(/(?<=help: write `@v ).*(?=`)/g)).toEqual(ADVISED.map(([, , rule]) => rule));

  const { bound } = await serveGenerated(await generated(api(([, , rule]) => `@v ${rule}`)), {});
  expect(await bound("POST /do1", { v: "" })).toBe("400 51 Short");
  expect(await bound("POST /do2", { v: "" })).toBe("400 51 The v field is required");
  expect(await bound("POST /do4", { v: "" })).toEqual({ v: "" });
});
