import { generateStarter, type Starter } from "../generate/starter.js";
import { relativePath } from "../model/paths.js";
import { configPath, ctrlOptionsFrom, pbOptionsFrom, readSettings } from "./project.js";
import { runCommand } from "./run-command.js";
import type { Terminal } from "./terminal.js";

export function init(grpc: boolean, terminal: Terminal): Promise<number> {
  return runCommand(terminal, async (invocation) => {
    const { root, cwd, disk, diagnostics } = invocation;
    const [ctrl = {}] = await readSettings("ctrl", {}, invocation);
    const [pb] = grpc ? await readSettings("pb", {}, invocation) : [];
    if (diagnostics.failed) return undefined;
    const starter = await generateStarter(
      ctrlOptionsFrom(root, ctrl),
      pb && pbOptionsFrom(root, pb),
      configPath(root, disk),
      disk,
    );
    return { output: starter.output, advice: nextSteps(starter, relativePath(cwd, root)) };
  });
}

const CALL_GREETER = `npx @bufbuild/buf curl --protocol grpc --http2-prior-knowledge -d '{"name":"Ann"}' http://127.0.0.1:50051/greeter.v1.Greeter/SayHello`;

function nextSteps(starter: Starter, wayToRoot: string): string {
  const { needsInstall, command, script, hasHello, hasGreeter } = starter;
  const commands = [
    ...(wayToRoot ? [`cd ${wayToRoot}    # the nearest folder with a package.json`] : []),
    ...(needsInstall ? ["npm install"] : []),
    `npx gen ${command}`,
    script === "start" ? "npm start" : `npm run ${script}`,
  ];
  const visit = hasHello ? "\nThen open http://127.0.0.1:8000/hello\n" : "";
  const call = hasGreeter ? `\nTo call the Greeter:\n  ${CALL_GREETER}\n` : "";
  return `\nNext:\n${commands.map((one) => `  ${one}\n`).join("")}${visit}${call}`;
}
