// On every kind of database: what is read can be written back, and a throw means that nothing was stored.
import { sql } from "kysely";
import { describe, expect, test } from "vitest";
import { daoOn, ddlFor, type Server } from "./database-suite.js";

export function valuesSuite(server: Server) {
  const { engine } = server;
  const { serial } = ddlFor(engine);
  const per = (sqlite: string, pgsql: string, mysql: string) => ({ sqlite, pgsql, mysql })[engine];
  const FINE = per("datetime", "timestamptz", "datetime(6)");
  const asText = (column: string) => `cast(${column} as ${per("text", "text", "char")})`;

  describe("a time with microseconds", () => {
    const statements = [
      `create table t (id int not null, at ${FINE} not null default '2024-01-02 03:04:05.123456', seen ${FINE}, n int, primary key (id, at))`,
    ];

    test("finds its row, as a key and as an optimistic lock", async () => {
      const { rows, db, run, column } = await daoOn(server, statements);
      await run(
        "insert into t (id) values (1)",
        "insert into t (id, at) values (1, '2024-01-02 03:04:05.123')",
      );
      const [, row] = await rows.select().orderBy("at").execute();
      expect(row.at).toEqual(new Date("2024-01-02T03:04:05.123Z"));
      const lock = db.updateTable("t").set({ n: 5 }).where("at", "=", row.at);
      expect((await lock.executeTakeFirst()).numUpdatedRows).toBe(1n);
      expect(await column("select n from t order by at")).toEqual([null, 5]);
      expect(await rows.find(row)).toEqual({ ...row, n: 5 });
      expect(await rows.delete(row)).toBe(true);
      expect(await rows.select().execute()).toMatchObject([{ n: null }]);
    });

    test("keeps them in another column, until the Date is changed", async () => {
      const { rows, run, column } = await daoOn(server, statements);
      await run("insert into t (id) values (1)");
      const [row] = await rows.select().execute();
      await rows.update(row, { seen: row.at });
      expect(await column("select count(*) from t where seen = at")).toEqual([1]);
      row.at.setUTCMilliseconds(500);
      await rows.insert({ id: 2, at: row.at });
      expect(await column(`select ${asText("at")} from t where id = 2`)).toEqual([
        expect.stringMatching(/05\.50*(?:\+00)?$/),
      ]);
    });

    test("is exact when it is mapped to a string", async () => {
      const { rows, run } = await daoOn(server, statements, { fieldMapping: { "t.at": "string" } });
      await run("insert into t (id) values (1)");
      const [row] = await rows.select().execute();
      expect(row.at).toBe("2024-01-02 03:04:05.123456");
      expect(await rows.find(row)).toEqual(row);
    });
  });

  describe("an insert whose row cannot be read back", () => {
    const unreadable = () =>
      daoOn(
        server,
        [`create table t (id ${serial}, tags varchar(20) not null default 'no JSON')`],
        {
          fieldMapping: { "t.tags": "string[]" },
        },
      );

    test("stores nothing", async () => {
      const { rows, db, column } = await unreadable();
      await expect(rows.insert({})).rejects.toThrow("give t.tags another type in fieldMapping");
      const returning = db.insertInto("t").values({ id: 5 }).returningAll();
      await expect(returning.execute()).rejects.toThrow("t.tags");
      expect(await column("select count(*) from t")).toEqual([0]);
    });

    test("leaves the rest of its transaction, also when they run at once", async () => {
      const { rows, db, column } = await unreadable();
      const outcomes = await db
        .transaction()
        .execute((trx: any) =>
          Promise.allSettled(
            [{ tags: ["a"] }, {}, { tags: ["b"] }].map((row) => rows.with(trx).insert(row)),
          ),
        );
      expect(outcomes.map(({ status }: any) => status)).toEqual([
        "fulfilled",
        "rejected",
        "fulfilled",
      ]);
      expect(await column("select tags from t order by id")).toEqual(['["a"]', '["b"]']);
    });
  });

  test("an insert does not commit a transaction that raw SQL began", async () => {
    const { rows, db, column } = await daoOn(server, [`create table t (id ${serial})`]);
    await db.connection().execute(async (one: any) => {
      await sql`begin`.execute(one);
      await rows.with(one).insert({});
      await sql`rollback`.execute(one);
    });
    expect(await column("select count(*) from t")).toEqual([0]);
  });

  test("a row that is passed on whole leaves out what the database computes", async () => {
    const id = engine === "pgsql" ? "int generated always as identity primary key" : serial;
    const { rows } = await daoOn(server, [
      `create table t (id ${id}, n int, twice int generated always as (n * 2) stored)`,
    ]);
    const row = await rows.insert({ n: 1 });
    expect(await rows.update(row.id, { ...row, n: 2 })).toBe(true);
    expect(await rows.insert({ n: 3, twice: 0 })).toEqual({ id: 2, n: 3, twice: 6 });
    expect(await rows.find(1)).toEqual({ id: 1, n: 2, twice: 4 });
  });

  test("parsed JSON goes back with its long numbers, unless it was changed", async () => {
    const { rows, run, column } = await daoOn(server, [`create table t (id ${serial}, doc json)`], {
      gJsonSupport: true,
    });
    await run(`insert into t (doc) values ('{"n": 9007199254740993, "m": 1}')`);
    const row = await rows.find(1);
    await rows.update(1, row);
    const stored = () => column(`select ${asText("doc")} from t`);
    expect(await stored()).toEqual(['{"n": 9007199254740993, "m": 1}']);
    row.doc.n = 2;
    await rows.update(1, row);
    expect(await stored()).toEqual(['{"n":2,"m":1}']);
  });

  test("a sum with a bigint is exact beyond 2^53", async () => {
    const { rows, db } = await daoOn(server, [`create table t (id ${serial}, n bigint)`]);
    await rows.insert({ n: 2n ** 53n });
    await db
      .updateTable("t")
      .set((eb: any) => ({ n: eb("n", "+", 1n) }))
      .execute();
    expect(await rows.find(1)).toEqual({ id: 1, n: 2n ** 53n + 1n });
  });

  describe.skipIf(engine === "pgsql")("a tinyint(1) that is not a flag", () => {
    const TABLE = `create table t (id ${serial}, is_on tinyint(1), by_default tinyint(1) default 2, by_value tinyint(1))`;
    const ENTITY = "internal/model/entity/t.ts";
    const PROTO = "manifest/protobuf/pbentity/t.proto";

    test("is a number in a new entity, which stays so on an empty database", async () => {
      const { rows, project, run } = await daoOn(server, [
        TABLE,
        "insert into t values (1, 1, 0, -3)",
      ]);
      await project.generate("", "pbentity");
      expect(await rows.find(1)).toEqual({ id: 1, isOn: true, byDefault: 0, byValue: -3 });
      expect(await rows.insert({})).toMatchObject({ byDefault: 2 });
      expect(
        project
          .read(PROTO)
          .match(/\w+(?= \w+ = )/g)
          ?.slice(1),
      ).toEqual(["bool", "int32", "int32"]);
      await run("delete from t");
      for (const command of ["dao", "pbentity"]) {
        expect(await project.generate("--check", command)).toEqual(["Everything is up to date."]);
      }
    });

    test("stays a boolean in an entity that exists, with a note whose mapping works", async () => {
      const { project, run } = await daoOn(server, [TABLE]);
      await project.generate("", "pbentity");
      const before = project.files();
      await run("insert into t values (1, 1, 0, 2)");
      for (const [command, file, type] of [
        ["dao", ENTITY, "byValue: number"],
        ["pbentity", PROTO, "int32 ByValue"],
      ]) {
        const { status, stderr } = await project.gen(`${command} --strict`);
        expect([status, project.read(file)]).toEqual([0, before[file]]);
        expect(stderr).toContain(`${file} - note column-type: t.by_value keeps the type bool`);
        const mapping = /add `(.*)` under/.exec(stderr)![1];
        expect(await project.gen([command, "-fm", `{${mapping}}`])).toMatchObject({ stderr: "" });
        expect(project.read(file)).toContain(type);
      }
    });
  });
}
