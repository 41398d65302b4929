// Large protos that others wrote. They come from the registry, so this is not in `npm test`.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { RealDisk } from "../../src/read/real-disk.js";
import { Formatter } from "../../src/sync/formatter.js";
import { describedByBoth } from "../support/buf.js";
import { callEach, listenGrpc } from "../support/grpc.js";
import { emptyFolder, Project } from "../support/project.js";
import { npmInstall } from "../support/shell.js";

const SERVICES = ["pubsub", "firestore", "bigtable", "spanner", "logging", "datastore"];
const IMPORTED = ["api", "iam", "longrunning", "rpc", "type"];

const project = new Project();
const generated = () => Object.entries(project.files()).filter(([path]) => path.endsWith(".ts"));
let stderr: string;

beforeAll(async () => {
  const downloads = emptyFolder();
  npmInstall(downloads, "--ignore-scripts", "google-proto-files@6.0.1");
  const corpus = join(downloads, "node_modules/google-proto-files/google");
  for (const name of [...SERVICES, ...IMPORTED]) {
    const folder = SERVICES.includes(name) ? "manifest/protobuf" : "third_party";
    cpSync(join(corpus, name), project.path(`${folder}/google/${name}`), { recursive: true });
  }
  ({ stderr } = await project.gen("pb -I third_party"));
}, 900_000);

test("generate, with no complaint but of their names, and compile under every strict flag", () => {
  expect(new Set(stderr.match(/(?<= - )(?:error|warning) [\w-]+/g))).toEqual(
    new Set(["warning rpc-naming"]),
  );
  expect(
    SERVICES.filter(
      (name) =>
        !generated().some(([path]) => path.includes(`/${name}/`) && path.endsWith(".rpc.ts")),
    ),
  ).toEqual([]);
  expect(project.compile("--noEmit")).toEqual([]);
});

test("are formatted as Prettier would have them", async () => {
  const formatter = new Formatter(project.root, new RealDisk());
  for (const [path, text] of generated()) {
    expect(await formatter.format(project.path(path), text, "prettier"), path).toBe(text);
  }
});

test("are described, to reflection, as buf compiles them", async () => {
  const files = generated().filter(([path]) => path.endsWith(".pb.ts"));
  const tables = await Promise.all(
    files.map(async ([path]) => (await project.import(path)).$file.table),
  );
  const { ours, theirs } = describedByBoth(project, tables);
  expect(ours.length).toBeGreaterThan(50);
  expect(ours).toEqual(theirs);
});

test("are served, each rpc answering UNIMPLEMENTED", async () => {
  const { services } = await project.import("internal/controller/services.ts");
  const { address } = await listenGrpc(services);
  const codes = await Promise.all(services.flatMap((service: any) => callEach(service, address)));
  expect([codes.length > 300, new Set(codes)]).toEqual([true, new Set([12])]);
});
