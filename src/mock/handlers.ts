// Routes and services straight from the model, whose handlers answer with samples.
import { setTimeout as sleep } from "node:timers/promises";
import { fileTablesOf } from "../emit/proto/table.js";
import { operationSchema } from "../emit/table.js";
import { operationId, operationsOf } from "../model/api.js";
import type { Diagnostics } from "../model/diagnostic.js";
import { rpcId, rpcMethodName, rpcsOf } from "../model/proto-names.js";
import { groupBy } from "../model/group.js";
import { BY_ID, schemasById } from "../model/schema.js";
import type { Shape } from "../model/shape.js";
import type { GrpcApi, HttpApi } from "../model/whole.js";
import type { Context } from "../runtime/context.js";
import { ApiError, Code } from "../runtime/errors.js";
import { protoFile } from "../runtime/proto/file.js";
import type { FileTable } from "../runtime/proto/table.js";
import type { Route } from "../runtime/route.js";
import { type RpcHandler, type Service, serviceOf } from "../runtime/service.js";
import { Content } from "../sample/leaves.js";
import { shapesOfMessages } from "../sample/proto-shapes.js";
import { Sampler } from "../sample/sampler.js";

const STREAM = { length: 3, pause: 200 };
/** Stands for a sample that would take the server minutes to send. */
const TOO_LARGE = Symbol("too large");

/** Guards are left out, since their code is the app's. */
export function mockRoutes(
  { api, options: { envelope } }: HttpApi,
  seed: string,
  diagnostics: Diagnostics,
): Route[] {
  const types = schemasById(api.types);
  const sampler = new Sampler(api.types);
  return operationsOf(api.modules).map((placed) => {
    const operation = operationId(placed);
    const schema = {
      ...operationSchema(placed.operation, api.types, BY_ID, envelope),
      security: [],
      middleware: [],
    };
    const samples = samplesOf(
      sampler,
      placed.operation.res.shape,
      `${seed} ${operation}`,
      schema.events === true,
      diagnostics,
    );
    const [first] = samples;
    const download = first instanceof Content && first;
    const handler = (ctx: Context): unknown => {
      if (schema.events) return streamOf(samples, ctx);
      if (!download) return first;
      // With no type of its own, it is sent as the one that `@mime` gives.
      const blob = new Blob([download.content]);
      return { file: new File([blob], download.name), blob, stream: blob.stream() }[download.kind];
    };
    return {
      operation,
      internal: {
        schema,
        types,
        envelope,
        handler: samples.includes(TOO_LARGE) ? refuse : handler,
      },
    };
  });
}

export function mockServices(
  { protos }: GrpcApi,
  seed: string,
  diagnostics: Diagnostics,
): Service[] {
  const tables = fileTablesOf(protos);
  const sampler = new Sampler(shapesOfMessages(protos));
  return [...groupBy(rpcsOf(protos.files), ({ service }) => service)].map(([service, rpcs]) => {
    const handlers = rpcs.map((placed): [string, RpcHandler] => {
      const { req, res } = placed.rpc;
      const samples = samplesOf(
        sampler,
        { kind: "ref", id: res.type },
        `${seed} ${rpcId(placed)}`,
        res.stream,
        diagnostics,
      );
      const handler: RpcHandler = req.stream
        ? (_, requests: AsyncIterable<unknown>) =>
            res.stream ? answerEach(requests, samples) : answerAll(requests, samples)
        : (ctx) => (res.stream ? streamOf(samples, ctx) : samples[0]);
      return [rpcMethodName(placed.rpc), samples.includes(TOO_LARGE) ? refuse : handler];
    });
    const type = protoFile(tables.get(service.file) as FileTable).service<
      unknown,
      Record<string, RpcHandler>
    >(service.name);
    return serviceOf(type, Object.fromEntries(handlers));
  });
}

function samplesOf(
  sampler: Sampler,
  shape: Shape,
  seed: string,
  isStream: boolean,
  diagnostics: Diagnostics,
): unknown[] {
  return Array.from({ length: isStream ? STREAM.length : 1 }, (_, at) => {
    const { value, problems, isTooLarge } = sampler.sample(shape, `${seed} ${at}`, "full");
    for (const problem of problems) diagnostics.add(problem);
    return isTooLarge ? TOO_LARGE : value;
  });
}

function refuse(): never {
  throw new ApiError(Code.NotImplemented, "A sample of this response is too large to send", {
    status: 501,
  });
}

async function* streamOf(samples: readonly unknown[], { signal }: Context): AsyncGenerator {
  for (const [at, sample] of samples.entries()) {
    yield at === 0 ? sample : await sleep(STREAM.pause, sample, { signal });
  }
}

async function* answerEach(
  requests: AsyncIterable<unknown>,
  samples: readonly unknown[],
): AsyncGenerator {
  let count = 0;
  for await (const _ of requests) yield samples[count++ % samples.length];
}

async function answerAll(
  requests: AsyncIterable<unknown>,
  samples: readonly unknown[],
): Promise<unknown> {
  for await (const _ of requests);
  return samples[0];
}
