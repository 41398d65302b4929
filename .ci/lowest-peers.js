// Runs the tests of each peer dependency with the lowest version that package.json allows of it.
// It works in a copy of the repository, so that node_modules stays as the lock file has it.
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const DATABASES = ["test/services/databases.test.ts", "test/services/database-tls.test.ts"];
const MOUNTS = ["test/frameworks.test.ts", "test/mount.test.ts"];

// test/install has the one for TypeScript, whose lowest version cannot read the tests' own tsconfig.
const TESTS = {
  etcd3: ["test/services/etcd.test.ts"],
  express: MOUNTS,
  hono: MOUNTS,
  kysely: ["test/sqlite.test.ts", "test/sqlite-values.test.ts", ...DATABASES],
  mysql2: ["test/services/mysql.test.ts", ...DATABASES],
  "node-zookeeper-client": ["test/services/zookeeper.test.ts"],
  pg: ["test/services/postgres.test.ts", ...DATABASES],
  "swagger-ui-dist": ["test/services/browser.test.ts"],
};

const root = fileURLToPath(new URL("..", import.meta.url));
const { peerDependencies } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
const lowest = (name) => [...peerDependencies[name].match(/\d+/g), 0, 0].slice(0, 3).join(".");
const peers = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(TESTS);

const copy = mkdtempSync(join(tmpdir(), "gfgen-lowest-"));
const run = (...command) =>
  spawnSync(command.join(" "), { cwd: copy, shell: true, stdio: "inherit" }).status ?? 1;
try {
  const listing = execFileSync("git", ["ls-files", "-zco", "--exclude-standard"], {
    cwd: root,
    encoding: "utf8",
  });
  for (const path of [...listing.split("\0").filter(Boolean), "dist"]) {
    if (existsSync(join(root, path))) {
      cpSync(join(root, path), join(copy, path), { recursive: true });
    }
  }
  const flags =
    "--no-save --include=dev --ignore-scripts --prefer-offline --no-audit --no-fund --loglevel=error";
  process.exitCode =
    run("npm install", flags, ...peers.map((name) => `${name}@${lowest(name)}`)) ||
    run("npx vitest run", ...new Set(peers.flatMap((name) => TESTS[name])));
} finally {
  rmSync(copy, { recursive: true, force: true });
}
