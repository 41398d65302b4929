import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { FolderEvents } from "../src/watch/folder-events.js";
import { filled, operation, Project, REPO, service, tsconfig } from "./support/project.js";
import { eventually, startWatching } from "./support/watching.js";

const API = "api/user/v1/user.ts";
const DIR = "internal/controller/user";
const PROTO = "manifest/protobuf/account/v1/account.proto";
const TWO_MODULES = { [API]: operation("Create"), "api/order/v1/order.ts": operation("Pay") };

async function watching(files: Record<string, string> = TWO_MODULES, commandLine?: string) {
  const project = new Project(files);
  return { project, watcher: await startWatching(project, commandLine) };
}
const addField = (text: string) => text.replace("id: number", "id: number; extra?: string");
const handlersOf = (project: Project) =>
  Object.keys(project.files()).filter((path) => /^internal\/.*_v\d_/.test(path));

describe("the watcher follows", () => {
  test("a save, and writes only what depends on it", async () => {
    const { project, watcher } = await watching(TWO_MODULES, "ctrl -k sdk");
    expect(await watcher.after(() => project.edit(API, addField))).toEqual({
      status: "ok",
      files: ["updated api/user/user.ts", "updated sdk/user.ts"],
      codes: [],
    });
  });

  test.each([
    ["written out", "Page"],
    ["computed", "Partial<Page>"],
  ])("a model outside the source folder, through another, when it is %s", async (_, type) => {
    const { project, watcher } = await watching({
      ...TWO_MODULES,
      [API]: `import type { Page } from "../../../lib/index.js";
        export interface ListReq { page: ${type} }\nexport interface ListRes {}`,
      "lib/index.ts": 'export * from "./deep/page.js";',
      "lib/deep/page.ts": "export interface Page { id: number }",
    });
    const { files } = await watcher.after(() => project.edit("lib/deep/page.ts", addField));
    expect(files).toEqual(["updated api/user/user.ts"]);
    expect(project.read("api/user/user.ts")).toContain("extra");
  });

  test("a proto that is imported from outside the project", async () => {
    const shared = new Project({ "money.proto": 'syntax = "proto3"; message Money {}' });
    const { watcher } = await watching(
      { [PROTO]: `${service("Account", "Login")}import "money.proto"; message A { Money m = 1; }` },
      `pb -I ${shared.root}`,
    );
    const { files } = await watcher.after(() =>
      shared.edit("money.proto", (text) => text.replace("{}", "{ int64 cents = 1; }")),
    );
    expect(files).toEqual(["updated api/money.pb.ts"]);
  });

  test("a folder that is added, renamed and deleted", async () => {
    const { project, watcher } = await watching();
    const before = project.files();
    await watcher.after(() => project.write({ "api/admin/rol/v1/role.ts": operation("Grant") }));
    expect(handlersOf(project)).toContain("internal/controller/admin/rol/rol_v1_grant.ts");
    await watcher.after(() => project.move("api/admin/rol", "api/admin/role"));
    expect(project.has("internal/controller/admin/rol")).toBe(false);
    const { files } = await watcher.after(() =>
      project.edit("api/admin/role/v1/role.ts", addField),
    );
    expect(files).toEqual(["updated api/admin/role/role.ts"]);
    await watcher.after(() => project.remove("api/admin"));
    expect(project.files()).toEqual(before);
  });

  test("a save that moves the old file away first, without a stub in a handler's place", async () => {
    const { project, watcher } = await watching();
    const handler = `${DIR}/user_v1_create.ts`;
    const text = filled(project.read(handler));
    const { files } = await watcher.after(() => {
      project.move(handler, `${handler}~`);
      project.write({ "api/user/v1/.user.ts.swp": addField(project.read(API)) });
      project.move("api/user/v1/.user.ts.swp", API);
      // Once the watcher has had the events, and sooner than it gives up waiting.
      setTimeout(() => project.write({ [handler]: text }), 30);
    });
    expect(files).toEqual(["updated api/user/user.ts"]);
    expect(project.read(handler)).toBe(text);
  });

  test("a switch of branch, and leaves the work tree clean", async () => {
    const project = new Project({ ...TWO_MODULES, ".gitignore": "node_modules\n" });
    const git = (command: string) =>
      execFileSync(
        "git",
        `-c user.name=test -c user.email=test@example.com ${command}`.split(" "),
        {
          cwd: project.root,
          encoding: "utf8",
        },
      );
    const commit = async () => {
      await project.gen("ctrl --clear");
      for (const path of handlersOf(project)) project.write({ [path]: filled(project.read(path)) });
      git("add -A");
      git("commit -qm change");
    };
    git("init -qb one");
    await commit();
    git("checkout -qb two");
    project.remove("api/order");
    project.remove("internal/controller/order");
    project.write({ "api/cart/v1/cart.ts": operation("Add") });
    await commit();

    const watcher = await startWatching(project);
    for (const [branch, module] of [
      ["one", "order"],
      ["two", "cart"],
      ["one", "order"],
    ]) {
      git(`checkout -qf ${branch}`);
      const source = `api/${module}/v1/${module}.ts`;
      await watcher.after(() => project.edit(source, addField));
      expect(git("status --short")).toBe(` M api/${module}/${module}.ts\n M ${source}\n`);
    }
  });

  test("the config, the tsconfig, a template and Prettier's settings", async () => {
    const { project, watcher } = await watching();
    const routes = () => project.read("internal/controller/routes.ts");
    const change = (files: Record<string, string>) => watcher.after(() => project.write(files));

    await change({ "hack/config.yaml": "gfcli: { gen: { ctrl: { sdkPath: web } } }" });
    expect(project.has("web/index.ts")).toBe(true);
    await change({ "tsconfig.json": tsconfig({ rewriteRelativeImportExtensions: true }) });
    expect(routes()).toContain('user_new.ts";');
    await change({ ".prettierrc": "singleQuote: true" });
    expect(routes()).toContain("user_new.ts';");
    await change({
      "hack/config.yaml": "gfcli: { gen: { ctrl: { templates: hack } } }",
      "hack/routes.hbs": "export const routes = [1];",
    });
    await change({ "hack/routes.hbs": "export const routes = [2];" });
    expect(routes()).toContain("[2]");
  });

  test("a source folder that is not there yet", async () => {
    const { project, watcher } = await watching({});
    expect(watcher.reports()).toMatchObject([{ status: "error" }]);
    const { files } = await watcher.after(() =>
      project.write({ [PROTO]: service("Account", "Login") }),
    );
    expect(files).toContain("created api/account/v1/account.pb.ts");
  });

  test("an import of a file that is written later", async () => {
    const { project, watcher } = await watching({
      [API]: `import type { Page } from "../../../lib/page.js";
        export interface ListReq { page: Page }\nexport interface ListRes {}`,
    });
    expect(watcher.reports()).toMatchObject([{ status: "error" }]);
    const write = () => project.write({ "lib/page.ts": "export interface Page {}" });
    expect(await watcher.after(write)).toMatchObject({ status: "ok" });
  });
});

