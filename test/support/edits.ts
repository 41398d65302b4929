// What a person might do to a project between two runs, for the property test of incremental runs.
import { posix } from "node:path";
import fc from "fast-check";
import { isGenerated } from "../../src/model/header.js";
import { filled, type Project, service } from "./project.js";

const BROKEN = "\nexport interface {";
const MODULES = ["user", "order", "admin/user", "admin"];

const definition = (name: string, folder: string) => `
export interface ${name}Req { id: number; page?: import("${posix.relative(folder, "model/page.js")}").Page }
export interface ${name}Res { ok: boolean }
`;

export const STARTING_FILES = {
  "hack/config.yaml":
    "gfcli:\n  gen:\n    ctrl: { openapi: openapi.json, sdkPath: sdk }\n    pb: { include: [vendor] }\n",
  "tsconfig.json": '{ "extends": "./config/base.json" }',
  "config/base.json": '{ "compilerOptions": { "module": "NodeNext" } }',
  "model/page.ts":
    'import type { Sort } from "./sort.js";\nexport interface Page { size: number; sort: Sort }\n',
  "model/sort.ts": "export interface Sort { by: string }\n",
  "api/user/v1/a.ts": `import type { Page } from "../../../model/page.js";
export interface ListReq { id: number; page: Page }\nexport interface ListRes { ok: boolean }\n`,
  "api/order/v1/a.ts":
    "export interface PayReq { id: number }\nexport interface PayRes { ok: boolean }\n",
  // Keeps the project from ever being empty, which is an error.
  "api/ping/v1/ping.ts": "export interface PingReq {}\nexport interface PingRes {}\n",
  "vendor/money.proto": 'syntax = "proto3";\nmessage Money { int64 cents = 1; }\n',
  "manifest/protobuf/user/v1/account.proto":
    service("Account", "Login") + 'import "money.proto";\nmessage Wallet { Money money = 1; }\n',
};

/** `pick` chooses among things, and `fresh` is a number that no other edit has. */
interface Editor {
  project: Project;
  pick: <Item>(items: Item[]) => Item | undefined;
  fresh: number;
}

const pathsIn = (project: Project, pattern: RegExp, generated = false) =>
  Object.entries(project.files())
    .filter(([path, text]) => pattern.test(path) && isGenerated(text) === generated)
    .map(([path]) => path)
    .sort();
const DEFINITIONS = /^api\/(?!ping).*\/v\d\/\w+\.ts$/;
const PROTOS = /^manifest\/.*\.proto$/;
const HANDLERS = /^internal\/.*_v\d_.*\.ts$/;

function write(project: Project, path: string, text: string) {
  project.write({ [path]: text });
  return [path];
}

const rewrite =
  (pattern: RegExp, change: (text: string, fresh: number) => string, generated = false) =>
  ({ project, pick, fresh }: Editor) => {
    const path = pick(pathsIn(project, pattern, generated));
    return path ? write(project, path, change(project.read(path), fresh)) : [];
  };

const remove =
  (pattern: RegExp, generated = false) =>
  ({ project, pick }: Editor) => {
    const path = pick(pathsIn(project, pattern, generated));
    if (path) project.remove(path);
    return path ? [path] : [];
  };

const toggle = (one: string, other: string) => (text: string) =>
  text.includes(other) ? text.replace(other, one) : text.replace(one, other);

const addOrRemove =
  (path: string, text: string) =>
  ({ project }: Editor) => {
    if (!project.has(path)) return write(project, path, text);
    project.remove(path);
    return [path];
  };

const renameOperation = rewrite(DEFINITIONS, (text, fresh) => {
  const name = /(\w+)Req\b/.exec(text)?.[1];
  return text.replace(new RegExp(`\\b${name}(?=Re[qs]\\b)`, "g"), `Renamed${fresh}`);
});

