// Requests and responses as Node has them, which Fastify and Express both build on.
import type { IncomingMessage, ServerResponse } from "node:http";
import { pipeline, Readable } from "node:stream";
import type { Logger } from "../context.js";
import { onDisconnect } from "./disconnect.js";
import type { HttpRequest, HttpResponse } from "./exchange.js";

export class NodeRequest implements HttpRequest {
  readonly method: string;
  readonly url: string;
  readonly base: string;
  readonly headers: HttpRequest["headers"];
  readonly hasBody: boolean;
  readonly #body: Readable;
  readonly #request: IncomingMessage;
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
    this.#request = request;
    this.#response = response;
  }

  body(): Readable {
    return this.#body;
  }

  onAbort(listener: () => void): void {
    onDisconnect(this.#request, this.#response, listener);
  }
}

function decoded(headers: HttpRequest["headers"]): HttpRequest["headers"] {
  return { ...headers, "content-encoding": undefined };
}

/** Never throws. Node refuses some headers only now, and the connection is then dropped. */
export function sendToNode(
  response: ServerResponse,
  { status, headers, body }: HttpResponse,
  logger: Logger,
): void {
  try {
    if (body instanceof Readable) {
      // After a length, Node takes Content-Disposition for other bytes than it was given, and refuses them.
      const { "content-length": length, ...others } = headers;
      response.writeHead(
        status,
        length === undefined ? others : { ...others, "content-length": length },
      );
      // Whatever goes wrong from here on has been logged, and drops the connection.
      pipeline(body, response, () => {});
    } else {
      if (body !== undefined) headers["content-length"] = String(Buffer.byteLength(body));
      response.writeHead(status, headers).end(body);
    }
  } catch (err) {
    if (body instanceof Readable) body.destroy();
    // Another handler of the app's, such as one for a timeout, has answered meanwhile.
    if ((err as NodeJS.ErrnoException).code === "ERR_HTTP_HEADERS_SENT") return;
    logger.error({ err, traceId: headers["trace-id"] }, "The response could not be sent");
    response.destroy();
  }
}
