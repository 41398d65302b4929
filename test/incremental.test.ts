// However a project is edited, the ways of running that skip work end where a clean run does.
// Seeded. GFGEN_SEED=<number> tries other edits.
import { rmSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { expect, test } from "vitest";
import { isGenerated } from "../src/model/header.js";
import { apply, type Edit, edits, LAST_EDIT, STARTING_FILES } from "./support/edits.js";
import { Project } from "./support/project.js";
import { SEED } from "./support/round-trip.js";
import { eventually, startWatching } from "./support/watching.js";

const RUNS = { seed: SEED, numRuns: 6, endOnFailure: true };

const filesOf = (project: Project, accepts: (text: string) => boolean) =>
  Object.fromEntries(Object.entries(project.files()).filter(([, text]) => accepts(text)));
const handwritten = (project: Project) =>
  filesOf(project, (text) => text.includes("written by a person"));

/** The same sources and handlers in another folder, with no cache and no generated file. */
async function cleanRun(project: Project) {
  const clean = new Project(filesOf(project, (text) => !isGenerated(text)));
  const { status, stderr } = await clean.gen("all");
  expect(status, stderr).toBe(0);
  return clean.files();
}

/** `between` is what gfgen does after each edit. It may add to a handler's file, but loses no line. */
async function editAll(
  project: Project,
  sequence: Edit[],
  between: (paths: string[], edit: Edit, index: number) => Promise<unknown>,
) {
  let written = {};
  const expectIntact = () => {
    for (const [path, text] of Object.entries<string>(written)) {
      const now = project.read(path).split("\n");
      const lost = text.split("\n").filter((line) => !now.splice(0, now.indexOf(line) + 1).length);
      expect(lost, path).toEqual([]);
    }
  };
  for (const [index, edit] of [...sequence, LAST_EDIT].entries()) {
    const paths = apply(edit, index, project);
    written = handwritten(project);
    await between(paths, edit, index);
    expectIntact();
  }
  return expectIntact;
}

async function started() {
  const project = new Project(STARTING_FILES);
  await project.generate("", "all");
  return project;
}

test("a cached run writes and says, after each edit, what one without a cache does", () =>
  fc.assert(
    fc.asyncProperty(edits, async (sequence) => {
      const [cached, twin] = [await started(), await started()];
      await editAll(cached, sequence, async (_, edit, index) => {
        apply(edit, index, twin);
        // Some edits pile up, and some are followed by a second run.
        for (let runs = (edit.choices[0] ?? 1) % 3; runs > 0; runs--) {
          rmSync(twin.path("node_modules/.cache"), { recursive: true, force: true });
          expect(await cached.gen("all")).toEqual(await twin.gen("all"));
          expect(cached.files()).toEqual(twin.files());
        }
      });
      expect(cached.files()).toEqual(await cleanRun(cached));
    }),
    RUNS,
  ));

test("--watchFile, called for each file that is touched, ends as a clean run does", () =>
  fc.assert(
    fc.asyncProperty(edits, async (sequence) => {
      const project = await started();
      await editAll(project, sequence, async (paths) => {
        for (const path of paths) await project.gen(`all --watchFile ${path}`);
        expect(await project.gen("all --check")).not.toMatchObject({ status: 1 });
      });
      expect(project.files()).toEqual(await cleanRun(project));
    }),
    RUNS,
  ));

test("--watch, with edits before, during and after its runs, ends as a clean run does", () =>
  fc.assert(
    fc.asyncProperty(edits, async (sequence) => {
      // Every stub is then the watcher's own, and one that it might take back.
      const project = new Project(STARTING_FILES);
      const watcher = await startWatching(project);
      const expectIntact = await editAll(project, sequence, (_, { choices: [pause = 0] }) =>
        sleep([0, 5, 15, 40, 250][pause % 5]),
      );
      await eventually(async () =>
        expect(await project.gen("all --check")).toMatchObject({ status: 0 }),
      );
      await watcher.stop();
      expectIntact();
      expect(project.files()).toEqual(await cleanRun(project));
    }),
    RUNS,
  ));
