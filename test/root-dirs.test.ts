// tsconfig's `rootDirs` makes several folders one, for a relative import.
import { expect, test } from "vitest";
import { type Files, Project } from "./support/project.js";
import { agreedFields, config, importing, json, target } from "./support/ts-cases.js";

const roots = (...rootDirs: string[]) => ({ "tsconfig.json": config({ rootDirs }) });

test.each<[string, Files]>([
  ["another root", { ...roots("api/user/v1", "gen"), "gen/m.ts": target("right") }],
  [
    "its own root first",
    {
      ...roots("gen", "api/user/v1"),
      "gen/m.ts": target("wrong"),
      "api/user/v1/m.ts": target("right"),
    },
  ],
  [
    "the path below the innermost root",
    {
      ...roots(".", "api", "gen"),
      "gen/api/user/v1/m.ts": target("wrong"),
      "gen/user/v1/m.d.ts": target("right"),
    },
  ],
  [
    "the roots of an extended config",
    {
      "base/tsconfig.json": config({ rootDirs: ["../api/user/v1", "./gen"] }),
      "tsconfig.json": json({ extends: "./base/tsconfig.json" }),
      "base/gen/m.ts": target("right"),
    },
  ],
])("an import is found in %s", async (_, files) => {
  expect(await agreedFields(new Project({ ...importing("./m.js"), ...files }))).toEqual(["right"]);
});
