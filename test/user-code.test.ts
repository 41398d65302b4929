// gfgen never loses or disturbs what a person wrote.
import {
  chmodSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  renameSync,
  statSync,
  symlinkSync,
} from "node:fs";
import { format } from "prettier";
import { describe, expect, test } from "vitest";
import { RealDisk } from "../src/read/real-disk.js";
import { changesFor } from "../src/sync/changes.js";
import { applyChanges } from "../src/sync/write.js";
import { type Files, operation, Project } from "./support/project.js";

const API = "api/user/v1/user.ts";
const DIR = "internal/controller/user";
const CREATE = `${DIR}/user_v1_create.ts`;
const DELETE = `${DIR}/user_v1_delete.ts`;
const MERGED = `${DIR}/user_v1_user.ts`;
const INIT = `${DIR}/user_new.ts`;
const UP_TO_DATE = ["Everything is up to date."];
const IS_WINDOWS = process.platform === "win32";

const define = (...names: string[]) => ({
  [API]: names.map((name) => operation(name, `/** ${name} a user. */`)).join(""),
});
const fill = (text: string) =>
  text.replace(
    "throw notImplemented();",
    "if (!req) throw notImplemented();\n  return {   ok : true } // mine",
  );
const created = (lines: string[]) => lines.filter((line) => line.startsWith("created"));

async function projectWith(names: string[], flags = "", files: Files = {}) {
  const project = new Project({ ...define(...names), ...files });
  await project.generate(flags);
  return project;
}

/** Whether every line of `before` is still there, in order. */
function keepsLines(before: string, after: string) {
  const remaining = before.split("\n");
  for (const line of after.split("\n")) if (line === remaining[0]) remaining.shift();
  return remaining.length === 0;
}

describe("adding an operation", () => {
  test.each([
    ["", "", `${DIR}/user_v1_ban.ts`],
    ["", "-m", MERGED],
    ["-m", "", `${DIR}/user_v1_ban.ts`],
  ])("first %j, then %j: one new file, and no handler touched", async (first, second, stub) => {
    const project = await projectWith(["Create", "Delete"], first);
    project.edit(first ? MERGED : CREATE, fill);
    const handlers = () => project.fingerprint().filter(({ path }) => /user_v1_/.test(path));
    const before = handlers();

    expect(await project.generate(second)).toEqual(UP_TO_DATE);
    project.write(define("Create", "Ban", "Delete"));
    expect(created(await project.generate(second))).toEqual([`created ${stub}`]);
    expect(handlers().filter(({ path }) => path !== stub)).toEqual(before);
    expect(project.read(stub).match(/export async function \w+/g)).toEqual([
      "export async function banV1",
    ]);
    expect(project.compile("--noEmit")).toEqual([]);
  });

  test("with --merge, adds an import and a stub to the file, and alters no line", async () => {
    const project = await projectWith(["Create"], "-m");
    const before = project.edit(MERGED, fill);
    project.write(define("Ban", "Create"));
    expect(created(await project.generate("-m"))).toEqual([]);

    const code = before.indexOf("\n/** Create");
    expect(project.read(MERGED)).toBe(
      `${before.slice(0, code)}import type { BanReq, BanRes } from "../../../api/user/v1/user.js";\n${before.slice(code)}
/** Ban a user. */
export async function banV1(ctx: Context, req: BanReq): Promise<BanRes> {
  // This stub is yours. --clear takes it only while it is unchanged (000ab865).
  throw notImplemented();
}
`,
    );
    expect(await project.generate("-m")).toEqual(UP_TO_DATE);
  });

  const HANDLER = "export const createV1 = async () => ({ ok: true });";
  test.each([
    ["no imports and no last line end", `/** Mine. */\n${HANDLER} // the end`],
    [
      "names of its own in the way",
      `type Context = 1;\nconst { a: [notImplemented] } = { a: [1] };\nexport class BanReq { c?: Context; n = notImplemented }\n${HANDLER}\n`,
    ],
    [
      "imports under other names",
      `import type { Context as Ctx, notImplemented } from 'gfgen' /* a comment\nthat runs on */\nexport type T = [Ctx, typeof notImplemented]\n${HANDLER}\n`,
    ],
    ["code on its import's line", `import "node:fs"; export const a = \`\n\`;\n${HANDLER}\n`],
    ["a shebang and a pragma", `#!/usr/bin/env node\n/// <reference types="node" />\n${HANDLER}\n`],
  ])("to a file with %s", async (_, text) => {
    const project = await projectWith(["Create", "Ban"], "-m", { [MERGED]: text });
    expect(keepsLines(text, project.read(MERGED))).toBe(true);
    expect(project.compile("--noEmit")).toEqual([]);
    const { routes } = await project.import("internal/controller/routes.ts");
    await expect(routes[1].internal.handler()).rejects.toMatchObject({ code: 58 });
  });

  test.skipIf(IS_WINDOWS)(
    "keeps the file's line ends, byte-order mark and mode, and a link a link",
    async () => {
      const project = await projectWith(["Create"], "-m");
      project.edit(MERGED, (text) => `\uFEFF${fill(text).replaceAll("\n", "\r\n")}`);
      renameSync(project.path(MERGED), project.path("elsewhere.txt"));
      symlinkSync(project.path("elsewhere.txt"), project.path(MERGED));
      chmodSync(project.path(MERGED), 0o750);
      project.write(define("Create", "Ban"));
      await project.generate("-m");

      expect(project.read("elsewhere.txt")).toMatch(/^\uFEFFimport[^]*banV1/);
      expect(project.read(MERGED)).not.toMatch(/[^\r]\n/);
      expect([
        statSync(project.path(MERGED)).mode & 0o777,
        lstatSync(project.path(MERGED)).isSymbolicLink(),
      ]).toEqual([0o750, true]);
    },
  );

  test("keeps UTF-16", async () => {
    const text = `\uFEFF// 你好\n${HANDLER}\n`;
    const project = await projectWith(["Create", "Ban"], "-m", {
      [MERGED]: Buffer.from(text, "utf16le"),
    });
    expect(readFileSync(project.path(MERGED), "utf16le")).toMatch(/^\uFEFFimport[^]*你好[^]*banV1/);
  });
});

