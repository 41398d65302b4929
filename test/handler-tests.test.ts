// `--tests`
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { isUnchanged, marked } from "../src/model/handler-tests.js";
import { PROTO, proto } from "./support/grpc.js";
import { type Files, filled, operation, Project, REPO } from "./support/project.js";
import { route } from "./support/service.js";
import { vitestIn } from "./support/shell.js";

const DEFINITIONS = "api/t/v1/t.ts";
const TEST = "internal/controller/t/t_v1_create.test.ts";

function projectWith(files: Files) {
  const project = new Project(files);
  project.install("vitest");
  return project;
}

test("the tests compile, refuse at once, and pass once the handlers are written", async () => {
  const project = projectWith({
    "hack/config.yaml": "gfcli: { gen: { ctrl: { rules: [unique] } } }",
    [DEFINITIONS]:
      route(
        "post",
        "Create",
        `{
          /** @v required|length:2,30|unique */ name: string;
          /** @v regex:^[A-Z]-\\d+$ @example A-12 */ code: string;
          /** @in header @name X-Key */ key: bigint;
          at: Date; bytes: Uint8Array; pair: [1, \`a\${number}\`]; "__proto__": { kind: "a" } | { kind: "b" }; note?: string;
        }`,
        "{ id: number }",
      ).replace("/** @method", "/** @security token @method") +
      route(
        "get",
        "Watch",
        "{ filter: { /** @v min:1 */ size: number }[] }",
        "AsyncIterable<{ id: number }>",
      ) +
      route("post", "Upload", "{ /** @v regex:png$ @example me.png */ file: File }", "Blob") +
      route(
        "post",
        "Grant",
        "{ role: Role; /** @v size:3 */ id: string & { brand: 1 }; /** @example /9j/4AAQ */ photo: Uint8Array }",
        "void",
      ) +
      'declare enum Role { Admin = "admin" }',
    [PROTO]:
      proto(`
      service S { rpc Get(GetReq) returns (GetRes); rpc Talk(stream GetReq) returns (stream GetRes); }
      message GetReq {
        // eg:B-7
        string code = 1; // v:required|regex:^[A-Z]-\\d+$
      }
      message GetRes { int32 id = 1; }`)
        .replaceAll("Get", "Talk")
        .replace(
          "rpc Talk(TalkReq) returns (TalkRes)",
          "rpc Ask(AskReq) returns (google.protobuf.Empty)",
        ) + "message AskReq { uint32 n = 1; }",
  });
  const created = await project.generate("--tests", "all");
  expect(created.filter((line) => line.includes(".test."))).toHaveLength(6);
  expect(project.compile("--noEmit")).toEqual([]);
  expect(await project.generate("--tests --clear --check", "all")).toEqual([
    "Everything is up to date.",
  ]);
  const outcomes = () =>
    vitestIn(project)
      .map(({ title, status }) => `${title.split(" ")[0]} ${status}`)
      .sort();
  expect(outcomes()).toEqual([
    ...Array(6).fill("answers failed"),
    ...Array(4).fill("refuses passed"),
  ]);

  const bodies = {
    t_v1_create: "return { id: 1 }",
    t_v1_grant: 'if (req.photo[0] !== 255) throw new Error("damaged")',
    t_v1_watch: "yield { id: 1 }",
    t_v1_upload: "return req.file",
    "s_v1_ask.rpc": "return {}",
    "s_v1_talk.rpc": "for await (const _ of req) yield { id: 1 }",
  };
  for (const [file, body] of Object.entries(bodies)) {
    project.edit(`internal/controller/t/${file}.ts`, (stub) =>
      stub.replace("throw notImplemented()", body),
    );
  }
  expect(outcomes()).toEqual([
    ...Array(6).fill("answers passed"),
    ...Array(4).fill("refuses passed"),
  ]);
});

