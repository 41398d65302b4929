// `gen init` as a function: the files that a working project has and this one lacks.
import { join } from "node:path";
import { printString } from "../emit/code/print.js";
import { importSpecifier } from "../emit/code/specifier.js";
import { compileTemplate, packagedText } from "../emit/templates.js";
import { routesPath } from "../model/layout.js";
import type { CtrlOptions } from "../model/options.js";
import type { Output } from "../model/output.js";
import { isSourceFile } from "../model/paths.js";
import type { Disk } from "../read/disk.js";
import { Tsconfigs } from "../read/tsconfig.js";
import { sourceFolders } from "../read/typescript/candidates.js";
import { Formatter } from "../sync/formatter.js";
import { completeManifest } from "./manifest.js";

export interface Starter {
  readonly output: Output;
  /** Whether package.json names a package that is not installed yet. */
  readonly needsInstall: boolean;
  /** The script that runs main.ts. */
  readonly script: string;
  readonly hasHello: boolean;
}

export async function generateStarter(
  options: CtrlOptions,
  configPath: string,
  disk: Disk,
): Promise<Starter> {
  const { root, srcFolder, dstFolder } = options;
  const output = new Map<string, string>();
  const render = (template: string, view = {}): string =>
    compileTemplate(packagedText(`templates/starter/${template}.hbs`))(view);
  const lacks = (path: string): boolean => !disk.findIgnoringCase(path);
  const add = (path: string, template: string): void => {
    if (lacks(path)) output.set(path, render(template));
  };

  const tsconfig = join(root, "tsconfig.json");
  add(configPath, "config.yaml");
  add(tsconfig, "tsconfig.json");
  add(join(root, ".gitignore"), "gitignore");

  const formatter = new Formatter(root);
  const tsconfigs = new Tsconfigs(disk);
  const specifier = (from: string, to: string): string =>
    printString(
      importSpecifier(from, to, lacks(tsconfig) ? ".js" : tsconfigs.importExtension(from)),
    );
  const addCode = async (path: string, template: string, view: object): Promise<void> => {
    if (lacks(path)) output.set(path, await formatter.format(path, render(template, view)));
  };

  const hasHello = sourceFolders(options, disk).every(
    (folder) => disk.filesIn(folder, isSourceFile).length === 0,
  );
  if (hasHello) {
    const definition = join(srcFolder, "hello/v1/hello.ts");
    const handler = join(dstFolder, "hello/hello_v1_hello.ts");
    await addCode(definition, "hello.ts", {});
    await addCode(handler, "handler.ts", { definition: specifier(handler, definition) });
  }
  const main = join(root, "main.ts");
  await addCode(main, "main.ts", { routes: specifier(main, routesPath(options)) });

  const manifest = completeManifest(root, lacks(tsconfig), disk);
  output.set(join(root, "package.json"), manifest.text);
  return { output, needsInstall: manifest.needsInstall, script: manifest.script, hasHello };
}
