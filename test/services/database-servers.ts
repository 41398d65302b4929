// PostgreSQL, PgBouncer and MariaDB on loopback, from Debian's packages.
import { spawnSync } from "node:child_process";
import { chmodSync, chownSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { database } from "gfgen/db";
import { sql } from "kysely";
import { afterAll, expect } from "vitest";
import { end, freePort, launch, untilReady } from "../support/daemon.js";

export const PASSWORD = "s3:c@ret/(x)";

// PostgreSQL does not run as root, so its user must be able to come in here.
const folder = mkdtempSync(join(tmpdir(), "gfgen-databases-"));
chmodSync(folder, 0o777);
const NOBODY = process.getuid?.() === 0 ? { uid: 65_534, gid: 65_534, cwd: folder } : undefined;
const env = { ...process.env, PATH: `${process.env["PATH"]}:/usr/sbin` };

const stops: (() => Promise<void>)[] = [];
afterAll(async () => {
  await Promise.all(stops.map((stop) => stop()));
  rmSync(folder, { recursive: true, force: true });
});

let count = 0;
const newPath = (name: string) => join(folder, `${name}${++count}`);

/** A file that only the servers' user may read, as PostgreSQL demands of a key. */
export function privateFile(text: string) {
  const path = newPath("file");
  writeFileSync(path, text, { mode: 0o600 });
  if (NOBODY) chownSync(path, NOBODY.uid, NOBODY.gid);
  return path;
}

function setUp(command: string, args: string[], options = {}) {
  const { status, stderr, error } = spawnSync(command, args, { encoding: "utf8", ...options });
  expect({ status, error }, stderr).toEqual({ status: 0 });
}

function serverAt(engine: "pgsql" | "mysql", port: number) {
  const linkTo = (name: string) => `${engine}:app:${PASSWORD}@tcp(127.0.0.1:${port})/${name}`;
  const admin = database(`admin ${port}`, {
    nodes: [linkTo(engine === "pgsql" ? "postgres" : engine)],
  });
  return {
    engine,
    port,
    linkTo,
    async create() {
      const name = `test${++count}`;
      await sql.raw(`create database ${name}`).execute(admin);
      return linkTo(name);
    },
  };
}

type Identity = { cert: string; key: string };

/** `access` is pg_hba.conf's word for the connections that it takes. */
export async function startPostgres({
  tls = undefined as Identity | undefined,
  access = "host",
} = {}) {
  const versions = "/usr/lib/postgresql";
  const bin = process.env["POSTGRES_BIN"] ?? join(versions, readdirSync(versions).at(-1)!, "bin");
  const [data, port] = [newPath("pg"), await freePort()];
  const flags = "-U app -A scram-sha-256 -E UTF8 --no-locale --no-sync".split(" ");
  setUp(join(bin, "initdb"), ["-D", data, "--pwfile", privateFile(PASSWORD), ...flags], NOBODY);
  const settings = {
    listen_addresses: "127.0.0.1",
    port,
    unix_socket_directories: "",
    fsync: "off",
    timezone: "Asia/Tokyo",
    hba_file: privateFile(`${access} all all 127.0.0.0/8 scram-sha-256\n`),
    ...(tls && {
      ssl: "on",
      ssl_cert_file: privateFile(tls.cert),
      ssl_key_file: privateFile(tls.key),
    }),
  };
  const args = Object.entries(settings).map(([name, value]) => `--${name}=${value}`);
  const child = launch(join(bin, "postgres"), ["-D", data, ...args], NOBODY);
  stops.push(() => end(child, "SIGQUIT"));
  await untilReady(child, () => child.output().includes("ready to accept"));
  return serverAt("pgsql", port);
}

/** By default it resets a connection after each transaction, so no setting can survive by luck. */
export async function startPgBouncer(
  postgres: { port: number },
  { resets = true, mode = "transaction" } = {},
) {
  const port = await freePort();
  const config = privateFile(`
[databases]
* = host=127.0.0.1 port=${postgres.port}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${port}
unix_socket_dir =
auth_type = scram-sha-256
auth_file = ${privateFile(`"app" "${PASSWORD}"\n`)}
pool_mode = ${mode}
default_pool_size = 3
server_idle_timeout = 2
max_client_conn = 500
server_reset_query_always = ${Number(resets)}
`);
  const child = launch("pgbouncer", [config], { ...NOBODY, env });
  stops.push(() => end(child));
  await untilReady(child, () => child.output().includes("process up"));
  return serverAt("pgsql", port);
}

/** With the modes of MySQL 8, which refuse a zero date, and one that changes how text is escaped. */
export async function startMariaDb({ tls = undefined as Identity | undefined } = {}) {
  const [data, port] = [newPath("maria"), await freePort()];
  const shared = [
    "--no-defaults",
    `--datadir=${data}`,
    `--user=${userInfo().username}`,
    "--innodb-flush-log-at-trx-commit=0",
    "--innodb-log-file-size=8M",
  ];
  setUp("mariadb-install-db", [...shared, "--skip-test-db"], { env });
  const start = `create user app identified by '${PASSWORD}';\ngrant all on *.* to app;\n`;
  const own = [
    "--bind-address=127.0.0.1",
    `--port=${port}`,
    `--socket=${data}/socket`,
    `--init-file=${privateFile(start)}`,
    "--default-time-zone=+09:00",
    "--sql-mode=STRICT_ALL_TABLES,NO_BACKSLASH_ESCAPES,NO_ZERO_DATE,NO_ZERO_IN_DATE",
    ...(tls ? [`--ssl-cert=${privateFile(tls.cert)}`, `--ssl-key=${privateFile(tls.key)}`] : []),
  ];
  const child = launch("mariadbd", [...shared, ...own], { env });
  stops.push(() => end(child));
  await untilReady(child, () => child.output().includes("ready for connections"));
  return serverAt("mysql", port);
}
