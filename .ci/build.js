// Builds into an empty dist/, so that a deleted source leaves nothing behind.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { bundle } from "./bundle.js";

const root = fileURLToPath(new URL("..", import.meta.url));
rmSync(join(root, "dist"), { recursive: true, force: true });

const { status } = spawnSync("tsc -p src/runtime", { cwd: root, shell: true, stdio: "inherit" });
if (status !== 0) process.exit(status ?? 1);

await bundle(root);

// The cache is keyed on this, since two builds of one version may generate differently.
const sources = ["src", "templates"]
  .flatMap((folder) => readdirSync(join(root, folder), { recursive: true, withFileTypes: true }))
  .filter((entry) => entry.isFile())
  .map((entry) => relative(root, join(entry.parentPath, entry.name)))
  .sort();
const hash = createHash("sha256");
for (const path of sources) hash.update(path).update(readFileSync(join(root, path)));
writeFileSync(join(root, "dist/build-id"), `${hash.digest("hex")}\n`);
