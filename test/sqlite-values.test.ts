// SQLite files that other programs wrote: their forms of time, their loose types, and their pragmas.
import { copyFileSync } from "node:fs";
import { database } from "gfgen/db";
import { sql } from "kysely";
import { describe, expect, onTestFinished, test } from "vitest";
import { daoOn } from "./support/database-suite.js";
import { Project } from "./support/project.js";
import { runOnSqlite, sqlite } from "./support/sqlite.js";

const TIMES = ["2024-01-01T20:00:00Z", "2024-01-02T03:00:00Z", "2024-01-02T10:00:00Z"].map(
  (text) => new Date(text),
);
const clock = (date: Date, hours = 0) =>
  new Date(date.getTime() + hours * 3_600_000).toISOString().slice(0, 19).replace("T", " ");

const FORMS: Record<string, (date: Date) => string | number> = {
  "SQLite's own text": (date) => clock(date),
  milliseconds: (date) => date.getTime(),
  seconds: (date) => date.getTime() / 1000,
  "ISO text": (date) => date.toISOString(),
  "padded text": (date) => `${clock(date)}.000000`,
  "text with an offset": (date) => `${clock(date, 8)}+08:00`,
  "Go's own text": (date) => `${clock(date, -5)} -0500 EST m=+0.0${date.getUTCHours()}`,
  "Julian days": (date) => date.getTime() / 86_400_000 + 2_440_587.5,
};
const MIXED = (date: Date) =>
  [FORMS["ISO text"], FORMS["text with an offset"], FORMS["milliseconds"]][TIMES.indexOf(date)](
    date,
  );

