// `--clear` removes a stub only if gfgen can show that it is as it was written.
import { format } from "prettier";
import { describe, expect, test } from "vitest";
import { withoutMarks } from "../src/model/stub-marks.js";
import { type Files, operation, Project, service } from "./support/project.js";
import { startWatching } from "./support/watching.js";

const DIR = "internal/controller/user";
const SUMMARY = "Delete a user for good.";

const KINDS = {
  operation: {
    stub: `${DIR}/user_v1_delete.ts`,
    sources: (summary?: string): Files => ({
      "api/user/v1/user.ts":
        operation("Create", "/** Create a user. */") +
        (summary === undefined ? "" : operation("Delete", `/** ${summary}\n *\n * More. */`)),
    }),
  },
  rpc: {
    stub: `${DIR}/user_v1_delete.rpc.ts`,
    sources: (summary?: string): Files => ({
      "manifest/protobuf/user/v1/user.proto":
        summary === undefined
          ? service("User", "Create")
          : service("User", "Create", "Delete").replace("  rpc Delete", `// ${summary}\n$&`),
    }),
  },
};

const reformatted = (text: string) =>
  format(text, {
    parser: "typescript",
    printWidth: 24,
    singleQuote: true,
    semi: false,
    useTabs: true,
    arrowParens: "avoid",
    endOfLine: "crlf",
  });

const EDITS: Record<string, (text: string) => string> = {
  "a note for its JSDoc": (text) => text.replace(SUMMARY, "Lock the row first."),
  "a shortened summary": (text) => text.replace(" for good.", ""),
  "a longer summary": (text) => text.replace("good.", "good. More."),
  "a shebang": (text) => `#!/usr/bin/env node\n${text}`,
  "its own context type": (text) =>
    `import type { Context } from "../../context.js";\n${text.replace("type Context, ", "")}`,
  "its own Req type": (text) =>
    `import type { Mine } from "./mine.js";\n${text.replace("DeleteReq,", "").replace("DeleteReq", "Mine")}`,
  "an optional parameter": (text) => text.replace("req:", "req?:"),
};

describe.each(Object.entries(KINDS))("the stub of an %s", (_, { stub, sources }) => {
  // A stub without its mark is what the first release wrote.
  describe.each([
    ["with a mark", (text: string) => text],
    ["with no mark", withoutMarks],
  ])("%s", (__, asWritten) => {
    async function started() {
      const project = new Project(sources(SUMMARY));
      await project.generate("", "all");
      project.write({ [stub]: asWritten(project.read(stub)) });
      return project;
    }

    test.each(Object.keys(EDITS))(
      "stays if it has %s, however often --clear runs",
      async (edit) => {
        const project = await started();
        const edited = project.edit(stub, EDITS[edit]);
        project.write(sources());
        for (const command of ["all --clear", "all --clear"]) {
          expect((await project.gen(command)).stderr).toMatch(/orphan-handler[^]*, so it stays/);
          expect(project.read(stub)).toBe(edited);
        }
      },
    );

    test("goes after its summary has changed, even reformatted and without a cache", async () => {
      const project = await started();
      project.write({ [stub]: await reformatted(project.read(stub)) });
      expect(await project.generate("", "all")).toEqual(["Everything is up to date."]);
      project.write(sources("Remove a user."));
      await project.generate("", "all");
      expect(project.read(stub)).toMatch(/^(?:.*\r\n)+$/);
      project.write(sources());
      project.remove("node_modules/.cache");
      expect(await project.generate("--clear", "all")).toContain(`removed ${stub}`);
    });

    test("goes when a run without --clear has said that it would", async () => {
      const project = await started();
      project.write(sources());
      expect((await project.gen("all")).stderr).toContain("untouched stub, which --clear removes");
      expect(await project.generate("--clear", "all")).toEqual([`removed ${stub}`]);
    });
  });
});

const { stub, sources } = KINDS.operation;

