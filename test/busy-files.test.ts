// A write that meets a file which another program has open, and one that is killed half way.
import { spawnSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { operation, Project, REPO } from "./support/project.js";

const API = "api/user/v1/user.ts";
const MERGED = "internal/controller/user/user_v1_user.ts";

function run(project: Project, commandLine: string, env: Record<string, string>) {
  const args = ["--require", join(REPO, "test/support/interrupt.cjs"), join(REPO, "bin/gen.js")];
  return spawnSync(process.execPath, [...args, ...commandLine.split(" ")], {
    cwd: project.root,
    env: { ...process.env, ...env },
    encoding: "utf8",
  });
}

const temporaryFiles = (project: Project) =>
  Object.keys(project.files()).filter((path) => path.endsWith(".tmp"));

test.each([
  ["openapi.json", "with the edit still to generate", false],
  ["docs/api/openapi.yaml", "with the edit undone, so that the cache holds", true],
])("a killed run's temporary file beside %s goes, %s", async (document, _, undoes) => {
  const project = new Project({ [API]: operation("Create") });
  const command = `ctrl --openapi ${document}`;
  // The built command, whose cache is not shared with a run from the sources.
  expect(run(project, command, {}).status).toBe(0);
  project.write({ [API]: operation("Create", "/** Create a user. */") });
  expect(run(project, command, { KILL_ON: "renameSync" }).signal).toBe("SIGKILL");
  const left = temporaryFiles(project);
  expect(left).toContainEqual(expect.stringContaining(".openapi."));
  if (undoes) {
    project.write({ [API]: operation("Create") });
    for (const path of left) if (!path.includes(".openapi.")) project.remove(path);
  }
  expect(run(project, command, {}).status).toBe(0);
  expect(temporaryFiles(project)).toEqual([]);
});

test.skipIf(process.platform === "win32")("so does one beside the target of a link", async () => {
  const project = new Project({ [API]: operation("Create") });
  await project.generate("-m");
  project.move(MERGED, "elsewhere/handlers.txt");
  symlinkSync(project.path("elsewhere/handlers.txt"), project.path(MERGED));
  project.write({ [API]: operation("Create") + operation("Ban") });
  run(project, "ctrl -m", { KILL_ON: "renameSync" });
  expect(temporaryFiles(project)).toContainEqual(expect.stringMatching(/^elsewhere/));
  await project.generate("-m");
  expect(temporaryFiles(project)).toEqual([]);
});

test("a file that is busy is replaced, or removed, once it is free", async () => {
  const project = new Project({ [API]: operation("Create"), "api/old/v1/a.ts": operation("Get") });
  await project.generate();
  project.remove("api/old/v1");
  project.write({ [API]: operation("Create") + operation("Ban") });
  expect(run(project, "ctrl -c", { BUSY_WITH: "EPERM,EBUSY,EACCES" })).toMatchObject({
    status: 0,
    stderr: "",
  });
  expect(await project.generate("-c --check")).toEqual(["Everything is up to date."]);
});

test("a handler that is saved while gfgen waits for it is not overwritten", async () => {
  const project = new Project({ [API]: operation("Create") });
  await project.generate("-m");
  const before = project.read(MERGED);
  project.write({ [API]: operation("Create") + operation("Ban") });
  const { stderr } = run(project, "ctrl -m", { BUSY_WITH: "EPERM", SAVED_MEANWHILE: MERGED });
  expect(stderr).toContain("this file changed while gfgen was running");
  expect(project.read(MERGED)).toBe(`${before}// saved\n`);
});