describe.each([...Object.entries(FORMS), ["several forms", MIXED] as const])(
  "times stored as %s",
  (name, print) => {
    // The rows come after the DAO is generated, as in production.
    async function filled() {
      const made = await daoOn(sqlite, [
        "create table t (id integer primary key, at datetime, never datetime)",
        "create index by_at on t (at)",
      ]);
      for (const date of TIMES) {
        await sql`insert into t (at) values (${print(date)})`.execute(made.raw);
      }
      const ids = async (narrow: (query: any) => any) =>
        (await narrow(made.rows.select()).execute()).map(({ id }: any) => id).join();
      return { ...made, ids };
    }

    test("are compared, ordered and written back as the times that they are", async () => {
      const { rows, ids, column } = await filled();
      const [first, second, third] = TIMES;
      const where = (...filter: unknown[]) => ids((query) => query.where(...filter).orderBy("id"));
      expect({
        after: await where("at", ">", second),
        until: await where("at", "<=", second),
        at: await where("at", "=", second),
        among: await where("at", "in", [first, third]),
        between: await where((eb: any) => eb.between("at", second, third)),
        page: await where((eb: any) => eb(eb.refTuple("at", "id"), ">", eb.tuple(second, 1))),
        raw: await where("at", ">", sql`datetime('2024-01-02 03:00')`),
        mirrored: await where((eb: any) => eb(eb.val(second), "<", eb.ref("at"))),
        halfASecondOn: await where("at", ">=", new Date(second.getTime() + 500)),
        coalesced: await where((eb: any) => eb(eb.fn.coalesce("never", "at"), ">", second)),
        joined: await ids((query) =>
          query.where("at", "=", (eb: any) =>
            eb.selectFrom("t as o").select("o.at").where("o.id", "=", 2),
          ),
        ),
        inEarly1970: await where("at", ">", new Date(86_400_000)),
        sinceEver: await where("at", ">", new Date(0)),
        newest: await ids((query) => query.orderBy("at", "desc")),
      }).toEqual({
        after: "3",
        until: "1,2",
        at: "2",
        among: "1,3",
        between: "2,3",
        page: "2,3",
        raw: "3",
        mirrored: "3",
        halfASecondOn: "3",
        coalesced: "3",
        joined: "2",
        inEarly1970: "1,2,3",
        sinceEver: "1,2,3",
        newest: "3,2,1",
      });

      const all = await rows.select().orderBy("id").execute();
      expect(all.map(({ at }: any) => at)).toEqual(TIMES);
      for (const row of all) await rows.update(row.id, row);
      expect(await column("select at from t order by id")).toEqual(TIMES.map(print));

      const at = new Date("2024-01-02T04:00:00Z");
      expect(await rows.insert({ at })).toEqual({ id: 4, at, never: null });
      expect(await ids((query) => query.orderBy("at"))).toBe("1,2,4,3");
      const written =
        { "several forms": at.getTime() }[name] ??
        (/padded|Go's|Julian/.test(name) ? clock(at) : print(at));
      expect(await column("select at from t where id = 4")).toEqual([written]);
    });
  },
);

test.each(["milliseconds", "padded text"])(
  "an index still serves times stored as %s",
  async (name) => {
    const { rows, raw, group, column } = await daoOn(sqlite, [
      "create table t (id integer primary key, at datetime, n)",
      "create index by_at on t (at)",
    ]);
    await sql`insert into t (at) values (${FORMS[name](TIMES[0])})`.execute(raw);
    let sent = "";
    database(group, { hooks: [{ before: (query) => (sent ||= query.sql) }] });
    await rows.select().where("at", ">", TIMES[0]).orderBy("at").execute();
    const plan = await sql.raw<any>(`explain query plan ${sent}`).execute(raw);
    expect(plan.rows.map(({ detail }) => detail)).toEqual(["SEARCH t USING INDEX by_at (at>?)"]);
    expect(await column("select count(*) from t")).toEqual([1]);
  },
);

test("times in several forms are ordered in a join, and a view of them needs nothing of gfgen's", async () => {
  const { db, column } = await daoOn(sqlite, [
    "create table t (id integer primary key, at datetime)",
    "insert into t values (1, '2024-01-01 10:00:00'), (2, '2024-01-01T09:00:00.000Z')",
  ]);
  const joined = db
    .selectFrom("t")
    .innerJoin("t as o", "o.id", "t.id")
    .selectAll("t")
    .orderBy("at");
  expect(await joined.execute()).toMatchObject([{ id: 2 }, { id: 1 }]);
  await db.schema.createView("v").as(joined).execute();
  expect(await column("select sql from sqlite_schema where name = 'v'")).toEqual([
    expect.stringMatching(/order by "at"$/),
  ]);
});

test("a column that was empty gets its form from another program, with or without a rowid", async () => {
  const { rows, link } = await daoOn(sqlite, [
    "create table t (id int primary key, at datetime) without rowid",
  ]);
  const later = () => rows.select().where("at", ">", new Date("1970-06-01Z")).execute();
  expect(await later()).toEqual([]);
  runOnSqlite(/\((.*)\)/.exec(link)![1], "insert into t values (1, 31536000000)");
  expect(await later()).toEqual([{ id: 1, at: new Date("1971-01-01Z") }]);
});

test("an insert that SQLite ignores is an error, and a view that fails is still generated", async () => {
  const { rows, project } = await daoOn(sqlite, [
    "create table t (id text primary key on conflict ignore, n int)",
    "insert into t values ('not JSON', 1)",
    "create view v as select n from t where json_extract(id, '$.a') = 1",
  ]);
  await expect(rows.insert({ id: "not JSON", n: 2 })).rejects.toThrow("No new row of t");
  expect(project.has("internal/dao/v.ts")).toBe(true);
});

test("a form that another writer brings later is noticed", async () => {
  const { rows, run } = await daoOn(sqlite, [
    "create table t (id integer primary key, at datetime)",
  ]);
  await rows.insert({ at: TIMES[0] });
  const later = () => rows.select().where("at", ">", TIMES[0]).execute();
  expect(await later()).toEqual([]);
  await run(`insert into t (at) values (${TIMES[1].getTime()})`);
  expect(await later()).toEqual([{ id: 2, at: TIMES[1] }]);
});

test("an integer that is mapped to Date may hold milliseconds, and any year", async () => {
  const { rows } = await daoOn(
    sqlite,
    [
      "create table t (id integer primary key, at integer)",
      `insert into t values (1, ${TIMES[1].getTime()})`,
    ],
    { fieldMapping: { "t.at": "Date" } },
  );
  const early = new Date("1971-01-01Z");
  expect(await rows.insert({ at: early })).toEqual({ id: 2, at: early });
  expect(await rows.select().where("at", ">", TIMES[0]).execute()).toEqual([
    { id: 1, at: TIMES[1] },
  ]);
  expect(await rows.select().where("at", "<", TIMES[0]).execute()).toEqual([{ id: 2, at: early }]);
});

test("a new entity fits the values that its columns hold, and each goes back unchanged", async () => {
  const { rows, project, column, run } = await daoOn(sqlite, [
    "create table t (id integer primary key, since integer, count int, is_on boolean, at datetime, uuid uuid, data blob)",
    "create table child (id integer primary key, t_id integer references t)",
    "insert into t values (1541815603606036480, 1704164645123, '', 't', '', x'00ff', 'text')",
  ]);
  project.write({
    "use.ts": `import type { TInit } from "./api/pbentity/t.pb.js";
      import { childDao } from "./internal/dao/child.js";
      import { tDao } from "./internal/dao/t.js";
      const row = await tDao.insert({});
      export const message: TInit = row;
      await childDao.insert({ tId: row.id });`,
  });
  for (const command of ["pbentity", "pb"]) await project.generate("", command);
  expect(project.compile("--noEmit")).toEqual([]);

  const row = await rows.find(1541815603606036480n);
  expect(row).toMatchObject({
    id: 1541815603606036480n,
    since: 1704164645123,
    count: "",
    isOn: "t",
    at: "",
    uuid: new Uint8Array([0, 255]),
  });
  const { T } = await project.import("api/pbentity/t.pb.ts");
  expect(T.decode(T.encode(row))).toEqual(row);
  const dump = () =>
    column(
      "select quote(id) || quote(since) || quote(count) || quote(is_on) || quote(at) || quote(uuid) || quote(data) from t",
    );
  const before = await dump();
  await run("delete from t");
  await rows.insert(row);
  expect(await dump()).toEqual(before);
  expect(await rows.insert({})).toMatchObject({ id: 1541815603606036481n });
});

test("a column whose declared type changes gets the new type", async () => {
  const { project, run } = await daoOn(sqlite, ["create table t (a text, b bigint)"]);
  await project.generate("", "pbentity");
  await run("drop table t", "create table t (a int, b int)");
  for (const command of ["dao", "pbentity"]) await project.generate("", command);
  expect(project.read("internal/model/entity/t.ts")).toContain(
    "a: number | null;\n  b: number | null;",
  );
  expect(project.read("manifest/protobuf/pbentity/t.proto")).toContain(
    "int32 A = 1;\n  optional int32 B = 2;",
  );
});

describe("a link's query", () => {
  function opened(query: string, setUp = "create table t (a)") {
    const path = new Project().path("app.db");
    runOnSqlite(path, setUp);
    const db = database<any>(path, { nodes: [`${path}?${query}`] });
    onTestFinished(() => db.destroy());
    const pragma = async (name: string) =>
      Object.values((await sql.raw<object>(`pragma ${name}`).execute(db)).rows[0])[0];
    return { db, path, pragma };
  }

  test.each([
    "journal_mode=WAL&busy_timeout=100&foreign_keys=off",
    "_journal=WAL&_timeout=100&_fk=0",
    "_pragma=journal_mode(WAL)&_pragma=busy_timeout(100)&_pragma=foreign_keys=0",
  ])("sets pragmas: %s", async (query) => {
    const { pragma } = opened(query);
    expect(
      await Promise.all(
        ["journal_mode", "busy_timeout", "foreign_keys", "synchronous"].map(pragma),
      ),
    ).toEqual(["wal", 100, 0, 2]);
  });

  test("is refused for a journal mode that SQLite does not take", async () => {
    await expect(opened("journal_mode=wall").pragma("journal_mode")).rejects.toThrow(
      "its journal_mode cannot be wall",
    );
  });

  test("can make the file read-only", async () => {
    await expect(opened("mode=ro").db.insertInto("t").values({ a: 1 }).execute()).rejects.toThrow(
      "readonly",
    );
  });

  test("need not say that a file is in WAL mode, and the file is whole once it is closed", async () => {
    const { db, path } = opened("timezone=UTC", "pragma journal_mode = wal; create table t (a)");
    await db.insertInto("t").values({ a: 1 }).execute();
    await db.destroy();
    copyFileSync(path, `${path}.copy.db`);
    const copy = database<any>(`${path} copy`, { nodes: [`${path}.copy.db`] });
    expect(await copy.selectFrom("t").selectAll().execute()).toEqual([{ a: 1 }]);
    await copy.destroy();
  });
});

test("a write after one that found the file locked is committed", async () => {
  const path = new Project().path("app.db");
  runOnSqlite(path, "create table t (a)");
  const [own, other] = ["own", "other"].map((name) =>
    database<any>(name, { nodes: [`${path}?busy_timeout=1`] }),
  );
  await other.transaction().execute(async (trx) => {
    await trx.insertInto("t").values({ a: 1 }).execute();
    await expect(own.insertInto("t").values({ a: 2 }).execute()).rejects.toThrow(
      "database is locked",
    );
  });
  await sql`insert into t values (3)`.execute(own);
  expect(await other.selectFrom("t").selectAll().execute()).toEqual([{ a: 1 }, { a: 3 }]);
  await Promise.all([own.destroy(), other.destroy()]);
});

test("text that is not UTF-8 is read with replacement characters", async () => {
  const { rows } = await daoOn(sqlite, [
    "create table t (a text)",
    "insert into t values (cast(x'61eda0bd' as text))",
  ]);
  expect(await rows.select().execute()).toEqual([{ a: expect.stringMatching(/^a\uFFFD+$/) }]);
});
