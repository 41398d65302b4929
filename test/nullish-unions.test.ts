// Unions that have both null and undefined.
import { expect, test } from "vitest";
import { Project } from "./support/project.js";
import { generated, route, serveGenerated } from "./support/service.js";

const ALIASES = "type Maybe<T> = T | null | undefined; type Text = string | null | undefined;";
const api = (type: string) => ({ "api/t/v1/t.ts": ALIASES + route("post", "Do", type, type) });

test("a field or an entry tells null from undefined, so it gets no warning", async () => {
  const files = api(
    "{ a: Maybe<string>; b: Text; c: 1 | null | undefined; d: Record<string, Text> }",
  );
  expect((await new Project(files).gen("ctrl")).stderr).not.toContain("ambiguous-union");
  const service = await serveGenerated(await generated(files), {
    Do: (_: unknown, req: unknown) => req,
  });
  for (const value of [null, undefined]) {
    const sent = { a: value, b: value, c: value, d: { key: value } };
    expect(await service.api.do(sent)).toEqual(sent);
  }
});

test("an item of a list cannot, so it gets one", async () => {
  const { stderr } = await new Project(api("{ a: Text; b: Text[]; c: [Maybe<1>, 2] }")).gen("ctrl");
  expect(stderr.match(/(?<=two members of DoReq\.)\w+/g)).toEqual(["b", "c"]);
  expect(stderr).toContain("an item that is undefined travels as null");
});