test("a rule that no made-up value passes asks for an example, once", async () => {
  const project = new Project({
    [DEFINITIONS]: route("post", "Create", "{ /** @v regex:^[A-Z]-\\d+$ */ code: string }"),
  });
  const { status, stderr } = await project.gen("ctrl --tests");
  expect(status).toBe(0);
  expect(stderr).toMatch(
    /install --save-dev vitest[^]*t\.ts:3:\d+ - warning needs-example: .* code that passes regex[^]*help: give the field an @example/,
  );
  expect(project.read(TEST)).toMatch(/TODO: .*give the field an @example/);
  expect(await project.generate("--tests")).toEqual(["Everything is up to date."]);
});

test("an example that cannot be used is told of", async () => {
  const project = projectWith({
    [DEFINITIONS]: route(
      "post",
      "Create",
      "{ /** @v max:10 @example 500 */ a: number;\n/** @example x */ b: number }",
    ),
  });
  expect((await project.gen("ctrl --tests")).stderr).toMatch(
    /example of a does not pass max[^]*example of b is not of its type/,
  );
});

test("formatting is no change to a test, and anything inside a string is", () => {
  const text = marked(`// The app's own.\nconst valid = { name: "Ann's", "a": [1, 2] };\n`);
  expect(isUnchanged(text.replace(`"Ann's", "a": [1, 2] };`, `'Ann\\'s',\n  a: [1, 2,],\n}`))).toBe(
    true,
  );
  for (const edit of [`" Ann's"`, `"Ann's;"`, `"Anns"`, `"(Ann's)"`]) {
    expect(isUnchanged(text.replace(`"Ann's"`, edit)), edit).toBe(false);
  }
});

describe("a test", () => {
  const twoOperations = async () => {
    const project = projectWith({ [DEFINITIONS]: operation("Create") + operation("Keep") });
    await project.generate("--tests");
    return project;
  };

  test("is written once, wherever it is moved, and replaces no file", async () => {
    const project = await twoOperations();
    project.move(TEST, "internal/controller/t/all/mine.test.ts");
    project.write({ "internal/controller/t/t_v1_keep.test.ts": "// Mine." });
    expect(await project.generate("--tests")).toEqual(["Everything is up to date."]);
    // It is untouched, and its imports no longer fit.
    expect(await project.generate("--tests --clear")).toEqual([
      "updated internal/controller/t/all/mine.test.ts",
    ]);
  });

  test("goes with --clear while it is untouched, however it is formatted", async () => {
    const project = await twoOperations();
    project.node(
      join(REPO, "node_modules/prettier/bin/prettier.cjs"),
      "--write",
      "--single-quote",
      "--no-semi",
      "--print-width=40",
      TEST,
    );
    project.write({ [DEFINITIONS]: operation("Keep") });
    project.edit("internal/controller/t/t_v1_create.ts", filled);
    expect((await project.gen("ctrl")).stderr).toMatch(
      /create.test.ts:\d+:\d+ - warning orphan-handler[^]*it is untouched, and --clear removes it/,
    );
    expect((await project.gen("ctrl --clear")).stdout).toBe(`removed ${TEST}\n`);
  });

  test("stays once it has been changed", async () => {
    const project = await twoOperations();
    const mine = project.edit(TEST, (text) => text.replace("toBeDefined", "toBeTruthy"));
    project.write({ [DEFINITIONS]: operation("Keep").replace("id: number", "id: string") });
    const { stdout, stderr } = await project.gen("ctrl --clear --tests");
    expect(stderr).toContain("it has your work in it, so it stays");
    expect(stdout).toContain("updated internal/controller/t/t_v1_keep.test.ts");
    expect(project.read(TEST)).toBe(mine);
  });

  test("of an rpc goes with its stub", async () => {
    const project = projectWith({
      [PROTO]: proto("service S { rpc A(AReq) returns (ARes); } message AReq {} message ARes {}"),
    });
    await project.generate("--tests", "pb");
    project.write({ [PROTO]: proto("message AReq {}") });
    await project.generate("--clear", "pb");
    expect(project.has("internal/controller")).toBe(false);
  });
});
