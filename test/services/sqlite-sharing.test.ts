// A SQLite file, with a writer that is killed and with another program that has it open.
// The sqlite3 command line is that other program, and the judge of what is in the file.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { end, launch, untilReady } from "../support/daemon.js";
import { Project } from "../support/project.js";
import { NODE_VERSIONS, nodeOfVersion } from "./nodes.js";

const SEED = Number(process.env["GFGEN_SEED"] ?? 1);
const ROWS = 20_000;

/** Each transaction rewrites 10 MB, which is more than SQLite keeps in memory, and logs its round. */
const WRITER = `
  import { writeSync } from "node:fs";
  import { database } from "gfgen/db";
  const db = database("default", { nodes: [process.argv[2]] });
  for (let left = Number(process.argv[3]); left > 0; left--) {
    const round = await db.transaction().execute(async (trx) => {
      const { round } = await trx.insertInto("log").defaultValues().returningAll().executeTakeFirst();
      writeSync(1, "begun\\n");
      for (let part = 0; part < 4; part++) {
        await trx.updateTable("t").set({ round }).where((eb) => eb(eb("id", "%", 4), "=", part)).execute();
      }
      return round;
    });
    writeSync(1, \`committed \${round}\\n\`);
  }`;

/** Before it can write a time, the runtime reads the column, which must not cost it its place in the queue. */
const TIME_WRITER = `
  import { database } from "gfgen/db";
  import { databaseOf } from "gfgen/internal/db";
  database("default", { nodes: [process.argv[2]] });
  const db = databaseOf("default", { log: { name: "log", primaryKey: [], columns: { at: { type: "datetime" } } } });
  await db.transaction().execute((trx) => trx.insertInto("log").values({ at: new Date() }).execute());`;

function projectWithFile() {
  const project = new Project({ "writer.js": WRITER, "time-writer.js": TIME_WRITER });
  const sqlite3 = (statements: string) =>
    execFileSync("sqlite3", [project.path("app.db"), statements], { encoding: "utf8" }).trim();
  sqlite3(`
    create table log (round integer primary key, at datetime);
    create table t (id integer primary key, round int, filler blob);
    insert into t select value, 0, randomblob(500) from generate_series(1, ${ROWS})`);
  return { project, sqlite3 };
}

describe.each(NODE_VERSIONS)("Node %s", (version) => {
  const startWriter = (project: Project, query: string, rounds: number) =>
    launch(nodeOfVersion(version), ["writer.js", `sqlite:app.db?${query}`, String(rounds)], {
      cwd: project.root,
    });

  test.each(["delete", "wal"])(
    "killed at random points, with journal_mode=%s, keeps just what it committed",
    async (mode) => {
      const { project, sqlite3 } = projectWithFile();
      const query = `journal_mode=${mode}`;
      let leftUnfinished = 0;
      const kills = fc.sample(fc.nat(300), { seed: SEED, numRuns: 8, unbiased: true });
      for (const [at, delay] of kills.entries()) {
        const before = Number(sqlite3("select count(*) from log"));
        const writer = startWriter(project, query, Infinity);
        await untilReady(writer, () => writer.output().includes("begun"));
        await sleep(delay);
        await end(writer);
        const committed = Number(/(\d+)\n(?:begun\n)?$/.exec(writer.output())?.[1] ?? before);
        leftUnfinished += Number(
          readdirSync(project.root).some((name) => /-(?:journal|wal)$/.test(name)),
        );

        // Every other time, gfgen is the first to open the file again, and writes a round of its own.
        const extra = at % 2;
        expect(await once(startWriter(project, query, extra), "close")).toEqual([0, null]);
        expect(sqlite3("pragma integrity_check")).toBe("ok");
        const rounds = Number(sqlite3("select count(*) from log"));
        // It may have been killed between a commit and saying so.
        expect([committed + extra, committed + extra + 1]).toContain(rounds);
        expect(sqlite3("select round, count(*) from t group by round")).toBe(`${rounds}|${ROWS}`);
      }
      expect(leftUnfinished).toBeGreaterThan(0);
    },
  );

  test.each(["delete", "wal"])(
    "with journal_mode=%s, waits for another program's transaction, or says that the file is locked",
    async (mode) => {
      const { project, sqlite3 } = projectWithFile();
      sqlite3(`pragma journal_mode = ${mode}`);
      const other = launch("sqlite3", [project.path("app.db")], { stdio: "pipe" });
      other.stdin!.write(
        "pragma busy_timeout = 60000; begin; insert into log (round) values (100); select 'holding';\n",
      );
      await untilReady(other, () => other.output().includes("holding"));

      const patient = startWriter(project, "busy_timeout=60000", 1);
      const timed = launch(
        nodeOfVersion(version),
        ["time-writer.js", "app.db?busy_timeout=60000"],
        { cwd: project.root },
      );
      const patientEnds = Promise.all([patient, timed].map((writer) => once(writer, "close")));
      await sleep(500);
      const hasty = startWriter(project, "busy_timeout=100", 1);
      expect(await once(hasty, "close")).toEqual([1, null]);
      expect(hasty.output()).toMatch(/database is locked: another connection is using .*app\.db/);
      expect(patient.output()).not.toContain("begun");

      other.stdin!.end("commit;\n");
      expect(await patientEnds).toEqual([
        [0, null],
        [0, null],
      ]);
      expect(sqlite3("select group_concat(round) from log")).toBe("100,101,102");
    },
  );

  test("writes back empty bytes as they were", () => {
    const { project, sqlite3 } = projectWithFile();
    project.write({
      "copier.js": `
        import { database } from "gfgen/db";
        const db = database("default", { nodes: ["app.db"] });
        const { filler } = await db.selectFrom("t").select("filler").where("id", "=", 1).executeTakeFirst();
        await db.updateTable("t").set({ filler }).where("id", "=", 2).execute();`,
    });
    sqlite3("update t set filler = x'' where id = 1");
    execFileSync(nodeOfVersion(version), ["--no-warnings", "copier.js"], { cwd: project.root });
    expect(sqlite3("select quote(filler) from t where id = 2")).toBe("X''");
  });
});