describe("the watcher", () => {
  test("reports an error, writes nothing, and keeps going", async () => {
    const { project, watcher } = await watching();
    const save = (text: string) => watcher.after(() => project.write({ [API]: text }));
    expect(await save("export interface {")).toEqual({
      status: "error",
      files: [],
      codes: ["syntax"],
    });
    expect(await save(operation("Create"))).toEqual({ status: "ok", files: [], codes: [] });
    expect((await save(addField(operation("Create")))).files).toEqual(["updated api/user/user.ts"]);
  });

  test("tries again after a file could not be written, and says so once", async () => {
    const { project, watcher } = await watching(
      { ...TWO_MODULES, web: "in the way" },
      "ctrl -k web/sdk",
    );
    expect(watcher.reports()).toMatchObject([{ diagnostics: [{ code: "file-system" }] }]);
    await sleep(1500);
    expect(await watcher.after(() => project.remove("web"))).toMatchObject({ status: "ok" });
    expect(watcher.reports()).toHaveLength(2);
  });

  test("notices that the package which a tsconfig extends has been installed", async () => {
    const { project, watcher } = await watching({
      ...TWO_MODULES,
      "tsconfig.json": '{ "extends": "@base/node" }',
    });
    expect(watcher.reports()).toMatchObject([{ status: "error" }]);
    const install = () => project.write({ "node_modules/@base/node/tsconfig.json": "{}" });
    expect(await watcher.after(install)).toMatchObject({ status: "ok" });
  });

  test("starts on 20 files that are up to date with one pass and no write", async () => {
    const project = new Project(
      Object.fromEntries(
        Array.from({ length: 20 }, (_, n) => [`api/m${n}/v1/a.ts`, operation("Get")]),
      ),
    );
    await project.generate();
    const before = project.fingerprint();
    const watcher = await startWatching(project, "ctrl");
    await sleep(300);
    expect(watcher.reports()).toEqual([{ status: "ok", files: [], diagnostics: [] }]);
    expect(project.fingerprint()).toEqual(before);
  });

  test("is not set off by its own writes, or by files that it does not read", async () => {
    const { project, watcher } = await watching();
    await watcher.after(() => project.edit(API, (text) => text + operation("Delete")));
    project.write({ "notes.md": "", "api/user/v1/notes.txt": "", "src/app.ts": "export {" });
    await sleep(400);
    expect(watcher.reports()).toHaveLength(2);
  });

  test("loses no edit that is made during a run", async () => {
    // The config is code that runs in the middle of a run, after the definitions have been read.
    const project = new Project({
      ...TWO_MODULES,
      "prettier.config.js": `import { appendFileSync } from "node:fs";
        appendFileSync(import.meta.dirname + "/${API}", ${JSON.stringify(operation("Late"))});
        export default {};`,
    });
    const watcher = await startWatching(project);
    expect(JSON.stringify(watcher.reports()[0])).not.toContain("late");
    await eventually(() => expect(handlersOf(project)).toContain(`${DIR}/user_v1_late.ts`));
  });

  test("asks to be restarted when a Prettier config that is code has changed", async () => {
    const { project, watcher } = await watching({
      ...TWO_MODULES,
      ".prettierrc.mjs": "export default {};",
    });
    await watcher.after(() =>
      project.write({ ".prettierrc.mjs": "export default { semi: false };" }),
    );
    expect(watcher.reports()[1].diagnostics).toMatchObject([
      { file: ".prettierrc.mjs", help: "stop the watcher, and start it again" },
    ]);
  });

  test("as a process, marks each report for an editor, and ends quietly on SIGINT", async () => {
    const project = new Project(TWO_MODULES);
    const child = spawn(process.execPath, [join(REPO, "bin/gen.js"), "all", "--watch"], {
      cwd: project.root,
    });
    onTestFinished(() => void child.kill("SIGKILL"));
    let stderr = "";
    child.stderr.on("data", (text) => (stderr += text));
    await eventually(() => expect(stderr).toBe("Generating...\nWatching for changes.\n"));
    project.write({ [API]: "export interface CreateReq {}" });
    await eventually(() =>
      expect(stderr).toMatch(/Generating...\n.* missing-res[^]*Watching for changes.\n$/),
    );
    child.kill("SIGINT");
    expect(await once(child, "exit")).toEqual([0, null]);
  });

  // The tests above would pass on the watcher's patrol alone, a second late.
  test("has events from a folder, also after it is removed and made again", async () => {
    const project = new Project({ "a b/file": "" });
    const onEvent = vi.fn<() => void>();
    const events = new FolderEvents(onEvent);
    onTestFinished(() => events.close());
    for (let round = 0; round < 2; round++) {
      await events.watch([project.path("a b")]);
      await sleep(50);
      onEvent.mockClear();
      writeFileSync(project.path("a b/file"), "new");
      await eventually(() => expect(onEvent).toHaveBeenCalled());
      project.remove("a b");
      mkdirSync(project.path("a b"));
    }
  });
});