describe("a handler is found", () => {
  test("after it is reformatted", async () => {
    const project = await projectWith(["Create"]);
    project.write({
      [CREATE]: await format(project.read(CREATE), {
        parser: "typescript",
        printWidth: 40,
        semi: false,
      }),
    });
    expect(await project.generate()).toEqual(UP_TO_DATE);
  });

  const BODY = "async () => ({ ok: true })";
  test.each<[string, Files, string]>([
    [
      "wrapped, in another file",
      {
        [`${DIR}/all.ts`]: `const wrap = <T>(f: T) => f;\nexport const other = 1, createV1 = wrap(${BODY});`,
      },
      "./all.js",
    ],
    [
      "exported under its name",
      { [`${DIR}/user.ts`]: `const make = ${BODY};\nexport { make as createV1 };` },
      "./user.js",
    ],
    [
      "destructured",
      { [`${DIR}/a.ts`]: `export const { createV1 } = { createV1: ${BODY} };` },
      "./a.js",
    ],
    [
      "in a subfolder",
      { [`${DIR}/write/a.mts`]: `export const createV1 = ${BODY};` },
      "./write/a.mjs",
    ],
    [
      "wrapped under the same name",
      {
        [`${DIR}/a.ts`]: `export const createV1 = ${BODY};`,
        [`${DIR}/b.ts`]:
          'import { createV1 as raw } from "./a.js";\nexport const createV1 = () => raw();',
      },
      "./b.js",
    ],
    [
      "behind a barrel",
      {
        [`${DIR}/a.ts`]: 'export * from "./b.js";',
        [`${DIR}/b.ts`]: `export const createV1 = ${BODY};`,
      },
      "./b.js",
    ],
    [
      "passed on from outside",
      {
        [`${DIR}/a.ts`]: 'export * from "../../logic.js";',
        "internal/logic.ts": `export const createV1 = ${BODY};`,
      },
      "./a.js",
    ],
  ])("%s", async (_, files, specifier) => {
    const project = await projectWith(["Create"], "", files);
    expect(project.has(CREATE)).toBe(false);
    expect(project.read(INIT)).toContain(`import { createV1 } from "${specifier}";`);
    expect(project.compile("--noEmit")).toEqual([]);
  });

  test("and nothing that only looks like one is", async () => {
    const project = await projectWith(["Get"], "", {
      [`${DIR}/a.ts`]:
        '// export function getV1() {}\nexport const batchGetV1 = "export function getV1() {}";\nexport type getV1 = 1;',
      [`${DIR}/a.test.ts`]: "export function getV1( {",
      "api/user/admin/v1/a.ts": operation("Get"),
      [`${DIR}/admin/a.ts`]: "export function getV1() {}",
    });
    expect(project.has(`${DIR}/user_v1_get.ts`)).toBe(true);
  });

  test("a syntax error in the middle of an edit gives no second stub", async () => {
    const project = await projectWith(["Create"]);
    project.edit(CREATE, (text) => text.replace("throw notImplemented();", "if ("));
    expect(await project.refused("ctrl -m -c")).toContain(`${CREATE}:11:1 - error syntax`);
  });
});

