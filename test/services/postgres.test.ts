// What only PostgreSQL has: its own types, rules, schemas and poolers.
import { database } from "gfgen/db";
import { sql } from "kysely";
import { describe, expect, test } from "vitest";
import { daoOn } from "../support/database-suite.js";
import { startPgBouncer, startPostgres } from "./database-servers.js";

const postgres = await startPostgres();
const poolers = {
  resetting: await startPgBouncer(postgres),
  sharing: await startPgBouncer(postgres, { resets: false }),
};

test("a row is found by a key that has the time of its insert", async () => {
  const { rows } = await daoOn(postgres, [
    "create table t (id serial, at timestamptz default now(), primary key (id, at))",
  ]);
  for (let round = 0; round < 5; round++) {
    const row = await rows.insert({});
    expect(await rows.find(row)).toEqual(row);
  }
});

describe.each(["UTC", "America/New_York"])("in %s", (zone) => {
  const VALUES: [type: string, stored: string, read?: unknown][] = [
    ["date", "infinity", new Date(8.64e15)],
    ["date", "-infinity", new Date(-8.64e15)],
    ["date", "0044-03-15 BC"],
    ["date", "0001-01-01 BC"],
    ["date", "12345-01-01"],
    ["timestamp", "0044-03-15 12:00:00.000001 BC"],
    ["timestamptz", "0044-03-15 12:00:00+00 BC", new Date("-000043-03-15T12:00:00Z")],
    ["timestamptz", "2024-11-03 06:30:00.000001+00", new Date("2024-11-03T06:30:00Z")],
    ["timestamptz", "infinity", new Date(8.64e15)],
    ["date[]", '{infinity,"0044-03-15 BC",NULL}'],
    ["moment[]", '{infinity,"2024-01-01 00:00:00.000001+00"}'],
    ["timestamptz[][]", '{{"2024-01-01 00:00:00.000001+00"}}', [[new Date("2024-01-01Z")]]],
    ["box[]", "{(1,1),(0,0);(3,3),(2,2)}", ["(1,1),(0,0)", "(3,3),(2,2)"]],
    [
      "int[][]",
      "{{1,2},{3,4}}",
      [
        [1, 2],
        [3, 4],
      ],
    ],
    ["bytea[][]", '{{"\\\\x00ff"}}', [[new Uint8Array([0, 255])]]],
    ["int2vector", "1 2", "1 2"],
    ["float8", "-0", -0],
    ["float8", "NaN", NaN],
    ["real", "16777216"],
  ];
  /** No Date or list can stand for these, so only the value that was read can write them. */
  const INEXPRESSIBLE: typeof VALUES = [
    ["timestamp", "2024-03-10 02:30:00"],
    ["timestamp", "294276-01-01 00:00:00"],
    ["int[]", "[0:1]={7,8}", [7, 8]],
  ];
  const all = [...VALUES, ...INEXPRESSIBLE];
  const columns = (prefix: string) => all.map(([type], at) => `${prefix}${at} ${type}`);

  test("awkward values are unchanged when they are written back, or to another column", async () => {
    const { rows, raw, run } = await daoOn(
      postgres,
      [
        "create domain moment as timestamptz",
        `create table t (id int primary key, ${[...columns("a"), ...columns("b")].join()})`,
        `insert into t values (1, ${all.map(([, stored]) => `'${stored}'`).join()})`,
      ],
      {},
      `?timezone=${zone}`,
    );
    const texts = async (prefix: string, some: typeof VALUES) => {
      const list = some.map((_, at) => `${prefix}${at}::text`).join();
      return Object.values((await sql.raw<object>(`select ${list} from t`).execute(raw)).rows[0]);
    };
    const before = await texts("a", all);
    const row = await rows.find(1);
    expect(all.flatMap((value, at) => (value.length > 2 ? [row[`a${at}`]] : []))).toEqual(
      all.flatMap((value) => value.slice(2)),
    );
    await run("delete from t");
    await rows.insert({
      ...row,
      ...Object.fromEntries(VALUES.map((_, at) => [`b${at}`, row[`a${at}`]])),
    });
    expect(await texts("a", all)).toEqual(before);
    expect(await texts("b", VALUES)).toEqual(before.slice(0, VALUES.length));
  });
});

