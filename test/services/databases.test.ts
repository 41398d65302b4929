// PostgreSQL and MariaDB, from Debian's packages.
import { spawnSync } from "node:child_process";
import { chmodSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { database } from "gfgen/db";
import { sql } from "kysely";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { end, freePort, launch, untilReady } from "../support/daemon.js";
import { databaseSuite, type Engine, projectOn } from "../support/database-suite.js";
import { failureOf } from "../support/grpc.js";
import { Project } from "../support/project.js";

const PASSWORD = "s3:c@ret/(x)";

// PostgreSQL does not run as root, so its user must be able to come in here.
const folder = mkdtempSync(join(tmpdir(), "gfgen-databases-"));
chmodSync(folder, 0o777);
const NOBODY = process.getuid?.() === 0 ? { uid: 65_534, gid: 65_534, cwd: folder } : {};

function setUp(command: string, args: string[], options = {}) {
  const { status, stderr, error } = spawnSync(command, args, { encoding: "utf8", ...options });
  expect({ status, error }, stderr).toEqual({ status: 0 });
}

async function startPostgres() {
  const versions = "/usr/lib/postgresql";
  const bin = process.env["POSTGRES_BIN"] ?? join(versions, readdirSync(versions).at(-1)!, "bin");
  const [data, secret, port] = [join(folder, "pg"), join(folder, "secret"), await freePort()];
  writeFileSync(secret, PASSWORD);
  setUp(
    join(bin, "initdb"),
    [
      "-D",
      data,
      "-U",
      "app",
      "--pwfile",
      secret,
      "-A",
      "scram-sha-256",
      "-E",
      "UTF8",
      "--no-locale",
      "--no-sync",
    ],
    NOBODY,
  );
  const child = launch(
    join(bin, "postgres"),
    [
      "-D",
      data,
      "-h",
      "127.0.0.1",
      "-p",
      String(port),
      "-k",
      "",
      "-F",
      "-c",
      "timezone=Asia/Tokyo",
    ],
    NOBODY,
  );
  await untilReady(child, () => child.output().includes("ready to accept"));
  return { port, stop: () => end(child, "SIGQUIT") };
}

async function startMariaDb() {
  const [data, start, port] = [join(folder, "maria"), join(folder, "start.sql"), await freePort()];
  const shared = [
    "--no-defaults",
    `--datadir=${data}`,
    `--user=${userInfo().username}`,
    "--innodb-flush-log-at-trx-commit=0",
  ];
  const env = { ...process.env, PATH: `${process.env["PATH"]}:/usr/sbin` };
  setUp("mariadb-install-db", [...shared, "--skip-test-db"], { env });
  writeFileSync(start, `create user app identified by '${PASSWORD}';\ngrant all on *.* to app;\n`);
  const own = [
    "--bind-address=127.0.0.1",
    `--port=${port}`,
    `--socket=${data}/socket`,
    `--init-file=${start}`,
    "--default-time-zone=+09:00",
  ];
  const child = launch(
    "mariadbd",
    [...shared, ...own, "--sql-mode=STRICT_ALL_TABLES,NO_BACKSLASH_ESCAPES"],
    { env },
  );
  await untilReady(child, () => child.output().includes("ready for connections"));
  return { port, stop: () => end(child) };
}

const [postgres, mariadb] = await Promise.all([startPostgres(), startMariaDb()]);
afterAll(async () => {
  await Promise.all([postgres.stop(), mariadb.stop()]);
  rmSync(folder, { recursive: true, force: true });
});

describe.each([
  ["pgsql", "postgres", postgres.port, "select pg_terminate_backend(pg_backend_pid())"],
  ["mysql", "mysql", mariadb.port, "kill connection_id()"],
] as [Engine, string, number, string][])("%s", (engine, scheme, port, suicide) => {
  const linkTo = (name: string) => `${engine}:app:${PASSWORD}@tcp(127.0.0.1:${port})/${name}`;
  const admin = database(`${engine} admin`, { nodes: [linkTo(scheme)] });
  let count = 0;
  const server = {
    engine,
    async create() {
      const name = `test${++count}`;
      await sql.raw(`create database ${name}`).execute(admin);
      return linkTo(name);
    },
  };
  databaseSuite(server);

  test("a URL works too, with its password from the environment", async () => {
    const { project, link } = await projectOn(server, ["create table t (a int)"]);
    process.env["TEST_PASSWORD"] = PASSWORD;
    for (const password of ["${TEST_PASSWORD}", encodeURIComponent(PASSWORD)]) {
      const url = `${scheme}://app:${password}@localhost:${port}/${link.split("/").at(-1)}?sslmode=disable`;
      const { status, stdout } = await project.gen(["pbentity", "-l", url, "--check"]);
      expect([status, stdout]).toEqual([1, expect.not.stringContaining("ret")]);
    }
  });

  test("a database that cannot be read gives a plain error, with no password and no change", async () => {
    const silent = createServer(() => {}).listen(await freePort(), "127.0.0.1");
    onTestFinished(() => void silent.close());
    const at = (own: number) => linkTo("x").replace(String(port), String(own));
    await new Promise((resolve) => silent.once("listening", resolve));
    const failures = [
      [
        linkTo("x").replace("s3", "wrong"),
        /password authentication failed|Access denied/,
        "user and password",
      ],
      [linkTo("nowhere"), /database .nowhere./, "link's database"],
      [at(await freePort()), /ECONNREFUSED/, "server is running"],
      [at((silent.address() as any).port), /timeout|ETIMEDOUT/, "server is running"],
      [`${linkTo(scheme)}?sslmode=require`, /SSL|secure/, "sslmode"],
    ] as const;
    for (const [link, reason, help] of failures) {
      const project = new Project();
      const said = await project.refused(`dao --clear -l ${link}`);
      expect(said).toMatch(/^error database: cannot read \w+ at 127\.0\.0\.1:\d+: /);
      expect([said.match(reason), said.includes(help), said.includes("c@ret")], said).toEqual([
        expect.anything(),
        true,
        false,
      ]);
    }
  });

  test("a connection that is lost fails its query or its transaction, and no other", async () => {
    const { raw } = await projectOn(server, ["create table t (a int)"]);
    await failureOf(sql.raw(suicide).execute(raw));
    await failureOf(
      raw.transaction().execute(async (trx) => {
        await trx.insertInto("t").values({ a: 1 }).execute();
        await sql.raw(suicide).execute(trx);
      }),
    );
    expect(await raw.selectFrom("t").selectAll().execute()).toEqual([]);
  });
});
