import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { main } from "../src/cli/main.js";
import { operation, Project, REPO } from "./support/project.js";

const USER = { "api/user/v1/user.ts": operation("Create") };
const MERGED = "internal/controller/user/user_v1_user.ts";
const config = (ctrl: string) => ({
  "hack/config.yaml": `gfcli:\n  gen:\n    ctrl:\n${ctrl.replace(/^/gm, "      ")}`,
});

describe("flags", () => {
  test.each([
    "-s defs -d ctl -k web -v -n -m",
    "-s=defs -d=ctl -k=web -v=true -n=1 -m=true -c=false",
    "--srcFolder defs --dstFolder=ctl --sdkPath web --sdkStdVersion --sdkNoV1=true --merge --clear=false",
    "--src-folder defs --dst-folder ctl --sdk-path=web --sdk-std-version --sdk-no-v1 --merge true",
    "-vnm -s ./defs/ -d ctl -k .\\web",
  ])("%s", async (flags) => {
    const project = new Project({ "defs/user/v1/user.ts": operation("Create") });
    expect(await project.generate(flags)).toContain("created ctl/user/user_v1_user.ts");
    expect(project.read("web/index.ts")).toContain("  user: IUserV1;");
    for (const file of ["web/user.ts", "defs/user/user.ts"]) {
      expect(project.read(file)).toContain('path: "/api/v1/user/create"');
    }
  });

  test.each([
    ["ctrl --megre", "Did you mean --merge?"],
    ["ctrl --merge=perhaps", "It takes true or false"],
    ["ctrl -k", "argument missing"],
    ["ctrl -k -c", "It takes a folder, and that is a flag"],
    ["ctrl extra", "too many arguments"],
    ["ctlr", "Did you mean ctrl?"],
    ["", "Usage: gen"],
    ["ctrl -s nowhere", "nowhere - error no-operations: there is no such folder"],
    ["ctrl -d api", "srcFolder and dstFolder are the same folder"],
    ["ctrl --templates nowhere", "nowhere - error bad-template: there is no such folder"],
  ])("gen %s is refused", async (commandLine, message) => {
    expect(await new Project(USER).refused(commandLine)).toContain(message);
  });

  test("--strict fails on a warning, and --quiet says only that", async () => {
    const project = new Project({
      "api/user/v1/user.ts": operation("Create", "/** @mehtod put */"),
    });
    expect(await project.refused("ctrl --strict")).toContain(
      "Found 1 warning, which --strict does not allow. Nothing was written.",
    );
    expect(await project.gen("ctrl --quiet")).toEqual({
      status: 0,
      stdout: "",
      stderr: expect.stringContaining("near-miss"),
    });
  });
});

describe("config", () => {
  test("gives way to flags", async () => {
    const project = new Project({ ...USER, ...config("merge: true\nSDK-Path: from-config") });
    await project.generate("--merge=false -k from-flag");
    expect([project.has(MERGED), project.has("from-config"), project.has("from-flag")]).toEqual([
      false,
      false,
      true,
    ]);
  });

  test("in another of GoFrame's formats is said not to be read", async () => {
    const project = new Project({ "hack/config.toml": "", "api/t/v1/t.ts": operation("Get") });
    expect((await project.gen("all")).stderr).toMatch(/^hack\/config.toml - note go-only/);
  });

  test("is found from any subfolder, and paths are from the root", async () => {
    const project = new Project({ ...USER, ...config("merge: true") });
    expect((await project.gen("ctrl -k sdk", "api/user/v1")).stdout).toContain(
      `created ${MERGED}\n`,
    );
    expect(project.has("sdk/index.ts")).toBe(true);
  });

  test.each([
    "gfcli: { gen: { ctrl: null, sdkPath: sdk } }",
    "gfcli: { ctrl: {} }",
    "gen: { ctrl: {} }",
    "gfcli: { gen.ctrl: {} }",
    "gfcli: { gen: { crtl: {} } }",
  ])("%s is not passed over in silence", async (text) => {
    expect(
      await new Project({ ...USER, "hack/config.yaml": text }).refused("ctrl --strict"),
    ).toMatch(/^hack\/config.yaml:1:\d+ - warning near-miss/);
  });

  test("as a list, makes several runs that leave each other's files alone", async () => {
    const project = new Project({
      "shop/user/v1/a.ts": operation("Create"),
      "admin/user/v1/a.ts": operation("Ban"),
      ...config(
        "- &shop { srcFolder: shop, dstFolder: ctl, sdkPath: sdk, clear: true }\n- { <<: *shop, srcFolder: admin, dstFolder: ctl/admin, sdkPath: sdk/admin }",
      ),
    });
    expect(await project.generate()).toEqual(
      expect.arrayContaining([
        "created ctl/user/user_v1_create.ts",
        "created ctl/admin/user/user_v1_ban.ts",
      ]),
    );
    expect(await project.generate()).toEqual(["Everything is up to date."]);
    expect(await project.refused("ctrl -d one")).toContain(
      "two entries of the config would write this file differently",
    );

    project.write({
      "shop/user/v1/b.ts": operation("Get"),
      "admin/user/v1/b.ts": "export interface LoneReq {}",
    });
    expect(await project.refused()).toContain("missing-res");
  });

  test.each(["", "# nothing\n", "gfcli:\n  build: { name: app }\n", "gfcli:\n  gen:\n    ctrl:\n"])(
    "%j is no config",
    async (text) => {
      expect(await new Project({ ...USER, "hack/config.yaml": text }).generate()).toContain(
        "created internal/controller/routes.ts",
      );
    },
  );

  test.each([
    [
      { "hack/config.yaml": "gfcli:\n  gen: [unclosed\n" },
      /^hack\/config.yaml:\d+:\d+ - error bad-config/,
    ],
    [
      { "hack/config.yaml": "gfcli:\n  gen:\n    ctrl: text\n" },
      /^hack\/config.yaml:3:11 - error bad-config: a map was expected/,
    ],
    [{ "tsconfig.json": '{ "extends": "./missing.json" }' }, /^tsconfig.json - error bad-config/],
    [{ ".prettierrc": "{ not: [valid" }, /Prettier settings cannot be used/],
    [
      { ".prettierrc": '{ "plugins": ["not-installed"] }' },
      /Prettier settings cannot be used.*not-installed/,
    ],
    [{ ".prettierrc": '{ "semi": "never" }' }, /Prettier settings cannot be used.*semi/],
  ])("%j is refused", async (files, message) => {
    expect(await new Project({ ...USER, ...files }).refused()).toMatch(message);
  });
});

