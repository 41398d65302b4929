// Compiles src/ into an empty dist/, so that a deleted source leaves nothing behind.
import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";

const root = new URL("..", import.meta.url);
rmSync(new URL("dist", root), { recursive: true, force: true });
process.exitCode = spawnSync("tsc", { cwd: root, shell: true, stdio: "inherit" }).status ?? 1;
