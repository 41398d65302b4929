// Ordinary edits to a project, with a record of what its user wrote. The record is kept apart from
// gfgen's own idea of who owns what, so that it can judge that idea.
import { posix } from "node:path";
import { format } from "prettier";
import { isGenerated } from "../../src/model/header.js";
import { withoutMarks } from "../../src/model/stub-marks.js";
import { operation, type Project, service } from "./project.js";

export const CONTROLLERS = "internal/controller";
const MODULES = ["user", "user/auth", "order"];
/** Few, so that modules share names and a removed operation comes back. */
const NAMES = ["Create", "Ban", "List"];
const SUBFOLDERS = ["auth", "auth/deep", "v1", "lib"];

/** An operation or an rpc of version v1. */
export interface Subject {
  kind: "operation" | "rpc";
  module: string;
  name: string;
  summary: string;
}

export interface State {
  subjects: Subject[];
  /** The files that have something of the user's in them. */
  touched: string[];
  /** Files that the user has moved, and that may be out of reach of `--clear`. */
  moved: string[];
  /** By `keyOf` a subject, a word that only its working handler has. */
  written: Record<string, string>;
}

export const handlerOf = ({ kind, name }: Subject) =>
  kind === "rpc" ? `auth${name}V1` : `${name.toLowerCase()}V1`;
export const keyOf = (subject: Subject) => `${subject.module} ${handlerOf(subject)}`;

/** The file that a module's wiring imports a handler from. */
export function wiredFile(project: Project, subject: Subject) {
  const folder = `${CONTROLLERS}/${subject.module}`;
  const path = `${folder}/${posix.basename(folder)}_${subject.kind === "rpc" ? "grpc" : "new"}.ts`;
  const imports = new RegExp(`\\b${handlerOf(subject)}\\b[^}]*\\} from ["'](.+)\\.js["']`);
  const specifier = project.has(path) ? imports.exec(project.read(path))?.[1] : undefined;
  return specifier && `${posix.join(folder, specifier)}.ts`;
}

export function writeSources(project: Project, subjects: Subject[]) {
  for (const module of MODULES) {
    const own = (kind: string) =>
      subjects.filter((one) => one.module === module && one.kind === kind);
    const operations = own("operation").map(({ name, summary }) =>
      operation(name, summary && `/** ${summary} */`),
    );
    const proto = own("rpc").reduce(
      (text, { name, summary }) => text.replace(`  rpc ${name}(`, `// ${summary}\n$&`),
      service("Auth", ...own("rpc").map(({ name }) => name)).replace(
        "package auth",
        `package ${module.replace("/", ".")}.v1`,
      ),
    );
    const files = {
      [`api/${module}/v1/api.ts`]: operations.join(""),
      [`manifest/protobuf/${module}/v1/auth.proto`]: own("rpc").length > 0 ? proto : "",
    };
    for (const [path, text] of Object.entries(files)) {
      if (text) project.write({ [path]: text });
      else if (project.has(path)) project.remove(path);
    }
  }
}

/** `fresh` is a word that no other edit has. */
export interface Editor {
  project: Project;
  state: State;
  pick: <Item>(items: Item[]) => Item;
  fresh: string;
}

function save({ project, state }: Editor, path: string, text: string) {
  if (project.has(path) && project.read(path) === text) return;
  project.write({ [path]: text });
  state.touched.push(path);
}

