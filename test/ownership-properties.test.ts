// However a project is edited, gfgen loses none of its user's text, displaces no handler, and has
// nothing to do the second time. Seeded. GFGEN_SEED=<number> tries other edits, and
// GFGEN_RUNS=<number> more of them.
import { rmSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { isGenerated } from "../src/model/header.js";
import { operation, Project } from "./support/project.js";
import { SEED } from "./support/round-trip.js";
import {
  CONTROLLERS,
  EDITS,
  handlerOf,
  keyOf,
  removeMarks,
  type State,
  type Subject,
  wiredFile,
  writeFirstHandler,
  writeSources,
} from "./support/user-edits.js";

const RUNS = Number(process.env.GFGEN_RUNS ?? 12);

const TEMPLATE = `{{doc}}
export async function {{handler}}(ctx: {{type "Context" from="gfgen"}}, req: {{req}}): Promise<{{res}}> {
  // {{name}}
  throw {{value "todo" from="#todo"}}();
}`;

const SUBJECTS: Subject[] = [
  { kind: "operation", module: "user", name: "Create", summary: "Creates a user well." },
  { kind: "operation", module: "user", name: "Ban", summary: "Bans a user well." },
  { kind: "operation", module: "order", name: "Create", summary: "" },
  { kind: "rpc", module: "user", name: "List", summary: "Lists users well." },
];

/** A run may stop, and write nothing, if it cannot tell which of the user's handlers to wire. */
const REFUSALS = /^(?:duplicate-handler|unreachable-handler)$/;
const MAY_BE_REFUSED = /^(?:add .*operation|move .*handler|copy a handler|remove)/;

const setups = fc.record({
  sdk: fc.boolean(),
  tests: fc.boolean(),
  stubs: fc.constantFrom("marked", "marked", "unmarked", "template"),
});

const steps = fc.array(
  fc.record({
    edit: fc.constantFrom(...Object.keys(EDITS)),
    choices: fc.array(fc.nat(59), { minLength: 8, maxLength: 8 }),
    clear: fc.boolean(),
    merge: fc.constantFrom(false, false, true),
    cache: fc.constantFrom("kept", "kept", "deleted before", "deleted between"),
  }),
  { minLength: 10, maxLength: 10 },
);

type ValueOf<Arbitrary> = Arbitrary extends fc.Arbitrary<infer Value> ? Value : never;
type Step = ValueOf<typeof steps>[number];

async function started({ sdk, tests, stubs }: ValueOf<typeof setups>) {
  const shared = { tests, ...(stubs === "template" && { templates: "templates" }) };
  const ctrl = { ...shared, ...(sdk && { sdkPath: "sdk", openapi: "openapi.json" }) };
  const project = new Project({
    "hack/config.yaml": JSON.stringify({ gfcli: { gen: { ctrl, pb: shared } } }),
    "templates/stub.hbs": TEMPLATE,
    "templates/rpc-stub.hbs": TEMPLATE,
    // Keeps the project from ever being empty, which is an error.
    "api/ping/v1/ping.ts": operation("Ping"),
  });
  project.install("vitest");
  writeSources(project, SUBJECTS);
  await project.generate("", "all");
  if (stubs === "unmarked") removeMarks(project);
  return project;
}

/** Runs `gen all` twice. Returns the errors, if it refused. */
async function generateAndCheck(
  project: Project,
  state: State,
  { clear, merge, cache }: Omit<Step, "edit" | "choices">,
) {
  const run = async (when: Step["cache"]) => {
    if (cache === when) {
      rmSync(project.path("node_modules/.cache"), { recursive: true, force: true });
    }
    const { stdout } = await project.gen(`all --reporter json --clear=${clear} --merge=${merge}`);
    const { diagnostics } = JSON.parse(stdout) as { diagnostics: Record<string, string>[] };
    return diagnostics.filter(({ severity }) => severity === "error");
  };
  const before = project.files();
  const errors = await run("deleted before");
  const after = project.fingerprint();
  expect(await run("deleted between"), "the second run").toEqual(errors);
  expect(project.fingerprint(), "the second run").toEqual(after);
  expect(errors.length > 0 ? project.files() : before, "written despite an error").toEqual(before);
  if (errors.length > 0) return errors;
  expectNoTextLost(before, project.files(), state);
  expectHandlersWired(project, state);
  if (clear) expectStubsCleared(project, state);
  return errors;
}

/** gfgen may insert lines into a file of the user's, and nothing else. */
function expectNoTextLost(
  before: Record<string, string>,
  after: Record<string, string>,
  { touched }: State,
) {
  for (const path of touched) {
    const remaining = before[path].split("\n");
    for (const line of after[path]?.split("\n") ?? []) if (line === remaining[0]) remaining.shift();
    expect(remaining, `lost from ${path}`).toEqual([]);
  }
}

function expectHandlersWired(project: Project, { subjects, written }: State) {
  for (const subject of subjects) {
    const text = project.read(wiredFile(project, subject) ?? `no wiring for ${keyOf(subject)}`);
    const handler = text.split(/^export /m).find((one) => one.includes(` ${handlerOf(subject)}(`));
    expect(handler, `displaced: ${keyOf(subject)}`).toContain(written[keyOf(subject)] ?? "throw");
  }
}

/** Without this, a gfgen that never removed anything would pass. */
function expectStubsCleared(project: Project, { subjects, touched, moved }: State) {
  const wired = subjects.map((subject) => wiredFile(project, subject));
  const left = Object.entries(project.files())
    .filter(
      ([path, text]) =>
        /function \w+V1\(/.test(text) && !isGenerated(text) && path.startsWith(CONTROLLERS),
    )
    .map(([path]) => path)
    .filter((path) => ![...wired, ...touched, ...moved].includes(path) && !path.includes("ping"));
  expect(left, "not cleared").toEqual([]);
}

function restore(project: Project, files: Record<string, string>) {
  for (const path of Object.keys(project.files())) if (!(path in files)) project.remove(path);
  project.write(files);
}

test("no text is lost, no handler is displaced, and a second run changes nothing", () =>
  fc.assert(
    fc.asyncProperty(setups, steps, async (setup, sequence) => {
      const project = await started(setup);
      let state: State = { subjects: SUBJECTS, touched: [], moved: [], written: {} };
      writeFirstHandler({ project, state, fresh: "first" });
      await project.generate("", "all");
      for (const [index, step] of sequence.entries()) {
        const earlier = { files: project.files(), state: structuredClone(state) };
        const choices = [...step.choices];
        const pick = <Item>(items: Item[]) => items[(choices.pop() ?? 0) % items.length];
        await EDITS[step.edit]({ project, state, pick, fresh: `mine${index}x` });

        const errors = await generateAndCheck(project, state, step);
        if (errors.length === 0) continue;
        expect(step.edit, JSON.stringify(errors)).toMatch(MAY_BE_REFUSED);
        for (const error of errors) expect(error.code, error.message).toMatch(REFUSALS);
        restore(project, earlier.files);
        ({ state } = earlier);
      }

      // Every stub and generated file is then up for removal, so each edit above is put to the test.
      state.subjects = [];
      writeSources(project, []);
      const last = { clear: true, merge: false, cache: "kept" } as const;
      expect(await generateAndCheck(project, state, last)).toEqual([]);
    }),
    { seed: SEED, numRuns: RUNS, endOnFailure: true },
  ));
