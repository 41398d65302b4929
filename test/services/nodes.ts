// Other versions of Node, which the registry has as packages.
import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { REPO } from "../support/project.js";
import { npmInstall } from "../support/shell.js";

/** The oldest that gfgen supports, the first with its own SQLite, and the current LTS. */
export const NODE_VERSIONS = ["20", "22.13.0", "26"];

/** The path of its executable. It is installed once, and kept. */
export function nodeOfVersion(version: string) {
  if (`${process.versions.node}.`.startsWith(`${version}.`)) return process.execPath;
  const name = `node-${process.platform}-${process.arch}`;
  const folder = join(REPO, "node_modules/.cache/nodes", version);
  const path = join(folder, "node_modules", name, "bin/node");
  mkdirSync(folder, { recursive: true });
  if (!existsSync(path)) npmInstall(folder, `${name}@${version}`);
  return path;
}
