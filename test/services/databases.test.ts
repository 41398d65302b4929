// PostgreSQL and MariaDB, from Debian's packages.
import { createServer } from "node:net";
import { sql } from "kysely";
import { describe, expect, onTestFinished, test } from "vitest";
import { freePort } from "../support/daemon.js";
import { databaseSuite, projectOn } from "../support/database-suite.js";
import { failureOf } from "../support/grpc.js";
import { Project } from "../support/project.js";
import { valuesSuite } from "../support/values-suite.js";
import { PASSWORD, startMariaDb, startPgBouncer, startPostgres } from "./database-servers.js";

const [postgres, mariadb] = await Promise.all([startPostgres(), startMariaDb()]);

describe("behind PgBouncer", async () => {
  const server = await startPgBouncer(postgres);
  databaseSuite(server);
  valuesSuite(server);
});

describe.each([
  ["pgsql", "postgres", postgres, "select pg_terminate_backend(pg_backend_pid())"],
  ["mysql", "mysql", mariadb, "kill connection_id()"],
])("%s", (_, scheme, server, suicide) => {
  const { port, linkTo } = server;
  databaseSuite(server);
  valuesSuite(server);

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

  test("a connection that the server has killed is not used again", async () => {
    const { raw } = await projectOn(server, ["create table t (a int)"]);
    for (let round = 0; round < 20; round++) {
      await failureOf(sql.raw(suicide).execute(raw));
      expect(await raw.selectFrom("t").selectAll().execute()).toEqual([]);
    }
  });
});