describe("an operation that is gone", () => {
  test("leaves its untouched stub until --clear, however it is formatted", async () => {
    const project = await projectWith(["Create", "Delete"]);
    project.write({
      [DELETE]: await format(project.read(DELETE), {
        parser: "typescript",
        printWidth: 20,
        singleQuote: true,
        endOfLine: "crlf",
      }),
    });
    project.write(define("Create"));
    expect((await project.gen("ctrl")).stderr).toContain("untouched stub, which --clear removes");
    expect(await project.generate("-c")).toEqual([`removed ${DELETE}`]);
  });

  test.each<[string, (text: string) => string]>([
    ["code", fill],
    [
      "a comment in the body",
      (text) => text.replace("throw", "// TODO: ask about refunds\n  throw"),
    ],
    ["a comment at the end", (text) => `${text}// notes\n`],
    ["a longer doc comment", (text) => text.replace("a user. */", "a user.\n * My notes.\n */")],
    ["a doc comment of its own", (text) => text.replace("Delete a user.", "Lock the row first.")],
    ["a second doc comment", (text) => text.replace("/** Delete", "/** Mine. */\n/** Delete")],
    ["a helper", (text) => `${text}const helper = 1;\n`],
    ["an import", (text) => `import { db } from "./db.js";\n${text}`],
    ["an import for its effect", (text) => `import "./db.js";\n${text}`],
    ["an argument", (text) => text.replace("notImplemented()", 'notImplemented("soon")')],
    ["a default value", (text) => text.replace("req: DeleteReq", "req: DeleteReq = { id: 1 }")],
  ])("with %s stays, with a warning, even under --clear", async (_, change) => {
    const project = await projectWith(["Create", "Delete"]);
    const edited = project.edit(DELETE, change);
    const shared = project.edit(`${DIR}/user.ts`, (text) => `${text}export const shared = 1;\n`);
    project.write(define("Create"));
    const { status, stderr } = await project.gen("ctrl --clear");
    expect([status, project.read(DELETE), project.read(`${DIR}/user.ts`)]).toEqual([
      0,
      edited,
      shared,
    ]);
    expect(stderr).toContain("warning orphan-handler: deleteV1 has no operation");
    expect(project.read(INIT)).not.toContain("deleteV1");
  });

  test("in a merged file, is cleared only while no handler there is written", async () => {
    const project = await projectWith(["Create", "Delete", "Ban"], "-m");
    project.write(define("Create", "Delete"));
    await project.generate("-m -c");
    expect(project.read(MERGED).match(/\w+V1/g)).toEqual(["createV1", "deleteV1"]);

    const edited = project.edit(MERGED, fill);
    project.write(define("Create"));
    expect((await project.gen("ctrl -m -c")).stderr).toContain("shares its file with your work");
    expect(project.read(MERGED)).toBe(edited);
  });

  test("does not take with it a note on a stub that is still needed", async () => {
    const project = await projectWith(["Create", "Delete"], "-m");
    const edited = project.edit(MERGED, (text) =>
      text.replace("Create a user.", "Ask about refunds."),
    );
    project.write(define("Create"));
    for (const command of ["ctrl -m -c", "ctrl -m -c"]) {
      expect((await project.gen(command)).stderr).toContain("shares its file");
    }
    expect(project.read(MERGED)).toBe(edited);
  });

  test("with its whole module, takes the generated files, and under --clear the untouched ones", async () => {
    const project = await projectWith(["Create"], "-k sdk", {
      "api/order/v1/a.ts": operation("Pay"),
    });
    project.remove("api/user/v1");
    const { stdout } = await project.gen("ctrl -k sdk");
    expect(stdout.match(/removed .*/g)).toEqual([
      "removed api/user/user.ts",
      `removed ${INIT}`,
      "removed sdk/user.ts",
    ]);
    expect(await project.generate("-k sdk -c")).toEqual([
      `removed ${DIR}/user.ts`,
      `removed ${CREATE}`,
    ]);
    expect([project.has(DIR), project.has("api/user")]).toEqual([false, false]);
    expect(project.compile("--noEmit")).toEqual([]);
  });

  test("as the last one, leaves something to clean up once, and then an error", async () => {
    const project = await projectWith(["Create"], "-k sdk");
    project.remove(API);
    await project.generate("-k sdk -c");
    expect(Object.keys(project.files())).toEqual(["package.json", "tsconfig.json"]);
    expect(await project.refused("ctrl -k sdk -c")).toContain("error no-operations");
  });

  test("with a renamed module, leaves no generated file under the old name", async () => {
    const project = await projectWith(["Create"]);
    renameSync(project.path("api/user"), project.path("api/member"));
    await project.generate("-c");
    expect(Object.keys(project.files()).filter((path) => path.includes("user"))).toEqual([
      "api/member/v1/user.ts",
    ]);
  });
});

