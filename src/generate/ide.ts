// `gen init --ide`: what makes an editor run gfgen. It only ever adds to a file that is there.
import { join } from "node:path";
import { findNodeAtLocation, type ParseError, parseTree } from "jsonc-parser";
import { compileTemplate, packagedText } from "../emit/compile-template.js";
import { Refusal } from "../model/diagnostic.js";
import { lineEndOf, withLineEnds } from "../model/line-ends.js";
import type { Output } from "../model/output.js";
import type { Disk } from "../read/disk.js";

export type Ide = "jetbrains" | "vscode";

const NAME = "gfgen";

export function ideFiles(ide: Ide, root: string, disk: Disk): Output {
  const path = join(root, ide === "vscode" ? ".vscode/tasks.json" : ".idea/watcherTasks.xml");
  const text = disk.read(path)?.text ?? "";
  const completed = ide === "vscode" ? withTask(text) : withFileWatchers(text);
  if (completed !== undefined) return new Map([[path, completed]]);
  const help = "mend it or move it away, then run this again";
  throw new Refusal({
    code: "bad-config",
    message: "gfgen cannot tell where to add to this file",
    at: path,
    help,
  });
}

function withTask(existing: string): string | undefined {
  const text = existing.trim() ? existing : '{\n  "version": "2.0.0",\n  "tasks": []\n}\n';
  const errors: ParseError[] = [];
  const top = parseTree(text, errors, { allowTrailingComma: true });
  const list = top && findNodeAtLocation(top, ["tasks"]);
  if (errors.length > 0 || top?.type !== "object" || (list && list.type !== "array")) {
    return undefined;
  }
  if (list?.children?.some((task) => findNodeAtLocation(task, ["label"])?.value === NAME)) {
    return text;
  }

  // First in its list, where it comes between no task and its comment, and nothing is laid out anew.
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? "  ";
  const indented = (code: string): string => `\n${code.trimEnd()}`.replaceAll("\n", `\n${indent}`);
  const task = packagedText("templates/ide/vscode-task.json").replace(/(?<=^ *) {2}/gm, indent);
  const parent = list ?? top;
  const entry = list
    ? indented(indented(task).slice(1))
    : indented(`"tasks": [${indented(task)}\n]`);
  const at = parent.offset + 1;
  const ending = parent.children?.length ? "," : `\n${list ? indent : ""}`;
  return text.slice(0, at) + withLineEnds(entry + ending, lineEndOf(text)) + text.slice(at);
}

function withFileWatchers(existing: string): string | undefined {
  const text = existing.trim() ? existing : packagedText("templates/ide/jetbrains-empty.xml");
  if (text.includes(`name="name" value="${NAME} `)) return text;
  const watcher = compileTemplate(packagedText("templates/ide/jetbrains-watcher.hbs"));
  const watchers = withLineEnds(
    ["ts", "proto"].map((extension) => watcher({ extension })).join(""),
    lineEndOf(text),
  );
  const component =
    /<component name="ProjectTasksOptions"[^>]*?(?: ?(\/)>|>[^]*?(?=[ \t]*<\/component>))/.exec(
      text,
    );
  if (!component) return undefined;

  const end = component.index + component[0].length;
  if (!component[1]) return text.slice(0, end) + watchers + text.slice(end);
  const opened = text.slice(0, end).replace(/ ?\/>$/, ">") + lineEndOf(text);
  return `${opened}${watchers}  </component>${text.slice(end)}`;
}
