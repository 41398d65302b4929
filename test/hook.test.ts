// --watchFile, and the editors' files that call gfgen.
import { describe, expect, test } from "vitest";
import { parse } from "jsonc-parser";
import { WATCH_MARKS } from "../src/cli/report/text.js";
import { operation, Project, service } from "./support/project.js";

const API = "api/user/v1/user.ts";
const PROTO = "manifest/protobuf/account/v1/account.proto";
const SILENT = { status: 0, stdout: "", stderr: "" };

describe("--watchFile", () => {
  const FILES = {
    [API]: `import type { Page } from "../../../lib/page.js";
      export interface ListReq { page: Page }\nexport interface ListRes {}`,
    "lib/page.ts": "export interface Page {}",
    "lib/other.ts": "",
    "README.md": "",
    [PROTO]: service("Account", "Login"),
  };

  test.each([
    ["from the root", API, "."],
    ["from the current folder", "v1/user.ts", "api/user"],
    ["from the root, in another folder", API, "lib"],
    ["that is absolute", `/${API}`, "lib"],
    ["with backslashes", "api\\user\\v1\\user.ts", "."],
    ["of a model that is imported", "lib/page.ts", "."],
    ["of the tsconfig", "tsconfig.json", "."],
  ])("generates for a path %s", async (_, file, cwd) => {
    const project = new Project(FILES);
    const path = file.startsWith("/") ? project.path(file) : file;
    expect((await project.gen(["ctrl", "-w", path], cwd)).stdout).toContain(
      "created api/user/user.ts",
    );
    expect(await project.gen(["ctrl", "-w", path], cwd)).toEqual(SILENT);
  });

  test.each(["README.md", "lib/other.ts", PROTO, "gone.png", process.execPath])(
    "does nothing, quietly, for %s, even while the definitions have an error",
    async (file) => {
      const project = new Project(FILES);
      const before = project.fingerprint();
      expect(await project.gen(["ctrl", "-w", file])).toEqual(SILENT);
      expect(project.fingerprint()).toEqual(before);
      project.write({ [API]: "export {" });
      expect(await project.gen(["ctrl", "-w", file])).toEqual(SILENT);
    },
  );

  test("reports an error in the file, and a file in the wrong folder", async () => {
    const project = new Project({ [API]: "export {", "api/stray.ts": operation("Stray") });
    expect(await project.refused(`ctrl -w ${API}`)).toContain(`${API}:1:9 - error syntax`);
    project.write({ [API]: operation("Create") });
    expect(await project.refused("ctrl -w api/stray.ts")).toMatch(/^api\/stray.ts:/);
  });

  test("honours -s and -d", async () => {
    const project = new Project({
      "defs/user/v1/user.ts": operation("Create"),
      [API]: operation("Other"),
    });
    expect(await project.gen(`ctrl -s defs -d out -w ${API}`)).toEqual(SILENT);
    expect(await project.generate("-s defs -d out -w defs/user/v1/user.ts")).toContain(
      "created out/user/user_v1_create.ts",
    );
  });

  test("takes a deleted file or folder, and a proto", async () => {
    const project = new Project({
      ...FILES,
      "api/a/v1/a.ts": operation("Get"),
      "api/b/v1/b.ts": operation("Get"),
    });
    expect(await project.generate(`-w ${PROTO}`, "pb")).toContain(
      "created api/account/v1/account.pb.ts",
    );
    await project.generate();
    project.remove("api/a/v1/a.ts");
    expect(await project.generate("-c -w api/a/v1/a.ts")).toContain("removed api/a/a.ts");
    project.remove("api/b/v1");
    expect(await project.generate("-c -w api/b/v1")).toContain("removed api/b/b.ts");
  });
});

