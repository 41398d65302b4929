// What must hold on every kind of database.
import { database } from "gfgen/db";
import { sql } from "kysely";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { compileWithBuf } from "./buf.js";
import { failureOf } from "./grpc.js";
import { type Files, Project } from "./project.js";

export type Engine = "sqlite" | "pgsql" | "mysql";

export interface Server {
  readonly engine: Engine;
  /** Makes an empty database, and gives its link. */
  create(): Promise<string>;
}

const groups: string[] = [];
afterAll(() => Promise.all(groups.map((group) => database(group).destroy())));

/** A project whose config has a group of its own, on a new database with these tables. */
export async function projectOn(
  server: Server,
  statements: readonly string[],
  files: Files = {},
  dao = {},
) {
  const link = await server.create();
  const group = `g${groups.length}`;
  groups.push(group);
  const raw = database<any>(group, { nodes: [link] });
  const run = async (...texts: string[]) => {
    for (const text of texts) await sql.raw(text).execute(raw);
  };
  await run(...statements);
  const project = new Project({
    "manifest/config/config.yaml": JSON.stringify({ database: { [group]: { link } } }),
    "hack/config.yaml": JSON.stringify({
      gfcli: { gen: { dao: { group, ...dao }, pbentity: { group } } },
    }),
    ...files,
  });
  project.install("kysely");
  return {
    project,
    link,
    group,
    raw,
    run,
    db: async () => (await project.import(`internal/dao/${group}.db.ts`)).db,
    dao: async (file: string): Promise<any> =>
      Object.values(await project.import(`internal/dao/${file}.ts`)).find(
        (one) => typeof one === "object",
      ),
  };
}

/** The same, after `gen dao`, with the DAO of its table `t`. `query` is added to the link. */
export async function daoOn(server: Server, statements: readonly string[], dao = {}, query = "") {
  const withQuery = { ...server, create: async () => (await server.create()) + query };
  const made = await projectOn(withQuery, statements, {}, dao);
  await made.project.generate("", "dao");
  /** The first column of a raw query's rows. */
  const column = async (text: string) =>
    (await sql.raw<object>(text).execute(made.raw)).rows.map((row) => Object.values(row)[0]);
  return { ...made, column, db: await made.db(), rows: await made.dao("t") };
}

type Column = readonly [name: string, type: string, comment?: string];

export function ddlFor(engine: Engine) {
  const quote = engine === "mysql" ? "`" : '"';
  const id = (name: string) => quote + name.replaceAll(quote, quote + quote) + quote;
  const text = (value: string) =>
    `'${(engine === "mysql" ? value.replaceAll("\\", "\\\\") : value).replaceAll("'", "''")}'`;
  const serial = {
    sqlite: "integer primary key",
    pgsql: "serial primary key",
    mysql: "int unsigned auto_increment primary key",
  }[engine];

  /** Each database has its own way with comments. */
  function table(name: string, columns: readonly Column[], comment = "", constraints = "") {
    const noted = (note = "") =>
      ({
        sqlite: note && `/* ${note.replaceAll("*/", "* /")} */`,
        mysql: `comment ${text(note)}`,
        pgsql: "",
      })[engine];
    const lines = columns.map(([column, type, note]) => `${id(column)} ${type} ${noted(note)}`);
    const [before, after] =
      engine === "mysql" ? ["", `${noted(comment)} charset utf8mb4`] : [noted(comment), ""];
    const comments = [
      `comment on table ${id(name)} is ${text(comment)}`,
      ...columns.map(
        ([column, , note = ""]) => `comment on column ${id(name)}.${id(column)} is ${text(note)}`,
      ),
    ];
    return [
      `create table ${id(name)} ( ${before}\n${[...lines, constraints].filter(Boolean).join(",\n")}\n) ${after}`,
      ...(engine === "pgsql" ? comments : []),
    ];
  }
  return { id, serial, table };
}

export const NASTY =
  'it\'s "so" `odd` ${x} {{y}} \\ </script> */ \u2028 中文 @v required\nv:email\nnv';

