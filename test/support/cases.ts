// The projects in fixtures/cases.
import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Project, readTree, REPO } from "./project.js";

const CASES = join(REPO, "fixtures/cases");

export const CASE_NAMES = readdirSync(CASES);

export function loadCase(name: string) {
  const folder = join(CASES, name);
  const optional = (file: string) =>
    existsSync(join(folder, file)) ? readFileSync(join(folder, file), "utf8") : "";
  const project = new Project(readTree(join(folder, "input")));
  // Kept under another name, since git ignores node_modules.
  if (existsSync(join(folder, "packages"))) {
    cpSync(join(folder, "packages"), project.path("node_modules"), { recursive: true });
  }
  const isProto = /(?:^|-)proto-/.test(name);
  const flags = optional("flags.txt").trim();
  return {
    folder,
    project,
    optional,
    isProto,
    command: isProto ? `pb ${flags}` : `ctrl ${flags || "-k sdk"}`,
  };
}
