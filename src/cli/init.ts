import { carryOut } from "../generate/carry-out.js";
import { type Ide, ideFiles } from "../generate/ide.js";
import { planRun, type Work } from "../generate/plan.js";
import { generateStarter, type Starter } from "../generate/starter.js";
import type { Output } from "../model/output.js";
import { relativePath } from "../model/paths.js";
import { RealDisk } from "../read/real-disk.js";
import { Cache } from "../sync/cache.js";
import {
  configPath,
  ctrlOptionsFrom,
  findRoot,
  pbOptionsFrom,
  type Project,
  readSettings,
} from "./project.js";
import { Reporter } from "./report/reporter.js";
import { EXIT, type Terminal } from "./terminal.js";

export interface InitFlags {
  readonly grpc?: boolean;
  readonly ide?: Ide;
}

export async function init({ grpc = false, ide }: InitFlags, terminal: Terminal): Promise<number> {
  const disk = new RealDisk();
  const cwd = disk.realPath(terminal.cwd);
  const root = findRoot(cwd, disk);
  let advice = "";
  const work: Work = {
    key: "init",
    manner: {},
    async run(run) {
      // A project that has its config wants the editor's file alone, not a main.ts that it did without.
      const isSetUp =
        ide !== undefined &&
        !grpc &&
        (run.disk.exists(configPath(root, run.disk)) ||
          run.disk.list(ctrlOptionsFrom(root, {}).dstFolder));
      const starter = isSetUp ? undefined : await starterFor(grpc, { ...run, root });
      const forIde: Output = ide ? ideFiles(ide, root, run.disk) : new Map();
      advice =
        (starter ? nextSteps(starter, relativePath(cwd, root)) : "") + (ide ? IDE_ADVICE[ide] : "");
      return { output: new Map([...(starter?.output ?? []), ...forIde]), manner: {} };
    },
  };
  // The cache is never saved, so it recalls nothing.
  const done = carryOut(await planRun(work, { disk, cache: new Cache(root) }));
  await new Reporter(terminal, root).done(done);
  if (!done.failed) terminal.stdout.write(advice);
  return done.failed ? EXIT.error : EXIT.done;
}

/** Undefined if the config has an error. */
async function starterFor(grpc: boolean, project: Project): Promise<Starter | undefined> {
  const { root, disk, diagnostics } = project;
  const [ctrl = {}] = await readSettings("ctrl", {}, project);
  const [pb] = grpc ? await readSettings("pb", {}, project) : [];
  if (diagnostics.failed) return undefined;
  return generateStarter(
    ctrlOptionsFrom(root, ctrl),
    pb && pbOptionsFrom(root, pb),
    configPath(root, disk),
    disk,
  );
}

const IDE_ADVICE: Readonly<Record<Ide, string>> = {
  jetbrains: "\nThe IDE now generates on each save. It needs its File Watchers plugin.\n",
  vscode:
    '\nVS Code starts the task "gfgen" when it opens the folder, once you allow automatic tasks.\n',
};

const CALL_GREETER = `npx @bufbuild/buf curl --protocol grpc --http2-prior-knowledge -d '{"name":"Ann"}' http://127.0.0.1:50051/greeter.v1.Greeter/SayHello`;

function nextSteps(starter: Starter, wayToRoot: string): string {
  const { needsInstall, command, script, hasHello, hasGreeter, hasSwagger } = starter;
  const commands = [
    ...(wayToRoot ? [`cd ${wayToRoot}    # the nearest folder with a package.json`] : []),
    ...(needsInstall ? ["npm install"] : []),
    `npx gen ${command}`,
    script === "start" ? "npm start" : `npm run ${script}`,
  ];
  const pages = [...(hasHello ? ["hello"] : []), ...(hasSwagger ? ["swagger"] : [])];
  const visit =
    pages.length > 0
      ? `\nThen open ${pages.map((page) => `http://127.0.0.1:8000/${page}`).join(" or ")}\n`
      : "";
  const call = hasGreeter ? `\nTo call the Greeter:\n  ${CALL_GREETER}\n` : "";
  return `\nNext:\n${commands.map((one) => `  ${one}\n`).join("")}${visit}${call}`;
}
