// One operation on four servers. Each function returns the command of one, which prints its URL.
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { buildSync } from "esbuild";
import { GEN, node, path, timed } from "./measure.mjs";
import { npmPeers } from "./peers.mjs";
import { newFolder, newProject } from "./projects.mjs";

const LIST = `[1, 2, 3].map((id) => ({ id, name: req.name, status: "live", tags: req.tags, createdAt: new Date() }))`;

function put(folder, file, text) {
  mkdirSync(dirname(join(folder, file)), { recursive: true });
  writeFileSync(join(folder, file), text);
}

function bundled(folder, main, packages = []) {
  put(folder, "main.ts", main);
  for (const [name, home] of packages) {
    mkdirSync(join(folder, "node_modules"), { recursive: true });
    symlinkSync(path(home), join(folder, "node_modules", name));
  }
  const outfile = join(folder, "main.mjs");
  buildSync({
    entryPoints: [join(folder, "main.ts")],
    outfile,
    bundle: true,
    packages: "external",
    format: "esm",
    platform: "node",
  });
  return [node, outfile];
}

function fill(folder, file, from, to) {
  put(folder, file, readFileSync(join(folder, file), "utf8").replace(from, to));
}

/** It also has the streams whose memory is measured, and says how much it has used. */
export function gfgen() {
  const folder = newProject("gen", 1);
  const operation = (name, res) =>
    `export interface Get${name}Req {}\nexport type Get${name}Res = ${res};\n`;
  put(
    folder,
    "api/s/v1/s.ts",
    operation("Stream", "ReadableStream") +
      operation("Blob", "Blob") +
      operation("Events", "AsyncIterable<string>") +
      operation("Memory", "number"),
  );
  timed(folder, [node, GEN, "ctrl"]);
  const handle = (file, code) =>
    fill(folder, `internal/controller/${file}.ts`, "throw notImplemented();", code);
  handle("m0/m0_v1_create", `return { total: req.age, list: ${LIST} };`);
  handle(
    "s/s_v1_get_stream",
    `return (await import("node:stream")).Readable.toWeb((await import("node:fs")).createReadStream(process.env.LARGE_FILE), { strategy: { highWaterMark: 1 } });`,
  );
  handle("s/s_v1_get_blob", `return (await import("node:fs")).openAsBlob(process.env.LARGE_FILE);`);
  handle("s/s_v1_get_events", `for (;;) yield "x".repeat(1000);`);
  handle("s/s_v1_get_memory", "return process.memoryUsage.rss();");
  const main = `
    import { serve } from "gfgen/http";
    import { routes } from "./internal/controller/routes.js";
    console.log((await serve({ routes, port: 0, handleSignals: false })).url);`;
  return bundled(folder, main, [["gfgen", "../.."]]);
}

export function fastify() {
  const main = `
    import { fastify } from "fastify";
    const [string, number] = [{ type: "string" }, { type: "number" }];
    const object = (properties, required = Object.keys(properties)) => ({ type: "object", properties, required });
    const strings = { type: "array", items: string };
    const body = object({
      page: { ...number, minimum: 1 }, size: { ...number, maximum: 100 }, name: { ...string, minLength: 2, maxLength: 30 },
      age: { ...number, minimum: 1, maximum: 150 }, note: string, tags: strings,
    }, ["name", "age"]);
    const item = object({ id: number, name: string, status: { ...string, enum: ["draft", "live"] }, tags: strings, createdAt: { ...string, format: "date-time" } });
    const response = { 200: object({ code: number, message: string, data: object({ total: number, list: { type: "array", items: item } }) }) };
    const app = fastify();
    app.post("/m0/create", { schema: { body, response } }, async ({ body: req }) => ({ code: 0, message: "OK", data: { total: req.age, list: ${LIST} } }));
    console.log(await app.listen({ host: "127.0.0.1", port: 0 }));`;
  return bundled(newFolder(), main, [["fastify", "../../node_modules/fastify"]]);
}

export function tsoa() {
  const folder = newProject("tsoa", 1);
  fill(folder, "src/m0/m0Controller.ts", "list: []", `list: ${LIST} as any`);
  timed(folder, [node, join(npmPeers(), "tsoa/dist/cli.js"), "routes"]);
  const main = `
    import express from "express";
    import { RegisterRoutes } from "./build/routes.js";
    const app = express().use(express.json());
        RegisterRoutes(app);
    app.use((error, _req, res, _next) => res.status(400).end());
    const server = app.listen(0, "127.0.0.1", () => console.log("http://127.0.0.1:" + server.address().port));`;
  return bundled(folder, main);
}

export function goframe() {
  const program = newFolder();
  timed(path("../services/goframe"), ["go", "build", "-o", program]);
  return [program, "serve"];
}
