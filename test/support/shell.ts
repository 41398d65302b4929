// Commands as a user's shell runs them: without npm's own settings and this repository's bins.
import { execFileSync } from "node:child_process";
import { expect } from "vitest";
import type { Project } from "./project.js";

export const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^npm_(?!config_(?:registry|cache|cafile|userconfig))/.test(name),
    ),
  ),
  PATH: process.env
    .PATH!.split(":")
    .filter((folder) => !folder.includes("node_modules"))
    .join(":"),
};

export const run = (cwd: string, command: string, ...args: string[]) =>
  execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: "pipe" });

export function npmInstall(folder: string, ...packages: string[]) {
  run(folder, "npm", "install", "--prefix", ".", "--prefer-offline", "--no-audit", ...packages);
}

/** Runs a project's own tests, and gives the outcome of each. */
export function vitestIn(
  project: Project,
): { title: string; status: string; ancestorTitles: string[] }[] {
  const { stdout, stderr } = project.node(
    "node_modules/vitest/vitest.mjs",
    "run",
    "internal",
    "--reporter=json",
    "--no-cache",
  );
  const { testResults } = JSON.parse(stdout);
  expect(
    testResults.filter(({ message }: any) => message),
    stderr,
  ).toEqual([]);
  return testResults.flatMap(({ assertionResults }: any) => assertionResults);
}
