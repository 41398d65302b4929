// The command line. A command's code is loaded only when it runs.
import { createRequire } from "node:module";
import { Command, CommanderError, InvalidArgumentError, Option } from "commander";
import { withoutPasswords } from "../model/passwords.js";
import { addFlags, splitShortFlags } from "./flags.js";
import { generate } from "./generate.js";
import type { InitFlags } from "./init.js";
import type { MockFlags } from "./mock.js";
import type { RenameFlags } from "./rename.js";
import { faultText } from "./report/reporter.js";
import { SHARED_SETTINGS } from "./setting.js";
import {
  BREAKING_SETTINGS,
  type BreakingSettings,
  CTRL_SETTINGS,
  type Modes,
  MODES,
  PB_SETTINGS,
  RENAME_FLAGS,
} from "./settings.js";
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

  addFlags(program.command("breaking"), BREAKING_SETTINGS)
    .description("exit 1 if a client of an earlier state of the API would break")
    .action(async (flags: BreakingSettings) => {
      exitCode = await (await import("./breaking.js")).breaking(flags, terminal);
    });

  addFlags(program.command("rename"), RENAME_FLAGS)
    .description(
      "rename an operation or an rpc, with its types, its handler, its test and its calls",
    )
    .argument("<module/version>", "as user/v1")
    .argument("<Old>", "as Create")
    .argument("<New>", "as Register")
    .action(async (place: string, from: string, to: string, flags: RenameFlags) => {
      exitCode = await (await import("./rename.js")).rename({ place, from, to }, flags, terminal);
    });

  program
    .command("mock")
    .description("serve the API with made-up responses, straight from the definitions and protos")
    .option("--port <number>", "for HTTP; 0 is any free one", toPort, 8000)
    .option("--grpcPort <number>", "for gRPC", toPort, 50051)
    .addOption(new Option("--grpc-port <number>").argParser(toPort).hideHelp())
    .option("--seed <text>", "another seed gives other responses", "0")
    .option("--quiet", "do not list the requests")
    .action(async (flags: MockFlags) => {
      exitCode = await (await import("./mock.js")).mock(flags, terminal);
    });

  try {
    await program.parseAsync(splitShortFlags(given), { from: "user" });
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.error;
    terminal.stderr.write(faultText(error));
    return EXIT.error;
  }
}

function toPort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError("It takes a number from 0 to 65535.");
}
