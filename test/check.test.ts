// --check, and the reporters.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { filled, operation, Project, REPO, service } from "./support/project.js";

const API = "api/user/v1/user.ts";
const FILES = {
  [API]: operation("Create"),
  "api/order/v1/order.ts": operation("Pay"),
  "manifest/protobuf/account/v1/account.proto": service("Account", "Login"),
};

async function generated(flags = "") {
  const project = new Project(FILES);
  await project.generate(flags, flags ? "ctrl" : "all");
  return project;
}

/** One file of each state. */
async function drifted() {
  const project = await generated("-k sdk");
  project.edit("sdk/user.ts", (text) => text.replace("id: number", "id: string"));
  project.write({ "sdk/old.ts": project.read("sdk/order.ts").replace("api/order", "api/old") });
  project.remove("internal/controller/user/user_new.ts");
  return project;
}

describe("--check", () => {
  test("names each file, shows a diff and the command that mends it, and writes nothing", async () => {
    const project = await drifted();
    project.remove("node_modules/.cache");
    const before = project.fingerprint();
    const { status, stdout, stderr } = await project.gen("ctrl --check -k sdk");
    expect([status, stderr]).toEqual([1, ""]);
    expect(stdout).toMatch(
      /^--- a\/sdk\/user.ts\n\+\+\+ b\/sdk\/user.ts\n@@[^]*\n- +id: string;\n\+ +id: number;\n/,
    );
    expect(stdout.split("\n").slice(-6)).toEqual([
      "missing internal/controller/user/user_new.ts",
      "leftover sdk/old.ts",
      "stale sdk/user.ts",
      "",
      "3 files would change. To bring them up to date, run: npx gen ctrl -k sdk",
      "",
    ]);
    expect([project.fingerprint(), project.has("node_modules/.cache")]).toEqual([before, false]);

    await project.generate("-k sdk");
    expect(await project.generate("-k sdk --check")).toEqual(["Everything is up to date."]);
  });

  test("finds a missing stub, a changed proto, and with --clear an orphan", async () => {
    const project = await generated();
    project.write({ [API]: operation("Add") });
    project.edit("manifest/protobuf/account/v1/account.proto", (text) =>
      text.replace("int32", "int64"),
    );
    const { status, stdout } = await project.gen("all --check --clear --quiet");
    expect(status).toBe(1);
    expect(stdout.split("\n").slice(0, -3)).toEqual([
      "stale api/account/v1/account.pb.ts",
      "stale api/user/user.ts",
      "stale internal/controller/user/user_new.ts",
      "missing internal/controller/user/user_v1_add.ts",
      "leftover internal/controller/user/user_v1_create.ts",
    ]);
  });

  test("takes neither filled-in handlers nor a CRLF checkout for drift", async () => {
    const project = await generated();
    project.edit("internal/controller/user/user_v1_create.ts", filled);
    for (const [path, text] of Object.entries(project.files())) {
      project.write({ [path]: text.replaceAll("\n", "\r\n") });
    }
    expect(await project.generate("--check", "all")).toEqual(["Everything is up to date."]);
  });

  test("exits with 2 for an error, and for a warning under --strict", async () => {
    const project = await generated();
    project.edit(API, (text) => `/** @mehtod get */${text}`);
    expect((await project.gen("ctrl --check")).status).toBe(0);
    expect(await project.refused("ctrl --check --strict")).toContain("--strict does not allow");
    project.write({ "sdk/user.ts/file": "" });
    expect(await project.refused("ctrl --check -k sdk")).toContain("a folder is where");
    project.write({ [API]: "export {" });
    expect(await project.refused("ctrl --check")).toContain("error syntax");
  });

  test.each([
    [["--check=true", "--reporter", "json", "-k", "my sdk"], "npx gen ctrl -k 'my sdk'"],
    [["--reporter=json", "--quiet", "-m", "--check"], "npx gen ctrl -m"],
  ])("with %j, is mended by %s", async (flags, fix) => {
    const { stdout } = await new Project(FILES).gen(["ctrl", ...flags]);
    expect(JSON.parse(stdout).fix).toBe(fix);
  });

  test("does not go with --watch, and is no key of the config", async () => {
    expect(await new Project(FILES).refused("ctrl --check --watch")).toContain("goes with neither");
    const config = { "hack/config.yaml": "gfcli: { gen: { ctrl: { check: true } } }" };
    expect(await new Project({ ...FILES, ...config }).refused()).toMatch(
      /config.yaml:1:25 .*give it as a flag/s,
    );
  });

  test("as the pre-commit hook of the docs, looks at what is staged", async () => {
    const project = await generated();
    const docs = readFileSync(join(REPO, "docs/automation.md"), "utf8");
    project.write({ ".gitignore": "node_modules", hook: /#!\/bin\/sh[^`]+/.exec(docs)![0] });
    project.link("node_modules/.bin/gen", join(REPO, "bin/gen.js"));
    const sh = (script: string) =>
      execFileSync("sh", ["-c", script], { cwd: project.root, stdio: "pipe", encoding: "utf8" });
    sh("git init -q && git add -A && sh hook");

    project.edit(API, (text) => text.replace("id: number", "id: string"));
    await project.generate();
    expect(sh(`git add ${API}; sh hook || echo refused`)).toMatch(
      /^stale api\/user\/user.ts\n[^]*refused/,
    );
    expect(sh("git add -A; sh hook")).toBe("");
  });
});

describe("--reporter json", () => {
  const report = async (project: Project, flags = "") => {
    const { stdout, stderr } = await project.gen(`ctrl --reporter json ${flags}`);
    expect(stderr).toBe("");
    return JSON.parse(stdout);
  };

  test("gives diffs that git can apply, to the same end as a run", async () => {
    const project = await drifted();
    const { status, files } = await report(project, "-k sdk --check");
    expect([status, files.map(({ state }: any) => state)]).toEqual([
      "drift",
      ["missing", "leftover", "stale"],
    ]);
    execFileSync("git", ["apply"], {
      cwd: project.root,
      input: files.map(({ diff }: any) => diff).join(""),
    });
    expect(await report(project, "-k sdk")).toEqual({ status: "ok", files: [], diagnostics: [] });
  });

  test("may come from the config, also for an error that ends the run", async () => {
    const project = new Project({
      ...FILES,
      "hack/config.yaml": "gfcli: { gen: { ctrl: { reporter: json } } }",
      "tsconfig.json": '{ "extends": "./none.json" }',
    });
    expect(JSON.parse((await project.gen("ctrl")).stdout).status).toBe("error");
  });

  test("gives what was written, and each diagnostic with its place", async () => {
    const project = new Project({ [API]: operation("Create") });
    expect((await report(project)).files[0]).toEqual({
      path: "api/user/user.ts",
      state: "created",
    });
    project.write({ [API]: "\nexport interface CreateReq {}" });
    expect(await report(project)).toEqual({
      status: "error",
      files: [],
      diagnostics: [
        {
          severity: "error",
          code: "missing-res",
          message: "CreateReq has no CreateRes",
          help: "add `export interface CreateRes {}`",
          file: API,
          line: 2,
          column: 18,
          endLine: 2,
          endColumn: 27,
        },
      ],
    });
  });
});

describe("--reporter github", () => {
  /** The lines that the runner would obey. */
  const annotations = async (project: Project, flags: string, workspace = "") => {
    vi.stubEnv("GITHUB_WORKSPACE", workspace);
    const { stdout } = await project.gen(`ctrl --reporter github ${flags}`);
    vi.unstubAllEnvs();
    return stdout
      .replace(/^::stop-commands::(.+)\n[^]*?\n::\1::\n/, "")
      .trimEnd()
      .split("\n");
  };

  test("marks each drifted file", async () => {
    const project = await drifted();
    const line = project.read("sdk/user.ts").split("\n").indexOf("  id: string;") + 1;
    expect(await annotations(project, "-k sdk --check")).toEqual([
      "::error file=internal/controller/user/user_new.ts,title=missing::This file is missing. Run: npx gen ctrl -k sdk",
      "::error file=sdk/old.ts,title=leftover::This file is no longer generated. Run: npx gen ctrl -k sdk",
      `::error file=sdk/user.ts,line=${line},title=stale::This file is out of date. Run: npx gen ctrl -k sdk`,
    ]);
  });

  test("marks an error, from the repository's root, and a user's text is no command", async () => {
    const project = new Project({
      "api/user/v1/a,b%.ts": "export interface CreateReq {} // ::notice::x",
    });
    expect(await annotations(project, "", dirname(project.root))).toEqual([
      expect.stringMatching(
        /^::error file=project-\w+\/api\/user\/v1\/a%2Cb%25.ts,line=1,endLine=1,col=18,endColumn=27,title=missing-res::CreateReq has no CreateRes%0Ahelp: /,
      ),
    ]);
  });
});
