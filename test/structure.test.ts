// The walls between the source's folders, and the promises that the package makes.
import { readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { parseSync } from "oxc-parser";
import { expect, test } from "vitest";
import { SETTINGS } from "../src/cli/settings.js";
import { BREAKS } from "../src/model/breaks.js";
import { SEVERITIES } from "../src/model/diagnostic.js";
import { KNOWN_TAGS } from "../src/read/tags.js";
import { BUILT_IN_NAMES } from "../src/runtime/rules/catalogue.js";
import { readTree, REPO } from "./support/project.js";

const FINDINGS: string[] = [...BREAKS, "ignored-field"];

const MAY_IMPORT: Record<string, string[]> = {
  cli: ["watch", "rename", "mock", "generate", "check", "sync", "read", "model", "runtime"],
  rename: ["read", "check", "model", "runtime"],
  mock: ["sample", "emit", "model", "runtime"],
  watch: ["generate", "sync", "read", "model"],
  generate: ["read", "check", "emit", "sample", "sync", "model", "runtime"],
  sync: ["read", "model"],
  read: ["model", "runtime"],
  check: ["model", "runtime"],
  emit: ["sample", "model", "runtime"],
  sample: ["model", "runtime"],
  model: ["runtime"],
  runtime: [],
};

const imports = Object.entries(readTree(join(REPO, "src")))
  .filter(([file]) => file.endsWith(".ts"))
  .flatMap(([file, text]) => {
    const { staticImports, staticExports } = parseSync(file, text).module;
    const requests = [...staticImports, ...staticExports.flatMap(({ entries }) => entries)].flatMap(
      (one) => one.moduleRequest ?? [],
    );
    return requests.map(({ value }) => {
      const local = value.startsWith(".");
      return {
        file,
        local,
        target: local ? posix.join(posix.dirname(file), value).replace(/js$/, "ts") : value,
      };
    });
  });
const folderOf = (path: string) => path.split("/")[0];

test("imports between folders run one way", () => {
  const crossing = imports.filter(
    ({ file, local, target }) => local && folderOf(file) !== folderOf(target),
  );
  expect(crossing.length).toBeGreaterThan(100);
  expect(
    crossing.filter(({ file, target }) => !MAY_IMPORT[folderOf(file)].includes(folderOf(target))),
  ).toEqual([]);
});

test("the runtime loads none of the generator's packages, and the wire code nothing at all", () => {
  const packages = imports.filter(
    ({ file, local, target }) =>
      folderOf(file) === "runtime" && !local && !target.startsWith("node:"),
  );
  expect([...new Set(packages.map(({ target }) => target))].sort()).toEqual([
    "@fastify/busboy",
    "@grpc/grpc-js",
    "etcd3",
    "fastify",
    "hono",
    "hono/route",
    "hono/utils/http-status",
    "kysely",
    "mysql2",
    "node-zookeeper-client",
    "pg",
    "pino",
    "protobufjs/ext/descriptor.js",
    "protobufjs/ext/protojson.js",
    "protobufjs/light.js",
    "re2js",
  ]);
  expect(
    imports.filter(
      ({ file, target }) => file.startsWith("runtime/wire/") && !target.startsWith("runtime/wire/"),
    ),
  ).toEqual([]);
});

test("the package exports what it promises and no more", async () => {
  const names = async (entry: Promise<object>) => Object.keys(await entry).sort();
  expect(await names(import("gfgen"))).toEqual([
    "ApiError",
    "Code",
    "formatTime",
    "notImplemented",
    "parseTime",
    "registerRule",
  ]);
  expect(await names(import("gfgen/http"))).toEqual(["serve"]);
  for (const entry of [import("gfgen/fastify"), import("gfgen/express"), import("gfgen/hono")]) {
    expect(await names(entry)).toEqual(["mount"]);
  }
  expect(await names(import("gfgen/grpc"))).toEqual(["connect", "disconnect", "serve"]);
  expect(await names(import("gfgen/discovery"))).toEqual([
    "discoveryFetch",
    "etcdRegistry",
    "fileRegistry",
    "leastConnections",
    "random",
    "roundRobin",
    "weighted",
    "zookeeperRegistry",
  ]);
  expect(await names(import("gfgen/db"))).toEqual(["database"]);
  expect(await names(import("gfgen/internal/db"))).toEqual(["TableDao", "databaseOf"]);
  expect(await names(import("gfgen/testing"))).toEqual(["operationIn", "rpcIn"]);
  expect(await names(import("gfgen/internal"))).toEqual(["protoFile", "routesOf", "serviceOf"]);
});

test.each([
  ["diagnostics.md", Object.keys(SEVERITIES).filter((code) => !FINDINGS.includes(code))],
  ["evolving.md", FINDINGS],
  ["validation.md", BUILT_IN_NAMES],
  ["definitions.md", [...KNOWN_TAGS.keys()].map((tag) => `@${tag}`)],
  ["commands.md", [SETTINGS.ctrl, SETTINGS.pb].flatMap(Object.keys)],
  ["tables.md", [SETTINGS.dao, SETTINGS.pbentity].flatMap(Object.keys)],
])("docs/%s leaves nothing out", (page, names) => {
  const text = readFileSync(join(REPO, "docs", page), "utf8");
  expect(names.filter((name) => !new RegExp(`\`(?:--)?${name}[\`: ]`).test(text))).toEqual([]);
});
