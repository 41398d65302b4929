// Each sslmode, against servers with real certificates. psql says what libpq makes of the same link.
import { spawnSync } from "node:child_process";
import { database } from "gfgen/db";
import { sql } from "kysely";
import { generate } from "selfsigned";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { PASSWORD, privateFile, startMariaDb, startPostgres } from "./database-servers.js";

async function identity(altName: { type: 2; value: string } | { type: 7; ip: string }) {
  const pems = await generate([{ name: "commonName", value: "database" }], {
    keyType: "ec",
    algorithm: "sha256",
    extensions: [{ name: "subjectAltName", altNames: [altName] }],
  });
  return { cert: pems.cert, key: pems.private, file: privateFile(pems.cert) };
}

const byName = await identity({ type: 2, value: "localhost" });
const byAddress = await identity({ type: 7, ip: "127.0.0.1" });
const ROOTS: Record<string, string> = { name: byName.file, address: byAddress.file };

type Case = [certificate: string, host: string, mode: string, root: string, outcome: string];

const EITHER: Case[] = [
  ["name", "localhost", "verify-full", "name", "tls"],
  ["name", "127.0.0.1", "verify-full", "name", "refused"],
  ["address", "127.0.0.1", "verify-full", "address", "tls"],
  ["address", "localhost", "verify-full", "address", "refused"],
  ["name", "localhost", "verify-full", "address", "refused"],
  ["name", "localhost", "verify-full", "", "refused"],
  ["name", "127.0.0.1", "verify-ca", "name", "tls"],
  ["address", "localhost", "verify-ca", "address", "tls"],
  ["name", "localhost", "verify-ca", "address", "refused"],
  ["name", "localhost", "verify-ca", "", "refused"],
  ["address", "localhost", "require", "", "tls"],
  ["address", "localhost", "require", "address", "tls"],
  ["name", "localhost", "require", "address", "refused"],
  ["none", "localhost", "require", "", "refused"],
  ["name", "127.0.0.1", "prefer", "", "tls"],
  ["none", "127.0.0.1", "prefer", "", "plain"],
  ["name", "127.0.0.1", "allow", "", "plain"],
  ["name", "127.0.0.1", "disable", "", "plain"],
];

const queryOf = (mode: string, root: string) =>
  `sslmode=${mode}${root && `&sslrootcert=${ROOTS[root]}`}`;

/** `isEncrypted` is a query. Two are sent, since the second may take a connection that fell back. */
async function outcomeOf(link: string, isEncrypted: string) {
  const db = database(link, { nodes: [link] });
  try {
    await sql`select 1`.execute(db);
    return (await sql.raw<any>(isEncrypted).execute(db)).rows[0].ssl_on ? "tls" : "plain";
  } catch (error: any) {
    const isAboutTls = /^Cannot connect.*(?:certificate|SSL|secure|encryption)/.test(error.message);
    return isAboutTls ? "refused" : error.message;
  } finally {
    await db.destroy();
  }
}

describe("PostgreSQL", async () => {
  const servers: Record<string, { port: number }> = {
    name: await startPostgres({ tls: byName }),
    address: await startPostgres({ tls: byAddress, access: "hostssl" }),
    none: await startPostgres(),
  };
  const IS_ENCRYPTED = "select ssl as ssl_on from pg_stat_ssl where pid = pg_backend_pid()";

  test.each<Case>([
    ...EITHER,
    ["address", "127.0.0.1", "allow", "", "tls"],
    ["address", "127.0.0.1", "disable", "", "refused"],
    ["name", "127.0.0.1", "prefer", "address", "plain"],
  ])(
    "certificate: %s, host: %s, %s, root: '%s' is %s",
    async (certificate, host, mode, root, outcome) => {
      const login = `app:${encodeURIComponent(PASSWORD)}`;
      const link = `postgres://${login}@${host}:${servers[certificate].port}/postgres?${queryOf(mode, root)}`;
      const psql = spawnSync("psql", ["-XAt", "-c", IS_ENCRYPTED, link], { encoding: "utf8" });
      const libpq = { "t\n": "tls", "f\n": "plain", "": "refused" }[psql.stdout];
      expect({ gfgen: await outcomeOf(link, IS_ENCRYPTED), libpq }).toEqual({
        gfgen: outcome,
        libpq: outcome,
      });
    },
  );

  test.each([
    ["verify-full", `sslrootcert=${byAddress.file}`, "refused"],
    ["", `sslrootcert=${byName.file}`, "tls"],
    ["", "sslmode=prefer&sslrootcert=/missing.pem", "tls"],
    ["", "sslmode=require&sslrootcert=system", "refused"],
  ])("with PGSSLMODE='%s', case %# is as expected", async (variable, query, outcome) => {
    vi.stubEnv("PGSSLMODE", variable);
    onTestFinished(() => void vi.unstubAllEnvs());
    const link = `pgsql:app:${PASSWORD}@tcp(localhost:${servers["name"].port})/postgres?${query}`;
    expect(await outcomeOf(link, IS_ENCRYPTED)).toBe(outcome);
  });
});

describe("MariaDB", async () => {
  const servers: Record<string, { port: number }> = {
    name: await startMariaDb({ tls: byName }),
    address: await startMariaDb({ tls: byAddress }),
    none: await startMariaDb(),
  };
  const IS_ENCRYPTED =
    "select variable_value <> '' as ssl_on from information_schema.session_status where variable_name = 'Ssl_cipher'";

  test.each(EITHER)(
    "certificate: %s, host: %s, %s, root: '%s' is %s",
    async (certificate, host, mode, root, outcome) => {
      const link = `mysql:app:${PASSWORD}@tcp(${host}:${servers[certificate].port})/mysql?${queryOf(mode, root)}`;
      expect(await outcomeOf(link, IS_ENCRYPTED)).toBe(outcome);
    },
  );
});
