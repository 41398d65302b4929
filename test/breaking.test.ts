// `gen breaking`, over HTTP, and as a command.
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { BREAKS } from "../src/model/breaks.js";
import { emptyFolder, type Files, Project, writeTree } from "./support/project.js";
import { PROTO_CHANGES } from "./support/proto-changes.js";

const FILE = "api/t/v1/t.ts";
const op = (req: string, res = "{}", tags = "", more = "") =>
  `/** ${tags} */\nexport type SaveReq = ${req};\nexport type SaveRes = ${res};\n${more}`;
const req = (fields: string) => op(`{ ${fields} }`);
const res = (fields: string) => op("{}", `{ ${fields} }`);
const ruled = (rules: string, type = "a: string") => req(`/** @v ${rules} */ ${type}`);
const config = (ctrl: object): Files => ({
  [FILE]: op("{}"),
  "hack/config.yaml": JSON.stringify({ gfcli: { gen: { ctrl } } }),
});
const download = (mime: string) =>
  op("{}", "Blob").replace("export type SaveRes", `/** @mime ${mime} */ $&`);
const CAT = '{ kind: "cat"; lives: number }';
const DOG = '{ kind: "dog"; tricks: string[] }';

type Sources = string | Files;

/** For each id: what was, a change that trips it, and one like it that does not. */
const CHANGES: [id: string, before: Sources, breaking: Sources, compatible: Sources][] = [
  [
    "removed-operation",
    op("{}"),
    op("{}").replaceAll("Save", "Keep"),
    op("{}", "{}", "@path /t/save").replaceAll("Save", "Keep"),
  ],
  ["changed-route", op("{}"), op("{}", "{}", "@method put"), op("{}", "{}", "@method put,post")],
  [
    "changed-route",
    op("{ id: string }", "{}", "@path /a/{id}"),
    op("{ id: string }", "{}", "@path /b/{id}"),
    op("{ key: string }", "{}", "@path /a/:key"),
  ],
  [
    "changed-route",
    op("{}", "{}", "@method all"),
    op("{}", "{}", "@method post"),
    op("{}", "{}", "@method all,get"),
  ],
  ["changed-route", config({}), config({ sdkStdVersion: true }), config({ sdkNoV1: true })],
  [
    "changed-envelope",
    config({}),
    config({ envelope: { data: "result" } }),
    config({ envelope: { traceId: "trace" } }),
  ],
  [
    "added-security",
    op("{}", "{}", "@security a"),
    op("{}", "{}", "@security a,b"),
    op("{}", "{}", "@middleware b"),
  ],
  [
    "changed-status",
    op("{}"),
    op("{}").replace("export type SaveRes", "/** @status 201 */ $&"),
    op("{}").replace("export type SaveRes", "/** @status 200 */ $&"),
  ],
  [
    "changed-streaming",
    op("{}", "AsyncIterable<{ a: 1 }>"),
    op("{}", "{ a: 1 }"),
    op("{}", "AsyncIterable<{ a: 1; b: 2 }>"),
  ],
  [
    "changed-place",
    req("a: string"),
    req("/** @in header */ a: string"),
    req("/** @in query */ a: string"),
  ],
  [
    "changed-name",
    req("user_name: string"),
    req("/** @name login */ user_name: string"),
    req("userName: string"),
  ],
  [
    "changed-name",
    res("a: string"),
    res("/** @name b */ a: string"),
    res("/** @name a */ b: string"),
  ],
  ["removed-field", res("a: 1; b?: 1"), res("a: 1"), res("a: 1; b: 1; c: 1")],
  [
    "removed-field",
    res("list: { a: { b: 1 } }[]"),
    res("list: { a: {} }[]"),
    op("{}", "{ list: Item[] }", "", "interface Item { a: { b: 1 } }"),
  ],
  [
    "removed-field",
    op("{}", "Node", "", "interface Node { a: 1; next?: Node }"),
    op("{}", "Node", "", "interface Node { next?: Node }"),
    op("{}", "Link", "", "interface Link { a: 1; next?: Link }"),
  ],
  ["optional-field", res("a: string"), res("a?: string"), res('a: "x"')],
  ["optional-field", res("a: string"), res("a: string | null"), res("a: Date")],
  ["required-field", req("a?: string"), req("a: string"), req("/** @default x */ a: string")],
  ["required-field", req(""), req("a: number"), req("a?: number")],
  ["required-field", req("a?: string"), ruled("required", "a?: string"), req("a?: string | null")],
  [
    "required-field",
    req("b?: string"),
    ruled("required-with:b", "a?: string; b?: string"),
    ruled("required-with:c", "a?: string; b?: string; c?: string"),
  ],
  ["changed-type", req("a: string"), req("a: number"), req("a: string | number")],
  ["changed-type", res("a: number"), res("a: bigint"), res("a: 1 | 2")],
  ["changed-type", res("a: string[] | number[]"), res("a: boolean[]"), res("a: number[]")],
  ["changed-type", req("a: [string]"), req("a: [string, string]"), req("a: string[]")],
  [
    "changed-type",
    res("a: Record<string, number>"),
    res("a: Record<string, string>"),
    res("a: Record<string, 1>"),
  ],
  ["changed-type", req("a: unknown"), req("a: string"), req("a?: unknown")],
  ["narrowed-enum", req('a: "x" | "y"'), req('a: "x"'), req('a: "x" | "y" | "z"')],
  [
    "narrowed-enum",
    req(`a: ${CAT} | ${DOG}`),
    req(`a: ${CAT}`),
    req(`a: ${DOG} | ${CAT} | { kind: "fish" }`),
  ],
  ["narrowed-enum", ruled("in:x,y"), ruled("in:x"), ruled("in:y,x,z|alpha")],
  ["widened-enum", res('a: "x" | "y"'), res('a: "x" | "y" | "z"'), res('a: "x"')],
  [
    "widened-enum",
    res(`a: ${CAT}`),
    res(`a: ${CAT} | ${DOG}`),
    res('a: { kind: "cat"; lives: 9 }'),
  ],
  [
    "tightened-rule",
    ruled("length:2,30"),
    ruled("length:2,20"),
    ruled("min-length:1|max-length:30#Too long"),
  ],
  [
    "tightened-rule",
    ruled("between:1,9", "a: number"),
    ruled("min:2", "a: number"),
    ruled("required|max:10", "a: number"),
  ],
  [
    "changed-route",
    op("{ a: string; b: string }", "{}", "@path /{a}/{b}"),
    op("{ a: string; b: string }", "{}", "@path /{b}/{a}"),
    op("{ a: string; c: string }", "{}", "@path /{a}/{c}"),
  ],
  [
    "changed-type",
    download("image/png,image/gif"),
    download("application/pdf"),
    download("image/gif"),
  ],
  [
    "changed-type",
    req("a: Record<string, 1>"),
    req("a: Record<number, 1>"),
    req("a: Record<string, number>"),
  ],
  ["changed-type", op("{}", "{ a: 1 }"), op("{}", "void"), op("{}", "{ a: 1; b: 1 }")],
  ["changed-streaming", op("{}", "void"), op("{}", "Blob"), op("{}", "{ a: 1 }")],
  [
    "narrowed-enum",
    req('kind: "a" | "b"'),
    op('{ kind: "a" } | { kind: "c" }'),
    op('{ kind: "a" } | { kind: "b"; w?: 1 }'),
  ],
  [
    "required-field",
    req("gift: boolean"),
    op("{ gift: true; note: string } | { gift: false }"),
    op("{ gift: true; note?: string } | { gift: false }"),
  ],
  [
    "widened-enum",
    op("{}", '{ kind: "a" } | { kind: "b" }'),
    res('kind: "a" | "b" | "c"'),
    res('kind: "a" | "b"'),
  ],
  ["narrowed-enum", ruled("required|in:a,b"), req('a: "a"'), req('a: "a" | "b"')],
  ["narrowed-enum", ruled("in:1,2", "a: number"), req("a: 1 | 3"), req("a: 1 | 2")],
  ["narrowed-enum", req("a: `a${number}`"), req("a: `b${number}`"), req("a: `a${string}`")],
  [
    "tightened-rule",
    ruled("max-length:9", "a: Uint8Array"),
    ruled("max-length:9"),
    req("a: string"),
  ],
  [
    "tightened-rule",
    ruled("same:b", "a: string; b: string; c: string"),
    ruled("same:c", "a: string; b: string; c: string"),
    ruled("same:d", "a: string;\n/** @name b */ d: string; c: string"),
  ],
  ["tightened-rule", ruled("password2"), ruled("password3"), ruled("password")],
  ["tightened-rule", req("a: string"), ruled("required"), req("/** @deprecated */ a: string")],
  [
    "tightened-rule",
    ruled("max-length:3", "a: string[]"),
    ruled("foreach|max-length:3", "a: string[]"),
    ruled("max-length:4", "a: string[]"),
  ],
  [
    "tightened-rule",
    req("/** @nv */ a: { /** @v email */ b: string }"),
    req("a: { /** @v email */ b: string }"),
    req("/** @nv */ a: { /** @v url */ b: string }"),
  ],
];