export function databaseSuite(server: Server) {
  const { engine } = server;
  const { serial, table, id } = ddlFor(engine);
  const per = (sqlite: string, pgsql: string, mysql: string) => ({ sqlite, pgsql, mysql })[engine];
  const DATETIME = per("datetime", "timestamp", "datetime(3)");
  const USERS = table(
    "t_users",
    [
      ["id", serial],
      ["user_name", "varchar(45) not null unique", "Login name"],
      ["created_at", `${DATETIME} not null default current_timestamp${per("", "", "(3)")}`],
    ],
    "People",
  );
  const ORDERS = table("t_orders", [
    ["id", serial],
    ["user_id", "int not null"],
    ["total", "bigint not null"],
    ["paid_at", DATETIME],
  ]);
  async function shop(files: Files = {}) {
    const made = await projectOn(server, [...USERS, ...ORDERS], files, { removePrefix: "t_" });
    await made.project.generate("", "dao");
    return {
      ...made,
      db: await made.db(),
      users: await made.dao("users"),
      orders: await made.dao("orders"),
    };
  }

  test("each column's value is of its declared type, exactly", async () => {
    const mood = per("text check (mood in ('ok', 'it''s bad'))", "mood", "enum('ok', 'it''s bad')");
    const arrays: Column[] = [
      ["ids", "bigint[]"],
      ["words", "text[]"],
      ["moods", "mood[]"],
      ["prices", "numeric[]"],
      ["times", "timestamp[]"],
      ["code", "code"],
    ];
    const columns: Column[] = [
      ["id", serial],
      ["small", "smallint"],
      ["big", "bigint"],
      ["price", "decimal(10,2)"],
      ["precise", "decimal(40,20)"],
      ["ratio", "double precision"],
      ["is_on", "boolean"],
      ["bit_on", "bit(1)"],
      ["mood", mood],
      ["bytes", per("blob", "bytea", "blob")],
      ["day", "date"],
      ["at", DATETIME],
      ["zoned", per("timestamp", "timestamptz", "timestamp(3) null")],
      ["clock", "time"],
      ["text", "text"],
      ["doc", "json"],
      ["twice", `int generated always as (small * 2) stored`],
      ...(engine === "pgsql" ? arrays : []),
    ];
    const types = ["create type mood as enum ('ok', 'it''s bad')", "create domain code as bigint"];
    const { project, dao, db } = await projectOn(
      server,
      [...(engine === "pgsql" ? types : []), ...table("kinds", columns)],
      {
        "use.ts": `
        import type { KindsInit } from "./api/pbentity/kinds.pb.js";
        import { kindsDao } from "./internal/dao/kinds.js";
        const row = await kindsDao.insert({ mood: "it's bad" });
        export const message: KindsInit = row;
        export const values: (readonly [bigint, string, boolean, Date, Uint8Array] | undefined)[] = [
          row.big && row.price && row.isOn && row.at && row.bytes ? [row.big, row.price, row.isOn, row.at, row.bytes] : undefined,
        ];
        // @ts-expect-error: it is not one of the enum's.
        await kindsDao.update(row.id, { mood: "other" });
        // @ts-expect-error: the database computes it.
        await kindsDao.update(row.id, { twice: 2 });`,
      },
    );
    for (const command of ["dao", "pbentity", "pb"]) await project.generate("", command);
    expect(project.compile("--noEmit")).toEqual([]);

    const at = new Date("2024-02-29T23:59:58.123Z");
    const values = {
      small: -7,
      big: 2n ** 63n - 1n,
      price: "1.50",
      precise: "12345678901234567890.12345678901234567890",
      ratio: 0.1,
      isOn: true,
      bitOn: false,
      mood: "it's bad",
      bytes: new Uint8Array([0, 255, 39]),
      day: new Date("0987-06-05Z"),
      at,
      zoned: at,
      clock: "23:59:58",
      text: `${NASTY} ? $1 😀`,
      doc: '{"n": 9007199254740993}',
      ...(engine === "pgsql" && {
        ids: [1n, 2n ** 62n],
        words: ["a,b", "NULL", '"\\', ""],
        moods: ["it's bad", "ok"],
        prices: ["0.10000000000000000001"],
        times: [at],
        code: 5n,
      }),
    };
    const kinds = await dao("kinds");
    expect(await kinds.insert(values)).toStrictEqual({ id: 1, ...values, twice: -14 });
    expect(await kinds.find(1)).toStrictEqual({ id: 1, ...values, twice: -14 });
    for (const [key, value] of Object.entries(values).filter(([name]) => name !== "doc")) {
      expect(await kinds.select().where(key, "=", value).execute(), key).toHaveLength(1);
    }
    const nulls = Object.fromEntries(Object.keys(values).map((key) => [key, null]));
    expect(await kinds.insert({})).toStrictEqual({ id: 2, ...nulls, twice: null });
    expect(await kinds.update(2, { big: 1n, precise: "0.0000001", isOn: false })).toBe(true);
    expect(await kinds.find(2)).toMatchObject({
      big: 1n,
      precise: "0.00000010000000000000",
      isOn: false,
    });

    for (const precise of [
      "1234567890123450000",
      ...(engine === "sqlite" ? [] : ["12345678901234567.1234567891"]),
    ]) {
      await kinds.update(2, { precise });
      expect((await kinds.find(2)).precise.replace(/\.?0{10,20}$/, "")).toBe(precise);
    }
    await (
      await db()
    )
      .updateTable("kinds")
      .set((eb: any) => ({ precise: eb("precise", "+", "0.01") }))
      .where("id", "=", 2)
      .execute();
    expect(
      engine === "sqlite" ||
        (await kinds.find(2)).precise === "12345678901234567.13345678910000000000",
    ).toBe(true);

    const { Kinds } = await project.import("api/pbentity/kinds.pb.ts");
    expect(Kinds.decode(Kinds.encode(await kinds.find(1)))).toMatchObject(values);
  });

  test("sell_spec gives back its JSON lists, and mapped types are converted", async () => {
    const columns: Column[] = [
      ["id", serial],
      ["product", "varchar(45) not null"],
      ["resources", "json not null"],
      ["shards", "json not null"],
      ["replicas", "text not null"],
      ["limits", "json"],
      ["cost", "decimal(10,2)"],
      ["seen", "int"],
      ["tier", "int not null default 1"],
    ];
    const fieldMapping = {
      "sell_spec.resources": { type: "[]string" },
      "sell_spec.shards": "number[]",
      "sell_spec.replicas": "number[]",
      "sell_spec.limits": { type: "Record<string, SellSpec>", import: "model/types.ts" },
      "sell_spec.seen": "Date",
      "sell_spec.tier": { type: "Tier", import: "./model/types.js" },
    };
    const { project, dao, raw, ...made } = await projectOn(
      server,
      table("sell_spec", columns),
      { "model/types.ts": "export interface SellSpec { max: number }\nexport type Tier = 1 | 2;" },
      { fieldMapping, typeMapping: { decimal: { type: "float64" } } },
    );
    await project.generate("", "dao");
    expect(project.compile("--noEmit")).toEqual([]);
    const specs = await dao("sell_spec");
    const spec = {
      product: "redis",
      resources: ["1:2", "2:4"],
      shards: [1, 3, 128],
      replicas: [],
      limits: { a: { max: 1 } },
      cost: 1.5,
      seen: new Date(86_400_000),
    };
    expect(await specs.insert(spec)).toStrictEqual({ id: 1, tier: 1, ...spec });
    const db = await made.db();
    await db
      .updateTable("sellSpec")
      .set((eb: any) => ({
        seen: eb.fn.coalesce(eb.val(spec.seen), "seen"),
        replicas: eb
          .case()
          .when("id", "=", 1)
          .then(eb.val([9]))
          .else(eb.val([]))
          .end(),
      }))
      .execute();
    const byTuple = specs
      .select()
      .where((eb: any) => eb(eb.refTuple("seen", "id"), "in", [eb.tuple(spec.seen, 1)]));
    expect(await byTuple.execute()).toMatchObject([{ seen: spec.seen, replicas: [9] }]);
    await specs.update(1, { replicas: [2, 4] });
    expect(await specs.select().where("replicas", "=", [2, 4]).execute()).toMatchObject([
      { shards: [1, 3, 128], replicas: [2, 4] },
    ]);
    expect(await raw.selectFrom("sell_spec").select(["replicas", "seen"]).execute()).toEqual([
      { replicas: "[2,4]", seen: 86_400 },
    ]);

    await raw.updateTable("sell_spec").set({ replicas: "secret" }).execute();
    await expect(specs.find(1)).rejects.toThrow(
      /^A value of replicas is not exactly a json(?!.*secret)/,
    );
  });

  test("awkward names and comments give code that compiles, and queries that work", async () => {
    const names = [
      "select",
      "first name",
      "a\"b`c'd",
      "2fa",
      "姓名",
      "ok?",
      "a.b as c",
      "constructor",
      "__proto__",
      "x_y",
      "user_id",
      "userId_",
      "%",
    ];
    const tables = {
      order: "order",
      "my table": "my_table",
      'q"`t': "q_t",
      "2024_log": "2024_log",
      用户表: "用户表",
      date: "date",
      db: "db_table",
      dao: "dao",
      "#": "u23",
    };
    const columns = names.map((name): Column => [name, "varchar(20) not null", NASTY]);
    const { project, dao } = await projectOn(
      server,
      Object.keys(tables).flatMap((name) =>
        table(name, columns, NASTY, `primary key (${id("2fa")}, ${id("姓名")})`),
      ),
      {
        "api/t/v1/t.ts": `import type { 用户表 } from "../../../internal/model/entity/用户表.js";\nexport type SaveReq = 用户表; export type SaveRes = 用户表;`,
      },
    );
    for (const command of ["dao", "pbentity", "pb", "ctrl"]) await project.generate("", command);
    expect(project.compile("--noEmit")).toEqual([]);
    expect(project.read("internal/model/entity/order.ts")).toContain("中文 \\@v required");
    expect(project.read("api/t/t.ts") + project.read("api/pbentity/order.pb.ts")).not.toMatch(
      /\bv: \[/,
    );
    expect([...compileWithBuf(project.path("manifest/protobuf")).files]).toHaveLength(
      Object.keys(tables).length,
    );
    for (const command of ["dao", "pbentity"]) {
      expect(await project.generate("--check", command)).toEqual(["Everything is up to date."]);
    }

    const keys = [
      "select",
      "firstName",
      "aBCD",
      "_2fa",
      "姓名",
      "ok",
      "aBAsC",
      "constructor",
      "proto",
      "xY",
      "userId",
      "userId_2",
      "u25",
    ];
    const row = Object.fromEntries(keys.map((key) => [key, `${key}?`]));
    const key = { _2fa: "_2fa?", 姓名: "姓名?" };
    for (const file of Object.values(tables)) {
      const rows = await dao(file);
      expect(await rows.insert(row)).toEqual(row);
      expect(await rows.update(key, { ok: "new" })).toBe(true);
      expect(await rows.select().where("aBAsC", "like", "a%").orderBy("select").execute()).toEqual([
        { ...row, ok: "new" },
      ]);
      expect([await rows.delete(key), await rows.delete(key), await rows.find(key)]).toEqual([
        true,
        false,
        undefined,
      ]);
    }
  });

  test("Kysely's own queries use the generated names, and give the declared types", async () => {
    const { db, users, orders, project } = await shop();
    const ann = await users.insert({ userName: "ann", notAColumn: 1 });
    expect(Math.abs(ann.createdAt - Date.now())).toBeLessThan(3_600_000);
    await db
      .insertInto("users")
      .values([{ userName: "bob" }, { userName: sql`lower('CY')` }])
      .execute();
    const [early, late] = [new Date("2020-01-01Z"), new Date("2021-01-01Z")];
    for (const [total, paidAt] of [
      [5n, early],
      [2n ** 60n, late],
    ]) {
      await orders.insert({ userId: 1, total, paidAt });
    }

    const joined = db.selectFrom("users as u").innerJoin("orders", "orders.userId", "u.id");
    expect(
      await joined
        .select(["u.userName", "orders.total as sum", "paidAt"])
        .orderBy("sum")
        .limit(1)
        .execute(),
    ).toEqual([{ userName: "ann", sum: 5n, paidAt: early }]);
    expect(
      await joined
        .selectAll()
        .where((eb: any) => eb.between("paidAt", late, late))
        .execute(),
    ).toEqual([{ ...ann, id: 2, userId: 1, total: 2n ** 60n, paidAt: late }]);
    expect(
      await joined
        .select((eb: any) => [
          "userName",
          eb.fn.max("paidAt").as("last"),
          eb.fn.countAll().as("count"),
        ])
        .groupBy("userName")
        .execute(),
    ).toEqual([{ userName: "ann", last: late, count: 2 }]);

    const smallest = (eb: any) =>
      eb
        .selectFrom("orders")
        .select(eb.fn.min("total").as("m"))
        .whereRef("userId", "=", "users.id");
    const summary = db.with("spent", (qb: any) =>
      qb.selectFrom("users").select((eb: any) => ["userName", smallest(eb).as("least")]),
    );
    expect(
      await summary
        .selectFrom("spent")
        .selectAll()
        .where("userName", "in", ["ann", "bob"])
        .orderBy("userName")
        .execute(),
    ).toEqual([
      { userName: "ann", least: 5n },
      { userName: "bob", least: null },
    ]);
    const inner = orders.select().where("paidAt", "<", late).as("o");
    expect(
      await db
        .selectFrom(inner)
        .select("o.paidAt")
        .unionAll(db.selectFrom("orders").select("paidAt").where("total", ">", 5n))
        .orderBy("paidAt", "desc")
        .execute(),
    ).toEqual([{ paidAt: late }, { paidAt: early }]);

    const counting = db.withRecursive("steps", (qb: any) =>
      qb
        .selectFrom("orders")
        .select("userId")
        .where("total", "=", 5n)
        .unionAll(
          qb
            .selectFrom("steps")
            .select((eb: any) => eb("userId", "+", 1).as("userId"))
            .where("userId", "<", 3),
        ),
    );
    expect(await counting.selectFrom("steps").selectAll().execute()).toEqual(
      [1, 2, 3].map((userId) => ({ userId })),
    );

    const again = db.insertInto("users").values({ userName: "bob", createdAt: early });
    await (
      engine === "mysql"
        ? again.onDuplicateKeyUpdate({ createdAt: early })
        : again.onConflict((oc: any) =>
            oc
              .column("userName")
              .doUpdateSet((eb: any) => ({ createdAt: eb.ref("excluded.createdAt") })),
          )
    ).execute();
    await db
      .insertInto("orders")
      .columns(["userId", "total"])
      .expression(
        db.selectFrom("users").select(["id", "id as total"]).where("createdAt", "=", early),
      )
      .execute();
    await db
      .updateTable("orders")
      .set((eb: any) => ({ total: eb("total", "+", 1n) }))
      .where("orders.userId", "=", 2)
      .execute();
    await db.deleteFrom("orders").where("paidAt", "is not", null).execute();
    expect(await orders.select().execute()).toMatchObject([{ userId: 2, total: 3n, paidAt: null }]);

    expect(project.read("internal/model/entity/users.ts")).toContain(
      "/** People */\nexport interface Users {\n  id: number;\n  /** Login name */\n  userName: string;",
    );
  });

  test("a transaction is all or nothing, and has savepoints", async () => {
    const { db, users } = await shop();
    const failing = db
      .transaction()
      .setIsolationLevel("serializable")
      .execute(async (trx: any) => {
        await users.with(trx).insert({ userName: "ann" });
        await users.with(trx).insert({ userName: "ann" });
      });
    await expect(failing).rejects.toThrow(/unique|duplicate/i);
    expect(await users.select().execute()).toEqual([]);

    const trx = await db.startTransaction().execute();
    await users.with(trx).insert({ userName: "kept" });
    const inner = await trx.savepoint("a").execute();
    await users.with(inner).insert({ userName: "undone" });
    await inner.rollbackToSavepoint("a").execute();
    await trx.commit().execute();
    await Promise.all(Array.from({ length: 30 }, (_, at) => users.insert({ userName: `u${at}` })));
    expect(await users.select().where("userName", "not like", "u%").execute()).toMatchObject([
      { userName: "kept" },
    ]);
    expect(await users.select().execute()).toHaveLength(31);
  });

  test("a hook rewrites queries, and writes an audit table without auditing itself", async () => {
    const { db, users, group, raw, run, link } = await shop();
    await run(
      ...table("monitor", [
        ["id", serial],
        ["sql", "text"],
        ["cost", "double precision"],
        ["error", "text"],
      ]),
    );
    await raw.destroy();
    database(group, {
      nodes: [{ link, maxOpen: 1 }],
      hooks: [
        {
          before(query) {
            if (query.sql.startsWith("delete")) throw new Error("Nothing is deleted here");
            query.parameters = query.parameters.map((value) => (value === "ann" ? "ANN" : value));
            query.sql += " /* seen */";
          },
          after: ({ sql: text, durationMs, error }) =>
            raw
              .insertInto("monitor")
              .values({ sql: text, cost: durationMs, error: error?.message })
              .execute(),
        },
      ],
    });
    const add = (on: any) => on.insertInto("users").values({ userName: "ann" }).execute();
    await add(db);
    await expect(db.transaction().execute(add)).rejects.toThrow(/unique|duplicate/i);
    await expect(users.delete(1)).rejects.toThrow("Nothing is deleted here");
    expect(await users.find(1)).toMatchObject({ userName: "ANN" });

    database(group, { hooks: [] });
    const audit = await raw.selectFrom("monitor").selectAll().orderBy("id").execute();
    expect(audit).toMatchObject([
      { sql: expect.stringMatching(/^insert into .t_users.*seen/), error: null },
      {
        sql: expect.stringMatching(/^insert into/),
        error: expect.stringMatching(/unique|duplicate/i),
      },
      { sql: expect.stringMatching(/^select/), error: null },
    ]);
    expect(audit.every(({ cost }: any) => cost > 0)).toBe(true);
  });

  test("reads go to slaves by weight, and all else to a master", async () => {
    const nodes = [];
    for (const [who, role, weight] of [
      ["master", "master", 0],
      ["a", "slave", 1],
      ["b", "slave", 3],
      ["never", "slave", 0],
    ] as const) {
      const { link, raw } = await projectOn(server, [
        "create table who (name varchar(9))",
        `insert into who values ('${who}')`,
      ]);
      await raw.destroy();
      nodes.push({ link, role, weight });
    }
    const db = database<any>(`${engine} cluster`, { nodes });
    onTestFinished(() => db.destroy());
    const who = (on: any) =>
      on.selectFrom("who").select("name").where("name", "!=", sql.lit("for update"));
    const nameFrom = async (query: any) => (await query.executeTakeFirst()).name;
    const answers: string[] = await Promise.all(
      Array.from({ length: 200 }, () => nameFrom(who(db))),
    );
    expect(new Set(answers)).toEqual(new Set(["a", "b"]));
    expect(answers.filter((name) => name === "b").length).toBeGreaterThan(100);

    const waiting = Array.from({ length: 40 }, () => nameFrom(who(db)));
    await new Promise((resolve) => setImmediate(resolve));
    await db.destroy();
    expect(await Promise.all(waiting)).toHaveLength(40);

    await db.updateTable("who").set({ name: "written" }).execute();
    const locking =
      engine === "sqlite"
        ? []
        : [
            who(db).forUpdate(),
            who(db)
              .where(sql.raw(`name not like 'x' escape '${per("", "\\", "!")}'`))
              .modifyEnd(sql`for update /* 'a' */`),
            who(db).modifyEnd(sql.raw(per("", "for share", "lock in share mode"))),
          ];
    const onMaster = [
      await db.transaction().execute((trx) => nameFrom(who(trx))),
      (await sql<any>`select name from who`.execute(db)).rows[0].name,
      ...(await Promise.all(locking.map(nameFrom))),
    ];
    expect(new Set(onMaster)).toEqual(new Set(["written"]));
  });

  test("a time with no zone is in the node's", async () => {
    const { users, raw, group, link } = await shop();
    await raw.destroy();
    database(group, { nodes: [{ link, timezone: "America/New_York" }] });
    for (const time of ["2024-01-15T12:00:00Z", "2024-07-15T12:00:00Z"]) {
      expect(await users.insert({ userName: time, createdAt: new Date(time) })).toMatchObject({
        createdAt: new Date(time),
      });
    }
    const { rows } =
      await sql<any>`select cast(created_at as char(19)) as at from t_users order by id`.execute(
        raw,
      );
    expect(rows.map(({ at }) => at)).toEqual(["2024-01-15 07:00:00", "2024-07-15 08:00:00"]);
  });

  test("a compiled app finds its config, queries, and ends by itself", async () => {
    const { project, raw } = await shop({
      "main.ts": `
        import { usersDao } from "./internal/dao/users.js";
        const { id } = await usersDao.insert({ userName: "ann" });
        const [user] = await usersDao.select().where("userName", "=", "ann").execute();
        console.log(id, user?.createdAt instanceof Date);`,
    });
    await raw.destroy();
    expect(project.compile()).toEqual([]);
    expect(project.node("dist/main.js")).toMatchObject({ status: 0, stdout: "1 true\n" });
  });

  describe("when the tables change", () => {
    test("field numbers stay, and those of dropped columns are never used again", async () => {
      const { project, run } = await projectOn(
        server,
        table("t", [
          ["a", "int"],
          ["b", "int"],
          ["姓名", "text"],
          ["d", "int"],
        ]),
      );
      const fields = async () => {
        await project.generate("", "pbentity");
        return project
          .read("manifest/protobuf/pbentity/t.proto")
          .match(/reserved .*|\w+ = \d+/g)
          ?.join(" ");
      };
      expect(await fields()).toBe("A = 1 B = 2 U59d3U540d = 3 D = 4");
      await run(
        "alter table t drop column b",
        "alter table t drop column d",
        "alter table t add column e int",
      );
      expect((await project.gen("pbentity --check")).status).toBe(1);
      expect(await fields()).toBe('reserved 2, 4; reserved "B", "D"; A = 1 U59d3U540d = 3 E = 5');
      await run("alter table t drop column e");
      await fields();
      await run("alter table t add column b text");
      expect(await fields()).toBe(
        'reserved 2, 4, 5; reserved "D", "E"; A = 1 U59d3U540d = 3 B = 6',
      );
      await project.generate("", "pb");
    });

    test("--check finds it, and only --clear removes a table's files", async () => {
      const { project, run } = await shop();
      await run("drop table t_orders", "create view names as select user_name from t_users");
      const { status, stdout } = await project.gen("dao --check --quiet");
      expect(status).toBe(1);
      expect(stdout).toMatch(
        /missing internal\/dao\/names.ts[^]*leftover internal\/dao\/orders.ts[^]*run: npx gen dao --clear/,
      );
      expect((await project.gen("dao")).stderr).toContain(
        "internal/dao/internal/orders.ts - warning leftover-table",
      );
      expect(await project.generate("-a", "dao")).toContain(
        "removed internal/model/entity/orders.ts",
      );
      expect(project.compile("--noEmit")).toEqual([]);
    });
  });

  test("a filter that matches no table is an error, and clears nothing", async () => {
    const { project } = await shop();
    for (const command of ["dao", "pbentity"]) {
      expect(await project.refused(`${command} --clear -t t_user`)).toMatch(
        /no table matches t_user in .*\n {2}help: did you mean `t_users/,
      );
      expect(await project.refused(`${command} --clear -x t_*`)).toContain(
        "tablesEx leaves no table",
      );
    }
  });

  test("a value that cannot be stored as it is is refused", async () => {
    const { orders, users } = await shop();
    await failureOf(orders.insert({ userId: 1, total: 2n ** 64n }));
    await failureOf(orders.insert({ userId: 1, total: 1n, paidAt: new Date(NaN) }));
    await expect(users.find(undefined)).rejects.toThrow("A row of t_users is found by id");
    expect(await orders.select().execute()).toEqual([]);
  });
}