describe("a definition that has moved", () => {
  test("gives its handlers a warning, and under --clear new stubs for the untouched ones", async () => {
    const project = await projectWith(["Create", "Delete"]);
    const edited = project.edit(CREATE, fill);
    renameSync(project.path(API), project.path("api/user/v1/account.ts"));
    expect((await project.gen("ctrl")).stderr.match(/.* - warning .*|help.*/g)).toEqual([
      `${CREATE}:2:43 - warning stale-import: this is not where the operation's CreateReq is`,
      "help: import it from api/user/v1/account.ts",
      `${DELETE}:2:43 - warning stale-import: this is not where the operation's DeleteReq is`,
      "help: this file has only untouched stubs, which --clear writes again",
    ]);
    expect((await project.gen("ctrl -c")).stdout).toBe(`updated ${DELETE}\n`);
    expect(project.read(CREATE)).toBe(edited);

    project.write({ "api/user/v1/index.ts": 'export * from "./account.js";' });
    project.edit(CREATE, (text) => text.replace("v1/user.js", "v1/index.js"));
    expect(await project.generate()).toEqual(UP_TO_DATE);
    expect(project.compile("--noEmit")).toEqual([]);
  });

  test("as does a new module that takes over another's handler", async () => {
    const project = await projectWith(["Create"]);
    project.write({
      [`${DIR}/admin/create.ts`]: fill(project.read(CREATE)).replace("../api", "../../api"),
      "api/user/admin/v1/a.ts": operation("Create"),
    });
    project.remove(CREATE);
    expect((await project.gen("ctrl")).stderr).toContain(
      `${DIR}/admin/create.ts:2:43 - warning stale-import`,
    );
  });
});

