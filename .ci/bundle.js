// Bundles the command line. Node starts a few CommonJS files tens of milliseconds sooner than it does
// hundreds of ES modules, and what the source imports only when it needs it stays in a file of its own.
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import Handlebars from "handlebars";
import { build } from "rolldown";

export function bundle(root) {
  const { dependencies } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  return build({
    cwd: root,
    input: "src/cli/bin.ts",
    platform: "node",
    external: (id) => id.split("/")[0] in dependencies,
    plugins: [precompiledTemplates(join(root, "templates"))],
    output: {
      dir: join(root, "dist/cli"),
      format: "cjs",
      strict: true,
      entryFileNames: "[name].cjs",
      chunkFileNames: "[name].cjs",
      dynamicImportInCjs: true,
      comments: false,
    },
  });
}

/** @type {(text: string) => any} Its result is code, whatever its declaration says. */
const precompile = (text) => Handlebars.precompile(text, { noEscape: true, strict: true });

/** Spares each run the loading of Handlebars' compiler, and the compiling. */
function precompiledTemplates(folder) {
  const specOf = (file) => {
    const text = readFileSync(join(folder, file), "utf8").replaceAll("\r\n", "\n");
    return `"${basename(file, ".hbs")}": ${precompile(text)}`;
  };
  const specs = readdirSync(folder)
    .filter((file) => file.endsWith(".hbs"))
    .map(specOf);
  const code = `
    import Handlebars from "handlebars/dist/handlebars.runtime.js";
    const specs = { ${specs.join(",")} };
    export const builtInTemplate = (name) => Handlebars.template(specs[name]);`;
  return { name: "templates", load: (id) => (id.endsWith("built-in-template.ts") ? code : null) };
}
