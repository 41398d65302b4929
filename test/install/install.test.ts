// Installs the package as a user would. It needs the registry and git, so it is not in `npm test`.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";
import { beforeAll, expect, test } from "vitest";
import { emptyFolder, operation, REPO, writeTree } from "../support/project.js";
import { env, npmInstall, run } from "../support/shell.js";
import { runOnSqlite } from "../support/sqlite.js";

const CLIENT = `
  import { connect } from "gfgen/grpc";
  import { Greeter } from "./api/greeter/v1/greeter.pb.js";
  import { ApiError, createClient } from "./sdk/index.js";
  const client = createClient({ url: process.argv[2] ?? "" });
  const show = (error: unknown) => error instanceof ApiError && [error.status, error.code, error.message];
  console.log(JSON.stringify([
    await client.helloV1.hello({ name: "ann" }),
    await client.helloV1.hello({ name: "a" }).catch(show),
    await client.userV1.create({ id: 1 }).catch(show),
    await connect(Greeter, process.argv[3] ?? "").sayHello({ name: "ann" }),
  ]));`;

const sources = { "a tarball": "", "a git URL": "" };

beforeAll(() => {
  // A copy of the work tree, so that what is tested need not be committed, and dist/ is left alone.
  const copy = emptyFolder("clone");
  const files = run(
    REPO,
    "git",
    "ls-files",
    "-z",
    "--cached",
    "--others",
    "--exclude-standard",
  ).split("\0");
  for (const file of files.filter((one) => one && existsSync(join(REPO, one)))) {
    cpSync(join(REPO, file), join(copy, file));
  }
  run(copy, "git", "init", "--quiet");
  run(copy, "git", "add", "--all");
  run(
    copy,
    "git",
    "-c",
    "user.name=test",
    "-c",
    "user.email=test@example.com",
    "commit",
    "--quiet",
    "--message",
    "Test",
  );
  sources["a git URL"] = `git+${pathToFileURL(copy).href}`;

  symlinkSync(join(REPO, "node_modules"), join(copy, "node_modules"), "junction");
  sources["a tarball"] = join(copy, run(copy, "npm", "pack", "--silent").trim());
});

test.each(["a tarball", "a git URL"] as const)(
  "from %s, an empty folder becomes a running API",
  { timeout: 900_000 },
  async (source) => {
    const root = emptyFolder();
    npmInstall(root, sources[source]);
    expect(run(root, "npx", "--no", "--", "gen", "init", "--grpc")).toContain(
      "Next:\n  npm install\n  npx gen all\n",
    );
    npmInstall(root);
    writeTree(root, { "api/user/v1/user.ts": operation("Create"), "client.ts": CLIENT });
    expect(run(root, "npx", "--no", "--", "gen", "ctrl", "-k", "sdk")).toContain(
      "created sdk/index.ts",
    );
    expect(run(root, "npx", "--no", "gen", "pb")).toContain("created api/greeter/v1/greeter.pb.ts");
    expect(run(root, "npx", "--no", "--", "gfgen", "all")).toBe("Everything is up to date.\n");
    run(root, "npx", "--no", "--", "tsc", "--strict", "--skipLibCheck", "false");

    const server = spawn("npm", ["start"], {
      cwd: root,
      env: { ...env, PORT: "0", GRPC_PORT: "0" },
      detached: true,
    });
    const exited = once(server, "exit");
    try {
      const addresses: string[] = [];
      for await (const line of createInterface(server.stdout)) {
        if (addresses.push(...(line.match(/(?<=^Listening .*on )\S+/) ?? [])) === 2) break;
      }
      expect(JSON.parse(run(root, process.execPath, "dist/client.js", ...addresses))).toEqual([
        { greeting: "Hello, ann!" },
        [400, 51, "The name value `a` length must be between 2 and 30"],
        [501, 58, "Not Implemented"],
        { message: "Hello, ann!" },
      ]);
      for (const page of ["api.json", "swagger", "swagger/ui.js"]) {
        expect((await fetch(`${addresses[0]}/${page}`)).status, page).toBe(200);
      }
    } finally {
      process.kill(-server.pid!);
      await exited;
    }
  },
);

test("what is generated compiles with the lowest TypeScript that is allowed", () => {
  const root = emptyFolder();
  const lowest = JSON.parse(readFileSync(join(REPO, "package.json"), "utf8")).peerDependencies
    .typescript;
  // Newer declarations of Node's use syntax that it does not have.
  npmInstall(
    root,
    sources["a tarball"],
    `typescript@${lowest.replace(">=", "~")}`,
    "@types/node@18.19.0",
    "kysely@0.28",
  );
  runOnSqlite(join(root, "app.db"), "create table users (id integer primary key, at datetime)");
  for (const command of ["init --grpc", "all", "dao -l app.db"]) {
    run(root, "npx", "--no", "--", "gen", ...command.split(" "));
  }
  const { status, stdout } = spawnSync("npx", ["--no", "--", "tsc", "--noEmit"], {
    cwd: root,
    env,
    encoding: "utf8",
  });
  expect({ status, stdout }).toEqual({ status: 0, stdout: "" });
});