test("a time that is mapped to a string tells the two passes through an hour apart", async () => {
  const { rows } = await daoOn(
    postgres,
    [
      "create table t (at timestamptz primary key)",
      "insert into t values ('2024-11-03 05:30Z'), ('2024-11-03 06:30Z'), ('2024-11-03 07:30:00.5Z'), ('infinity')",
    ],
    { typeMapping: { timestamptz: "string" } },
    "?timezone=America/New_York",
  );
  const all = await rows.select().orderBy("at").execute();
  expect(all.map(({ at }: any) => at)).toEqual([
    "2024-11-03 01:30:00-04",
    "2024-11-03 01:30:00-05",
    "2024-11-03 02:30:00.500",
    "infinity",
  ]);
  expect(await Promise.all(all.map(({ at }: any) => rows.find(at)))).toEqual(all);
});

test("an array has the levels that it is declared with, unless its entity had one", async () => {
  const { project, run } = await daoOn(postgres, ["create table t (grid int[][], flat int[])"]);
  const entity = () => project.read("internal/model/entity/t.ts").match(/number(?:\[\])+/g);
  expect(entity()).toEqual(["number[][]", "number[]"]);
  await run("alter table t alter flat type int[][]");
  expect((await project.gen("dao")).stderr).toContain('add `"t.flat": "number[][]"`');
  expect(entity()).toEqual(["number[][]", "number[]"]);
  await project.generate("-fm t.flat=number[][]", "dao");
  expect(entity()).toEqual(["number[][]", "number[][]"]);
  expect(project.compile("--noEmit")).toEqual([]);
});

describe("a table whose statements are redirected", () => {
  const PARENT = [
    "create table t (id serial primary key, n int, is_gone boolean default false)",
    "create table child () inherits (t)",
  ];

  test("by rules gives the inserted row, and says whether there was a row", async () => {
    const { rows, column } = await daoOn(postgres, [
      ...PARENT,
      "create rule adding as on insert to t where new.n > 0 do instead insert into child (n) values (new.n)",
      "create rule hiding as on delete to t do instead update t set is_gone = true where id = old.id",
      "create rule refusing as on insert to t where new.n < 0 do instead nothing",
    ]);
    const row = await rows.insert({ n: 5 });
    expect(await column("select id from child")).toEqual([row.id]);
    expect(await rows.insert({ n: 0 })).toMatchObject({ n: 0 });
    expect([await rows.delete(row.id), await rows.delete(99)]).toEqual([true, false]);
    expect(await rows.find(row.id)).toEqual({ ...row, isGone: true });
    await expect(rows.insert({ n: -1 })).rejects.toThrow("the insert was rolled back");
  });

  test("by rules that return, or do nothing, answers as the database does", async () => {
    const { rows } = await daoOn(postgres, [
      "create table t (id uuid primary key default gen_random_uuid(), n int)",
      "create rule hiding as on delete to t do instead update t set n = null where id = old.id",
      "create rule freezing as on update to t where old.n = 1 do instead nothing",
    ]);
    const { id } = await rows.insert({ n: 1 });
    expect(await rows.update(id, { n: 2 })).toBe(false);
  });

  test("by a trigger that drops the row does not give an older one", async () => {
    const { rows } = await daoOn(postgres, [
      ...PARENT,
      "insert into t (id) values (1)",
      "create function drop_it() returns trigger language plpgsql as 'begin return null; end'",
      "create trigger dropping before insert on t for each row execute function drop_it()",
    ]);
    await expect(rows.insert({ id: 1 })).rejects.toThrow("the insert was rolled back");
  });

  test("by a trigger gives the inserted row", async () => {
    const { rows } = await daoOn(postgres, [
      ...PARENT,
      "create function move() returns trigger language plpgsql as 'begin insert into child select new.*; return null; end'",
      "create trigger moving before insert on t for each row execute function move()",
    ]);
    expect(await rows.insert({ n: 5 })).toEqual({ id: 1, n: 5, isGone: false });
  });
});

