// Each folder of fixtures/cases is a project (input/), with what `gen` must write there (expected/)
// and say (stderr.txt). GFGEN_RECORD=1 records them anew, for you to review.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { RealDisk } from "../src/read/real-disk.js";
import { Formatter } from "../src/sync/formatter.js";
import { describedByBoth } from "./support/buf.js";
import { CASE_NAMES, loadCase } from "./support/cases.js";
import { callEach, listenGrpc, withoutRules } from "./support/grpc.js";
import { readModel } from "./support/model.js";
import { conformingTo, validDocument } from "./support/openapi.js";
import { type Project, readTree, writeTree } from "./support/project.js";
import { roundTrip } from "./support/round-trip.js";

/** The same in every SDK, and tested in sdk.test.ts. */
const isSdkCore = (path: string) => /(?:^|\/)sdk\/core\//.test(path);

describe.each(CASE_NAMES)("%s", (name) => {
  const { folder, project, optional, isProto, command } = loadCase(name);
  const fails = name.startsWith("error-");
  let written: Record<string, string> = {};

  test("writes and says what is expected", async () => {
    const before = project.files();
    const { status, stderr } = await project.gen(command);
    written = Object.fromEntries(
      Object.entries(project.files()).filter(([path, text]) => before[path] !== text),
    );
    const compared = Object.fromEntries(
      Object.entries(written).filter(([path]) => !isSdkCore(path)),
    );
    if (process.env.GFGEN_RECORD) {
      for (const old of ["expected", "stderr.txt"]) {
        rmSync(join(folder, old), { recursive: true, force: true });
      }
      writeTree(join(folder, "expected"), compared);
      if (stderr) writeTree(folder, { "stderr.txt": stderr });
    }
    expect(stderr).toBe(optional("stderr.txt"));
    expect(status).toBe(fails ? 2 : 0);
    expect(compared).toEqual(readTree(join(folder, "expected")));
    expect(Object.keys(written).length === 0).toBe(fails);
    expect(Object.keys(project.files())).toEqual(expect.arrayContaining(Object.keys(before)));
  });
  if (fails) return;

  test("changes nothing the second time", async () => {
    const before = project.fingerprint();
    expect((await project.gen(command)).stdout).toBe("Everything is up to date.\n");
    expect(project.fingerprint()).toEqual(before);
  });

  test("compiles under every strict flag", () => {
    expect(project.compile("--noEmit")).toEqual([]);
  });

  test("is formatted as Prettier would have it", async () => {
    const formatter = new Formatter(project.root, new RealDisk());
    for (const [path, text] of Object.entries(written).filter(([one]) => one.endsWith(".ts"))) {
      expect(await formatter.format(project.path(path), text, "prettier"), path).toBe(text);
    }
  });

  (isProto ? testProtos : testDefinitions)(name, project, () => written, command);
});

type Written = () => Record<string, string>;

function testProtos(_name: string, project: Project, written: Written) {
  const importAll = (ending: string) =>
    Promise.all(
      Object.keys(written())
        .filter((path) => path.endsWith(ending))
        .map((path) => project.import(path)),
    );

  test("describes each file, to reflection, as buf compiles it", async () => {
    const tables = (await importAll(".pb.ts")).map(({ $file }) => $file.table);
    const { ours, theirs } = describedByBoth(project, tables);
    expect(ours.length).toBeGreaterThan(0);
    expect(ours).toEqual(theirs);
  });

  test("serves every stub, which answers UNIMPLEMENTED", async () => {
    const [{ services }] = await importAll("/services.ts");
    // Without their rules, so that an empty request reaches the stub.
    const { address } = await listenGrpc(services.map(withoutRules));
    const codes = await Promise.all(services.flatMap((service: any) => callEach(service, address)));
    expect(new Set(codes)).toEqual(new Set([12]));
  });
}

function testDefinitions(name: string, project: Project, written: Written, command: string) {
  let document: any;
  test("has an OpenAPI document that is valid, as JSON and as YAML", async () => {
    document = await validDocument(project, command);
    expect(Object.keys(document.paths)).not.toEqual([]);
  });

  test("is the same model to both readers", async () => {
    const settings = { rules: ["unique-name"] };
    const [usual, checker] = [
      await readModel(project.root, false, settings),
      await readModel(project.root, true, settings),
    ];
    expect(checker.errors).toEqual([]);
    expect(checker.operations).toEqual(usual.operations);
  });

  test.skipIf(name.startsWith("warning-"))(
    "carries random values from the SDK to the handlers and back, as that document says",
    async () => {
      const find = (ending: string) =>
        project.import(Object.keys(written()).find((path) => path.endsWith(ending))!);
      const { routes } = await find("/routes.ts");
      expect(await roundTrip(routes, await find("sdk/index.ts"), 15, conformingTo(document))).toBe(
        routes.length * 15,
      );
    },
  );
}
