// What only MySQL has: zero dates, keys that it does not return, and tables that cannot roll back.
import { sql } from "kysely";
import { expect, test } from "vitest";
import { daoOn } from "../support/database-suite.js";
import { startMariaDb } from "./database-servers.js";

const mariadb = await startMariaDb();
const leniently = (statement: string) => `set statement sql_mode = '' for ${statement}`;

test("a zero date is read, and is written back as it was, though the server refuses new ones", async () => {
  const { rows, run, column } = await daoOn(mariadb, [
    leniently(
      "create table t (id int primary key, at datetime not null default '0000-00-00 00:00:00', day date, month date, first datetime)",
    ),
    leniently(
      "insert into t (id, day, month, first) values (1, '0000-00-00', '2020-05-00', '0001-01-01')",
    ),
  ]);
  const zero = new Date("0001-01-01T00:00:00Z");
  const row = await rows.find(1);
  expect(row).toEqual({ id: 1, at: zero, day: zero, month: new Date("2020-05-01Z"), first: zero });
  expect(await rows.select().where("at", "=", zero).execute()).toEqual([row]);

  await run("delete from t");
  await rows.insert(row);
  // As when a row comes back through JSON.
  await rows.insert({ id: 2, at: zero, first: zero });
  expect(await column("select concat_ws(', ', at, day, month, first) from t")).toEqual([
    "0000-00-00 00:00:00, 0000-00-00, 2020-05-00, 0001-01-01 00:00:00",
    "0000-00-00 00:00:00, 0001-01-01 00:00:00",
  ]);
  expect(await column("select @@sql_mode")).toEqual([expect.stringContaining("NO_ZERO_DATE")]);
});

test("a row is found by its new number, though the time in its key was rounded or left out", async () => {
  const { rows } = await daoOn(mariadb, [
    "create table t (id int auto_increment, at datetime not null default current_timestamp, primary key (id, at))",
  ]);
  for (const row of [await rows.insert({}), await rows.insert({ at: new Date(1234) })]) {
    expect(await rows.find(row)).toEqual(row);
  }
});

test("a row whose key was rounded is not stored", async () => {
  const { rows, column } = await daoOn(mariadb, [
    "create table t (price decimal(5, 1) primary key)",
  ]);
  await expect(rows.insert({ price: "1.25" })).rejects.toThrow("the insert was rolled back");
  expect(await column("select count(*) from t")).toEqual([0]);
});

test("an insert keeps the tables that the user has locked", async () => {
  const { rows, db, column } = await daoOn(mariadb, [
    "create table t (id int auto_increment primary key)",
  ]);
  await db.connection().execute(async (one: any) => {
    await sql`lock tables t write`.execute(one);
    await rows.with(one).insert({});
    await expect(
      column("set statement lock_wait_timeout = 0 for select id from t"),
    ).rejects.toThrow("Lock wait timeout");
    await sql`unlock tables`.execute(one);
  });
  expect(await column("select id from t")).toEqual([1]);
});

test("a key that only the database knows is refused before a MyISAM row is written", async () => {
  const { rows, column } = await daoOn(mariadb, [
    "create table t (id char(36) primary key default uuid()) engine = MyISAM",
  ]);
  await expect(rows.insert({})).rejects.toThrow("insert it with a value");
  expect(await column("select count(*) from t")).toEqual([0]);
});

test("a view that fails when it is run is still generated", async () => {
  const { project } = await daoOn(mariadb, [
    "create table t (flag tinyint(1))",
    "insert into t values (0), (1)",
    "create view v as select flag from t where flag = (select flag from t)",
  ]);
  expect(project.read("internal/model/entity/v.ts")).toContain("flag: boolean");
});

test("a MyISAM row that cannot be read back is taken out again", async () => {
  const { rows, column } = await daoOn(
    mariadb,
    [
      "create table t (id int auto_increment primary key, flag tinyint(1) default 2) engine = MyISAM",
    ],
    { typeMapping: { "tinyint(1)": "boolean" } },
  );
  await expect(rows.insert({})).rejects.toThrow("t.flag");
  expect(await column("select count(*) from t")).toEqual([0]);
});