async function idsBetween(before: Sources, after: Sources) {
  const filesOf = (sources: Sources) =>
    typeof sources === "string" ? { [FILE]: sources } : sources;
  const baseline = emptyFolder();
  writeTree(baseline, filesOf(before));
  const { status, stdout } = await new Project(filesOf(after)).gen([
    "breaking",
    "--against",
    baseline,
    "--reporter",
    "json",
  ]);
  const { diagnostics } = JSON.parse(stdout);
  expect(diagnostics.filter(({ line }: any) => !line)).toEqual([]);
  return { status, ids: [...new Set(diagnostics.map(({ code }: any) => code))] };
}

test.each(CHANGES)("%s: %s", async (id, before, breaking, compatible) => {
  expect(await idsBetween(before, breaking)).toEqual({ status: 1, ids: [id] });
  expect(await idsBetween(before, compatible)).toEqual({ status: 0, ids: [] });
  expect(await idsBetween(breaking, breaking)).toEqual({ status: 0, ids: [] });
});

test("every id has a change that trips it", () => {
  expect(new Set([...CHANGES, ...PROTO_CHANGES].map(([id]) => id))).toEqual(new Set(BREAKS));
});

test("a request's field that is gone is a warning", async () => {
  expect(await idsBetween(req("a?: 1"), req(""))).toEqual({ status: 0, ids: ["ignored-field"] });
});

