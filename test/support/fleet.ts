// One service, for HTTP and gRPC under one name, whose instances are processes of their own.
import { setTimeout as sleep } from "node:timers/promises";
import * as discovery from "gfgen/discovery";
import { expect } from "vitest";
import { launch, untilReady } from "./daemon.js";
import { clientOf, PROTO } from "./grpc.js";
import { Project } from "./project.js";
import { route } from "./service.js";

export type RegistrySetting = readonly [
  kind: "fileRegistry" | "etcdRegistry" | "zookeeperRegistry",
  options: any,
];

export function registryOf([kind, options]: RegistrySetting) {
  return { ...discovery }[kind](options);
}

const handler = (name: string, from: string, imported: string) => `
  import type { Context } from "gfgen";
  import type { ${imported} } from "../../../api/t/v1/${from}.js";
  import { answer } from "../../../answer.js";
  export const ${name} = (ctx: Context, req: ${imported}) => answer(ctx, req.wait);`;

const project = new Project({
  "api/t/v1/t.ts":
    route("post", "Act", "{ wait?: number }", "{ id: string; traceId: string }") +
    route("get", "Look", "{ wait?: number }", "{ id: string; traceId: string }"),
  [PROTO]: `syntax = "proto3"; package t.v1;
    service Demo {
      rpc Act(ActReq) returns (ActRes);
      rpc Look(LookReq) returns (LookRes) { option idempotency_level = NO_SIDE_EFFECTS; }
    }
    message ActReq { int32 wait = 1; } message ActRes { string id = 1; string trace_id = 2; }
    message LookReq { int32 wait = 1; } message LookRes { string id = 1; string trace_id = 2; }`,
  "internal/controller/t/t_v1_act.ts": handler("actV1", "t", "ActReq"),
  "internal/controller/t/t_v1_look.ts": handler("lookV1", "t", "LookReq"),
  "internal/controller/t/demo_v1_act.rpc.ts": handler("demoActV1", "t.pb", "ActReq"),
  "internal/controller/t/demo_v1_look.rpc.ts": handler("demoLookV1", "t.pb", "LookReq"),
  "answer.ts": `
    import { setTimeout as sleep } from "node:timers/promises";
    import type { Context } from "gfgen";
    export async function answer({ traceId }: Context, wait = 0) {
      if (wait >= 1000) console.log("waiting");
      await sleep(wait);
      return { id: process.env["ID"] ?? "", traceId };
    }`,
  "registry.ts": `
    import * as discovery from "gfgen/discovery";
    export const [name, kind, options] = JSON.parse(process.argv[2] ?? "");
    export const registry: discovery.Registry = discovery[kind as "etcdRegistry"](options);`,
  "server.ts": `
    import { serve as serveGrpc } from "gfgen/grpc";
    import { serve } from "gfgen/http";
    import { routes } from "./internal/controller/routes.js";
    import { services } from "./internal/controller/services.js";
    import { name, registry } from "./registry.js";
    await Promise.all([serve({ routes, name, registry }), serveGrpc({ services, name, registry })]);
    console.log("ready");`,
  "client.ts": `
    import { discoveryFetch, leastConnections } from "gfgen/discovery";
    import { connect } from "gfgen/grpc";
    import { Demo } from "./api/t/v1/t.pb.js";
    import { name, registry } from "./registry.js";
    import { createClient } from "./sdk/index.js";
    const options = { registry, balancer: leastConnections() };
    const { t } = createClient({ url: "http://" + name, fetch: discoveryFetch(options) });
    console.log((await t.act({})).id, (await connect(Demo, name, options).act({})).id);`,
});
await project.generate("-k sdk -n");
await project.generate("", "pb");
expect(project.compile()).toEqual([]);

export const sdk = await project.import("sdk/index.ts");
export const { Demo } = await project.import("api/t/v1/t.pb.ts");
export const { routes } = await project.import("internal/controller/routes.ts");
export const { services } = await project.import("internal/controller/services.ts");

export function runScript(script: string, name: string, setting: RegistrySetting, id = "") {
  const args = [project.path(`dist/${script}.js`), JSON.stringify([name, ...setting])];
  return launch(process.execPath, args, { cwd: project.root, env: { ...process.env, ID: id } });
}

export async function startInstance(name: string, setting: RegistrySetting, id: string) {
  const child = runScript("server", name, setting, id);
  await untilReady(child, () => child.output().includes("ready"));
  return child;
}

/** They have the same methods. */
export function clientsOf(name: string, options: object) {
  return {
    http: sdk.createClient({ url: `http://${name}`, fetch: discovery.discoveryFetch(options) }).t,
    grpc: clientOf(Demo, name, options),
  };
}

export const CALLERS = 4;

/** Calls that must not be repeated, one after another from several callers on each protocol. */
export function steadyCalls(clients: ReturnType<typeof clientsOf>) {
  let stopped = false;
  const answers: string[] = [];
  const failures: string[] = [];
  const callers = Object.entries(clients).flatMap(([protocol, client]) =>
    Array.from({ length: CALLERS }, async () => {
      while (!stopped) {
        await client.act({ wait: 10 }).then(
          ({ id }: any) => answers.push(`${protocol} ${id}`),
          (error: Error) => sleep(10, failures.push(`${protocol} ${error.message}`)),
        );
      }
    }),
  );
  return {
    failures,
    /** Waits for a stretch of answers from just these instances, on both protocols. */
    async reach(...ids: string[]) {
      const wanted = ["grpc", "http"].flatMap((protocol) => ids.map((id) => `${protocol} ${id}`));
      const nextStretch = async () => {
        const start = answers.length;
        await expect.poll(() => answers.length, { timeout: 20_000 }).toBeGreaterThan(start + 60);
        return [...new Set(answers.slice(start))].sort();
      };
      await expect.poll(nextStretch, { timeout: 30_000 }).toEqual(wanted);
    },
    async stop() {
      stopped = true;
      await Promise.all(callers);
    },
  };
}
