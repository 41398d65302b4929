// Readies a clone for `npm start` and `npm test`: installs if the lock file is newer, and builds.
import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";

const root = new URL("..", import.meta.url);
const changedAt = (path) => statSync(new URL(path, root), { throwIfNoEntry: false })?.mtimeMs ?? 0;
const installed = changedAt("node_modules/.package-lock.json") >= changedAt("package-lock.json");

const steps = installed ? [] : ["npm ci --include=dev --ignore-scripts --no-audit --no-fund"];
const command = [...steps, "npm run --silent build"].join(" && ");
process.exitCode = spawnSync(command, { cwd: root, shell: true, stdio: "inherit" }).status ?? 1;
