// Real processes that run at once, are killed, or run out of room.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { text as textOf } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { filled, operation, Project, REPO, service } from "./support/project.js";

const GEN = join(REPO, "bin/gen.js");
const API = "api/user/v1/user.ts";
const MERGED = "internal/controller/user/user_v1_user.ts";

function start(project: Project, commandLine: string, env = {}) {
  const preload = ["--require", join(REPO, "test/support/interrupt.cjs")];
  const child = spawn(process.execPath, [...preload, GEN, ...commandLine.split(" ")], {
    cwd: project.root,
    env: { ...process.env, ...env },
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  return { child, exited: once(child, "exit").then(([code, signal]) => code ?? signal) };
}

/** Its next run creates, updates, appends to and removes files. */
async function edited() {
  const project = new Project({
    [API]: operation("Create"),
    "api/old/v1/old.ts": operation("Get"),
  });
  await project.generate("-m");
  project.edit(MERGED, filled);
  project.edit(API, (text) => text + operation("Delete"));
  project.move("api/old/v1", "api/new/v1");
  return project;
}

test.each([
  ["a cache", {}],
  ["no room for a cache", { "node_modules/.cache": "a file" }],
])(
  "20 runs of --watchFile at once, with %s, each add their stub to one file once",
  async (_, files) => {
    const project = new Project({ [API]: operation("Create"), ...files });
    await project.generate("-m");
    const handler = project.edit(MERGED, filled);

    const runs = [];
    for (let n = 0; n < 20; n++) {
      project.write({ "api/user/v1/.saving": project.read(API) + operation(`Op${n}`) });
      project.move("api/user/v1/.saving", API);
      const { child, exited } = start(project, `ctrl -m -w ${API}`);
      runs.push(Promise.all([exited, textOf(child.stderr)]));
      await sleep(40);
    }
    expect(await Promise.all(runs)).toEqual(runs.map(() => [0, ""]));
    expect(project.read(MERGED).match(/function \w+/g)).toEqual(
      ["create", ...[...runs.keys()].map((n) => `op${n}`)].map((name) => `function ${name}V1`),
    );
    expect(project.read(MERGED)).toContain(handler.slice(handler.indexOf("export")));
    expect(await project.generate("-m --check")).toEqual(["Everything is up to date."]);
  },
);

test("a run, and --check, wait for one that is writing", async () => {
  const project = await edited();
  const first = start(project, "ctrl -m -c", { HOLD_UNTIL: project.path("node_modules/go") });
  await once(first.child.stderr, "data");
  const others = Promise.all([project.generate("-m -c"), project.generate("-m -c --check")]);
  expect(await Promise.race([others, sleep(500, "waiting")])).toBe("waiting");
  project.write({ "node_modules/go": "" });
  expect(await first.exited).toBe(0);
  expect(await others).toEqual([["Everything is up to date."], ["Everything is up to date."]]);
});

test.each(["ctrl --openapi docs/o.json", "rename user/v1 Create Add"])(
  "the temporary files of a killed `%s` are removed by a run that writes elsewhere",
  async (commandLine) => {
    const project = new Project({
      [API]: operation("Create"),
      "lib/uses.ts": 'export type { CreateReq } from "../api/user/v1/user.js";\n',
    });
    await project.generate();
    const before = project.files();
    expect(await start(project, commandLine, { KILL_ON: "renameSync" }).exited).toBe("SIGKILL");
    expect(Object.keys(project.files()).join("\n")).toMatch(/^(?:docs|lib)\/.*\.tmp$/m);
    await project.generate();
    expect(project.files()).toEqual(before);
  },
);

test("killed at any of its writes, a run leaves each file old or new, and the next repairs the rest", async () => {
  const whole = await edited();
  const before = whole.files();
  await whole.generate("-m -c");
  const after = whole.files();

  let kills = 0;
  for (;;) {
    const project = await edited();
    if ((await start(project, "ctrl -m -c", { KILL_AT: kills + 1 }).exited) !== "SIGKILL") break;
    kills++;
    const left = project.files();
    for (const path of Object.keys({ ...before, ...after })) {
      expect([before[path], after[path]], path).toContain(left[path]);
    }
    // Its lock is still there, and holds nobody up.
    const locks = () =>
      readdirSync(project.path("node_modules/.cache/gfgen")).filter((name) =>
        name.startsWith("lock"),
      );
    expect(locks()).toHaveLength(1);
    await project.generate("-m -c");
    expect([project.files(), locks()], `killed at write ${kills}`).toEqual([after, []]);
  }
  expect(kills).toBeGreaterThan(15);
});

test.skipIf(process.platform === "win32")(
  "a write that finds no room changes nothing",
  async () => {
    const project = await edited();
    const before = project.fingerprint();
    const script = 'ulimit -f 4; exec "$@" ctrl -m -c -k sdk';
    const { status, stderr } = spawnSync("sh", ["-c", script, "sh", process.execPath, GEN], {
      cwd: project.root,
      encoding: "utf8",
    });
    expect([status, stderr]).toEqual([
      2,
      expect.stringMatching(/^sdk\/[\w/]+\.ts - error file-system: EFBIG/),
    ]);
    expect([project.fingerprint(), project.has("sdk")]).toEqual([before, false]);
    await project.generate("-m -c -k sdk");
  },
);

test("nothing is written outside the configured folders", async () => {
  const outer = new Project({
    "app/package.json": "{}",
    "app/defs/user/v1/user.ts": operation("Create", "/** @path /../../up */"),
    "app/protos/a.proto": 'syntax = "proto3"; import "../../up.proto"; message A { Up up = 1; }',
    "up.proto": 'syntax = "proto3"; message Up {}',
  });
  const before = outer.files();
  expect((await outer.gen("pb -p protos -a out/api -c out/ctrl", "app")).status).toBe(2);
  outer.write({ "app/defs/user/v1/user.ts": operation("Create") });
  expect((await outer.gen("ctrl -s defs -d out/ctrl -k out/sdk", "app")).status).toBe(0);
  const added = Object.keys(outer.files()).filter((path) => !(path in before));
  expect(added.filter((path) => !/^app\/out\/(?:ctrl|sdk)\//.test(path))).toEqual([
    "app/defs/user/user.ts",
  ]);
});

test("nothing is taken for a leftover through a link", async () => {
  const sources = {
    [API]: operation("Create"),
    "manifest/protobuf/a/v1/a.proto": service("A", "Call"),
  };
  const project = new Project(sources);
  const other = new Project({ "manifest/protobuf/b/b.proto": service("B", "Call") });
  for (const one of [project, other]) await one.generate("", "all");
  project.link("api/b", other.path("api/b"));
  for (const name of ["user", "a"]) {
    project.link(`internal/controller/${name}2`, project.path(`internal/controller/${name}`));
  }
  expect(await project.generate("--clear", "all")).toEqual(["Everything is up to date."]);
});

test("a failure in putting files in place says that some were, and leaves no temporary one", async () => {
  const project = await edited();
  const { child, exited } = start(project, "ctrl -m -c", { FAIL_ON: "routes.ts" });
  expect(await textOf(child.stderr)).toMatch(
    /^internal\/controller\/routes.ts - error[^]*Only some files were written/,
  );
  expect(await exited).toBe(2);
  expect(Object.keys(project.files()).filter((path) => path.endsWith(".tmp"))).toEqual([]);
});
