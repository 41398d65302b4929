// `--tests`: a test beside each handler that has none.
import { dirname, join } from "node:path";
import type { TestPlan } from "../check/handler-tests.js";
import { SourceFile } from "../emit/code/source-file.js";
import type { EmitContext, ProtoContext, RenderContext } from "../emit/context.js";
import { importMessages } from "../emit/controller/messages.js";
import { emitTest, type TestSubject } from "../emit/handler-test.js";
import { ProtoNames } from "../emit/proto/names.js";
import { operationId, operationsOf, replyOf } from "../model/api.js";
import { isSameTest, isUnchanged, marked } from "../model/handler-tests.js";
import type { HandlerPlan } from "../model/handlers.js";
import { routesPath, servicesPath, testFileName } from "../model/layout.js";
import { handlerName } from "../model/names.js";
import type { Output } from "../model/output.js";
import { typeNamed } from "../model/proto.js";
import { rpcHandlerName, rpcId, rpcsOf, rpcTestFileName } from "../model/proto-names.js";
import { alternativesOf, isNominal, type Shape, type Types } from "../model/shape.js";
import { walkShapes } from "../model/walk.js";
import { FACT } from "../read/facts.js";
import { BUILT_IN_NAMES } from "../runtime/rules/catalogue.js";
import { breakRule } from "../sample/broken.js";
import { shapesOfMessages } from "../sample/proto-shapes.js";
import { Sampler } from "../sample/sampler.js";
import { finishAll } from "../sync/finish.js";
import type { Run } from "./job.js";

type Surroundings = Pick<Run, "disk" | "diagnostics">;
type Homes = Pick<HandlerPlan<unknown>, "homeOf">;

interface Wanted {
  readonly id: string;
  readonly path: string;
  readonly req: Shape;
  readonly subjectIn: (file: SourceFile) => Omit<TestSubject, "id">;
}

export function operationTests(
  { homeOf }: Homes,
  plan: TestPlan,
  context: EmitContext,
  run: Surroundings,
): Promise<Output> {
  const { api, options } = context;
  const wanted = operationsOf(api.modules).map((placed): Wanted => {
    const { module, version, operation } = placed;
    const home = homeOf(module.path, handlerName(operation.name, version.name));
    return {
      id: operationId(placed),
      path: join(dirname(home), testFileName(module.path, version.name, operation.name)),
      req: operation.req.shape,
      subjectIn: (file) => ({
        noun: "operation",
        wiring: routesPath(options),
        ...importMessages(file, version, operation),
        reqStream: false,
        resStream: replyOf(operation, api.types) === "events",
        resVoid: alternativesOf(operation.res.shape, api.types).every(
          ({ kind }) => kind === "undefined",
        ),
      }),
    };
  });
  return testsFor(wanted, api.types, plan, context, run);
}

export function rpcTests(
  { homeOf }: Homes,
  plan: TestPlan,
  context: ProtoContext,
  run: Surroundings,
): Promise<Output> {
  const { protos, options } = context;
  const wanted = rpcsOf(protos.files).map((placed): Wanted => {
    const { req, res } = placed.rpc;
    return {
      id: rpcId(placed),
      path: join(dirname(homeOf(placed.module, rpcHandlerName(placed))), rpcTestFileName(placed)),
      req: { kind: "ref", id: req.type },
      subjectIn(file) {
        const names = new ProtoNames(file, context);
        return {
          noun: "rpc",
          wiring: servicesPath(options),
          req: names.type(typeNamed(protos, req.type), "Init"),
          res: names.type(typeNamed(protos, res.type)),
          reqStream: req.stream,
          resStream: res.stream,
          resVoid: false,
        };
      },
    };
  });
  return testsFor(wanted, shapesOfMessages(protos), plan, context, run);
}

/** With `--clear`, an untouched test that no longer fits is written again. */
async function testsFor(
  wanted: readonly Wanted[],
  types: Types,
  { existing, cleared }: TestPlan,
  context: RenderContext,
  { disk, diagnostics }: Surroundings,
): Promise<Output> {
  const { options, extensionFor } = context;
  const sampler = new Sampler(types);
  const output = new Map<string, string>();
  for (const { id, path: usual, req, subjectIn } of wanted) {
    const there = existing.get(id);
    const isTaken =
      output.has(usual) || (disk.findIgnoringCase(usual) !== undefined && !cleared.includes(usual));
    if (there ? !options.clear || !isUnchanged(there.text) : isTaken) continue;

    const path = there?.path ?? usual;
    const sample = sampler.sample(req, "", "least");
    const visits = walkShapes([req], types);
    const rules = visits.flatMap(
      ({ field, id: type = "" }) => (field?.notes ?? types.get(type)?.alias)?.rules ?? [],
    );
    const file = new SourceFile(path, extensionFor(path));
    const draft = emitTest(
      file,
      { id, ...subjectIn(file) },
      {
        valid: sample.value,
        broken: breakRule(sample, types),
        isNominal: visits.some(({ shape }) => isNominal(shape, types)),
        problems: sample.problems
          .filter(({ code }) => code === "needs-example")
          .map(({ message, help }) => `${message}: mend it here, or ${help}`),
        customRules: [
          ...new Set(
            rules.map(({ name }) => name).filter((name) => !BUILT_IN_NAMES.includes(name)),
          ),
        ],
      },
    );
    const text = (await finishAll([draft], options.root, disk)).get(path) ?? "";
    if (there && isSameTest(there.text, text)) continue;
    output.set(path, marked(text));
    for (const problem of sample.problems) diagnostics.add(problem);
  }

  const [first] = output.keys();
  if (first === undefined) return output;
  // What is said here is said once.
  disk.note(FACT.unsettled);
  if (!disk.resolve(first, "vitest")) {
    diagnostics.add({
      code: "missing-package",
      message: "the tests need vitest",
      help: "run `npm install --save-dev vitest`",
    });
  }
  return output;
}