describe("templates", () => {
  const withTemplate = (name: string, text: string) =>
    new Project({ ...USER, [`t/${name}`]: text });

  test("one is replaced, and its imports follow what it uses", async () => {
    const project = withTemplate(
      "interface.hbs",
      "{{#each versions}}export type {{interface}} = [{{#each operations}}{{req}}{{/each}}]{{/each}}",
    );
    await project.generate("--templates t");
    expect(project.read("api/user/user.ts").split("\n").slice(3)).toEqual([
      'import type { CreateReq } from "./v1/user.js";',
      "",
      "export type IUserV1 = [CreateReq];",
      "",
    ]);
    expect(project.read("internal/controller/user/user_new.ts")).toContain(
      "export function newV1(): IUserV1",
    );
  });

  test.each([
    ["stubs.hbs", "", /^t\/stubs.hbs - error bad-template: .*\n.*did you mean `stub.hbs`/],
    ["stub.hbs", "\n{{#if doc}}", /^t\/stub.hbs:2:1 - error bad-template/],
    [
      "stub.hbs",
      "export function {{handler}}( {",
      /^t\/stub.hbs - error bad-template: what this template writes is not TypeScript/,
    ],
    ["stub.hbs", "export function other() {}", /^t\/stub.hbs - error bad-template: .*createV1/],
    ["routes.hbs", '{{type "A"}}', /^t\/routes.hbs - error bad-template: write an import as/],
  ])("%s as %j is refused", async (name, text, message) => {
    expect(await withTemplate(name, text).refused("ctrl --templates t")).toMatch(message);
  });
});

describe("the program", () => {
  test("runs from its bin, with its exit codes", () => {
    const project = new Project(USER);
    const gen = (...args: string[]) => project.node(join(REPO, "bin/gen.js"), ...args);
    expect(gen("ctrl")).toMatchObject({
      status: 0,
      stderr: "",
      stdout: expect.stringContaining("created api/user/user.ts"),
    });
    expect(gen("ctrl", "--help")).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("-k, --sdkPath <dir>"),
    });
    expect(gen("ctrl", "-s", "nowhere")).toMatchObject({ status: 2, stdout: "" });
  });

  test("on a terminal, shows the progress of a long run and then clears it", async () => {
    let shown = "";
    const stderr = { isTTY: true, write: (text: string) => (shown += text) };
    // Long is measured from the start of the process, and this one has been running for a while.
    expect(
      await main(["ctrl"], { cwd: new Project(USER).root, stdout: { write() {} }, stderr }),
    ).toBe(0);
    expect(shown.split("\r\u001b[K")).toEqual([
      "",
      "Reading definitions...",
      "Writing code...",
      "",
    ]);
  });
});

test("-s chooses the entry of the config that has that source folder", async () => {
  const project = new Project({
    "a/x/v1/x.ts": operation("Get"),
    "b/y/v1/y.ts": operation("Get"),
    "hack/config.yaml":
      "gfcli: { gen: { ctrl: [{ srcFolder: a, dstFolder: ca }, { srcFolder: b, dstFolder: cb }] } }",
  });
  await project.generate("-s ./b");
  expect([project.has("ca"), project.has("cb/routes.ts")]).toEqual([false, true]);
});
