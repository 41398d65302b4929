import { generateStarter, type Starter } from "../generate/starter.js";
import { relativePath } from "../model/paths.js";
import { configPath, optionsFrom, readSettings } from "./project.js";
import { runCommand } from "./run-command.js";
import type { Terminal } from "./terminal.js";

export function init(terminal: Terminal): Promise<number> {
  return runCommand(terminal, async ({ root, disk, diagnostics }) => {
    const [settings = {}] = await readSettings(root, {}, disk, diagnostics);
    if (diagnostics.failed) return undefined;
    const starter = await generateStarter(
      optionsFrom(root, settings),
      configPath(root, disk),
      disk,
    );
    return {
      output: starter.output,
      advice: nextSteps(starter, relativePath(disk.realPath(terminal.cwd), root)),
    };
  });
}

function nextSteps({ needsInstall, script, hasHello }: Starter, wayToRoot: string): string {
  const commands = [
    ...(wayToRoot ? [`cd ${wayToRoot}    # the nearest folder with a package.json`] : []),
    ...(needsInstall ? ["npm install"] : []),
    "npx gen ctrl",
    script === "start" ? "npm start" : `npm run ${script}`,
  ];
  const visit = hasHello ? "\nThen open http://127.0.0.1:8000/hello\n" : "";
  return `\nNext:\n${commands.map((command) => `  ${command}\n`).join("")}${visit}`;
}