test("a watcher marks an older stub, and leaves it for --clear", async () => {
  const project = new Project(sources(SUMMARY));
  await project.generate();
  const marked = project.read(stub);
  project.edit(stub, withoutMarks);
  const watcher = await startWatching(project, "ctrl");
  await watcher.after(() => project.write(sources()));
  await watcher.after(() => project.write({ "api/user/v1/more.ts": operation("Ban") }));
  await watcher.stop();
  expect(project.read(stub)).toBe(marked);
});

test("an older stub gets its mark in the run that adds another to its file", async () => {
  const project = new Project(sources(SUMMARY));
  await project.generate("--merge");
  const merged = `${DIR}/user_v1_user.ts`;
  project.edit(merged, withoutMarks);
  project.write(sources("Remove a user."));
  project.edit("api/user/v1/user.ts", (text) => text + operation("Ban"));
  await project.generate("--merge");
  project.write(sources());
  await project.generate("--merge --clear");
  expect(project.read(merged).match(/\w+V1/g)).toEqual(["createV1"]);
});

test("a stub that another of the user's files imports stays", async () => {
  const project = new Project(sources(SUMMARY));
  await project.generate();
  project.write({ ...sources(), [`${DIR}/index.ts`]: 'export * from "./user_v1_delete.js";\n' });
  expect((await project.gen("ctrl --clear")).stderr).toContain("index.ts imports its file");
  expect(project.has(stub)).toBe(true);
});

describe("a stub from the user's template", () => {
  const CONTEXT = '{{type "AppContext" from="./context.ts"}}';
  const TEMPLATE = `// {{name}}, of {{module}}. Don't forget the audit log.
    export const {{handler}}Limits = { "retries": 1.0, ids: [1, 2].map((id) => id * 2) };
    export const {{handler}} = async (ctx: ${CONTEXT}, req: {{req}}): Promise<{{res}}> =>
      {{value "todo" from="./todo.ts"}}("{{name}}");`;

  async function started(flags = "", template = TEMPLATE) {
    const project = new Project({
      ...sources(SUMMARY),
      "hack/config.yaml": "gfcli:\n  gen:\n    ctrl: { templates: templates }\n",
      "templates/stub.hbs": template,
    });
    await project.generate(flags);
    return project;
  }

  test.each([
    ["", stub],
    ["--merge", `${DIR}/user_v1_user.ts`],
  ])("%j: goes while untouched, even reformatted", async (flags, path) => {
    const project = await started(flags);
    project.edit("api/user/v1/user.ts", (text) => text + operation("Ban"));
    await project.generate(flags);
    project.write({ ...sources(), [path]: await reformatted(project.read(path)) });
    await project.generate(`${flags} --clear`);
    expect(
      Object.values(project.files())
        .join()
        .match(/const \w+V1 /g),
    ).toEqual(["const createV1 "]);
  });

  test.each<[string, (text: string) => string]>([
    ["a value", (text) => text.replace("id * 2", "id * 3")],
    ["a comment", (text) => text.replace("audit log", "audit log and the cache")],
    ["a line at the top", (text) => `// mine\n${text}`],
    ["a line at the end", (text) => `${text}// mine\n`],
    ["an import's source", (text) => text.replace("todo.js", "later.js")],
  ])("stays with %s changed", async (_, change) => {
    const project = await started();
    const edited = project.edit(stub, change);
    project.write(sources());
    expect((await project.gen("ctrl --clear")).stderr).toContain("so it stays");
    expect(project.read(stub)).toBe(edited);
  });

  test("is still untouched after a rename", async () => {
    const project = await started();
    expect(await project.gen("rename user/v1 Delete Remove")).toMatchObject({ status: 0 });
    project.write(sources());
    expect(await project.generate("--clear")).toContain(`removed ${DIR}/user_v1_remove.ts`);
  });

  test("goes without a mark, if the template changes only the context type", async () => {
    const template = `{{doc}}
      export async function {{handler}}(ctx: ${CONTEXT}, req: {{req}}): Promise<{{res}}> {
        throw {{value "notImplemented" from="gfgen"}}();
      }`;
    const project = await started("", template);
    project.edit(stub, withoutMarks);
    project.write(sources());
    expect(await project.generate("--clear")).toContain(`removed ${stub}`);
  });
});
