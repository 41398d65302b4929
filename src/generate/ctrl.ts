// `gen ctrl` as a function: sources in, a map of path to text out. It writes nothing.
import { planHandlers } from "../check/handlers.js";
import { operationConvention } from "../check/operation-handlers.js";
import type { EmitContext } from "../emit/context.js";
import { emitControllers } from "../emit/controller/index.js";
import { emitSdk } from "../emit/sdk/index.js";
import { Refusal } from "../model/diagnostic.js";
import { grpcFilePath, initFilePath, interfacePaths, routesPath } from "../model/layout.js";
import type { CtrlOptions } from "../model/options.js";
import type { Output } from "../model/output.js";
import { relativePath } from "../model/paths.js";
import { readControllers, type Wiring } from "../read/handlers/files.js";
import { chooseInterfacePath, ownedByCtrl, warnOfTakeover } from "./ownership.js";
import { readApi } from "./read-api.js";
import { NOTHING, outputOf, readContextFor, renderContextFor, type Run } from "./run.js";

/** The output is empty if an error was reported. */
export async function generateCtrl(options: CtrlOptions, run: Run): Promise<Output> {
  const { disk, diagnostics, onProgress } = run;
  if (!disk.list(options.srcFolder)) throw noOperations(options, "there is no such folder");

  onProgress?.("Reading definitions");
  const reading = readContextFor(options, run);
  const rendering = renderContextFor(options, reading);
  const api = await readApi(options, reading, { onChecker: () => onProgress?.("Computing types") });
  const modules = api.modules.map(({ path }) => path);
  const controllers = readControllers(options, modules, wiringOf(options), reading);
  // With an operation or a file unread, handlers would be taken for orphans, or for missing.
  if (diagnostics.failed) return NOTHING;

  const plan = planHandlers(
    operationConvention(api.modules, options),
    controllers,
    options,
    diagnostics,
  );
  const owned = ownedByCtrl(options, disk);
  if (modules.length + owned.length + plan.cleared.length === 0) {
    throw noOperations(options, "no operation was found here");
  }
  if (modules.length > 0) warnOfTakeover(routesPath(options), options, disk, diagnostics);
  const interfacePath = (module: string): string => chooseInterfacePath(options, module, disk);
  const context: EmitContext = { ...rendering, api, options, interfacePath };
  const { sdkPath } = options;
  const drafts =
    modules.length === 0
      ? []
      : [
          ...emitControllers(plan, context),
          ...(sdkPath === undefined ? [] : emitSdk(sdkPath, context)),
        ];
  return outputOf({ drafts, modules, controllers, owned, cleared: plan.cleared }, context, run);
}

function wiringOf(options: CtrlOptions): Wiring {
  return {
    otherFolders: [options.srcFolder, options.sdkPath],
    fileOf: (module) => initFilePath(options, module),
    summariesOf: (module) => interfacePaths(options, module),
    otherFileOf: (module) => grpcFilePath(options, module),
  };
}

function noOperations({ root, srcFolder }: CtrlOptions, message: string): Refusal {
  const example = `${relativePath(root, srcFolder) || "."}/user/v1/user.ts`;
  const help = `export a CreateReq and a CreateRes from a file such as ${example}, run \`gen init\`, or choose a folder with -s`;
  return new Refusal({ code: "no-operations", message, at: srcFolder, help });
}
