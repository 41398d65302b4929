import type { FastifyReply, FastifyRequest } from "fastify";
import type { HttpRequest, HttpResponse } from "./exchange.js";

export function fromFastify(
  { raw: request }: FastifyRequest,
  { raw: response }: FastifyReply,
): HttpRequest {
  return {
    method: request.method ?? "GET",
    url: request.url ?? "/",
    headers: request.headers,
    body: request,
    onAbort(listener) {
      const ifUnfinished = (): void => {
        if (!response.writableFinished) listener();
      };
      if (response.destroyed) ifUnfinished();
      else response.once("close", ifUnfinished);
    },
  };
}

export function sendToFastify(
  reply: FastifyReply,
  { status, headers, body }: HttpResponse,
): FastifyReply {
  return reply.code(status).headers(headers).send(body);
}
