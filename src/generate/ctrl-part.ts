// A part whose definitions have been read, on its way to its files.
import { planTests } from "../check/handler-tests.js";
import { planHandlers } from "../check/handlers.js";
import { operationConvention } from "../check/operation-handlers.js";
import { routeClaimsOf } from "../check/routes.js";
import type { EmitContext } from "../emit/context.js";
import { emitControllers } from "../emit/controller/index.js";
import { emitSdkModules } from "../emit/sdk/index.js";
import type { Templates } from "../emit/templates.js";
import { operationId, operationsOf } from "../model/api.js";
import { type Diagnostic, Diagnostics } from "../model/diagnostic.js";
import type { ControllerFolder } from "../model/handlers.js";
import { grpcFilePath, initFilePath, interfacePaths } from "../model/layout.js";
import type { CtrlOptions } from "../model/options.js";
import type { Output } from "../model/output.js";
import type { ModuleSummary } from "../model/summary.js";
import { readController } from "../read/handlers/files.js";
import type { Wiring } from "../read/handlers/wiring.js";
import { finishAll } from "../sync/finish.js";
import type { Shelf } from "../sync/shelf.js";
import { ctrlHeaderPaths } from "./header-paths.js";
import { noteIfUnsettled } from "./job.js";
import type { OpenApiDocument } from "./openapi.js";
import { chooseInterfacePath, isOwned } from "./ownership.js";
import type { FreshPart, Parts, SettledPart } from "./parts.js";
import { completeDrafts, overrideText, renderContextFor } from "./run.js";

export function wiringOf(options: CtrlOptions): Wiring {
  return {
    otherFolders: [options.srcFolder, options.sdkPath],
    typesFolder: options.srcFolder,
    fileOf: (module) => initFilePath(options, module),
    summariesOf: (module) => interfacePaths(options, module),
    otherFileOf: (module) => grpcFilePath(options, module),
  };
}

export class CtrlPart {
  readonly #part: FreshPart;
  readonly #context: EmitContext;
  readonly #controllers: readonly ControllerFolder[];
  #settled: SettledPart;

  constructor(
    part: FreshPart,
    { current, known, premiseOf }: Parts,
    options: CtrlOptions,
    templates: Templates,
  ) {
    const { api, names, tags, context: reading } = part;
    const interfacePath = (module: string): string =>
      chooseInterfacePath(options, module, reading.disk);
    this.#part = part;
    this.#context = {
      ...renderContextFor(options, templates, reading.disk),
      api,
      options,
      interfacePath,
      readOutput: (path) => reading.disk.read(path)?.text,
    };
    this.#controllers = names
      .filter((name) => known.has(name))
      .map((name) =>
        readController(name, { options, wiring: wiringOf(options), current }, reading),
      );

    const modules = api.modules.map(({ path, versions }): ModuleSummary => ({
      path,
      interfacePath: interfacePath(path),
      versions: versions.flatMap(({ name, operations }) =>
        operations.slice(0, 1).map(({ req }) => ({
          name,
          position: req.position,
          routes: operations.flatMap(routeClaimsOf),
        })),
      ),
    }));
    const premises = names.map((name) => [name, premiseOf(name)] as const);
    this.#settled = {
      premises,
      modules,
      tags,
      early: reading.diagnostics.all,
      late: [],
      files: [],
      definitions: [
        ...new Set(operationsOf(api.modules).map(({ operation }) => operation.req.file)),
      ],
      revision: String(Math.random()),
    };
  }

  /** Its `late` and `files` are empty until it has been generated. */
  settled(): SettledPart {
    return this.#settled;
  }

  async generate(shelf: Shelf, document: OpenApiDocument | undefined): Promise<Output> {
    const {
      key,
      api,
      context: { disk },
    } = this.#part;
    const context = this.#context;
    const { options } = context;
    const controllers = this.#controllers;
    const diagnostics = new Diagnostics();
    const plan = planHandlers(
      operationConvention(api.modules, options, overrideText("stub", context, disk)),
      controllers,
      options,
      diagnostics,
    );
    const ids = new Set(operationsOf(api.modules).map(operationId));
    const isOurs = (id: string, { module }: ControllerFolder): boolean =>
      id.replace(/\/[^/]*\/[^/]*$/, "") === module;
    const testPlan = planTests(
      controllers,
      { noun: "operation", ids, isOurs },
      options.clear,
      diagnostics,
    );
    const emitted = {
      drafts: [
        ...emitControllers(plan, context),
        ...(options.sdkPath === undefined ? [] : emitSdkModules(options.sdkPath, context)),
      ],
      modules: api.modules.map(({ path }) => path),
      controllers,
      cleared: [...plan.cleared, ...testPlan.cleared],
      owns: (path: string) => isOwned(path, "controller", options, disk),
      headerPaths: ctrlHeaderPaths(context, disk),
    };
    const { drafts, removed } = completeDrafts(emitted, context, { disk, diagnostics });
    const tests = options.tests
      ? await (
          await import("./handler-tests.js")
        ).operationTests(plan, testPlan, context, { disk, diagnostics })
      : [];
    await document?.describe(this.#settled.revision, api, disk, diagnostics);
    const late: readonly Diagnostic[] = diagnostics.all;
    this.#settled = { ...this.#settled, late, files: drafts.map(({ path }) => path) };
    if (diagnostics.failed) return new Map();

    const texts = await finishAll(drafts, options.root, disk);
    const output = new Map([
      ...removed.map((path) => [path, null] as const),
      ...plan.marked,
      ...texts,
      ...tests,
    ]);
    noteIfUnsettled(output, late, disk);
    const files = drafts.flatMap(({ kind, path }) => (kind === "generated" ? path : []));
    shelf.keep(key, { ...this.#settled, files }, disk, output);
    return output;
  }
}
