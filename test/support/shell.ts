// Commands as a user's shell runs them: without npm's own settings and this repository's bins.
import { execFileSync } from "node:child_process";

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
