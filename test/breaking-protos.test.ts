// `gen breaking` on protos, beside buf.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { buf } from "./support/buf.js";
import { PROTO } from "./support/grpc.js";
import { Project, REPO } from "./support/project.js";
import { PROTO_CHANGES } from "./support/proto-changes.js";

const DOCS = readFileSync(join(REPO, "docs/evolving.md"), "utf8");
const WIRE_JSON = JSON.stringify({ version: "v2", breaking: { use: ["WIRE_JSON"] } });

async function verdictsOn(before: string, after: string) {
  const [old, now] = [before, after].map((text) => new Project({ [PROTO]: text }));
  const { stdout } = await now.gen(["breaking", "--against", old.root, "--reporter", "json"]);
  const [earlier, later] = [old, now].map((project) => project.path("manifest/protobuf"));
  // buf exits with 100 for a breaking change.
  const bufRefuses = await buf("breaking", later, "--against", earlier, "--config", WIRE_JSON).then(
    () => false,
    (error) =>
      error.code === 100 && !error.stdout.includes("syntax error") ? true : Promise.reject(error),
  );
  return {
    ids: [...new Set(JSON.parse(stdout).diagnostics.map(({ code }: any) => code))],
    bufRefuses,
  };
}

test.each(PROTO_CHANGES)("%s, %#", async (id, before, breaking, compatible, differs = {}) => {
  expect(await Promise.all([verdictsOn(before, breaking), verdictsOn(before, compatible)])).toEqual(
    [
      { ids: [id], bufRefuses: !differs.breaking },
      { ids: [], bufRefuses: Boolean(differs.compatible) },
    ],
  );
  for (const reason of Object.values(differs)) expect(DOCS).toContain(reason);
});