/** Each returns the paths that an editor would pass to the hook. */
const EDITS = {
  "add an operation"({ project, pick, fresh }: Editor) {
    const folder = `api/${pick(MODULES)}/${pick(["v1", "v1", "v2"])}`;
    const path = `${folder}/${pick(["a", "b"])}.ts`;
    const before = project.has(path) ? project.read(path) : "";
    return write(project, path, before + definition(`Op${fresh}`, folder));
  },
  "rename an operation": renameOperation,
  "remove an operation": rewrite(DEFINITIONS, (text) => text.replace(/.*Req\b.*\n.*Res\b.*\n/, "")),
  "add a field": rewrite(DEFINITIONS, (text, fresh) =>
    text.replace("id: number", `id: number; f${fresh}?: Date`),
  ),
  "compute a type": rewrite(DEFINITIONS, toggle("ok: boolean", "ok: Exclude<boolean | 0, 0>")),
  "remove a definition file": remove(DEFINITIONS),
  "rename a definition file"({ project, pick, fresh }: Editor) {
    const from = pick(pathsIn(project, DEFINITIONS));
    if (!from) return [];
    const to = `${posix.dirname(from)}/file${fresh}.ts`;
    project.move(from, to);
    return [from, to];
  },
  "rename a version folder"({ project, pick, fresh }: Editor) {
    const from = pick(pathsIn(project, DEFINITIONS).map((path) => posix.dirname(path)));
    const to = from?.replace(/\w+(?=\/v\d$)/, `moved${fresh}`);
    if (!from || !to) return [];
    project.move(from, to);
    return [from, to];
  },
  "edit a shared model": rewrite(/^model\//, (text, fresh) =>
    text.replace(/ }\n/, `; m${fresh}?: bigint }\n`),
  ),
  "break a file": rewrite(/^(?:model\/|api\/.*\/v\d\/\w+\.ts$)/, (text) => text + BROKEN),
  "mend what is broken"({ project }: Editor) {
    return pathsIn(project, /\.ts$/)
      .filter((path) => project.read(path).includes(BROKEN))
      .flatMap((path) => write(project, path, project.read(path).replaceAll(BROKEN, "")));
  },
  "fill in a handler": rewrite(HANDLERS, filled),
  "fill in every handler, and then rename an operation"(editor: Editor) {
    const { project } = editor;
    const paths = pathsIn(project, HANDLERS).flatMap((path) =>
      write(project, path, filled(project.read(path))),
    );
    return [...paths, ...renameOperation(editor)];
  },
  "move a handler"({ project, pick, fresh }: Editor) {
    const from = pick(pathsIn(project, HANDLERS));
    if (!from) return [];
    const to = `${posix.dirname(from)}/mine_v0_${fresh}.ts`;
    project.move(from, to);
    return [from, to];
  },
  "remove a generated file": remove(/./, true),
  "edit a generated file": rewrite(/./, (text) => `${text}// mine\n`, true),
  "add a proto": ({ project, pick, fresh }: Editor) =>
    write(
      project,
      `manifest/protobuf/${pick(MODULES)}/v1/s${fresh}.proto`,
      service(`S${fresh}`, `Call${fresh}`),
    ),
  "rename an rpc": rewrite(PROTOS, (text, fresh) =>
    text.replaceAll(/rpc (\w+)/.exec(text)![1], `Rpc${fresh}x`),
  ),
  "remove a proto": remove(PROTOS),
  "edit an imported proto": rewrite(/^vendor\//, (text, fresh) =>
    text.replace(" }", ` string note${fresh} = ${fresh + 2}; }`),
  ),
  "switch --merge": rewrite(/^hack\//, toggle("sdkPath: sdk", "merge: true, sdkPath: sdk")),
  "switch --sdkStdVersion": rewrite(/^hack\//, toggle("sdk }", "sdk, sdkStdVersion: true }")),
  "switch the tsconfig's base": rewrite(/^config\//, toggle("NodeNext", "Preserve")),
  "switch Prettier's config": addOrRemove(".prettierrc", '{ "semi": false }'),
  "switch .editorconfig": addOrRemove(".editorconfig", "[*]\nindent_style = tab\n"),
};

export interface Edit {
  name: keyof typeof EDITS;
  choices: number[];
}

export const LAST_EDIT: Edit = { name: "mend what is broken", choices: [] };

export const edits = fc.array(
  fc.record({
    name: fc.constantFrom(...(Object.keys(EDITS) as Edit["name"][])),
    choices: fc.array(fc.nat(60), { minLength: 4, maxLength: 4 }),
  }),
  { minLength: 1, maxLength: 14, size: "max" },
);

export function apply({ name, choices }: Edit, fresh: number, project: Project): string[] {
  const left = [...choices];
  const pick = <Item>(items: Item[]) => items[left.pop()! % items.length];
  return EDITS[name]({ project, pick, fresh });
}