describe("what is not this run's", () => {
  test("survives --clear with the output in src/", async () => {
    const mine = {
      "src/app.ts": "export function createV1() {}",
      "src/db/db_pool.ts": "half typed (",
      "src/user/notes.md": "notes",
    };
    const project = await projectWith(["Create"], "-d src -k src", mine);
    project.write({ [API]: "", "api/order/v1/a.ts": operation("Pay") });
    await project.generate("-d src -k src -c");
    expect(project.files()).toMatchObject(mine);
    expect(project.has("src/user/user_v1_create.ts")).toBe(false);
  });

  test("another command's files and stubs in the same folder", async () => {
    const theirs = {
      [`${DIR}/user_grpc.ts`]:
        "// Code generated by gfgen. DO NOT EDIT.\n// Source: manifest/protobuf/user/v1/user.proto\n",
      "api/user/v1/user.pb.ts":
        "// Code generated by gfgen. DO NOT EDIT.\n// Source: user.proto\nexport interface LoginReq {}\n",
      [`${DIR}/user_v1_login.rpc.ts`]: `import { type Context, notImplemented } from "gfgen";
import type { LoginReq, LoginRes } from "../../../api/user/v1/user.pb.js";
export async function userLoginV1(ctx: Context, req: LoginReq): Promise<LoginRes> { throw notImplemented(); }`,
    };
    const project = await projectWith(["Create"], "-c", theirs);
    project.write({ [API]: "" });
    await project.generate("-c");
    expect(project.files()).toMatchObject(theirs);
  });

  test("another source folder's output, and an SDK that this run was not asked for", async () => {
    const project = await projectWith(["Create"], "-k api/sdk");
    expect(await project.generate("-c")).toEqual(UP_TO_DATE);
    mkdirSync(project.path("other"));
    expect(await project.refused("ctrl -s other -c")).toContain("error no-operations");
  });

  test("a file that was saved after it was read", () => {
    const project = new Project({ "a.ts": "read" });
    const changes = changesFor(
      new Map([
        [project.path("a.ts"), "read, and added to"],
        [project.path("b.ts"), "new"],
      ]),
      new RealDisk(),
    );
    project.write({ "a.ts": "saved meanwhile" });
    const before = project.files();
    expect(() => applyChanges(changes)).toThrow("changed while gfgen was running");
    expect(project.files()).toEqual(before);
  });

  test.skipIf(IS_WINDOWS)("a link to nothing where a stub should go", async () => {
    const project = new Project({ ...define("Create"), [`${DIR}/user.ts`]: "" });
    symlinkSync("unmounted.ts", project.path(CREATE));
    expect(await project.refused()).toContain("a link to nothing is where");
  });

  test("a file where a folder should go, or a folder where a file should", async () => {
    expect(await new Project({ ...define("Create"), internal: "a file" }).refused()).toMatch(
      /error file-system.*\n.*a file is where a folder should be/,
    );
    expect(await new Project({ ...define("Create"), [`${INIT}/a.txt`]: "" }).refused()).toContain(
      "a folder is where this file should go",
    );
  });
});

describe("generated files", () => {
  test("come back if deleted or edited, alone", async () => {
    const project = await projectWith(["Create"]);
    const before = project.files();
    project.remove(INIT);
    project.edit("api/user/user.ts", (text) => `${text}// scribble`);
    expect(await project.generate()).toEqual(["updated api/user/user.ts", `created ${INIT}`]);
    expect(project.files()).toEqual(before);
  });

  test("are up to date in a checkout with CRLF line ends, and stay CRLF", async () => {
    const project = await projectWith(["Create"], "-k sdk");
    project.write(
      Object.fromEntries(
        Object.entries(project.files()).map(([path, text]) => [
          path,
          text.replaceAll("\n", "\r\n"),
        ]),
      ),
    );
    expect(await project.generate("-k sdk")).toEqual(UP_TO_DATE);
    project.write(define("Create", "Ban"));
    await project.generate("-k sdk");
    expect(project.read(INIT)).toMatch(/^(?:.*\r\n)+$/);
  });

  test("do not depend on the order in which files were made, or on where the project is", async () => {
    const files = ["a/v1/one.ts", "a/v1/two.ts", "b/v1/one.ts"].map((path, index) => [
      `api/${path}`,
      operation(`Op${index}`),
    ]);
    const projects = [
      new Project(Object.fromEntries(files)),
      new Project(Object.fromEntries(files.toReversed())),
    ];
    for (const project of projects) await project.generate("-k sdk -m");
    expect(projects[0].files()).toEqual(projects[1].files());
  });

  test("step aside when the user takes the interface file's name, and back", async () => {
    const project = await projectWith(["Create"]);
    project.write({ "api/user/user.ts": "export {};\n" });
    expect(created(await project.generate())).toEqual(["created api/user/user.if.ts"]);
    project.remove("api/user/user.ts");
    expect(await project.generate()).toContain("removed api/user/user.if.ts");
  });
});
