import { expect, test } from "vitest";
import { operation, Project } from "./support/project.js";

const CALL = `
  import { serve } from "gfgen/http";
  import { routes } from "./internal/controller/routes.js";
  import { createClient } from "./sdk/index.js";
  void serve({ routes, port: 0 }).then(async (server) => {
    console.log((await createClient({ url: server.url }).helloV1.hello()).greeting);
    await server.close();
  });`;

test.each([
  ["no package.json", {}, "module"],
  [
    "the package.json of npm init",
    { "package.json": '{ "name": "app", "type": "commonjs" }' },
    "commonjs",
  ],
  [
    "CommonJS code and no type",
    { "package.json": "{}", "old.js": "module.exports = 1;" },
    undefined,
  ],
])("with %s, gives a project that compiles and answers", async (_, files, type) => {
  const project = new Project(files, { bare: true });
  const { status, stdout } = await project.gen("init");
  expect([status, stdout]).toEqual([
    0,
    expect.stringContaining("Next:\n  npx gen ctrl\n  npm start\n"),
  ]);
  expect(JSON.parse(project.read("package.json")).type).toBe(type);

  expect(await project.generate()).not.toContainEqual(expect.stringContaining("hello_v1_hello"));
  project.write({ "call.ts": CALL });
  expect(project.compile()).toEqual([]);
  expect(project.node("dist/call.js")).toMatchObject({ status: 0, stdout: "Hello, World!\n" });

  const before = project.fingerprint();
  expect((await project.gen("init")).stdout).toMatch(/^Everything is up to date/);
  expect(project.fingerprint()).toEqual(before);
});

test("overwrites nothing, and follows the config and tsconfig that there are", async () => {
  const manifest = {
    type: "module",
    scripts: { start: "node mine.js", gen: "mine" },
    devDependencies: { typescript: "5.9.0" },
  };
  const mine = {
    "hack/config.yml": "gfcli: { gen: { ctrl: { srcFolder: src/api, dstFolder: src/ctl } } }",
    "tsconfig.json": '{ "compilerOptions": { "module": "preserve" } }',
    ".gitignore": "mine",
  };
  const project = new Project({
    ...mine,
    "package.json": JSON.stringify(manifest, null, "\t").replaceAll("\n", "\r\n"),
  });
  expect((await project.gen("init")).stdout).toContain(
    "  npm install\n  npx gen ctrl\n  npm run start:api\n",
  );

  expect(project.files()).toMatchObject(mine);
  expect(project.has("hack/config.yaml")).toBe(false);
  expect(project.read("package.json")).toMatch(/^\{\r\n\t"type"/);
  expect(JSON.parse(project.read("package.json"))).toMatchObject({
    ...manifest,
    scripts: { ...manifest.scripts, "start:api": "gen ctrl && tsx main.ts" },
  });
  expect(project.read("main.ts")).toContain('from "./src/ctl/routes";');
  expect(project.read("src/ctl/hello/hello_v1_hello.ts")).toContain(
    'from "../../api/hello/v1/hello";',
  );
});

test("adds no Hello to a project that has an API, and keeps its main.ts", async () => {
  const project = new Project({ "api/user/v1/user.ts": operation("Create"), "main.ts": "// mine" });
  expect((await project.gen("init")).stdout).not.toContain("hello");
  expect(project.read("main.ts")).toBe("// mine");
});

test("refuses a package.json that it cannot read", async () => {
  expect(await new Project({ "package.json": "{ broken" }).refused("init")).toMatch(
    /^package.json - error bad-config/,
  );
});

const CALL_GREETER = `
  import { connect, disconnect, serve } from "gfgen/grpc";
  import { Greeter } from "./api/greeter/v1/greeter.pb.js";
  import { services } from "./internal/controller/services.js";
  void serve({ services, port: 0 }).then(async (server) => {
    const client = connect(Greeter, server.address);
    console.log((await client.sayHello({ name: "ann" })).message);
    disconnect(client);
    await server.close();
  });`;

test.each([
  ["an empty folder", [], "{}", "npm start", "main"],
  ["a CommonJS project", [], '{ "type": "commonjs" }', "npm start", "main"],
  ["a project that gen init made before", ["init"], "{}", "npm run start:grpc", "grpc"],
])("--grpc adds a Greeter that answers to %s", async (_, earlier, manifest, start, entry) => {
  const project = new Project({ "package.json": manifest }, { bare: true });
  for (const command of earlier) await project.gen(command);
  const { "package.json": _manifest, ...kept } = project.files();
  expect((await project.gen("init --grpc")).stdout).toContain(`Next:\n  npx gen all\n  ${start}\n`);
  expect(project.files()).toMatchObject(kept);
  expect(project.read("package.json")).toContain(
    `"gen all && tsc && node --enable-source-maps dist/${entry}.js"`,
  );
  expect(project.read(`${entry}.ts`)).toContain("serveGrpc({");

  expect(await project.generate("--strict", "all")).not.toContainEqual(
    expect.stringContaining(".rpc.ts"),
  );
  project.write({ "call.ts": CALL_GREETER });
  expect(project.compile()).toEqual([]);
  expect(project.node("dist/call.js")).toMatchObject({ status: 0, stdout: "Hello, ann!\n" });
  expect((await project.gen("init --grpc")).stdout).toMatch(/^Everything is up to date/);
});
