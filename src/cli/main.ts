// The command line. A command's code is loaded only when it runs.
import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { messageOf } from "../model/diagnostic.js";
import { addFlags, splitShortFlags } from "./flags.js";
import {
  CTRL_SETTINGS,
  type CtrlSettings,
  PB_SETTINGS,
  type PbSettings,
  SHARED_SETTINGS,
  type SharedSettings,
} from "./settings.js";
import { EXIT, type Terminal } from "./terminal.js";

/** Returns the exit code. */
export async function main(args: readonly string[], terminal: Terminal): Promise<number> {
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
      writeErr: (text) => terminal.stderr.write(text),
    });

  program
    .command("init")
    .description("add what a working project needs, and overwrite nothing")
    .option("--grpc", "add a gRPC Greeter too")
    .action(async ({ grpc = false }: { grpc?: boolean }) => {
      exitCode = await (await import("./init.js")).init(grpc, terminal);
    });

  addFlags(program.command("ctrl"), CTRL_SETTINGS)
    .description("write the stubs, interfaces, routes and SDK for the definitions")
    .addHelpText("after", configHelp("gfcli.gen.ctrl"))
    .action(async (flags: CtrlSettings) => {
      exitCode = await (await import("./ctrl.js")).ctrl(flags, terminal);
    });

  addFlags(program.command("pb"), PB_SETTINGS)
    .description("write the messages, stubs and services for the .proto files")
    .addHelpText("after", configHelp("gfcli.gen.pb"))
    .action(async (flags: PbSettings) => {
      exitCode = await (await import("./pb.js")).pb(flags, terminal);
    });

  addFlags(program.command("all"), SHARED_SETTINGS)
    .description("run pb and ctrl, whichever have sources")
    .addHelpText("after", configHelp("gfcli.gen.pb and gfcli.gen.ctrl"))
    .action(async (flags: SharedSettings) => {
      exitCode = await (await import("./all.js")).all(flags, terminal);
    });

  try {
    await program.parseAsync(splitShortFlags(args), { from: "user" });
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.error;
    if (process.env["GFGEN_DEBUG"]) throw error;
    terminal.stderr.write(
      `error internal: ${messageOf(error)}\n  help: this is a fault in gfgen; GFGEN_DEBUG=1 shows where\n`,
    );
    return EXIT.error;
  }
}

function configHelp(nodes: string): string {
  return `\nPaths are from the project's root. Options also come from ${nodes} in hack/config.yaml.`;
}
