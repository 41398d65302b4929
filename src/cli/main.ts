// The command line. A command's code is loaded only when it runs.
import { createRequire } from "node:module";
import { Command, CommanderError, Option } from "commander";
import { withoutPasswords } from "../model/passwords.js";
import { addFlags, splitShortFlags } from "./flags.js";
import { generate } from "./generate.js";
import type { InitFlags } from "./init.js";
import { faultText } from "./report/reporter.js";
import { SHARED_SETTINGS } from "./setting.js";
import { CTRL_SETTINGS, type Modes, MODES, PB_SETTINGS } from "./settings.js";
import { DAO_SETTINGS, PBENTITY_SETTINGS } from "./table-settings.js";
import { EXIT, type Terminal } from "./terminal.js";

const GENERATORS = [
  [
    "ctrl",
    { ...CTRL_SETTINGS, ...MODES },
    "write the stubs, interfaces, routes and SDK for the definitions",
  ],
  [
    "pb",
    { ...PB_SETTINGS, ...MODES },
    "write the messages, stubs and services for the .proto files",
  ],
  ["all", { ...SHARED_SETTINGS, ...MODES }, "run pb and ctrl, whichever have sources"],
  [
    "pbentity",
    { ...PBENTITY_SETTINGS, check: MODES.check },
    "write a .proto file for each table of a database",
  ],
  [
    "dao",
    { ...DAO_SETTINGS, check: MODES.check },
    "write an entity and a DAO for each table of a database",
  ],
] as const;

/** Returns the exit code. */
export async function main(given: readonly string[], terminal: Terminal): Promise<number> {
  const { version } = createRequire(import.meta.url)("../../package.json") as { version: string };
  let exitCode: number = EXIT.done;

  const program = new Command("gen")
    .description(
      "Writes controllers, routes, services and clients from TypeScript types and protos.",
    )
    .version(version, "-V, --version")
    .showHelpAfterError("(add --help for the usage)")
    .exitOverride()
    .configureOutput({
      writeOut: (text) => terminal.stdout.write(text),
      writeErr: (text) => terminal.stderr.write(withoutPasswords(text)),
    });

  program
    .command("init")
    .description("add what a working project needs, and overwrite nothing")
    .option("--grpc", "add a gRPC Greeter too")
    .addOption(
      new Option("--ide <name>", "make this editor generate on each save").choices([
        "jetbrains",
        "vscode",
      ]),
    )
    .action(async (flags: InitFlags) => {
      exitCode = await (await import("./init.js")).init(flags, terminal);
    });

  for (const [name, settings, description] of GENERATORS) {
    const nodes = name === "all" ? "gfcli.gen.pb and gfcli.gen.ctrl" : `gfcli.gen.${name}`;
    addFlags(program.command(name), settings)
      .description(description)
      .addHelpText(
        "after",
        `\nPaths are from the project's root. Options also come from ${nodes} in hack/config.yaml.`,
      )
      .action(async (flags: Modes, command: Command) => {
        if (flags.watch && (flags.check || flags.watchFile !== undefined)) {
          command.error("error: --watch goes with neither --check nor --watchFile");
        }
        exitCode = await generate(name, flags, given, terminal);
      });
  }

  try {
    await program.parseAsync(splitShortFlags(given), { from: "user" });
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.error;
    terminal.stderr.write(faultText(error));
    return EXIT.error;
  }
}
