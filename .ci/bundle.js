// Bundles the command line. Node starts a few CommonJS files tens of milliseconds sooner than it does
// hundreds of ES modules, and what the source imports only when it needs it stays in a file of its own.
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { build } from "rolldown";
import { templateCode } from "./template-code.js";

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

/** Spares each run the loading of Handlebars, and the compiling. */
function precompiledTemplates(folder) {
  const entryOf = (file) => {
    const text = readFileSync(join(folder, file), "utf8").replaceAll("\r\n", "\n");
    return `"${basename(file, ".hbs")}": ${templateCode(text)}`;
  };
  const entries = readdirSync(folder)
    .filter((file) => file.endsWith(".hbs"))
    .map(entryOf);
  const code = `
    const templates = { ${entries.join(",")} };
    export const builtInTemplate = (name) => templates[name];`;
  return { name: "templates", load: (id) => (id.endsWith("built-in-template.ts") ? code : null) };
}
