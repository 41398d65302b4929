// The standard service grpc.reflection.v1.ServerReflection, and its older name v1alpha.
import type { Context } from "../context.js";
import { GrpcStatus } from "../grpc-status.js";
import { protoFile, type ProtoFile } from "../proto/file.js";
import { type FileTable, fullName, withImports } from "../proto/table.js";
import { type Service, serviceOf } from "../service.js";

function reflectionFile(version: string): ProtoFile {
  const type = (name: string): `.${string}` => `.grpc.reflection.${version}.${name}`;
  return protoFile({
    name: `grpc/reflection/${version}/reflection.proto`,
    package: `grpc.reflection.${version}`,
    syntax: "proto3",
    messages: {
      ServerReflectionRequest: [
        [1, "host", "string"],
        {
          oneof: "message_request",
          fields: [
            [3, "file_by_filename", "string"],
            [4, "file_containing_symbol", "string"],
            [5, "file_containing_extension", type("ExtensionRequest")],
            [6, "all_extension_numbers_of_type", "string"],
            [7, "list_services", "string"],
          ],
        },
      ],
      ExtensionRequest: [
        [1, "containing_type", "string"],
        [2, "extension_number", "int32"],
      ],
      ServerReflectionResponse: [
        [1, "valid_host", "string"],
        [2, "original_request", type("ServerReflectionRequest")],
        {
          oneof: "message_response",
          fields: [
            [4, "file_descriptor_response", type("FileDescriptorResponse")],
            [5, "all_extension_numbers_response", type("ExtensionNumberResponse")],
            [6, "list_services_response", type("ListServiceResponse")],
            [7, "error_response", type("ErrorResponse")],
          ],
        },
      ],
      FileDescriptorResponse: [[1, "file_descriptor_proto", "bytes", { repeated: true }]],
      ExtensionNumberResponse: [
        [1, "base_type_name", "string"],
        [2, "extension_number", "int32", { repeated: true }],
      ],
      ListServiceResponse: [[1, "service", type("ServiceResponse"), { repeated: true }]],
      ServiceResponse: [[1, "name", "string"]],
      ErrorResponse: [
        [1, "error_code", "int32"],
        [2, "error_message", "string"],
      ],
    },
    services: {
      ServerReflection: {
        info: {
          name: "ServerReflectionInfo",
          req: type("ServerReflectionRequest"),
          res: type("ServerReflectionResponse"),
          reqStream: true,
          resStream: true,
        },
      },
    },
  });
}

interface Choice {
  readonly case: string;
  readonly value: unknown;
}

interface Request {
  readonly host: string;
  readonly messageRequest?: Choice;
}

/** The services that describe `described`, and themselves. */
export function reflectionServices(described: readonly Service[], closing: AbortSignal): Service[] {
  async function* info(_ctx: Context, requests: AsyncIterable<Request>): AsyncGenerator<object> {
    for await (const request of until(closing, requests)) {
      const messageResponse = await answer(request.messageRequest, [...described, ...own]);
      yield { validHost: request.host, originalRequest: request, messageResponse };
    }
  }
  const own: Service[] = ["v1", "v1alpha"].map((version) =>
    serviceOf(reflectionFile(version).service<unknown, { info: typeof info }>("ServerReflection"), {
      info,
    }),
  );
  return own;
}

async function answer(question: Choice | undefined, services: readonly Service[]): Promise<Choice> {
  if (question?.case === "listServices") {
    const names = new Set(services.map(({ name }) => name));
    return {
      case: "listServicesResponse",
      value: { service: [...names].map((name) => ({ name })) },
    };
  }
  const name = typeof question?.value === "string" ? question.value : "";
  const file = services
    .flatMap(({ internal }) => withImports(internal.file))
    .find((one) => (question?.case === "fileByFilename" ? one.name === name : declares(one, name)));
  if (!file) {
    const value = { errorCode: GrpcStatus.NOT_FOUND, errorMessage: "There is no such definition" };
    return { case: "errorResponse", value };
  }
  if (question?.case === "allExtensionNumbersOfType") {
    return { case: "allExtensionNumbersResponse", value: { baseTypeName: name } };
  }
  // Loaded only now, since most servers are never asked.
  const { descriptorOf } = await import("./descriptor.js");
  const fileDescriptorProto = withImports(file).map(descriptorOf);
  return { case: "fileDescriptorResponse", value: { fileDescriptorProto } };
}

/** A symbol may also be a member of what the file declares, as a method is of a service. */
function declares(file: FileTable, symbol: string): boolean {
  return Object.keys({ ...file.messages, ...file.enums, ...file.services }).some((name) =>
    `${symbol}.`.startsWith(`${fullName(file, name)}.`),
  );
}

/** Tools hold their stream open, and a server that is closing must not wait for them. */
async function* until<Item>(signal: AbortSignal, items: AsyncIterable<Item>): AsyncGenerator<Item> {
  const iterator = items[Symbol.asyncIterator]();
  while (!signal.aborted) {
    let stop = (): void => {};
    const next = await new Promise<IteratorResult<Item> | undefined>((resolve, reject) => {
      signal.addEventListener("abort", (stop = () => resolve(undefined)));
      iterator.next().then(resolve, reject);
    }).finally(() => signal.removeEventListener("abort", stop));
    if (!next || next.done) return;
    yield next.value;
  }
}
