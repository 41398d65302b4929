// An editor's hook spends a tenth of its time compiling gfgen, so V8's code for each file of the
// bundle is kept in the project's cache. Node's own compile cache needs Node 22.
import { readFileSync } from "node:fs";
import Module, { createRequire } from "node:module";
import { basename, dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { Script } from "node:vm";
import { CacheFiles } from "../sync/cache-files.js";

/** From now on. Returns the function that keeps what has had to be compiled. */
export function reuseCompiledCode(root: string): () => void {
  const files = new CacheFiles(root);
  const bundle = dirname(fileURLToPath(import.meta.url));
  const unkept: (() => void)[] = [];
  const { extensions } = createRequire(import.meta.url);
  const loadAsUsual = extensions[".js"];

  extensions[".js"] = (module, path): unknown => {
    const source = dirname(path) === bundle ? readFileSync(path, "utf8") : undefined;
    // Code from a cache cannot import.
    if (source === undefined || /(?<!\.)import\(/.test(source)) return loadAsUsual(module, path);

    const name = `${basename(path, ".cjs")}.code`;
    // V8 tells one source from another by its length alone.
    const salt = [root, process.version, process.arch, source].join();
    const cachedData = files.load(name, salt);
    const script = new Script(Module.wrap(source), { filename: path, cachedData });
    if (!cachedData || script.cachedDataRejected) {
      unkept.push(() => files.store(name, salt, script.createCachedData()));
    }
    const run = script.runInThisContext() as (...wrapped: unknown[]) => void;
    return run(module.exports, module.require.bind(module), module, path, bundle);
  };
  return () => {
    for (const keep of unkept) keep();
  };
}
