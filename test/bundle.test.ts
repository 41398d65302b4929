// What only the built command line does: its templates are compiled, and its hook keeps V8's code.
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { templateCode } from "../.ci/template-code.js";
import { CASE_NAMES, loadCase } from "./support/cases.js";
import { operation, Project, REPO } from "./support/project.js";

const GEN = join(REPO, "bin/gen.js");

test.each(CASE_NAMES.filter((name) => !name.startsWith("error-")))(
  "compiled templates write for %s what Handlebars does",
  async (name) => {
    const [source, built] = [loadCase(name), loadCase(name)];
    expect((await source.project.gen(source.command)).status).toBe(0);
    expect(built.project.node(GEN, ...built.command.split(" ").filter(Boolean)).status).toBe(0);
    expect(built.project.files()).toEqual(source.project.files());
  },
);

test.each(["{{#unless a}}b{{/unless}}", "{{#each a}}{{@index}}{{/each}}", "{{> part}}"])(
  "a built-in template with %s fails the build",
  (text) => expect(() => templateCode(text)).toThrow(/^Teach .* on line 1$/),
);

describe("the hook's compiled code", () => {
  const API = "api/user/v1/user.ts";
  const CODE = "node_modules/.cache/gfgen/code";
  const changedAt = (project: Project) => statSync(project.path(CODE)).mtimeMs;
  const save = (project: Project, field: string) => {
    project.write({ [API]: `export interface AddReq { ${field} }\nexport interface AddRes {}` });
    const { status, stderr } = project.node(GEN, "ctrl", "-w", API);
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
    return project.read("api/user/user.ts");
  };

  test("is kept once, and can still load Prettier, the checker and RE2", () => {
    const project = new Project({
      "hack/config.yaml": "gfcli: { gen: { ctrl: { sdkPath: sdk } } }",
    });
    save(project, "a: string");
    const first = changedAt(project);
    expect(save(project, "b: string")).toContain('["b", "string"]');
    expect(changedAt(project)).toBe(first);

    project.write({ ".prettierrc": "singleQuote: true" });
    const field = '\n/** @v regex:^c */ c: Pick<{ d: string }, "d">["d"]';
    expect(save(project, field)).toContain("['c', 'string', { v: ['regex:^c'] }]");
  });

  test("is made again when a byte of it is damaged", () => {
    const project = new Project();
    save(project, "a: string");
    const damaged = readFileSync(project.path(CODE));
    damaged[damaged.length >> 1] ^= 0xff;
    project.write({ [CODE]: damaged });
    expect(save(project, "b: string")).toContain('["b", "string"]');
    expect(damaged.equals(readFileSync(project.path(CODE)))).toBe(false);
  });

  test("leaves alone a package of the same name that the Prettier config loads", () => {
    const project = new Project({
      "prettier.config.cjs": 'module.exports = require("commander").style;',
      "node_modules/commander/package.json": '{ "type": "module", "main": "index.js" }',
      "node_modules/commander/index.js": "export const style = { singleQuote: true };",
    });
    expect(save(project, "a: string")).toContain("['a', 'string']");
  });

  test("is left by a first run, in a form that the hook takes", () => {
    const project = new Project({ [API]: operation("Add") });
    expect(project.node(GEN, "ctrl").status).toBe(0);
    const first = changedAt(project);
    expect(save(project, "a: string")).toContain('["a", "string"]');
    expect(changedAt(project)).toBe(first);
  });

  test("is not kept by a run that fails or checks", () => {
    const project = new Project({ [API]: "export {" });
    expect(project.node(GEN, "ctrl", "-w", API).status).toBe(2);
    project.write({ [API]: operation("Create") });
    expect(project.node(GEN, "ctrl", "--check", "-w", API).status).toBe(1);
    expect(project.has(CODE)).toBe(false);
  });
});
