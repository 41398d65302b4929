// Prettier is slow to load, and one file that oxfmt may print differently is enough to load it.
import { join } from "node:path";
import { expect, test } from "vitest";
import { OxfmtBatches } from "../src/sync/oxfmt-batches.js";
import { withUnionsJoined } from "../src/sync/unions.js";
import { readTree, REPO } from "./support/project.js";

test.each([80, 100, 120])(
  "the SDK's core needs no Prettier at a width of %i",
  async (printWidth) => {
    const files = ["templates/sdk", "src/runtime/wire"].flatMap((folder) =>
      Object.entries(readTree(join(REPO, folder))),
    );
    const unsure = [];
    for (const [name, code] of files) {
      const printed = await new OxfmtBatches().format(code, { printWidth });
      if (!printed || !withUnionsJoined(printed, printWidth)) unsure.push(name);
    }
    expect(files.length).toBeGreaterThan(10);
    expect(unsure).toEqual([]);
  },
);