describe("against git", () => {
  const USER = "export interface User { name: string; email: string }";
  const DEFINITIONS = `import type { z } from "zod";
import type { Money } from "../../money.pb.js";
import type { User } from "../../../../shared/user.js";
export type GetReq = z.infer<z.ZodObject<{ id: z.ZodString }>>;
export interface GetRes { user: User }
export interface ListReq {}
export interface ListRes { users: User[]; total: Money }
export interface DropReq {}
export interface DropRes {}
`;

  /** A project in a folder of a repository, with a commit on main and nothing generated. */
  function repository() {
    const top = emptyFolder();
    const project = new Project(
      {
        [FILE]: DEFINITIONS,
        "manifest/protobuf/money.proto": 'syntax = "proto3"; message Money { int64 cents = 1; }',
      },
      { root: `${top}/app` },
    );
    writeTree(top, { "shared/user.ts": USER, ".gitignore": "node_modules" });
    const git = (...args: string[]) =>
      execFileSync(
        "git",
        [
          "-c",
          "user.name=t",
          "-c",
          "user.email=t@example.com",
          "-c",
          "commit.gpgsign=false",
          ...args,
        ],
        { cwd: top, encoding: "utf8" },
      );
    git("init", "--quiet", "--initial-branch=main");
    git("add", ".");
    git("commit", "--quiet", "-m", "First");
    return { project, git };
  }

  test("finds what changed, says where, and touches nothing", async () => {
    const { project, git } = repository();
    git("branch", "api");
    expect(await project.generate("--against api", "breaking")).toEqual(["No client would break."]);
    project.edit("../shared/user.ts", (text) => text.replace("; email: string", ""));
    project.edit(FILE, (text) => text.replace(/.*Drop.*\n/g, ""));
    git("add", "shared");
    const state = () => [
      project.fingerprint(),
      git("status", "--porcelain"),
      git("worktree", "list"),
    ];
    const before = state();
    const { status, stderr } = await project.gen("breaking --against main", "api");
    expect(state()).toEqual(before);
    expect([status, stderr]).toEqual([
      1,
      `main:api/t/v1/t.ts:8:18 - error removed-operation: POST /t/drop is gone (t/v1/Drop)

  8 | export interface DropReq {}
    |                  ^^^^^^^
  help: if that is meant, add \`t/v1/Drop: [removed-operation]\` to gfcli.gen.breaking.allow

../shared/user.ts:1:18 - error removed-field: User.email is gone (t/v1/Get, t/v1/List)

  1 | export interface User { name: string }
    |                  ^^^^
  help: if that is meant, add \`t/v1/Get: [removed-field]\` and the like to gfcli.gen.breaking.allow

Found 2 breaking changes.
`,
    ]);
    expect((await project.gen("breaking --against HEAD --reporter github")).stdout).toContain(
      "::error file=../shared/user.ts,line=1,",
    );
  });

  test("a workspace's package is read from the ref, and its built files as they are", async () => {
    const { project, git } = repository();
    project.write({
      "../types/package.json": '{ "name": "@acme/types", "types": "index.ts" }',
      "../types/index.ts": `export * from "./dist/built.js";\n${USER}`,
      "../types/dist/built.d.ts": "export type Built = string;",
      "../.gitignore": "node_modules\ndist",
      [FILE]: `import type { Built, User } from "@acme/types";\n${res("user: User; built: Built")}`,
    });
    mkdirSync(project.path("../node_modules/@acme"), { recursive: true });
    symlinkSync(project.path("../types"), project.path("../node_modules/@acme/types"), "junction");
    git("add", ".");
    git("commit", "--quiet", "-m", "Second");
    expect(await project.generate("--against main", "breaking")).toEqual([
      "No client would break.",
    ]);
    project.edit("../types/index.ts", (text) => text.replace("; email: string", ""));
    expect((await project.gen("breaking --against main")).stderr).toContain("User.email is gone");
  });

  test("nothing is written through a link that the ref has", async () => {
    const { project, git } = repository();
    const [link, elsewhere] = [project.path("../node_modules"), emptyFolder()];
    symlinkSync(elsewhere, link, "junction");
    git("add", "--force", "node_modules");
    git("commit", "--quiet", "-m", "Second");
    rmSync(link);
    project.write({ "../node_modules/some/package.json": "{}" });
    expect(await project.generate("--against main", "breaking")).toEqual([
      "No client would break.",
    ]);
    expect(readdirSync(elsewhere)).toEqual([]);
  });

  test("the config allows an id for one operation", async () => {
    const { project } = repository();
    project.edit("../shared/user.ts", (text) => text.replace("email", "email?"));
    const allowing = (allow: object) => {
      project.write({
        "hack/config.yaml": JSON.stringify({
          gfcli: { gen: { breaking: { against: "main", allow } } },
        }),
      });
      return project
        .gen("breaking --reporter json")
        .then(({ status, stdout }) => ({ exit: status, ...JSON.parse(stdout) }));
    };
    expect(
      await allowing({ "t/v1/Get": ["optional-field"], "t/v1/List": "removed-field" }),
    ).toMatchObject({
      exit: 1,
      status: "breaking",
      diagnostics: [
        { code: "unused-allow", severity: "note" },
        { code: "optional-field", operations: ["t/v1/List"] },
      ],
    });
    expect(
      await allowing({ "t/v1/Get": "optional-field", "t/v1/List": "optional-field" }),
    ).toMatchObject({ exit: 0, status: "ok", diagnostics: [] });
    expect(await allowing({ "t/v1/Get": "optional-feld" })).toMatchObject({
      exit: 2,
      diagnostics: [{ code: "bad-config" }],
    });
  });

  test("a baseline that cannot be read is an error, and never a pass", async () => {
    const { project, git } = repository();
    expect(await project.refused("breaking")).toContain("there is nothing to compare with");
    expect(await project.refused("breaking --against=--help")).toContain(
      "is no folder, and no branch, tag or commit",
    );
    expect(await new Project({ [FILE]: op("{}") }).refused("breaking --against nowhere")).toContain(
      "there is no folder nowhere",
    );
    expect(await new Project().refused(`breaking --against ${emptyFolder()}`)).toContain(
      "no definition and no proto, here or in",
    );
    expect((await project.gen(`breaking --strict --against ${emptyFolder()}`)).status).toBe(1);

    project.write({ [FILE]: "export interface LoneReq {}" });
    git("commit", "--quiet", "-am", "Broken");
    project.write({ [FILE]: DEFINITIONS });
    expect(await project.refused("breaking --against main")).toContain(
      "main:api/t/v1/t.ts:1:18 - error missing-res: in main: LoneReq",
    );
  });
});
