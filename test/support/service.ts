// A generated project, served on loopback with handlers that a test supplies.

import { afterAll } from "vitest";
import type { Route } from "../../src/runtime/route.js";
import { type Host, HOSTS } from "./hosts.js";
import { type Files, Project } from "./project.js";

type Handler = (ctx: any, req: any) => unknown;

const servers: { close(): Promise<void> }[] = [];
afterAll(() => Promise.all(servers.map((server) => server.close())));

export function withHandler({ operation, internal }: Route, handler: Handler): Route {
  return { operation, internal: { ...internal, handler } };
}

export function recordingLogger(records: any[], fields = {}): any {
  const log = (level: string) => (first: unknown, message?: string) =>
    records.push({
      level,
      ...fields,
      ...(typeof first === "string" ? { message: first } : { ...(first as object), message }),
    });
  return {
    debug: log("debug"),
    info: log("info"),
    warn: log("warn"),
    error: log("error"),
    child: (more: object) => recordingLogger(records, { ...fields, ...more }),
  };
}

export async function listen(routes: readonly Route[], options = {}, start: Host = HOSTS.serve) {
  const logs: any[] = [];
  const server = await start({ routes, logger: recordingLogger(logs), ...options });
  servers.push(server);

  /** A request that owes nothing to the SDK. An object as `body` is sent as JSON. */
  async function send(line: string, body?: unknown, headers: Record<string, string> = {}) {
    const [method, path] = line.split(" ");
    const isRaw =
      typeof body === "string" || body instanceof Uint8Array || body instanceof FormData;
    const response = await fetch(server.url + path, {
      method,
      redirect: "manual",
      headers: {
        ...(body !== undefined &&
          !(body instanceof FormData) && { "content-type": "application/json" }),
        ...headers,
      },
      ...(body !== undefined && { body: isRaw ? body : JSON.stringify(body) }),
    });
    const text = await response.text();
    return {
      status: response.status,
      headers: response.headers,
      text,
      ...(text.startsWith("{") && JSON.parse(text)),
    };
  }
  return { server, logs, send };
}

export async function generated(definitions: string | Files, flags = "") {
  const project = new Project(
    typeof definitions === "string" ? { "api/t/v1/t.ts": definitions } : definitions,
  );
  await project.generate(`-k sdk -n ${flags}`);
  const { routes } = await project.import("internal/controller/routes.ts");
  return { project, routes: routes as Route[], sdk: await project.import("sdk/index.ts") };
}

/**
 * Handlers go by operation name. One that is not given answers with an empty object.
 * `seen` gives the request that the last handler to run was given.
 */
export async function startService(
  definitions: string | Files,
  handlers: Record<string, Handler> = {},
  options = {},
) {
  return serveGenerated(await generated(definitions), handlers, options);
}

export async function serveGenerated(
  { project, routes, sdk }: Awaited<ReturnType<typeof generated>>,
  handlers: Record<string, Handler> = {},
  options = {},
  host?: Host,
) {
  let seen: any;
  const served = routes.map((one) =>
    withHandler(one, (ctx, req) => {
      seen = { operation: ctx.operation, req };
      return (handlers[one.internal.schema.name] ?? (() => ({})))(ctx, req);
    }),
  );
  const listening = await listen(served, options, host);

  /** What the handler received, or the message with which the request was refused. */
  async function bound(...request: Parameters<typeof listening.send>) {
    const reply = await listening.send(...request);
    return reply.code === 0 ? seen.req : `${reply.status} ${reply.code} ${reply.message}`;
  }
  const client = sdk.createClient({ url: listening.server.url });
  return { ...listening, project, routes: served, sdk, api: client.t, bound, seen: () => seen };
}

export type Service = Awaited<ReturnType<typeof startService>>;

/** An operation at `/<name in lower case>`, with an empty Res unless one is given. */
export function route(
  method: string,
  name: string,
  req: string,
  res = "{}",
  path = `/${name.toLowerCase()}`,
) {
  return `\n/** @method ${method} @path ${path} */\nexport type ${name}Req = ${req};\nexport type ${name}Res = ${res};\n`;
}

export function gate<Value = void>() {
  let open!: (value: Value) => void;
  const opened = new Promise<Value>((resolve) => (open = resolve));
  return { open, opened };
}
