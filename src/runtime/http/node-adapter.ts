// Requests and responses as Node has them, which Fastify and Express both build on.
import type { IncomingMessage, ServerResponse } from "node:http";
import { pipeline, Readable } from "node:stream";
import type { HttpRequest, HttpResponse } from "./exchange.js";

export class NodeRequest implements HttpRequest {
  readonly method: string;
  readonly url: string;
  readonly base: string;
  readonly headers: HttpRequest["headers"];
  readonly hasBody: boolean;
  readonly #body: Readable;
  readonly #response: ServerResponse;

  /** `body` is for a framework that has something between the socket and gfgen. */
  constructor(
    request: IncomingMessage,
    response: ServerResponse,
    base = "",
    url = request.url,
    body?: Readable,
  ) {
    const { headers } = request;
    this.method = request.method ?? "GET";
    this.url = url ?? "/";
    this.base = base;
    this.headers = body ? decoded(headers) : headers;
    this.hasBody =
      Number(headers["content-length"]) > 0 ||
      headers["transfer-encoding"] !== undefined ||
      request.httpVersionMajor > 1;
    this.#body = body ?? request;
    this.#response = response;
  }

  body(): Readable {
    return this.#body;
  }

  onAbort(listener: () => void): void {
    const response = this.#response;
    const ifUnfinished = (): void => {
      if (!response.writableFinished) listener();
    };
    if (response.destroyed) ifUnfinished();
    else response.once("close", ifUnfinished);
  }
}

function decoded(headers: HttpRequest["headers"]): HttpRequest["headers"] {
  return { ...headers, "content-encoding": undefined };
}

export function sendToNode(
  response: ServerResponse,
  { status, headers, body }: HttpResponse,
): void {
  // Another handler of the app's, such as one for a timeout, has answered meanwhile.
  if (response.headersSent) {
    if (body instanceof Readable) body.destroy();
  } else if (body instanceof Readable) {
    // Whatever went wrong has been logged, and all that is left is to drop the connection.
    pipeline(body, response.writeHead(status, headers), () => {});
  } else {
    const length = body === undefined ? undefined : Buffer.byteLength(body);
    if (length !== undefined) headers["content-length"] = String(length);
    // Text that is all ASCII needs no encoding, and Node then sends it with the headers as one.
    response.writeHead(status, headers).end(body, length === body?.length ? "latin1" : "utf8");
  }
}