describe.each([["directly", postgres], ...Object.entries(poolers)])(
  "a namespace, %s",
  (_, server) => {
    const TABLES = ["public", "a"].map(
      (schema) =>
        `create table ${schema}.t (id serial primary key, at timestamp default now(), zone text default current_setting('TimeZone'))`,
    );
    const inSchema = (statements: string[]) =>
      daoOn(server, ["create schema a", ...statements], {}, "?namespace=a&timezone=Europe/Paris");

    test("holds for every statement, and so does the time zone", async () => {
      const { rows, db, column, link, group } = await inSchema(TABLES);
      const ways = [
        () => rows.insert({}),
        () => sql`insert into t default values`.execute(db),
        () =>
          db.transaction().execute((trx: any) => sql`insert into t default values`.execute(trx)),
        () => sql`begin; insert into t default values; commit`.execute(db),
      ];
      const other = database(`${group} other`, {
        nodes: [link.replace(/\?.*/, "?timezone=Asia/Tokyo")],
      });
      const worker = async () => {
        for (let round = 0; round < 20; round++) {
          await ways[round % ways.length]();
          await sql`insert into t default values`.execute(other);
        }
      };
      await Promise.all(Array.from({ length: 10 }, worker));
      await other.destroy();
      const counts = (schema: string) =>
        column(`select zone || ' ' || count(*) from ${schema}.t group by zone`);
      expect([await counts("a"), await counts("public")]).toEqual([
        ["Europe/Paris 200"],
        ["Asia/Tokyo 200"],
      ]);
    });

    test("gives way to a search path that a transaction sets", async () => {
      const { rows, db, column } = await inSchema(TABLES);
      await db.transaction().execute(async (trx: any) => {
        await sql`set local search_path = public`.execute(trx);
        await rows.with(trx).insert({});
      });
      expect(await column("select count(*) from public.t")).toEqual([1]);
    });

    test("finds citext's operators, and generates no table of another schema", async () => {
      const { rows, project } = await inSchema([
        "create extension citext schema public",
        "create table a.t (email public.citext primary key)",
        "create table public.t (email public.citext primary key)",
        "create table public.other (id int)",
      ]);
      await rows.insert({ email: "Ann@example.com" });
      expect(await rows.find("ann@EXAMPLE.com")).toEqual({ email: "Ann@example.com" });
      expect(project.has("internal/dao/other.ts")).toBe(false);
    });
  },
);

test("behind a pooler, a statement that cannot be in a transaction runs, or says why not", async () => {
  const plain = await daoOn(poolers.resetting, ["create table t (a int)"]);
  await plain.run("create index concurrently by_a on t (a)");
  expect(await plain.column("select indexname from pg_indexes where tablename = 't'")).toEqual([
    "by_a",
  ]);
  const named = await daoOn(poolers.resetting, ["create table t (a int)"], {}, "?namespace=public");
  await expect(named.run("vacuum t")).rejects.toThrow("run it on a group that connects directly");
});

test("behind a pooler in statement mode, rows are inserted in the node's zone, and a namespace is refused", async () => {
  const pooler = await startPgBouncer(postgres, { resets: false, mode: "statement" });
  const { rows } = await daoOn(
    pooler,
    ["create table t (id serial primary key, zone text default current_setting('TimeZone'))"],
    {},
    "?timezone=Europe/Paris",
  );
  const inserted = await Promise.all(Array.from({ length: 10 }, () => rows.insert({})));
  expect(new Set(inserted.map(({ zone }) => zone))).toEqual(new Set(["Europe/Paris"]));
  await expect(daoOn(pooler, ["select 1"], {}, "?namespace=a")).rejects.toThrow(
    "set the role's search_path",
  );
});

test("a namespace that does not exist does not fall back to an extension's schema", async () => {
  const { raw, link, group } = await daoOn(postgres, [
    "create extension citext",
    "create table t (a int)",
  ]);
  await raw.destroy();
  database(group, { nodes: [`${link}?namespace=gone`] });
  await expect(sql`insert into t values (1)`.execute(raw)).rejects.toThrow('"t" does not exist');
});

test("a zone that the server knows by another name works", async () => {
  // Node takes IST for India's zone, and no PostgreSQL has a zone of that name.
  const { column } = await daoOn(postgres, ["create table t (a int)"], {}, "?timezone=IST");
  expect(await column("select timestamptz '2024-01-01Z'::text")).toEqual([
    "2024-01-01 05:30:00+05:30",
  ]);
});