function move({ project, state }: Editor, from: string, to: string, mendsImports: boolean) {
  const text = project.read(from);
  project.move(from, to);
  const mended = text.replace(/(?<=from ["'])\.[^"']+/g, (specifier) =>
    posix
      .relative(posix.dirname(to), posix.join(posix.dirname(from), specifier))
      .replace(/^\w/, "./$&"),
  );
  if (mendsImports) project.write({ [to]: mended });
  state.touched = state.touched.map((path) => (path === from ? to : path));
  state.moved.push(to);
}

/** An edit to the file of a handler that is in service. */
const onHandler =
  (edit: (editor: Editor, path: string, subject: Subject) => unknown) => (editor: Editor) => {
    const { project, state, pick } = editor;
    const subject = pick(state.subjects);
    const path = subject && wiredFile(project, subject);
    return path && project.has(path) ? edit(editor, path, subject) : undefined;
  };

const rewriteHandler = (change: (text: string, fresh: string) => string) =>
  onHandler((editor, path) => save(editor, path, change(editor.project.read(path), editor.fresh)));

const onSubjects =
  (edit: (editor: Editor, subjects: Subject[]) => Subject[]) => (editor: Editor) => {
    editor.state.subjects = edit(editor, editor.state.subjects);
    writeSources(editor.project, editor.state.subjects);
  };

const onGenerated = (edit: (editor: Editor, path: string) => unknown) => (editor: Editor) => {
  const { project, state, pick } = editor;
  const paths = Object.entries(project.files())
    .filter(([path, text]) => isGenerated(text) && !state.touched.includes(path))
    .map(([path]) => path);
  return edit(editor, pick(paths.sort()));
};

/** Of the handlers' files, tests and shared files. */
const usersFiles = (project: Project) =>
  Object.entries(project.files())
    .filter(
      ([path, text]) => path.startsWith(CONTROLLERS) && path.endsWith(".ts") && !isGenerated(text),
    )
    .map(([path]) => path)
    .sort();

const writeHandler = onHandler((editor, path, subject) => {
  const { project, state, fresh } = editor;
  const body = new RegExp(`(function ${handlerOf(subject)}\\([^}]*?)throw \\w+\\(\\)`);
  if (!body.test(project.read(path))) return;
  save(editor, path, project.read(path).replace(body, `$1throw new Error("${fresh}")`));
  state.written[keyOf(subject)] = fresh;
});

const moveToSubfolder = onHandler((editor, path, { module }) => {
  const { project, pick, fresh } = editor;
  const folder = `${CONTROLLERS}/${module}/${pick(SUBFOLDERS)}`;
  const to = `${folder}/${pick([posix.basename(path), `${fresh}.ts`, `${posix.basename(folder)}_${fresh}.ts`])}`;
  if (!project.has(to)) move(editor, path, to, pick([true, true, false]));
});

const removeSubject = onSubjects(({ pick }, subjects) => {
  const gone = pick(subjects);
  return subjects.filter((one) => one !== gone);
});

const addSubject = onSubjects(({ pick, fresh }, subjects) => {
  const added: Subject = {
    kind: pick(["operation", "operation", "rpc"] as const),
    module: pick(MODULES),
    name: pick(NAMES),
    summary: pick(["", `Does ${fresh} well.`]),
  };
  return subjects.some((one) => keyOf(one) === keyOf(added)) ? subjects : [...subjects, added];
});

export const EDITS: Record<string, (editor: Editor) => unknown> = {
  "add an operation": addSubject,
  "add two operations": (editor) => [addSubject(editor), addSubject(editor)],
  "remove an operation": removeSubject,
  "remove two operations": (editor) => [removeSubject(editor), removeSubject(editor)],
  "remove a module": onSubjects(({ pick }, subjects) => {
    const module = pick(MODULES);
    return subjects.filter((one) => one.module !== module);
  }),
  "describe every operation anew": onSubjects(({ fresh }, subjects) =>
    subjects.map((one) => ({ ...one, summary: `Now does ${fresh} well.` })),
  ),
  "write a handler": writeHandler,
  "write two handlers": (editor) => [writeHandler(editor), writeHandler(editor)],
  "turn a summary into a note": rewriteHandler((text, fresh) =>
    text.replace(/\/\*\*.*\*\//, `/** Ask about ${fresh}. */`),
  ),
  "shorten a summary": rewriteHandler((text) => text.replace(" well.", "")),
  "use an own context type": rewriteHandler((text) =>
    text.replace(
      /(import \{[^}]*)type Context,([^]*)/,
      'import type { Context } from "#context";\n$1$2',
    ),
  ),
  "add a shebang": rewriteHandler((text) => text.replace(/^(?!#!)/, "#!/usr/bin/env node\n")),
  "add a note to a stub, a test or a shared file"(editor) {
    const path = editor.pick(usersFiles(editor.project));
    if (path) save(editor, path, `${editor.project.read(path)}// ${editor.fresh}\n`);
  },
  "move a handler to a subfolder": moveToSubfolder,
  "move two handlers to subfolders": (editor) => [moveToSubfolder(editor), moveToSubfolder(editor)],
  "move a handler out of its module": onHandler((editor, path) => {
    const folder = editor.pick([CONTROLLERS, `${CONTROLLERS}/shared`, "internal/logic"]);
    move(editor, path, `${folder}/${editor.fresh}.ts`, editor.pick([true, false]));
  }),
  "copy a handler, and edit the copy": onHandler((editor, path, { module }) => {
    const { project, pick, fresh } = editor;
    const folder = `${CONTROLLERS}/${module}/${pick([".", ".", "backup"])}`;
    const copy = project.read(path).replace(/Error\(["']\w+/g, (call) => call.slice(0, 7) + fresh);
    save(editor, posix.join(folder, `${fresh}.ts`), `${copy}// ${fresh}\n`);
  }),
  "add a helper to each subfolder"(editor) {
    const { project, pick, fresh } = editor;
    const name = pick([`_${fresh}.ts`, `_v1_${fresh}.ts`, `_${fresh}.md`, `${fresh}.rpc.ts`]);
    for (const folder of new Set(usersFiles(project).map((path) => posix.dirname(path)))) {
      save(editor, `${folder}/${posix.basename(folder)}${name}`, `export const ${fresh} = 1;\n`);
    }
  },
  "copy a generated file, and edit the copy": onGenerated((editor, path) => {
    const { project, pick, fresh } = editor;
    const [folder, name] = [posix.dirname(path), posix.basename(path)];
    const to = posix.join(folder, pick([`${fresh}-${name}`, `${fresh}/${name}`]));
    save(editor, to, `${project.read(path)}// ${fresh}\n`);
  }),
  "move a generated file, and edit it": onGenerated((editor, path) => {
    const to = posix.join(posix.dirname(path), `${editor.fresh}-${posix.basename(path)}`);
    save(editor, to, `${editor.project.read(path)}// ${editor.fresh}\n`);
    editor.project.remove(path);
  }),
  "delete a generated file": onGenerated(({ project, state }, path) => {
    project.remove(path);
    // That file may have been the only record of an unmarked stub's summary.
    state.moved.push(
      ...usersFiles(project).filter((one) => !project.read(one).includes("--clear")),
    );
  }),
  async "reformat the controllers"({ project, pick }) {
    const style = {
      printWidth: pick([30, 120]),
      semi: pick([true, false]),
      singleQuote: pick([true, false]),
    };
    for (const path of usersFiles(project)) {
      project.write({
        [path]: await format(project.read(path), { parser: "typescript", ...style }),
      });
    }
  },
  "check out with CRLF"({ project }) {
    for (const [path, text] of Object.entries(project.files())) {
      project.write({ [path]: text.replace(/\r?\n/g, "\r\n") });
    }
  },
};

/** A handler that is written and then filed away, which is what a later edit could displace. */
export function writeFirstHandler(editor: Omit<Editor, "pick">) {
  const first = { ...editor, pick: <Item>(items: Item[]) => items[0] };
  writeHandler(first);
  moveToSubfolder(first);
}

/** Leaves the stubs as the first release wrote them. */
export function removeMarks(project: Project) {
  for (const path of usersFiles(project)) {
    project.write({ [path]: withoutMarks(project.read(path)) });
  }
}
