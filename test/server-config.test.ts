// Settings from manifest/config/config.yaml.
import { readdirSync } from "node:fs";
import { formatTime } from "gfgen";
import { fileRegistry } from "gfgen/discovery";
import { serve } from "gfgen/http";
import { expect, onTestFinished, test, vi } from "vitest";
import { withConfig } from "../src/runtime/server-config.js";
import { freePort } from "./support/daemon.js";
import { generatedPb, listenGrpc } from "./support/grpc.js";
import { Project } from "./support/project.js";
import { generated, route, withHandler } from "./support/service.js";

const { routes } = await generated(route("get", "Ping", "{}"));

/** Makes a subfolder of a project with this config the current one. */
function inProject(config: string | Uint8Array) {
  const project = new Project({ "manifest/config/config.yaml": config, "dist/main.js": "" });
  const spy = vi.spyOn(process, "cwd").mockReturnValue(project.path("dist"));
  onTestFinished(() => {
    spy.mockRestore();
    vi.unstubAllEnvs();
  });
  return project;
}

test("each kind of server takes its own node", async () => {
  const { services } = await generatedPb("message Unused {}");
  const port = await freePort();
  const project = inProject(`
server:
  name: hello.svc
  address: "127.0.0.1:\${WEB_PORT}"
  weight: 2
grpc:
  name: demo
  endpoints: ["my-host:9000"]
`);
  vi.stubEnv("WEB_PORT", String(port));
  const options = { registry: fileRegistry({ path: project.path("gsvc") }), drainDelay: 0 };
  const server = await serve({ routes, ...options, logHandlers: [() => {}] });
  await listenGrpc(services, options);
  expect(await options.registry.find("hello.svc")).toMatchObject([
    { endpoints: [`127.0.0.1:${port}`], metadata: { weight: 2 } },
  ]);
  expect(await options.registry.find("demo")).toEqual([
    { name: "demo", endpoints: ["my-host:9000"], metadata: { protocol: "grpc" } },
  ]);
  await server.close();
});

test.each([
  ["", {}, { host: "127.0.0.1", port: 8000, name: undefined }],
  ["server:", {}, { port: 8000 }],
  ["server: { name: 007 }", {}, { name: "007", port: 0 }],
  ['server: { address: ":81" }', {}, { host: "0.0.0.0", port: 81 }],
  ['server: { address: "[::1]:81" }', {}, { host: "::1", port: 81 }],
  [
    'server: { address: "h:81", name: a }',
    { port: 82, name: "b" },
    { host: "h", port: 82, name: "b" },
  ],
  ['server: { address: "h:81" }', { config: false }, { host: "127.0.0.1" }],
  ['server: { address: "h:${NOT_SET:-83}" }', {}, { port: 83 }],
  [
    'Server: { access_log_enabled: on, endpoints: "a:1,b:2" }',
    {},
    { accessLog: true, endpoints: ["a:1", "b:2"] },
  ],
  ['server: { admin: { address: "h:84" }, address: "h:81" }', { name: "admin" }, { port: 84 }],
  [Buffer.from("\uFEFFserver:\r\n  name: 用户\r\n", "utf16le"), {}, { name: "用户" }],
])("%s with %o", (config, given: any, expected) => {
  inProject(config);
  expect(withConfig(given, "server", 8000)).toMatchObject(expected);
});

test.each([
  ["server: [1]", "config.yaml: server must be a map of keys to values"],
  ["server: { address: localhost }", "config.yaml: server.address must be one host:port"],
  ["server: { weight: heavy }", "server.weight must be a whole number"],
  ["server: { logStdout: maybe }", "server.logStdout must be true or false"],
  ["server: { endpoints: [[a]] }", "server.endpoints[0] must be one value"],
  ['server: { name: "${NOT_SET}" }', "server.name needs the environment variable NOT_SET"],
  ["a: 1\nserver: 'secret", /config\.yaml:2:\d+: this is not YAML \(missing char\)$/],
  [
    "database: { pass: *secret }",
    /:1:19: this is not YAML \(text that begins with \* needs quotes\)$/,
  ],
  [Buffer.from([0x61, 0x3a, 0x20, 0xd3, 0xc3]), "config.yaml is not UTF-8"],
])("%s is refused", async (config, message) => {
  inProject(config);
  await expect(serve({ routes })).rejects.toThrow(message);
});

test("a config file that is named must be there", () => {
  expect(() => withConfig({ config: "nowhere.yaml" }, "grpc", 0)).toThrow(
    "There is no config file",
  );
});

test.each([
  ["errorStack: true", [/"stack"/]],
  ["errorStack: false", [/^(?!.*"stack").*"message":"broken"/]],
  ["errorLogEnabled: false", []],
])("logs go to logPath, with %s", async (setting, errors) => {
  const project = inProject(
    `server: { logPath: ./log, logStdout: false, accessLogEnabled: true, ${setting} }`,
  );
  const broken = withHandler(routes[0], () => Promise.reject(new Error("broken")));
  const server = await serve({ routes: [broken], port: 0 });
  await fetch(`${server.url}/ping`);
  await server.close();
  const [access, ...others] = readdirSync(project.path("log"));
  expect(access).toBe(`access-${formatTime(new Date(), "Ymd")}.log`);
  expect(JSON.parse(project.read(`log/${access}`))).toMatchObject({ status: 500 });
  expect(others.map((file) => project.read(`log/${file}`))).toEqual(
    errors.map((pattern) => expect.stringMatching(pattern)),
  );
});