describe("gen init --ide", () => {
  const TASKS = ".vscode/tasks.json";
  const WATCHERS = ".idea/watcherTasks.xml";
  const configured = (files = {}) => new Project({ "hack/config.yaml": "", ...files });

  test("vscode gives a task whose matcher reads gfgen's errors", async () => {
    const project = configured({ [API]: "export interface CreateReq {}" });
    expect((await project.generate("--ide vscode", "init"))[0]).toBe(`created ${TASKS}`);
    const [{ command, problemMatcher }] = JSON.parse(project.read(TASKS)).tasks;
    const { pattern, background } = problemMatcher;

    const said = await project.refused(command.replace(/^.* gen | --watch/g, ""));
    const match = new RegExp(pattern.regexp).exec(said.split("\n")[0])!;
    expect(
      ["file", "line", "column", "severity", "code"].map((key) => match[pattern[key]]),
    ).toEqual([API, "1", "18", "error", "missing-res"]);
    expect(WATCH_MARKS.begins).toMatch(new RegExp(background.beginsPattern));
    expect(WATCH_MARKS.ends).toMatch(new RegExp(background.endsPattern));
  });

  test("jetbrains gives File Watchers whose command generates", async () => {
    const project = configured({ [API]: operation("Create") });
    await project.generate("--ide jetbrains", "init");
    const values = (name: string) =>
      [...project.read(WATCHERS).matchAll(new RegExp(`name="${name}" value="(.*)"`, "g"))].map(
        ([, value]) => value,
      );
    expect(values("fileExtension")).toEqual(["ts", "proto"]);
    const args = values("arguments")[0]
      .split(" ")
      .map((arg) => arg.replace("$FilePath$", project.path(API)));
    expect(project.node(...args).stdout).toContain("created api/user/user.ts");
  });

  test("adds to the files that are there, once", async () => {
    const tasks = '// Mine\n{\n\t"tasks": [\n\t\t{ "label": "build" }, // fast\n\t],\n}\n';
    const mine = '    <TaskOptions isEnabled="false" />\n';
    const project = configured({
      [TASKS]: tasks,
      [WATCHERS]: `<project>\n  <component name="ProjectTasksOptions">\n${mine}  </component>\n</project>\n`,
    });
    for (const ide of ["vscode", "jetbrains"]) {
      await project.generate(`--ide ${ide}`, "init");
      expect((await project.generate(`--ide ${ide}`, "init"))[0]).toBe("Everything is up to date.");
    }
    expect(
      parse(project.read(TASKS))
        .tasks.map(({ label }: any) => label)
        .sort(),
    ).toEqual(["build", "gfgen"]);
    expect(project.read(TASKS)).toMatch(
      /^\/\/ Mine\n[^]*\n\t\t\{ "label": "build" \}, \/\/ fast\n/,
    );
    expect(project.read(WATCHERS)).toMatch(
      /Options">\n {4}<TaskOptions isEnabled="false" \/>\n[^]*<\/TaskOptions>\n {2}<\/component>\n<\/project>\n$/,
    );
  });

  test.each(["{}", '{ "version": "2.0.0" }', '{ "tasks": [ /* none */ ] }'])(
    "vscode adds to %s",
    async (text) => {
      const project = configured({ [TASKS]: text });
      await project.generate("--ide vscode", "init");
      expect(JSON.parse(project.read(TASKS).replace("/* none */", "")).tasks).toMatchObject([
        { label: "gfgen" },
      ]);
    },
  );

  test.each([
    ["vscode", TASKS, '{ "tasks": ['],
    ["vscode", TASKS, "[]"],
    ["jetbrains", WATCHERS, "<project />"],
  ])("%s leaves alone a %s that holds %s", async (ide, path, text) => {
    expect(await configured({ [path]: text }).refused(`init --ide ${ide}`)).toContain(
      `${path} - error bad-config`,
    );
  });

  test("in an empty folder, starts the project too", async () => {
    const project = new Project({}, { bare: true });
    await project.generate("--ide vscode", "init");
    expect([project.has(TASKS), project.has("main.ts")]).toEqual([true, true]);
  });
});
