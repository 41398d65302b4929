// A type that one `declare module` adds to through a barrel, and another through its own file.
import { expect, test } from "vitest";
import { Project } from "./support/project.js";
import { agreedFields, importing, target } from "./support/ts-cases.js";

const adding = (file: string, field: string) =>
  `export {};\ndeclare module "./model/${file}.js" { interface Target { ${field}: 1 } }\n`;

const augmented = (barrel: string, first: string, second: string) =>
  new Project({
    "model/m.ts": target("own"),
    "model/index.ts": `export ${barrel} from "./m.js";`,
    "p.ts": adding(first, "first"),
    "q.ts": adding(second, "second"),
    ...importing("../../../model/index.js"),
  });

test.each([
  ["*", "m", "index"],
  ["type { Target }", "m", "index"],
  ["*", "index", "index"],
])("export %s, added to through %s and then %s, has every field", async (barrel, first, second) => {
  expect(await agreedFields(augmented(barrel, first, second))).toEqual(["first", "own", "second"]);
});

test.each(["*", "type { Target }"])(
  "export %s, added to before its file, is two types to tsc, and is reported",
  async (barrel) => {
    const project = augmented(barrel, "index", "m");
    expect(await project.refused()).toMatch(/^p.ts:2:\d+.* error unsupported-type: Target is/m);
    // As the message advises.
    project.write({ "p.ts": adding("m", "first") });
    expect(await agreedFields(project)).toEqual(["first", "own", "second"]);
  },
);
