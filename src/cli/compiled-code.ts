// An editor's hook would spend a sixth of its time compiling gfgen, so V8's code is kept in the
// project's cache. Node's own compile cache needs Node 22.
import { existsSync, readFileSync } from "node:fs";
import Module, { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { Script } from "node:vm";
import { digestOf } from "../read/facts.js";
import { CacheFiles, cacheFolder } from "../sync/cache-files.js";
import { setV8Flags } from "./tuning.js";

/** By a module's path. V8 itself tells one source from another by its length alone. */
type Codes = Map<string, { readonly source: string; readonly code: Buffer }>;

const NAME = "code";
const BUNDLE = dirname(fileURLToPath(import.meta.url));
/** The CommonJS packages that a hook loads. */
const PACKAGES = /[\\/]node_modules[\\/](?:commander|get-tsconfig|yaml)[\\/].*js$/;

export function hasCompiledCode(folder: string): boolean {
  return existsSync(join(cacheFolder(folder), NAME));
}

/** From now on, if `folder` has any. Returns the function that keeps it there, if that is the root. */
export function reuseCompiledCode(folder: string): (root: string) => void {
  const files = new CacheFiles(folder);
  const salt = [folder, process.version, process.arch].join();
  const codes = unpack(files.load(NAME, salt));
  const compiled = new Map<string, { readonly source: string; readonly script: Script }>();

  compileOwnModules((path, text) => {
    const source = digestOf(text);
    const kept = codes.get(path);
    const cachedData = kept?.source === source ? kept.code : undefined;
    const script = new Script(Module.wrap(text), { filename: path, cachedData });
    if (!cachedData || script.cachedDataRejected) compiled.set(path, { source, script });
    return script;
  });
  return (root) => {
    if (root !== folder || compiled.size === 0) return;
    setV8Flags("usual");
    for (const [path, { source, script }] of compiled) {
      codes.set(path, { source, code: script.createCachedData() });
    }
    files.store(NAME, salt, pack(codes));
  };
}

function compileOwnModules(compile: (path: string, text: string) => Script): void {
  const { extensions } = createRequire(import.meta.url);
  const loadAsUsual = extensions[".js"];
  extensions[".js"] = (module, path): unknown => {
    const text = isOwn(module, path) ? readFileSync(path, "utf8") : undefined;
    // Code from a cache cannot import, and none of the packages does.
    if (text === undefined || (dirname(path) === BUNDLE && /(?<!\.)import\(/.test(text))) {
      return loadAsUsual(module, path);
    }
    const run = compile(path, text).runInThisContext() as (...wrapped: unknown[]) => void;
    const require = module.require.bind(module);
    return run.call(module.exports, module.exports, require, module, path, dirname(path));
  };
}

/** Not a copy of a package that the project's Prettier config has loaded. */
function isOwn({ parent }: NodeJS.Module, path: string): boolean {
  if (dirname(path) === BUNDLE) return true;
  return PACKAGES.test(path) && Boolean(parent && isOwn(parent, parent.filename));
}

type Index = [path: string, source: string, length: number][];

/** A line of JSON, then each module's code. */
function pack(codes: Codes): Buffer {
  const index: Index = [...codes].map(([path, { source, code }]) => [path, source, code.length]);
  const bodies = [...codes.values()].map(({ code }) => code);
  return Buffer.concat([Buffer.from(`${JSON.stringify(index)}\n`), ...bodies]);
}

function unpack(bytes: Buffer | undefined): Codes {
  const codes: Codes = new Map();
  if (!bytes) return codes;
  let at = bytes.indexOf("\n") + 1;
  for (const [path, source, length] of JSON.parse(bytes.toString("utf8", 0, at)) as Index) {
    codes.set(path, { source, code: bytes.subarray(at, (at += length)) });
  }
  return codes;
}