describe("a name that is saved half typed", () => {
  const type = async ({ project, watcher }: any, path: string, texts: string[]) => {
    for (const text of texts) {
      const { codes } = await watcher.after(() => project.write({ [path]: text }));
      expect(codes).toEqual([]);
    }
  };
  const withCreate = (...names: string[]) =>
    names.map((name) => operation("Create") + operation(name));

  test("leaves no stub behind", async () => {
    const started = await watching({
      [API]: operation("Create"),
      [PROTO]: service("Account", "Lo"),
    });
    await type(started, API, withCreate("De", "Del", "Delete"));
    await type(started, PROTO, [service("Account", "Log"), service("Account", "Login")]);
    expect(handlersOf(started.project)).toEqual([
      "internal/controller/account/account_v1_login.rpc.ts",
      `${DIR}/user_v1_create.ts`,
      `${DIR}/user_v1_delete.ts`,
    ]);
  });

  test("leaves nothing in a merged file that holds a person's code", async () => {
    const merged = `${DIR}/user_v1_user.ts`;
    const [project, direct] = [0, 1].map(() => new Project({ [API]: operation("Create") }));
    for (const one of [project, direct]) {
      await one.generate("--merge");
      one.edit(merged, filled);
    }
    const watcher = await startWatching(project, "ctrl --merge");
    await type({ project, watcher }, API, withCreate("De", "Del", "Delete"));

    direct.write({ [API]: project.read(API) });
    await direct.generate("--merge");
    expect(project.read(merged)).toBe(direct.read(merged));
  });

  test.each([
    ["is filled in", filled],
    ["has a comment", (text: string) => `// mine\n${text}`],
  ])("keeps a stub that %s", async (_, touch) => {
    const { project, watcher } = await watching();
    const text = project.edit(`${DIR}/user_v1_create.ts`, touch);
    await watcher.after(() => project.write({ [API]: operation("Add") }));
    expect(watcher.reports().at(-1).diagnostics).toMatchObject([{ code: "orphan-handler" }]);
    expect(project.read(`${DIR}/user_v1_create.ts`)).toBe(text);
  });

  test("keeps a stub that a person's code imports", async () => {
    const { project, watcher } = await watching();
    project.write({ [`${DIR}/user.ts`]: 'export { createV1 } from "./user_v1_create.js";' });
    const { codes } = await watcher.after(() => project.write({ [API]: operation("Add") }));
    expect([codes, project.has(`${DIR}/user_v1_create.ts`)]).toEqual([["orphan-handler"], true]);
  });

  test("keeps, even under --clear, a stub with a note of one line", async () => {
    const { project, watcher } = await watching(TWO_MODULES, "ctrl --clear");
    const text = project.edit(`${DIR}/user_v1_create.ts`, (stub) =>
      stub.replace("export", "/** Charge first. */\nexport"),
    );
    project.write({ [API]: operation("Add") });
    await eventually(() => expect(project.has(`${DIR}/user_v1_add.ts`)).toBe(true));
    project.write({ [API]: operation("Put") });
    await eventually(() => expect(project.has(`${DIR}/user_v1_put.ts`)).toBe(true));
    await watcher.stop();
    expect(project.read(`${DIR}/user_v1_create.ts`)).toBe(text);
  });

  test("keeps a stub that an earlier run wrote", async () => {
    const project = new Project(TWO_MODULES);
    await project.generate();
    const watcher = await startWatching(project);
    const { codes } = await watcher.after(() => project.write({ [API]: operation("Add") }));
    expect([codes, project.has(`${DIR}/user_v1_create.ts`)]).toEqual([["orphan-handler"], true]);
  });
});
