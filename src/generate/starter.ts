// `gen init` as a function: the files that a working project has and this one lacks.
import { basename, join } from "node:path";
import { printString } from "../emit/code/print.js";
import { importSpecifier } from "../emit/code/specifier.js";
import { compileTemplate, packagedText } from "../emit/compile-template.js";
import { routesPath, servicesPath } from "../model/layout.js";
import type { CtrlOptions, PbOptions } from "../model/options.js";
import type { Output } from "../model/output.js";
import { isSourceFile, relativePath } from "../model/paths.js";
import { PB_SUFFIX, pbPath } from "../model/proto-names.js";
import type { Disk } from "../read/disk.js";
import { protosIn } from "../read/proto/files.js";
import { importExtension } from "../read/tsconfig.js";
import { sourceFolders } from "../read/typescript/candidates.js";
import { Formatter } from "../sync/formatter.js";
import { type CompletedManifest, completeManifest } from "./manifest.js";

export interface Starter extends Omit<CompletedManifest, "text"> {
  readonly output: Output;
  /** The `gen` command that the project needs. */
  readonly command: "ctrl" | "all";
  readonly hasHello: boolean;
  readonly hasGreeter: boolean;
  readonly hasSwagger: boolean;
}

const DOCUMENT = "openapi.json";
const GREETER = "greeter/v1/greeter.proto";

/** `pb` is undefined unless gRPC is wanted. */
export async function generateStarter(
  ctrl: CtrlOptions,
  pb: PbOptions | undefined,
  configPath: string,
  disk: Disk,
): Promise<Starter> {
  const { root } = ctrl;
  const files = new StarterFiles(root, disk);
  files.add(configPath, "config.yaml", { grpc: pb !== undefined, openapi: DOCUMENT });
  files.add(join(root, "tsconfig.json"), "tsconfig.json");
  files.add(join(root, ".gitignore"), "gitignore");

  const hasGreeter = pb !== undefined && protosIn(pb.srcFolder, disk).length === 0;
  if (hasGreeter) {
    files.add(join(pb.srcFolder, GREETER), "greeter.proto");
    const handler = join(pb.dstFolder, "greeter/greeter_v1_say_hello.rpc.ts");
    await files.addCode(handler, "greeter.ts", { messages: pbPath(pb, GREETER) });
  }

  const main = join(root, "main.ts");
  const isDefinition = (name: string): boolean => isSourceFile(name) && !name.endsWith(PB_SUFFIX);
  const hasHello = sourceFolders(ctrl, disk).every(
    (one) => disk.filesIn(one, isDefinition).length === 0,
  );
  if (hasHello) {
    const definition = join(ctrl.srcFolder, "hello/v1/hello.ts");
    await files.addCode(definition, "hello.ts", {});
    await files.addCode(join(ctrl.dstFolder, "hello/hello_v1_hello.ts"), "handler.ts", {
      definition,
    });
  }

  // A main.ts that is there cannot be changed, so gRPC then gets a program of its own.
  const services = pb && servicesPath(pb);
  const lacksGrpc = disk.read(main)?.text.includes("gfgen/grpc") === false;
  const entry = services && lacksGrpc ? join(root, "grpc.ts") : main;
  const document =
    entry === main && !disk.findIgnoringCase(main)
      ? documentOf(ctrl, files.output.has(configPath))
      : undefined;
  await files.addCode(
    entry,
    "main.ts",
    {
      routes: entry === main ? routesPath(ctrl) : undefined,
      services,
    },
    { openapi: document && printString(document) },
  );

  const hasSwagger = document !== undefined;
  const command = pb ? "all" : "ctrl";
  const program = {
    command,
    entry: basename(entry, ".ts"),
    writesTsconfig: files.writesTsconfig,
    hasSwagger,
  };
  const { text, ...manifest } = completeManifest(root, program, disk);
  files.output.set(join(root, "package.json"), text);
  return { ...manifest, output: files.output, command, hasHello, hasGreeter, hasSwagger };
}

/** From the root. A config that was there already says whether there is one. */
function documentOf({ root, openapi }: CtrlOptions, writesConfig: boolean): string | undefined {
  return writesConfig ? DOCUMENT : openapi && relativePath(root, openapi.path);
}

class StarterFiles {
  readonly output = new Map<string, string>();
  readonly writesTsconfig: boolean;
  readonly #disk: Disk;
  readonly #formatter: Formatter;

  constructor(root: string, disk: Disk) {
    this.writesTsconfig = !disk.findIgnoringCase(join(root, "tsconfig.json"));
    this.#disk = disk;
    this.#formatter = new Formatter(root, disk);
  }

  add(path: string, template: string, view: object = {}): void {
    if (this.#disk.findIgnoringCase(path)) return;
    this.output.set(path, compileTemplate(packagedText(`templates/starter/${template}.hbs`))(view));
  }

  /** `imports` are the paths of the files whose specifiers the template is given. */
  async addCode(
    path: string,
    template: string,
    imports: Record<string, string | undefined>,
    view: object = {},
  ): Promise<void> {
    const extension = this.writesTsconfig ? ".js" : importExtension(path, this.#disk);
    const specifiers = Object.entries(imports).map(
      ([name, target]) =>
        [name, target && printString(importSpecifier(path, target, extension))] as const,
    );
    this.add(path, template, { ...view, ...Object.fromEntries(specifiers) });
    const code = this.output.get(path);
    if (code !== undefined) this.output.set(path, await this.#formatter.format(path, code));
  }
}
