import { mkdirSync, mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { node, path, timed } from "./measure.mjs";
import { HOME, npmPeers } from "./peers.mjs";

mkdirSync(HOME, { recursive: true });
const scratch = mkdtempSync(join(HOME, "run-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

let folders = 0;
export const newFolder = () => join(scratch, String(folders++));

/** The benchmark's API, written for `gen`, `tsoa` or `gf`. */
export function newProject(flavour, moduleCount = 100) {
  const folder = newFolder();
  timed(scratch, [node, path("make-project.mjs"), flavour, folder, String(moduleCount)]);
  if (flavour === "tsoa") symlinkSync(npmPeers(), join(folder, "node_modules"));
  return folder;
}
