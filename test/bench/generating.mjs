// How long generating takes, beside gf, tsoa and buf.
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { GEN, median, node, peakMemory, ROUNDS, startWatcher, timed } from "./measure.mjs";
import { gf, npmPeers } from "./peers.mjs";
import { newFolder, newProject } from "./projects.mjs";

const [modules, gfProgram] = [npmPeers(), gf()];

const CTRL = ["ctrl", "-k", "sdk", "--openapi", "openapi.json"];
const gen = (...args) => [node, GEN, ...args];
const gfCtrl = [gfProgram, "gen", "ctrl", "-k", "sdk"];
const tsoa = [node, join(modules, "tsoa/dist/cli.js"), "spec-and-routes"];
const UP_TO_DATE = /^Everything is up to date/;

/** The six services in manifest/protobuf, and the packages that they import in third_party. */
function newProtoProject() {
  const folder = newFolder();
  const copy = (names, to) => {
    for (const name of names) {
      cpSync(join(modules, "google-proto-files/google", name), join(folder, to, "google", name), {
        recursive: true,
      });
    }
  };
  copy(["pubsub", "firestore", "bigtable", "spanner", "logging", "datastore"], "manifest/protobuf");
  copy(["api", "iam", "longrunning", "rpc", "type"], "third_party");
  const plugin = {
    local: [node, join(modules, "@bufbuild/protoc-gen-es/bin/protoc-gen-es")],
    out: "gen",
    opt: "target=ts",
    strategy: "all",
    include_imports: true,
  };
  const files = {
    "package.json": { type: "module" },
    "buf.yaml": {
      version: "v2",
      modules: [{ path: "manifest/protobuf" }, { path: "third_party" }],
    },
    "buf.gen.yaml": { version: "v2", plugins: [plugin] },
  };
  mkdirSync(folder, { recursive: true });
  for (const [name, json] of Object.entries(files)) {
    writeFileSync(join(folder, name), JSON.stringify(json));
  }
  return folder;
}

let edits = 0;
/** Changes one rule in one module, and returns the file. */
function edit(project) {
  const file = join(project, `api/m${edits % 100}/v1/m${edits % 100}.ts`);
  writeFileSync(
    file,
    readFileSync(file, "utf8").replace(/length:2,\d+/, `length:2,${31 + edits++}`),
  );
  return file;
}

const samples = {};
const note = (name, value) => (samples[name] ??= []).push(value);

// The tools take turns, so that a busy moment slows them alike.
for (let round = 1; round <= ROUNDS; round++) {
  console.error(`Round ${round} of ${ROUNDS}`);
  const [ours, theirs] = [newProject("gen"), newProject("gf")];
  note("tsoa", timed(newProject("tsoa"), tsoa));
  note("gf cold", timed(theirs, gfCtrl));
  note("cold", timed(ours, gen(...CTRL), /^created/));
  note("first rerun", timed(ours, gen(...CTRL), UP_TO_DATE));
  for (let repeat = 0; repeat < 3; repeat++) {
    note("gf rerun", timed(theirs, gfCtrl));
    note("rerun", timed(ours, gen(...CTRL), UP_TO_DATE));
    note("check", timed(ours, gen(...CTRL, "--check"), UP_TO_DATE));
    note("hook", timed(ours, gen(...CTRL, "--watchFile", edit(ours)), /^updated/));
  }

  const watcher = await startWatcher(ours, CTRL);
  for (let repeat = 0; repeat < 5; repeat++) {
    await sleep(repeat === 0 ? 1500 : 300);
    note("watch", await watcher.timeSave(() => edit(ours)));
  }
  await watcher.stop();
  rmSync(join(ours, "node_modules"), { recursive: true });
  note("check, no cache", timed(ours, gen(...CTRL, "--check"), UP_TO_DATE));

  const protos = newProtoProject();
  note(
    "buf",
    timed(protos, [node, join(modules, "@bufbuild/buf/bin/buf"), "generate", "manifest/protobuf"]),
  );
  note("pb", timed(protos, gen("pb", "-I", "third_party"), /^created/));
}

for (let round = 1; round <= Math.min(ROUNDS, 3); round++) {
  console.error(`Memory and scale, round ${round}`);
  note("tsoa memory", peakMemory(newProject("tsoa"), tsoa));
  note("memory", peakMemory(newProject("gen"), gen(...CTRL)));
  note("large", timed(newProject("gen", 1000), gen(...CTRL), /^created/));
  note("large memory", peakMemory(newProject("gen", 1000), gen(...CTRL)));
}

const ROWS = [
  ["Cold: no cache, no output", "cold", "tsoa", "tsoa"],
  ["The same", "cold", "gf, cold", "gf cold"],
  ["`--check`, no cache", "check, no cache", "tsoa", "tsoa"],
  ["First rerun", "first rerun", "gf, rerun", "gf rerun"],
  ["Later reruns", "rerun", "gf, rerun", "gf rerun"],
  ["`--check`, nothing changed", "check", "gf, rerun", "gf rerun"],
  ["`--watchFile` after one edit", "hook", "gf, rerun", "gf rerun"],
  ["`--watch`, from save to written", "watch", "gf, rerun", "gf rerun"],
  ["`gen pb`, cold", "pb", "buf", "buf"],
  ["Peak memory, cold", "memory", "tsoa", "tsoa memory"],
  ["Cold, 10,000 operations", "large", "gfgen, 1,000", "cold"],
  ["Peak memory, 10,000 operations", "large memory", "gfgen, 1,000", "memory"],
];
const shown = (name) =>
  `${Math.round(median(samples[name])).toLocaleString("en")} ${name.includes("memory") ? "MB" : "ms"}`;
console.log("| Run | gfgen | Peer | Peer's | Ratio |\n| --- | --- | --- | --- | --- |");
for (const [title, ours, peer, theirs] of ROWS) {
  console.log(
    `| ${title} | ${shown(ours)} | ${peer} | ${shown(theirs)} | ${(median(samples[ours]) / median(samples[theirs])).toFixed(2)} |`,
  );
}
