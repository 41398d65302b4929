// A throwaway project, with the command line run in this process.
import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, expect } from "vitest";
import { main } from "../../src/cli/main.js";
import { relativePath } from "../../src/model/paths.js";

export const REPO = fileURLToPath(new URL("../..", import.meta.url));

export type Files = Record<string, string | Uint8Array>;

const STRICTEST = {
  target: "ES2022",
  lib: ["ES2022"],
  module: "NodeNext",
  types: ["node"],
  rootDir: ".",
  outDir: "dist",
  skipLibCheck: true,
  strict: true,
  allowUnreachableCode: false,
  erasableSyntaxOnly: true,
  exactOptionalPropertyTypes: true,
  isolatedModules: true,
  noFallthroughCasesInSwitch: true,
  noImplicitOverride: true,
  noImplicitReturns: true,
  noPropertyAccessFromIndexSignature: true,
  noUncheckedIndexedAccess: true,
  noUncheckedSideEffectImports: true,
  noUnusedLocals: true,
  noUnusedParameters: true,
  verbatimModuleSyntax: true,
};

export function tsconfig(options: object = {}) {
  return JSON.stringify({ compilerOptions: { ...STRICTEST, ...options } });
}

const scratch = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "gfgen-test-")));
afterAll(() => fs.rmSync(scratch, { recursive: true, force: true }));

export function emptyFolder(name = "project") {
  return fs.mkdtempSync(join(scratch, `${name}-`));
}

/** Every file below a folder, outside node_modules, by its path from there. */
export function readTree(root: string, folder = root): Record<string, string> {
  if (!fs.existsSync(folder)) return {};
  const entries = fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.name === "node_modules") return [];
    if (entry.isDirectory()) return Object.entries(readTree(root, path));
    return entry.isFile() ? [[relativePath(root, path), fs.readFileSync(path, "utf8")]] : [];
  });
  return Object.fromEntries(entries);
}

export function writeTree(root: string, files: Files) {
  for (const [path, content] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(root, path)), { recursive: true });
    fs.writeFileSync(join(root, path), content);
  }
}

export class Project {
  readonly root: string;

  constructor(files: Files = {}, { bare = false, root = emptyFolder() } = {}) {
    this.root = root;
    if (!bare) this.write({ "package.json": '{ "type": "module" }', "tsconfig.json": tsconfig() });
    this.write(files);
    this.link("node_modules/gfgen", REPO);
    for (const name of ["@types/node", "swagger-ui-dist", "typescript", "zod"]) this.install(name);
  }

  path(path: string) {
    return join(this.root, path);
  }

  /** Makes one of this repository's own packages an installed package of the project. */
  install(name: string) {
    this.link(`node_modules/${name}`, join(REPO, "node_modules", name));
  }

  link(path: string, folder: string) {
    fs.mkdirSync(dirname(this.path(path)), { recursive: true });
    fs.symlinkSync(folder, this.path(path), "junction");
  }

  write(files: Files) {
    writeTree(this.root, files);
  }

  edit(path: string, change: (text: string) => string) {
    const edited = change(this.read(path));
    expect(edited).not.toBe(this.read(path));
    this.write({ [path]: edited });
    return edited;
  }

  read(path: string) {
    return fs.readFileSync(this.path(path), "utf8");
  }

  has(path: string) {
    return fs.existsSync(this.path(path));
  }

  remove(path: string) {
    fs.rmSync(this.path(path), { recursive: true });
  }

  move(from: string, to: string) {
    fs.mkdirSync(dirname(this.path(to)), { recursive: true });
    fs.renameSync(this.path(from), this.path(to));
  }

  files() {
    return readTree(this.root);
  }

  /** Each file's text, inode and time of change: what a run that does nothing leaves alone. */
  fingerprint() {
    return Object.entries(this.files()).map(([path, text]) => {
      const { mtimeNs, ino } = fs.statSync(this.path(path), { bigint: true });
      return { path, text, mtimeNs, ino };
    });
  }

  /** `stop` ends a watcher, and `result` shows what it has printed so far. */
  async gen(
    commandLine: string | string[],
    cwd = ".",
    { stop = new AbortController().signal, result = { status: 0, stdout: "", stderr: "" } } = {},
  ) {
    const args = Array.isArray(commandLine) ? commandLine : commandLine.split(" ").filter(Boolean);
    result.status = await main(args, {
      stopSignal: () => stop,
      cwd: this.path(cwd),
      stdout: { write: (text) => (result.stdout += text) },
      stderr: { write: (text) => (result.stderr += text) },
    });
    return result;
  }

  /** Runs a command, which must succeed without a warning. Returns the lines it printed. */
  async generate(flags = "", command = "ctrl") {
    const { status, stdout, stderr } = await this.gen(`${command} ${flags}`);
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
    return stdout.trimEnd().split("\n");
  }

  /** Runs a command that must fail and write nothing. Returns what it said. */
  async refused(commandLine = "ctrl") {
    const before = this.fingerprint();
    const { status, stderr } = await this.gen(commandLine);
    expect(status, stderr).toBe(2);
    expect(this.fingerprint()).toEqual(before);
    return stderr;
  }

  /** tsc's errors, less the one that is allowed: a stub's unused parameters. */
  compile(...flags: string[]) {
    const { stdout, stderr } = this.node(join(REPO, "node_modules/typescript/bin/tsc"), ...flags);
    const isStubParameter = (line: string) =>
      /(?:_[^/]+_[^/]+|\.rpc)\.ts\(.*TS6133: '(?:ctx|req)'/.test(line);
    return `${stdout}${stderr}`.split(/\r?\n/).filter((line) => line && !isStubParameter(line));
  }

  node(...args: string[]) {
    return spawnSync(process.execPath, args, {
      cwd: this.root,
      encoding: "utf8",
      timeout: 120_000,
    });
  }

  import(path: string): Promise<any> {
    return import(/* @vite-ignore */ this.path(path));
  }
}

/** A stub, as a person might fill it in. */
export function filled(stub: string) {
  return stub.replace(/throw notImplemented\(\);?/, 'throw new Error("written by a person");');
}

/** A proto with a service, and a Req and a Res for each rpc. */
export function service(name: string, ...rpcs: string[]) {
  const lines = rpcs.map((rpc) => `  rpc ${rpc}(${rpc}Req) returns (${rpc}Res);\n`);
  const messages = rpcs.map((rpc) => `message ${rpc}Req { int32 id = 1; }\nmessage ${rpc}Res {}\n`);
  return `syntax = "proto3";\npackage ${name.toLowerCase()};\nservice ${name} {\n${lines.join("")}}\n${messages.join("")}`;
}

/** A Req and a Res with one field each. */
export function operation(name: string, comment = "") {
  return `${comment}\nexport interface ${name}Req { id: number }\nexport interface ${name}Res { ok: boolean }\n`;
}
