// A real Yarn Plug'n'Play install, where packages stay in zip files. It needs the registry and git.
import { spawnSync } from "node:child_process";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { emptyFolder, REPO, service, writeTree } from "../support/project.js";
import { env, npmInstall, run } from "../support/shell.js";

const DEFINITION = `
  import type { Point } from "geojson";
  import type { Money } from "shared";
  import { z } from "zod";
  import type { Money as Direct } from "../../../packages/shared/index.js";
  const Named = z.object({ name: z.string() });
  export interface PayReq { a: Money; b: Direct; at: Point }
  export type PayRes = z.infer<typeof Named>;
  export type UploadReq = Omit<{ file: File; secret: string }, "secret">;
  export interface UploadRes {}`;

test("gfgen generates and compares under Yarn Plug'n'Play", { timeout: 600_000 }, () => {
  const [tools, gfgen, root] = ["yarn", "gfgen", "project"].map((name) => emptyFolder(name));
  npmInstall(tools, "@yarnpkg/cli-dist@4");
  for (const path of ["package.json", "bin", "dist", "templates", "src/runtime/wire"]) {
    cpSync(join(REPO, path), join(gfgen, path), { recursive: true });
  }
  writeTree(root, {
    "package.json": JSON.stringify({
      type: "module",
      workspaces: ["packages/*"],
      dependencies: {
        "@tsconfig/node20": "^20",
        "@types/geojson": "*",
        "@types/node": "^20",
        gfgen: `file:${gfgen}`,
        shared: "workspace:*",
        typescript: "~5.9",
        zod: "^4",
      },
    }),
    // A peer gives the workspace a second, virtual path.
    "packages/shared/package.json": JSON.stringify({
      name: "shared",
      type: "module",
      exports: "./index.ts",
      peerDependencies: { zod: "*" },
    }),
    "packages/shared/index.ts": "export interface Money { cents: number }",
    "tsconfig.json": '{ "extends": "@tsconfig/node20/tsconfig.json" }',
    "api/pay/v1/pay.ts": DEFINITION,
    "manifest/protobuf/stock.proto": service("Stock", "Count"),
    "yarn.lock": "",
  });
  const yarnEnv = {
    ...env,
    YARN_ENABLE_IMMUTABLE_INSTALLS: "0",
    YARN_ENABLE_TELEMETRY: "0",
    YARN_GLOBAL_FOLDER: join(tools, "global"),
    YARN_HTTPS_PROXY: process.env["HTTPS_PROXY"] ?? process.env["https_proxy"],
    YARN_NPM_REGISTRY_SERVER: run(tools, "npm", "config", "get", "registry").trim(),
  };
  const yarn = (status: number, ...args: string[]) => {
    const bin = join(tools, "node_modules/@yarnpkg/cli-dist/bin/yarn.js");
    const result = spawnSync(process.execPath, [bin, ...args], {
      cwd: root,
      env: yarnEnv,
      encoding: "utf8",
    });
    expect(result.status, result.stdout + result.stderr).toBe(status);
    return result.stdout + result.stderr;
  };

  yarn(0, "install");
  yarn(0, "gen", "pb");
  yarn(0, "gen", "ctrl", "-k", "sdk");
  const sdk = readFileSync(join(root, "sdk/pay.ts"), "utf8");
  expect(sdk.match(/interface (?:Money|Point)\w*/g)).toEqual([
    "interface Money",
    "interface Point",
  ]);
  expect(sdk).toContain("name: string;");
  expect(sdk).toContain("file: File;");
  yarn(0, "tsc", "--noEmit");

  run(root, "git", "init", "--quiet");
  run(root, "git", "add", "api", "manifest", "packages", "package.json", "tsconfig.json");
  run(
    root,
    "git",
    "-c",
    "user.name=test",
    "-c",
    "user.email=test@example.com",
    "commit",
    "-qm",
    "Test",
  );
  writeTree(root, { "packages/shared/index.ts": "export interface Money { cents: string }" });
  expect(yarn(1, "gen", "breaking", "--against", "HEAD")).toContain("Money.cents was number");
});
